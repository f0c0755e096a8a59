//! The pool of conflicts. A conflict is a set of bounds that no better solution keeps all at once.
//! Two bounds of each are watched, and once all others hold, the last one is reversed.

use super::{Bound, Cause, Domain, Reason};

/// When the pool reaches this size, the half that has been useless for longest is dropped.
const MAX_CONFLICTS: usize = 4000;

/// A conflict with at most this many bounds is worth passing on.
const SHORT: usize = 12;

#[derive(Debug, Clone)]
struct Conflict {
    /// The first two are the watched ones.
    bounds: Box<[Bound]>,
    /// The work at which it last deduced something.
    used_at: u64,
}

#[derive(Debug, Clone, Default)]
pub(super) struct ConflictPool {
    conflicts: Vec<Conflict>,
    /// For each column and side, the conflicts that watch it.
    watchers: Vec<Vec<Watcher>>,
}

#[derive(Debug, Clone, Copy)]
struct Watcher {
    id: u32,
    /// The value at which the watched bound holds.
    value: f64,
    /// Another of its bounds. While that one cannot hold, the conflict need not be looked at.
    blocker: Bound,
}

fn side(bound: Bound) -> usize {
    2 * bound.column() + usize::from(bound.is_upper)
}

impl ConflictPool {
    pub fn bounds(&self, id: u32) -> &[Bound] {
        &self.conflicts[id as usize].bounds
    }

    fn watch(&mut self, id: usize) {
        let bounds = &self.conflicts[id].bounds;
        for (bound, blocker) in [(bounds[0], bounds[1]), (bounds[1], bounds[0])] {
            self.watchers[side(bound)].push(Watcher { id: id as u32, value: bound.value, blocker });
        }
    }
}

impl Domain {
    /// The opposite of a bound on an integer column.
    pub(super) fn reversed(&self, bound: Bound) -> Option<Bound> {
        let step = if bound.is_upper { 1.0 } else { -1.0 };
        self.integer[bound.column()].then_some(Bound { is_upper: !bound.is_upper, value: bound.value + step, ..bound })
    }

    /// The short ones in the pool.
    pub fn short_conflicts(&self) -> impl Iterator<Item = &[Bound]> {
        self.conflicts.conflicts.iter().map(|conflict| &*conflict.bounds).filter(|bounds| bounds.len() <= SHORT)
    }

    /// Unless the bounds are in the order in which backtracking will undo them, it may miss a deduction at first.
    pub fn keep_conflict(&mut self, bounds: Vec<Bound>) {
        if let [bound] = bounds[..] {
            return self.reversed(bound).into_iter().for_each(|bound| self.tighten_globally(bound));
        }
        if let Some(news) = self.news.as_mut().filter(|_| bounds.len() <= SHORT) {
            news.push(bounds[..].into());
        }
        let pool = &mut self.conflicts;
        pool.watchers.resize(2 * self.integer.len(), Vec::new());
        if pool.conflicts.len() == MAX_CONFLICTS {
            pool.conflicts.sort_by_key(|conflict| std::cmp::Reverse(conflict.used_at));
            pool.conflicts.truncate(MAX_CONFLICTS / 2);
            pool.watchers.iter_mut().for_each(Vec::clear);
            (0..pool.conflicts.len()).for_each(|id| pool.watch(id));
            self.trail.forget_reasons(|reason| matches!(reason, Reason::Conflict(_)));
        }
        pool.conflicts.push(Conflict { bounds: bounds.into(), used_at: self.work });
        pool.watch(pool.conflicts.len() - 1);
    }

    /// Visits the conflicts that watch the side that `change` has moved.
    pub(super) fn propagate_conflicts(&mut self, change: Bound) {
        let Some(watchers) = self.conflicts.watchers.get_mut(side(change)).filter(|watchers| !watchers.is_empty())
        else {
            return;
        };
        let mut watchers = std::mem::take(watchers);
        self.work += 2 * watchers.len() as u64;
        watchers.retain_mut(|watcher| {
            self.local.rules_out(watcher.blocker)
                || self.is_infeasible()
                || self.local.is_tightened_by(Bound { value: watcher.value, ..change })
                || self.visit_conflict(watcher, side(change))
        });
        self.conflicts.watchers[side(change)] = watchers;
    }

    /// Returns whether the conflict goes on watching this side. No conflict has a side twice.
    fn visit_conflict(&mut self, watcher: &mut Watcher, moved: usize) -> bool {
        let id = watcher.id;
        let (conflict, local) = (&mut self.conflicts.conflicts[id as usize], &self.local);
        let bounds = &mut conflict.bounds;
        if side(bounds[0]) == moved {
            bounds.swap(0, 1);
        }
        let other = bounds[0];
        self.work += 10;
        if local.rules_out(other) {
            watcher.blocker = other;
            return true;
        }
        let open = bounds[2..].iter().position(|&bound| local.is_tightened_by(bound));
        self.work += 2 * open.unwrap_or(bounds.len()) as u64;
        if let Some(at) = open {
            if local.rules_out(bounds[2 + at]) {
                watcher.blocker = bounds[2 + at];
                return true;
            }
            bounds.swap(1, 2 + at);
            self.conflicts.watchers[side(bounds[1])].push(Watcher { id, value: bounds[1].value, blocker: other });
            return false;
        }
        conflict.used_at = self.work;
        if !local.is_tightened_by(other) {
            self.fail(Cause::Conflict(id));
        } else if let Some(bound) = self.reversed(other) {
            self.tighten(bound, Reason::Conflict(id));
        }
        true
    }
}
