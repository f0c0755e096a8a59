//! A `good_lp` model on Secateur, with an option and a plug-in.
//!
//! `cargo run --example good_lp --features good_lp`

use good_lp::{Expression, ResolutionError, Solution, SolverModel, constraint, variable, variables};
use secateur::good_lp::secateur;
use secateur::plugin::LazyContext;

/// Each item's value and weight.
const ITEMS: [(f64, f64); 4] = [(10.0, 5.0), (7.0, 4.0), (6.0, 3.0), (3.0, 1.0)];

fn best_items() -> Result<Vec<usize>, ResolutionError> {
    let mut variables = variables!();
    let take = variables.add_vector(variable().binary(), ITEMS.len());
    let value: Expression = take.iter().zip(ITEMS).map(|(&x, item)| item.0 * x).sum();
    let weight: Expression = take.iter().zip(ITEMS).map(|(&x, item)| item.1 * x).sum();
    let problem = variables.maximise(value).using(secateur).with(constraint!(weight <= 9)).with_option("gap", 0);

    // The first and the third item do not go together.
    let apart = |context: &mut LazyContext| Ok(context.add(problem.constraint(&constraint!(take[0] + take[2] <= 1))?)?);
    let solution = problem.solve_with(|solver| solver.lazy_constraints("apart", apart))?;
    Ok((0..ITEMS.len()).filter(|&item| solution.value(take[item]) > 0.5).collect())
}

fn main() -> Result<(), ResolutionError> {
    println!("take the items {:?}", best_items()?);
    Ok(())
}

#[test]
fn the_first_two_items_are_best_once_the_third_is_ruled_out() {
    assert_eq!(best_items().unwrap(), [0, 1]);
}
