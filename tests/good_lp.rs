//! Models that are written with `good_lp`.

use good_lp::{
    DualValues, Expression, ModelWithSOS1, ObjectiveDirection, ResolutionError, Solution, SolutionStatus,
    SolutionWithDual, SolverModel, WithInitialSolution, WithMipGap, WithTimeLimit, constraint, variable, variables,
};
use secateur::good_lp::{Problem, secateur};

#[test]
fn every_digit_of_the_costs_and_bounds_arrives_whatever_the_names() {
    let mut variables = variables!();
    let names = ["", "", "a b", "a_b", "a b", "2x", "é\n", "+", "v", "v2", "x", "x", "x2", "x2"];
    let (cost, upper) = (|k: usize| (k as f64 + 1.0).powi(9) / 3e7, |k: usize| 1.0 / (k as f64 + 3.0));
    let all =
        Vec::from_iter(names.iter().enumerate().map(|(k, name)| variables.add(variable().name(*name).max(upper(k)))));
    let objective: Expression = all.iter().enumerate().map(|(k, &x)| cost(k) * x).sum();
    let problem = variables.maximise(objective).using(secateur);
    assert_eq!(
        Vec::from_iter(problem.model().objective().terms().map(|term| term.1)),
        Vec::from_iter((0..names.len()).map(cost))
    );
    let solution = problem.solve().unwrap();
    assert!(all.iter().enumerate().all(|(k, &x)| solution.value(x) == upper(k)));
}

#[test]
fn a_dual_is_the_gain_from_loosening_its_constraint() {
    variables! {problem: 0 <= x; 0 <= y; z;}
    let mut problem = problem.maximise(3 * x - y + 5 * z).using(secateur);
    let rows = [constraint!(x <= 4), constraint!(y >= 1), constraint!(z == 2), constraint!(x + y <= 99)]
        .map(|row| problem.add_constraint(row));
    let mut solution = problem.solve().unwrap();
    let duals = solution.compute_dual();
    assert_eq!(rows.map(|row| duals.dual(row)), [3.0, 1.0, 5.0, 0.0]);
}

#[test]
fn infeasible_unbounded_limits_and_bad_input_become_good_lps_results() {
    variables! {problem: 0 <= x (integer); 0 <= y (integer) <= 9;}
    let with =
        |most: f64| problem.clone().maximise(3 * x + 2 * y).using(secateur).with(constraint!(2 * x + 3 * y <= most));
    assert_eq!(with(-1.0).solve().unwrap_err(), ResolutionError::Infeasible);
    assert_eq!(
        with(f64::INFINITY).solve().map(drop).map_err(|error| error.to_string().contains("constant")),
        Err(true)
    );
    assert_eq!(problem.clone().maximise(x).using(secateur).solve().unwrap_err(), ResolutionError::Unbounded);
    assert!(with(7.0).with_time_limit(0).solve().unwrap_err().to_string().contains("time_limit"));
    let stopped = with(7.0).with_initial_solution([(x, 1.0), (y, 1.0)]).with_time_limit(0).solve().unwrap();
    assert!(matches!(stopped.status(), SolutionStatus::TimeLimit) && stopped.value(y) == 1.0);
    assert!(with(7.0).with_option("gpa", 1).solve().unwrap_err().to_string().contains("no option"));
    assert!(with(7.0).with_mip_gap(-1.0).is_err());
    assert_eq!(
        with(7.0)
            .with(constraint!(x <= 2))
            .with_sos1(x + 2 * y)
            .with_mip_gap(0.0)
            .unwrap()
            .solve()
            .unwrap()
            .eval(3 * x + 2 * y),
        6.0
    );
}

#[test]
fn the_direct_way_keeps_initial_values_and_the_constant() {
    let mut variables = variables!();
    let x = variables.add(variable().integer().max(5).initial(2));
    let solution =
        Problem::new(&variables, ObjectiveDirection::Maximisation, x + 10).with_time_limit(0).solve().unwrap();
    assert_eq!(solution.outcome().objective(), Some(12.0));
}
