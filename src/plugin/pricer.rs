//! Pricers: plug-ins that add columns.

use crate::base::Result;
use crate::model::Row;
use crate::state::State;

use super::view::{closure_plugin, node_view};
use super::{PluginResult, PricedColumn};

/// A reduced cost must pass zero by this many dual tolerances, so that the LP will take the column.
const MARGIN: f64 = 10.0;

/// A [`Pricer`]'s answer.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Pricing {
    /// New columns, of which at least one [`improves`](PricerContext::improves).
    Columns(Vec<PricedColumn>),
    /// None of this pricer's columns improves.
    ProvenNone,
    /// It found none, but there may be one. The LP's value is then not taken for a bound.
    GaveUp,
}

/// Finds columns that the model does not list.
///
/// It is called after each solve of the LP, at every node, also when the LP is infeasible. Adding
/// one switches off presolve, the built-in cuts and all else that assumes that every column is known.
pub trait Pricer: Send {
    /// Looks for columns that improve at the context's duals.
    fn price(&mut self, context: &mut PricerContext<'_>) -> PluginResult<Pricing>;
}

closure_plugin!(Pricer, price, PricerContext, Pricing);

/// What a [`Pricer`] sees.
///
/// A column's reduced cost is `cost_factor · cost - Σ dual · coefficient`. It improves if that is
/// negative when minimising, or positive when maximising. This covers an infeasible LP too, for which
/// the factor is 0 and the duals are a Farkas ray.
#[derive(Debug)]
pub struct PricerContext<'a> {
    pub(crate) state: &'a mut State,
    /// For the minimised objective.
    pub(crate) duals: &'a [f64],
    pub(crate) cost_factor: f64,
}

node_view!(PricerContext);

impl PricerContext<'_> {
    /// A row's dual value.
    pub fn dual(&self, row: Row) -> Result<f64> {
        let model = &self.state.origin.model;
        Ok(model.sense.sign() * self.duals[model.own_row(row)?] + 0.0)
    }

    /// 1, or 0 while only feasibility counts.
    pub fn cost_factor(&self) -> f64 {
        self.cost_factor
    }

    /// A column's reduced cost.
    pub fn reduced_cost(&self, column: &PricedColumn) -> Result<f64> {
        column.entries.iter().try_fold(self.cost_factor * column.cost, |sum, &(row, a)| Ok(sum - a * self.dual(row)?))
    }

    /// Whether a column's reduced cost is on the improving side by more than the tolerance.
    pub fn improves(&self, column: &PricedColumn) -> Result<bool> {
        let threshold = MARGIN
            * self.state.setting.options.dual_feasibility
            * (1e-3 * self.cost_factor * column.cost.abs()).max(1.0);
        Ok(self.state.origin.model.sense.sign() * self.reduced_cost(column)? < -threshold)
    }
}
