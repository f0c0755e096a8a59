//! Learning from dead ends: failed propagation, and LPs that are infeasible or above the cutoff.

use crate::base::INF;
use crate::domain::Bound;
use crate::model::term_range;
use crate::simplex::Verdict;
use crate::sparse::Sum;

use super::State;

/// Analysis may take this share of the work, and this much more.
const BUDGET: (f64, f64) = (0.05, 1e6);

/// A proof's coefficients below this share of the largest move to its right-hand side.
const MIN_RATIO: f64 = 1e-7;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Learning {
    /// The dead ends that gave a conflict.
    pub conflicts: u64,
    pub work: u64,
}

impl State {
    /// Deduces bounds until there are no more. Returns false if they contradict each other.
    pub fn propagate(&mut self) -> bool {
        /// Two rows can push an unbounded integer on for ever.
        const MAX_ROUNDINGS: usize = 10;
        let mut is_feasible = self.domain.propagate();
        for _ in 0..MAX_ROUNDINGS {
            if !is_feasible || !self.round_to_congruences() {
                break;
            }
            is_feasible = self.domain.propagate();
        }
        if !is_feasible && self.domain.has_cause() && self.setting.options.propagation_conflicts {
            self.learn(|state| state.domain.analyze());
        }
        is_feasible
    }

    /// Learns from the LP that has just ended in `verdict`, if that was a dead end.
    pub fn learn_from_lp(&mut self, verdict: Verdict) {
        if matches!(verdict, Verdict::Infeasible | Verdict::Cutoff) && self.setting.options.lp_conflicts {
            self.learn(|state| {
                state
                    .dual_proof(verdict)
                    .map(|(terms, rhs)| state.domain.analyze_proof(&terms, rhs))
                    .unwrap_or_default()
            });
        }
    }

    fn learn(&mut self, analyze: impl FnOnce(&mut Self) -> Vec<Bound>) {
        let before = self.work();
        if self.setting.has_pricers
            || self.domain.level() == 0
            || self.learning.work as f64 > BUDGET.0 * before as f64 + BUDGET.1
        {
            return;
        }
        let conflict = analyze(self);
        self.pseudocosts.record_conflict(conflict.iter().map(|bound| (bound.column(), !bound.is_upper)));
        self.learning.conflicts += u64::from(!conflict.is_empty());
        self.domain.review_conflicts(before);
        self.learning.work += self.work() - before;
    }

    /// A sum of globally valid rows, and of the objective below the cutoff, as `Σ terms ≤ rhs`.
    fn dual_proof(&mut self, verdict: Verdict) -> Option<(Vec<(usize, f64)>, f64)> {
        let (engine, problem) = (&mut self.lp.engine, &self.structure.problem);
        let (multipliers, mut sum, mut rhs) = if verdict == Verdict::Infeasible {
            (engine.farkas_ray()?, vec![0.0; problem.columns()], Sum::default())
        } else {
            engine.update_values();
            (
                (0..engine.rows()).map(|i| engine.dual(i)).collect(),
                problem.cost.clone(),
                Sum::new(self.incumbent.cutoff() - problem.offset),
            )
        };
        let mut size = problem.cost.iter().fold(0.0, |max: f64, cost| max.max(cost.abs()))
            * f64::from(verdict != Verdict::Infeasible);
        self.other_work += 4 * (sum.len() + multipliers.len()) as u64;
        for (i, y) in multipliers.into_iter().enumerate().filter(|&(_, y)| y != 0.0) {
            let (row, (lower, upper)) = (self.lp.engine.row(i), self.lp.engine.row_bounds(i));
            let side = if y > 0.0 { lower } else { upper };
            if side.is_finite() && self.lp.cut(i).is_none_or(|cut| cut.scope.is_global()) {
                rhs.add_product(-y, side);
                size = size.max(y.abs());
                self.other_work += 3 * row.len() as u64;
                row.for_each(|(j, a)| sum[j] -= y * a);
            }
        }
        let largest = sum.iter().fold(1e-6 * size, |max, a| max.max(a.abs()));
        let (global, mut terms) = (&self.domain.global, Vec::new());
        for (j, a) in sum.into_iter().enumerate().filter(|&(_, a)| a != 0.0) {
            let least = term_range(a, global.lower[j], global.upper[j]).0;
            // A continuous column that sits at its global bound explains nothing.
            let is_idle = !self.domain.integer[j] && self.domain.local.get(j, a < 0.0) == global.get(j, a < 0.0);
            if least > -INF && (is_idle || global.is_fixed(j) || a.abs() < MIN_RATIO * largest) {
                rhs -= least;
            } else if a.abs() > 1e-11 * size {
                terms.push((j, a / largest));
            }
        }
        Some((terms, rhs.value() / largest)).filter(|(_, rhs)| rhs.is_finite())
    }
}
