//! Graph colouring by branch-and-price: independent sets as columns, and same-or-different branching.

#[path = "../common/mod.rs"]
mod common;
mod formulation;
mod graph;
mod independent_set;
mod reader;
mod tabu;
#[cfg(test)]
mod tests;

use clap::Parser;

/// Colour the graph of a DIMACS file with as few colours as possible
#[derive(Parser)]
#[command(name = "coloring")]
struct Arguments {
    #[command(flatten)]
    common: common::Arguments,
}

fn main() -> std::process::ExitCode {
    common::main(&Arguments::parse().common, &[], reader::read, formulation::solve)
}
