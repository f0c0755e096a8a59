//! Configuration files.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| drop(secateur_fuzz::in_file(data, |path| secateur::Options::read(path))));
