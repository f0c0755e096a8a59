//! Ready-made parts for branch-and-price: branching rules whose decisions a pricer can see.
//!
//! - [`RyanFoster`] for masters that partition rows, such as bin packing and colouring.
//! - [`SumBranching`] for an arc, an assignment or the number of vehicles.
//! - [`StrongBranching`] to choose among branchings of your own.

mod diving;
mod restricted_master;
mod ryan_foster;
mod strong_branching;
mod sums;

pub(crate) use diving::ColumnDiving;
pub(crate) use restricted_master::RestrictedMaster;
pub use ryan_foster::{Pair, RyanFoster};
pub use strong_branching::StrongBranching;
pub use sums::SumBranching;
