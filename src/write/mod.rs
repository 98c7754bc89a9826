//! Writes grammars as text: the inverse of `syntax`.

mod emit;
pub(crate) mod fold;
pub(crate) mod listing;
mod rewrite;

pub use emit::{EmitError, Emitted, Target, emit};
pub(crate) use emit::{Request, Written};
pub use rewrite::Rewritten;
