//! The built-in separators and the cut selector.

mod aggregation;
mod gomory;
mod selector;

pub(crate) use aggregation::Aggregation;
pub(crate) use gomory::Gomory;
pub(crate) use selector::OrthogonalSelector;

use crate::plugin::SeparatorContext;

/// The share of the work in the tree that one separator may take.
const TREE_SHARE: f64 = 0.02;

/// Lets a separator run in every round at the root, and in the tree where a plunge starts and its
/// share of the work allows.
#[derive(Debug, Default)]
struct TreeBudget {
    /// The work when the tree was first seen.
    start: Option<u64>,
    spent: u64,
}

impl TreeBudget {
    fn run<E>(&mut self, context: &mut SeparatorContext, separate: impl FnOnce(&mut SeparatorContext) -> Result<(), E>) -> Result<(), E> {
        let before = context.work();
        if context.depth() == 0 {
            *self = Self::default();
            return separate(context);
        }
        if context.is_plunging() || self.spent as f64 > TREE_SHARE * (before - *self.start.get_or_insert(before)) as f64 {
            return Ok(());
        }
        let result = separate(context);
        self.spent += context.work() - before;
        result
    }
}
