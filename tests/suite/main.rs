//! The tests of the public interface, as one program so that they link once.

mod common;

#[cfg(feature = "cli")]
mod command_line;
mod decomposition;
mod files;
mod linear_programs;
mod mixed_integer;
mod modelling;
mod plugins;
mod pricing;
mod pricing_mistakes;
mod warm_starts;
