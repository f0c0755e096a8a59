//! A sparse linear combination in compensated arithmetic.

use super::dense::vectorised;
use super::{Line, Sum};

/// It grows to fit its indices.
#[derive(Debug, Clone, Default)]
pub(crate) struct Accumulator {
    sums: Vec<Sum>,
    is_listed: Vec<bool>,
    /// One longer than `sums`, so that an index can be written before it is known to be new.
    list: Vec<u32>,
    count: usize,
}

impl Accumulator {
    #[inline(always)]
    fn fit(&mut self, len: usize) {
        if len > self.sums.len() {
            self.sums.resize(len, Sum::default());
            self.is_listed.resize(len, false);
            self.list.resize(len + 1, 0);
        }
    }

    #[inline(always)]
    fn entry(&mut self, i: usize) -> &mut Sum {
        self.fit(i + 1);
        self.list[self.count] = i as u32;
        self.count += usize::from(!std::mem::replace(&mut self.is_listed[i], true));
        &mut self.sums[i]
    }

    #[inline]
    pub fn add(&mut self, i: usize, term: f64) {
        *self.entry(i) += term;
    }

    /// Adds `a * b` to entry `i`.
    #[inline]
    pub fn add_product(&mut self, i: usize, a: f64, b: f64) {
        self.entry(i).add_product(a, b);
    }

    /// Adds a multiple of a line whose indices are below `len`.
    pub fn add_line(&mut self, line: Line, weight: f64, len: usize) {
        self.fit(len);
        self.count = add_line(&mut self.sums, &mut self.is_listed, &mut self.list, self.count, line, weight);
    }

    /// Returns entry `i` plus `term`, and leaves it zero.
    #[inline]
    pub fn take_with(&mut self, i: usize, term: f64) -> f64 {
        if self.is_listed.get(i) != Some(&true) {
            return term;
        }
        self.sums[i] += term;
        std::mem::take(&mut self.sums[i]).value()
    }

    /// The nonzero entries, in the order in which they were first touched.
    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> + Clone {
        let entry = |&i: &u32| (i as usize, self.sums[i as usize].value());
        self.list[..self.count].iter().map(entry).filter(|&(_, a)| a != 0.0)
    }

    /// The entries that were touched.
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn clear(&mut self) {
        for &i in &self.list[..std::mem::take(&mut self.count)] {
            (self.sums[i as usize], self.is_listed[i as usize]) = (Sum::default(), false);
        }
    }
}

vectorised! {
    fn add_line(sums: &mut [Sum], is_listed: &mut [bool], list: &mut [u32], listed: usize, line: Line<'_>, weight: f64) -> usize {
        let mut count = listed;
        for (i, a) in line.iter() {
            list[count] = i as u32;
            count += usize::from(!std::mem::replace(&mut is_listed[i], true));
            sums[i].add_fused_product(a, weight);
        }
        count
    }
}
