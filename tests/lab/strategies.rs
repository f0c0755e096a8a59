//! Cut strategies by options and by plug-ins, and the statistics of the families.

use std::collections::BTreeSet;

use secateur::plugin::{CutSelectorContext, SeparatorContext};
use secateur::{Options, Outcome, Solver, Status};

use crate::common::exact::{Truth, solve_mip};
use crate::common::{Dense, Random, dot, generate, is_close, seeds};
use crate::{Folder, market_split, options, sample};

fn root(name: &str, settings: &str) -> Outcome {
    let settings = format!("node_limit=1 presolve.restarts=false {settings}");
    Solver::new(&sample(name)).options(&options(&settings)).solve().unwrap()
}

fn calls(outcome: &Outcome) -> Vec<(&str, u64)> {
    outcome.statistics().cut_families.iter().map(|family| (&family.name[..], family.calls)).collect()
}

#[test]
fn families_run_in_the_given_order_for_their_rounds() {
    let settings = "cuts.families=gomory,clique,aggregation cuts.clique=false cuts.root_rounds=4";
    assert_eq!(calls(&root("lots1", &format!("{settings} cuts.rounds.gomory=2"))), [("gomory", 2), ("aggregation", 4)]);
    assert_eq!(calls(&root("lots1", &format!("{settings} cuts.enough=1"))), [("gomory", 4), ("aggregation", 0)]);
}

#[test]
fn cuts_are_looked_for_at_the_given_depths() {
    let (model, mut depths) = (market_split(2, 14), BTreeSet::new());
    let settings =
        options("cuts.depth_step=3 cuts.max_depth=7 cuts.depth.gomory=0 cuts.root_rounds=1 presolve.restarts=false");
    let mut visits = 0;
    let note = |context: &mut SeparatorContext| {
        depths.insert(context.depth());
        visits += 1;
        Ok(())
    };
    let outcome = Solver::new(&model).options(&settings).separator("note", note).solve().unwrap();
    assert_eq!(Vec::from_iter(depths), [0, 3, 6]);
    assert!(calls(&outcome).contains(&("gomory", 1)) && calls(&outcome).contains(&("aggregation", visits)));
}

#[test]
fn a_selector_sees_only_cuts_within_the_limits_and_their_true_features() {
    let mut seen = 0;
    let select = |context: &mut CutSelectorContext| {
        let (lp, cuts) = (context.presolved(), context.candidates());
        let cost_length = lp.cols().map(|col| lp.cost(col).powi(2)).sum::<f64>().sqrt();
        for cut in cuts {
            let (features, count) = (context.features(cut), cut.terms().len() as f64);
            let along =
                |weight: &dyn Fn(_) -> f64| cut.terms().map(|(col, a)| a * weight(col)).sum::<f64>() / cut.norm();
            let first = |col| cuts[0].terms().find(|term| term.0 == col).map_or(0.0, |term| term.1 / cuts[0].norm());
            assert!(features.efficacy >= 0.05 && features.density <= 0.1 && features.family.is_some());
            assert!(is_close(features.efficacy, along(&|col| lp.value(col)) - cut.rhs() / cut.norm()));
            assert!(is_close(features.density, count / lp.cols().len() as f64));
            assert!(is_close(features.objective_parallelism, along(&|col| lp.cost(col)).abs() / cost_length));
            assert!(is_close(cut.parallelism(&cuts[0]), along(&first)));
            let integers = cut.terms().filter(|term| lp.is_integer(term.0)).count();
            assert!(is_close(features.integer_support, integers as f64 / count));
            assert!(
                features
                    .incumbent_distance
                    .into_iter()
                    .chain([features.free_efficacy])
                    .all(|d| d >= features.efficacy - 1e-9)
            );
            seen += 1;
        }
        Ok((0..cuts.len()).collect())
    };
    let settings = options("node_limit=1 cuts.min_efficacy=0.05 cuts.max_density=0.1");
    Solver::new(&sample("lots1")).options(&settings).cut_selector("all", select).solve().unwrap();
    assert!(seen > 20, "{seen}");
}

#[test]
fn a_tableau_row_is_the_weighted_sum_of_the_rows() {
    let mut checked = 0;
    let check = |context: &mut SeparatorContext| {
        for col in context.presolved().fractional().collect::<Vec<_>>() {
            let (terms, multipliers) = (context.tableau_row(col).unwrap(), context.tableau_multipliers(col).unwrap());
            let (lp, at) =
                (context.presolved(), |(col, a): (secateur::plugin::Col, f64)| a * (col.index() as f64).sin());
            let of_rows = multipliers.iter().map(|&(row, weight)| weight * lp.row(row).map(at).sum::<f64>());
            assert!(is_close(terms.into_iter().map(at).sum(), of_rows.sum()));
            checked += 1;
        }
        Ok(())
    };
    let settings = options("node_limit=1 cuts.root_rounds=2");
    Solver::new(&sample("jobs1")).options(&settings).separator("check", check).solve().unwrap();
    assert!(checked > 0);
}

#[test]
fn each_weight_changes_the_choice() {
    let bounds = |settings: &str| {
        let outcome = root("network1", &format!("cuts.per_round=3 cuts.root_rounds=8 {settings}"));
        assert!(outcome.statistics().cut_rounds.iter().all(|round| round.added.iter().sum::<u64>() <= 3));
        outcome.statistics().cut_rounds.iter().map(|round| round.bound).collect::<Vec<_>>()
    };
    let usual = bounds("");
    for feature in ["efficacy", "free_efficacy", "sparsity", "objective_parallelism", "integer_support"] {
        assert_ne!(bounds(&format!("cuts.weight.{feature}=10")), usual, "{feature}");
    }
}

#[test]
fn the_statistics_of_families_and_rounds_add_up() {
    let outcome = root("lots1", "");
    let (families, rounds) = (&outcome.statistics().cut_families, &outcome.statistics().cut_rounds);
    for (k, family) in families.iter().enumerate() {
        let added: u64 = rounds.iter().map(|round| round.added[k]).sum();
        assert!(family.found >= family.selected && family.selected >= family.binding && added >= family.selected);
        assert_eq!(family.density.is_some_and(|density| 0.0 < density && density <= 1.0), family.selected > 0);
    }
    assert_eq!(rounds.iter().flat_map(|round| &round.added).sum::<u64>(), outcome.statistics().cuts_added);
    assert!(families.iter().any(|family| family.binding > 0) && rounds[0].bound < rounds[1].bound);
    assert!(
        rounds.is_sorted_by_key(|round| round.bound)
            && rounds[rounds.len() - 1].bound <= outcome.bound().map(|bound| bound + 1e-6)
    );
}

#[test]
fn presets_cut_more_and_more_and_one_undoes_another() {
    let rounds = ["off", "light", "default", "aggressive"]
        .map(|preset| root("jobs1", &format!("cuts.preset={preset}")).statistics().cut_rounds.len());
    assert!(rounds[0] == 1 && rounds.is_sorted_by(|a, b| a < b), "{rounds:?}");
    assert_eq!(options("cuts.preset=pure cuts.preset=default"), Options::default());
    let file = "[cuts]\nper_round = 7\npreset = \"off\"\nfamilies = [\"gomory\", \"clique\"]";
    let folder = Folder::with_knapsacks(0);
    let read = Options::read(folder.write("options.toml", file)).unwrap();
    assert_eq!(read, options("cuts.preset=off cuts.per_round=7 cuts.families=gomory,clique"));
}

#[test]
fn every_preset_agrees_with_enumeration_and_pure_cutting_never_branches() {
    let mut endings = BTreeSet::new();
    for seed in seeds(400) {
        let mut random = Random::new(seed);
        let mip =
            if seed % 2 == 0 { generate::structured_mip(&mut random) } else { generate::unstructured_mip(&mut random) };
        let Truth::Optimal(optimum) = solve_mip(&mip) else { continue };
        for preset in ["light", "aggressive", "pure", "pure cuts.root_rounds=1"] {
            let settings = options(&format!("gap=0 presolve.enabled={} cuts.preset={preset}", seed % 4 == 0));
            let outcome = Solver::new(&mip.model()).options(&settings).solve().unwrap();
            if preset.starts_with("pure") {
                assert!(outcome.statistics().nodes <= 1, "seed {seed}");
                endings.insert(outcome.status().to_string());
            }
            if outcome.status() == Status::Stalled && preset.starts_with("pure") {
                assert!(mip.sign() * (outcome.bound().unwrap() - optimum) <= 1e-6, "seed {seed}");
            } else {
                assert!(
                    outcome.status() == Status::Optimal && is_close(outcome.objective().unwrap(), optimum),
                    "seed {seed}"
                );
            }
        }
    }
    assert_eq!(Vec::from_iter(endings), ["optimal", "stalled"]);
}

#[test]
fn congruences_keep_the_optimum_and_raise_the_roots_bound() {
    let mut rises = 0;
    for seed in seeds(300) {
        let (random, mut mip) = (&mut Random::new(seed), Dense::default());
        let point: Vec<f64> = (0..5).map(|_| random.whole(-6, 6)).collect();
        point
            .iter()
            .for_each(|x| mip.push_column(random.whole(-9, 9), (x - random.whole(0, 5), x + random.whole(0, 5)), true));
        for k in 0..2 {
            // All coefficients but one share a divisor.
            let (divisor, scale) = (random.whole(2, 5), random.pick(&[1.0, 0.25]));
            let row = Vec::from_iter(
                (0..5).map(|j| scale * if j == k { random.whole(-7, 7) } else { divisor * random.whole(-2, 2) }),
            );
            let side = dot(&row, &point);
            mip.push_row(row, (side, side));
        }
        let Truth::Optimal(optimum) = solve_mip(&mip) else { panic!("seed {seed}") };
        let solve = |settings: &str| {
            let settings = format!("gap=0 heuristics.effort=0 presolve.enabled={} {settings}", seed % 3 == 0);
            Solver::new(&mip.model()).options(&options(&settings)).solve().unwrap()
        };
        for settings in ["", "cuts.preset=off", "cuts.depth_step=1 branching.rule=most_fractional"] {
            assert_eq!(solve(settings).objective(), Some(optimum), "seed {seed}");
        }
        let bound = |is_on| {
            solve(&format!("cuts.mode=pure cuts.root_rounds=1 propagation.congruences={is_on}")).bound().unwrap()
        };
        rises += bound(true).total_cmp(&bound(false)) as i32;
    }
    assert!(rises > 10, "{rises}");
}
