//! Generalised assignment by branch-and-price: a knapsack for each agent, and branching on job and agent.

#[path = "../common/mod.rs"]
mod common;
mod compact;
mod formulation;
mod knapsack;
mod options;
mod reader;
#[cfg(test)]
mod tests;

use clap::Parser;

/// Give each job of an OR-Library file to one agent, at the least cost
#[derive(Parser)]
#[command(name = "assignment")]
struct Arguments {
    #[command(flatten)]
    common: common::Arguments,
}

fn main() -> std::process::ExitCode {
    common::main(&Arguments::parse().common, &[], reader::read, formulation::solve)
}
