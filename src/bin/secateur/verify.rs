//! `secateur verify`.

use crate::Failure;

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: &Arguments) -> Result<u8, Failure> {
    Ok(0)
}
