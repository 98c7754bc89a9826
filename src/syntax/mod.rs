//! Text to [`Grammar`](crate::Grammar): `guess` decides how to read it, a reader builds its AST, and
//! `lower` gives that its meaning.

mod ast;
mod characters;
mod code;
mod combinators;
mod dialect;
mod document;
mod ebnf;
mod findings;
mod guess;
mod imports;
mod input;
mod legacy;
mod literals;
mod lower;
mod mistakes;
mod names;
mod notes;
mod old_interner;
mod old_lower;
mod options;
mod plain;
mod read;
mod readers;
mod reading;
mod scan;

pub use document::{Document, ReadError};
pub(crate) use names::{bare_value, is_plain_name};
pub use options::ReadOptions;
pub(crate) use plain::marks::LONGEST_ANGLE_NAME;
pub use read::read;
pub(crate) use read::read_into;
pub use reading::Notation;
