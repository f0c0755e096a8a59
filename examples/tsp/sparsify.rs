//! Before the LP: a good tour, and the few edges that the Held–Karp bound leaves to a better one.

use crate::common::Run;
use crate::held_karp::OneTree;
use crate::lin_kernighan::{greedy_tour, improve, nearest};
use crate::reader::Instance;

/// Kicks for each city: before the bound, and after it.
const KICKS: [usize; 2] = [1, 2];

pub struct Sparsified {
    pub pairs: Vec<(usize, usize)>,
    pub tour: Vec<usize>,
    /// For each city, the others that local search should try.
    pub neighbours: Vec<Vec<usize>>,
}

pub fn sparsify(instance: &Instance, run: &Run) -> Sparsified {
    let (cities, should_stop, mut random) = (instance.len(), &|| run.should_stop(), run.random());
    let distance = |from, to| instance.distance(from, to) as f64;
    let greedy = greedy_tour(cities, 0, distance);
    let tour = improve(instance, &nearest(cities, distance), greedy, KICKS[0] * cities, &mut random, should_stop);
    let tree = (cities >= 3).then(|| OneTree::ascend(instance, instance.length(&tour), should_stop));
    let (bound, surcharges) = tree.map_or((0.0, vec![vec![0.0; 2]; 2]), |tree| (tree.bound, tree.surcharges()));
    let neighbours = nearest(cities, |from, to| surcharges[from][to] + 1e-3 * distance(from, to));
    let tour = improve(instance, &neighbours, tour, KICKS[1] * cities, &mut random, should_stop);
    let room = instance.length(&tour) as f64 - 0.99 - bound + 1e-12 * bound.abs();
    let pairs = (0..cities).flat_map(|first| (0..first).map(move |second| (first, second)));
    Sparsified { pairs: pairs.filter(|&(first, second)| surcharges[first][second] <= room).collect(), tour, neighbours }
}
