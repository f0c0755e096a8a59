//! Bound propagation on rows, from activities that follow each change of a bound. The rows are the
//! model's, the objective below the cutoff, and a small pool of dual proofs.

use std::collections::VecDeque;

use crate::base::INF;
use crate::model::{Activity, Problem};
use crate::sparse::GrowingMatrix;

use super::{Bound, Cause, Domain, Intervals, Reason};

/// A continuous column's range must shrink by this share for the change to be worth its cost.
const MIN_SHRINKING: f64 = 0.3;

/// Larger deduced bounds carry more rounding error than information.
const MAX_BOUND: f64 = 1e10;

/// The most dual proofs at once. A new one replaces the one that has been useless for longest.
const MAX_PROOFS: usize = 40;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Term {
    pub a: f64,
    /// `|a|` times the column's range when the row was added. Rows are sorted by it, largest first.
    reach: f64,
}

#[derive(Debug, Clone, Copy)]
struct RowState {
    activity: Activity,
    lower: f64,
    upper: f64,
    /// With at least this much slack, the row can tighten nothing.
    reach: f64,
    is_queued: bool,
}

#[derive(Debug, Clone, Default)]
pub(super) struct RowPropagation {
    terms: GrowingMatrix<Term>,
    columns: GrowingMatrix,
    state: Vec<RowState>,
    queue: VecDeque<u32>,
    objective: Option<usize>,
    /// For each proof, which are the last rows, the work at which it last deduced something.
    proofs_used_at: Vec<u64>,
}

impl RowPropagation {
    pub fn new(problem: &Problem, bounds: &Intervals, has_rows: bool, has_objective: bool) -> Self {
        let (mut rows, mut buffer) = (Self::default(), Vec::new());
        let mut lengths = vec![0; problem.columns()];
        problem.rows.indices().iter().for_each(|&j| lengths[j as usize] += u32::from(has_rows));
        rows.columns.set_empty_lines(lengths.into_iter().map(|len| len + 1));
        for (i, row) in problem.rows.lines().enumerate().filter(|_| has_rows) {
            rows.set_row(i, row.iter(), (problem.row_lower[i], problem.row_upper[i]), [bounds; 2], &mut buffer);
        }
        if has_objective {
            let costs = problem.cost.iter().copied().enumerate().filter(|&(_, cost)| cost != 0.0);
            rows.objective = Some(rows.state.len());
            rows.set_row(rows.state.len(), costs, (-INF, INF), [bounds; 2], &mut buffer);
        }
        rows
    }

    /// Fills a new or an emptied row, given the local bounds and the widest that they can become.
    fn set_row(
        &mut self,
        i: usize,
        terms: impl Iterator<Item = (usize, f64)>,
        (lower, upper): (f64, f64),
        [local, widest]: [&Intervals; 2],
        buffer: &mut Vec<(usize, Term)>,
    ) {
        buffer.extend(terms.map(|(j, a)| (j, Term { a, reach: a.abs() * (widest.upper[j] - widest.lower[j]) })));
        buffer.sort_by(|a, b| b.1.reach.total_cmp(&a.1.reach));
        let mut state = RowState {
            activity: Activity::default(),
            lower,
            upper,
            reach: buffer.first().map_or(0.0, |term| term.1.reach),
            is_queued: false,
        };
        for &(j, term) in buffer.iter() {
            state.activity.add(term.a, local.lower[j], local.upper[j]);
            self.columns.push(j, i, term.a);
        }
        if i == self.state.len() {
            self.terms.push_line(buffer.drain(..));
            self.state.push(state);
        } else {
            buffer.drain(..).for_each(|(j, term)| self.terms.push(i, j, term));
            self.state[i] = RowState { is_queued: self.state[i].is_queued, ..state };
        }
        self.enqueue(i);
    }

    fn enqueue(&mut self, i: usize) {
        if !std::mem::replace(&mut self.state[i].is_queued, true) {
            self.queue.push_back(i as u32);
        }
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
        10 + 5 * column.len() as u64
    }

    /// The objective stays queued, since the cutoff may have fallen after an earlier level saw it.
    pub fn clear_queue(&mut self) {
        self.queue.drain(..).for_each(|i| self.state[i as usize].is_queued = false);
        self.objective.into_iter().for_each(|i| self.enqueue(i));
    }

    /// One side of a row, as `Σ terms ≤ rhs`.
    pub fn side(&self, i: usize, upper_side: bool) -> (impl Iterator<Item = (usize, f64)> + Clone, f64) {
        let (sign, rhs) = if upper_side { (1.0, self.state[i].upper) } else { (-1.0, -self.state[i].lower) };
        (self.terms.indices(i).iter().zip(self.terms.values(i)).map(move |(&j, term)| (j as usize, sign * term.a)), rhs)
    }

    fn first_proof(&self) -> usize {
        self.state.len() - self.proofs_used_at.len()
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
    /// Lets propagation assume that `cost · x` is at most `limit`.
    pub fn set_objective_limit(&mut self, limit: f64) {
        if let Some(i) = self.rows.objective {
            self.rows.state[i].upper = limit;
            self.rows.enqueue(i);
        }
    }

    /// Keeps `Σ terms ≤ rhs`, which every better solution satisfies, for propagation.
    pub(super) fn keep_proof(&mut self, terms: &[(usize, f64)], rhs: f64) {
        let rows = &mut self.rows;
        let stalest = (0..rows.proofs_used_at.len())
            .min_by_key(|&k| rows.proofs_used_at[k])
            .filter(|_| rows.proofs_used_at.len() == MAX_PROOFS);
        let i = stalest.map_or(rows.state.len(), |k| rows.first_proof() + k);
        if let Some(k) = stalest {
            for j in rows.terms.indices(i).iter().map(|&j| j as usize) {
                let at = rows.columns.indices(j).iter().rposition(|&row| row as usize == i);
                at.into_iter().for_each(|at| _ = rows.columns.swap_remove(j, at));
            }
            rows.terms.truncate_line(i, 0);
            rows.proofs_used_at[k] = self.work;
            self.trail.forget_reasons(|reason| matches!(reason, Reason::Row(row, _) if row as usize == i));
        } else {
            rows.proofs_used_at.push(self.work);
        }
        rows.set_row(i, terms.iter().copied(), (-INF, rhs), [&self.local, &self.global], &mut Vec::new());
        self.work += 40 * terms.len() as u64;
    }

    /// Propagates one queued row. Returns false if there was none.
    pub(super) fn propagate_next_row(&mut self) -> bool {
        let Some(i) = self.rows.queue.pop_front().map(|i| i as usize) else { return false };
        let mark = self.mark();
        self.rows.state[i].is_queued = false;
        for upper_side in [true, false] {
            if !self.is_infeasible() && self.rows.state[i].can_tighten(upper_side) {
                self.propagate_side(i, upper_side);
            }
        }
        if let Some(k) = i.checked_sub(self.rows.first_proof()).filter(|_| self.mark() > mark || self.is_infeasible()) {
            self.rows.proofs_used_at[k] = self.work;
        }
        true
    }

    /// How far a row's side may be passed before it counts as violated.
    pub(super) fn allowance(&self, rhs: f64) -> f64 {
        self.tolerance + 1e-12 * rhs.abs()
    }

    fn propagate_side(&mut self, i: usize, upper_side: bool) {
        let row = self.rows.state[i];
        let slack_of = |(least, most): (f64, f64)| if upper_side { row.upper - least } else { most - row.lower };
        let (slack, allowance) =
            (slack_of(row.activity.range()), self.allowance(if upper_side { row.upper } else { row.lower }));
        if slack < -allowance {
            return self.fail(Cause::Row(i as u32, upper_side));
        }
        for at in 0..self.rows.terms.line_len(i) {
            let (j, Term { a, reach }) = (self.rows.terms.indices(i)[at] as usize, self.rows.terms.values(i)[at]);
            let (lower, upper, is_upper) = (self.local.lower[j], self.local.upper[j], (a > 0.0) == upper_side);
            self.work += 3;
            if reach <= slack && reach < INF {
                break;
            }
            if lower == upper
                || a.abs() * (upper - lower) <= slack && (if is_upper { lower } else { upper }).abs() < INF
            {
                continue;
            }
            // The room that the other terms leave, as a bound on this column.
            let room = slack_of(row.activity.without(a, lower, upper))
                + if self.integer[j] { allowance } else { (-slack).max(0.0) };
            let limit = room / a.abs();
            self.work += 10;
            if let Some(bound) =
                self.worthwhile(Bound { column: j as u32, is_upper, value: if is_upper { limit } else { -limit } })
            {
                self.tighten(bound, Reason::Row(i as u32, upper_side));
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
