//! A basis as an open node stores it: two bits for each column and model row, and the tight cuts,
//! which it keeps alive.

use std::sync::Arc;

use crate::simplex::BasisStatus;

use super::Cut;

const STATUSES: [BasisStatus; 4] = [BasisStatus::Basic, BasisStatus::Lower, BasisStatus::Upper, BasisStatus::Free];

#[derive(Debug)]
pub(crate) struct PackedBasis {
    bits: Box<[u8]>,
    model_rows: usize,
    columns: usize,
    /// By rising id.
    pub tight_cuts: Box<[Arc<Cut>]>,
}

impl PackedBasis {
    pub fn new(
        rows: impl ExactSizeIterator<Item = BasisStatus>,
        columns: impl ExactSizeIterator<Item = BasisStatus>,
        mut tight_cuts: Vec<Arc<Cut>>,
    ) -> Self {
        let (model_rows, count) = (rows.len(), columns.len());
        let mut bits = vec![0; (model_rows + count).div_ceil(4)].into_boxed_slice();
        rows.chain(columns).enumerate().for_each(|(k, status)| bits[k / 4] |= (status as u8) << (2 * (k % 4)));
        tight_cuts.sort_unstable_by_key(|cut| cut.id);
        Self { bits, model_rows, columns: count, tight_cuts: tight_cuts.into() }
    }

    #[inline]
    pub fn model_row(&self, k: usize) -> BasisStatus {
        STATUSES[usize::from(self.bits[k / 4] >> (2 * (k % 4)) & 3)]
    }

    /// A column that was priced in later is at zero.
    #[inline]
    pub fn column(&self, j: usize) -> BasisStatus {
        if j < self.columns { self.model_row(self.model_rows + j) } else { BasisStatus::Lower }
    }

    pub fn cut(&self, cut: &Cut) -> BasisStatus {
        let is_tight = self.tight_cuts.binary_search_by_key(&cut.id, |tight| tight.id).is_ok();
        if is_tight { BasisStatus::Upper } else { BasisStatus::Basic }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.bits.len() + size_of_val(&*self.tight_cuts)
    }
}
