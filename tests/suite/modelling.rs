//! Building models, and what is refused.

use secateur::{Arrays, Bounds, Expr, Model, Sense, Tolerances};

use crate::common::INF;

#[test]
fn operators_move_variables_left_and_constants_right() {
    let mut model = Model::new();
    let (x, y) = (model.continuous("x", ..).unwrap(), model.integer("y", -1.5..=4.0).unwrap());
    let row = model.add_row("r", (3 + 2 * x - (y - x) / 2.0).leq(-y + 10)).unwrap();
    let stored = model.constraint(row).unwrap();
    assert_eq!(stored.expr().terms().collect::<Vec<_>>(), [(x, 2.5), (y, 0.5)]);
    assert_eq!(stored.bounds(), Bounds::new(-INF, 7.0));
    model.maximize([x, y].iter().sum::<Expr>() - 4).unwrap();
    assert_eq!((model.objective(), model.sense()), (x + y - 4, Sense::Maximize));
}

#[test]
fn bad_input_is_an_error_that_changes_nothing() {
    let mut model = Model::new();
    let (x, foreign) = (model.binary("x").unwrap(), Model::new().binary("x").unwrap());
    let errors = [
        (model.add_row("r", (f64::NAN * x).leq(1)).err(), "coefficient of \"x\" in row \"r\" is NaN"),
        (model.add_row("r", Expr::from_iter([(x, INF)]).leq(1)).err(), "is inf"),
        (model.add_row("r", (x + foreign).leq(1)).err(), "another model"),
        (model.add_row("r", x.leq(f64::NAN)).err(), "NaN"),
        (model.add_row("r", x.geq(INF)).err(), "plus infinity"),
        (model.minimize(foreign).err(), "another model"),
        (model.set_bounds(foreign, 0..).err(), "another model"),
        (model.binary("x").err(), "already a variable"),
        (model.binary("two\nlines").err(), "control character"),
        (model.continuous("y", f64::NAN..).err(), "NaN"),
    ];
    for (error, cause) in errors {
        let message = error.unwrap().to_string();
        assert!(message.contains(cause), "{message}");
    }
    assert_eq!((model.num_vars(), model.num_rows(), model.row("r")), (1, 0, None));
}

#[test]
fn a_default_name_never_equals_a_given_one() {
    let mut model = Model::new();
    let (unnamed, named) = (model.binary("").unwrap(), model.binary("x0").unwrap());
    assert_eq!(model.var_name(unnamed).unwrap(), "x0_");
    assert_eq!((model.var("x0_"), model.var("x0"), model.var("x1")), (Some(unnamed), Some(named), None));
}

#[test]
fn arrays_by_rows_and_by_columns_give_the_same_model() {
    let costs = [3.0, 2.0];
    let by_rows = Arrays::by_rows(&costs, &[0, 3, 4], &[0, 1, 0, 1], &[1.0, 2.0, 1.0, 1.0]);
    let by_columns = Arrays::by_columns(&costs, 2, &[0, 1, 3], &[0, 0, 1], &[2.0, 2.0, 1.0]);
    for arrays in [by_rows, by_columns] {
        let arrays = arrays.row_lower(&[-INF, 1.0]).row_upper(&[7.0, 1e30]).integer(&[true, true]).constant(0.5);
        let outcome = Model::from_arrays(arrays.sense(Sense::Maximize)).unwrap().solve().unwrap();
        assert_eq!((outcome.objective(), outcome.solution().unwrap().values()), (Some(8.5), &[2.0, 1.0][..]));
    }
}

#[test]
fn inconsistent_arrays_are_errors() {
    let good = Arrays::by_rows(&[1.0], &[0, 1], &[0], &[1.0]);
    let bad = [
        Arrays::by_rows(&[1.0], &[], &[], &[]),
        Arrays::by_rows(&[1.0], &[0, 2], &[0], &[1.0]),
        Arrays::by_rows(&[1.0], &[0, 1], &[1], &[1.0]),
        Arrays::by_rows(&[1.0], &[0, 1], &[0], &[f64::NAN]),
        Arrays::by_columns(&[1.0, 1.0], 1, &[0, 1], &[0], &[1.0]),
        good.lower(&[0.0, 0.0]),
        good.row_upper(&[f64::NAN]),
        good.integer(&[]),
    ];
    assert!(Model::from_arrays(good).is_ok());
    assert!(bad.into_iter().all(|arrays| Model::from_arrays(arrays).is_err()));
}

#[test]
fn a_check_names_the_worst_violation_of_each_kind() {
    let mut model = Model::new();
    let (x, y) = (model.integer("x", 0..=1).unwrap(), model.continuous("y", 0..=1).unwrap());
    model.add_row("near", (x + y).leq(3)).unwrap();
    model.add_row("far", (x + y).leq(1)).unwrap();
    let check = model.check(&model.solution(vec![0.25, 3.0]).unwrap(), &Tolerances::default()).unwrap();
    let found = [check.bound, check.row, check.integrality]
        .map(|worst| worst.map(|worst| format!("{} {:.2}", worst.name, worst.amount)));
    assert_eq!(found.map(Option::unwrap), ["y 2.00", "far 2.25", "x 0.25"]);
    assert!(
        !check.feasible
            && model.check(&model.solution(vec![1.0, 0.0]).unwrap(), &Tolerances::default()).unwrap().feasible
    );
}
