//! The tests of the public interface, as one program so that they link once.

mod common;

#[cfg(feature = "cli")]
mod command_line;
mod files;
mod linear_programs;
mod mixed_integer;
mod modelling;
mod plugins;
mod pricing;
mod warm_starts;
