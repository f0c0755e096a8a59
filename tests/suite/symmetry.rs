//! Symmetric MIPs against enumeration.

use secateur::{Sense, Solver};

use crate::common::exact::solve_mip;
use crate::common::{Dense, Random, seeds};
use crate::mixed_integer::{assert_agrees, exact_options, random_options, switch};

/// Bin packing with identical bins, or a graph on a circle in which every rotation is a symmetry.
fn symmetric_model(random: &mut Random) -> Dense {
    let mut mip = Dense::default();
    if random.chance(0.5) {
        let (len, sense) = (13 + random.below(8), random.pick(&[Sense::Minimize, Sense::Maximize]));
        (0..len).for_each(|_| mip.push_column(1.0, (0.0, 1.0), true));
        for _ in 0..2 {
            let pattern: Vec<f64> =
                (0..len).map(|_| if random.chance(0.25) { random.whole(1, 3) } else { 0.0 }).collect();
            let sides = if sense == Sense::Minimize { (2.0, f64::INFINITY) } else { (-f64::INFINITY, 3.0) };
            (0..len).for_each(|turn| mip.push_row((0..len).map(|j| pattern[(j + turn) % len]).collect(), sides));
        }
        return Dense { sense, ..mip };
    }
    let (items, bins) = (7, 3);
    let (values, sizes): (Vec<f64>, Vec<f64>) =
        (0..items).map(|_| (random.whole(-30, -10), random.whole(5, 15))).unzip();
    (0..items * bins).for_each(|j| mip.push_column(values[j / bins], (0.0, 1.0), true));
    (0..items).for_each(|item| {
        mip.push_row((0..items * bins).map(|j| f64::from(j / bins == item)).collect(), (-f64::INFINITY, 1.0))
    });
    (0..bins).for_each(|bin| {
        mip.push_row(
            (0..items * bins).map(|j| if j % bins == bin { sizes[j / bins] } else { 0.0 }).collect(),
            (-f64::INFINITY, 19.0),
        )
    });
    mip
}

/// Identical machines, each of which makes two products at most once and two at most twice.
fn identical_machines(sizes: [f64; 4], values: [f64; 4], demands: [f64; 4], room: f64) -> Dense {
    let (mut mip, machines, kinds) = (Dense { sense: Sense::Maximize, ..Dense::default() }, 3, 4);
    let cells = || (0..machines * kinds).map(|j| (j / kinds, j % kinds));
    cells().for_each(|(_, kind)| mip.push_column(values[kind], (0.0, if kind < 2 { 1.0 } else { 2.0 }), true));
    for kind in 0..kinds {
        mip.push_row(cells().map(|cell| f64::from(cell.1 == kind)).collect(), (-f64::INFINITY, demands[kind]));
    }
    for machine in 0..machines {
        let row = cells().map(|cell| f64::from(cell.0 == machine) * sizes[cell.1]);
        mip.push_row(row.collect(), (-f64::INFINITY, room));
    }
    mip
}

pub fn symmetric_model_with_general_integers(random: &mut Random) -> Dense {
    let sizes = [(); 4].map(|()| random.whole(5, 17));
    let (values, demands) = (sizes.map(|size| size + random.whole(0, 4)), sizes.map(|_| random.whole(1, 4)));
    identical_machines(sizes, values, demands, random.whole(20, 32))
}

#[test]
fn an_orbitope_survives_branching_on_its_general_integers() {
    let mut options = exact_options();
    switch(&mut options, |key| key == "symmetry.orbitopes");
    let mip = identical_machines([8.0, 17.0, 11.0, 12.0], [9.0, 20.0, 15.0, 12.0], [4.0, 3.0, 4.0, 4.0], 30.0);
    let outcome = Solver::new(&mip.model()).options(options.set("branching.rule", "pseudocost").unwrap()).solve();
    assert_agrees(&outcome.unwrap(), &mip, solve_mip(&mip), 0);
    for seed in seeds(300) {
        let random = &mut Random::new(seed);
        let mip = symmetric_model_with_general_integers(random);
        options.set("branching.rule", random.pick(&["pseudocost", "most_fractional"])).unwrap();
        assert_agrees(&Solver::new(&mip.model()).options(&options).solve().unwrap(), &mip, solve_mip(&mip), seed);
    }
}

#[test]
fn each_way_of_handling_symmetry_fires_and_keeps_the_optimum() {
    let mut fixings = [0; 2];
    for seed in seeds(120) {
        let random = &mut Random::new(seed);
        let mip = symmetric_model(random);
        let (model, truth) = (mip.model(), solve_mip(&mip));
        for (count, key) in fixings.iter_mut().zip(["symmetry.orbital_fixing", "symmetry.orbitopes"]) {
            // A heuristic that finds the optimum early would hide a subtree that is wrongly cut off.
            let mut options = random_options(random);
            switch(&mut options, |other| {
                other == key
                    || !other.starts_with("symmetry.") && !other.starts_with("heuristics.") && random.chance(0.5)
            });
            let outcome = Solver::new(&model).options(options.set("cuts.root_rounds", 1).unwrap()).solve().unwrap();
            assert_agrees(&outcome, &mip, truth, seed);
            *count += outcome
                .statistics()
                .components
                .iter()
                .filter(|part| part.name == "symmetry")
                .map(|part| part.found)
                .sum::<u64>();
        }
    }
    assert!(fixings.iter().all(|&count| count > 50), "{fixings:?}");
}
