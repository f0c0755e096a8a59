//! Heuristics: plug-ins that look for solutions.

use crate::base::{Error, Result};
use crate::model::Solution;
use crate::state::State;

use super::view::{closure_plugin, node_view};
use super::{Dive, PluginResult};

/// The moments at which heuristics are called.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timing {
    /// Before the root's LP is solved. Only for those that [ask for it](Heuristic::runs_before_lp).
    BeforeLp,
    /// At the root, before a round of cuts, with the number of rounds so far.
    RootRound(u64),
    /// At any node, the root included, just before it is branched on.
    BeforeBranching,
}

/// Looks for solutions. Whatever it submits is checked against the model and its lazy constraints.
pub trait Heuristic: Send {
    /// Submits solutions through the context.
    fn search(&mut self, context: &mut HeuristicContext<'_>) -> PluginResult;

    /// Whether it is also called before there is an LP solution.
    fn runs_before_lp(&self) -> bool {
        false
    }
}

closure_plugin!(Heuristic, search, HeuristicContext, ());

/// What a [`Heuristic`] sees and may do.
#[derive(Debug)]
pub struct HeuristicContext<'a> {
    pub(crate) state: &'a mut State,
    pub(crate) timing: Timing,
}

node_view!(HeuristicContext);

impl HeuristicContext<'_> {
    /// Why it is being called.
    pub fn timing(&self) -> Timing {
        self.timing
    }

    /// Offers a solution, made with [`Model::solution`](crate::Model::solution). Returns whether it
    /// is feasible and better than the incumbent; lazy constraints judge it afterwards.
    pub fn submit(&mut self, solution: &Solution) -> Result<bool> {
        let values = self.state.origin.model.own_solution(solution)?.to_vec();
        Ok(self.state.offer_original(values))
    }

    /// The same, with a value for each presolved column.
    pub fn submit_presolved(&mut self, values: &[f64]) -> Result<bool> {
        if values.len() != self.state.domain.columns() || values.iter().any(|value| !value.is_finite()) {
            return Err(Error::invalid(format!("a solution needs {} finite values", self.state.domain.columns())));
        }
        Ok(self.state.offer(values.to_vec()))
    }

    /// Starts a dive from this node. Dropping it puts the bounds and the LP back as they were.
    pub fn dive(&mut self) -> Dive<'_> {
        Dive::new(self.state)
    }
}
