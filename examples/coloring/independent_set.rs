//! The pricing problem: heavy independent sets, by greedy search or by branch and bound.
//!
//! Vertices that must have the same colour are merged, and those that must differ get an edge.

use crate::graph::{Graph, Set};

/// A lighter vertex counts as weightless.
const WEIGHTLESS: f64 = 1e-10;

/// The greedy search starts from this many vertices.
const STARTS: usize = 30;

/// With a set in hand that is heavy enough, the exact search ends after this much work.
const PATIENCE: usize = 30_000_000;

pub struct Problem {
    /// Its vertices are in the order of falling weight, and each stands for its members.
    graph: Graph,
    weights: Vec<f64>,
    members: Vec<Vec<usize>>,
    pub work: usize,
}

struct Search<'a> {
    chosen: Vec<usize>,
    /// Ever heavier sets, and the weight to beat.
    found: Vec<Vec<usize>>,
    best: f64,
    is_cut_short: bool,
    should_stop: &'a dyn Fn() -> bool,
}

impl Problem {
    /// `pairs` says of each pair of vertices whether it has the same colour.
    pub fn new(original: &Graph, weights: &[f64], pairs: impl Iterator<Item = ([usize; 2], bool)> + Clone) -> Self {
        let mut leader: Vec<usize> = (0..original.len()).collect();
        for ([first, second], _) in pairs.clone().filter(|pair| pair.1) {
            let (old, new) = (leader[second], leader[first]);
            leader.iter_mut().filter(|leader| **leader == old).for_each(|leader| *leader = new);
        }
        let mut groups = vec![(0.0, Vec::new()); original.len()];
        for (vertex, weight) in weights.iter().enumerate() {
            groups[leader[vertex]].0 += weight;
            groups[leader[vertex]].1.push(vertex);
        }
        groups.retain(|group| !group.1.is_empty());
        groups.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (weights, members): (Vec<f64>, Vec<Vec<usize>>) = groups.into_iter().unzip();
        let (mut place, mut graph, mut work) = (leader, Graph::new(members.len()), 50 * original.len());
        members.iter().enumerate().for_each(|(k, group)| group.iter().for_each(|&vertex| place[vertex] = k));
        for (vertex, neighbours) in original.neighbours.iter().enumerate() {
            neighbours.iter().for_each(|other| {
                graph.neighbours[place[vertex]].insert(place[other]);
                work += 2;
            });
        }
        pairs.filter(|pair| !pair.1).for_each(|([first, second], _)| graph.connect(place[first], place[second]));
        Self { graph, weights, members, work }
    }

    fn weighty(&self) -> Set {
        let mut set = Set::empty(self.graph.len());
        (0..self.graph.len()).filter(|&vertex| self.weights[vertex] > WEIGHTLESS).for_each(|vertex| set.insert(vertex));
        set
    }

    /// The set with every vertex added that still fits, heaviest first.
    fn maximal(&self, mut set: Vec<usize>) -> Vec<usize> {
        let mut free = Set::full(self.graph.len());
        for k in 0.. {
            let Some(vertex) = set.get(k).copied().or_else(|| free.first()) else { break };
            set.extend((k == set.len()).then_some(vertex));
            free.remove(vertex);
            free.subtract(&self.graph.neighbours[vertex]);
        }
        set
    }

    fn in_original(&self, set: Vec<usize>) -> Vec<usize> {
        let mut vertices: Vec<usize> =
            self.maximal(set).iter().flat_map(|&vertex| &self.members[vertex]).copied().collect();
        vertices.sort_unstable();
        vertices
    }

    /// Sets that weigh more than `least`, from greedy growth and swaps.
    pub fn greedy(&mut self, least: f64) -> Vec<Vec<usize>> {
        let mut sets = Vec::new();
        for start in self.weighty().iter().take(STARTS) {
            let mut set = self.maximal(vec![start]);
            // A vertex that outweighs its neighbours in the set replaces them.
            loop {
                let mut rivals = vec![0.0; self.graph.len()];
                set.iter().for_each(|&own| {
                    self.graph.neighbours[own].iter().for_each(|other| rivals[other] += self.weights[own])
                });
                set.iter().for_each(|&own| rivals[own] = f64::INFINITY);
                self.work += self.graph.len() * (4 + set.len());
                let Some(better) = (0..rivals.len()).find(|&vertex| self.weights[vertex] > rivals[vertex] + WEIGHTLESS)
                else {
                    break;
                };
                set.retain(|&own| !self.graph.neighbours[better].contains(own));
                set.push(better);
                set = self.maximal(set);
            }
            if set.iter().map(|&vertex| self.weights[vertex]).sum::<f64>() > least {
                sets.push(self.in_original(set));
            }
        }
        sets.sort_unstable();
        sets.dedup();
        sets
    }

    /// Sets that weigh more than `least`, and whether the heaviest of all is proven to be among them.
    pub fn exact(&mut self, least: f64, should_stop: &dyn Fn() -> bool) -> (Vec<Vec<usize>>, bool) {
        let mut search =
            Search { chosen: Vec::new(), found: Vec::new(), best: least, is_cut_short: false, should_stop };
        self.extend(&mut search, self.weighty(), 0.0);
        (search.found.into_iter().map(|set| self.in_original(set)).collect(), !search.is_cut_short)
    }

    fn extend(&mut self, search: &mut Search, mut free: Set, weight: f64) {
        if weight > search.best {
            search.best = weight;
            search.found.push(search.chosen.clone());
        }
        for (vertex, bound) in self.cover(&free).into_iter().rev() {
            if weight + bound <= search.best + WEIGHTLESS {
                return;
            }
            search.is_cut_short |= self.work > PATIENCE && !search.found.is_empty()
                || self.work.is_multiple_of(64) && (search.should_stop)();
            if search.is_cut_short {
                return;
            }
            free.remove(vertex);
            let mut rest = free.clone();
            rest.subtract(&self.graph.neighbours[vertex]);
            search.chosen.push(vertex);
            self.extend(search, rest, weight + self.weights[vertex]);
            search.chosen.pop();
        }
    }

    /// Covers the weights with weighted cliques, after Held, Cook and Sewell. Returns the vertices in
    /// the order in which they are covered, each with a bound on any set among those up to it.
    fn cover(&mut self, free: &Set) -> Vec<(usize, f64)> {
        let (mut left, mut uncovered, mut common) = (self.weights.clone(), free.clone(), free.clone());
        let (mut order, mut clique, mut bound) = (Vec::new(), Vec::new(), 0.0);
        while let Some(lightest) = uncovered.iter().min_by(|&a, &b| left[a].total_cmp(&left[b])) {
            let (share, mut next) = (left[lightest], Some(lightest));
            common.assign(&uncovered);
            while let Some(vertex) = next {
                clique.push(vertex);
                common.intersect(&self.graph.neighbours[vertex]);
                next = common.first();
            }
            bound += share;
            self.work += 31 + 10 * clique.len();
            for vertex in clique.drain(..) {
                left[vertex] -= share;
                if left[vertex] <= 0.0 {
                    uncovered.remove(vertex);
                    order.push((vertex, bound));
                }
            }
        }
        order
    }
}
