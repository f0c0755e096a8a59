//! Decomposition files.
#![no_main]

use secateur_fuzz::{MODEL, in_file};

libfuzzer_sys::fuzz_target!(|data: &[u8]| drop(in_file(data, |path| MODEL.model().read_decomposition(path))));
