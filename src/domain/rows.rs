//! Bound propagation on the model's rows, from activities that follow each change of a bound.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::base::INF;
use crate::model::{Activity, Problem};
use crate::sparse::Matrix;

use super::{Bound, Domain, Reason};

/// A continuous column's range must shrink by this share for the change to be worth its cost.
const MIN_SHRINKING: f64 = 0.3;

/// Larger deduced bounds carry more rounding error than information.
const MAX_BOUND: f64 = 1e10;

/// One call looks at no more than this many entries for each entry of the matrix. Two rows can
/// otherwise push an unbounded integer on for ever.
const MAX_PASSES: usize = 20;

#[derive(Debug, Clone, Copy)]
struct RowState {
    activity: Activity,
    lower: f64,
    upper: f64,
    /// With at least this much slack, the row can tighten nothing.
    reach: f64,
    is_queued: bool,
}

#[derive(Debug, Clone)]
pub(super) struct RowPropagation {
    problem: Arc<Problem>,
    columns: Matrix,
    state: Vec<RowState>,
    queue: VecDeque<u32>,
}

impl RowPropagation {
    pub fn new(problem: &Arc<Problem>, is_enabled: bool) -> Self {
        let mut rows = Self { problem: problem.clone(), columns: Matrix::default(), state: Vec::new(), queue: VecDeque::new() };
        if !is_enabled {
            rows.columns.push_empty_lines(problem.columns());
            return rows;
        }
        rows.columns = problem.rows.transposed(problem.columns());
        rows.queue.extend(0..problem.rows.len() as u32);
        rows.state.extend(problem.rows.lines().enumerate().map(|(i, row)| RowState {
            activity: Activity::of(row, &problem.lower, &problem.upper),
            lower: problem.row_lower[i],
            upper: problem.row_upper[i],
            reach: INF,
            is_queued: true,
        }));
        rows
    }

    pub fn push_column(&mut self) {
        self.columns.finish_line();
    }

    /// Moves the activities with a bound that was `old`, and returns the work.
    #[inline]
    pub fn follow(&mut self, bound: Bound, old: f64, is_tightening: bool) -> u64 {
        let column = self.columns.line(bound.column());
        for (i, a) in column.iter() {
            let row = &mut self.state[i];
            let is_least = row.activity.move_bound(a, bound.is_upper, old, bound.value);
            if is_tightening && !row.is_queued && row.can_tighten(is_least) {
                row.is_queued = true;
                self.queue.push_back(i as u32);
            }
        }
        8 + 4 * column.len() as u64
    }

    pub fn clear_queue(&mut self) {
        self.queue.drain(..).for_each(|i| self.state[i as usize].is_queued = false);
    }
}

impl RowState {
    /// Whether the upper side, against the least activity, or else the lower one, may tighten a bound.
    #[inline]
    fn can_tighten(&self, upper_side: bool) -> bool {
        let ((least, most), infinite) = (self.activity.range(), self.activity.infinite_terms());
        if upper_side {
            self.upper - least < self.reach || infinite.0 == 1 && self.upper < INF
        } else {
            most - self.lower < self.reach || infinite.1 == 1 && self.lower > -INF
        }
    }
}

impl Domain {
    pub(super) fn propagate_rows(&mut self) {
        let problem = self.rows.problem.clone();
        let limit = self.work + (4 * MAX_PASSES * (problem.rows.nonzeros() + 1000)) as u64;
        while !self.is_infeasible() && self.work < limit {
            let Some(i) = self.rows.queue.pop_front().map(|i| i as usize) else { break };
            for upper_side in [true, false] {
                if self.rows.state[i].can_tighten(upper_side) {
                    self.propagate_side(&problem, i, upper_side);
                }
            }
            if self.level() == 0 {
                let reach = |(j, a): (usize, f64)| a.abs() * (self.local.upper[j] - self.local.lower[j]);
                self.rows.state[i].reach = problem.rows.line(i).iter().map(reach).fold(0.0, f64::max);
            }
            self.rows.state[i].is_queued = false;
        }
        self.rows.clear_queue();
    }

    fn propagate_side(&mut self, problem: &Problem, i: usize, upper_side: bool) {
        let row = self.rows.state[i];
        let slack_of = |(least, most): (f64, f64)| if upper_side { row.upper - least } else { most - row.lower };
        let slack = slack_of(row.activity.range());
        let tolerance = self.tolerance + 1e-12 * if upper_side { row.upper } else { row.lower }.abs();
        if slack < -tolerance {
            return self.mark_infeasible();
        }
        self.work += 10 + 2 * problem.rows.line(i).len() as u64;
        for (j, a) in problem.rows.line(i).iter() {
            let (lower, upper) = (self.local.lower[j], self.local.upper[j]);
            let is_upper = (a > 0.0) == upper_side;
            if a.abs() * (upper - lower) <= slack && (if is_upper { lower } else { upper }).abs() < INF {
                continue;
            }
            // The room that the other terms leave, as a bound on this column.
            let room = slack_of(row.activity.without(a, lower, upper)) + tolerance;
            let limit = room / a.abs();
            if let Some(bound) = self.worthwhile(Bound { column: j as u32, is_upper, value: if is_upper { limit } else { -limit } }) {
                self.tighten(bound, Reason::Row(i as u32));
            }
        }
    }

    /// A deduced bound, rounded for an integer, unless it gains too little.
    fn worthwhile(&self, mut bound: Bound) -> Option<Bound> {
        let j = bound.column();
        let (old, range) = (self.local.get(j, bound.is_upper), self.local.upper[j] - self.local.lower[j]);
        let least_gain = if self.integer[j] {
            let noise = 1e-14 * bound.value.abs();
            bound.value = if bound.is_upper { (bound.value + noise).floor() } else { (bound.value - noise).ceil() };
            if range > 1000.0 { 0.05 * range.min(bound.value.abs()) } else { 0.0 }
        } else {
            (MIN_SHRINKING * if range < INF { range } else { bound.value.abs() }).max(1000.0 * self.tolerance)
        };
        (bound.value.abs() <= MAX_BOUND && bound.violation(old) > least_gain).then_some(bound)
    }
}
