use crate::common::{Random, Run, Text, assert_refused, seeds, solve_sample};
use crate::formulation::{SETTINGS, solve, solve_from};
use crate::reader::{Instance, legs, read};
use crate::support::Support;
use crate::{blossoms, subtours};

/// By dynamic programming over the sets of cities.
fn shortest(instance: &Instance) -> i64 {
    let cities = instance.len();
    let mut best = vec![vec![i64::MAX / 2; cities]; 1 << cities];
    best[1][0] = 0;
    for (set, last) in (1..1usize << cities).step_by(2).flat_map(|set| (0..cities).map(move |last| (set, last))) {
        for next in (0..cities).filter(|next| set >> next & 1 == 0) {
            best[set | 1 << next][next] =
                best[set | 1 << next][next].min(best[set][last] + instance.distance(last, next));
        }
    }
    (0..cities).map(|last| best[(1 << cities) - 1][last] + instance.distance(last, 0)).min().unwrap()
}

fn assert_visits_all(instance: &Instance, tour: &[usize], length: f64) {
    assert!(tour.len() == instance.len() && (0..tour.len()).all(|city| tour.contains(&city)));
    assert_eq!(instance.length(tour) as f64, length);
}

#[test]
fn the_tour_is_as_short_as_by_dynamic_programming() {
    let mut cuts = 0;
    for seed in seeds(120) {
        let (random, cities) = (&mut Random::new(seed), 1 + seed as usize % 12);
        let mut distances = vec![vec![0; cities]; cities];
        let pairs = (0..cities).flat_map(|a| (0..a).map(move |b| (a, b)));
        for (a, b) in pairs.clone() {
            distances[a][b] = random.below(30) as i32 + if a / 3 == b / 3 { -5 } else { 20 };
            distances[b][a] = distances[a][b];
        }
        let (instance, run) = (Instance { distances }, Run::new(SETTINGS).unwrap());
        let (least, start, no_neighbours) =
            (shortest(&instance) as f64, Vec::from_iter(0..cities), vec![Vec::new(); cities]);
        for (outcome, tour) in
            [solve(&instance, &run).unwrap(), solve_from(&instance, pairs, &start, &no_neighbours, &run).unwrap()]
        {
            assert_eq!((outcome.objective(), outcome.bound()), (Some(least), Some(least)), "seed {seed}");
            assert_visits_all(&instance, &tour.unwrap(), least);
            cuts += outcome.statistics().cuts_added;
        }
    }
    assert!(cuts > 0);
}

/// Two triangles of half edges, joined by three paths of whole ones, keep every subtour constraint.
#[test]
fn the_prism_has_a_blossom_that_every_tour_keeps() {
    let halves = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5)].map(|edge| (edge, 0.5));
    let support =
        Support::new(8, halves.into_iter().chain([(0, 6), (6, 3), (1, 7), (7, 4), (2, 5)].map(|edge| (edge, 1.0))));
    let (combs, random) = (blossoms::find(&support, &mut Random::new(0)), &mut Random::new(1));
    assert!(subtours::find(&support).is_empty() && !combs.is_empty());
    let mut tour = Vec::from_iter(0..8);
    for _ in 0..20_000 {
        tour.swap(random.below(8), random.below(8));
        let crossings =
            |set: &Vec<usize>| legs(&tour).filter(|(from, to)| set.contains(from) != set.contains(to)).count();
        assert!(combs.iter().all(|comb| comb.sets.iter().map(crossings).sum::<usize>() >= comb.least));
    }
}

#[test]
fn the_sample_is_solved() {
    let (instance, objective, tour) = solve_sample("tsp.tsp", read, solve);
    assert_visits_all(&instance, &tour, objective);
}

#[test]
fn every_layout_of_a_matrix_reads_alike() {
    for (layout, numbers) in [
        ("FULL_MATRIX", "0 1 2 1 0 3 2 3 0"),
        ("UPPER_ROW", "1 2 3"),
        ("LOWER_DIAG_ROW", "0 1 0 2 3 0"),
        ("LOWER_DIAG_COL", "0 1 2 0 3 0"),
    ] {
        let text = format!(
            "DIMENSION : 3\nEDGE_WEIGHT_TYPE:EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}"
        );
        assert_eq!(read(&mut Text::new("file", &text)).unwrap().distances, [[0, 1, 2], [1, 0, 3], [2, 3, 0]]);
    }
}

#[test]
fn a_bad_file_is_refused_with_its_line() {
    let cases = [
        ("TYPE: ATSP", "file:1: the type is ATSP"),
        ("DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\nEOF", "file:5: a city's number"),
        ("DIMENSION: 1\nEDGE_WEIGHT_TYPE: XRAY1\nNODE_COORD_SECTION\n1 0 0", "\"XRAY1\" is not supported"),
        ("DIMENSION: 3\nFIXED_EDGES_SECTION", "file:2: \"FIXED_EDGES_SECTION\""),
    ];
    assert_refused(read, &cases);
}
