//! Basis files. The simplex method reaches the optimum from any basis that is read.
#![no_main]

use secateur::{Lp, LpStatus};
use secateur_fuzz::{MODEL, in_file};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(basis) = in_file(data, |path| MODEL.model().read_basis(path)) {
        let mut lp = Lp::from(MODEL.model());
        lp.set_basis(&basis).unwrap();
        assert_eq!(lp.solve(), LpStatus::Optimal);
    }
});
