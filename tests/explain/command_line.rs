//! `secateur explain`, as a user runs it.

use assert_cmd::assert::Assert;
use serde_json::{Value, json};

/// The words of `line` after `secateur explain instances/textbook/`, and then `more` as they are.
fn explain(line: &str, more: &[&str]) -> Assert {
    let line = format!("explain instances/textbook/{line}");
    assert_cmd::cargo::cargo_bin_cmd!("secateur").args(line.split(' ')).args(more).assert()
}

fn summary(line: &str) -> Value {
    let report: Value = serde_json::from_slice(&explain(line, &["--json"]).success().get_output().stdout).unwrap();
    json!([report["version"], report["status"], report["pivots"], report["objective"]])
}

#[test]
fn the_report_has_the_status_the_pivots_and_an_exact_objective() {
    assert_eq!(summary("beale.lp --pivot-rule dantzig"), json!([1, "cycling", 6, null]));
    assert_eq!(summary("dual_start.lp --method dual"), json!([1, "optimal", 2, "-5"]));
    assert_eq!(summary("klee_minty_6.lp --pivot-rule greatest-improvement"), json!([1, "optimal", 1, "15625"]));
    assert_eq!(summary("equalities.lp --basic x1,x3,x4"), json!([1, "optimal", 0, "83/85"]));
    assert_eq!(summary("paper_mill.lp --pivots coarse,fine:waste_paper"), json!([1, "optimal", 2, "180"]));
    assert_eq!(summary("paper_mill.lp --sense min --add-row -fine<=-1/3"), json!([1, "optimal", 1, "10/3"]));
}

#[test]
fn a_files_name_gives_its_format() {
    let folder = tempfile::tempdir().unwrap();
    for (name, start) in [("a.svg", "<svg"), ("a.html", "<!DOCTYPE"), ("a.tex", "\\documentclass"), ("a.json", "{")] {
        let path = folder.path().join(name);
        explain("gomory.lp --output", &[path.to_str().unwrap()]).success();
        assert!(std::fs::read_to_string(path).unwrap().starts_with(start), "{name}");
    }
}

#[test]
fn bad_input_exits_2_with_its_cause() {
    let cases = [
        ("beale.lp --pivot-rule fastest", "choose from dantzig, bland"),
        ("beale.lp --format svg", "two variables"),
        ("beale.lp --output beale.pdf", "must end in"),
        ("beale.lp --pivots x9", "no variable \"x9\""),
        ("../lot_sizing.lp", "too large to explain"),
    ];
    for (line, cause) in cases {
        let message = String::from_utf8(explain(line, &[]).code(2).get_output().stderr.clone()).unwrap();
        assert!(message.contains(cause), "{message}");
    }
}
