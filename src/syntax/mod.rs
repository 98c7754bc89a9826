//! Text to [`Grammar`](crate::Grammar): `guess` decides how to read it, a reader builds its AST, and
//! `lower` gives that its meaning.

mod characters;
mod code;
mod combinators;
mod dialect;
mod document;
mod doubts;
mod embedded;
mod findings;
mod fragment;
mod guess;
mod habits;
mod imports;
mod input;
mod lower;
mod mistakes;
mod names;
mod notation;
mod notes;
mod options;
mod read;
mod readers;
mod reading;
mod sample;
mod tree;
mod view;

pub use document::{Document, ReadError};
pub(crate) use lower::{LikelyStart, likely_start};
pub(crate) use names::{bare_value, is_plain_name};
pub use notation::Notation;
pub(crate) use notation::{START_COMMENT, W3C_HEADER};
pub use options::ReadOptions;
pub use read::read;
pub(crate) use read::read_into;
pub(crate) use readers::plain::tokens::LONGEST_ANGLE_NAME;
