//! The scheduler. Each costly heuristic earns a share of the search's work, which rises with each
//! better solution that it finds and falls with each call that finds none.

use crate::plugin::{Heuristic, HeuristicContext, PluginResult, Timing};

/// Success multiplies a share by at most this.
const MAX_REWARD: f64 = 4.0;

/// A heuristic whose calls need a budget.
pub(crate) trait Technique: Send {
    /// Its part of the heuristics' effort, before success or failure changes that.
    const WEIGHT: f64;
    const RUNS_BEFORE_LP: bool = false;

    /// Whether a call makes sense just now.
    fn is_due(&self, context: &HeuristicContext) -> bool;

    /// Searches until the solve's work reaches about `limit`.
    fn run(&mut self, context: &mut HeuristicContext, limit: u64) -> PluginResult;
}

/// At the end of the root, and wherever the search has jumped to.
pub(super) fn starts_plunge(context: &HeuristicContext) -> bool {
    context.timing() == Timing::BeforeBranching && !context.is_plunging()
}

#[derive(Debug)]
pub(crate) struct Scheduled<T> {
    technique: T,
    effort: f64,
    spent: u64,
    calls: u32,
    successes: u32,
}

impl<T> Scheduled<T> {
    pub fn new(technique: T, effort: f64) -> Self {
        Self { technique, effort, spent: 0, calls: 0, successes: 0 }
    }
}

impl<T: Technique> Heuristic for Scheduled<T> {
    fn search(&mut self, context: &mut HeuristicContext) -> PluginResult {
        if !self.technique.is_due(context) {
            return Ok(());
        }
        let reward = (3.0 * (1.0 + 4.0 * f64::from(self.successes)) / (3.0 + f64::from(self.calls))).clamp(0.3, MAX_REWARD);
        let need = if context.incumbent().is_none() { 2.0 } else { 1.0 };
        let before = context.work();
        if self.spent as f64 > self.effort * T::WEIGHT * reward * need * before as f64 || self.effort == 0.0 {
            return Ok(());
        }
        // A call that is cut short is wasted, so one that has started may overdraw.
        let overdraft = crate::base::knob!("OVER", 0.3) * before as f64 + 50.0 * context.presolved().nonzeros() as f64 + 3e5;
        let found = context.solutions_found();
        self.technique.run(context, before + overdraft as u64)?;
        self.spent += context.work() - before;
        self.calls += 1;
        self.successes += u32::from(context.solutions_found() > found);
        Ok(())
    }

    fn runs_before_lp(&self) -> bool {
        T::RUNS_BEFORE_LP
    }
}
