//! Sensitivity, duals, infeasible sets, repairs and rays, against the rational oracle and enumeration.

#[path = "../suite/common/mod.rs"]
#[allow(dead_code, reason = "each test program uses its own part of this module")]
mod common;

#[cfg(feature = "cli")]
mod command_line;
mod duals;
mod infeasible;
mod logic;
mod ranging;

use secateur::Model;

use common::exact::{Truth, solve_lp};
use common::{Dense, Random, generate, seeds};

fn textbook(name: &str) -> Model {
    Model::read(format!("instances/textbook/{name}")).unwrap()
}

/// Random LPs that have an optimum, each with its seed and that optimum.
fn solvable_lps(count: u64) -> impl Iterator<Item = (u64, Dense, f64)> {
    seeds(count).filter_map(|seed| {
        let lp = generate::lp(&mut Random::new(seed), 5);
        let Truth::Optimal(value) = solve_lp(&lp) else { return None };
        Some((seed, lp, value))
    })
}

/// The model's rows, bounds and integers, as the oracles take them.
fn dense(model: &Model) -> Dense {
    let spread = |expr: &secateur::Expr| {
        let mut row = vec![0.0; model.num_vars()];
        expr.terms().for_each(|(var, a)| row[var.index()] += a);
        row
    };
    let ends = |bounds: secateur::Bounds| (bounds.lower(), bounds.upper());
    let rows: Vec<_> = model.rows().map(|row| model.constraint(row).unwrap()).collect();
    Dense {
        sense: model.sense(),
        constant: model.objective().constant(),
        cost: spread(&model.objective()),
        bounds: model.vars().map(|var| ends(model.bounds(var).unwrap())).collect(),
        integer: model.vars().map(|var| model.is_integer(var).unwrap()).collect(),
        rows: rows.iter().map(|row| spread(row.expr())).collect(),
        sides: rows.iter().map(|row| ends(row.bounds())).collect(),
    }
}
