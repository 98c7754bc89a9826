//! Reads a context-free grammar and runs a pipeline of passes over it.
//!
//! ```
//! use cfgpipe::{Format, Pipeline, ReadOptions, Source};
//!
//! let source = Source::new("list.txt", "L -> L x | x * #");
//! let document = cfgpipe::read(source, &ReadOptions::default())?;
//! let outcome = Pipeline::new(["unrecurse".parse()?]).run(&document);
//!
//! assert_eq!(outcome.render(Format::Text), "== unrecurse ==\nL -> x L1 #\nL1 -> #\nL1 -> x L1 #\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod analysis;
mod cli;
mod diagnostic;
mod grammar;
mod language;
mod limits;
mod multimap;
mod pipeline;
mod progress;
mod render;
mod source;
mod syntax;
mod text;
pub mod transform;

#[doc(hidden)]
pub use cli::main as cli_main;
pub use diagnostic::{Diagnostic, Label, Lint, Severity};
pub use grammar::{Grammar, Lookahead, NonterminalId, Rule, RuleId, Style, Symbol, TerminalId};
pub use limits::LimitError;
pub use pipeline::{Outcome, ParsePassError, Pass, Pipeline};
pub use render::{EmitError, Emitted, Format, Target, emit};
pub use source::{Position, Source, Sources, Span};
pub use syntax::{Document, Notation, ReadError, ReadOptions, read};
