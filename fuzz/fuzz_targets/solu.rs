//! Files of known optima, which a plan reads.
#![no_main]

use secateur::lab::Plan;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let plan = |path: &std::path::Path| format!("version = 1\noptima = {path:?}\n[strategy.default]\n");
    secateur_fuzz::in_file(data, |path| drop(Plan::parse(&plan(path), ".")));
});
