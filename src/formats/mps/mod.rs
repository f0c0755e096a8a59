//! The MPS format, fixed and free.

mod fields;
mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;
