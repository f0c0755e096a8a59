//! Random MIPs against enumeration.

use std::collections::BTreeMap;

use secateur::plugin::{CutSelectorContext, PluginResult, PropagatorContext};
use secateur::{Cancel, Model, Options, Outcome, Sense, Solver, StartFate, Status};

use crate::common::exact::{Truth, for_each_assignment, remainder, solve_lp, solve_mip};
use crate::common::{Dense, Random, dot, generate, seeds};
use crate::linear_programs;

/// The options that switch one technique.
fn switches() -> Vec<&'static str> {
    let is_technique = |key: &str| ["presolve.", "cuts.", "heuristics.", "propagation.", "search.", "conflicts.", "symmetry."].iter().any(|group| key.starts_with(group));
    Options::describe().into_iter().filter(|info| info.default == "true" && is_technique(info.key)).map(|info| info.key).collect()
}

fn switch(options: &mut Options, mut is_on: impl FnMut(&'static str) -> bool) {
    for key in switches() {
        options.set(key, is_on(key)).unwrap();
    }
}

pub fn exact_options() -> Options {
    Options::default().set("gap", 0).unwrap().clone()
}

pub fn random_options(random: &mut Random) -> Options {
    let (mut options, share) = (linear_programs::random_options(random), random.pick(&[0.2, 0.6, 0.9]));
    switch(&mut options, |_| random.chance(share));
    options.set("branching.rule", random.pick(&["reliability", "pseudocost", "strong", "most_fractional"])).unwrap();
    options.set("search.rule", random.pick(&["best_bound", "best_estimate", "depth_first"])).unwrap();
    options.set("cuts.root_rounds", random.pick(&[0, 1, 100])).unwrap().set("cuts.node_rounds", random.below(3)).unwrap();
    options.set("cuts.lp_age", random.pick(&[0, 10])).unwrap().set("cuts.pool_age", random.pick(&[0, 30])).unwrap();
    options.set("heuristics.effort", random.pick(&[0.05, 1.0])).unwrap();
    options.set("lp.warm_start", random.chance(0.9)).unwrap().set("gap", 0).unwrap();
    options
}

pub fn assert_agrees(outcome: &Outcome, mip: &Dense, truth: Truth, seed: u64) {
    match (outcome.status(), truth) {
        (Status::Optimal, Truth::Optimal(value)) => {
            let x = outcome.solution().unwrap().values();
            assert!(mip.admits(x) && x.iter().zip(&mip.integer).all(|(x, integer)| !integer || x.fract() == 0.0), "seed {seed}: {mip:?}");
            for found in [dot(&mip.cost, x) + mip.constant, outcome.objective().unwrap(), outcome.bound().unwrap()] {
                assert!((found - value).abs() < 1e-5 * value.abs().max(1.0), "seed {seed}: {found} is not {value} for {mip:?}");
            }
        }
        (Status::Infeasible, Truth::Infeasible) | (Status::Unbounded, Truth::Unbounded) => assert!(outcome.solution().is_none()),
        (status, _) => panic!("seed {seed}: {status}, but it is {truth:?}: {mip:?}"),
    }
}

#[test]
fn unstructured_mips_agree_with_enumeration() {
    let mut counts = [0; 3];
    for seed in seeds(2500) {
        let random = &mut Random::new(seed);
        let mip = generate::unstructured_mip(random);
        let (model, truth) = (mip.model(), solve_mip(&mip));
        counts[[Truth::Infeasible, Truth::Unbounded].iter().position(|&kind| kind == truth).unwrap_or(2)] += 1;
        for options in [exact_options(), random_options(random)] {
            assert_agrees(&Solver::new(&model).options(&options).solve().unwrap(), &mip, truth, seed);
        }
    }
    assert!(counts.iter().all(|&count| count > 30), "infeasible, unbounded, optimal: {counts:?}");
}

#[test]
fn structured_mips_agree_with_enumeration_and_every_technique_fires() {
    let mut found = BTreeMap::<String, u64>::new();
    for seed in seeds(1200) {
        let random = &mut Random::new(seed);
        let mip = generate::structured_mip(random);
        let (model, truth) = (mip.model(), solve_mip(&mip));
        let best = Solver::new(&model).options(&exact_options()).solve().unwrap();
        assert_agrees(&best, &mip, truth, seed);
        let (mut alone, chosen) = (exact_options(), random.pick(&switches()));
        let needed = |key| chosen.starts_with("presolve.") && key == "presolve.enabled" || chosen.starts_with("cuts.") && key == "cuts.aggregation";
        switch(&mut alone, |key| key == chosen || needed(key));
        for options in [alone, random_options(random), random_options(random)] {
            let solver = Solver::new(&model).options(&options);
            let solver = if let Some(known) = best.solution().filter(|_| seed % 2 == 0) { solver.debug_solution(known) } else { solver };
            let outcome = solver.solve().unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            assert_agrees(&outcome, &mip, truth, seed);
            let can_find = |kind| ["separator", "heuristic", "propagator", "reduction", "rounding", "learning"].contains(&kind);
            let parts = outcome.statistics().components.iter().filter(|part| can_find(part.kind));
            parts.for_each(|part| *found.entry(part.name.clone()).or_default() += part.found);
            *found.entry("restarts".into()).or_default() += outcome.statistics().restarts;
        }
    }
    assert!(found.len() >= 44 && found.values().all(|&count| count > 0), "{found:?}");
}

/// Whether any solution of `mip` violates `row · x ≤ rhs`.
fn cuts_off_a_solution(mip: &Dense, points: &[Vec<f64>], row: Vec<f64>, rhs: f64) -> bool {
    // The oracle needs short fractions. The margin covers what rounding to them changes.
    let coarse = row.iter().zip(&mip.integer).map(|(a, &integer)| if integer { 0.0 } else { (a * 1024.0 * 1024.0).round() / 1024.0 });
    let (search, is_pure) = (Dense { sense: Sense::Maximize, constant: 0.0, cost: coarse.collect(), ..mip.clone() }, !mip.integer.contains(&false));
    points.iter().any(|x| match if is_pure { Truth::Optimal(0.0) } else { solve_lp(&remainder(&search, x)) } {
        Truth::Optimal(rest) => dot(&row, x) + rest / 1024.0 > rhs + if is_pure { 1e-6 } else { 1e-4 },
        other => other == Truth::Unbounded,
    })
}

#[test]
fn no_cut_removes_a_feasible_point() {
    let mut options = exact_options();
    // Without presolve, the columns are the variables. Without an incumbent, no solution is dropped.
    switch(&mut options, |key| key.starts_with("cuts."));
    options.set("node_limit", 1).unwrap().set("branching.rule", "most_fractional").unwrap().set("cuts.root_rounds", 4).unwrap();
    let mut checked = 0;
    for seed in seeds(300) {
        let mip = generate::structured_mip(&mut Random::new(seed));
        let mut points = Vec::new();
        for_each_assignment(&mip, &mut |x| points.push(x.to_vec()));
        let check = |context: &mut CutSelectorContext| -> PluginResult<Vec<usize>> {
            for cut in context.candidates() {
                let mut row = vec![0.0; mip.cost.len()];
                cut.terms().for_each(|(col, a)| row[col.index()] = a);
                assert!(!cuts_off_a_solution(&mip, &points, row, cut.rhs()), "seed {seed}: {cut:?} in {mip:?}");
                checked += 1;
            }
            Ok((0..context.candidates().len().min(4)).collect())
        };
        Solver::new(&mip.model()).options(&options).cut_selector("check", check).solve().unwrap();
    }
    assert!(checked > 2000, "{checked}");
}

/// Too many points to enumerate, and a real tree.
pub fn large_knapsack(seed: u64) -> Dense {
    let random = &mut Random::new(seed);
    let mut mip = Dense { sense: Sense::Maximize, ..Dense::default() };
    (0..4).for_each(|_| mip.push_row((0..26).map(|_| random.whole(1, 99)).collect(), (-f64::INFINITY, 600.0)));
    (0..26).for_each(|j| mip.push_column(mip.column(j).iter().sum::<f64>() + random.whole(0, 60) + 0.125, (0.0, 1.0), true));
    mip
}

#[test]
fn every_limit_leaves_a_valid_bound() {
    let model = large_knapsack(1).model();
    let best = Solver::new(&model).options(&exact_options()).solve().unwrap();
    let limits = [("node_limit", 5.0, Status::NodeLimit), ("work_limit", 1e5, Status::WorkLimit), ("memory_limit", 2e-3, Status::MemoryLimit), ("gap", 0.05, Status::Optimal)];
    for (key, value, status) in limits {
        let outcome = Solver::new(&model).options(exact_options().set(key, value).unwrap()).solve().unwrap();
        assert_eq!(outcome.status(), status);
        assert!(outcome.bound().unwrap() >= best.objective().unwrap() && outcome.objective() <= best.objective(), "{key}");
        assert!(outcome.statistics().work < best.statistics().work, "{key}");
    }
    let out_of_time = Solver::new(&model).options(Options::default().set("time_limit", 0).unwrap()).solve().unwrap();
    assert_eq!(out_of_time.status(), Status::TimeLimit);
    let cancel = Cancel::new();
    cancel.cancel();
    assert_eq!(Solver::new(&model).cancel(&cancel).solve().unwrap().status(), Status::Interrupted);
}

#[test]
fn a_search_repeats_exactly() {
    let model = large_knapsack(2).model();
    let [first, second] = [(); 2].map(|()| model.solve().unwrap());
    assert_eq!(first.solution(), second.solution());
    assert_eq!((first.statistics().nodes, first.statistics().work), (second.statistics().nodes, second.statistics().work));
}

#[test]
fn a_node_takes_fewer_pivots_from_its_parents_basis_even_after_a_jump() {
    let model = Model::read("instances/lot_sizing.lp").unwrap();
    let [warm, cold] = [true, false].map(|warm_start| {
        let mut options = Options::default();
        options.set("search.rule", "best_bound").unwrap().set("search.plunge", false).unwrap().set("cuts.root_rounds", 5).unwrap();
        options.set("node_limit", 40).unwrap().set("lp.warm_start", warm_start).unwrap();
        Solver::new(&model).options(&options).solve().unwrap().statistics().pivots_per_node.unwrap()
    });
    assert!(5.0 * warm < cold, "{warm} warm, {cold} cold");
}

#[test]
fn a_start_is_accepted_completed_repaired_or_rejected() {
    let mut mip = large_knapsack(3);
    mip.push_row(vec![1.0; mip.cost.len()], (8.0, f64::INFINITY));
    let model = mip.model();
    let best = model.solve().unwrap().solution().unwrap().clone();
    let stop_at_once = Options::default().set("node_limit", 0).unwrap().clone();
    let started = |model: &Model, values: Vec<f64>| {
        let outcome = Solver::new(model).options(&stop_at_once).partial_start(model.vars().zip(values)).solve().unwrap();
        (outcome.statistics().start.unwrap(), outcome.solution().map(|solution| solution.values().to_vec()))
    };
    assert_eq!(started(&model, best.values().to_vec()), (StartFate::Accepted, Some(best.values().to_vec())));
    let (fate, completed) = started(&model, best.values()[..6].to_vec());
    assert_eq!((fate, &completed.unwrap()[..6]), (StartFate::Completed, &best.values()[..6]));
    let (fate, repaired) = started(&model, vec![1.0; mip.cost.len()]);
    assert!(fate == StartFate::Repaired && mip.admits(&repaired.unwrap()));
    mip.sides[4].0 = 25.0;
    assert_eq!(started(&mip.model(), vec![1.0]), (StartFate::Rejected, None));
}

#[test]
fn the_first_branching_is_on_the_highest_priority() {
    let model = large_knapsack(4).model();
    let mut options = exact_options();
    switch(&mut options, |_| false);
    options.set("node_limit", 2).unwrap().set("branching.rule", "pseudocost").unwrap();
    let relaxed = Solver::new(&model).options(options.clone().set("relax", true).unwrap()).solve().unwrap();
    let fractional: Vec<_> = model.vars().filter(|&var| relaxed.solution().unwrap()[var].fract() != 0.0).collect();
    assert!(fractional.len() > 1);
    for favourite in fractional {
        let mut first = None;
        let watch = |context: &mut PropagatorContext| {
            first = first.or(context.presolved().decisions().next().and_then(|(col, _)| context.presolved().var(col)));
            Ok(())
        };
        Solver::new(&model).options(&options).priority(favourite, 1).propagator("watch", watch).solve().unwrap();
        assert_eq!(first, Some(favourite));
    }
}
