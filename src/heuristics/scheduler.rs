//! The scheduler. Each costly heuristic earns a share of the search's work, which rises with each
//! better solution that it finds and falls with each call that finds none.

use crate::plugin::{Heuristic, HeuristicContext, PluginResult, Timing, fork_by_cloning};

/// Failure and success multiply a share by a factor within these limits.
const REWARD: (f64, f64) = (0.3, 4.0);

/// A call that is cut short is wasted, so one that has started may overdraw: by its technique's share of the
/// work so far, by this much for each nonzero, and by this much more.
const OVERDRAFT: (f64, f64) = (50.0, 3e5);

/// While the bound stays at the first LP's value, a solution is likely to be all that is missing. Every technique may then
/// overdraw by this share.
const FULL_OVERDRAFT: f64 = 0.3;

/// A heuristic whose calls need a budget.
pub(crate) trait Technique: Clone + Send {
    /// Its part of the heuristics' effort, before success or failure changes that.
    const WEIGHT: f64;
    const OVERDRAFT: f64 = 0.06;
    const RUNS_BEFORE_LP: bool = false;

    /// Whether a call makes sense just now.
    fn is_due(&self, context: &HeuristicContext) -> bool;

    /// Searches until the solve's work reaches about `limit`.
    fn run(&mut self, context: &mut HeuristicContext, limit: u64) -> PluginResult;
}

/// At the end of the root, and wherever the search has jumped to.
pub(crate) fn starts_plunge(context: &HeuristicContext) -> bool {
    context.timing() == Timing::BeforeBranching && !context.is_plunging()
}

#[derive(Debug, Clone)]
pub(crate) struct Scheduled<T> {
    technique: T,
    effort: f64,
    spent: u64,
    calls: u32,
    successes: u32,
    first_bound: Option<f64>,
}

impl<T> Scheduled<T> {
    pub fn new(technique: T, effort: f64) -> Self {
        Self { technique, effort, spent: 0, calls: 0, successes: 0, first_bound: None }
    }

    fn bound_is_stuck(&mut self, context: &HeuristicContext) -> bool {
        let (position, timing) = (&context.state.position, context.timing());
        let bound = if context.depth() == 0 { position.node_bound } else { position.global_bound };
        let first = if timing == Timing::BeforeLp { bound } else { *self.first_bound.get_or_insert(bound) };
        timing == Timing::BeforeBranching && bound <= first + 1e-6 * first.abs().max(1.0)
    }
}

impl<T: Technique> Heuristic for Scheduled<T> {
    fn search(&mut self, context: &mut HeuristicContext) -> PluginResult {
        let is_stuck = !context.state.setting.has_pricers && self.bound_is_stuck(context);
        if !self.technique.is_due(context) {
            return Ok(());
        }
        let reward =
            (3.0 * (1.0 + 4.0 * f64::from(self.successes)) / (3.0 + f64::from(self.calls))).clamp(REWARD.0, REWARD.1);
        let need = if context.incumbent().is_none() || is_stuck { 2.0 } else { 1.0 };
        let before = context.work();
        if self.spent as f64 > self.effort * T::WEIGHT * reward * need * before as f64
            || self.effort == 0.0
            || context.should_stop()
        {
            return Ok(());
        }
        let share = if is_stuck { FULL_OVERDRAFT } else { T::OVERDRAFT };
        let overdraft = share * before as f64 + OVERDRAFT.0 * context.presolved().nonzeros() as f64 + OVERDRAFT.1;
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

    fork_by_cloning!(Heuristic);
}
