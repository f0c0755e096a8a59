//! A model that is written with `good_lp`.

use ::good_lp::{DualValues, ObjectiveDirection, Solution, SolutionWithDual, SolverModel, WithTimeLimit, constraint, variables};
use secateur::good_lp::{Problem, secateur};

use super::{Done, is_close};

#[test]
fn a_good_lp_model_is_solved() -> Done {
    variables! {shop: 0 <= x <= 10; 0 <= y;}
    let mut problem = Problem::new(&shop, ObjectiveDirection::Maximisation, 7 * x + 2 * y + 1);
    let hours = problem.add_constraint(constraint!(5 * x + 2 * y <= 10));
    assert_eq!(problem.model().vars().next(), Some(problem.var(x)?));
    assert_eq!(problem.constraint(&constraint!(x <= 1))?.expr().terms().next(), problem.expr(x)?.terms().next());
    let mut solution: secateur::good_lp::Solution = problem.solve_with(|solver| solver)?;
    assert!(is_close(solution.outcome().objective(), 15.0) && is_close(solution.compute_dual().dual(hours), 1.4));
    let short = shop.maximise(x).using(secateur).with_option("gap", 0).with_time_limit(600).solve()?;
    assert_eq!(short.value(x), 10.0);
    Ok(())
}
