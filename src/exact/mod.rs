//! Rational arithmetic, and models as their decimals are written.

mod basis_file;
mod model;

pub use model::ExactModel;
