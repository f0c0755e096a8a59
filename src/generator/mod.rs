//! The cut generator. A separator only chooses multipliers for the LP's rows; the generator sums
//! them, moves every variable to its nearest bound, rounds, and takes the result back to columns.
//!
//! Every step only relaxes: a coefficient is dropped by moving its worst case to the right-hand
//! side, and a cut that cannot be made safe is given up.

mod knapsack;
mod mir;
mod transform;

use crate::sparse::Accumulator;
use crate::state::{Inequality, State, make_safe};

use knapsack::Knapsack;
use transform::Transform;

/// A cut must be this far from the point, in the space of its knapsack, to be worth finishing.
const MIN_EFFICACY: f64 = 1e-4;

/// Buffers, and what is known about the LP's current solution.
#[derive(Debug, Default)]
pub(crate) struct Generator {
    /// Over columns, and then over the activities of the LP's rows.
    sum: Accumulator,
    transform: Transform,
    knapsack: Knapsack,
    mir: mir::Mir,
    pub work: u64,
}

/// A cut, and whether it holds only below the current node.
pub(crate) type Generated = (Inequality, bool);

impl Generator {
    /// Must be called whenever the LP's solution or the bounds have changed.
    pub fn prepare(&mut self) {
        self.transform.forget();
    }

    /// The distance of a column from its nearest bound, variable bounds included.
    pub fn bound_distance(&mut self, state: &State, j: usize) -> f64 {
        self.transform.bound_distance(state, j)
    }

    /// Rounds the weighted sum of rows, read as `≤` and as `≥`.
    pub fn generate(&mut self, state: &State, multipliers: impl Iterator<Item = (usize, f64)>) -> Vec<Generated> {
        let (n, mut is_local) = (state.domain.columns(), false);
        self.sum.clear();
        for (i, weight) in multipliers {
            let row = state.lp.engine.row(i);
            self.work += 20 + 6 * row.len() as u64;
            row.for_each(|(j, a)| self.sum.add_product(j, a, weight));
            self.sum.add_product(n + i, -1.0, weight);
            is_local |= state.lp.cut(i).is_some_and(|cut| !cut.scope.is_global());
        }
        let cuts = [1.0, -1.0].into_iter().filter_map(|sign| self.round(state, sign));
        cuts.map(|(cut, uses_local_bounds)| (cut, is_local || uses_local_bounds)).collect()
    }

    fn round(&mut self, state: &State, sign: f64) -> Option<Generated> {
        self.transform.to_knapsack(state, self.sum.iter().map(|(v, a)| (v, sign * a)), &mut self.knapsack, &mut self.work)?;
        let rounding = self.mir.best(&mut self.knapsack, MIN_EFFICACY, &mut self.work)?;
        rounding.apply(&mut self.knapsack);
        let ((terms, rhs), is_local) = (self.transform.to_columns(state, &self.knapsack, &mut self.work), self.knapsack.is_local);
        let bounds = if is_local { &state.domain.local } else { &state.domain.global };
        Some((make_safe(terms, rhs, bounds, &state.domain.integer)?, is_local))
    }
}
