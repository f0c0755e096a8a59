//! Writes tiny models of mixed magnitudes, and judges answers to them against enumeration in fractions.
//! `benches/numerics.py` drives it.
//!
//! `cargo bench --bench numerics -- FIRST END` prints a JSON line for each seed, with the model and Secateur's verdict.
//! After each it reads a line with a list of other solvers' answers, and prints a list of their verdicts.

#![allow(dead_code, reason = "it shares the tests' modules")]

#[path = "../tests/suite/common/mod.rs"]
mod common;
#[path = "../tests/suite/magnitudes/judge.rs"]
mod judge;
#[path = "../tests/suite/magnitudes/models.rs"]
mod models;

use std::error::Error;

use secateur::{Options, Solver};
use serde_json::{Value, json};

use common::Random;
use common::exact::solve_mip;
use judge::{Answer, judge};
use models::FAMILIES;

fn main() -> Result<(), Box<dyn Error>> {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let [first, end, settings @ ..] = &words[..] else { return Err("usage: FIRST END [KEY=VALUE]...".into()) };
    let mut options = Options::default();
    options.set("gap", 0)?.set("threads", 1)?.set("time_limit", 5)?;
    for (key, value) in settings.iter().filter_map(|setting| setting.split_once('=')) {
        options.set(key, value)?;
    }
    for seed in first.parse()?..end.parse::<u64>()? {
        let (family, generate) = FAMILIES[seed as usize % FAMILIES.len()];
        let cases = [generate(&mut Random::new(seed))];
        let (mip, truth) = (&cases[0], solve_mip(&cases[0]));
        let verdict = |answer: Answer| format!("{:?}", judge(&cases, truth, &answer));
        let outcome = Solver::new(&mip.model()).options(&options).solve()?;
        let own = verdict(Answer::from(&outcome));
        let model = json!({
            "maximize": mip.sign() < 0.0, "constant": mip.constant, "cost": mip.cost, "bounds": mip.bounds,
            "integer": mip.integer, "rows": mip.rows, "sides": mip.sides,
        });
        println!(
            "{}",
            json!({"seed": seed, "family": family, "truth": format!("{truth:?}"), "verdict": own, "objective": outcome.objective(), "model": model})
        );
        let mut line = String::new();
        std::io::stdin().read_line(&mut line)?;
        let others: Vec<(String, Option<f64>, Option<Vec<f64>>)> = serde_json::from_str(&line)?;
        println!(
            "{}",
            Value::from_iter(others.into_iter().map(|(status, bound, values)| verdict(Answer {
                status,
                bound,
                values
            })))
        );
    }
    Ok(())
}
