//! The symmetric travelling salesman problem by branch-and-cut: lazy subtour constraints, minimum
//! cuts and blossoms, Lin–Kernighan tours, and edges fixed out by the Held–Karp bound.

mod blossoms;
#[path = "../common/mod.rs"]
mod common;
mod formulation;
mod held_karp;
mod lin_kernighan;
mod reader;
mod sparsify;
mod subtours;
mod support;
#[cfg(test)]
mod tests;

use clap::Parser;

/// Find the shortest tour through the cities of a TSPLIB file
#[derive(Parser)]
#[command(name = "tsp")]
struct Arguments {
    #[command(flatten)]
    common: common::Arguments,
}

fn main() -> std::process::ExitCode {
    common::main(&Arguments::parse().common, formulation::SETTINGS, reader::read, formulation::solve)
}
