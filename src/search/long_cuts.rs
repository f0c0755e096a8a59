//! The root's last rounds, in which the generator's cuts may be of any length.
//!
//! Long cuts often move a bound that short ones cannot, but they slow down every later solve. So they get
//! their turn once the short ones are exhausted, with a budget that grows with what they close of the gap.
//! Unless that is much, they leave the LP again. The bound that they proved stays, and so do the fixings.

use crate::state::{Cut, State};

use super::Search;

/// They are not tried if the short cuts have closed this share of the gap, or if no incumbent tells the gap.
const CLOSED_ENOUGH: f64 = 0.3;

/// Closing all of the gap would multiply the budget by one more than this.
const REWARD: f64 = 10.0;

/// The cuts stay for the tree if they have closed this share of the gap.
const WORTH_KEEPING: f64 = 0.25;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum LongCuts {
    #[default]
    Unknown,
    /// The generator has refused a cut for its length.
    Wanted,
    /// Since this LP value and this work.
    Allowed(f64, u64),
    Over,
}

/// The share of the gap that has been closed since the LP was worth `from`.
fn closed_since(state: &State, from: f64) -> f64 {
    ((state.lp.point.objective - from) / (state.incumbent.best - from).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

impl LongCuts {
    pub fn are_allowed(self) -> bool {
        matches!(self, Self::Allowed(..))
    }

    pub fn have_spent_budget(self, state: &State) -> bool {
        let Self::Allowed(from, work) = self else { return false };
        let budget = state.setting.options.long_work as f64;
        (state.work() - work) as f64 > budget * (1.0 + REWARD * closed_since(state, from))
    }
}

impl Search<'_, '_> {
    /// A restart that is due comes first, since it makes the cuts shorter.
    pub(super) fn allow_long_cuts(&mut self) -> bool {
        let state = &self.state;
        let is_due = self.tally.long_cuts == LongCuts::Wanted
            && state.setting.options.long_work > 0
            && state.incumbent.best.is_finite()
            && state.setting.nesting == 0
            && self.is_at_first_root()
            && self.tally.cuts.first_value.is_some_and(|first| closed_since(state, first) < CLOSED_ENOUGH)
            && !self.root_restart_is_due(true);
        if is_due {
            self.tally.long_cuts = LongCuts::Allowed(state.lp.point.objective, state.work());
        }
        is_due
    }

    /// Returns whether the LP has lost a cut.
    pub(super) fn end_long_cuts(&mut self) -> bool {
        let LongCuts::Allowed(from, _) = self.tally.long_cuts else { return false };
        self.tally.long_cuts = LongCuts::Over;
        let (before, state) = (self.state.lp.cuts.len(), &mut self.state);
        // An exported root must have the cuts that its bound rests on.
        if closed_since(state, from) >= WORTH_KEEPING || state.setting.needs_valid_cuts {
            return false;
        }
        let max_length = state.max_cut_length();
        let stays = |cut: &Cut| {
            cut.row.index.len() <= max_length || cut.source.as_ref().is_none_or(|source| source.rounding.is_none())
        };
        state.pool.retain(stays);
        state.lp.retain_cuts(stays);
        state.lp.cuts.len() < before
    }
}
