//! The `secateur` program when it is stopped, or cannot write.

#![cfg(unix)]

use std::io::{BufRead, BufReader, Write};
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

fn send(signal: &str, child: &Child) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap().success());
}

#[test]
fn a_signal_during_reading_does_not_wait_for_a_checkpoint_and_leaves_the_old_one() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "old").unwrap();
    let mut child = spawn(&["-", "--checkpoint", file.path().to_str().unwrap()]);
    let mut open_pipe = child.stdin.take().unwrap();
    // This is more than a pipe holds, so it returns only once the program is reading.
    open_pipe.write_all("* remark\n".repeat(1 << 18).as_bytes()).unwrap();
    send("INT", &child);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert!(String::from_utf8_lossy(&output.stderr).contains("the solve had not begun"));
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "old");
}

#[test]
fn a_last_checkpoint_that_cannot_be_written_is_an_error_after_the_report() {
    let folder = tempfile::tempdir().unwrap();
    let [inner, solution] = ["inner", "best.sol"].map(|name| folder.path().join(name).display().to_string());
    std::fs::create_dir(&inner).unwrap();
    let mut child =
        spawn(&[&ENDLESS[..], &["--checkpoint", &format!("{inner}/search"), "--solution", &solution]].concat());
    let mut progress = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(progress.any(|line| line.starts_with("solution")));
    std::fs::rename(&inner, folder.path().join("moved")).unwrap();
    send("TERM", &child);
    assert!(progress.last().unwrap().starts_with("error: the last checkpoint is not written"));
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(serde_json::from_slice::<Value>(&output.stdout).unwrap()["objective"].is_number());
    assert_eq!(run(&["check", ENDLESS[0], &solution]).0, 0);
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
        send(signal, &child);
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
