//! Diagnosis, certificates, checkpoints, experiments and recordings.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use secateur::certificate::{Certificate, NoProof, Prover};
use secateur::checkpoint::Coordinator;
use secateur::diagnose::*;
use secateur::exact::{Claim, ExactModel};
use secateur::lab::{Comparison, Experiment, Job, Plan, Record, Recorder, Report};
use secateur::{BasisStatus, Cancel, Checkpoint, Format, Options, Sense, Solver};

use super::{Done, TREE, assert_keeps_keys, file, is_close, json, model, options};

#[test]
fn an_lp_is_diagnosed() -> Done {
    let (mill, folder) = (model("paper_mill.lp"), tempfile::tempdir()?);
    let (outcome, diagnosis) = (mill.solve()?, Diagnosis::new(&mill).options(&Options::default()).cancel(&Cancel::new()).began(Instant::now()));
    diagnosis.require_lp()?;
    let report: Sensitivity = diagnosis.sensitivity(outcome.basis().unwrap())?.unwrap();
    let VarSensitivity { name, status, value, cost, reduced_cost, cost_range, .. } = &report.vars()[0];
    assert!(name == "fine" && *status == BasisStatus::Basic && is_close(value + cost + reduced_cost, 13.0) && is_close(*cost_range.end(), 12.5));
    let RowSensitivity { name, status, activity, rhs, slack, dual, rhs_range, .. } = &report.rows()[0];
    assert!(name == "waste_paper" && *status == BasisStatus::Upper && is_close(activity + slack, *rhs) && is_close(*dual, 10.0));
    assert!(is_close(*rhs_range.start(), 12.0) && json(&report.to_json())["version"] == 1 && report.to_string().contains("fine"));
    assert!(is_close(diagnosis.dual_model()?.solve()?.objective(), 180.0));

    let path = folder.path().join("file");
    mill.write_duals(&path, &outcome.duals().unwrap())?;
    let DualCheck { feasible, complementary, objective, dual, reduced_cost, slackness, .. } =
        diagnosis.check_duals(outcome.solution().unwrap(), &mill.read_duals(&path)?)?;
    assert!(feasible && complementary && is_close(objective, 180.0));
    assert!([dual, reduced_cost, slackness].into_iter().flatten().all(|worst| worst.amount < 1e-6));
    mill.write_basis(&path, outcome.basis().unwrap())?;
    assert_eq!(Some(&mill.read_basis(&path)?), outcome.basis());
    mill.write_solution(&path, outcome.solution().unwrap())?;
    assert_eq!(mill.read_partial_solution(&path)?.len(), 2);
    Ok(())
}

#[test]
fn a_model_without_an_optimum_is_diagnosed() -> Done {
    let (broken, endless) = (model("infeasible.lp"), model("unbounded.lp"));
    let iis: Iis = Diagnosis::new(&broken).iis()?.unwrap();
    let Member { kind, name, index, bounds, .. } = &iis.members()[0];
    assert_eq!((*kind, name.as_str(), *index, bounds.upper()), (MemberKind::Row, "r1", 0, 2.0));
    assert!(iis.is_irreducible() && iis.undecided().is_empty() && iis.model().num_rows() == 3 && iis.to_json().contains("r3"));
    let kinds = [MemberKind::Bound, MemberKind::Indicator, MemberKind::Set, MemberKind::SemiContinuous];
    assert_eq!(kinds.map(|kind| kind.to_string()), ["bound", "indicator", "set", "semi_continuous"]);
    for (measure, scope) in [(Measure::Sum, Scope::All), (Measure::Count, Scope::Rows)] {
        let repair: Repair = Diagnosis::new(&broken).repair(measure, scope)?.unwrap();
        let Change { member, from, to, .. } = &repair.changes()[0];
        assert!(is_close(repair.total(), 0.5) && from != to && repair.is_smallest() && repair.to_json().contains(&member.name));
        assert!(repair.model().solve()?.solution().is_some() && repair.solution().values().len() == 2);
    }
    assert!(Diagnosis::new(&broken).repair(Measure::Sum, Scope::Bounds)?.is_none());
    let ray: Ray = Diagnosis::new(&endless).ray()?.unwrap();
    assert!(ray.entries().len() == 2 && is_close(ray.rate(), 2.0) && ray.to_json().contains("x1"));
    Ok(())
}

#[test]
fn an_answer_is_proved_and_verified() -> Done {
    let (mut exact, folder) = (ExactModel::read(file("knapsack.lp"))?, tempfile::tempdir()?);
    let outcome = exact.model().solve()?;
    let prover = Prover::new(&exact).options(&Options::default()).cancel(&Cancel::new()).began(Instant::now());
    let certificate: Certificate = prover.outcome(&outcome).prove()?;
    certificate.write(folder.path().join("proof.vipr"))?;
    assert_eq!(&exact.verify(folder.path().join("proof.vipr"))?, certificate.claim());
    let claim = exact.verify_from(certificate.as_bytes(), "proof")?;
    assert!(matches!(&claim, Claim::Optimal { objective, nearest: 21.0, .. } if objective == "21"));
    assert!(claim.status() == "optimal" && certificate.nodes() < 32);
    exact.relax();
    exact.set_sense(Sense::Minimize);
    assert!(exact.verify_from(certificate.as_bytes(), "proof").is_err());

    let broken = ExactModel::read_from(std::fs::File::open(file("infeasible.lp"))?, "broken", Format::Lp)?;
    assert_eq!(Prover::new(&broken).prove()?.claim(), &Claim::Infeasible);
    let refusal: NoProof = Prover::new(&ExactModel::from(&model("logic.lp"))).prove().unwrap_err();
    assert!(!refusal.to_string().is_empty());
    Ok(())
}

#[test]
fn a_search_is_saved_and_shared_out() -> Done {
    let (tree, folder, exact) = (model("tree.lp"), tempfile::tempdir()?, options("gap=0"));
    let path = folder.path().join("search");
    let first = Solver::new(&tree).options(&options("gap=0 node_limit=1")).checkpoint(&path).keep_checkpoint().solve()?;
    let whole = Checkpoint::from_bytes(&first.checkpoint().unwrap().to_bytes())?;
    assert!(whole == Checkpoint::read(&path)? && whole.ticket().is_none() && whole.objective() == first.objective());
    let mut coordinator = Coordinator::new(&whole)?;
    assert_eq!((coordinator.open_nodes(), coordinator.bound()), (whole.open_nodes(), whole.bound()));
    if let Some(lost) = coordinator.lend(2) {
        assert!(coordinator.recall(lost.ticket().unwrap()));
    }
    while let Some(part) = coordinator.lend(2) {
        coordinator.settle(Solver::new(&tree).options(&exact).resume(&part).keep_checkpoint().solve()?.checkpoint().unwrap())?;
    }
    coordinator.checkpoint().write(&path)?;
    assert!(is_close(coordinator.objective(), TREE) && is_close(Checkpoint::read(&path)?.bound(), TREE));
    Ok(())
}

#[test]
fn an_experiment_runs_here_and_elsewhere() -> Done {
    let text = "instances = ['knapsack.lp']\nseeds = 2\n[strategy.default]\n[strategy.own]\nplugin = 'own'\n";
    let (plan, folder, heard) = (Plan::parse(text, file(""))?, tempfile::tempdir()?, AtomicUsize::new(0));
    let experiment = |name: &str| Experiment::new(&plan, folder.path().join(name)).plugin("own", "1", |solver, _| Ok(solver.solve()?));
    let here = experiment("here").jobs(2).shard(1, 1).retry_failed(true).cancel(&Cancel::new());
    let report: Report = here.on_result(|_| _ = heard.fetch_add(1, Ordering::Relaxed)).run()?;
    assert!(report.missing() == 0 && report.contradictions().is_empty() && heard.into_inner() == 4);
    let last: &Record = report.records()[3];
    assert_eq!((last.instance(), last.strategy(), last.seed(), last.status(), last.error()), ("knapsack", "own", 1, "optimal", None));
    assert!(&Record::from_json(&last.to_json())? == last && last.release() == env!("CARGO_PKG_VERSION"));
    for Comparison { strategy, measure, instances, wins, losses, effect, interval, p_value, adjusted_p_value, verdict, .. } in report.comparisons() {
        assert!(strategy == "own" && !measure.is_empty() && !verdict.is_empty() && wins + losses <= *instances);
        assert!(effect.is_finite() && interval.is_none() && p_value <= adjusted_p_value);
    }
    report.write(folder.path().join("here"))?;
    assert!(json(&report.to_json())["missing"] == 0 && report.to_string().contains("own"));
    assert_eq!(experiment("merged").merge(folder.path().join("here/results.jsonl"))?, 4);

    let remote = |job: &Job| {
        let job = Job::from_json(&job.to_json())?;
        assert!(job.failed("lost").key() == job.key() && job.options()?.get("threads")? == "1");
        if job.plugin().is_some() { job.run_with(&Cancel::new(), |solver, _| Ok(solver.solve()?)) } else { job.run(&Cancel::new()) }
    };
    let there = experiment("there");
    assert_eq!(there.add([remote(&there.pending()?[0])?])?, 1);
    assert!(there.report()?.missing() == 3 && there.executor(remote).run()?.missing() == 0);
    Ok(())
}

#[test]
fn a_solve_is_recorded() -> Done {
    let (tree, folder) = (model("tree.lp"), tempfile::tempdir()?);
    let (page, cuts) = (folder.path().join("solve.html"), folder.path().join("cuts.jsonl"));
    for recorder in [Recorder::new(), Recorder::with_cuts()] {
        let outcome = recorder.attach(Solver::new(&tree).options(&options("gap=0 heuristics.effort=0"))).solve()?;
        recorder.write_report(&page, "A title", &tree, &outcome)?;
        assert!(std::fs::read_to_string(&page)?.contains("A title"));
    }
    let recorder = Recorder::with_cuts();
    recorder.attach(Solver::new(&tree).options(&options("heuristics.effort=0"))).solve()?;
    recorder.write_cuts(&cuts, &tree)?;
    let first = |path| json(std::fs::read_to_string(path).unwrap().lines().next().unwrap());
    assert_keeps_keys(&first(file("cuts.jsonl")), &first(cuts), "cut");
    assert!(is_close(Solver::new(&recorder.root_model(&tree)?).options(&options("gap=0")).solve()?.objective(), TREE));
    Ok(())
}
