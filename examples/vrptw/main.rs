//! Vehicle routing with time windows by branch-cut-and-price: ng-route labelling, capacity and
//! subset-row cuts, and branching on arcs.

#[path = "../common/mod.rs"]
mod common;
mod cuts;
mod formulation;
mod labelling;
mod network;
mod reader;
mod router;
mod ruin_and_recreate;
#[cfg(test)]
mod tests;

use clap::Parser;

/// Serve the customers of a Solomon file in the least total distance
#[derive(Parser)]
#[command(name = "vrptw")]
struct Arguments {
    #[command(flatten)]
    common: common::Arguments,
    /// Use only the first customers of the file
    #[arg(long, value_name = "N")]
    customers: Option<usize>,
}

fn main() -> std::process::ExitCode {
    let Arguments { common, customers } = Arguments::parse();
    common::main(&common, formulation::SETTINGS, |text| reader::read(text, customers), formulation::solve)
}
