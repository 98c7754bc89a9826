//! LR tables: as a textbook numbers them, and as Bison decides them.
//!
//! ```
//! use cfgpipe::Grammar;
//! use cfgpipe::lr::{Method, Table};
//!
//! let grammar = Grammar::builder().rule("E", ["E", "+", "E"]).rule("E", ["x"]).build()?;
//! let table = Table::of(&grammar, Method::Lalr)?;
//! assert_eq!((table.state_count(), table.shift_reduce_count()), (5, 1));
//!
//! let ambiguity = table.ambiguities().remove(0).unwrap();
//! let words: Vec<&str> = ambiguity.sentence().iter().map(|&word| grammar.name(word)).collect();
//! assert_eq!(words, ["x", "+", "x", "+", "x"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arbiter;
mod automaton;
pub(crate) mod bits;
mod causes;
mod construction;
mod contests;
mod examples;
mod lookaheads;
mod parser;
mod ranks;
pub(crate) mod slots;
mod split;
mod subject;
mod table;
mod trees;

pub(crate) use arbiter::Arbiter;
pub(crate) use automaton::State;
pub(crate) use causes::{Cause, Causes, Reason};
pub(crate) use construction::Construction;
pub use construction::Method;
pub use examples::Ambiguity;
pub(crate) use examples::Example;
pub(crate) use ranks::Verdict;
pub use slots::Item;
pub(crate) use subject::useful;
pub use table::{Action, Conflict, Table};
pub(crate) use trees::Move;
