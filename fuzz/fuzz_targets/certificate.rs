//! Certificates. Whatever is accepted must hold of the model's true optimum, which is 2.
#![no_main]

use secateur::exact::Claim;
use secateur_fuzz::MODEL;

fn value(fraction: &str) -> f64 {
    let (above, below) = fraction.split_once('/').unwrap_or((fraction, "1"));
    above.parse::<f64>().unwrap() / below.parse::<f64>().unwrap()
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    match MODEL.verify_from(data, "input") {
        Ok(Claim::Range { lower, upper, .. }) => {
            assert!(
                !lower.is_some_and(|end| value(&end) > 2.000_001) && !upper.is_some_and(|end| value(&end) < 1.999_999)
            );
        }
        Ok(claim) => assert_eq!(claim.to_string(), "the optimum is 2"),
        Err(_) => {}
    }
});
