//! Solution files. One that is read has a finite value for each variable.
#![no_main]

use secateur_fuzz::{MODEL, in_file};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(solution) = in_file(data, |path| MODEL.model().read_solution(path)) {
        assert!(solution.values().len() == 3 && solution.values().iter().all(|value| value.is_finite()));
    }
});
