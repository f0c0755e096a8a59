//! One model for each way in which rounding can cost an answer.

use secateur::plugin::{LazyContext, PricerContext, Pricing};
use secateur::{Basis, BasisStatus, Bounds, Cancel, Column, Expr, Lp, LpStatus, Model, Solver, Status};

use crate::common::exact::{Truth, solve_mip};
use crate::common::{Dense, Random, generate, is_close, linear, seeds};
use crate::mixed_integer::exact_options;

use super::judge::{Answer, Verdict, judge};

fn sample(name: &str) -> Model {
    Model::read(format!("tests/data/numerics/{name}.lp")).unwrap()
}

#[test]
fn each_sample_has_its_exact_optimum_under_either_emphasis() {
    let answers = std::fs::read_to_string("tests/data/numerics/answers.tsv").unwrap();
    assert_eq!(answers.lines().count(), 21);
    for fields in answers.lines().skip(1).map(|line| Vec::from_iter(line.split('\t'))) {
        let mut options = exact_options();
        for (key, value) in fields[5].split(' ').filter_map(|word| word.split_once('=')) {
            options.set(key, value).unwrap();
        }
        for emphasis in ["balanced", "numerics"] {
            let outcome =
                Solver::new(&sample(fields[0])).options(options.set("emphasis", emphasis).unwrap()).solve().unwrap();
            assert_eq!(outcome.status(), Status::Optimal, "{}", fields[0]);
            assert!(is_close(fields[4].parse().unwrap(), outcome.objective().unwrap()), "{}", fields[0]);
        }
    }
}

#[test]
fn a_large_constant_does_not_widen_a_gap_of_zero() {
    for (name, optimum) in [("constant_wrong_bound", 1e10), ("constant_root_hang", 1_000_000_027.0)] {
        for presolve in [false, true] {
            let options = exact_options().set("presolve.enabled", presolve).unwrap().clone();
            let outcome = Solver::new(&sample(name)).options(&options).solve().unwrap();
            assert_eq!((outcome.objective(), outcome.bound()), (Some(optimum), Some(optimum)), "{name}");
        }
    }
}

#[test]
fn a_cutoff_that_the_constant_rounds_away_still_closes_the_node() {
    for seed in seeds(150) {
        let mut mip = generate::structured_mip(&mut Random::new(seed));
        mip.constant = [1e9, -1e12, 1e14][seed as usize % 3];
        let options = exact_options().set("work_limit", 100_000_000).unwrap().clone();
        let outcome = Solver::new(&mip.model()).options(&options).solve().unwrap();
        let expected = if solve_mip(&mip) == Truth::Infeasible { Status::Infeasible } else { Status::Optimal };
        assert_eq!(outcome.status(), expected, "seed {seed}");
    }
}

#[test]
fn rows_and_costs_in_tiny_units_keep_their_meaning() {
    for seed in seeds(200) {
        let mut mip = generate::structured_mip(&mut Random::new(seed));
        let Truth::Optimal(optimum) = solve_mip(&mip) else { continue };
        // A power of two changes no digit.
        let unit = 0.5f64.powi(30);
        mip.rows.iter_mut().flatten().chain(&mut mip.cost).chain([&mut mip.constant]).for_each(|a| *a *= unit);
        mip.sides.iter_mut().for_each(|sides| *sides = (sides.0 * unit, sides.1 * unit));
        for (key, value) in [("presolve.enabled", true), ("presolve.enabled", false), ("lp.scaling", false)] {
            let outcome = Solver::new(&mip.model()).options(exact_options().set(key, value).unwrap()).solve().unwrap();
            assert!(is_close(optimum, outcome.objective().unwrap() / unit), "seed {seed}, {key}={value}");
        }
    }
}

#[test]
fn the_last_digits_of_a_side_do_not_show_in_the_optimum() {
    let mut model = Model::new();
    let (batches, rate) = (model.integer("batches", 7..=10).unwrap(), model.continuous("rate", ..=23.8).unwrap());
    let (stock, bought) = (model.continuous("stock", 0..=148).unwrap(), model.continuous("bought", 0..).unwrap());
    model.minimize(8 * stock + bought).unwrap();
    // Ten batches and a rate of exactly 23.8 keep the equation, and then the stock must be 143.
    model.add_row("", (2_872_266.54 * batches + 3.57 * rate).within(28_722_750.366..=28_722_750.366)).unwrap();
    model.add_row("", (4_396_667.16 * rate - 0.5 * stock).leq(104_640_606.908)).unwrap();
    model.add_row("", (bought - batches).geq(0)).unwrap();
    for relax in [false, true] {
        model.set_bounds(batches, if relax { 10..=10 } else { 7..=10 }).unwrap();
        let outcome = Solver::new(&model).options(exact_options().set("relax", relax).unwrap()).solve().unwrap();
        assert!(
            is_close(1154.0, outcome.objective().unwrap()) && is_close(1154.0, outcome.bound().unwrap()),
            "{outcome:?}"
        );
    }
}

/// Along the row, the costs differ by far less than the dual tolerance, but `x` can move by 1e10.
fn flat_model() -> (Model, f64) {
    let mut model = Model::new();
    let (x, y) = (model.continuous("x", 0.0..=1e10).unwrap(), model.continuous("y", 0.0..).unwrap());
    let z = model.continuous("z", 0.0..).unwrap();
    model.minimize(y - 1.00000001 * x + z).unwrap();
    model.add_row("", (y - x).geq(0)).unwrap();
    model.add_row("", (y + z).geq(1)).unwrap();
    (model, -100.0)
}

#[test]
fn a_reduced_cost_within_the_tolerance_does_not_hide_a_large_gain() {
    let (mut model, optimum) = flat_model();
    for is_mixed in [false, true] {
        if is_mixed {
            model.binary("idle").unwrap();
        }
        let options = exact_options().set("presolve.enabled", false).unwrap().clone();
        let found = Solver::new(&model).options(&options).solve().unwrap().objective().unwrap();
        assert!((found - optimum).abs() < 1e-3, "{found}");
    }
}

#[test]
fn big_m_rows_that_arrive_as_lazy_constraints_keep_the_optimum() {
    let mut unsolved = 0;
    for seed in seeds(300) {
        let mip = super::models::big_m(&mut Random::new(seed));
        let truth @ Truth::Optimal(_) = solve_mip(&mip) else { continue };
        let bare = Dense { rows: Vec::new(), sides: Vec::new(), ..mip.clone() }.model();
        let vars = Vec::from_iter(bare.vars());
        let rows = |context: &mut LazyContext| {
            for (row, sides) in mip.rows.iter().zip(&mip.sides) {
                context.add(linear(&vars, row).within(Bounds::new(sides.0, sides.1)))?;
            }
            Ok(())
        };
        let outcome = Solver::new(&bare).options(&exact_options()).lazy_constraints("rows", rows).solve().unwrap();
        let answer = Answer::from(&outcome);
        let verdict = judge(&[mip], truth, &answer);
        assert!(matches!(verdict, Verdict::Right | Verdict::Unsolved), "seed {seed}: {answer:?}");
        unsolved += usize::from(verdict == Verdict::Unsolved);
    }
    assert!(300 * unsolved < seeds(300).count(), "{unsolved} solves gave no answer");
}

#[test]
fn a_priced_column_with_a_big_m_is_not_cut_off() {
    let mut model = Model::new();
    let (flow, fallback) = (model.continuous("flow", 0.0..).unwrap(), model.continuous("fallback", 0.0..).unwrap());
    model.minimize(100 * fallback).unwrap();
    model.add_row("demand", (flow + fallback).geq(2)).unwrap();
    let capacity = model.add_row("capacity", Expr::from(flow).leq(0)).unwrap();
    let plant = Column::integer(7.0, [(capacity, -1e9)]);
    let pricer = |_: &mut PricerContext| Ok(Pricing::Best(vec![plant.clone()]));
    let outcome = Solver::new(&model).options(&exact_options()).pricer("plant", 1, pricer).solve().unwrap();
    // The last resort for a lone column cannot prove its cap, but no bound may pass the optimum.
    assert!(outcome.bound().is_none_or(|bound| bound <= 7.0 + 1e-9), "{outcome:?}");
    assert!(outcome.status() != Status::Optimal || outcome.objective() == Some(7.0), "{outcome:?}");
}

#[test]
fn a_step_that_the_optimum_contradicts_is_an_error_without_a_pricer_too() {
    let mut model = Model::new();
    let (x, y) = (model.integer("x", 0..=9).unwrap(), model.continuous("y", 0..).unwrap());
    model.minimize(x + y).unwrap();
    model.add_row("", (3 * x + 2.7 * y).geq(4)).unwrap();
    let error = Solver::new(&model).objective_step(1.0).solve().unwrap_err();
    assert!(error.to_string().contains("not a multiple of the objective step 1"), "{error}");
}

#[test]
fn a_factorisation_that_is_cut_short_leaves_the_basis_as_it_was() {
    const SIZE: usize = 400;
    let (random, mut model) = (&mut Random::new(0), Model::new());
    let vars = Vec::from_iter((0..SIZE).map(|_| model.continuous("", ..).unwrap()));
    for _ in 0..SIZE {
        let row = Vec::from_iter((0..SIZE).map(|_| random.whole(-9, 9)));
        model.add_row("", linear(&vars, &row).within(1..=1)).unwrap();
    }
    let basis = Basis::new(vec![BasisStatus::Basic; SIZE], vec![BasisStatus::Lower; SIZE]);
    let (mut lp, cancel) = (Lp::from(&model), Cancel::new());
    lp.set_basis(&basis).unwrap();
    cancel.cancel();
    lp.set_cancel(&cancel);
    assert_eq!(lp.solve(), LpStatus::Interrupted);
    assert_eq!(lp.basis().columns(), basis.columns());
}
