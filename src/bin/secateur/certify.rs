//! Certificates, for `secateur solve`.

use std::path::Path;

use secateur::Outcome;

use crate::Failure;
use crate::extra::{Extra, Report, Run};

#[derive(clap::Args)]
#[group(id = "certify")]
pub struct Flags {}

impl Extra for Flags {
    fn destinations(&self) -> Vec<&Path> {
        Vec::new()
    }

    fn finish(&self, _: &Run, _: &Outcome, _: &mut Report) -> Result<(), Failure> {
        Ok(())
    }
}
