//! Violated blossoms, exactly, after Letchford, Reinelt and Theis. Where full edges have been shrunk
//! first, a blossom is a comb of the original graph.

use crate::common::Random;
use crate::support::{Crossings, EPSILON, Support};

const MIN_VIOLATION: f64 = 0.01;

/// The graphs that are searched after the original, each shrunk a little more at random, and the times that this is repeated.
const SHRINKINGS: (usize, usize) = (8, 3);

/// The share of the nodes that each shrinking tries to merge.
const SHRUNK_SHARE: f64 = 0.25;

const MAX_CUTS: usize = 100;

pub fn find(support: &Support, random: &mut Random) -> Vec<Crossings> {
    let mut found = in_graph(support);
    for _ in 0..SHRINKINGS.1 {
        let mut shrunk = support.clone();
        for _ in 0..SHRINKINGS.0 {
            for node in (0..support.cities.len()).filter(|_| random.unit() < SHRUNK_SHARE) {
                if let Some((&other, _)) = shrunk.edges[node].iter().find(|edge| *edge.1 >= 1.0 - EPSILON) {
                    shrunk.merge(node, other);
                }
            }
            found.extend(in_graph(&shrunk));
        }
    }
    // Many differ only in where their teeth end, and then agree in their violation.
    let size = |comb: &Crossings| comb.sets.iter().map(Vec::len).sum::<usize>();
    found.sort_by_key(|(violation, comb)| (-(1e6 * violation).round() as i64, size(comb)));
    let mut kept: Vec<(f64, Crossings)> = Vec::new();
    for (violation, comb) in found {
        let shared =
            |other: &Crossings| comb.sets[0].iter().filter(|city| other.sets[0].binary_search(city).is_ok()).count();
        let is_like = |(old, other): &(f64, Crossings)| {
            (old - violation).abs() < 1e-6 && other.least == comb.least && 2 * shared(other) > other.sets[0].len()
        };
        if kept.len() < MAX_CUTS && !kept.iter().any(is_like) {
            kept.push((violation, comb));
        }
    }
    kept.into_iter().map(|entry| entry.1).collect()
}

/// The handles to try are the components of the fractional edges, and the cuts of their Gomory–Hu trees.
fn in_graph(support: &Support) -> Vec<(f64, Crossings)> {
    let components = support.components(|value| value < 1.0 - EPSILON).into_iter().filter(|nodes| nodes.len() > 2);
    let handles = components.flat_map(|nodes| light_cuts(support, &nodes).into_iter().chain([nodes]));
    handles.filter_map(|handle| comb(support, handle)).collect()
}

/// The best comb on a handle, if it is violated.
fn comb(support: &Support, mut handle: Vec<usize>) -> Option<(f64, Crossings)> {
    let mut is_inside = vec![false; support.cities.len()];
    handle.iter().for_each(|&node| is_inside[node] = true);
    let edges =
        handle.iter().flat_map(|&node| support.edges[node].iter().map(move |(&other, &value)| ([node, other], value)));
    let mut leaving: Vec<_> = edges.filter(|edge| !is_inside[edge.0[1]]).collect();
    leaving.sort_by(|a, b| b.1.total_cmp(&a.1));
    let excess = |count: usize| {
        leaving.iter().enumerate().map(|(k, edge)| if k < count { 1.0 - edge.1 } else { edge.1 }).sum::<f64>()
    };
    let heavy = leaving.partition_point(|edge| edge.1 > 0.5);
    let odd = (heavy.saturating_sub(1)..=leaving.len().min(heavy + 1)).filter(|count| count % 2 == 1);
    let count =
        odd.min_by(|&a, &b| excess(a).total_cmp(&excess(b))).filter(|&count| excess(count) < 1.0 - MIN_VIOLATION)?;
    let mut teeth: Vec<[usize; 2]> = leaving[..count].iter().map(|edge| edge.0).collect();
    // Where two teeth meet, their node changes sides and both go.
    while let Some(node) =
        teeth.iter().flatten().copied().find(|node| teeth.iter().filter(|tooth| tooth.contains(node)).count() > 1)
    {
        teeth.retain(|tooth| !tooth.contains(&node));
        handle.retain(|&other| other != node);
        handle.extend((!is_inside[node]).then_some(node));
    }
    let least = 3 * teeth.len() + 1;
    let violation =
        least as f64 - support.border(&handle) - teeth.iter().map(|tooth| support.border(tooth)).sum::<f64>();
    let sets =
        || [support.cities_of(&handle)].into_iter().chain(teeth.iter().map(|tooth| support.cities_of(tooth))).collect();
    (teeth.len() >= 3 && teeth.len() % 2 == 1 && violation > MIN_VIOLATION)
        .then(|| (violation, Crossings { sets: sets(), least }))
}

/// The cuts below 1 in a Gomory–Hu tree of a component, by Gusfield's algorithm. An edge's capacity
/// is its distance from a whole number.
fn light_cuts(support: &Support, nodes: &[usize]) -> Vec<Vec<usize>> {
    let (mut local, mut network) =
        (vec![usize::MAX; support.cities.len()], Network { arcs_of: vec![Vec::new(); nodes.len()], arcs: Vec::new() });
    nodes.iter().enumerate().for_each(|(k, &node)| local[node] = k);
    for (from, &node) in nodes.iter().enumerate() {
        for (&other, &value) in support.edges[node].iter().filter(|edge| *edge.1 < 1.0 - EPSILON && *edge.0 > node) {
            for (tail, head) in [(from, local[other]), (local[other], from)] {
                network.arcs_of[tail].push(network.arcs.len());
                network.arcs.push((head, value.min(1.0 - value)));
            }
        }
    }
    let (mut parent, mut cuts) = (vec![0; nodes.len()], Vec::new());
    for source in 1..nodes.len() {
        let sink = parent[source];
        let (flow, is_near) = network.minimum_cut(source, sink);
        (source + 1..nodes.len())
            .filter(|&other| is_near[other])
            .for_each(|other| parent[other] = if parent[other] == sink { source } else { parent[other] });
        let near: Vec<_> = (0..nodes.len()).filter(|&k| is_near[k]).map(|k| nodes[k]).collect();
        if flow < 1.0 - MIN_VIOLATION && near.len() > 1 && near.len() + 1 < nodes.len() {
            cuts.push((0..nodes.len()).filter(|&k| !is_near[k]).map(|k| nodes[k]).collect());
            cuts.push(near);
        }
    }
    cuts
}

struct Network {
    arcs_of: Vec<Vec<usize>>,
    /// The head and the capacity. Arc `k ^ 1` is the reverse of arc `k`.
    arcs: Vec<(usize, f64)>,
}

impl Network {
    /// By shortest augmenting paths. Returns the flow, and which nodes are on the source's side.
    fn minimum_cut(&self, source: usize, sink: usize) -> (f64, Vec<bool>) {
        let (mut room, mut flow): (Vec<f64>, _) = (self.arcs.iter().map(|arc| arc.1).collect(), 0.0);
        loop {
            let (mut reached_by, mut queue, mut next) = (vec![None; self.arcs_of.len()], vec![source], 0);
            reached_by[source] = Some(usize::MAX);
            while let Some(&node) = queue.get(next).filter(|_| reached_by[sink].is_none()) {
                for &arc in self.arcs_of[node].iter().filter(|&&arc| room[arc] > EPSILON) {
                    let head = self.arcs[arc].0;
                    if reached_by[head].is_none() {
                        reached_by[head] = Some(arc);
                        queue.push(head);
                    }
                }
                next += 1;
            }
            if reached_by[sink].is_none() {
                return (flow, reached_by.iter().map(Option::is_some).collect());
            }
            let before = |&arc: &usize| reached_by[self.arcs[arc ^ 1].0].filter(|&arc| arc != usize::MAX);
            let path = std::iter::successors(reached_by[sink], before);
            let more = path.clone().map(|arc| room[arc]).fold(f64::INFINITY, f64::min);
            path.for_each(|arc| (room[arc], room[arc ^ 1]) = (room[arc] - more, room[arc ^ 1] + more));
            flow += more;
        }
    }
}
