use crate::common::{Random, assert_refused, best_partition, seeds, solve_sample, test_run};
use crate::formulation::{solve, solve_from};
use crate::graph::Graph;
use crate::reader::read;

fn assert_proper(graph: &Graph, colours: &[usize], count: f64) {
    assert!((0..graph.len()).all(|vertex| (colours[vertex] as f64) < count
        && graph.neighbours[vertex].iter().all(|other| colours[other] != colours[vertex])));
}

#[test]
fn it_needs_as_few_colours_as_enumeration() {
    let mut priced = 0;
    for seed in seeds(200) {
        let random = &mut Random::new(seed);
        let (mut graph, density) =
            (Graph::new(if seed % 10 == 0 { random.below(4) } else { 10 }), 0.2 + 0.6 * random.unit());
        let pairs: Vec<_> =
            (0..graph.len()).flat_map(|a| (0..a).map(move |b| (a, b))).filter(|_| random.unit() < density).collect();
        pairs.iter().for_each(|&(a, b)| graph.connect(a, b));
        let least = best_partition(graph.len(), usize::MAX, |set| {
            pairs.iter().all(|(a, b)| set >> a & set >> b & 1 == 0).then_some(1)
        })
        .unwrap() as f64;
        let (run, singles) = (test_run(seed, &[]), (0..graph.len()).map(|vertex| vec![vertex]).collect());
        for (outcome, colours) in [solve(&graph, &run).unwrap(), solve_from(&graph, &[], singles, &run).unwrap()] {
            assert_eq!((outcome.objective(), outcome.bound()), (Some(least), Some(least)), "seed {seed}");
            assert_proper(&graph, &colours.unwrap(), least);
            priced += outcome.statistics().columns_priced;
        }
    }
    assert!(priced > 0);
}

/// Each of Mycielski's steps needs one more colour, and the LP sees less than that.
#[test]
fn the_third_mycielski_graph_needs_five_colours_and_a_tree() {
    let mut graph = Graph::new(2);
    graph.connect(0, 1);
    for _ in 0..3 {
        let (old, size) = (graph.clone(), graph.len());
        graph = Graph::new(2 * size + 1);
        for vertex in 0..size {
            old.neighbours[vertex]
                .iter()
                .flat_map(|other| [other, size + other])
                .for_each(|other| graph.connect(vertex, other));
            graph.connect(size + vertex, 2 * size);
        }
    }
    let (outcome, _) = solve(&graph, &test_run(0, &[])).unwrap();
    assert!(outcome.bound() == Some(5.0) && outcome.objective() == Some(5.0) && outcome.statistics().nodes > 1);
}

#[test]
fn the_sample_is_solved() {
    let (graph, objective, colours) = solve_sample("coloring.col", read, solve);
    assert_proper(&graph, &colours, objective);
}

#[test]
fn a_bad_file_is_refused_with_its_line() {
    let cases = [
        ("p edge 2 1\ne 1 3", "file:2: a vertex must be"),
        ("e 1 2", "file:1: an edge comes before"),
        ("p edge 3 3\ne 1 2", "after 1 of 3 edges"),
        ("p edge 2 1\ne 2 2", "to itself"),
    ];
    assert_refused(read, &cases);
}
