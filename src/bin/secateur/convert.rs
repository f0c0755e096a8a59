//! `secateur convert`.

use std::path::PathBuf;

use secateur::Format;

use super::Failure;
use super::files::ModelFile;

/// Write a model in another format
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: ModelFile,
    /// The file to write, compressed if its name ends in .gz, .bz2 or .xz; - is standard output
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
    let (model, path) = (arguments.input.read()?, &arguments.output);
    match arguments.format {
        None => model.write(path)?,
        Some(Written::Mps) => model.write_as(path, Format::Mps)?,
        Some(Written::FixedMps) => model.write_as(path, Format::FixedMps)?,
        Some(Written::Lp) => model.write_as(path, Format::Lp)?,
    }
    Ok(0)
}
