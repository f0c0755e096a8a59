//! Other solvers read what we write. These tests need `glpsol` and `cbc`, and a Python with `highspy` and `pyscipopt`:
//!
//! ```sh
//! SECATEUR_PYTHON=venv/bin/python cargo test --test suite files::peers -- --ignored
//! ```

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use secateur::{BasisStatus, Format, Lp, LpStatus, Model};

use super::portable::{sample, sign_in};
use crate::common::exact::Truth;
use crate::common::{Random, generate, is_close, seeds};

/// Prints a line for each file: the optimum, `none` if the solver finds that there is none, or else `error`.
const SOLVE: &str = r#"
import sys

def highs(path):
    import highspy
    solver = highspy.Highs()
    for key, value in {"output_flag": False, "mip_rel_gap": 0.0, "threads": 1}.items():
        solver.setOptionValue(key, value)
    if solver.readModel(path) == highspy.HighsStatus.kError:
        return "error"
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return "none"
    solver.writeBasis(path + ".highs")
    return solver.getObjectiveValue()

def scip(path):
    import pyscipopt
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(path)
    solver.optimize()
    return solver.getObjVal() if solver.getStatus() == "optimal" else "none"

for path in sys.argv[2:]:
    print(globals()[sys.argv[1]](path))
"#;

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{:?}: {error}", command.get_program()));
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(output.status.success(), "{:?}\n{text}{}", command.get_program(), String::from_utf8_lossy(&output.stderr));
    text
}

fn in_python(solver: &str, paths: &[PathBuf]) -> Vec<Option<f64>> {
    let python = std::env::var_os("SECATEUR_PYTHON").unwrap_or("python3".into());
    let text = output(Command::new(python).args(["-c", SOLVE, solver]).args(paths));
    let answers: Vec<_> = text.lines().map(|line| (line != "none").then(|| line.parse().expect(solver))).collect();
    assert_eq!(answers.len(), paths.len());
    answers
}

fn glpk(path: &Path) -> Option<f64> {
    let (format, answer) =
        (if path.extension().unwrap() == "lp" { "--lp" } else { "--freemps" }, path.with_extension("glpk"));
    let log = output(Command::new("glpsol").arg(format).arg(path).arg("--write").arg(&answer));
    assert!(!log.contains("incorrect bounds") && !log.contains("non-integer"), "{log}");
    let text = fs::read_to_string(answer).unwrap();
    let summary: Vec<_> = text.lines().find(|line| line.starts_with("s ")).unwrap().split(' ').collect();
    matches!(summary[4..], ["o", _] | ["f", "f", _]).then(|| summary.last().unwrap().parse().unwrap())
}

fn cbc(path: &Path) -> Option<f64> {
    let answer = path.with_extension("cbc");
    let log = output(Command::new("cbc").arg(path).args(["-preprocess", "off", "-solve", "-solution"]).arg(&answer));
    assert!(!log.contains("###") && !log.contains("errors on input"), "{log}");
    let text = fs::read_to_string(answer).unwrap_or_else(|_| panic!("{log}"));
    Some(text.lines().next()?.strip_prefix("Optimal - objective value")?.trim().parse().unwrap())
}

#[test]
#[ignore = "needs other solvers"]
fn glpk_cbc_highs_and_scip_read_the_portable_form_to_the_true_optimum() {
    let (folder, mut paths, mut optima) = (tempfile::tempdir().unwrap(), Vec::new(), Vec::new());
    let mut constant = Model::new();
    constant.maximize(secateur::Expr::default() + 3.0).unwrap();
    // Solvers differ on what to call an unbounded model, which is no matter of reading.
    let samples = seeds(160).map(sample).filter(|sample| sample.1 != Truth::Unbounded);
    for (model, truth) in samples.chain([(constant, Truth::Optimal(3.0))]) {
        for (format, ending) in [(Format::PortableMps, "mps"), (Format::PortableLp, "lp")] {
            paths.push(folder.path().join(format!("{}.{ending}", paths.len())));
            model.write_as(paths.last().unwrap(), format).unwrap();
            optima.push(if let Truth::Optimal(value) = truth { Some(sign_in(format, &model) * value) } else { None });
        }
    }
    assert!(optima.iter().flatten().count() > 150);
    let each = |solve: fn(&Path) -> Option<f64>| paths.iter().map(|path| solve(path)).collect();
    let answers = [
        ("GLPK", each(glpk)),
        ("Cbc", each(cbc)),
        ("HiGHS", in_python("highs", &paths)),
        ("SCIP", in_python("scip", &paths)),
    ];
    let mut faults = Vec::new();
    for (solver, answers) in answers {
        for ((path, optimum), answer) in paths.iter().zip(&optima).zip::<Vec<_>>(answers) {
            if !optimum.zip(answer).map_or(*optimum == answer, |(optimum, answer)| is_close(optimum, answer)) {
                faults.push(format!(
                    "{solver} finds {answer:?}, not {optimum:?}, in\n{}",
                    fs::read_to_string(path).unwrap()
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

#[test]
#[ignore = "needs other solvers"]
fn cbc_takes_our_optimal_basis_and_we_take_that_of_highs_without_a_pivot() {
    let (folder, mut paths, mut at_upper) = (tempfile::tempdir().unwrap(), Vec::new(), 0);
    for seed in seeds(200) {
        let (path, basis_path) = (folder.path().join(format!("{seed}.mps")), folder.path().join("ours.bas"));
        generate::lp(&mut Random::new(seed), 6).model().write_as(&path, Format::PortableMps).unwrap();
        let model = Model::read(&path).unwrap();
        let outcome = model.solve().unwrap();
        let Some(basis) = outcome.basis().filter(|basis| !basis.columns().contains(&BasisStatus::Free)) else {
            continue;
        };
        at_upper += usize::from(basis.columns().contains(&BasisStatus::Upper));
        model.write_basis(&basis_path, basis).unwrap();
        let log = output(
            Command::new("cbc").arg(&path).args(["-presolve", "off", "-basisI"]).arg(&basis_path).arg("-primalS"),
        );
        assert!(log.contains("Optimal objective") && log.contains(" - 0 iterations"), "seed {seed}\n{log}");
        paths.push(path);
    }
    assert!(at_upper > 20, "{at_upper}");
    assert!(in_python("highs", &paths).iter().all(Option::is_some));
    for path in paths {
        let model = Model::read(&path).unwrap();
        let mut lp = Lp::from(&model);
        lp.set_basis(&model.read_basis(path.with_extension("mps.highs")).unwrap()).unwrap();
        assert_eq!((lp.solve(), lp.iterations()), (LpStatus::Optimal, 0), "{path:?}");
    }
}
