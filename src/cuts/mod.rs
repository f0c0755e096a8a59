//! The built-in separators and the cut selector.

pub(crate) mod aggregation;
pub(crate) mod clique;
mod conflict_graph;
pub(crate) mod gomory;
pub(crate) mod implied_bound;
pub(crate) mod odd_cycle;
mod selector;
pub(crate) mod zero_half;

pub(crate) use selector::OrthogonalSelector;

use crate::plugin::{PluginResult, Separator, SeparatorContext};

/// The share of the work in the tree that one separator may take.
const TREE_SHARE: f64 = 0.02;

/// The most calls in a row that a separator sits out after finding nothing.
const MAX_PAUSE: u64 = 64;

/// Runs a family of cuts in every round at the root, and in the tree where a plunge starts and its
/// share of the work allows. One that keeps finding nothing is called less and less often.
#[derive(Debug)]
pub(crate) struct Paced {
    separate: fn(&mut SeparatorContext) -> PluginResult,
    /// The work when the tree was first seen, and what it has taken since.
    tree_start: Option<u64>,
    spent: u64,
    failures: u64,
    pause: u64,
}

impl Paced {
    pub fn new(separate: fn(&mut SeparatorContext) -> PluginResult) -> Self {
        Self { separate, tree_start: None, spent: 0, failures: 0, pause: 0 }
    }
}

impl Separator for Paced {
    fn separate(&mut self, context: &mut SeparatorContext) -> PluginResult {
        let before = context.work();
        if context.depth() == 0 {
            if context.should_stop() {
                return Ok(());
            }
            (self.tree_start, self.spent) = (None, 0);
        } else if context.is_plunging()
            || self.spent as f64 > TREE_SHARE * (before - *self.tree_start.get_or_insert(before)) as f64
        {
            return Ok(());
        }
        if self.pause > 0 && (context.depth(), context.round()) != (0, 0) {
            self.pause -= 1;
            return Ok(());
        }
        (self.separate)(context)?;
        self.spent += context.work() - before;
        self.failures = if context.cuts_added() > 0 { 0 } else { self.failures + 1 };
        self.pause = (self.failures * self.failures / 2).min(MAX_PAUSE);
        Ok(())
    }

    fn uses_original_variables(&self) -> bool {
        false
    }
}
