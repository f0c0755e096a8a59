//! A first colouring: DSATUR, and then Hertz and de Werra's tabu search for one colour fewer at a time.

use crate::common::Run;
use crate::graph::{Graph, Set};

/// The search for a number of colours gives up after this many moves for each vertex.
const MOVES: usize = 1_500;

/// The colour classes of a good colouring. It stops at `least` colours.
pub fn colour(graph: &Graph, least: usize, run: &Run) -> Vec<Vec<usize>> {
    let mut colours = dsatur(graph);
    let mut count = colours.iter().max().map_or(0, |last| last + 1);
    while let Some(fewer) = (count > least.max(2)).then(|| search(graph, &colours, count - 1, run)).flatten() {
        (colours, count) = (fewer, count - 1);
    }
    let class = |colour| (0..graph.len()).filter(|&vertex| colours[vertex] == colour).collect::<Vec<_>>();
    (0..count).map(class).filter(|class| !class.is_empty()).collect()
}

fn dsatur(graph: &Graph) -> Vec<usize> {
    let (mut left, mut colours) = (graph.by_degree(), vec![0; graph.len()]);
    let mut seen = vec![(0, Set::empty(graph.len() + 1)); graph.len()];
    while let Some(place) = (0..left.len()).rev().max_by_key(|&place| seen[left[place]].0) {
        let vertex = left.remove(place);
        colours[vertex] = (0..).find(|&colour| !seen[vertex].1.contains(colour)).unwrap_or(0);
        for neighbour in graph.neighbours[vertex].iter() {
            seen[neighbour].0 += usize::from(!seen[neighbour].1.contains(colours[vertex]));
            seen[neighbour].1.insert(colours[vertex]);
        }
    }
    colours
}

fn search(graph: &Graph, start: &[usize], count: usize, run: &Run) -> Option<Vec<usize>> {
    let mut random = run.random();
    let mut colours: Vec<usize> =
        start.iter().map(|&colour| if colour < count { colour } else { random.below(count) }).collect();
    // By vertex and colour: the neighbours that have it, and the move until which it is tabu.
    let (mut around, mut tabu) = (vec![0i32; graph.len() * count], vec![0; graph.len() * count]);
    (0..graph.len()).for_each(|vertex| {
        graph.neighbours[vertex].iter().for_each(|other| around[vertex * count + colours[other]] += 1)
    });
    let mut conflicts = (0..graph.len()).map(|vertex| around[vertex * count + colours[vertex]]).sum::<i32>() / 2;
    let mut fewest = conflicts;
    for now in (1..MOVES * graph.len()).take_while(|now| now % 256 != 0 || !run.should_stop()) {
        if conflicts == 0 {
            return Some(colours);
        }
        let (mut best, mut ties, mut troubled) = (None::<(i32, usize, usize)>, 0, 0);
        for vertex in (0..graph.len()).filter(|&vertex| around[vertex * count + colours[vertex]] > 0) {
            troubled += 1;
            for colour in (0..count).filter(|&colour| colour != colours[vertex]) {
                let change = around[vertex * count + colour] - around[vertex * count + colours[vertex]];
                if best.is_none_or(|best| change <= best.0)
                    && (tabu[vertex * count + colour] < now || conflicts + change < fewest)
                {
                    ties = if best.is_some_and(|best| change == best.0) { ties + 1 } else { 1 };
                    best = if random.below(ties) == 0 { Some((change, vertex, colour)) } else { best };
                }
            }
        }
        let Some((change, vertex, colour)) = best else { continue };
        let old = std::mem::replace(&mut colours[vertex], colour);
        tabu[vertex * count + old] = now + random.below(10) + 3 * troubled / 5;
        for other in graph.neighbours[vertex].iter() {
            around[other * count + old] -= 1;
            around[other * count + colour] += 1;
        }
        conflicts += change;
        fewest = fewest.min(conflicts);
    }
    None
}
