//! The diagnosis flags of `solve` and `check`, as a user runs them.

use serde_json::{Value, json};

/// A folder with copies of the textbook models, in which commands run.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        for file in std::fs::read_dir("instances/textbook").unwrap().map(Result::unwrap) {
            std::fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
        }
        Self(folder)
    }

    /// Standard output and then standard error, of a command that must exit with `code`.
    fn say(&self, line: &str, code: i32) -> String {
        let ended = assert_cmd::cargo::cargo_bin_cmd!("secateur").current_dir(&self.0).args(line.split(' ')).assert();
        let output = ended.code(code).get_output().clone();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    }

    fn solve(&self, line: &str) -> Value {
        serde_json::from_str(&self.say(&format!("solve --quiet --json {line}"), 0)).unwrap()
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }
}

#[test]
fn an_infeasible_set_is_named_and_written() {
    let desk = Desk::new();
    let text = desk.say("solve infeasible.lp --iis --quiet", 0);
    assert!(["r1", "r2", "r3"].iter().all(|row| text.contains(row)) && !text.contains("r4"), "{text}");
    let iis = &desk.solve("infeasible.lp --write-iis set.mps")["iis"];
    assert_eq!(
        iis["members"][1],
        json!({"kind": "row", "name": "r2", "lower": 1.5, "upper": null, "undecided": false})
    );
    assert_eq!(&desk.solve("set.mps --iis")["iis"], iis);
    assert_eq!(desk.solve("paper_mill.lp --iis").get("iis"), Some(&Value::Null));
    assert!(desk.say("solve paper_mill.lp --write-iis none.lp", 0).contains("none.lp is not written"));
}

#[test]
fn a_repaired_model_is_feasible() {
    let desk = Desk::new();
    let repair = &desk.solve("infeasible.lp --write-repaired mended.lp")["repair"];
    assert!(repair["total"] == 0.5 && repair["smallest"] == true, "{repair}");
    assert_eq!(desk.solve("mended.lp")["status"], "optimal");
    assert_eq!(desk.solve("infeasible.lp --repair-by count")["repair"]["changes"].as_array().unwrap().len(), 1);
    assert_eq!(desk.solve("infeasible.lp --repair-only bounds")["repair"], Value::Null);
}

#[test]
fn an_unbounded_model_names_its_ray() {
    assert_eq!(
        Desk::new().solve("unbounded.lp")["ray"],
        json!({"version": 1, "rate": 2.0, "direction": {"x1": 1.0, "x2": 1.0}})
    );
}

#[test]
fn the_sensitivity_report_is_a_table_or_json() {
    let desk = Desk::new();
    let text = desk.say("solve paper_mill.lp --sensitivity", 0).split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        text.contains("coarse basic 20 0 7.5 6 inf") && text.contains("additives basic 350 150 0 500 350 inf"),
        "{text}"
    );
    let row = &desk.solve("paper_mill.lp --sensitivity")["sensitivity"]["rows"][1];
    assert_eq!((&row["status"], &row["rhs_range"][1]), (&json!("basic"), &Value::Null));
}

#[test]
fn a_written_basis_solves_and_explains_without_a_pivot_and_the_dual_model_has_the_same_optimum() {
    let desk = Desk::new();
    desk.solve("bounded.mps --write-basis b.bas --write-dual-model dual.lp");
    assert_eq!(desk.solve("bounded.mps --start-basis b.bas")["iterations"], 0);
    assert!(desk.say("explain bounded.mps --start-basis b.bas --json", 0).contains("\"pivots\":0,\"objective\":\"7\""));
    assert_eq!(desk.solve("dual.lp")["objective"], 7.0);
}

#[test]
fn check_passes_optimal_duals_and_names_what_is_wrong_with_others() {
    let (desk, line) = (Desk::new(), "check paper_mill.lp x.sol --duals y.txt");
    desk.solve("paper_mill.lp --solution x.sol --write-duals y.txt");
    assert!(desk.say(line, 0).starts_with("feasible, dual feasible, complementary, optimal"));
    assert!(desk.say(&format!("{line} --sense min"), 1).contains("not dual feasible"));
    desk.write("y.txt", "waste_paper 12.5");
    let report: Value = serde_json::from_str(&desk.say(&format!("{line} --json"), 1)).unwrap();
    assert!(report["dual_feasible"] == true && report["complementary"] == false && report["dual_objective"] == 187.5);
    assert_eq!(report["slackness_violation"]["name"], "fine");
}

#[test]
fn check_names_a_violated_set_unless_it_is_relaxed() {
    let desk = Desk::new();
    desk.write("set.lp", "min\n x\nst\n x + y >= 1\nsos\n pick: S1:: x:1 y:2\nend");
    desk.write("both.sol", "x 1\ny 1");
    assert!(desk.say("check set.lp both.sol", 1).contains("at pick"));
    desk.say("check set.lp both.sol --relax", 0);
}

#[test]
fn what_a_model_cannot_give_is_refused_before_the_solve() {
    let desk = Desk::new();
    assert!(desk.say("solve gomory.lp --sensitivity", 2).contains("--sensitivity: only an LP"));
    assert!(desk.solve("gomory.lp --sensitivity --relax")["sensitivity"].is_object());
    assert!(desk.say("solve infeasible.lp --write-iis set.txt", 2).contains("must end in .mps or .lp"));
    assert!(desk.say("solve infeasible.lp --write-iis infeasible.lp", 2).contains("cannot be written"));
}
