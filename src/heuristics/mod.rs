//! The built-in heuristics.

mod diving;
mod rounding;

pub(crate) use diving::Diving;
pub(crate) use rounding::Rounding;
