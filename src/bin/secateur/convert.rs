//! `secateur convert`.

use std::path::PathBuf;

use secateur::{Format, Model};

use crate::Failure;

/// Write a model in another format
#[derive(clap::Args)]
pub struct Arguments {
    /// An MPS or LP file, gzipped or not
    input: PathBuf,
    /// The file to write; it is gzipped if its name ends in .gz
    output: PathBuf,
    /// The format to write, if the name's .mps or .lp should not decide
    #[arg(long)]
    format: Option<Written>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Written {
    Mps,
    FixedMps,
    Lp,
}

pub fn run(arguments: &Arguments) -> Result<u8, Failure> {
    let (model, path) = (Model::read(&arguments.input)?, &arguments.output);
    match arguments.format {
        None => model.write(path)?,
        Some(Written::Mps) => model.write_as(path, Format::Mps)?,
        Some(Written::FixedMps) => model.write_as(path, Format::FixedMps)?,
        Some(Written::Lp) => model.write_as(path, Format::Lp)?,
    }
    Ok(0)
}
