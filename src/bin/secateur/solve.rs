//! `secateur solve`.

use std::path::PathBuf;
use std::time::Instant;

use secateur::{Options, ProgressTable, Solver, Status};

use crate::extra::{Extra, Report, Run};
use crate::files::{ModelFile, check_destination};
use crate::{Failure, INTERRUPTED, options, print, report, say};

/// Solve a model
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    model: ModelFile,
    /// Stop after this many seconds, reading included
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    time_limit: Option<String>,
    /// Stop after this many nodes
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    node_limit: Option<String>,
    /// Stop when the open nodes and the cuts take this many megabytes
    #[arg(long, value_name = "MB", allow_negative_numbers = true)]
    memory_limit: Option<String>,
    /// The relative gap at which a solution counts as optimal [default: 1e-4]
    #[arg(long, value_name = "REL", allow_negative_numbers = true)]
    gap: Option<String>,
    /// The most threads to use; the search runs on one
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    threads: Option<String>,
    /// Seed tie-breaking and perturbation [default: 0]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seed: Option<String>,
    /// Ignore integrality
    #[arg(long)]
    relax: bool,
    /// Start from this solution, which may be partial or slightly wrong
    #[arg(long, value_name = "FILE")]
    start: Option<PathBuf>,
    /// Write the best solution here
    #[arg(long, value_name = "FILE")]
    solution: Option<PathBuf>,
    /// Fail if any step wrongly cuts off this solution
    #[arg(long, value_name = "FILE")]
    debug_solution: Option<PathBuf>,
    /// Solve by branch-and-price on the blocks of this GCG decomposition
    #[arg(long, value_name = "FILE")]
    dec: Option<PathBuf>,
    /// Read options from a TOML file
    #[arg(long, value_name = "FILE.toml")]
    config: Option<PathBuf>,
    /// Set an option; `secateur options` lists them
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Show no progress and no statistics
    #[arg(long)]
    quiet: bool,
    #[command(flatten)]
    record: crate::record::Flags,
    #[command(flatten)]
    diagnose: crate::diagnose::Flags,
    #[command(flatten)]
    certify: crate::certify::Flags,
}

impl Arguments {
    /// A flag overrides `--set`, which overrides the file.
    fn options(&self) -> Result<Options, Failure> {
        let mut options = options::gather(self.config.as_deref(), &self.set)?;
        let flags = [
            ("time_limit", &self.time_limit),
            ("node_limit", &self.node_limit),
            ("memory_limit", &self.memory_limit),
            ("gap", &self.gap),
            ("threads", &self.threads),
            ("seed", &self.seed),
            ("relax", &self.relax.then(|| "true".into())),
        ];
        for (key, value) in flags {
            value.as_ref().map(|value| options.set(key, value)).transpose()?;
        }
        Ok(options)
    }
}

impl Arguments {
    fn extras(&self) -> [&dyn Extra; 3] {
        [&self.record, &self.diagnose, &self.certify]
    }
}

pub fn run(arguments: &'static Arguments) -> Result<u8, Failure> {
    let (began, options) = (Instant::now(), arguments.options()?);
    for path in arguments.extras().into_iter().flat_map(Extra::destinations).chain(arguments.solution.as_deref()) {
        check_destination(path, &[&arguments.model.path])?;
    }
    let run = Run {
        model: arguments.model.read()?,
        path: arguments.model.path.clone(),
        options,
        began,
        cancel: crate::cancel_on_signal(),
    };
    let model = &run.model;
    let start = arguments.start.as_ref().map(|path| model.read_partial_solution(path)).transpose()?;
    let debug_solution = arguments.debug_solution.as_ref().map(|path| model.read_solution(path)).transpose()?;
    let decomposition = arguments.dec.as_ref().map(|path| model.read_decomposition(path)).transpose()?;

    let mut solver = Solver::new(model).options(&run.options).began(began).cancel(&run.cancel);
    if let Some(start) = start {
        solver = solver.partial_start(start);
    }
    if let Some(solution) = &debug_solution {
        solver = solver.debug_solution(solution);
    }
    if !arguments.quiet {
        say(&report::describe(model, &run.path));
        solver = solver.observer("progress", ProgressTable::new(std::io::stderr(), began));
    }
    let solver = arguments.extras().into_iter().try_fold(solver, |solver, extra| extra.prepare(&run, solver))?;
    let outcome = match &decomposition {
        Some(decomposition) => solver.solve_decomposed(decomposition)?,
        None => solver.solve()?,
    };
    if let (Some(path), Some(solution)) = (&arguments.solution, outcome.solution()) {
        model.write_solution(path, solution)?;
    }
    if !arguments.quiet {
        say(&format!("\n{}", outcome.statistics()));
    }
    let mut report = Report {
        json: serde_json::from_str(&outcome.to_json()).unwrap_or_default(),
        text: report::summary(model, &outcome),
    };
    let finished = arguments.extras().map(|extra| extra.finish(&run, &outcome, &mut report));
    print(&if arguments.json { report.json.to_string() } else { report.text })?;
    finished.into_iter().collect::<Result<(), _>>()?;
    Ok(if outcome.status() == Status::Interrupted { INTERRUPTED } else { 0 })
}
