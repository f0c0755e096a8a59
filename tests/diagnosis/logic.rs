//! Sets, indicators and semi-continuous variables in a diagnosis.

use secateur::diagnose::{Diagnosis, Measure, Scope};
use secateur::{Model, SosKind, Status, Tolerances, Var};

use crate::common::is_close;

/// Three nonnegative variables, and a row that is to blame for nothing.
fn base() -> (Model, [Var; 3]) {
    let mut model = Model::new();
    let [x, y, z] = ["x", "y", "z"].map(|name| model.continuous(name, 0..).unwrap());
    model.add_row("innocent", (x + y + z).geq(-5)).unwrap();
    (model, [x, y, z])
}

/// The model's set is this one, and its repair has this sum and moves one side at the fewest.
fn assert_diagnosis(model: &Model, members: &[&str], total: f64) {
    let diagnosis = Diagnosis::new(model);
    let iis = diagnosis.iis().unwrap().unwrap();
    assert_eq!(iis.members().iter().map(|own| format!("{} {}", own.kind, own.name)).collect::<Vec<_>>(), members);
    assert!(iis.is_irreducible() && iis.model().solve().unwrap().status() == Status::Infeasible);
    let [sum, count] =
        [Measure::Sum, Measure::Count].map(|measure| diagnosis.repair(measure, Scope::All).unwrap().unwrap());
    assert!(is_close(total, sum.total()) && count.changes().len() == 1, "{sum}{count}");
    assert!([sum, count].iter().all(|own| own.model().check(own.solution(), &Tolerances::default()).unwrap().feasible));
}

#[test]
fn a_special_ordered_set_can_be_a_member() {
    let (mut model, [x, y, z]) = base();
    model.add_row("first", x.geq(2)).unwrap();
    model.add_row("last", z.geq(3)).unwrap();
    model.add_sos("harmless", SosKind::One, [(x, 1.0), (y, 2.0)]).unwrap();
    model.add_sos("near", SosKind::Two, [(x, 1.0), (y, 2.0), (z, 3.0)]).unwrap();
    assert_diagnosis(&model, &["row first", "row last", "set near"], 2.0);
}

#[test]
fn indicators_can_be_members_and_their_sides_can_move() {
    let (mut model, [x, y, _]) = base();
    let on = model.binary("on").unwrap();
    model.add_row("middle", (10 * x).within(40..=50)).unwrap();
    model.add_indicator("low", on, false, x.leq(1)).unwrap();
    model.add_indicator("idle", on, true, y.leq(1)).unwrap();
    model.add_indicator("high", on, true, x.geq(7)).unwrap();
    assert_diagnosis(&model, &["row middle", "indicator low", "indicator high"], 2.0);
}

#[test]
fn semi_continuity_can_be_a_member() {
    let (mut model, [x, ..]) = base();
    model.set_bounds(x, 5..=9).unwrap();
    model.set_semi_continuous(x, true).unwrap();
    model.add_row("gap", x.within(2..=4)).unwrap();
    assert_diagnosis(&model, &["row gap", "semi_continuous x"], 1.0);
}

#[test]
fn a_ray_keeps_the_sets_and_indicators() {
    let (mut model, [x, y, z]) = base();
    let (w, on) = (model.continuous("w", 0..).unwrap(), model.binary("on").unwrap());
    model.maximize(9 * x + 9 * y + z).unwrap();
    model.add_row("busy", w.geq(1)).unwrap();
    model.add_sos("either", SosKind::One, [(x, 1.0), (w, 2.0)]).unwrap();
    model.add_indicator("few", on, true, y.leq(1)).unwrap();
    model.add_indicator("some", on, false, y.leq(2)).unwrap();
    let ray = Diagnosis::new(&model).ray().unwrap().unwrap();
    assert!(ray.entries().iter().all(|entry| ![x, y].contains(&entry.0)) && ray.rate() > 0.0, "{ray}");
    model.set_bounds(z, 0..=1).unwrap();
    assert_eq!(Diagnosis::new(&model).ray().unwrap(), None);
}
