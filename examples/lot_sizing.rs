//! Builds a production plan as a model, and writes it or solves it.
//!
//! Several products share one machine over several weeks. Making a product in a week needs a set-up,
//! which costs money and machine time, and whatever is made early must be stored.
//!
//! `cargo run --release --example lot_sizing [FILE.lp]` writes the file if one is named. That is how
//! `instances/lot_sizing.lp` was made.

use oorandom::Rand32;
use secateur::{Expr, Model, Result};

const PRODUCTS: usize = 8;
const WEEKS: usize = 16;
const HOURS_PER_WEEK: f64 = 780.0;
const OVERTIME_COST: f64 = 25.0;

fn plan() -> Result<Model> {
    let mut random = Rand32::new(7);
    let mut draw = |range| f64::from(random.rand_range(range));
    let (mut model, mut cost, mut hours) = (Model::new(), Expr::default(), vec![Expr::default(); WEEKS]);
    model.set_name("Lot sizing with set-up times, from examples/lot_sizing.rs");
    for product in 1..=PRODUCTS {
        let (setup_cost, setup_hours, storage_cost) = (50.0 * draw(4..20), draw(10..50), draw(1..5));
        let demand: Vec<f64> = (0..WEEKS).map(|_| draw(20..130)).collect();
        let mut in_store = Expr::default();
        for week in 0..WEEKS {
            let name = |what: &str| format!("{what}_{product}_{}", week + 1);
            let (setup, make, store) = (
                model.binary(name("setup"))?,
                model.continuous(name("make"), 0..)?,
                model.continuous(name("store"), 0..)?,
            );
            model.add_row(name("demand"), (in_store + make - store).equals(demand[week]))?;
            model.add_row(name("needs_setup"), make.leq(demand[week..].iter().sum::<f64>() * setup))?;
            hours[week] += make + setup_hours * setup;
            cost += setup_cost * setup + storage_cost * store;
            in_store = store.into();
        }
    }
    for (week, used) in (1..).zip(hours) {
        let overtime = model.continuous(format!("overtime_{week}"), 0..)?;
        model.add_row(format!("machine_{week}"), used.leq(HOURS_PER_WEEK + overtime))?;
        cost += OVERTIME_COST * overtime;
    }
    model.minimize(cost)?;
    Ok(model)
}

fn main() -> Result<()> {
    let model = plan()?;
    if let Some(path) = std::env::args_os().nth(1) {
        return model.write(path);
    }
    let outcome = model.solve()?;
    println!("{}: the plan costs {:.0}", outcome.status(), outcome.objective().unwrap_or(f64::NAN));
    Ok(())
}
