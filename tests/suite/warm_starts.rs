//! `Lp` under edits: a warm solve equals a cold one, and costs fewer pivots.

use secateur::{Basis, BasisStatus, Lp, LpStatus, Sense};

use crate::common::exact::{Truth, solve_lp};
use crate::common::{Dense, INF, Random, dot, generate, is_close, seeds};
use crate::linear_programs::{assert_proves, random_options};

fn sparse(dense: &[f64]) -> Vec<(usize, f64)> {
    dense.iter().copied().enumerate().collect()
}

/// Makes the same random edit to both.
fn edit(engine: &mut Lp, lp: &mut Dense, random: &mut Random) {
    let (n, m, (lower, upper)) = (lp.cost.len(), lp.rows.len(), generate::bounds_around(random, 0.0));
    let (j, i, cost) = (random.below(n.max(1)), random.below(m.max(1)), random.whole(-4, 4));
    match random.below(9) {
        0 | 1 if n > 0 => engine.set_bounds(j, lower..=upper).map(|()| lp.bounds[j] = (lower, upper)).unwrap(),
        2 if m > 0 => engine.set_row_bounds(i, lower..=upper).map(|()| lp.sides[i] = (lower, upper)).unwrap(),
        3 if n > 0 => engine.set_cost(j, cost).map(|()| lp.cost[j] = cost).unwrap(),
        4 => {
            lp.push_row(generate::coefficients(random, n, 0.6), (lower, upper));
            assert_eq!(engine.add_row(lower..=upper, &sparse(&lp.rows[m])).unwrap(), m);
        }
        5 => {
            let column = generate::coefficients(random, m, 0.6);
            lp.rows.iter_mut().zip(&column).for_each(|(row, &a)| row.push(a));
            lp.push_column(cost, (lower, upper), false);
            assert_eq!(engine.add_column(cost, lower..=upper, &sparse(&column)).unwrap(), n);
        }
        6 if m > 0 => {
            engine.remove_rows(&[i]).unwrap();
            let _removed = (lp.rows.remove(i), lp.sides.remove(i));
        }
        7 if n > 0 => {
            engine.remove_columns(&[j]).unwrap();
            lp.rows.iter_mut().for_each(|row| drop(row.drain(j..=j)));
            let _removed = (lp.cost.remove(j), lp.bounds.remove(j), lp.integer.remove(j));
        }
        _ => {
            let mut statuses = |len| {
                (0..len)
                    .map(|_| {
                        random.pick(&[BasisStatus::Basic, BasisStatus::Basic, BasisStatus::Lower, BasisStatus::Upper])
                    })
                    .collect()
            };
            engine.set_basis(&Basis::new(statuses(n), statuses(m))).unwrap();
        }
    }
}

#[test]
fn after_any_edits_a_warm_solve_agrees_with_exact_arithmetic() {
    for seed in seeds(600) {
        let random = &mut Random::new(seed);
        let mut lp = generate::lp(random, 5);
        let mut engine = Lp::from(&lp.model());
        engine.set_options(&random_options(random));
        for _ in 0..12 {
            (0..1 + random.below(3)).for_each(|_| edit(&mut engine, &mut lp, random));
            assert_proves(&mut engine, &lp, solve_lp(&lp));
        }
    }
}

fn covering(random: &mut Random, m: usize, n: usize) -> Dense {
    let mut lp = Dense::default();
    (0..n).for_each(|_| lp.push_column(random.whole(1, 30), (0.0, INF), false));
    for _ in 0..m {
        let row = generate::coefficients(random, n, 0.3).into_iter().map(|a| 7.0 * a.abs()).collect();
        lp.push_row(row, (random.whole(1, 9), INF));
    }
    lp
}

#[test]
fn over_a_long_series_a_warm_solve_equals_a_cold_one_in_fewer_pivots() {
    let (mut warm_pivots, mut cold_pivots) = (0, 0);
    for seed in seeds(6) {
        let random = &mut Random::new(seed);
        let mut lp = covering(random, 40, 60);
        let mut engine = Lp::from(&lp.model());
        for _ in 0..100 {
            edit(&mut engine, &mut lp, random);
            let mut cold = Lp::from(&lp.model());
            let truth = match cold.solve() {
                LpStatus::Optimal => Truth::Optimal(cold.objective().unwrap()),
                LpStatus::Infeasible => Truth::Infeasible,
                _ => Truth::Unbounded,
            };
            assert_proves(&mut engine, &lp, truth);
            cold_pivots += cold.iterations();
        }
        warm_pivots += engine.iterations();
    }
    assert!(2 * warm_pivots < cold_pivots, "{warm_pivots} warm, {cold_pivots} cold");
}

#[test]
fn a_tableau_row_is_a_sum_of_rows_with_one_basic_column() {
    let lp = covering(&mut Random::new(1), 12, 20);
    let mut engine = Lp::from(&lp.model());
    assert_eq!(engine.solve(), LpStatus::Optimal);
    let basic: Vec<usize> = (0..20).filter(|&j| engine.basis().columns()[j] == BasisStatus::Basic).collect();
    assert!(basic.len() > 2);
    for j in 0..20 {
        let row = engine.tableau_row(j);
        assert_eq!(row.is_some(), basic.contains(&j));
        let Some((coefficients, multipliers)) = row else { continue };
        assert!((0..20).all(|k| is_close(coefficients[k], dot(&lp.column(k), &multipliers))));
        assert!(basic.iter().all(|&k| is_close(coefficients[k], f64::from(k == j))));
    }
}

#[test]
fn a_bad_edit_is_an_error_and_keeps_the_answer() {
    let mut lp = Lp::new(Sense::Maximize);
    lp.add_column(1.0, 0..=2, &[]).unwrap();
    lp.solve();
    assert!(lp.set_bounds(1, 0..).is_err() && lp.set_bounds(0, f64::NAN..).is_err() && lp.set_cost(0, INF).is_err());
    assert!(lp.add_row(.., &[(3, 1.0)]).is_err() && lp.add_row(.., &[(0, f64::NAN)]).is_err());
    assert!(lp.add_column(0.0, 0.., &[(0, 1.0)]).is_err() && lp.remove_rows(&[0]).is_err());
    assert!(lp.set_basis(&Basis::default()).is_err());
    assert_eq!(lp.objective(), Some(2.0));
    lp.set_bounds(0, 0..=3).unwrap();
    assert_eq!(lp.objective(), None);
}
