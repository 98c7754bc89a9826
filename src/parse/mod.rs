//! Parsing sentences to trees, with any grammar.
//!
//! ```
//! use cfgpipe::Grammar;
//! use cfgpipe::parse::Parser;
//!
//! let grammar = Grammar::builder().rule("Sum", ["Sum", "+", "x"]).rule("Sum", ["x"]).build()?;
//! let parsed = Parser::new(&grammar)?.parse("x+x + x")?;
//!
//! let parts: Vec<&str> = parsed.tree().root().children().map(|node| parsed.text(node)).collect();
//! assert_eq!(parts, ["x+x", "+", "x"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod count;
pub(crate) mod earley;
mod engine;
mod original;
pub(crate) mod predictive;
mod rejection;
pub(crate) mod trace;
mod tree;
pub(crate) mod undo;
pub(crate) mod words;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use count::TreeCount;
pub(crate) use engine::{Engine, TableParser};
pub use original::{UndoError, original_tree};
pub(crate) use rejection::Typed;
pub use tree::{Node, Tree};
use words::Lexicon;

use crate::diagnostic::LocatedDiagnostic;
use crate::grammar::{Grammar, Lookahead};
use crate::limits::LimitError;
use crate::source::{Source, Sources, Span};

/// Parses as the pass `parse` does: by table in linear time if the grammar is LL(1), and else with
/// Earley's parser, in cubic time at worst.
pub struct Parser<'g> {
    grammar: &'g Grammar,
    lexicon: Lexicon<'g>,
    engine: Engine<'g>,
}

impl std::fmt::Debug for Parser<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Parser").field("grammar", self.grammar).finish_non_exhaustive()
    }
}

/// A sentence that was accepted.
#[derive(Clone, Debug)]
pub struct Parsed<'s> {
    text: &'s str,
    ranges: Vec<Range<usize>>,
    tree: Tree,
    is_ambiguous: bool,
}

/// Why a text has no tree.
#[derive(Clone, Debug, thiserror::Error, miette::Diagnostic)]
#[non_exhaustive]
pub enum ParseError {
    /// It is no sentence of the grammar.
    #[error("{diagnostic}")]
    #[diagnostic(forward(diagnostic))]
    #[non_exhaustive]
    Rejected {
        /// The position of the first word that cannot come where it does, or the number of words
        /// if the text ends too early.
        position: usize,
        /// What could have come there.
        expected: Vec<Lookahead>,
        /// The same in words, pointing into the text.
        diagnostic: LocatedDiagnostic,
    },
    /// Parsing it would take too long.
    #[error(transparent)]
    #[diagnostic(transparent)]
    Limit(#[from] LimitError),
}

impl<'g> Parser<'g> {
    /// Prepares for any number of sentences.
    ///
    /// # Errors
    /// If the grammar's FIRST and FOLLOW sets pass their limit.
    pub fn new(grammar: &'g Grammar) -> Result<Self, LimitError> {
        Ok(Parser { grammar, lexicon: Lexicon::of(grammar), engine: Engine::exact(grammar)? })
    }

    /// Splits a text into terminals, at spaces and then by longest match, and parses those.
    ///
    /// # Errors
    /// If it is no sentence, or takes more than 20,000,000 steps.
    pub fn parse<'s>(&mut self, text: &'s str) -> Result<Parsed<'s>, ParseError> {
        let (mut words, ranges) = self.lexicon.split(text);
        let (parse, trees) = self.engine.parse(&mut words, false)?;
        let Some(first) = parse.mismatches.first() else {
            let tree = Tree::of(self.grammar, &parse.derivation);
            return Ok(Parsed { text, ranges, tree, is_ambiguous: trees != TreeCount::ONE });
        };
        let mut sources = Sources::default();
        let span = Span::new(sources.add(Arc::new(Source::new("<input>", text))), 0..text.len());
        let typed = Typed { text, span, words: &words, ranges: &ranges };
        let diagnostic = LocatedDiagnostic::of_errors(
            &typed.rejections(self.grammar, &parse.mismatches),
            &sources,
        );
        Err(ParseError::Rejected {
            position: first.position,
            expected: first.expected.clone(),
            diagnostic: diagnostic.expect("each mismatch is an error"),
        })
    }
}

impl<'s> Parsed<'s> {
    /// Its tree; of several, always the same one.
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// Whether it has other trees too.
    pub fn is_ambiguous(&self) -> bool {
        self.is_ambiguous
    }

    /// The part of the text that a node of its tree covers.
    pub fn text(&self, node: Node) -> &'s str {
        let words = node.words();
        match self.ranges.get(words.start..words.end.min(self.ranges.len())) {
            Some(ranges @ [first, ..]) => &self.text[first.start..ranges[ranges.len() - 1].end],
            _ => "",
        }
    }
}
