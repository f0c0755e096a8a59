//! Finding violated rounded capacity cuts, and limited-memory subset-row cuts on three customers.

use crate::network::{Instance, Route};

/// A cut must be violated by this much.
const MIN_VIOLATION: f64 = 0.05;

/// The most cuts of a kind in one round, and the most triples with one customer.
const MAX_PER_ROUND: usize = 30;
const MAX_PER_CUSTOMER: u32 = 3;

/// A round is weak if it closes less than this share of the gap, and so many weak rounds end a node's cutting.
const WEAK_ROUNDS: (f64, u32) = (0.025, 2);

/// Routes must enter a set of customers once for each vehicle that its demand needs.
pub struct Cluster {
    pub contains: Vec<bool>,
}

impl Cluster {
    pub fn is_entered_by(&self, (from, to): (usize, usize)) -> bool {
        !self.contains[from] && self.contains[to]
    }
}

/// At most one route visits two of three customers. A visit is forgotten outside the cut's memory,
/// after Pecin, Pessoa, Poggi and Uchoa, which keeps labels comparable.
pub struct Triple {
    pub customers: [usize; 3],
    pub remembers: Vec<bool>,
}

impl Triple {
    pub fn pairs_in(&self, route: &Route) -> u32 {
        let (mut pairs, mut is_odd) = (0, false);
        for &customer in &route.0 {
            if !self.remembers[customer] {
                is_odd = false;
            } else if self.customers.contains(&customer) {
                (pairs, is_odd) = (pairs + u32::from(is_odd), !is_odd);
            }
        }
        pairs
    }
}

/// Violated clusters, each with the vehicles that it needs. They grow greedily from each customer.
pub fn clusters(instance: &Instance, routes: &[(&Route, f64)]) -> Vec<(Cluster, i32)> {
    let sites = instance.len();
    let mut between = vec![vec![0.0; sites]; sites];
    for (route, value) in routes {
        route.arcs().flat_map(|(from, to)| [(from, to), (to, from)]).for_each(|(from, to)| between[from][to] += value);
    }
    let mut found = Vec::new();
    for seed in 1..sites {
        let (mut contains, mut pull, mut next) = (vec![false; sites], vec![0.0; sites], Some(seed));
        let (mut entries, mut demand, mut best) = (0.0, 0, None);
        while let Some(customer) = next {
            (entries, demand, contains[customer]) =
                (entries + 1.0 - pull[customer], demand + instance.sites[customer].demand as u64, true);
            let needed = demand.div_ceil(instance.capacity.max(1) as u64).max(1) as i32;
            if f64::from(needed) - entries > best.as_ref().map_or(MIN_VIOLATION, |best: &(f64, _, _)| best.0 + 1e-6) {
                best = Some((f64::from(needed) - entries, contains.clone(), needed));
            }
            pull.iter_mut().zip(&between[customer]).for_each(|(pull, flow)| *pull += flow);
            next = (1..sites)
                .filter(|&other| !contains[other] && pull[other] > 0.0)
                .max_by(|&a, &b| pull[a].total_cmp(&pull[b]));
        }
        found.extend(best.filter(|best| found.iter().all(|old: &(f64, Vec<bool>, i32)| old.1 != best.1)));
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found.into_iter().take(MAX_PER_ROUND).map(|(_, contains, needed)| (Cluster { contains }, needed)).collect()
}

/// At most `room` violated triples, each with the least memory that keeps its violation.
pub fn triples(sites: usize, routes: &[(&Route, f64)], room: usize) -> Vec<Triple> {
    let (mut visits, mut shared) = (vec![vec![0u32; routes.len()]; sites], vec![vec![0.0; sites]; sites]);
    for (k, (route, value)) in routes.iter().enumerate() {
        for (place, &first) in route.0.iter().enumerate() {
            visits[first][k] += 1;
            route.0[..place].iter().for_each(|&second| shared[first.min(second)][first.max(second)] += value);
        }
    }
    let mut violated = Vec::new();
    for (a, b) in (1..sites).flat_map(|a| (a + 1..sites).map(move |b| (a, b))).filter(|&(a, b)| shared[a][b] > 0.0) {
        for c in (b + 1..sites).filter(|&c| shared[a][b] + shared[a][c] + shared[b][c] > 1.0 + MIN_VIOLATION) {
            let sum: f64 = routes
                .iter()
                .enumerate()
                .map(|(k, route)| f64::from((visits[a][k] + visits[b][k] + visits[c][k]) / 2) * route.1)
                .sum();
            violated.extend((sum > 1.0 + MIN_VIOLATION).then_some((sum, [a, b, c])));
        }
    }
    violated.sort_by(|a, b| b.0.total_cmp(&a.0));
    violated.truncate(20 * MAX_PER_ROUND);
    let mut ranked: Vec<_> =
        violated.into_iter().map(|(sum, customers)| (sum, with_memory(customers, sites, routes))).collect();
    let merit = |(sum, triple): &(f64, Triple)| {
        (sum - 1.0) / (triple.remembers.iter().filter(|&&is_in| is_in).count() as f64).sqrt()
    };
    ranked.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    let mut uses = vec![0; sites];
    let is_fresh = |triple: &Triple| {
        let is_fresh = triple.customers.iter().all(|&customer| uses[customer] < MAX_PER_CUSTOMER);
        triple.customers.iter().for_each(|&customer| uses[customer] += u32::from(is_fresh));
        is_fresh
    };
    ranked.into_iter().map(|entry| entry.1).filter(is_fresh).take(room.min(MAX_PER_ROUND)).collect()
}

fn with_memory(customers: [usize; 3], sites: usize, routes: &[(&Route, f64)]) -> Triple {
    let mut remembers: Vec<bool> = (0..sites).map(|site| customers.contains(&site)).collect();
    for (Route(route), _) in routes {
        let places: Vec<usize> = (0..route.len()).filter(|&place| customers.contains(&route[place])).collect();
        let new = |pair: &[usize]| route[pair[0]..pair[1]].iter().filter(|&&customer| !remembers[customer]).count();
        // Of three visits, either two that follow each other will do.
        let skips_first = places.len() == 3 && new(&places[1..]) < new(&places[..2]);
        for pair in places[usize::from(skips_first)..].chunks_exact(2) {
            route[pair[0]..pair[1]].iter().for_each(|&customer| remembers[customer] = true);
        }
    }
    Triple { customers, remembers }
}

/// Notices when a node's rounds of cuts stop paying.
#[derive(Default)]
pub struct TailingOff {
    last_value: f64,
    weak_rounds: u32,
}

impl TailingOff {
    pub fn has_set_in(&mut self, round: u64, value: f64, incumbent: Option<f64>) -> bool {
        let last = std::mem::replace(&mut self.last_value, value);
        let gap = incumbent.unwrap_or(f64::INFINITY).min(1.02 * value) - last;
        self.weak_rounds =
            if round == 0 { 0 } else { self.weak_rounds + u32::from(value - last < WEAK_ROUNDS.0 * gap) };
        self.weak_rounds >= WEAK_ROUNDS.1
    }
}
