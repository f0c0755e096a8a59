//! Certificates. Whatever is accepted must claim the model's true optimum.
#![no_main]

use secateur_fuzz::MODEL;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(claim) = MODEL.verify_from(data, "input") {
        assert_eq!(claim.to_string(), "the optimum is 2");
    }
});
