//! The `secateur` program, as a user runs it.

use std::fs;

use serde_json::Value;

const MILL: &str = "instances/textbook/paper_mill.lp";

/// The exit code, standard output and standard error.
fn run(arguments: &[&str]) -> (i32, String, String) {
    let output = assert_cmd::cargo::cargo_bin_cmd!("secateur").args(arguments).env_remove("RUST_LOG").output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn report(arguments: &[&str]) -> Value {
    let (code, out, err) = run(&[&["solve", "--json"], arguments].concat());
    assert_eq!(code, 0, "{err}");
    serde_json::from_str(&out).unwrap()
}

#[test]
fn the_report_has_every_key_and_null_for_the_unknown() {
    let optimal = report(&[MILL]);
    let keys =
        "status objective bound gap root_bound nodes iterations pivots_per_node cuts_added columns_priced seconds";
    assert!(keys.split(' ').all(|key| optimal.get(key).is_some()), "{optimal}");
    assert!(optimal["status"] == "optimal" && optimal["objective"] == 180.0 && optimal["bound"] == 180.0);
    for status in ["infeasible", "unbounded"] {
        let report = report(&[&format!("instances/textbook/{status}.lp")]);
        assert!(report["status"] == status && report["objective"].is_null() && report["bound"].is_null(), "{report}");
    }
}

#[test]
fn results_go_to_standard_output_and_progress_to_standard_error() {
    let (code, out, err) = run(&["solve", "instances/knapsack.lp"]);
    assert!(
        code == 0 && out.starts_with("status           optimal\nobjective        21\n") && out.contains("\nstove "),
        "{out}"
    );
    assert!(err.contains("incumbent") && err.contains("where the time went"), "{err}");
    assert_eq!(run(&["solve", "instances/knapsack.lp", "--quiet"]).2, "");
    assert_eq!(report(&["instances/knapsack.lp", "--relax"])["objective"], 22.0);
}

#[test]
fn a_saved_solution_passes_the_check_and_a_spoilt_one_fails_it() {
    let folder = tempfile::tempdir().unwrap();
    let (solution, model) = (folder.path().join("mill.sol"), folder.path().join("mill.mps.gz"));
    let (solution, model) = (solution.to_str().unwrap(), model.to_str().unwrap());
    assert_eq!(run(&["convert", MILL, model]).0, 0);
    report(&[model, "--solution", solution]);
    assert_eq!(fs::read_to_string(solution).unwrap(), "=obj= 180\nfine 3\ncoarse 20\n");
    assert_eq!(run(&["check", MILL, solution]).0, 0);
    report(&[MILL, "--debug-solution", solution, "--start", solution]);
    fs::write(solution, "fine 4\ncoarse 20\n").unwrap();
    let (code, out, _) = run(&["check", MILL, solution]);
    assert!(code == 1 && out.contains("not feasible") && out.contains("waste_paper"), "{out}");
}

#[test]
fn the_list_of_options_is_a_configuration_that_flags_override() {
    let folder = tempfile::tempdir().unwrap();
    let config = folder.path().join("options.toml");
    fs::write(&config, run(&["options"]).1.replace("node_limit = inf", "node_limit = 0")).unwrap();
    let base = ["instances/knapsack.lp", "--config", config.to_str().unwrap()];
    assert_eq!(report(&base)["status"], "node_limit");
    assert_eq!(report(&[&base[..], &["--node-limit", "100"]].concat())["status"], "optimal");
    for (text, cause) in [
        ("[cuts]\n\ngomroy = false", ":3: there is no option \"cuts.gomroy\"; did you mean \"cuts.gomory\"?"),
        ("version = 2", "version 1"),
    ] {
        fs::write(&config, text).unwrap();
        let (code, _, err) = run(&[&["solve"], &base[..]].concat());
        assert!(code == 2 && err.contains(cause), "{err}");
    }
}

#[test]
fn bad_input_exits_2_with_its_cause() {
    let cases: [(&[&str], &str); 7] = [
        (&["solve", "missing.lp"], "missing.lp"),
        (&["solve", "tests/data/malformed/unknown_row.mps"], "unknown_row.mps:10: the row \"CUP\""),
        (&["solve", MILL, "--gap", "-1"], "option gap takes"),
        (&["solve", MILL, "--set", "seed"], "KEY=VALUE"),
        (&["solve", MILL, "--solution", "missing/x.sol"], "folder does not exist"),
        (&["solve", MILL, "--solution", MILL], "it is the model"),
        (&["convert", MILL, "mill.txt"], "must end in"),
    ];
    for (arguments, cause) in cases {
        let (code, out, err) = run(arguments);
        assert!(code == 2 && out.is_empty() && err.contains(cause), "{arguments:?}: {err}");
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_reports_and_saves_the_best_so_far() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};
    let folder = tempfile::tempdir().unwrap();
    let solution = folder.path().join("best.sol");
    // Without cuts, this model takes far longer than the test waits.
    let arguments = "solve instances/lot_sizing.lp --json --time-limit 100 --set cuts.root_rounds=0 --set cuts.node_rounds=0 --solution";
    let mut command = Command::new(env!("CARGO_BIN_EXE_secateur"));
    let mut child = command
        .args(arguments.split(' '))
        .arg(&solution)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(progress.any(|line| line.unwrap().starts_with("solution")));
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    progress.for_each(drop);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert_eq!(serde_json::from_slice::<Value>(&output.stdout).unwrap()["status"], "interrupted");
    assert_eq!(run(&["check", "instances/lot_sizing.lp", solution.to_str().unwrap()]).0, 0);
}

#[test]
fn a_decomposition_is_priced_and_one_that_does_not_fit_is_bad_input() {
    let decomposed = report(&["instances/bins.lp", "--dec", "instances/bins.dec"]);
    assert!(decomposed["columns_priced"].as_u64() > Some(0), "{decomposed}");
    assert_eq!(decomposed["objective"], report(&["instances/bins.lp"])["objective"]);
    let (code, _, err) = run(&["solve", MILL, "--dec", "instances/bins.dec"]);
    assert!(code == 2 && err.contains("no row \"room_1\""), "{err}");
}
