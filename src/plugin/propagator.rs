//! Propagators: plug-ins that tighten bounds.

use crate::base::Result;
use crate::model::{Bounds, Var};
use crate::state::{Inequality, State};

use super::presolved::checked_bounds;
use super::view::{closure_plugin, node_view};
use super::{Col, PluginResult};

/// Deduces bounds that every better solution at the current node keeps.
///
/// It is called when a node is entered and after each solve of its LP;
/// [`Presolved::is_solved`](super::Presolved::is_solved) tells which.
pub trait Propagator: Send {
    /// Tightens bounds through the context.
    fn propagate(&mut self, context: &mut PropagatorContext<'_>) -> PluginResult;

    /// Whether it writes in the model's own variables. If so, presolve keeps them expressible.
    fn uses_original_variables(&self) -> bool {
        true
    }
}

closure_plugin!(Propagator, propagate, PropagatorContext, ());

/// What a [`Propagator`] sees and may do.
#[derive(Debug)]
pub struct PropagatorContext<'a> {
    pub(crate) state: &'a mut State,
    /// Bounds on variables that presolve has turned into sums.
    pub(crate) rows: Vec<Inequality>,
}

node_view!(PropagatorContext);

impl PropagatorContext<'_> {
    /// Narrows a variable's bounds at this node and below it.
    pub fn tighten(&mut self, var: Var, bounds: impl Into<Bounds>) -> Result<()> {
        for row in self.state.origin.translate(&var.within(bounds))? {
            match row.as_bound() {
                Some(bound) => self.state.tighten(bound),
                None => self.rows.push(row),
            }
        }
        Ok(())
    }

    /// Narrows a presolved column's bounds at this node and below it.
    pub fn tighten_col(&mut self, col: Col, bounds: impl Into<Bounds>) -> Result<()> {
        checked_bounds(self.state, col, bounds.into())
            .map(|bounds| bounds.into_iter().for_each(|bound| self.state.tighten(bound)))
    }

    /// Narrows a presolved column's bounds at every node.
    pub fn tighten_col_globally(&mut self, col: Col, bounds: impl Into<Bounds>) -> Result<()> {
        let bounds = checked_bounds(self.state, col, bounds.into())?;
        bounds.into_iter().for_each(|bound| self.state.domain.tighten_globally(bound));
        Ok(())
    }

    /// Says that this node holds no better solution.
    pub fn prune(&mut self) {
        self.state.domain.mark_infeasible();
    }
}
