//! Bin packing by branch-and-price: knapsack pricing, Ryan–Foster branching and diving.

#[path = "../common/mod.rs"]
mod common;
mod first_fit;
mod formulation;
mod knapsack;
mod reader;
#[cfg(test)]
mod tests;

use clap::Parser;

/// Pack the items of a BPPLIB file into as few bins as possible
#[derive(Parser)]
#[command(name = "bin_packing")]
struct Arguments {
    #[command(flatten)]
    common: common::Arguments,
}

fn main() -> std::process::ExitCode {
    common::main(&Arguments::parse().common, &[], reader::read, formulation::solve)
}
