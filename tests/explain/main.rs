//! The exact simplex method: known results, random models against an oracle, and every output.

#[path = "../suite/common/mod.rs"]
#[allow(dead_code, reason = "each test program uses its own part of this module")]
mod common;

#[cfg(feature = "cli")]
mod command_line;
mod known_results;
mod outputs;
mod random_models;
mod steering;

use secateur::exact::ExactModel;
use secateur::explain::{Explainer, Explanation, Fraction, Output, View};
use secateur::{Format, Model};

fn textbook(name: &str) -> Explainer<'static> {
    Explainer::read(format!("instances/textbook/{name}")).unwrap()
}

fn explainer(model: &Model) -> Explainer<'static> {
    Explainer::new(&ExactModel::from(model)).unwrap()
}

fn written(text: &str) -> Explainer<'static> {
    Explainer::new(&ExactModel::read_from(text.as_bytes(), "test", Format::Lp).unwrap()).unwrap()
}

/// The numbers, with blanks between.
fn numbers(named: Option<&[(String, Fraction)]>) -> String {
    named.unwrap().iter().map(|entry| entry.1.to_string()).collect::<Vec<_>>().join(" ")
}

fn objective(explanation: &Explanation) -> String {
    explanation.objective().unwrap().to_string()
}

/// `entering:leaving` for each pivot and flip.
fn moves(explanation: &Explanation) -> Vec<String> {
    explanation.steps().filter_map(|step| Some(format!("{}:{}", step.entering()?, step.leaving()?))).collect()
}

fn json(explanation: &Explanation) -> serde_json::Value {
    serde_json::from_str(&explanation.render(Output::Json, View::ALL).unwrap()).unwrap()
}
