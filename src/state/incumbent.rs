//! The best solution so far, and what it says about the objective values that still matter.

use crate::base::{INF, Options};
use crate::model::{Problem, Solution};

use super::SolutionPool;

/// A solution must be better by this much, relative to 1 or to its size, to count as better.
const IMPROVEMENT: (f64, f64) = (1e-6, 1e-9);

#[derive(Debug, Clone)]
pub(crate) struct Incumbent {
    pub solution: Option<Solution>,
    /// Its values in the presolved columns. Presolve may have made them infeasible there.
    pub in_columns: Option<Vec<f64>>,
    /// Its minimised objective value; infinite while there is no solution.
    pub best: f64,
    /// The value to beat: the same, or the worst in a pool that must be exact.
    pub objective: f64,
    pub pool: SolutionPool,
    /// Solutions above this are of no interest, whether or not one is known.
    pub ceiling: f64,
    /// The solutions that were installed, and those that were offered and would have been better.
    pub count: u64,
    pub offers: u64,
    /// Solutions that the lazy constraints have yet to judge.
    pub waiting: Vec<super::candidates::Candidate>,
    /// If other workers listen: the solutions that they have yet to hear of.
    pub news: Option<Vec<super::candidates::Candidate>>,
    /// If known, every objective value is the first number plus a whole multiple of the second.
    pub lattice: Option<(f64, f64)>,
    /// Relative, and absolute.
    gap: (f64, f64),
}

impl Incumbent {
    pub fn new(options: &Options) -> Self {
        Self {
            solution: None,
            in_columns: None,
            best: INF,
            objective: INF,
            pool: SolutionPool::new(options.pool_size, options.pool_exact),
            ceiling: INF,
            count: 0,
            offers: 0,
            waiting: Vec::new(),
            news: None,
            lattice: None,
            gap: (options.gap, options.absolute_gap),
        }
    }

    /// Looks for a [step](Problem::objective_step) between the objective values of `problem`.
    pub fn adopt_step(&mut self, problem: &Problem, at_vertices: bool) {
        self.lattice = problem.objective_step(at_vertices).map(|step| (problem.offset, step)).or(self.lattice);
    }

    pub fn noise(value: f64) -> f64 {
        IMPROVEMENT.0.max(IMPROVEMENT.1 * value.abs())
    }

    /// Whatever the cutoff lets through must be taken, or its node would never close.
    pub fn is_improved_by(&self, objective: f64) -> bool {
        self.is_below(objective, self.objective)
    }

    pub fn is_below(&self, objective: f64, limit: f64) -> bool {
        objective < limit - 1e-3 * Self::noise(objective) && objective <= self.ceiling.max(self.cutoff())
    }

    /// The value below which a solution is wanted, as the incumbent or for the pool.
    pub fn wanted_below(&self) -> f64 {
        self.objective.max(self.pool.threshold())
    }

    /// No solution above this value is better than the incumbent.
    pub fn cutoff(&self) -> f64 {
        let below = if self.objective < INF { self.objective - Self::noise(self.objective) } else { INF };
        let limit = below.min(self.ceiling);
        let is_usable = |&(_, step): &(f64, f64)| limit < INF && step > 10.0 * Self::margin(limit, step);
        let Some((base, step)) = self.lattice.filter(is_usable) else { return limit };
        let margin = Self::margin(limit, step);
        let last_of_interest = (self.objective - margin).min(self.ceiling + margin);
        below.min(base + step * ((last_of_interest - base) / step).floor() + margin)
    }

    /// How far rounding may have moved a value off the lattice.
    fn margin(value: f64, step: f64) -> f64 {
        (10.0 * Self::noise(value)).max(1e-4 * step)
    }

    /// Whether an objective value is one that the lattice allows.
    pub fn is_on_lattice(&self, objective: f64) -> bool {
        self.lattice.is_none_or(|(base, step)| {
            let steps = (objective - base) / step;
            (steps - steps.round()).abs() * step <= Self::margin(objective, step)
        })
    }

    /// The least objective value that a solution at or above `bound` can have.
    pub fn rounded_up(&self, bound: f64) -> f64 {
        match self.lattice {
            Some((base, step)) if bound.is_finite() => {
                let margin = Self::margin(bound, step);
                bound.max(base + step * ((bound - base - margin) / step).ceil())
            }
            _ => bound,
        }
    }

    /// Whether nothing at or above `bound` can improve on the incumbent by more than the gap.
    pub fn is_within_gap(&self, bound: f64) -> bool {
        bound > self.cutoff()
            || self.objective - self.rounded_up(bound) <= (self.gap.0 * self.objective.abs()).max(self.gap.1)
                && self.objective < INF
    }
}
