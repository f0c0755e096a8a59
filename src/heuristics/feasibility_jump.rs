//! Feasibility jump, after Luteberget and Sartor: a local search without the LP.
//!
//! A column's jump is the value that minimises the weighted violation of its rows. Each step takes
//! the best jump among some columns of a violated row. Where none helps, the violated rows gain weight.

use crate::plugin::{Col, HeuristicContext, LpRow, PluginResult, Presolved, Timing};

use super::scheduler::{Technique, starts_plunge};

/// The columns that one step looks at.
const SAMPLE: usize = 25;

/// A row is satisfied within this.
const SATISFIED: f64 = 1e-7;

#[derive(Debug, Clone, Default)]
pub(crate) struct FeasibilityJump;

struct RowState {
    activity: f64,
    lower: f64,
    upper: f64,
    /// It starts as one over the row's largest coefficient, and grows by that.
    weight: f64,
    unit: f64,
    is_listed: bool,
}

impl RowState {
    fn violation(&self, shift: f64) -> f64 {
        let activity = self.activity + shift;
        let excess = (self.lower - activity).max(activity - self.upper);
        if excess > SATISFIED { excess } else { 0.0 }
    }
}

struct Walk<'a> {
    lp: Presolved<'a>,
    x: Vec<f64>,
    rows: Vec<RowState>,
    /// Every violated row, and some that no longer are.
    violated: Vec<LpRow>,
    /// The moves at which the weighted violation's slope rises, and by how much.
    breakpoints: Vec<(f64, f64)>,
    work: u64,
}

impl<'a> Walk<'a> {
    fn new(lp: Presolved<'a>) -> Self {
        let start = |col: Col| {
            let ((lower, upper), value) = (lp.global_bounds(col), if lp.is_solved() { lp.value(col) } else { 0.0 });
            (if lp.is_integer(col) { value.round() } else { value }).clamp(lower, upper)
        };
        let x: Vec<f64> = lp.cols().map(start).collect();
        let state = |row: LpRow| {
            let ((lower, upper), unit) =
                (lp.row_bounds(row), 1.0 / lp.row(row).fold(1e-9, |max: f64, (_, a)| max.max(a.abs())));
            RowState {
                activity: lp.row(row).map(|(col, a)| a * x[col.index()]).sum(),
                lower,
                upper,
                weight: unit,
                unit,
                is_listed: true,
            }
        };
        Self {
            lp,
            rows: lp.rows().map(state).collect(),
            x,
            violated: lp.rows().collect(),
            breakpoints: Vec::new(),
            work: 6 * lp.num_nonzeros() as u64,
        }
    }

    /// The best move of a column, and the weighted violation that it removes.
    fn jump(&mut self, col: Col) -> (f64, f64) {
        let ((lower, upper), x) = (self.lp.global_bounds(col), self.x[col.index()]);
        let step = if self.lp.is_integer(col) && upper - lower == 1.0 {
            lower + upper - 2.0 * x
        } else {
            (x + self.best_move(col)).clamp(lower, upper) - x
        };
        let gain = |(row, a): (LpRow, f64)| {
            let row = &self.rows[row.index()];
            row.weight * (row.violation(0.0) - row.violation(a * step))
        };
        self.work += 10 + 5 * self.lp.column(col).len() as u64;
        (step, self.lp.column(col).map(gain).sum())
    }

    fn best_move(&mut self, col: Col) -> f64 {
        let (is_integer, mut slope) = (self.lp.is_integer(col), 0.0);
        self.breakpoints.clear();
        for (row, a) in self.lp.column(col) {
            let row = &self.rows[row.index()];
            let (first, second) = ((row.lower - row.activity) / a, (row.upper - row.activity) / a);
            let (from, to) = (first.min(second), first.max(second));
            let ends = if is_integer { [(from - 1e-9).ceil(), (to + 1e-9).floor()] } else { [from, to] };
            slope -= if from.is_finite() { row.weight * a.abs() } else { 0.0 };
            self.breakpoints
                .extend(ends.into_iter().filter(|end| end.is_finite()).map(|end| (end, row.weight * a.abs())));
        }
        self.work += 25 * self.breakpoints.len() as u64;
        self.breakpoints.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        // Of equally good moves, the shortest.
        let turns = |&&(step, rise): &&(f64, f64)| {
            slope += rise;
            slope > 1e-12 || slope >= -1e-12 && step >= 0.0
        };
        self.breakpoints.iter().find(turns).map_or(0.0, |point| point.0)
    }

    fn apply(&mut self, col: Col, step: f64) {
        self.x[col.index()] += step;
        for (row, a) in self.lp.column(col) {
            let state = &mut self.rows[row.index()];
            state.activity += a * step;
            if state.violation(0.0) > 0.0 && !std::mem::replace(&mut state.is_listed, true) {
                self.violated.push(row);
            }
        }
    }

    fn drop_satisfied(&mut self) {
        self.work += 3 * self.violated.len() as u64;
        self.violated.retain(|row| {
            let state = &mut self.rows[row.index()];
            state.is_listed = state.violation(0.0) > 0.0;
            state.is_listed
        });
    }

    /// Returns whether it satisfied every row within `max_work`.
    fn run(&mut self, random: &mut oorandom::Rand32, max_work: u64) -> bool {
        let mut last = None;
        self.drop_satisfied();
        while !self.violated.is_empty() && self.work < max_work {
            let at = random.rand_range(0..self.violated.len() as u32) as usize;
            let row = self.violated[at];
            if self.rows[row.index()].violation(0.0) == 0.0 {
                self.rows[self.violated.swap_remove(at).index()].is_listed = false;
                continue;
            }
            let (entries, mut best) = (self.lp.row(row), (1e-12, None));
            let skipped = random.rand_range(0..entries.len().max(1) as u32) as usize;
            self.work += 20 + skipped as u64;
            for (col, _) in entries
                .clone()
                .skip(skipped)
                .chain(entries.take(skipped))
                .take(SAMPLE)
                .filter(|&(col, _)| Some(col) != last)
            {
                let (step, gain) = self.jump(col);
                if gain > best.0 {
                    best = (gain, Some((col, step)));
                }
            }
            last = best.1.map(|(col, _)| col);
            match best.1 {
                Some((col, step)) => self.apply(col, step),
                None => self.rows[row.index()].weight += self.rows[row.index()].unit,
            }
        }
        self.violated.is_empty()
    }
}

impl Technique for FeasibilityJump {
    const WEIGHT: f64 = 0.25;
    const RUNS_BEFORE_LP: bool = true;

    fn is_due(&self, context: &HeuristicContext) -> bool {
        context.incumbent().is_none() && (context.timing() == Timing::BeforeLp || starts_plunge(context))
    }

    fn run(&mut self, context: &mut HeuristicContext, limit: u64) -> PluginResult {
        /// One call is kept this short, since it does not look at the clock.
        const MAX_WORK: u64 = 200_000_000;
        /// Before the LP, when little has been earned, it gets this much more for each nonzero.
        const HEAD_START: u64 = 200;
        let is_first = context.timing() == Timing::BeforeLp;
        let head_start = u64::from(is_first) * HEAD_START * context.presolved().num_nonzeros() as u64;
        let mut random = oorandom::Rand32::new(context.random().to_bits());
        let mut walk = Walk::new(context.presolved());
        let is_feasible = walk.run(&mut random, (limit - context.work() + head_start).min(MAX_WORK));
        let (x, work) = (walk.x, walk.work);
        context.charge(work as usize);
        is_feasible.then(|| context.submit_presolved(&x)).transpose()?;
        Ok(())
    }
}
