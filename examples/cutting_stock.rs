//! Cutting stock by column generation: cut ordered widths from as few rolls as possible.
//!
//! The model has one row for each width and starts with no columns. The pricer finds the cutting
//! pattern that is worth most at the current duals, and the LP resumes with the primal simplex.

use secateur::plugin::{ColumnCount, PluginResult, PricerContext, Pricing};
use secateur::{Column, Expr, Model, Outcome, Result, Row, Solver};

const ROLL: usize = 100;

/// Each width, and how many pieces of it are ordered.
const ORDERS: [(usize, i32); 4] = [(45, 97), (36, 610), (31, 395), (14, 211)];

/// The number of pieces of each width that fit in a roll and are worth most, by dynamic programming.
fn best_pattern(prices: &[f64]) -> Vec<f64> {
    let mut best = vec![(0.0, vec![0.0; ORDERS.len()]); ROLL + 1];
    for (order, &(width, _)) in ORDERS.iter().enumerate() {
        for room in width..=ROLL {
            let worth = best[room - width].0 + prices[order];
            if worth > best[room].0 {
                best[room] = (worth, best[room - width].1.clone());
                best[room].1[order] += 1.0;
            }
        }
    }
    best.swap_remove(ROLL).1
}

fn solve() -> Result<Outcome> {
    let mut model = Model::new();
    let mut order_row = |(width, pieces)| model.add_row(format!("width_{width}"), Expr::default().geq(pieces));
    let rows = ORDERS.map(&mut order_row).into_iter().collect::<Result<Vec<Row>>>()?;

    let pricer = |context: &mut PricerContext| -> PluginResult<Pricing> {
        let prices = context.duals().rows(&rows)?;
        let pattern = Column::integer(1.0, rows.iter().copied().zip(best_pattern(&prices)));
        Ok(Pricing::Best(vec![pattern]))
    };

    // Rolls are counted in whole numbers, so the LP's bound may be rounded up.
    Solver::new(&model).objective_step(1.0).pricer("patterns", ColumnCount::Unknown, pricer).solve()
}

fn main() -> Result<()> {
    let outcome = solve()?;
    println!(
        "{}: {} rolls, from {} priced patterns",
        outcome.status(),
        outcome.objective().unwrap_or(f64::NAN),
        outcome.statistics().columns_priced
    );
    for (pattern, rolls) in outcome.solution().map_or(&[][..], |solution| solution.columns()) {
        let pieces = pattern.entries().iter().map(|(row, count)| format!("{count} x {}", ORDERS[row.index()].0));
        println!("{rolls:5} rolls: {}", pieces.collect::<Vec<_>>().join(" + "));
    }
    Ok(())
}

/// These orders are the example in Chvátal's Linear Programming, whose LP needs 452.25 rolls.
#[test]
fn the_orders_need_453_rolls() {
    let outcome = solve().unwrap();
    assert_eq!((outcome.status(), outcome.objective()), (secateur::Status::Optimal, Some(453.0)));
}
