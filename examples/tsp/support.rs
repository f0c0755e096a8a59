//! The graph of an LP solution, in which a node may stand for several cities.

use std::collections::BTreeMap;

/// Closer than this to 0 or 1, a value is rounding.
pub const EPSILON: f64 = 1e-6;

/// The tour crosses the borders of these sets of cities at least so many times in all.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Crossings {
    pub sets: Vec<Vec<usize>>,
    pub least: usize,
}

#[derive(Clone)]
pub struct Support {
    /// By node. A node that was merged into another has no cities and no edges.
    pub cities: Vec<Vec<usize>>,
    pub edges: Vec<BTreeMap<usize, f64>>,
}

impl Support {
    pub fn new(cities: usize, values: impl Iterator<Item = ((usize, usize), f64)>) -> Self {
        let mut edges = vec![BTreeMap::new(); cities];
        for ((first, second), value) in values.filter(|entry| entry.1 > EPSILON) {
            edges[first].insert(second, value);
            edges[second].insert(first, value);
        }
        Self { cities: (0..cities).map(|city| vec![city]).collect(), edges }
    }

    pub fn nodes(&self) -> impl Iterator<Item = usize> {
        (0..self.cities.len()).filter(|&node| !self.cities[node].is_empty())
    }

    pub fn merge(&mut self, kept: usize, gone: usize) {
        let cities = std::mem::take(&mut self.cities[gone]);
        self.cities[kept].extend(cities);
        for (other, value) in std::mem::take(&mut self.edges[gone]) {
            self.edges[other].remove(&gone);
            if other != kept {
                *self.edges[other].entry(kept).or_default() += value;
                *self.edges[kept].entry(other).or_default() += value;
            }
        }
    }

    /// The cities of some nodes, in order.
    pub fn cities_of(&self, nodes: &[usize]) -> Vec<usize> {
        let mut cities: Vec<usize> = nodes.iter().flat_map(|&node| &self.cities[node]).copied().collect();
        cities.sort_unstable();
        cities
    }

    /// The value of the edges that leave some nodes.
    pub fn border(&self, nodes: &[usize]) -> f64 {
        let mut is_inside = vec![false; self.cities.len()];
        nodes.iter().for_each(|&node| is_inside[node] = true);
        nodes.iter().flat_map(|&node| &self.edges[node]).filter(|edge| !is_inside[*edge.0]).map(|edge| edge.1).sum()
    }

    /// The groups of nodes that the edges with accepted values connect.
    pub fn components(&self, accepts: impl Fn(f64) -> bool) -> Vec<Vec<usize>> {
        let (mut is_seen, mut components) = (vec![false; self.cities.len()], Vec::new());
        for start in self.nodes() {
            let (mut component, mut open) = (Vec::new(), vec![start]);
            while let Some(node) = open.pop() {
                if !std::mem::replace(&mut is_seen[node], true) {
                    component.push(node);
                    open.extend(self.edges[node].iter().filter(|edge| accepts(*edge.1)).map(|edge| *edge.0));
                }
            }
            components.extend((!component.is_empty()).then_some(component));
        }
        components
    }
}
