//! Each range against solving again just inside and just outside it.

use std::ops::RangeInclusive;

use secateur::diagnose::{Diagnosis, Sensitivity};
use secateur::{Basis, Lp, LpStatus, Model, Sense};

use crate::common::exact::{Truth, solve_lp};
use crate::common::{Dense, INF, Random, generate, is_close};
use crate::{solvable_lps, textbook};

/// The oracle takes multiples of this.
const GRID: f64 = 1.0 / 1024.0;

fn report(model: &Model) -> (Sensitivity, Basis) {
    let basis = model.solve().unwrap().basis().unwrap().clone();
    (Diagnosis::new(model).sensitivity(&basis).unwrap().unwrap(), basis)
}

/// Points of the grid at both ends of a range: just inside it, and just outside.
fn probes(range: &RangeInclusive<f64>, own: f64) -> Vec<(f64, bool)> {
    let mut probes = Vec::new();
    for (end, outwards) in [(*range.start(), -1.0), (*range.end(), 1.0)] {
        if end.is_finite() {
            let inside = outwards * (outwards * end / GRID + 1e-6).floor() * GRID;
            probes.extend([(inside, true), (inside + 2.0 * outwards * GRID, false)]);
        } else {
            probes.push((own + outwards * 100.0, true));
        }
    }
    probes
}

/// Inside a range the optimum is `linear`. Outside it, the basis is no longer optimal, so that solving from
/// it takes a step; and unless it is degenerate the optimum is another.
fn assert_probe(changed: &Dense, basis: &Basis, linear: f64, is_inside: bool, is_degenerate: bool) {
    let is_linear = matches!(solve_lp(changed), Truth::Optimal(value) if (value - linear).abs() < 1e-9);
    let mut lp = Lp::from(&changed.model());
    lp.set_basis(basis).unwrap();
    let stays =
        lp.solve() == LpStatus::Optimal && lp.iterations() == 0 && (lp.objective().unwrap() - linear).abs() < 1e-9;
    assert_eq!(stays, is_inside, "{changed:?}");
    assert!(is_linear == is_inside || is_degenerate && !is_inside, "{changed:?}");
}

#[test]
fn the_optimum_is_linear_within_each_cost_range_and_the_basis_changes_beyond_it() {
    for (_, lp, value) in solvable_lps(500) {
        let (report, basis) = report(&lp.model());
        let is_basic = |status| status == secateur::BasisStatus::Basic;
        let at_bound = |x: f64, (l, u): (f64, f64)| is_close(x, l) || is_close(x, u);
        let is_degenerate =
            report.vars().iter().zip(&lp.bounds).any(|(v, &b)| is_basic(v.status) && at_bound(v.value, b))
                || report.rows().iter().any(|row| is_basic(row.status) && row.slack < 1e-9);
        for (j, var) in report.vars().iter().enumerate() {
            for (cost, is_inside) in probes(&var.cost_range, var.cost) {
                let mut changed = lp.clone();
                changed.cost[j] = cost;
                assert_probe(&changed, &basis, value + (cost - var.cost) * var.value, is_inside, is_degenerate);
            }
        }
    }
}

#[test]
fn the_dual_is_the_slope_within_each_range_of_a_side_and_the_basis_changes_beyond_it() {
    for (_, lp, value) in solvable_lps(500) {
        let (report, basis) = report(&lp.model());
        let prices = report
            .vars()
            .iter()
            .map(|v| (v.status, v.reduced_cost))
            .chain(report.rows().iter().map(|r| (r.status, r.dual)));
        let is_degenerate =
            prices.into_iter().any(|(status, price)| status != secateur::BasisStatus::Basic && price.abs() < 1e-9);
        for (i, row) in report.rows().iter().enumerate().filter(|entry| entry.1.rhs.is_finite()) {
            for (rhs, is_inside) in probes(&row.rhs_range, row.rhs) {
                let (mut changed, moved) = (lp.clone(), |side: f64| if side == row.rhs { rhs } else { side });
                changed.sides[i] = (moved(lp.sides[i].0), moved(lp.sides[i].1));
                assert_probe(&changed, &basis, value + (rhs - row.rhs) * row.dual, is_inside, is_degenerate);
            }
        }
    }
}

#[test]
fn scaling_the_rows_scales_their_ranges_and_leaves_those_of_the_costs() {
    let are_close = |a: &RangeInclusive<f64>, b: &RangeInclusive<f64>, factor: f64| {
        [(a.start(), b.start()), (a.end(), b.end())]
            .into_iter()
            .all(|(a, &b)| a * factor == b || is_close(a * factor, b))
    };
    for (seed, lp, _) in solvable_lps(500) {
        let (plain, basis) = report(&lp.model());
        let rescaled = generate::rescaled(&lp, &mut Random::new(seed));
        let scaled = Diagnosis::new(&rescaled.model()).sensitivity(&basis).unwrap().unwrap();
        assert!(
            plain.vars().iter().zip(scaled.vars()).all(|(a, b)| are_close(&a.cost_range, &b.cost_range, 1.0)),
            "seed {seed}"
        );
        for (a, b) in plain.rows().iter().zip(scaled.rows()).filter(|(a, _)| a.rhs.is_normal() && a.dual.abs() > 1e-9) {
            assert!(are_close(&a.rhs_range, &b.rhs_range, b.rhs / a.rhs), "seed {seed}");
        }
    }
}

#[test]
fn the_paper_mills_signs_turn_with_its_sense() {
    let mut model = textbook("paper_mill.lp");
    for sign in [1.0, -1.0] {
        let report = report(&model).0;
        let rows: Vec<_> = report
            .rows()
            .iter()
            .flat_map(|r| [sign * r.dual, r.slack, *r.rhs_range.start(), *r.rhs_range.end()])
            .collect();
        let expected = [10.0, 0.0, 12.0, 18.0, 0.0, 150.0, 350.0, INF, 1.5, 0.0, 12.5, 25.0];
        assert!(rows.iter().zip(expected).all(|(&a, b)| a == b || is_close(b, a)), "{report}");
        let fine = &report.vars()[0].cost_range;
        assert!(is_close(fine.start() + fine.end(), sign * 12.5) && fine.contains(&(sign * 0.01)), "{report}");
        model.set_objective(Sense::Minimize, -model.objective()).unwrap();
    }
}
