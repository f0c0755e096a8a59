//! The pool, the cutoff, several objectives, and solving again after edits.

use std::collections::BTreeSet;

use secateur::{Sense, Solver, StartFate, Status, Var};

use crate::common::exact::{Truth, for_each_assignment, remainder, solve_lp, solve_mip};
use crate::common::{Dense, INF, Random, generate, is_close, linear, seeds};
use crate::mixed_integer::{assert_agrees, exact_options, random_options};

fn any_mip(random: &mut Random) -> Dense {
    if random.chance(0.3) { generate::structured_mip(random) } else { generate::unstructured_mip(random) }
}

#[test]
fn an_exact_pool_has_the_best_assignments_and_any_pool_has_distinct_feasible_ones() {
    let (mut full, mut short) = (0, 0);
    for seed in seeds(500) {
        let random = &mut Random::new(seed);
        let (mip, size, is_exact) = (any_mip(random), random.pick(&[2, 5, 30]), seed % 4 > 0);
        if !matches!(solve_mip(&mip), Truth::Optimal(_)) {
            continue;
        }
        let mut values = Vec::new();
        for_each_assignment(&mip, &mut |x| {
            if let Truth::Optimal(value) = solve_lp(&remainder(&mip, x)) {
                values.push(value);
            }
        });
        values.sort_by(|a, b| (mip.sign() * a).total_cmp(&(mip.sign() * b)));
        values.truncate(size);
        let mut options = if seed % 3 == 0 { random_options(random) } else { exact_options() };
        let outcome = Solver::new(&mip.model())
            .options(options.set("pool.size", size).unwrap().set("pool.exact", is_exact).unwrap())
            .solve()
            .unwrap();
        assert_agrees(&outcome, &mip, Truth::Optimal(values[0]), seed);
        let integers = |values: &[f64]| {
            values.iter().zip(&mip.integer).filter(|entry| *entry.1).map(|entry| *entry.0 as i64).collect::<Vec<_>>()
        };
        let distinct = BTreeSet::from_iter(outcome.solutions().map(|solution| integers(solution.values())));
        let found = Vec::from_iter(outcome.solutions().map(|solution| solution.objective()));
        assert!(
            distinct.len() == found.len() && outcome.solutions().all(|solution| mip.admits(solution.values())),
            "seed {seed}"
        );
        let agrees = found.len() == values.len()
            && found.iter().zip(&values).all(|(a, b)| (a - b).abs() < 1e-5 * b.abs().max(1.0));
        assert!(agrees || !is_exact && found.len() <= size, "seed {seed}: {found:?} is not {values:?}");
        (full, short) = (full + usize::from(found.len() == size), short + usize::from(is_exact && found.len() < size));
    }
    assert!(full > 50 && short > 50, "{full} full, {short} short");
}

#[test]
fn a_cutoff_at_the_optimum_keeps_it_and_one_beyond_gives_a_valid_bound() {
    for seed in seeds(400) {
        let random = &mut Random::new(seed);
        let mip = any_mip(random);
        let (model, Truth::Optimal(value)) = (mip.model(), solve_mip(&mip)) else { continue };
        let solve =
            |cutoff: f64| Solver::new(&model).options(exact_options().set("cutoff", cutoff).unwrap()).solve().unwrap();
        assert_agrees(&solve(value), &mip, Truth::Optimal(value), seed);
        let beyond = solve(value - 0.25 * mip.sign());
        assert_eq!((beyond.status(), beyond.objective()), (Status::Cutoff, None), "seed {seed}");
        assert!(mip.sign() * (beyond.bound().unwrap() - value) < 1e-6, "seed {seed}");
    }
}

#[test]
fn a_second_objective_is_optimised_within_the_allowance_of_the_first() {
    let mut moved = 0;
    for seed in seeds(500) {
        let random = &mut Random::new(seed);
        let mip = generate::unstructured_mip(random);
        let (model, Truth::Optimal(first)) = (mip.model(), solve_mip(&mip)) else { continue };
        // The oracle needs short fractions.
        if (4.0 * first).fract() != 0.0 {
            continue;
        }
        let (allowance, sense) = (random.pick(&[0.0, 0.0, 2.0]), random.pick(&[Sense::Minimize, Sense::Maximize]));
        let mut second =
            Dense { sense, constant: 0.0, cost: generate::coefficients(random, mip.cost.len(), 0.9), ..mip.clone() };
        second.push_row(
            mip.cost.iter().map(|cost| mip.sign() * cost).collect(),
            (-INF, mip.sign() * (first - mip.constant) + allowance),
        );
        let objective = linear(&Vec::from_iter(model.vars()), &second.cost);
        let outcome =
            Solver::new(&model).options(&exact_options()).next_objective(sense, objective, allowance).solve().unwrap();
        let Truth::Optimal(value) = solve_mip(&second) else {
            assert_eq!(outcome.status(), Status::Unbounded, "seed {seed}");
            continue;
        };
        assert!(
            outcome.status() == Status::Optimal && second.admits(outcome.solution().unwrap().values()),
            "seed {seed}"
        );
        assert!(
            (value - outcome.next_objectives()[0]).abs() < 1e-4 && is_close(first, outcome.bound().unwrap()),
            "seed {seed}"
        );
        moved += usize::from(!is_close(first, outcome.objective().unwrap()));
    }
    assert!(moved > 10, "{moved}");
}

#[test]
fn an_edited_model_is_solved_again_from_its_last_solution() {
    let mut kept = 0;
    for seed in seeds(150) {
        let random = &mut Random::new(seed);
        let mut mip = generate::unstructured_mip(random);
        let mut model = mip.model();
        let mut last = model.solve().unwrap().solution().cloned();
        for _ in 0..if mip.rows.is_empty() { 0 } else { 5 } {
            let (i, j, number) = (random.below(mip.rows.len()), random.below(mip.cost.len()), random.whole(-2, 2));
            let (row, var): (_, Var) = (model.rows().nth(i).unwrap(), model.vars().nth(j).unwrap());
            match random.below(5) {
                0 => model.set_coefficient(row, var, number).map(|()| mip.rows[i][j] = number),
                1 => model.set_cost(var, number).map(|()| mip.cost[j] = number),
                2 => model.set_row_bounds(row, number..).map(|()| mip.sides[i] = (number, INF)),
                3 => {
                    mip.sense = random.pick(&[Sense::Minimize, Sense::Maximize]);
                    model.set_sense(mip.sense);
                    Ok(())
                }
                _ => {
                    mip.push_column(0.0, (0.0, 1.0), true);
                    mip.rows.iter_mut().enumerate().for_each(|(k, row)| row.push(f64::from(k == i)));
                    model.binary("").and_then(|new| model.set_coefficient(row, new, 1.0))
                }
            }
            .unwrap();
            let outcome =
                last.iter().fold(Solver::new(&model).options(&exact_options()), Solver::start).solve().unwrap();
            assert_agrees(&outcome, &mip, solve_mip(&mip), seed);
            kept += usize::from(outcome.statistics().start == Some(StartFate::Accepted));
            last = outcome.solution().cloned().or(last);
        }
    }
    assert!(kept > 100, "{kept}");
}

#[test]
fn an_lp_started_from_its_optimal_basis_needs_no_pivot() {
    let model = secateur::Model::read("instances/textbook/paper_mill.lp").unwrap();
    let first = model.solve().unwrap();
    let again = Solver::new(&model).start_basis(first.basis().unwrap()).solve().unwrap();
    assert_eq!((again.objective(), again.statistics().iterations), (Some(180.0), 0));
}
