//! Rational arithmetic, and models as their decimals are written.

mod model;

pub use model::ExactModel;
