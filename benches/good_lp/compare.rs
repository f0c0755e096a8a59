//! Builds each model with `good_lp`, and solves it with Secateur and with microlp, both to a gap of 1e-4.
//!
//! `cargo run --release --manifest-path benches/good_lp/Cargo.toml -- SECONDS MODEL...`

use std::error::Error;
use std::time::Instant;

use good_lp::{Expression, ObjectiveDirection, ProblemVariables, Solution, SolutionStatus, Solver, SolverModel, WithMipGap, WithTimeLimit, variable};
use secateur::{Model, Sense};

/// For the geometric mean, in seconds.
const SHIFT: f64 = 0.05;

/// The proven optimum, and the seconds for building and solving.
fn run<S: Solver<Model: WithTimeLimit + WithMipGap>>(model: &Model, solver: S, limit: f64) -> Result<(Option<f64>, f64), Box<dyn Error>> {
    let (start, mut variables, mut own) = (Instant::now(), ProblemVariables::new(), Vec::new());
    for var in model.vars() {
        let definition = variable().min(model.bounds(var)?.lower()).max(model.bounds(var)?.upper());
        own.push(variables.add(if model.is_integer(var)? { definition.integer() } else { definition }));
    }
    let linear = |expr: &secateur::Expr| expr.terms().map(|(var, a)| a * own[var.index()]).sum::<Expression>();
    let direction = if model.sense() == Sense::Maximize { ObjectiveDirection::Maximisation } else { ObjectiveDirection::Minimisation };
    let objective = linear(&model.objective());
    let mut problem = variables.optimise(direction, &objective).using(solver).with_time_limit(limit).with_mip_gap(1e-4)?;
    for row in model.rows() {
        let row = model.constraint(row)?;
        let (lower, upper, sum) = (row.bounds().lower(), row.bounds().upper(), || linear(row.expr()));
        let sides = [(lower == upper).then(|| sum().eq(lower)), (lower < upper && lower.is_finite()).then(|| sum().geq(lower)), (lower < upper && upper.is_finite()).then(|| sum().leq(upper))];
        problem = problem.with_all(sides.into_iter().flatten());
    }
    let solution = problem.solve().ok().filter(|solution| !matches!(solution.status(), SolutionStatus::TimeLimit));
    Ok((solution.map(|solution| solution.eval(&objective)), start.elapsed().as_secs_f64()))
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let (limit, mut rows): (f64, _) = (arguments.next().ok_or("the first argument is the time limit")?.parse()?, Vec::new());
    for path in arguments {
        let model = Model::read(&path)?;
        let row = [run(&model, secateur::good_lp::secateur, limit)?, run(&model, good_lp::microlp, limit)?];
        let differ = row[0].0.zip(row[1].0).is_some_and(|(a, b)| (a - b).abs() > 2e-4 * a.abs().max(1.0));
        println!("{path}: secateur {:?} {:.3}s | microlp {:?} {:.3}s{}", row[0].0, row[0].1, row[1].0, row[1].1, if differ { " DISAGREE" } else { "" });
        rows.push(row);
    }
    for (k, name) in ["secateur", "microlp"].into_iter().enumerate() {
        let logs = rows.iter().map(|row| (row[k].0.map_or(limit, |_| row[k].1) + SHIFT).ln());
        let (solved, mean) = (rows.iter().filter(|row| row[k].0.is_some()).count(), (logs.sum::<f64>() / rows.len() as f64).exp() - SHIFT);
        println!("{name}: solved {solved} of {}, shifted geometric mean {mean:.3}s", rows.len());
    }
    Ok(())
}
