use crate::common::{Random, assert_refused, best_partition, seeds, solve_sample, test_run};
use crate::formulation::solve;
use crate::knapsack::Knapsack;
use crate::reader::{Instance, read};

fn weight(instance: &Instance, set: usize) -> u64 {
    (0..instance.weights.len()).filter(|item| set >> item & 1 == 1).map(|item| instance.weights[item]).sum()
}

fn random_instance(random: &mut Random) -> Instance {
    let capacity = [30, 100, 1_000_000][random.below(3)];
    Instance {
        capacity: capacity as u64,
        weights: (0..random.below(11)).map(|_| (capacity / 6 + random.below(capacity * 2 / 5)) as u64).collect(),
    }
}

fn assert_packs(instance: &Instance, bins: &[Vec<usize>]) {
    let mut items = bins.concat();
    items.sort_unstable();
    assert!(items.into_iter().eq(0..instance.weights.len()));
    assert!(bins.iter().all(|bin| bin.iter().map(|&item| instance.weights[item]).sum::<u64>() <= instance.capacity));
}

#[test]
fn it_needs_as_few_bins_as_enumeration() {
    for seed in seeds(200) {
        let instance = random_instance(&mut Random::new(seed));
        let least = best_partition(instance.weights.len(), usize::MAX, |set| {
            (weight(&instance, set) <= instance.capacity).then_some(1)
        });
        let (outcome, bins) = solve(&instance, &test_run(seed, &[])).unwrap();
        assert_eq!(
            (outcome.bound(), bins.as_ref().map(|bins| bins.len() as i64)),
            (least.map(|bins| bins as f64), least),
            "seed {seed}"
        );
        assert_packs(&instance, &bins.unwrap());
    }
}

#[test]
fn the_knapsack_finds_the_best_bin_that_keeps_the_pairs() {
    for seed in seeds(500) {
        let random = &mut Random::new(seed);
        let instance = random_instance(random);
        let items = instance.weights.len();
        let profits: Vec<f64> = (0..items).map(|_| random.unit()).collect();
        let pairs: Vec<_> =
            (0..items / 2).map(|_| ([random.below(items), random.below(items)], random.below(3) == 0)).collect();
        let keeps = |set: usize| {
            pairs.iter().all(
                |&([a, b], is_together)| {
                    if is_together { set >> a & 1 == set >> b & 1 } else { set >> a & set >> b & 1 == 0 }
                },
            )
        };
        let worth = |set: usize| {
            (keeps(set) && weight(&instance, set) <= instance.capacity)
                .then(|| (0..items).map(|item| profits[item] * (set >> item & 1) as f64).sum::<f64>())
        };
        let bins = Knapsack::new(&instance).solve(&profits, pairs.iter().copied(), &|| false).unwrap();
        let found: Vec<f64> = bins.iter().map(|bin| worth(bin.iter().map(|item| 1 << item).sum()).unwrap()).collect();
        assert!((found[0] - (0..1 << items).filter_map(worth).fold(0.0, f64::max)).abs() < 1e-9, "seed {seed}");
    }
}

/// The sample was made by cutting ten full bins into three items each.
#[test]
fn the_sample_fills_ten_bins_also_by_branching_alone() {
    let (instance, objective, bins) = solve_sample("bin_packing.txt", read, solve);
    assert_packs(&instance, &bins);
    assert_eq!((objective, solve(&instance, &test_run(3, &[])).unwrap().0.objective()), (10.0, Some(10.0)));
}

#[test]
fn an_item_that_fits_in_no_bin_makes_it_infeasible() {
    let (outcome, _) = solve(&Instance { capacity: 5, weights: vec![3, 6] }, &test_run(0, &[])).unwrap();
    assert_eq!(outcome.status(), secateur::Status::Infeasible);
}

#[test]
fn a_bad_file_is_refused_with_its_line() {
    let cases = [
        ("2\n10\n4\n", "file:3: the file ends before the weight of item 2"),
        ("1\n10\n-4", "file:3: the weight of item 1"),
        ("1\n10\n4\n5", "file:4: \"5\" follows"),
    ];
    assert_refused(read, &cases);
}
