//! Infeasible sets and repairs of LPs and MIPs.

use secateur::diagnose::{Diagnosis, Measure, MemberKind, Scope};
use secateur::{Cancel, Format, Model, Sense, Tolerances};

use crate::common::exact::{Truth, solve_lp, solve_mip};
use crate::common::{Dense, INF, Random, generate, is_close, seeds};
use crate::{dense, textbook};

/// A side of a row (`true`) or of a bound: which one, and whether it is the upper.
type Side = (bool, usize, bool);

fn side(model: &mut Dense, (is_row, k, is_upper): Side) -> &mut f64 {
    let ends = if is_row { &mut model.sides[k] } else { &mut model.bounds[k] };
    if is_upper { &mut ends.1 } else { &mut ends.0 }
}

fn finite_sides(model: &Dense) -> Vec<Side> {
    let all = [(true, model.rows.len()), (false, model.cost.len())];
    let all = all.into_iter().flat_map(|(is_row, count)| (0..2 * count).map(move |k| (is_row, k / 2, k % 2 == 1)));
    all.filter(|&own| side(&mut model.clone(), own).is_finite()).collect()
}

fn without(model: &Dense, sides: &[Side]) -> Dense {
    let mut rest = model.clone();
    sides.iter().for_each(|&own| *side(&mut rest, own) = if own.2 { INF } else { -INF });
    rest
}

/// The model with a few rows that know nothing of its feasible point, and no objective.
fn spoilt(mut model: Dense, random: &mut Random) -> Dense {
    for _ in 0..2 {
        let (row, center) = (generate::coefficients(random, model.cost.len(), 0.7), random.whole(-8, 8));
        model.push_row(row, generate::bounds_around(random, center));
    }
    if random.chance(0.03) {
        model.bounds[0] = (1.0, 0.0);
    }
    Dense { cost: vec![0.0; model.cost.len()], constant: 0.0, sense: Sense::Minimize, ..model }
}

#[test]
fn the_textbook_model_is_infeasible_by_its_first_three_rows() {
    let iis = Diagnosis::new(&textbook("infeasible.lp")).iis().unwrap().unwrap();
    let members: Vec<_> = iis.members().iter().map(|member| (member.kind, member.name.as_str())).collect();
    assert_eq!(members, ["r1", "r2", "r3"].map(|name| (MemberKind::Row, name)));
}

#[test]
fn the_set_of_an_lp_is_infeasible_and_feasible_without_any_one_side() {
    let mut found = 0;
    for seed in seeds(1500) {
        let random = &mut Random::new(seed);
        let lp = spoilt(generate::lp(random, 6), random);
        let iis = Diagnosis::new(&lp.model()).iis().unwrap();
        assert_eq!(iis.is_some(), solve_lp(&lp) == Truth::Infeasible, "seed {seed}");
        let Some(iis) = iis else { continue };
        // The members, as they are in the model that was given.
        let is_member = |&(is_row, k, is_upper): &Side| {
            let own = iis.members().iter().find(|own| (own.kind == MemberKind::Row, own.index) == (is_row, k));
            own.is_some_and(|own| if is_upper { own.bounds.upper() } else { own.bounds.lower() }.is_finite())
        };
        let others: Vec<Side> = finite_sides(&lp).into_iter().filter(|own| !is_member(own)).collect();
        for set in [without(&lp, &others), dense(iis.model())] {
            assert!(iis.is_irreducible() && solve_lp(&set) == Truth::Infeasible, "seed {seed}");
            assert!(
                finite_sides(&set).into_iter().all(|own| solve_lp(&without(&set, &[own])) != Truth::Infeasible),
                "seed {seed}"
            );
        }
        found += 1;
    }
    assert!(found > 300, "only {found} were infeasible");
}

#[test]
fn the_set_of_a_mip_is_infeasible_and_feasible_without_any_one_side() {
    let (mut by_integers, mut undecided) = (0, 0);
    for seed in seeds(600) {
        let random = &mut Random::new(seed);
        let mip = spoilt(generate::unstructured_mip(random), random);
        let iis = Diagnosis::new(&mip.model()).iis().unwrap();
        assert_eq!(iis.is_some(), solve_mip(&mip) == Truth::Infeasible, "seed {seed}");
        let Some(iis) = iis else { continue };
        let set = dense(iis.model());
        // Enumeration needs bounds, so where the set has none it tries a box.
        let mut boxed = set.clone();
        for (bounds, _) in boxed.bounds.iter_mut().zip(&set.integer).filter(|entry| *entry.1) {
            *bounds = (bounds.0.max(-3.0), bounds.1.min(3.0));
        }
        assert!(solve_lp(&set) == Truth::Infeasible || solve_mip(&boxed) == Truth::Infeasible, "seed {seed}");
        for own in finite_sides(&set).into_iter().filter(|_| iis.is_irreducible()) {
            let rest = without(&set, &[own]);
            let witness = rest.model().solve().unwrap().solution().unwrap().values().to_vec();
            let is_whole = witness.iter().zip(&rest.integer).all(|(x, &integer)| !integer || x.fract() == 0.0);
            assert!(is_whole && rest.admits(&witness), "seed {seed}");
        }
        by_integers += usize::from(solve_lp(&set) != Truth::Infeasible);
        undecided += usize::from(!iis.is_irreducible());
    }
    assert!(
        by_integers > 20 && undecided * 20 < by_integers,
        "{by_integers} needed integers, and {undecided} were undecided"
    );
}

#[test]
fn integrality_can_make_a_set_smaller_than_that_of_the_relaxation() {
    let text = "min\n x\nst\n odd: 2 x = 1\n far: x >= 3\n near: y <= 1\ngeneral\n x\nend";
    let model = Model::read_from(text.as_bytes(), "parity", Format::Lp).unwrap();
    let iis = Diagnosis::new(&model).iis().unwrap().unwrap();
    let members: Vec<_> = iis.members().iter().map(|own| (own.name.as_str(), own.bounds)).collect();
    assert!(iis.is_irreducible() && members == [("odd", (1..=1).into())], "{iis}");
}

#[test]
fn a_member_whose_test_is_endless_is_kept_as_undecided() {
    // Both sides of the strip miss every whole point, but without its bounds no search can show that.
    let text = "min\n x\nst\n a: 3 x - 3 y + z >= 1\n b: 3 x - 3 y + 2 z <= 2\n c: z + w <= 0.5\n d: z - w >= -0.125\n\
                bounds\n x <= 3\n y <= 3\ngeneral\n x y\nend";
    let model = Model::read_from(text.as_bytes(), "strip", Format::Lp).unwrap();
    let iis = Diagnosis::new(&model).iis().unwrap().unwrap();
    assert_eq!(solve_mip(&dense(&model)), Truth::Infeasible);
    assert!(["a", "b", "c"].iter().all(|name| iis.model().row(name).is_some()), "{iis}");
    let of_integers = (0..iis.members().len()).filter(|&k| ["x", "y"].contains(&iis.members()[k].name.as_str()));
    assert!(of_integers.eq(iis.undecided().iter().copied()), "{iis}");
}

#[test]
fn a_cancelled_diagnosis_finds_nothing() {
    let (model, cancel) = (textbook("infeasible.lp"), Cancel::new());
    cancel.cancel();
    assert!(Diagnosis::new(&model).cancel(&cancel).iis().unwrap().is_none());
}

fn movable(model: &Dense, scope: Scope) -> Vec<Side> {
    let is_binary = |k: usize| model.integer[k] && model.bounds[k] == (0.0, 1.0);
    let can_move = |own: &Side| if own.0 { scope != Scope::Bounds } else { scope != Scope::Rows && !is_binary(own.1) };
    finite_sides(model).into_iter().filter(can_move).collect()
}

/// A row and a slack that costs 1 in place of each of these sides.
fn elastic(model: &Dense, sides: &[Side]) -> Dense {
    let (mut own, n) = (without(model, sides), model.cost.len());
    own.rows.iter_mut().for_each(|row| row.resize(n + sides.len(), 0.0));
    for (slack, &(is_row, k, is_upper)) in sides.iter().enumerate() {
        let mut row =
            if is_row { own.rows[k].clone() } else { (0..n + sides.len()).map(|j| f64::from(j == k)).collect() };
        let value = *side(&mut model.clone(), (is_row, k, is_upper));
        row[n + slack] = if is_upper { -1.0 } else { 1.0 };
        own.push_row(row, if is_upper { (-INF, value) } else { (value, INF) });
        own.push_column(1.0, (0.0, INF), false);
    }
    own
}

#[test]
fn a_repair_has_the_least_sum_and_makes_the_model_feasible() {
    for seed in seeds(400) {
        let random = &mut Random::new(seed);
        let (model, scope) = match seed % 4 {
            0 => (generate::unstructured_mip(random), Scope::Rows),
            _ => (generate::lp(random, 3), random.pick(&[Scope::All, Scope::Rows, Scope::Bounds])),
        };
        let model = spoilt(model, random);
        if model.integer.iter().filter(|&&integer| integer).count() > 2 {
            continue;
        }
        let repair = Diagnosis::new(&model.model()).repair(Measure::Sum, scope).unwrap();
        match (solve_mip(&elastic(&model, &movable(&model, scope))), repair) {
            (Truth::Infeasible, None) => {}
            (Truth::Optimal(least), Some(repair)) => {
                assert!(repair.is_smallest() && is_close(least, repair.total()), "seed {seed}: {least}\n{repair}");
                assert!(dense(repair.model()).admits(repair.solution().values()), "seed {seed}");
                assert!(
                    repair.model().check(repair.solution(), &Tolerances::default()).unwrap().feasible,
                    "seed {seed}"
                );
            }
            (truth, repair) => panic!("seed {seed}: {truth:?} and {repair:?}"),
        }
    }
}

/// Whether dropping `count` more of `sides` can make the LP feasible.
fn can_mend(lp: &Dense, sides: &[Side], count: usize) -> bool {
    match count {
        0 => solve_lp(lp) != Truth::Infeasible,
        _ => (0..sides.len()).any(|k| can_mend(&without(lp, &sides[k..=k]), &sides[k + 1..], count - 1)),
    }
}

#[test]
fn a_repair_by_count_moves_the_fewest_sides() {
    let mut several = 0;
    for seed in seeds(200) {
        let random = &mut Random::new(seed);
        let lp = spoilt(spoilt(generate::lp(random, 3), random), random);
        let repair = Diagnosis::new(&lp.model()).repair(Measure::Count, Scope::All).unwrap().unwrap();
        let count = repair.changes().len();
        assert!(repair.is_smallest() && dense(repair.model()).admits(repair.solution().values()), "seed {seed}");
        assert!(count == 0 || !can_mend(&lp, &finite_sides(&lp), count - 1), "seed {seed}: fewer than {count} will do");
        several += usize::from(count > 1);
    }
    assert!(several > 30);
}
