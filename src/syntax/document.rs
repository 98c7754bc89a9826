//! The outcome of reading: a grammar with its sources, or what is wrong with the text.

use std::fmt;
use std::sync::Arc;

use super::lower::Duplicate;
use super::options::ReadOptions;
use super::reading::Notation;
use crate::ast::File;
use crate::diagnostic::{Diagnostic, Look, draw_all};
use crate::grammar::{Grammar, Style};
use crate::source::Sources;

/// A grammar as it was read.
#[derive(Clone, Debug)]
pub struct Document {
    pub(crate) sources: Sources,
    pub(crate) notation: Notation,
    pub(crate) grammar: Arc<Grammar>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) ast: Arc<File>,
    pub(crate) duplicates: Vec<Duplicate>,
    pub(crate) options: ReadOptions,
}

impl Document {
    /// The grammar.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// What the file says, as it says it.
    pub fn ast(&self) -> &File {
        &self.ast
    }

    /// The notation, as detected or asked for.
    pub fn notation(&self) -> Notation {
        self.notation
    }

    /// Notes and warnings on how the text was read.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The texts that the grammar's origins and the diagnostics point into.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// An answer comes back in the conventions in which it was asked.
    pub(crate) fn style(&self) -> Style {
        if self.notation == Notation::Course { Style::Course } else { Style::Textbook }
    }
}

/// The text is no grammar. Displays as the annotated reports.
#[derive(Clone)]
pub struct ReadError {
    pub(crate) sources: Sources,
    pub(crate) notation: Notation,
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) ast: Arc<File>,
    /// The text is sound, but the options do not fit it.
    pub(crate) blames_options: bool,
}

impl ReadError {
    /// The rules and declarations that have no error.
    pub fn ast(&self) -> &File {
        &self.ast
    }

    /// All that was found, of which at least one is an error.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The texts that the diagnostics point into.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(draw_all(&self.diagnostics, &self.sources, Look::default()).trim_end())
    }
}

/// `unwrap` and `?` in `main` show this, and the reports say more than the fields would.
impl fmt::Debug for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for ReadError {}
