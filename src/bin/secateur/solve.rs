//! `secateur solve`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use secateur::{Cancel, Model, Options, ProgressTable, Solver, Status};

use crate::{BAD_INPUT, Failure, INTERRUPTED, options, print, report, say};

/// Solve a model
#[derive(clap::Args)]
pub struct Arguments {
    /// An MPS or LP file, gzipped or not
    model: PathBuf,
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

/// Finds the usual mistakes in an output path before the solve, and not after it.
fn check_destination(path: &Path, model: &Path) -> Result<(), Failure> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let fault = match () {
        _ if path.is_dir() => "it is a folder",
        _ if !folder.is_dir() => "its folder does not exist",
        _ if path.canonicalize().is_ok_and(|path| model.canonicalize().is_ok_and(|model| model == path)) => {
            "it is the model"
        }
        _ => return Ok(()),
    };
    Err(Failure(BAD_INPUT, format!("{}: the solution cannot be written there: {fault}", path.display())))
}

/// The first signal asks the solve to stop, and a second one ends the process.
fn cancel_on_signal() -> Cancel {
    let cancel = Cancel::new();
    let handle = cancel.clone();
    let on_signal =
        move || if handle.is_cancelled() { std::process::exit(INTERRUPTED.into()) } else { handle.cancel() };
    if let Err(error) = ctrlc::set_handler(on_signal) {
        log::warn!("Ctrl-C will not save the best solution: {error}");
    }
    cancel
}

pub fn run(arguments: &Arguments) -> Result<u8, Failure> {
    let (began, options) = (Instant::now(), arguments.options()?);
    arguments.solution.as_ref().map(|path| check_destination(path, &arguments.model)).transpose()?;
    let model = Model::read(&arguments.model)?;
    let start = arguments.start.as_ref().map(|path| model.read_partial_solution(path)).transpose()?;
    let debug_solution = arguments.debug_solution.as_ref().map(|path| model.read_solution(path)).transpose()?;
    let decomposition = arguments.dec.as_ref().map(|path| model.read_decomposition(path)).transpose()?;

    let mut solver = Solver::new(&model).options(&options).began(began).cancel(&cancel_on_signal());
    if let Some(start) = start {
        solver = solver.partial_start(start);
    }
    if let Some(solution) = &debug_solution {
        solver = solver.debug_solution(solution);
    }
    if !arguments.quiet {
        say(&report::describe(&model, &arguments.model));
        solver = solver.observer("progress", ProgressTable::new(std::io::stderr(), began));
    }
    let outcome = match &decomposition {
        Some(decomposition) => solver.solve_decomposed(decomposition)?,
        None => solver.solve()?,
    };

    let saved = match (&arguments.solution, outcome.solution()) {
        (Some(path), Some(solution)) => model.write_solution(path, solution),
        (Some(path), None) => {
            log::warn!("there is no solution, so {} is not written", path.display());
            Ok(())
        }
        (None, _) => Ok(()),
    };
    if !arguments.quiet {
        say(&format!("\n{}", outcome.statistics()));
    }
    print(&if arguments.json { outcome.to_json() } else { report::summary(&model, &outcome) })?;
    saved?;
    Ok(if outcome.status() == Status::Interrupted { INTERRUPTED } else { 0 })
}
