//! A second opinion on the LP's bounds where rows are wide. Next to a big-M, a dual that has the wrong sign
//! by less than the tolerance can hide a large gain, because its row can move so far.

use crate::base::INF;
use crate::model::{Problem, term_range};
use crate::simplex::Verdict;
use crate::sparse::Sum;

use super::State;

/// A row is wide from this ratio between two of its coefficients.
const WIDE: f64 = 1e6;

/// A reduced cost below this share of the terms that it is the sum of is rounding.
const NOISE: f64 = 1e-11;

pub(super) fn has_wide_row(problem: &Problem) -> bool {
    problem.rows.lines().any(|row| {
        let (least, most) =
            row.value.iter().fold((INF, 0.0f64), |(least, most), a| (least.min(a.abs()), most.max(a.abs())));
        most >= WIDE * least
    })
}

impl State {
    /// The verdict of the solve that has just ended, or `Failed` if its duals do not bear out `value` as a bound.
    pub fn vouched(&mut self, verdict: Verdict, value: f64) -> Verdict {
        let needed = match verdict {
            _ if !self.structure.has_wide_row || self.setting.has_pricers => return verdict,
            Verdict::Optimal | Verdict::Limit => value,
            Verdict::Cutoff => self.incumbent.cutoff(),
            _ => return verdict,
        };
        let allowance = (0.1 * self.setting.options.gap).clamp(1e-7, 1e-5) * needed.abs().max(10.0);
        let proven = self.bound_from_duals();
        if proven >= needed - allowance {
            return verdict;
        }
        log::debug!("an LP ended {verdict:?} at {needed}, but its duals prove only {proven}");
        Verdict::Failed
    }

    /// The Lagrangian bound, over the bounds that propagation knows.
    fn bound_from_duals(&mut self) -> f64 {
        let (engine, problem) = (&mut self.lp.engine, &self.structure.problem);
        engine.update_values();
        let mut reduced: Vec<(f64, f64)> = problem.cost.iter().map(|&cost| (cost, cost.abs())).collect();
        let mut bound = Sum::new(problem.offset);
        for i in 0..engine.rows() {
            let (y, (lower, upper)) = (engine.dual(i), engine.row_bounds(i));
            let side = if y > 0.0 { lower } else { upper };
            // A sign that only the far side allows costs less if the row is left out.
            if y != 0.0 && side.is_finite() && (side - engine.activity(i)).abs() <= 1e-3 * side.abs().max(1.0) {
                bound.add_product(y, side);
                engine.row(i).for_each(|(j, a)| reduced[j] = (reduced[j].0 - y * a, reduced[j].1 + (y * a).abs()));
                self.other_work += 2 * engine.row(i).len() as u64;
            }
        }
        self.other_work += 3 * (reduced.len() + engine.rows()) as u64;
        for (j, (d, size)) in reduced.into_iter().enumerate().filter(|entry| entry.1.0 != 0.0) {
            let least = term_range(d, self.domain.local.lower[j], self.domain.local.upper[j]).0;
            let is_noise =
                d.abs() <= NOISE * size.max(1.0) || least == -INF && d.abs() <= self.setting.options.dual_feasibility;
            match () {
                _ if is_noise => bound += d * engine.value(j),
                _ if least == -INF => return -INF,
                _ => bound += least,
            }
        }
        bound.value()
    }
}
