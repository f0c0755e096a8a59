//! The checks behind the verdicts that prune a node. Each uses only multipliers and the LP's own
//! data, so it holds however inaccurate the factors are.

use crate::base::INF;
use crate::sparse::Sum;

use super::Engine;
use super::reduced_costs::{price, solve_duals};

/// A coefficient this small, on a variable without the needed bound, is taken for a zero.
const NEGLIGIBLE: f64 = 1e-9;

/// A violation of at most this many tolerances, which no pivot can mend, is let stand.
const TOLERATED: f64 = 10.0;

impl Engine {
    /// Whether `Σ α_j x_j = 0` cannot hold within the working bounds, for the row in hand.
    pub(super) fn row_proves_infeasibility(&mut self, slot: usize) -> bool {
        self.multipliers_prove_infeasibility(self.violated_side(slot))
    }

    /// The same for any multipliers in the pivot row: `side · Σ α_j x_j` always stays below zero.
    pub(super) fn multipliers_prove_infeasibility(&mut self, side: f64) -> bool {
        let row = &mut self.buffers.row;
        self.counters.work += row.price_all(&self.lp);
        let (mut largest, mut size, mut is_bounded) = (Sum::default(), 0.0, true);
        row.for_each(|j, alpha| {
            let coefficient = side * alpha;
            let bound = if coefficient > 0.0 { self.primal.upper[j] } else { self.primal.lower[j] };
            if bound.abs() < INF {
                largest += coefficient * bound;
                size += (coefficient * bound).abs();
            } else {
                is_bounded &= alpha.abs() <= NEGLIGIBLE;
            }
        });
        self.run.ray_sign = side;
        is_bounded && largest.value() < -(self.primal.tolerance + 1e-14 * size)
    }

    /// Accepts the value in `slot` if it is only just outside its bounds.
    pub(super) fn tolerate_violation(&mut self, slot: usize) -> bool {
        let basic = &mut self.primal.basic;
        let widening = 2.0 * basic.infeasibility(slot);
        let is_slight = widening <= 2.0 * TOLERATED * self.primal.tolerance;
        if is_slight {
            basic.floor[slot] -= widening;
            basic.ceiling[slot] += widening;
        }
        is_slight
    }

    /// `min (c - [A I]ᵀ y) · x` over the bounds, for the duals that the basis gives the LP's own costs.
    pub(super) fn lagrangian_bound(&mut self) -> f64 {
        let (y, d) = (&mut self.buffers.spare, &mut self.run.true_reduced_costs);
        solve_duals(&self.lp.cost, &self.basis, &mut self.factor, y);
        price(&self.lp.cost, y, &self.lp, d);
        y.clear();
        self.counters.work += (self.lp.nonzeros / 2 + 2 * d.len()) as u64;
        let mut bound = Sum::default();
        for (j, &d) in d.iter().enumerate().filter(|&(_, &d)| d != 0.0) {
            let value = if d > 0.0 { self.lp.lower[j] } else { self.lp.upper[j] };
            if value.abs() < INF {
                bound += d * value;
            } else if d.abs() <= self.dual.tolerance {
                bound += d * self.primal.value(j, &self.basis);
            } else {
                return -INF;
            }
        }
        bound.value()
    }
}
