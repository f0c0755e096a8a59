//! Column generation at a node: ask the pricers, add their columns, and resume with the primal simplex.

use std::collections::HashSet;

use crate::base::{INF, Result};
use crate::model::{check_coefficient, merge_terms};
use crate::plugin::{Event, PricedColumn, PricerContext, Pricing};
use crate::simplex::Verdict;

use super::Search;
use super::node_loop::Visit;

#[derive(Debug, Default)]
pub(super) struct PricingLoop {
    /// The bits of each priced column's cost and entries.
    known: HashSet<(u64, Vec<(usize, u64)>)>,
}

/// What a round of pricing came to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Round {
    Added,
    Exact,
    Inexact,
}

impl Search<'_, '_> {
    /// Goes on from a solve that ended in `verdict` until no pricer has a column.
    pub(super) fn price(&mut self, mut verdict: Verdict, visit: &mut Visit) -> Result<Verdict> {
        while !self.plugins.pricers.is_empty() {
            let engine = &self.state.lp.engine;
            let (duals, cost_factor) = match (verdict, engine.farkas_ray()) {
                (Verdict::Optimal, _) => (
                    (0..engine.rows()).map(|i| engine.dual(i)).collect(),
                    f64::from(!self.state.setting.ignores_objective),
                ),
                (Verdict::Infeasible, Some(ray)) => (normalized(ray), 0.0),
                _ => break,
            };
            let round = self.pricing_round(&duals, cost_factor)?;
            visit.is_inexact = round == Round::Inexact;
            if round != Round::Added {
                break;
            }
            verdict = match self.limit_reached() {
                Some(super::Ending::Stopped(reason)) => return Ok(Verdict::Stopped(reason)),
                Some(_) => return Ok(Verdict::Limit),
                None => self.solve_lp(),
            };
            if self.state.position.scope.is_global() {
                self.notify(Event::RootLp)?;
            }
        }
        Ok(verdict)
    }

    /// Asks the pricers in order, until one has a new column.
    fn pricing_round(&mut self, duals: &[f64], cost_factor: f64) -> Result<Round> {
        let mut round = Round::Exact;
        for k in 0..self.plugins.pricers.len() {
            let mut context = PricerContext { state: &mut self.state, duals, cost_factor };
            let columns = match self.plugins.pricers.call(k, |pricer| pricer.price(&mut context))? {
                Pricing::ProvenNone => continue,
                Pricing::GaveUp => Vec::new(),
                Pricing::Columns(columns) => {
                    improving(&context, columns).map_err(|error| self.plugins.pricers.blame(k, error))?
                }
            };
            // A known column can improve only where branching has capped it. The pricer cannot see
            // that, so it may be hiding the next best one.
            let added = columns.into_iter().map(|column| u64::from(self.add_column(column))).sum::<u64>();
            self.plugins.pricers.entry(k).found += added;
            if added > 0 {
                return Ok(Round::Added);
            }
            round = Round::Inexact;
        }
        Ok(round)
    }

    /// Returns false for a column that is already there.
    fn add_column(&mut self, mut column: PricedColumn) -> bool {
        let mut entries = column.entries.iter().map(|&(row, a)| (row.index(), a)).collect();
        merge_terms(&mut entries);
        let is_new = self
            .pricing
            .known
            .insert((column.cost.to_bits(), entries.iter().map(|&(i, a)| (i, a.to_bits())).collect()));
        if is_new {
            let state = &mut self.state;
            let cost =
                if state.setting.ignores_objective { 0.0 } else { state.origin.model.sense.sign() * column.cost };
            let (index, value): (Vec<u32>, Vec<f64>) = entries.iter().map(|&(i, a)| (i as u32, a)).unzip();
            column.is_integer &= !state.setting.options.relax;
            state.lp.engine.add_column(cost, 0.0, INF, crate::sparse::Line { index: &index, value: &value });
            state.lp.point.x.push(0.0);
            state.domain.push_column(0.0, INF, column.is_integer);
            state.structure.push_column(&entries);
            state.pseudocosts.push_column();
            state.incumbent.in_columns.iter_mut().for_each(|values| values.push(0.0));
            state.origin.priced.push(column);
        }
        is_new
    }
}

fn normalized(mut ray: Vec<f64>) -> Vec<f64> {
    let largest = ray.iter().fold(f64::MIN_POSITIVE, |max, y| max.max(y.abs()));
    ray.iter_mut().for_each(|y| *y /= largest);
    ray
}

/// Checks a pricer's columns, and keeps those that improve.
fn improving(context: &PricerContext, columns: Vec<PricedColumn>) -> Result<Vec<PricedColumn>> {
    let mut kept = Vec::new();
    for column in columns {
        check_coefficient(column.cost, || "a column's cost".into())?;
        column.entries.iter().try_for_each(|&(row, a)| {
            check_coefficient(a, || format!("a column's coefficient in row {}", row.index()))
        })?;
        if context.improves(&column)? {
            kept.push(column);
        }
    }
    if kept.is_empty() {
        return Err(crate::Error::invalid(
            "none of its columns improves; test them with improves(), and answer ProvenNone or GaveUp",
        ));
    }
    Ok(kept)
}
