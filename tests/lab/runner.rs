//! Running, resuming, sharding and merging, through the library.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use secateur::lab::{Experiment, Job, Record};
use secateur::plugin::SeparatorContext;
use secateur::{Cancel, Model, SosKind};

use crate::{Folder, KNAPSACK, json};

const PLAN: &str = "instances = '.'\nseeds = 2\n[strategy.a]\n[strategy.b]\ncuts.preset = 'off'\n";

#[test]
fn a_resumed_experiment_loses_and_repeats_nothing() {
    let (folder, cancel, done) = (Folder::with_knapsacks(3), Cancel::new(), Mutex::new(Vec::new()));
    let plan = folder.plan(PLAN);
    let note = |record: &Record| {
        let mut done = done.lock().unwrap();
        done.push(record.key().to_owned());
        if done.len() == 5 {
            cancel.cancel();
        }
    };
    let first = Experiment::new(&plan, folder.path("out")).cancel(&cancel).on_result(note).run().unwrap();
    assert!(first.missing() == 7 && first.to_string().contains("leave out 2 of 3 instances"), "{first}");
    let second = Experiment::new(&plan, folder.path("out")).jobs(3).on_result(note).run().unwrap();
    let done = done.into_inner().unwrap();
    assert_eq!((second.missing(), done.len(), BTreeSet::from_iter(&done).len()), (0, 12, 12));
    assert!(first.records().iter().all(|record| second.records().contains(record)));

    folder.write(&format!("out/runs/{}.json", done[0]), "{\"version\": 1, \"ke");
    let pending = Experiment::new(&plan, folder.path("out")).pending().unwrap();
    assert_eq!(Vec::from_iter(pending.iter().map(Job::key)), [&done[0]]);
}

#[test]
fn an_edit_makes_exactly_the_runs_that_it_touches_stale() {
    let folder = Folder::with_knapsacks(3);
    let pending = |text: &str| Experiment::new(&folder.plan(text), folder.path("out")).pending().unwrap().len();
    Experiment::new(&folder.plan(PLAN), folder.path("out")).run().unwrap();
    assert_eq!(pending(&format!("name = 'new'\nbaseline = 'b'\n{PLAN}")), 0);
    assert_eq!(pending(&PLAN.replace("'off'", "'light'")), 6);
    assert_eq!(pending(&PLAN.replace("seeds = 2", "seeds = 3")), 6);
    folder.write("k.solu", "=opt= k0 21\n=opt= k1 21\n=best= k2 20\n");
    for control in ["permute = true", "root_only = true", "options.work_limit = 1e9", "cutoff = true"] {
        assert_eq!(pending(&format!("optima = 'k.solu'\n{control}\n{PLAN}")), 12, "{control}");
    }
    let before = folder.plan(&PLAN.replace("'off'", "'light'"));
    folder.write("k1.lp", &format!("{KNAPSACK}\n"));
    assert_eq!(pending(PLAN), 4);
    let error = Experiment::new(&before, folder.path("out")).run().unwrap_err().to_string();
    assert!(error.contains("k1.lp: the file has changed"), "{error}");
}

#[test]
fn shards_part_the_plan_and_merge_into_the_whole() {
    let folder = Folder::with_knapsacks(4);
    let plan = folder.plan(PLAN);
    let shard = |number: usize| Experiment::new(&plan, folder.path(&number.to_string())).shard(number, 3).run();
    assert_eq!([1, 2, 3].map(|number| shard(number).unwrap().records().len()), [6, 6, 4]);
    assert!(shard(0).is_err() && shard(4).is_err());
    shard(3).unwrap().write(folder.path("3")).unwrap();
    let whole = Experiment::new(&plan, folder.path("whole"));
    assert_eq!(
        ["1", "2", "2", "3/results.jsonl"].map(|source| whole.merge(folder.path(source)).unwrap()),
        [6, 6, 0, 4]
    );
    assert_eq!(whole.report().unwrap().missing(), 0);
    assert!(whole.merge(folder.path("k0.lp")).unwrap_err().to_string().contains("k0.lp:1: this is not the JSON"));
}

#[test]
fn the_results_of_another_release_are_reported_but_never_reused_or_mixed() {
    let folder = Folder::with_knapsacks(2);
    let plan = folder.plan(PLAN);
    let now = Experiment::new(&plan, folder.path("now")).run().unwrap();
    let aged = |(k, record): (usize, &Record), key: &str| {
        let mut record = json(&record.to_json());
        (record["release"], record["key"]) = ("0.0.1".into(), format!("{key}{k}").into());
        record["options"]["cuts.lp_age"] = "7".into();
        Record::from_json(&record.to_string())
    };
    let experiment = Experiment::new(&plan, folder.path("old"));
    assert_eq!(
        experiment.add(now.records().into_iter().enumerate().map(|record| aged(record, "a").unwrap())).unwrap(),
        8
    );
    let report = experiment.report().unwrap();
    assert_eq!((report.missing(), experiment.pending().unwrap().len()), (0, 8));
    assert!(json(&report.to_json())["release"] == "0.0.1" && report.to_string().contains("0.0.1"), "{report}");

    let edited = folder.plan(&PLAN.replace("'off'", "'light'"));
    assert_eq!(Experiment::new(&edited, folder.path("old")).report().unwrap().missing(), 4);
    experiment.add([now.records()[0].clone()]).unwrap();
    assert_eq!(experiment.report().unwrap().missing(), 7);
    assert!(aged((0, now.records()[0]), "../").is_err());
}

#[test]
fn a_job_travels_as_text_and_its_record_comes_back() {
    let folder = Folder::with_knapsacks(1);
    let plan = folder.plan(PLAN);
    let experiment = Experiment::new(&plan, folder.path("out"));
    let text = experiment.pending().unwrap()[0].to_json();
    let record = Job::from_json(&text).unwrap().run(&Cancel::new()).unwrap().to_json();
    assert_eq!(experiment.add([Record::from_json(&record).unwrap()]).unwrap(), 1);
    let stored = json(&record);
    assert!(
        stored["objective"] == 21.0 && stored["lp_bound"] == 22.0 && stored["release"] == env!("CARGO_PKG_VERSION")
    );
    assert!(Job::from_json(&text.replace("\"seed\":0", "\"seed\":7")).is_err());
    let newer = Record::from_json(&record.replace("\"version\":1", "\"version\":2"));
    assert!(newer.unwrap_err().to_string().contains("reads version 1"));
}

#[test]
fn plug_ins_borrow_data_and_their_failures_end_only_their_runs() {
    let (folder, calls) = (Folder::with_knapsacks(0), AtomicUsize::new(0));
    crate::sample("sites1").write(folder.path("sites.lp")).unwrap();
    folder.write("broken.lp", "Maximize\n x y z");
    let text = "instances = '.'\n[strategy.a]\nplugin = 'count'\n[strategy.b]\nplugin = 'panic'";
    let plan = folder.plan(text);
    let count = |_: &mut SeparatorContext| {
        calls.fetch_add(1, Ordering::Relaxed);
        Ok(())
    };
    let experiment = |version| {
        Experiment::new(&plan, folder.path("out"))
            .plugin("count", version, |solver, _| Ok(solver.separator("count", count).solve()?))
            .plugin("panic", "1", |_, _| panic!("on purpose"))
    };
    let report = experiment("1").run().unwrap();
    let errors = Vec::from_iter(report.records().into_iter().map(Record::error));
    assert!(
        errors[0].unwrap().contains("broken.lp:2") && errors[2..] == [None, Some("it panicked: on purpose")],
        "{errors:?}"
    );
    assert!(calls.load(Ordering::Relaxed) > 0 && report.to_string().starts_with("FAILED RUNS: 3"));
    let pending =
        [experiment("1"), experiment("2"), experiment("1").retry_failed(true)].map(|e| e.pending().unwrap().len());
    assert_eq!(pending, [0, 2, 3]);
    let error = Experiment::new(&plan, folder.path("out")).run().unwrap_err().to_string();
    assert!(error.contains("needs the plug-in \"count\""), "{error}");
}

#[test]
fn instances_of_one_shape_are_permuted_independently_and_strategies_alike() {
    let (folder, orders) = (Folder::with_knapsacks(0), Mutex::new(Vec::new()));
    ["lots1", "lots2"].iter().for_each(|name| crate::sample(name).write(folder.path(&format!("{name}.lp"))).unwrap());
    let text =
        "instances = '.'\npermute = true\noptions.work_limit = 0\nstrategy = { a.plugin = 'look', b.plugin = 'look' }";
    let plan = folder.plan(text);
    let experiment = Experiment::new(&plan, folder.path("out")).plugin("look", "1", |solver, model| {
        orders.lock().unwrap().push(Vec::from_iter(model.rows().map(|row| model.row_name(row).unwrap().into_owned())));
        Ok(solver.solve()?)
    });
    experiment.run().unwrap();
    let orders = orders.lock().unwrap();
    assert!(orders[0] == orders[1] && orders[1] != orders[2] && orders[2] == orders[3]);
}

#[test]
fn a_permuted_model_keeps_its_logical_constraints() {
    let mut model = Model::new();
    let [a, b, c, d] = ["a", "b", "c", "d"].map(|name| model.continuous(name, 0..=4).unwrap());
    let (semi, flag) = (model.continuous("semi", 3..=9).unwrap(), model.binary("flag").unwrap());
    model.set_semi_continuous(semi, true).unwrap();
    model.add_sos("set", SosKind::Two, [(a, 1.0), (b, 2.0), (c, 3.0)]).unwrap();
    model.add_indicator("only_if", flag, false, (1 * d).leq(1)).unwrap();
    model.add_row("cap", (semi + d).leq(6)).unwrap();
    model.add_row("loose", (a + d).leq(50)).unwrap();
    // The set gives 12 + 4. With the flag, d = 4 gives 12 - 2, and d = semi = 3 gives 9 + 1.5 - 2; without, 3 + 2.5.
    model.maximize(3 * a + b + 2 * c + 3 * d + 0.5 * semi - 2 * flag + 100).unwrap();
    let (folder, orders) = (Folder::with_knapsacks(0), Mutex::new(BTreeSet::new()));
    model.write(folder.path("logic.lp")).unwrap();
    folder.write("logic.solu", "=opt= logic 126");
    let plan = folder.plan("instances = '.'\noptima = 'logic.solu'\nseeds = 6\npermute = true\ncutoff = true\n[strategy.a]\nplugin = 'look'");
    let experiment = Experiment::new(&plan, folder.path("out")).plugin("look", "1", |solver, model| {
        orders.lock().unwrap().insert((model.var("a").unwrap().index(), model.row("cap").unwrap().index()));
        Ok(solver.solve()?)
    });
    let report = experiment.run().unwrap();
    assert!(report.records().iter().all(|record| json(&record.to_json())["objective"] == 126.0), "{report}");
    let orders = orders.lock().unwrap();
    assert!(orders.iter().any(|order| order.0 > 0) && orders.iter().any(|order| order.1 > 0));
}
