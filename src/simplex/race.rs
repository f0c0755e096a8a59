//! The primal simplex beside the dual one. The one that needs less work wins, whichever ends first.

use crate::base::threads::Aside;
use crate::base::{Cancel, Clock, LpMethod};

use super::{Engine, Limits, Verdict};

/// The primal's work counts this much more, so that a dual that wins seldom has to wait to know it.
const HANDICAP: f64 = 1.5;

/// An LP takes roughly this much work for each nonzero, which tells whether a race is worth its copy.
const WORK_PER_NONZERO: u64 = 400;

impl Engine {
    /// Like [`solve`](Self::solve), with a second thread if the start is cold and the LP may take `min_work`.
    pub fn race(&mut self, limits: Limits, nonzeros: usize, min_work: u64) -> Verdict {
        if !self.basis.is_slack
            || self.settings.method != LpMethod::Auto
            || WORK_PER_NONZERO * (nonzeros as u64) < min_work
        {
            return self.solve(limits);
        }
        self.scale_once();
        let (stop, mut rival) = (self.settings.stop.clone(), self.clone());
        let primal = Aside::start(&stop, move |stop| {
            (rival.settings.method, rival.settings.stop) = (LpMethod::Primal, stop.clone());
            let verdict = rival.solve(limits);
            if !matches!(verdict, Verdict::Optimal | Verdict::Infeasible | Verdict::Unbounded) {
                // It never arrives.
                stop.report(u64::MAX);
            }
            (rival, verdict)
        });
        let Some(primal) = primal else { return self.solve(limits) };
        let (own, other) = (Clock::default(), primal.clock.clone());
        let to_beat = move |own: &Clock| (own.now().saturating_sub(min_work) as f64 / HANDICAP) as u64;
        let watched = own.clone();
        let has_lost = Cancel::when(move || other.has_left() && other.now() < to_beat(&watched));
        self.settings.stop = stop.or_when(&has_lost).with_clock(&own);
        let mut verdict = self.solve(limits);
        if primal.ends_before(to_beat(&own)) {
            (*self, verdict) = primal.join();
        }
        (self.settings.method, self.settings.stop) = (LpMethod::Auto, stop);
        verdict
    }
}
