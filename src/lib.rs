//! Reads a context-free grammar and runs a pipeline of passes over it.
//!
//! # Vocabulary
//!
//! - A [`Source`] is a text. [`read`] turns it into a [`Document`], in whichever [`Notation`] it is.
//! - Its [`ast`] is what the text says, with labels, actions, precedence and declarations.
//! - A [`Grammar`] is what the text means: [`Symbol`]s and [`Rule`]s under dense ids, each with the
//!   [`Span`] that it came from. An id is valid only for the grammar that handed it out.
//!   [`Grammar::builder`] makes one in code.
//! - [`analysis`] finds facts about a grammar, and [`transform`] makes another of the same language.
//! - [`lr`] builds bottom-up tables, and [`classes`] says which parsers a grammar can have.
//! - A [`Pipeline`] runs [`Pass`]es as the command line does. Its [`Outcome`] has their results, in
//!   any [`Format`], and their [`Diagnostic`]s.
//! - [`parse`] gives the tree of a sentence, and [`emit`] writes a grammar so that it reads back.
//!   [`Document::rewrite`] gives the author's own file with only the changed rules replaced.
//!
//! Errors are [`miette::Diagnostic`]s, so `?` in a `main` that returns [`miette::Result`] shows the
//! annotated source. The default feature `cli` is the command; a program needs none of it.
//! `examples/` has a linter, a pass of one's own and a calculator.
//!
//! # Running a pipeline
//!
//! ```
//! use cfgpipe::{Format, Pipeline, ReadOptions, Source};
//!
//! let source = Source::new("list.txt", "List -> List , x | x");
//! let document = cfgpipe::read(source, &ReadOptions::default())?;
//! let outcome = Pipeline::new(["unrecurse".parse()?]).verify(true).run(&document);
//!
//! assert!(outcome.succeeded());
//! assert_eq!(outcome.render(Format::Text), "== unrecurse ==\nList -> x List'\nList' -> , x List' | ε\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Calling the algorithms
//!
//! ```
//! use cfgpipe::analysis::{First, Ll1Table, Nullable};
//! use cfgpipe::{ReadOptions, Source, transform};
//!
//! let document = cfgpipe::read(Source::new("g.txt", "S -> a b | a c | d"), &ReadOptions::default())?;
//! let grammar = transform::factor(document.grammar(), &transform::Options::default())?;
//!
//! let first = First::of(&grammar, &Nullable::of(&grammar))?;
//! let names: Vec<&str> = first.get(grammar.start()).map(|terminal| grammar.name(terminal)).collect();
//! assert_eq!(names, ["a", "d"]);
//! assert!(Ll1Table::of(&grammar)?.is_ll1());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Snapshot-testing your own grammar
//!
//! The same input gives the same bytes, so a result makes a good [insta](https://insta.rs) snapshot.
//! In a test, load the grammar with [`Source::from_file`], and `cargo insta review` shows what each
//! edit of it changes.
//!
//! ```
//! use cfgpipe::{Format, Lint, Pipeline, ReadOptions, Source};
//!
//! let document = cfgpipe::read(Source::new("call.txt", "Call -> id ( ) | id ( id )"), &ReadOptions::default())?;
//! let outcome = Pipeline::new(["to-ll1".parse()?]).deny(Lint::Conflict).run(&document);
//!
//! assert!(outcome.succeeded());
//! insta::assert_snapshot!(outcome.render(Format::Text), @r"
//! == to-ll1 ==
//! Call -> id ( Call'
//! Call' -> ) | id )
//!
//! The grammar is LL(1).
//! ");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
// Some of what the library has is only for the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

pub mod analysis;
pub mod ast;
mod cancel;
pub mod classes;
#[cfg(feature = "cli")]
mod cli;
mod diagnostic;
mod grammar;
mod language;
mod limits;
pub mod lr;
pub mod parse;
mod pass_name;
mod pipeline;
mod render;
mod source;
mod syntax;
mod tools;
pub mod transform;
mod util;
mod write;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as cli_main;
pub use diagnostic::{Diagnostic, Label, Lint, LocatedDiagnostic, Severity};
pub use grammar::{
    BuildError, Grammar, GrammarBuilder, Lookahead, NonterminalId, Rule, RuleId, Style, Symbol,
    TerminalId,
};
pub use limits::LimitError;
pub use pipeline::{Outcome, ParsePassError, Pass, PassContext, Pipeline};
pub use render::Format;
pub use source::{Encoding, ParseEncodingError, Position, Source, Sources, Span};
pub use syntax::{Document, Notation, ReadError, ReadOptions, read};
pub use write::{EmitError, Emitted, Rewritten, Target, emit};
