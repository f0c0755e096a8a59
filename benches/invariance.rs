//! Solves each model as it is, permuted, with rescaled rows, with its objective negated, and with redundant
//! rows, and fails if one's bound passes another's solution.
//!
//! `cargo bench --bench invariance -- SECONDS MODEL...`

#[path = "../tests/suite/disguise.rs"]
mod disguise;

use std::process::ExitCode;

use secateur::{Model, Options, Result, Sense, Solver, Status};

use disguise::{GUISES, disguised};

fn main() -> Result<ExitCode> {
    let (mut arguments, mut options) = (std::env::args().skip(1).filter(|word| word != "--bench"), Options::default());
    options.set("time_limit", arguments.next().unwrap_or("60".into()))?;
    let (mut runs, mut proven, mut conflicts) = (0, 0, 0);
    for (seed, path) in (0..).zip(arguments) {
        let (model, mut least_solution, mut greatest_bound) = (Model::read(&path)?, f64::INFINITY, f64::NEG_INFINITY);
        for model in GUISES.map(|guise| disguised(&model, guise, seed)).into_iter().chain([Ok(model)]) {
            let model = model?;
            let (outcome, sign) = (
                Solver::new(&model).options(&options).solve()?,
                if model.sense() == Sense::Minimize { 1.0 } else { -1.0 },
            );
            least_solution = outcome.objective().map_or(least_solution, |value| least_solution.min(sign * value));
            greatest_bound = outcome.bound().map_or(greatest_bound, |value| greatest_bound.max(sign * value));
            greatest_bound = if outcome.status() == Status::Infeasible { f64::INFINITY } else { greatest_bound };
            (runs, proven) = (runs + 1, proven + u32::from(outcome.status() == Status::Optimal));
            print!("{:11}", outcome.status());
        }
        let is_conflict = greatest_bound > least_solution + 1e-6 * least_solution.abs().max(1.0);
        println!("{path}: best {least_solution}, bound {greatest_bound}{}", if is_conflict { " CONFLICT" } else { "" });
        conflicts += u32::from(is_conflict);
    }
    println!("{proven} of {runs} runs optimal, {conflicts} models with a conflict");
    Ok(if conflicts == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
