//! Branchers: plug-ins that split a node.

use crate::base::{Error, INF, Result};
use crate::domain::{Bound, Reason};
use crate::model::{Bounds, Constraint, Solution};
use crate::simplex::{Limits, Verdict};
use crate::state::State;

use super::presolved::{check_col, checked_bounds};
use super::view::{closure_plugin, node_view};
use super::{Child, Col, ColumnDive, Direction, PluginResult, Pricers};

/// Splits a node whose LP solution is fractional.
///
/// Branchers are asked in turn, the built-in one last, until one branches or tightens a bound.
pub trait Brancher: Send {
    /// Branches through the context, or does nothing to leave it to the next.
    fn branch(&mut self, context: &mut BrancherContext<'_>) -> PluginResult;

    /// Whether it writes in the model's own variables. If so, presolve keeps them expressible.
    fn uses_original_variables(&self) -> bool {
        true
    }
}

closure_plugin!(Brancher, branch, BrancherContext, ());

/// What strong branching found out about one child.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Probe {
    /// About how much the minimised objective rises.
    pub gain: f64,
    /// Whether the child is proven to hold no better solution.
    pub is_pruned: bool,
}

/// What a [`Brancher`] sees and may do.
#[derive(Debug)]
pub struct BrancherContext<'a> {
    state: &'a mut State,
    pricers: &'a mut dyn Pricers,
    /// The one to explore first comes first.
    pub(crate) children: Vec<Child>,
    pub(crate) tightened: Vec<Bound>,
    /// Bounds that probes have proven for children.
    proven: Vec<(Col, Direction, f64)>,
    has_snapshot: bool,
}

node_view!(BrancherContext);

impl<'a> BrancherContext<'a> {
    pub(crate) fn new(state: &'a mut State, pricers: &'a mut dyn Pricers) -> Self {
        Self { state, pricers, children: Vec::new(), tightened: Vec::new(), proven: Vec::new(), has_snapshot: false }
    }

    /// The fractional columns of the highest [priority](crate::Solver::priority) among them.
    pub fn candidates(&self) -> impl Iterator<Item = Col> + Clone {
        let (lp, priorities) = (self.presolved(), &self.state.setting.priorities);
        let priority = move |col: Col| {
            (!priorities.is_empty()).then(|| lp.var(col)).flatten().map_or(0, |var| priorities[var.index()])
        };
        let highest = lp.fractional().map(priority).max();
        lp.fractional().filter(move |&col| Some(priority(col)) == highest)
    }

    /// Branches into children, each given by its constraints and [decisions](crate::Decision). Together
    /// they must hold every solution of the node, and each must cut off the LP's solution. The first
    /// is explored first.
    pub fn branch<C>(&mut self, children: impl IntoIterator<Item = C>) -> Result<()>
    where
        C: IntoIterator<Item: Into<Constraint>>,
    {
        let children =
            children.into_iter().map(|constraints| Child::new(self.state, constraints)).collect::<Result<Vec<_>>>()?;
        if children.is_empty() {
            return Err(Error::invalid("a branching needs at least one child"));
        }
        if !children.iter().all(|child| child.cuts_off_lp(self.state)) {
            return Err(Error::invalid("a child keeps the LP's solution, so the search would never end"));
        }
        self.children = children;
        Ok(())
    }

    /// Offers a solution that it came across, like [`HeuristicContext::submit`](super::HeuristicContext::submit).
    pub fn submit(&mut self, solution: &Solution) -> Result<bool> {
        super::heuristic::submit(self.state, self.pricers, solution)
    }

    /// Starts a dive that prices, to try out children. Dropping it puts the node back as it was.
    pub fn column_dive(&mut self) -> ColumnDive<'_> {
        self.state.lp.engine.release();
        self.has_snapshot = false;
        ColumnDive::new(self.state, self.pricers)
    }

    /// Branches on an integer column: down and up from its value.
    pub fn branch_on(&mut self, col: Col) -> Result<()> {
        let value = self.splittable_value(col)?;
        let proven =
            |direction| self.proven.iter().rfind(|entry| (entry.0, entry.1) == (col, direction)).map(|entry| entry.2);
        self.children = self
            .state
            .split(col.index(), value)
            .into_iter()
            .map(|(bound, distance)| Child {
                bounds: vec![bound],
                proven: proven(Direction::up_if(!bound.is_upper)),
                distance: Some(distance),
                ..Child::default()
            })
            .collect();
        Ok(())
    }

    /// The best bound that holds for both children of a column that was probed, and so for the node.
    pub(crate) fn proven_bound(&self) -> f64 {
        let pairs = self.proven.windows(2).filter(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1);
        pairs.map(|pair| pair[0].2.min(pair[1].2)).fold(-INF, f64::max)
    }

    fn splittable_value(&self, col: Col) -> Result<f64> {
        check_col(self.state, col)?;
        if !self.state.domain.integer[col.index()] || self.state.domain.local.is_fixed(col.index()) {
            return Err(Error::invalid(format!(
                "presolved column {} is continuous or fixed, so it cannot be split",
                col.0
            )));
        }
        Ok(self.state.lp.point.x[col.index()])
    }

    /// Narrows a column's bounds at this node. The node is then solved again, and not yet branched on.
    pub fn tighten_col(&mut self, col: Col, bounds: impl Into<Bounds>) -> Result<()> {
        let bounds = checked_bounds(self.state, col, bounds.into())?;
        self.tightened.extend(bounds.into_iter().filter(|&bound| self.state.domain.local.is_tightened_by(bound)));
        Ok(())
    }

    /// The mean number of iterations that a node's LP has taken.
    pub fn iterations_per_node(&self) -> f64 {
        self.state.position.node_iterations as f64 / self.nodes().max(1) as f64
    }

    /// The work that the nodes' own LPs and pricing have taken, without heuristics and trials.
    pub fn node_work(&self) -> u64 {
        self.state.position.node_work
    }

    /// Strong branching: rounds a column one way, propagates, and runs the dual simplex for at most
    /// `iterations`. The pseudocosts learn from it, and everything else is put back.
    pub fn probe(&mut self, col: Col, direction: Direction, iterations: u64) -> Result<Probe> {
        let value = self.splittable_value(col)?;
        let [first, second] = self.state.split(col.index(), value);
        let (bound, distance) = if first.0.is_upper == direction.is_up() { second } else { first };
        let (state, j, up) = (&mut *self.state, col.index(), direction.is_up());
        if !std::mem::replace(&mut self.has_snapshot, true) {
            state.sync_bounds();
            state.lp.engine.save(&mut state.lp.snapshot);
        }
        let (level, mark) = (state.domain.level(), state.domain.mark());
        state.domain.open_level();
        state.domain.tighten(bound, Reason::Decision);
        let (verdict, objective, is_bound) =
            if state.propagate() { estimate(state, iterations) } else { (Verdict::Infeasible, INF, true) };
        state.pseudocosts.record_inferences(j, up, state.domain.mark().saturating_sub(mark + 1));
        state.domain.backtrack(level);
        state.sync_bounds();
        // A column that is yet to be priced could overturn any of this.
        let is_final = !state.setting.has_pricers;
        let is_beyond = matches!(verdict, Verdict::Infeasible | Verdict::Cutoff)
            || is_bound && objective > state.incumbent.cutoff();
        let gain = if verdict == Verdict::Infeasible { INF } else { (objective - state.lp.point.objective).max(0.0) };
        state.pseudocosts.record_fate(j, up, is_beyond);
        if matches!(verdict, Verdict::Optimal | Verdict::Limit | Verdict::Cutoff) {
            state.pseudocosts.record_gain(j, up, distance, gain);
            self.proven.extend((is_bound && is_final).then_some((col, direction, objective)));
        }
        // What the root deduces from the cutoff would find its way into global cuts.
        let may_prune =
            verdict == Verdict::Infeasible || !(state.setting.needs_valid_cuts && state.position.scope.is_global());
        Ok(Probe { gain: gain.min(1e20), is_pruned: is_beyond && is_final && may_prune })
    }
}

/// Runs the dual simplex within the domain's bounds, offers a whole solution, and restores the LP.
fn estimate(state: &mut State, iterations: u64) -> (Verdict, f64, bool) {
    state.sync_bounds();
    let limits = Limits { iterations, ..state.lp_limits(u64::MAX) };
    let mut result = state.lp.engine.estimate(limits);
    if (result.2 || result.0 == Verdict::Cutoff) && state.vouched(result.0, result.1) != result.0 {
        result = (Verdict::Limit, result.1, false);
    }
    let (engine, tolerance) = (&state.lp.engine, state.setting.options.integrality);
    let is_whole =
        |j: usize| !state.domain.integer[j] || (engine.value(j) - engine.value(j).round()).abs() <= tolerance;
    if result.0 == Verdict::Optimal && !state.setting.has_pricers && engine.basic_columns().all(is_whole) {
        let mut x = Vec::new();
        engine.copy_values(&mut x);
        state.offer(x);
    }
    state.learn_from_lp(result.0);
    state.lp.engine.restore(&mut state.lp.snapshot);
    result
}

impl Drop for BrancherContext<'_> {
    fn drop(&mut self) {
        self.state.lp.engine.release();
    }
}
