//! `secateur check`.

use std::path::PathBuf;

use secateur::{Model, Violation};
use serde_json::json;

use crate::report::rounded;
use crate::{FAILED, Failure, options, print};

/// Check a solution against a model; exits 1 if it is not feasible
#[derive(clap::Args)]
pub struct Arguments {
    /// An MPS or LP file, gzipped or not
    model: PathBuf,
    /// A solution in the MIPLIB format
    solution: PathBuf,
    /// Ignore integrality
    #[arg(long)]
    relax: bool,
    /// Set an option, such as tolerance.feasibility
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<u8, Failure> {
    let mut tolerances = options::gather(None, &arguments.set)?.tolerances();
    if arguments.relax {
        tolerances.integrality = f64::INFINITY;
    }
    let model = Model::read(&arguments.model)?;
    let solution = model.read_solution(&arguments.solution)?;
    let check = model.check(&solution, &tolerances)?;
    let violations =
        [("bound", check.bound), ("row", check.row), ("integrality", check.integrality.filter(|_| !arguments.relax))];
    if arguments.json {
        let mut report = json!({"feasible": check.feasible, "objective": solution.objective()});
        for (kind, worst) in violations {
            report[format!("{kind}_violation")] =
                json!(worst.map(|worst| json!({"name": worst.name, "amount": worst.amount})));
        }
        print(&report.to_string())?;
    } else {
        let show = |worst: Violation| format!("{:.3e} at {}", worst.amount, worst.name);
        let lines = violations
            .map(|(kind, worst)| format!("{:22} {}\n", format!("{kind} violation"), worst.map_or("none".into(), show)));
        let verdict = if check.feasible { "feasible" } else { "not feasible" };
        print(&format!("{verdict}\n{:22} {}\n{}", "objective", rounded(solution.objective(), 12), lines.concat()))?;
    }
    Ok(if check.feasible { 0 } else { FAILED })
}
