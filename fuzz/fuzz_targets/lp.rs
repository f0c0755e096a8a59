//! LP files.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| secateur_fuzz::read_and_write(data, secateur::Format::Lp));
