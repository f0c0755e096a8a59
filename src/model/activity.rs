//! The least and the greatest value that a row can take within its columns' bounds.

use crate::base::INF;
use crate::sparse::{Line, Sum};

/// A sum whose infinite terms are counted apart, so that any term can be taken out again.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Extreme {
    finite: Sum,
    infinite: u32,
}

impl Extreme {
    #[inline]
    pub fn add(&mut self, term: f64) {
        if term.abs() == INF { self.infinite += 1 } else { self.finite += term }
    }

    #[inline]
    pub fn add_finite(&mut self, term: f64) {
        self.finite += term;
    }

    #[inline]
    pub fn remove(&mut self, term: f64) {
        if term.abs() == INF { self.infinite -= 1 } else { self.finite -= term }
    }

    #[inline]
    pub fn value(self, infinity: f64) -> f64 {
        if self.infinite > 0 { infinity } else { self.finite.value() }
    }

    #[inline]
    pub fn infinite_terms(self) -> u32 {
        self.infinite
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Activity {
    least: Extreme,
    most: Extreme,
}

/// The least and the greatest value of `a x`.
#[inline]
pub(crate) fn term_range(a: f64, lower: f64, upper: f64) -> (f64, f64) {
    if a > 0.0 { (a * lower, a * upper) } else { (a * upper, a * lower) }
}

impl Activity {
    pub fn of(row: Line, lower: &[f64], upper: &[f64]) -> Self {
        let mut activity = Self::default();
        row.iter().for_each(|(j, a)| activity.add(a, lower[j], upper[j]));
        activity
    }

    #[inline]
    pub fn add(&mut self, a: f64, lower: f64, upper: f64) {
        let (least, most) = term_range(a, lower, upper);
        self.least.add(least);
        self.most.add(most);
    }

    #[inline]
    pub fn remove(&mut self, a: f64, lower: f64, upper: f64) {
        let (least, most) = term_range(a, lower, upper);
        self.least.remove(least);
        self.most.remove(most);
    }

    #[inline]
    pub fn range(&self) -> (f64, f64) {
        (self.least.value(-INF), self.most.value(INF))
    }

    /// The range of the row without one of its terms.
    #[inline]
    pub fn without(mut self, a: f64, lower: f64, upper: f64) -> (f64, f64) {
        self.remove(a, lower, upper);
        self.range()
    }
}
