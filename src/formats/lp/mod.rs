//! The CPLEX LP format.

mod lexer;
mod read;
mod write;

pub(super) use lexer::begins_like_lp;
pub(super) use read::read;
pub(super) use write::write;
