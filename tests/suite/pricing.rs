//! Pricers, against the same model with every column written out.

use secateur::plugin::{PluginResult, PricedColumn, PricerContext, Pricing};
use secateur::{Model, Row, Sense, Solver, Status};

use crate::common::exact::{Truth, solve_lp, solve_mip};
use crate::common::{Dense, INF, Random, is_close, seeds};
use crate::mixed_integer::exact_options;

/// Columns of naturals under rows that bound them, in either sense.
fn master(random: &mut Random, integer: bool) -> Dense {
    let mut full = Dense { sense: random.pick(&[Sense::Minimize, Sense::Maximize]), ..Dense::default() };
    (0..7).for_each(|_| full.push_column(random.whole(-2, 9), (0.0, if integer { 3.0 } else { INF }), integer));
    full.push_row(vec![1.0; 7], (-INF, 3.0));
    for _ in 0..3 {
        let (row, need) = ((0..7).map(|_| random.whole(0, 3)).collect(), random.whole(1, 6));
        full.push_row(row, random.pick(&[(need, INF), (need, need), (-INF, need)]));
    }
    full
}

/// Solves `full` from none of its columns.
fn solve_by_pricing(full: &Dense) -> secateur::Outcome {
    let model = Dense {
        sense: full.sense,
        rows: vec![Vec::new(); full.rows.len()],
        sides: full.sides.clone(),
        ..Dense::default()
    }
    .model();
    let make = if full.integer[0] { PricedColumn::integer } else { PricedColumn::continuous };
    let columns: Vec<_> = (0..full.cost.len())
        .map(|j| make(full.cost[j], model.rows().zip(full.column(j)).collect::<Vec<(Row, f64)>>()))
        .collect();
    let pricer = |context: &mut PricerContext| -> PluginResult<Pricing> {
        let first = columns.iter().find(|column| context.improves(column).unwrap());
        Ok(first.map_or(Pricing::ProvenNone, |column| Pricing::Columns(vec![column.clone()])))
    };
    Solver::new(&model).options(&exact_options()).pricer("list", pricer).solve().unwrap()
}

#[test]
fn column_generation_from_an_empty_master_reaches_the_lp_optimum() {
    for seed in seeds(500) {
        let full = master(&mut Random::new(seed), false);
        let outcome = solve_by_pricing(&full);
        match solve_lp(&full) {
            Truth::Optimal(value) => {
                assert!(
                    outcome.status() == Status::Optimal && is_close(value, outcome.objective().unwrap()),
                    "seed {seed}"
                );
                assert!(is_close(
                    value,
                    outcome.priced_columns().iter().map(|(column, value)| column.cost() * value).sum()
                ));
            }
            _ => assert_eq!(outcome.status(), Status::Infeasible, "seed {seed}"),
        }
    }
}

#[test]
fn branching_on_priced_columns_never_claims_more_than_it_proved() {
    let mut proven = 0;
    for seed in seeds(500) {
        let full = master(&mut Random::new(seed), true);
        let outcome = solve_by_pricing(&full);
        match (outcome.status(), solve_mip(&full)) {
            (Status::Optimal, Truth::Optimal(value)) => {
                assert!(is_close(value, outcome.objective().unwrap()), "seed {seed}");
                proven += 1;
            }
            (Status::Stalled, Truth::Optimal(value)) => {
                assert!(full.sign() * (outcome.bound().unwrap() - value) < 1e-6, "seed {seed}")
            }
            (Status::Stalled | Status::Infeasible, Truth::Infeasible) => assert!(outcome.solution().is_none()),
            (status, truth) => panic!("seed {seed}: {status}, but it is {truth:?}"),
        }
    }
    assert!(proven > 50, "{proven}");
}

fn one_row() -> (Model, Row) {
    let mut model = Model::new();
    let x = model.continuous("x", 0..).unwrap();
    model.minimize(5 * x).unwrap();
    let row = model.add_row("need", x.geq(1)).unwrap();
    (model, row)
}

#[test]
fn a_pricer_that_gives_up_leaves_a_solution_without_a_bound() {
    let outcome =
        Solver::new(&one_row().0).pricer("tired", |_: &mut PricerContext| Ok(Pricing::GaveUp)).solve().unwrap();
    assert_eq!((outcome.status(), outcome.objective(), outcome.bound()), (Status::Stalled, Some(5.0), None));
}

#[test]
fn a_pricer_whose_columns_do_not_improve_is_an_error_and_not_a_loop() {
    let (model, row) = one_row();
    let stubborn = |_: &mut PricerContext| Ok(Pricing::Columns(vec![PricedColumn::continuous(2.0, [(row, 1.0)])]));
    let message = Solver::new(&model).pricer("stubborn", stubborn).solve().unwrap_err().to_string();
    assert!(message.contains("\"stubborn\"") && message.contains("none of its columns improves"), "{message}");
}
