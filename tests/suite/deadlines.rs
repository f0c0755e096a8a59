//! The `secateur` program when it is stopped, or cannot write.

#![cfg(unix)]

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use serde_json::Value;

use crate::command_line::{report, run};

/// Without cuts, this model takes far longer than any test waits.
const ENDLESS: [&str; 3] = ["instances/lot_sizing.lp", "--set=cuts.root_rounds=0", "--set=cuts.node_rounds=0"];

fn spawn(arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_secateur"));
    command
        .args(["solve", "--json"])
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

#[test]
fn the_time_limit_ends_a_read_that_never_would() {
    let mut child = spawn(&["/dev/stdin", "--time-limit", "0.1"]);
    let _open_pipe = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(0));
    assert_eq!(serde_json::from_slice::<Value>(&output.stdout).unwrap()["status"], "time_limit");
}

#[test]
fn a_signal_reports_and_saves_the_best_so_far_and_a_kill_leaves_the_last_one_saved() {
    for signal in ["INT", "TERM", "KILL"] {
        let folder = tempfile::tempdir().unwrap();
        let solution = folder.path().join("best.sol").display().to_string();
        let extra = if signal == "KILL" { "--save-incumbents" } else { "--seed=0" };
        let mut child = spawn(&[&ENDLESS[..], &["--time-limit=100", "--solution", &solution, extra]].concat());
        let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(progress.any(|line| line.unwrap().starts_with("solution")));
        assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap().success());
        progress.for_each(drop);
        let output = child.wait_with_output().unwrap();
        if signal != "KILL" {
            assert_eq!(output.status.code(), Some(130));
            assert_eq!(serde_json::from_slice::<Value>(&output.stdout).unwrap()["status"], "interrupted");
        }
        assert_eq!(run(&["check", ENDLESS[0], &solution]).0, 0, "{signal}");
    }
}

#[test]
fn closed_pipes_do_not_lose_the_solution() {
    let folder = tempfile::tempdir().unwrap();
    let solution = folder.path().join("best.sol").display().to_string();
    let mut child = spawn(&[&ENDLESS[..], &["--node-limit=200", "--solution", &solution]].concat());
    drop((child.stdout.take(), child.stderr.take()));
    assert_eq!(child.wait().unwrap().code(), Some(0));
    assert_eq!(run(&["check", ENDLESS[0], &solution]).0, 0);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_after_the_report_and_an_unwritable_folder_one_before_the_solve() {
    let (code, out, err) = run(&["solve", "instances/knapsack.lp", "--solution", "/dev/full"]);
    assert!(code == 2 && out.contains("optimal") && err.contains("/dev/full: No space"), "{err}");
    let (code, out, err) = run(&["solve", "instances/knapsack.lp", "--solution", "/proc/best.sol"]);
    assert!(code == 2 && out.is_empty() && err.contains("cannot be written"), "{err}");
    assert_eq!(report(&[&ENDLESS[..], &["--solution-limit=1"]].concat())["status"], "solution_limit");
}
