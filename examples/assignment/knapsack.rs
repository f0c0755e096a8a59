//! The pricing problem of one agent: a knapsack, by dynamic programming over the capacity.

use crate::options::{Options, Plan};
use crate::reader::Agent;

#[derive(Clone, Default)]
pub struct Knapsack {
    /// The jobs that must be taken, and those that are free to choose and profitable.
    required: Vec<usize>,
    free: Vec<usize>,
    /// Row `k` holds the most that the first `k` free jobs can bring, by room.
    table: Vec<f64>,
    room: usize,
}

/// One more job: `next` is the best of leaving it and taking it.
fn add_job(before: &[f64], next: &mut [f64], weight: usize, profit: f64) {
    next[..weight].copy_from_slice(&before[..weight]);
    for ((best, &without), &rest) in next[weight..].iter_mut().zip(&before[weight..]).zip(before) {
        *best = if rest + profit > without { rest + profit } else { without };
    }
}

impl Knapsack {
    /// That of the last solve.
    pub fn work(&self) -> usize {
        self.table.len() / 2 + 200
    }

    /// The most profitable plan, unless the jobs that the agent must take do not fit.
    pub fn best_plan(&mut self, agent: usize, data: &Agent, options: &Options, profits: &[f64]) -> Option<Plan> {
        self.required.clear();
        self.required.extend((0..profits.len()).filter(|&job| options.is_required(agent, job)));
        self.room = data.capacity.checked_sub(self.required.iter().map(|&job| data.weights[job]).sum())?;
        let is_free = |&job: &usize| {
            profits[job] > 0.0
                && data.weights[job] <= self.room
                && options.is_open(agent, job)
                && !options.is_required(agent, job)
        };
        self.free.clear();
        self.free.extend((0..profits.len()).filter(is_free));
        let width = self.room + 1;
        self.table.resize((self.free.len() + 1) * width, 0.0);
        self.table[..width].fill(0.0);
        for (k, &job) in self.free.iter().enumerate() {
            let (before, next) = self.table[k * width..][..2 * width].split_at_mut(width);
            add_job(before, next, data.weights[job], profits[job]);
        }
        let (mut jobs, mut room) = (self.required.clone(), self.room);
        for (k, &job) in self.free.iter().enumerate().rev() {
            if self.table[(k + 1) * width + room] > self.table[k * width + room] {
                jobs.push(job);
                room -= data.weights[job];
            }
        }
        jobs.sort_unstable();
        Some(Plan::new(agent, jobs, profits.len()))
    }

    /// For each job, how much less than the best plan the best one without it brings, and the best one with it.
    pub fn penalties(&mut self, agent: usize, data: &Agent, options: &Options, profits: &[f64]) -> Vec<[f64; 2]> {
        if self.best_plan(agent, data, options, profits).is_none() {
            return vec![[f64::INFINITY; 2]; profits.len()];
        }
        let (width, last) = (self.room + 1, &self.table[self.free.len() * (self.room + 1)..]);
        let best = last[self.room];
        let of_unprofitable = |job: usize| match self.room.checked_sub(data.weights[job]) {
            _ if options.is_required(agent, job) => [f64::INFINITY, 0.0],
            Some(room) if options.is_open(agent, job) => [0.0, best - last[room] - profits[job]],
            _ => [0.0, f64::INFINITY],
        };
        let mut penalties: Vec<_> = (0..profits.len()).map(of_unprofitable).collect();
        let (mut after, mut spare) = (vec![0.0; width], vec![0.0; width]);
        for (k, &job) in self.free.iter().enumerate().rev() {
            let (before, weight) = (&self.table[k * width..][..width], data.weights[job]);
            let others = |room: usize| {
                before[..=room].iter().zip(after[..=room].iter().rev()).fold(0.0, |max: f64, (a, b)| max.max(a + b))
            };
            penalties[job] = [best - others(self.room), best - others(self.room - weight) - profits[job]];
            add_job(&after, &mut spare, weight, profits[job]);
            std::mem::swap(&mut after, &mut spare);
        }
        penalties
    }
}
