//! Reading and writing MPS, CPLEX LP, MIPLIB solution and GCG decomposition files.

mod dec;
mod input;
mod lp;
mod mps;
mod number;
mod output;
mod solution;

use std::io::Read;
use std::path::Path;

use crate::base::{Error, Result};
use crate::model::{Decomposition, Model, Solution, Var};

use input::Lines;
pub(crate) use number::Number;
pub(crate) use output::write_whole;

/// A file format for models.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// MPS with fields apart by blanks. Reading accepts fixed MPS too.
    Mps,
    /// MPS with fields in fixed columns. Reading accepts free MPS too.
    FixedMps,
    /// The CPLEX LP format.
    Lp,
}

impl Format {
    /// The format that a name ending in `.mps`, `.lp`, `.mps.gz` or `.lp.gz` stands for.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let name = path.as_ref().to_string_lossy().to_ascii_lowercase();
        match name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?.1 {
            "mps" => Some(Self::Mps),
            "lp" => Some(Self::Lp),
            _ => None,
        }
    }
}

/// Files. Warnings about doubtful content go to the [`log`] crate.
impl Model {
    /// Reads an MPS or LP file, gzipped or not. The name gives the format, or else the content does.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        read_model(Lines::open(path.as_ref())?, Format::from_path(path))
    }

    /// Reads a model from any source, gzipped or not. Errors and warnings call it `name`.
    pub fn read_from(source: impl Read, name: &str, format: Format) -> Result<Self> {
        read_model(Lines::new(source, name)?, Some(format))
    }

    /// Writes the format that the name stands for, gzipped if it ends in `.gz`.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let unknown =
            || Error::invalid(format!("{}: the name must end in .mps, .lp, .mps.gz or .lp.gz", path.display()));
        self.write_as(path, Format::from_path(path).ok_or_else(unknown)?)
    }

    /// Writes the given format, gzipped if the name ends in `.gz`. The file is replaced whole or
    /// not at all. Names that the format cannot hold are changed, with a warning.
    pub fn write_as(&self, path: impl AsRef<Path>, format: Format) -> Result<()> {
        output::write_whole(path.as_ref(), |out| match format {
            Format::Mps => mps::write(self, false, out),
            Format::FixedMps => mps::write(self, true, out),
            Format::Lp => lp::write(self, out),
        })
    }

    /// Reads a MIPLIB solution file. A variable that it leaves out is zero.
    pub fn read_solution(&self, path: impl AsRef<Path>) -> Result<Solution> {
        self.solution(
            solution::read(self, Lines::open(path.as_ref())?)?.into_iter().map(|value| value.unwrap_or(0.0)).collect(),
        )
    }

    /// Reads only the values that a solution file names, for [`Solver::partial_start`](crate::Solver::partial_start).
    pub fn read_partial_solution(&self, path: impl AsRef<Path>) -> Result<Vec<(Var, f64)>> {
        let values = solution::read(self, Lines::open(path.as_ref())?)?;
        Ok(self.vars().zip(values).filter_map(|(var, value)| Some((var, value?))).collect())
    }

    /// Reads a decomposition of this model in GCG's `.dec` format.
    pub fn read_decomposition(&self, path: impl AsRef<Path>) -> Result<Decomposition> {
        dec::read(self, Lines::open(path.as_ref())?)
    }

    /// Writes a MIPLIB solution file, whole or not at all.
    pub fn write_solution(&self, path: impl AsRef<Path>, solution: &Solution) -> Result<()> {
        self.own_solution(solution)?;
        if !solution.columns().is_empty() {
            return Err(Error::invalid("a solution file cannot hold priced columns, which have no names"));
        }
        output::write_whole(path.as_ref(), |out| solution::write(self, solution, out))
    }
}

fn read_model(mut lines: Lines, format: Option<Format>) -> Result<Model> {
    let start = lines.peek()?;
    let is_lp = format.map_or_else(|| lp::begins_like_lp(start), |format| format == Format::Lp);
    match start.trim_start().chars().next() {
        None => Err(lines.source().error_without_line("the file is empty")),
        Some('<') => Err(lines.source().error_at(1, None, "this is an HTML or XML page, not a model")),
        Some(_) if is_lp => lp::read(lines),
        Some(_) => mps::read(lines),
    }
}
