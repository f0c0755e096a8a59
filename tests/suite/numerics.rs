//! Answers that must survive big-M rows and rewriting.

use secateur::{Sense, Solver};

use crate::common::exact::{Truth, solve_mip};
use crate::common::{Dense, INF, Random, generate, is_close, seeds};
use crate::disguise::{GUISES, Guise, disguised};
use crate::mixed_integer::{assert_agrees, exact_options, random_options};

#[test]
fn a_model_keeps_its_optimum_in_every_guise() {
    for seed in seeds(250) {
        let random = &mut Random::new(seed);
        let mip = if seed % 2 == 0 { generate::structured_mip(random) } else { generate::unstructured_mip(random) };
        let (model, truth) = (mip.model(), solve_mip(&mip));
        for guise in GUISES {
            let outcome =
                Solver::new(&disguised(&model, guise, seed).unwrap()).options(&exact_options()).solve().unwrap();
            match truth {
                Truth::Optimal(value) => {
                    let found = outcome.objective().unwrap() * if guise == Guise::Negated { -1.0 } else { 1.0 };
                    assert!(is_close(value, found), "seed {seed}, {guise:?}: {found} is not {value}");
                }
                _ => assert_agrees(&outcome, &mip, truth, seed),
            }
        }
    }
}

/// Fixed charges, or jobs on one machine, with a big-M far above what is needed.
fn big_m_model(random: &mut Random) -> Dense {
    let (mut mip, big) =
        (Dense { sense: Sense::Minimize, ..Dense::default() }, random.pick(&[1e5, 1e6, 1e7, 1e8, 1e9]));
    let row = |terms: &[(usize, f64)]| {
        (0..8).map(|j| terms.iter().filter(|term| term.0 == j).map(|term| term.1).sum()).collect()
    };
    (0..4).for_each(|_| mip.push_column(random.whole(-1, 6), (0.0, random.pick(&[INF, INF, 40.0, big])), false));
    (0..4).for_each(|_| mip.push_column(random.whole(-3, 30), (0.0, 1.0), true));
    for k in 0..4 {
        let (other, gap) = ((k + 1 + random.below(3)) % 4, random.whole(1, 9));
        match random.below(3) {
            0 => mip.push_row(row(&[(k, 1.0), (4 + k, -big)]), (-INF, 0.0)),
            1 => mip.push_row(row(&[(k, 1.0), (other, 2.0), (4 + k, big)]), (-INF, big + gap)),
            _ => {
                mip.push_row(row(&[(k, 1.0), (other, -1.0), (4 + k, big)]), (gap, INF));
                mip.push_row(row(&[(other, 1.0), (k, -1.0), (4 + k, -big)]), (random.whole(1, 9) - big, INF));
            }
        }
    }
    for _ in 0..2 {
        let need = random.whole(1, 20);
        mip.push_row(row(&[0, 1, 2, 3].map(|j| (j, random.whole(0, 3)))), random.pick(&[(need, INF), (need, need)]));
    }
    mip
}

#[test]
fn with_big_m_rows_up_to_a_billion_the_rounded_solution_holds_and_is_optimal() {
    for seed in seeds(1000) {
        let random = &mut Random::new(seed);
        let mip = big_m_model(random);
        let (model, truth) = (mip.model(), solve_mip(&mip));
        for options in [exact_options(), random_options(random)] {
            assert_agrees(&Solver::new(&model).options(&options).solve().unwrap(), &mip, truth, seed);
        }
    }
}
