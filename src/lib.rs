//! A branch-cut-and-price framework for mixed-integer linear programs, on its own simplex engine.
//!
//! - Build a [`Model`], or [read](Model::read) one, and [solve](Model::solve) it.
//! - A [`Solver`] takes [`Options`] and [plug-ins](plugin): cuts, columns, branching and more.
//! - [`Lp`] is the simplex engine on its own: edit an LP and solve it again from its basis.
//!
//! ```
//! use secateur::{Expr, Model, Status};
//!
//! let items = [(10.0, 5.0), (7.0, 4.0), (6.0, 3.0)];
//! let mut model = Model::new();
//! let take = items.iter().map(|_| model.binary("")).collect::<Result<Vec<_>, _>>()?;
//! model.maximize(take.iter().zip(items).map(|(&x, (value, _))| value * x).sum::<Expr>())?;
//! model.add_row("weight", take.iter().zip(items).map(|(&x, (_, weight))| weight * x).sum::<Expr>().leq(8))?;
//!
//! let outcome = model.solve()?;
//! assert_eq!((outcome.status(), outcome.objective()), (Status::Optimal, Some(16.0)));
//! assert_eq!(outcome.solution().unwrap()[take[1]], 0.0);
//! # Ok::<(), secateur::Error>(())
//! ```

#![warn(missing_debug_implementations)]

// Each module imports only from those above it.
mod base;

mod sparse;

mod model;

mod formats;

mod simplex;

mod barrier;

pub mod exact;

pub mod explain;

mod domain;

mod presolve;

mod lowering;

mod state;

pub mod checkpoint;

mod generator;

pub mod plugin;

mod branching;
mod cuts;
mod heuristics;
mod progress;
mod propagators;
mod symmetry;

pub mod pricing;

mod search;

mod solver;

pub mod certificate;
mod decompose;
pub mod diagnose;
#[cfg(feature = "good_lp")]
pub mod good_lp;
#[cfg(feature = "lab")]
pub mod lab;

pub use base::{Cancel, Error, OptionInfo, Options, PluginError, Result, Tolerances};
pub use checkpoint::Checkpoint;
pub use formats::Format;
pub use model::{
    Arrays, Bounds, Check, Column, ColumnSum, Constraint, Decision, Decomposition, Expr, Indicator, Model, Row, Sense,
    Solution, Sos, SosKind, Var, Violation,
};
pub use progress::ProgressTable;
pub use simplex::{Basis, BasisStatus, Lp, LpStatus};
pub use solver::{Outcome, Solver, StartFate, Statistics, Status, Watch};

/// The code in the manual is compiled and run with the other documentation tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/barrier.md")]
#[doc = include_str!("../docs/certificates.md")]
#[doc = include_str!("../docs/diagnosis.md")]
#[doc = include_str!("../docs/experiments.md")]
#[doc = include_str!("../docs/explain.md")]
#[doc = include_str!("../docs/modelling.md")]
#[doc = include_str!("../docs/parallel.md")]
#[doc = include_str!("../docs/tutorial-cuts.md")]
#[doc = include_str!("../docs/tutorial-pricing.md")]
struct Manual;
