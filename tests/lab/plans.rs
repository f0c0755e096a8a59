//! Plans and files of optima.

use secateur::lab::{Experiment, Plan};

use crate::{Folder, KNAPSACK, json};

#[test]
fn a_mistake_in_a_plan_is_named_with_its_line() {
    let folder = Folder::with_knapsacks(1);
    std::fs::create_dir(folder.path("more")).unwrap();
    folder.write("more/k0.lp", &format!("\\ another\n{KNAPSACK}"));
    folder.write("bad.solu", "=opt= k0 21\n=otp= k1 3\n");
    folder.write("twice.solu", "=opt= k0 21\n=inf= k0\n");
    folder.write("short.solu", "=opt= k0\n");
    let top = |line: &str| format!("instances = \"k0.lp\"\n{line}\n[strategy.plain]");
    let inner = |line: &str| format!("instances = \"k0.lp\"\n[strategy.plain]\n{line}");
    for (text, message) in [
        (top("version = 2"), "plan:2: this release reads version 1 of the format, not 2"),
        (top("rootonly = true"), "plan:2: a plan has no key \"rootonly\"; did you mean \"root_only\"?"),
        (top("time_limit = 5"), "belongs under [options]"),
        (top("permute = 1"), "plan:2: permute takes true or false"),
        (top("seeds = 0"), "plan:2: seeds takes a count"),
        (top("seeds = [1, 1]"), "distinct"),
        (top("seeds = [-1]"), "whole number"),
        (top("baseline = \"plian\""), "did you mean \"plain\"?"),
        (top("measure = \"node\""), "did you mean \"nodes\"?"),
        (top("shift.time = 0"), "plan:2: shift.time takes a positive number"),
        (top("cutoff = true"), "plan:1: cutoff needs a value for \"k0\""),
        (top("optima = \"bad.solu\""), "bad.solu:2: expected one of =opt="),
        (top("optima = \"twice.solu\""), "twice.solu:2: an earlier line says otherwise"),
        (top("optima = \"short.solu\""), "short.solu:1: expected a name and a finite value"),
        (top("name = "), "plan:2:"),
        (inner("cuts.gomroy = false"), "plan:3: there is no option \"cuts.gomroy\"; did you mean \"cuts.gomory\"?"),
        (inner("cuts.preset = \"agressive\""), "did you mean \"aggressive\"?"),
        (inner("seed = 4"), "plan:3: a plan takes seeds"),
        (inner("relax = true"), "plan:3: relax changes the problem"),
        ("instances = \"k0.lp\"".into(), "no strategy"),
        ("instances = \"k0.lp\"\n[[strategy]]".into(), "strategy must be a table"),
        ("[strategy.plain]".into(), "no instances"),
        ("instances = [\n\"gone.lp\"]\n[strategy.plain]".into(), "plan:2: "),
        ("instances = \"*.mps\"\n[strategy.plain]".into(), "there is no MPS or LP file"),
        ("instances = [\".\", \"more\"]\n[strategy.plain]".into(), "two instances are named \"k0\""),
    ] {
        let error = Plan::parse(&text, folder.root()).unwrap_err().to_string();
        assert!(error.contains(message), "{text}\n{error}");
    }
}

#[test]
fn a_plan_is_every_instance_with_every_strategy_and_seed() {
    let folder = Folder::with_knapsacks(12);
    let plan = folder.plan(
        "instances = ['k1*.lp', 'k10.lp']\nseeds = [3, 5]\nbaseline = 'a'\noptions.gap = 0.5\n\
         [strategy.z]\nseed_offset = 10\ngap = 0\n[strategy.a]",
    );
    let jobs = Experiment::new(&plan, folder.path("out")).pending().unwrap();
    let describe = |job: &secateur::lab::Job| {
        let [seed, gap] = ["seed", "gap"].map(|key| job.options().unwrap().get(key).unwrap());
        format!("{} {seed} {gap}", json(&job.to_json())["instance"].as_str().unwrap())
    };
    let mut found: Vec<_> = jobs.iter().map(describe).collect();
    found.sort();
    let expected =
        ["k1", "k10", "k11"].map(|name| ["13 0", "15 0", "3 0.5", "5 0.5"].map(|rest| format!("{name} {rest}")));
    assert_eq!(found, expected.concat());
    assert_eq!(json(&jobs[0].to_json())["strategy"], "a");
}
