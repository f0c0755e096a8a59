//! Letchford and Lodi's strong Chvátal–Gomory cut, for a knapsack without a continuous part.
//!
//! With `k` such that `1 / (k + 1) ≤ f₀ < 1 / k`, the fractional parts above `f₀` fall into `k` equal
//! classes, and a coefficient in class `p` is rounded to `⌊a⌋ + p / (k + 1)`.

use crate::sparse::Sum;
use crate::sparse::dense::vectorised;

use super::knapsack::Knapsack;

/// A value this near to the edge of a class is put in the weaker one.
const MARGIN: f64 = 1e-9;

vectorised! {
    pub(super) fn round(knapsack: &mut Knapsack, divisor: f64) {
        let quotient = knapsack.rhs.value() / divisor;
        let f0 = quotient - quotient.floor() + MARGIN;
        let classes = (1.0 / f0).ceil() - 1.0;
        for item in &mut knapsack.integers {
            let a = item.a / divisor;
            let class = (classes * (a - a.floor() - f0) / (1.0 - f0) - MARGIN).ceil().max(0.0);
            item.a = if a.ceil() - a < 1e-12 { a.ceil() } else { a.floor() + class / (classes + 1.0) };
        }
        knapsack.rhs = Sum::new(quotient.floor());
    }
}
