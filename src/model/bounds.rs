//! The closed interval that bounds a variable or a row.

use std::ops::{RangeFrom, RangeFull, RangeInclusive, RangeToInclusive};

use crate::base::{Error, INF, Result, widen_to_infinity};

/// A lower and an upper bound. Any of `a..=b`, `a..`, `..=b` and `..` converts to it.
///
/// A bound of 1e20 or beyond is infinite.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    lower: f64,
    upper: f64,
}

impl Bounds {
    /// From `lower` to `upper`, both included.
    pub fn new(lower: f64, upper: f64) -> Self {
        Self { lower: widen_to_infinity(lower), upper: widen_to_infinity(upper) }
    }

    /// The lower bound, or minus infinity.
    pub fn lower(self) -> f64 {
        self.lower
    }

    /// The upper bound, or infinity.
    pub fn upper(self) -> f64 {
        self.upper
    }

    pub(crate) fn shifted(self, by: f64) -> Self {
        Self::new(self.lower + by, self.upper + by)
    }

    pub(crate) fn validated(self, owner: impl FnOnce() -> String) -> Result<Self> {
        let fault = match self {
            _ if self.lower.is_nan() || self.upper.is_nan() => "a bound that is NaN",
            Self { lower: INF, .. } => "a lower bound of plus infinity",
            _ if self.upper == -INF => "an upper bound of minus infinity",
            _ => return Ok(self),
        };
        Err(Error::invalid(format!("{} has {fault}", owner())))
    }
}

impl<T: Into<f64>> From<RangeInclusive<T>> for Bounds {
    fn from(range: RangeInclusive<T>) -> Self {
        let (lower, upper) = range.into_inner();
        Self::new(lower.into(), upper.into())
    }
}

impl<T: Into<f64>> From<RangeFrom<T>> for Bounds {
    fn from(range: RangeFrom<T>) -> Self {
        Self::new(range.start.into(), INF)
    }
}

impl<T: Into<f64>> From<RangeToInclusive<T>> for Bounds {
    fn from(range: RangeToInclusive<T>) -> Self {
        Self::new(-INF, range.end.into())
    }
}

impl From<RangeFull> for Bounds {
    fn from(_: RangeFull) -> Self {
        Self::new(-INF, INF)
    }
}
