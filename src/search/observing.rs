//! Telling the observers and the tracer where the search stands.

use crate::base::Result;
use crate::plugin::{Event, ObserverContext, Progress, Trace};

use super::Search;

/// `|objective - bound| / |objective|`, unless that is unknown or infinite.
pub(crate) fn relative_gap(objective: f64, bound: f64) -> Option<f64> {
    Some(if objective == bound { 0.0 } else { (objective - bound).abs() / objective.abs() })
        .filter(|gap| gap.is_finite() && objective.is_finite())
}

impl Search<'_, '_> {
    pub(super) fn is_observed(&self) -> bool {
        (!self.plugins.observers.is_empty() || self.plugins.tracer.is_some()) && self.is_lead()
    }

    pub fn notify(&mut self, event: Event) -> Result<()> {
        if !self.is_observed() {
            return Ok(());
        }
        let (state, bound) =
            (&self.state, self.bound().min(self.state.incumbent.best).min(self.state.incumbent.ceiling));
        let in_own_sense = |value: f64| value.is_finite().then(|| state.origin.model.sense.sign() * value + 0.0);
        let (others, their_open_nodes) = self.others();
        let progress = Progress {
            nodes: state.position.nodes + others.nodes,
            open_nodes: self.queue.len() + their_open_nodes,
            objective: in_own_sense(state.incumbent.best),
            bound: in_own_sense(bound).filter(|_| !state.setting.ignores_objective),
            gap: relative_gap(state.incumbent.best, bound),
            iterations: self.tally.earlier_iterations + state.lp.engine.counters.iterations() + others.iterations,
            cuts: state.lp.cuts.len(),
            lp_value: in_own_sense(state.lp.point.objective).filter(|_| state.lp.point.is_optimal),
            columns_priced: state.pricing.columns + others.columns,
            work: state.work() + others.work,
        };
        self.plugins.tracer.iter_mut().for_each(|tracer| tracer.trace(state, Trace::Progress(progress)));
        let pricers = &self.plugins.pricers;
        let pricers = &|| pricers.heuristic.components().chain(pricers.exact.components()).collect();
        let incumbent = state.incumbent.solution.as_ref();
        let mut context = ObserverContext { event, progress, lp: None, incumbent, pricers, wants_stop: false };
        for k in 0..self.plugins.observers.len() {
            self.plugins.observers.call(k, |observer| observer.observe(&mut context))?;
        }
        self.tally.is_interrupted |= context.wants_stop;
        Ok(())
    }
}
