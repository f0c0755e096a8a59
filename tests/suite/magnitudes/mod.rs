//! Models of mixed magnitudes, against enumeration in fractions.

mod judge;
mod models;
mod samples;

use secateur::{Model, Options, Solver};

use crate::common::exact::{Truth, solve_mip};
use crate::common::{Dense, Random, seeds};
use crate::mixed_integer::{exact_options, random_options, switch};
use judge::{Answer, Verdict, judge};

/// A lucky incumbent would hide an invalid cut, and presolve would hide most of the search.
fn variants(random: &mut Random) -> [Options; 4] {
    let (mut unaided, mut unreduced) = (exact_options(), exact_options());
    switch(&mut unaided, |key| !key.starts_with("heuristics."));
    switch(&mut unreduced, |key| !key.starts_with("heuristics.") && key != "presolve.enabled");
    unreduced.set("cuts.preset", "aggressive").unwrap();
    let mut any = random_options(random);
    any.set("emphasis", random.pick(&["balanced", "balanced", "numerics"])).unwrap();
    [exact_options(), unaided, unreduced, any]
}

/// Fails on a wrong answer, and returns how many of the variants were left unsolved.
fn count_unsolved(model: &Model, cases: &[Dense], random: &mut Random, seed: u64) -> usize {
    let truth = cases.iter().fold(Truth::Infeasible, |best, case| best.or(solve_mip(case), case.sign()));
    let is_unsolved = |(variant, options): &(usize, Options)| {
        let outcome = Solver::new(model).options(options).solve().unwrap();
        let answer = Answer::from(&outcome);
        let verdict = judge(cases, truth, &answer);
        let is_honest = matches!(verdict, Verdict::Right | Verdict::Unsolved);
        assert!(is_honest, "seed {seed}, variant {variant}: {verdict:?}: {answer:?}, not {truth:?}, for {cases:?}");
        // The first search must have been right by itself.
        assert_eq!(outcome.statistics().components.iter().find(|part| part.name == "overturned"), None, "seed {seed}");
        verdict == Verdict::Unsolved
    };
    variants(random).into_iter().enumerate().filter(is_unsolved).count()
}

#[test]
fn no_answer_is_wrong_in_any_units_and_hardly_any_is_missing() {
    let mut unsolved = 0;
    for seed in seeds(4000) {
        let random = &mut Random::new(seed);
        let mip = models::FAMILIES[seed as usize % models::FAMILIES.len()].1(random);
        unsolved += count_unsolved(&mip.model(), &[mip], random, seed);
    }
    assert!(1000 * unsolved < 4 * seeds(4000).count(), "{unsolved} solves gave no answer");
}

/// Kinds that only one model in tens of thousands shows.
#[test]
fn rare_models_keep_their_optimum() {
    for (kind, seed) in [
        ("a gain far below the objective's step", 39_062),
        ("a residual too small for the factorisation", 51_391),
        ("a huge side that is presolved twice", 72_132),
    ] {
        let random = &mut Random::new(seed);
        let mip = models::FAMILIES[seed as usize % models::FAMILIES.len()].1(random);
        let outcome = Solver::new(&mip.model()).options(&exact_options()).solve().unwrap();
        let answer = Answer::from(&outcome);
        assert_eq!(judge(std::slice::from_ref(&mip), solve_mip(&mip), &answer), Verdict::Right, "{kind}");
    }
}

#[test]
fn indicators_and_semi_continuous_variables_in_tenths_keep_their_tight_corners() {
    for seed in seeds(1000) {
        let random = &mut Random::new(seed);
        let (model, cases) = models::logic_in_tenths(random);
        assert_eq!(count_unsolved(&model, &cases, random, seed), 0, "seed {seed}");
    }
}

#[test]
fn the_judge_knows_each_kind_of_wrong_answer() {
    let mut mip = Dense::default();
    mip.push_column(1.0, (0.0, 9.0), true);
    mip.push_row(vec![0.1], (0.3, 1.0));
    let verdict = |status: &str, x: Option<f64>| {
        let answer = Answer { status: status.into(), bound: None, values: x.map(|x| vec![x]) };
        judge(&[mip.clone()], solve_mip(&mip), &answer)
    };
    assert_eq!(verdict("optimal", Some(3.0)), Verdict::Right);
    assert_eq!(verdict("optimal", Some(2.0)), Verdict::Violated);
    assert_eq!(verdict("time_limit", Some(4.0)), Verdict::Unsolved);
    for (status, x) in [("optimal", Some(4.0)), ("infeasible", None), ("unbounded", None)] {
        assert_eq!(verdict(status, x), Verdict::FalseClaim);
    }
}
