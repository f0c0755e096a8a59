//! Cut selectors: plug-ins that choose which violated cuts enter the LP.

use std::sync::Arc;

use crate::state::{Cut, State};

use super::view::{closure_plugin, node_view};
use super::{Col, PluginResult};

/// Chooses among the violated cuts of the pool, in each round.
pub trait CutSelector: Send {
    /// Returns the places, in [`CutSelectorContext::candidates`], of the cuts to add.
    fn select(&mut self, context: &mut CutSelectorContext<'_>) -> PluginResult<Vec<usize>>;
}

closure_plugin!(CutSelector, select, CutSelectorContext, Vec<usize>);

/// A violated cut `Σ terms ≤ rhs` over presolved columns.
#[derive(Debug, Clone)]
pub struct CutCandidate {
    pub(crate) cut: Arc<Cut>,
    pub(crate) violation: f64,
}

impl CutCandidate {
    /// Its terms, by rising column.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (Col, f64)> + Clone {
        self.cut.row.line().iter().map(|(j, a)| (Col(j as u32), a))
    }

    /// Its right-hand side.
    pub fn rhs(&self) -> f64 {
        self.cut.row.rhs
    }

    /// The amount by which the LP's solution exceeds the right-hand side.
    pub fn violation(&self) -> f64 {
        self.violation
    }

    /// The Euclidean length of its coefficients.
    pub fn norm(&self) -> f64 {
        self.cut.norm
    }

    /// Its distance from the LP's solution.
    pub fn efficacy(&self) -> f64 {
        self.violation / self.cut.norm
    }

    /// Whether it holds only below the current node.
    pub fn is_local(&self) -> bool {
        !self.cut.scope.is_global()
    }
}

/// What a [`CutSelector`] sees.
#[derive(Debug)]
pub struct CutSelectorContext<'a> {
    pub(crate) state: &'a mut State,
    pub(crate) candidates: &'a [CutCandidate],
}

node_view!(CutSelectorContext);

impl<'a> CutSelectorContext<'a> {
    /// The cuts to choose from.
    pub fn candidates(&self) -> &'a [CutCandidate] {
        self.candidates
    }
}
