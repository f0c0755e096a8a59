//! Violated subtour constraints: from components, and else from minimum cuts.

use std::collections::BinaryHeap;

use crate::support::{Crossings, EPSILON, Support};

const MIN_VIOLATION: f64 = 1e-4;

/// If there are any, it finds at least one.
pub fn find(support: &Support) -> Vec<Crossings> {
    let components = support.components(|_| true);
    let sets = if components.len() > 1 {
        components.iter().map(|nodes| support.cities_of(nodes)).collect()
    } else {
        light_cuts(support.clone())
    };
    sets.into_iter().map(|set| Crossings { sets: vec![set], least: 2 }).collect()
}

/// Stoer and Wagner's algorithm, after Padberg and Rinaldi's shrinking of the edges that are full.
fn light_cuts(mut support: Support) -> Vec<Vec<usize>> {
    let (mut cuts, mut left) = (Vec::new(), support.nodes().count());
    let mut merge = |support: &mut Support, kept: usize, gone: usize| {
        support.merge(kept, gone);
        let is_light =
            !support.edges[kept].is_empty() && support.edges[kept].values().sum::<f64>() < 2.0 - MIN_VIOLATION;
        cuts.extend(is_light.then(|| support.cities_of(&[kept])));
    };
    for node in 0..support.cities.len() {
        while let Some((&other, _)) = support.edges[node].iter().find(|edge| *edge.1 >= 1.0 - EPSILON && left > 2) {
            merge(&mut support, node, other);
            left -= 1;
        }
    }
    for _ in 2..left {
        let (mut pull, mut last) = (vec![Some(0.0f64); support.cities.len()], [0; 2]);
        let mut queue: BinaryHeap<(u64, usize)> = support.nodes().take(1).map(|node| (0, node)).collect();
        while let Some((_, node)) = queue.pop() {
            if pull[node].take().is_some() {
                last = [last[1], node];
                for (&other, value) in &support.edges[node] {
                    pull[other] = pull[other].map(|pull| pull + value);
                    queue.extend(pull[other].map(|pull| (pull.to_bits(), other)));
                }
            }
        }
        merge(&mut support, last[0], last[1]);
    }
    cuts
}
