//! `solve --certificate` and `verify`.

use serde_json::Value;

fn run(arguments: &[&str]) -> (Option<i32>, Value) {
    let output = assert_cmd::cargo::cargo_bin_cmd!("secateur").args(arguments).arg("--json").output().unwrap();
    (output.status.code(), serde_json::from_slice(&output.stdout).unwrap_or_default())
}

#[test]
fn only_a_valid_proof_exits_0() {
    let folder = tempfile::tempdir().unwrap();
    let (model, path) = ("tests/data/certificates/model.lp", folder.path().join("proof.vipr.gz"));
    let proof = path.to_str().unwrap();
    assert_eq!(run(&["verify", model, proof]).0, Some(2));
    for (flags, value) in [(&[][..], "2"), (&["--relax"], "3/2"), (&["--sense", "max"], "5")] {
        let (code, report) = run(&[&["solve", model, "--certificate", proof], flags].concat());
        assert_eq!((code, &report["certificate"]["exact_objective"]), (Some(0), &value.into()));
        let (code, verdict) = run(&[&["verify", model, proof], flags].concat());
        assert_eq!((code, &verdict), (Some(0), &report["certificate"]));
        assert_eq!(run(&["verify", model, proof]).0, Some(i32::from(!flags.is_empty())));
        assert_eq!(run(&["verify", "instances/knapsack.lp", proof]).0, Some(1));
    }
}

#[test]
fn a_range_is_valid_and_is_not_called_optimal() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, include_str!("../data/certificates/model.vipr").replace("range 2 2", "range -inf 2"))
        .unwrap();
    let (code, verdict) = run(&["verify", "tests/data/certificates/model.lp", file.path().to_str().unwrap()]);
    assert!(code == Some(0) && verdict["status"] == "range" && verdict["objective"].is_null(), "{verdict}");
    assert_eq!(verdict["range"], serde_json::json!([null, "2"]));
}

#[test]
fn without_a_proof_no_file_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof.vipr");
    let (code, report) = run(&["solve", "tests/data/formats/lp_sos.lp", "--certificate", path.to_str().unwrap()]);
    assert_eq!((code, &report["certificate"]["valid"], path.exists()), (Some(0), &false.into(), false));
    assert!(report["certificate"]["reason"].as_str().unwrap().contains("no sets"));
}
