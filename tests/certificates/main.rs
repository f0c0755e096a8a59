//! Certificates: their claims against the rational oracle and enumeration, and what the verifier must reject.

#[path = "../suite/common/mod.rs"]
#[allow(dead_code, reason = "each test program uses its own part of this module")]
mod common;

mod claims;
#[cfg(feature = "cli")]
mod command_line;
mod rejection;

use secateur::Format;
use secateur::certificate::{Certificate, Prover};
use secateur::exact::ExactModel;

fn read(text: &str) -> ExactModel {
    ExactModel::read_from(text.as_bytes(), "model", Format::Lp).unwrap()
}

fn prove(model: &ExactModel) -> Certificate {
    Prover::new(model).prove().unwrap()
}
