//! One file of each format, as 0.1.0 wrote it.

use secateur::exact::{Claim, ExactModel};
use secateur::lab::{Experiment, Plan, Record};
use secateur::{Checkpoint, Options, Solver, Status};

use super::{Done, TREE, file, is_close, json, model, options};

#[test]
fn a_solution_a_basis_and_duals_open() -> Done {
    let mill = model("paper_mill.lp");
    let (solution, duals) = (mill.read_solution(file("paper_mill.sol"))?, mill.read_duals(file("paper_mill.duals"))?);
    assert!(is_close(solution.objective(), 180.0) && is_close(solution.values()[0], 3.0));
    assert!(duals.iter().zip([10.0, 0.0, 1.5]).all(|(&found, expected)| is_close(found, expected)));
    assert_eq!(Some(&mill.read_basis(file("paper_mill.bas"))?), mill.solve()?.basis());
    Ok(())
}

#[test]
fn written_models_open() -> Done {
    for name in ["written.mps", "written.lp"] {
        assert_eq!(Solver::new(&model(name)).options(&options("gap=0")).solve()?.objective(), Some(312.0));
    }
    Ok(())
}

#[test]
fn a_configuration_with_every_option_opens() -> Done {
    let stored = Options::read(file("options.toml"))?;
    assert_eq!((stored.get("branching.reliability")?, stored.get("cuts.lp_age")?), ("12".into(), "5".into()));
    assert_eq!(Solver::new(&model("knapsack.lp")).options(&stored).solve()?.objective(), Some(21.0));
    Ok(())
}

#[test]
fn certificates_verify() -> Done {
    let claim = |name: &str| ExactModel::read(file(&format!("{name}.lp")))?.verify(file(&format!("{name}.vipr")));
    assert!(matches!(claim("knapsack")?, Claim::Optimal { objective, .. } if objective == "21"));
    assert_eq!((claim("infeasible")?, claim("unbounded")?), (Claim::Infeasible, Claim::Unbounded));
    Ok(())
}

#[test]
fn checkpoints_resume() -> Done {
    for (name, optimum) in [("tree", TREE), ("logic", 312.0)] {
        let (model, checkpoint) = (model(&format!("{name}.lp")), Checkpoint::read(file(&format!("{name}.checkpoint")))?);
        assert!(checkpoint.open_nodes() > 1 && checkpoint.objective() < Some(optimum - 0.01) && checkpoint.bound() > Some(optimum));
        let outcome = Solver::new(&model).options(&options("gap=0")).resume(&checkpoint).solve()?;
        assert!(outcome.status() == Status::Optimal && is_close(outcome.objective(), optimum) && outcome.check().unwrap().feasible);
    }
    Ok(())
}

#[test]
fn an_experiments_results_open_whole() -> Done {
    let (plan, folder) = (Plan::read(file("plan.toml"))?, tempfile::tempdir()?);
    let merged = Experiment::new(&plan, folder.path());
    assert_eq!(merged.merge(file("results/results.jsonl"))?, 8);
    for report in [Experiment::new(&plan, file("results")).report()?, merged.report()?] {
        assert!(report.missing() == 0 && report.contradictions().is_empty());
        for record in report.records() {
            let stored = std::fs::read_to_string(file(&format!("results/runs/{}.json", record.key())))?;
            assert!(&Record::from_json(&stored)? == record && record.release() == "0.1.0");
            let (old, new) = (json(&stored), json(&record.to_json()));
            assert!(old.as_object().unwrap().iter().all(|(key, value)| key == "version" || new[key] == *value));
        }
    }
    Ok(())
}
