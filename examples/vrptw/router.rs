//! The pricing problem: routes of negative reduced cost, by labelling from both ends, and the arcs
//! that no good route uses.
//!
//! The capacity seldom binds where windows are tight, and it weakens dominance. So exact pricing
//! ignores it until that has failed a few times.

use crate::cuts::{Cluster, Triple};
use crate::labelling::{CutSet, Direction, Labels, MAX_CUTS, Neighbourhoods, Rules, Step};
use crate::network::{Arcs, Instance, Route};

/// The heuristics keep this many of the cheapest arcs out of each customer and into it.
const SPARSE_ARCS: usize = 8;

const MAX_ROUTES: usize = 50;

/// After this many calls in which only overloaded routes were found, the capacity always counts.
const MAX_OVERLOADS: u32 = 3;

/// No subset-row cuts are added while exact pricing takes more work than this.
const HEAVY_PRICING: usize = 300_000_000;

/// Removing arcs may take this many times the work of exact pricing, and this much more.
const FIXING_BUDGET: (usize, usize) = (20, 50_000_000);

/// It is tried again when the gap has shrunk to this share.
const FIXING_PROGRESS: f64 = 0.85;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Level {
    /// One label for each site and time.
    Rough,
    /// Full dominance, on few arcs.
    Sparse,
    Exact,
}

/// The reduced cost of a route is that of its arcs, and a penalty for each time that it enters a cut.
pub struct Prices<'a> {
    arcs: Vec<Vec<f64>>,
    triples: Vec<(&'a Triple, f64)>,
}

impl<'a> Prices<'a> {
    /// From the duals of the sites and of the cuts.
    pub fn new(
        instance: &Instance,
        cost_factor: f64,
        sites: &[f64],
        clusters: impl Iterator<Item = (&'a Cluster, f64)>,
        triples: impl Iterator<Item = (&'a Triple, f64)>,
    ) -> Self {
        let from = |from| {
            (0..sites.len()).map(|to| cost_factor * f64::from(instance.distance(from, to)) / 10.0 - sites[to]).collect()
        };
        let mut arcs: Vec<Vec<f64>> = (0..sites.len()).map(from).collect();
        for (cluster, dual) in clusters {
            for (costs, _) in arcs.iter_mut().zip(&cluster.contains).filter(|entry| !entry.1) {
                costs.iter_mut().zip(&cluster.contains).for_each(|(cost, &is_in)| *cost -= dual * f64::from(is_in));
            }
        }
        let mut triples: Vec<_> = triples.map(|(triple, dual)| (triple, -dual)).collect();
        triples.sort_by(|a, b| b.1.total_cmp(&a.1));
        Self { arcs, triples }
    }
}

pub struct Found {
    pub routes: Vec<Route>,
    /// No route costs less than this.
    pub bound: f64,
}

pub struct Router<'a> {
    instance: &'a Instance,
    neighbourhoods: Neighbourhoods,
    /// The time at which the two directions meet.
    middle: i32,
    overloads: u32,
    /// That of the last call, and of the last exact one.
    pub work: usize,
    exact_work: usize,
}

impl<'a> Router<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let middle = instance.sites[0].window.iter().sum::<i32>() / 2;
        Self { instance, neighbourhoods: Neighbourhoods::new(instance), middle, overloads: 0, work: 0, exact_work: 0 }
    }

    /// How many more subset-row cuts the labelling can bear.
    pub fn room_for_triples(&self, in_lp: usize) -> usize {
        if self.exact_work > HEAVY_PRICING { 0 } else { (MAX_CUTS * 7 / 8).saturating_sub(in_lp) }
    }

    /// Routes that cost less than `limit`, or `None` if it was told to stop.
    pub fn price(
        &mut self,
        prices: &Prices,
        arcs: &Arcs,
        level: Level,
        limit: f64,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Found> {
        self.work = 0;
        let mut found = self.search(prices, arcs, level, self.overloads >= MAX_OVERLOADS, limit, should_stop)?;
        if found.routes.is_empty() && found.bound < limit && level == Level::Exact {
            self.overloads += 1;
            found = self.search(prices, arcs, level, true, limit, should_stop)?;
        }
        self.exact_work = if level == Level::Exact { self.work } else { self.exact_work };
        Some(found)
    }

    fn search(
        &mut self,
        prices: &Prices,
        arcs: &Arcs,
        level: Level,
        counts_load: bool,
        mut limit: f64,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Found> {
        let (rules, directions) = (self.rules(prices, level, counts_load), self.directions(prices, arcs, level));
        let (middle, mut work) = (self.middle, 10 * self.instance.len().pow(2));
        let half = |k: usize| {
            Labels::grow(&rules, &directions[k], [middle, -middle - 1][k], |_, _, _| true, &|_| should_stop())
        };
        let (forward, backward, mut joined) = (half(0)?, half(1)?, Vec::new());
        for (index, label) in (0..).zip(&forward.all) {
            let crosses = |step: &&Step| {
                step.to == 0 || (label.time + step.travel).max(directions[0].windows[step.to][0]) > middle
            };
            let mut best = None;
            for step in directions[0].steps[label.site as usize].iter().filter(crosses) {
                best = backward
                    .best_completion(&rules, label, step, best.map_or(limit, |(cost, _)| cost), &mut work)
                    .or(best);
            }
            joined.extend(best.map(|(cost, rest)| (cost, index, rest)));
            if joined.len() == 2 * MAX_ROUTES {
                limit = joined.select_nth_unstable_by(MAX_ROUTES, |a, b| a.0.total_cmp(&b.0)).1.0;
                joined.truncate(MAX_ROUTES);
            }
            if index % 1024 == 1023 && should_stop() {
                return None;
            }
        }
        joined.sort_by(|a, b| a.0.total_cmp(&b.0));
        let route = |&(_, first, rest): &(f64, u32, u32)| {
            let start: Vec<_> = forward.path(first).collect();
            Route(start.into_iter().rev().chain(backward.path(rest)).collect())
        };
        let routes =
            joined.iter().map(route).filter(|route| self.instance.is_feasible(route)).take(MAX_ROUTES).collect();
        self.work += work + forward.work + backward.work;
        if level == Level::Exact {
            let [ready, due] = self.instance.sites[0].window;
            let imbalance = (backward.work as f64 - forward.work as f64) / (backward.work + forward.work + 1) as f64;
            self.middle = (middle + (0.05 * imbalance * f64::from(due - ready)) as i32).min(due).max(ready);
        }
        Some(Found { routes, bound: joined.first().map_or(limit, |best| best.0) })
    }

    /// The arcs of the routes whose reduced cost is within `gap`, if it is worth finding them.
    pub fn useful_arcs(
        &mut self,
        prices: &Prices,
        arcs: &Arcs,
        gap: f64,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Arcs> {
        self.work = 0;
        if gap > FIXING_PROGRESS * arcs.gap {
            return None;
        }
        let (sites, budget) = (self.instance.len(), FIXING_BUDGET.0 * self.exact_work + FIXING_BUDGET.1);
        let (rules, directions) =
            (self.rules(prices, Level::Exact, self.overloads > 0), self.directions(prices, arcs, Level::Exact));
        let (gives_up, limit, mut work) = (|work| work > budget || should_stop(), gap + 1e-6, budget);
        let mut is_useful = vec![vec![false; sites]; sites];
        let mut mark = || {
            let half = Labels::grow(&rules, &directions[1], -self.middle - 1, |_, _, _| true, &gives_up)?;
            let may_pay = |site, time: i32, cost| time <= self.middle || cost + half.least_cost(site, -time) < limit;
            let forward = Labels::grow(&rules, &directions[0], i32::MAX, may_pay, &gives_up)?;
            let may_pay = |site, time: i32, cost| cost + forward.least_cost(site, -time) < limit;
            let backward = Labels::grow(&rules, &directions[1], i32::MAX, may_pay, &gives_up)?;
            work = half.work + forward.work + backward.work;
            for label in forward.all.iter() {
                for step in &directions[0].steps[label.site as usize] {
                    let is_useful = &mut is_useful[label.site as usize][step.to];
                    *is_useful =
                        *is_useful || backward.best_completion(&rules, label, step, limit, &mut work).is_some();
                }
                (!gives_up(work / 4)).then_some(())?;
            }
            Some(())
        };
        let (is_done, mut kept) = (mark().is_some(), arcs.clone());
        kept.retain(|from, to| !is_done || is_useful[from][to]);
        (kept.gap, self.work) = (gap, work);
        Some(kept)
    }

    /// Penalties beyond what a label can follow are left out, which keeps the bound valid.
    fn rules(&self, prices: &Prices, level: Level, counts_load: bool) -> Rules<'_> {
        let (mut cuts_at, mut penalties) = (vec![[CutSet::default(); 2]; self.instance.len()], Vec::new());
        for (cut, (triple, penalty)) in prices.triples.iter().take(MAX_CUTS).enumerate() {
            triple.customers.iter().for_each(|&customer| cuts_at[customer][0].insert(cut));
            (0..cuts_at.len()).filter(|&site| triple.remembers[site]).for_each(|site| cuts_at[site][1].insert(cut));
            penalties.push(*penalty);
        }
        let (instance, neighbourhoods) = (self.instance, &self.neighbourhoods);
        let capacity = if counts_load || level != Level::Exact { instance.capacity } else { i32::MAX };
        Rules {
            instance,
            neighbourhoods,
            penalties,
            cuts_at,
            capacity,
            compares_history: level != Level::Rough,
            compares_load: counts_load,
        }
    }

    /// Forward and backward.
    fn directions(&self, prices: &Prices, arcs: &Arcs, level: Level) -> [Direction; 2] {
        let sites = self.instance.len();
        let cutoff = |mut costs: Vec<f64>| match level {
            Level::Exact => f64::INFINITY,
            _ if costs.len() <= SPARSE_ARCS => f64::INFINITY,
            _ => *costs.select_nth_unstable_by(SPARSE_ARCS - 1, f64::total_cmp).1,
        };
        let costs = |arc: &dyn Fn(usize) -> (usize, usize)| {
            (1..sites)
                .map(arc)
                .filter(|&(from, to)| arcs.contains(from, to))
                .map(|(from, to)| prices.arcs[from][to])
                .collect()
        };
        let cutoffs: Vec<[f64; 2]> =
            (0..sites).map(|site| [cutoff(costs(&|to| (site, to))), cutoff(costs(&|from| (from, site)))]).collect();
        let (mut forward, mut backward) = (vec![Vec::new(); sites], vec![Vec::new(); sites]);
        for (from, to) in (0..sites)
            .flat_map(|from| (0..sites).map(move |to| (from, to)))
            .filter(|&(from, to)| arcs.contains(from, to))
        {
            let (travel, cost) = (self.instance.travel(from, to), prices.arcs[from][to]);
            if from == 0 || to == 0 || cost <= cutoffs[from][0].max(cutoffs[to][1]) {
                forward[from].push(Step { to, travel, cost });
                backward[to].push(Step { to: from, travel, cost });
            }
        }
        let windows = self.instance.sites.iter().map(|site| site.window);
        [
            Direction { windows: windows.clone().collect(), steps: forward },
            Direction { windows: windows.map(|[ready, due]| [-due, -ready]).collect(), steps: backward },
        ]
    }
}
