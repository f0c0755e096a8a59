//! `secateur experiment`, and the flags of `solve` that record.

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::recording::page_data;
use crate::{Folder, KNAPSACK, json, market_split};

fn command(folder: &Folder, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_secateur"));
    command.current_dir(folder.root()).args(arguments.split(' '));
    command
}

/// The exit code, standard output and standard error.
pub fn run(folder: &Folder, arguments: &str) -> (i32, String, String) {
    let output = command(folder, arguments).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn shards_are_run_apart_and_merged_into_all_the_outputs() {
    let folder = Folder::with_knapsacks(3);
    folder.write("plan.toml", "instances = '.'\noptima = 'k.solu'\n[strategy.a]\n[strategy.b]\ncuts.preset = 'off'");
    folder.write("k.solu", "=opt= k0 21\n=best= k1 20\n=unkn= k2");
    assert_eq!(run(&folder, "experiment plan.toml --shard 1/2 --output one --jobs 2").0, 0);
    assert_eq!(run(&folder, "experiment plan.toml --shard 2/2 --output two --quiet").2, "");
    let (code, out, _) = run(&folder, "experiment plan.toml --json --merge one two");
    assert!(code == 0 && json(&out)["missing"] == 0 && json(&out)["strategies"][1]["solved"] == 3, "{out}");
    let runs = folder.read_lines("plan-results/results.jsonl");
    assert!(runs.len() == 6 && runs[1]["options"]["cuts.root_rounds"] == "0" && runs[1]["objective"] == 21.0);
    assert_eq!(folder.read("plan-results/results.csv").lines().count(), 7);

    folder.write("k.solu", "=opt= k0 20");
    let (code, out, err) = run(&folder, "experiment plan.toml");
    assert!(code == 1 && out.starts_with("CONTRADICTIONS: 2") && err.contains("\n0 runs to do"), "{out}{err}");
    assert!(err.starts_with("warning: the file of optima does not name 2 of the instances"), "{err}");
    for arguments in ["plan.toml --shard 3/2", "gone.toml", "plan.toml --output k0.lp", "plan.toml --merge gone"] {
        assert_eq!(run(&folder, &format!("experiment {arguments}")).0, 2, "{arguments}");
    }
}

#[cfg(unix)]
#[test]
fn names_stay_text_in_the_csv_and_the_terminal() {
    let folder = Folder::with_knapsacks(0);
    folder.write("=1+1.lp", KNAPSACK);
    folder.write("plan.toml", "instances = '.'\n[strategy.'@a,\"b']\n[strategy.\"\\u001b[2J\"]");
    let (code, out, err) = run(&folder, "experiment plan.toml");
    assert!(code == 0 && !(out + &err).contains('\u{1b}'));
    assert!(folder.read("plan-results/results.csv").contains("\n'=1+1,\"'@a,\"\"b\",0,optimal,true,21.0,"));
    assert_eq!(folder.read_lines("plan-results/results.jsonl")[0]["instance"], "=1+1");
}

#[cfg(target_os = "linux")]
fn wait_for<T>(mut condition: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        if let Some(value) = condition() {
            return value;
        }
        assert!(began.elapsed() < Duration::from_secs(60));
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Starts the plan, and returns once its worker is at the second instance, which never ends.
#[cfg(target_os = "linux")]
fn start_endless_run(folder: &Folder) -> (Child, String) {
    let parent =
        command(folder, "experiment plan.toml --quiet").stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let is_result = |entry: std::io::Result<std::fs::DirEntry>| {
        entry.is_ok_and(|e| e.path().extension().is_some_and(|end| end == "json"))
    };
    wait_for(|| std::fs::read_dir(folder.path("plan-results/runs")).ok()?.any(is_result).then_some(()));
    let parent_of = |pid: &str| {
        Some(
            std::fs::read_to_string(format!("/proc/{pid}/stat"))
                .ok()?
                .rsplit_once(") ")?
                .1
                .split(' ')
                .nth(1)?
                .to_owned(),
        )
    };
    let worker = wait_for(|| {
        let mut pids = std::fs::read_dir("/proc").ok()?.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
        pids.find(|pid| parent_of(pid) == Some(parent.id().to_string()))
    });
    (parent, worker)
}

#[cfg(target_os = "linux")]
#[test]
fn a_kill_loses_nothing_and_a_crash_ends_only_its_run() {
    let folder = Folder::with_knapsacks(2);
    market_split(6, 60).write(folder.path("endless.lp")).unwrap();
    folder.write("plan.toml", "instances = ['k0.lp', 'endless.lp', 'k1.lp']\noptions.time_limit = 100\n[strategy.a]");
    let signal = |name: &str, pid: &str| {
        assert!(Command::new("sh").args(["-c", &format!("kill -{name} {pid}")]).status().unwrap().success())
    };

    let (mut parent, worker) = start_endless_run(&folder);
    parent.kill().unwrap();
    parent.wait().unwrap();
    let has_ended =
        || std::fs::read_to_string(format!("/proc/{worker}/stat")).map_or(true, |stat| stat.contains(") Z"));
    wait_for(|| has_ended().then_some(()));

    let (mut parent, _) = start_endless_run(&folder);
    signal("INT", &parent.id().to_string());
    assert_eq!(parent.wait().unwrap().code(), Some(130));
    let before = folder.read_lines("plan-results/results.jsonl");

    let (parent, worker) = start_endless_run(&folder);
    signal("KILL", &worker);
    let output = parent.wait_with_output().unwrap();
    assert!(output.status.code() == Some(1) && output.stdout.starts_with(b"FAILED RUNS: 1"));
    let after = folder.read_lines("plan-results/results.jsonl");
    assert_eq!(Vec::from_iter(after.iter().map(|run| &run["status"])), ["optimal", "failed", "optimal"]);
    assert_eq!(before, after[..1]);
}

#[test]
fn solve_writes_its_page_its_cuts_and_its_root() {
    let folder = Folder::with_knapsacks(0);
    folder.write("lots.lp", include_str!("../../instances/experiment/lots1.lp"));
    let (code, out, err) =
        run(&folder, "solve lots.lp --json --report a.html --export-cuts a.jsonl --export-root a.mps");
    assert!(code == 0 && err.contains("selected"), "{err}");
    let rounds = json(&out)["cut_rounds"].as_array().unwrap().len();
    assert!(rounds > 1 && page_data(&folder.read("a.html"))["rounds"].as_array().unwrap().len() == rounds);
    assert!(folder.read_lines("a.jsonl")[0]["round"] == 1);
    let again = json(&run(&folder, "solve a.mps --json").1);
    assert!(crate::common::is_close(again["objective"].as_f64().unwrap(), 9049.0), "{again}");
    for arguments in ["--export-root a.txt", "--report lots.lp", "--export-cuts gone/a.jsonl"] {
        assert_eq!(run(&folder, &format!("solve lots.lp {arguments}")).0, 2, "{arguments}");
    }
}
