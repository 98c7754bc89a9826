//! What a running pass sees, and may change.

use std::sync::Arc;

use super::Pipeline;
use crate::diagnostic::{Diagnostic, Lint};
use crate::grammar::{Grammar, Style};
use crate::source::Sources;
use crate::syntax::Document;
use crate::transform;

pub(super) struct Context<'a> {
    pub settings: &'a Pipeline,
    pub document: &'a Document,
    pub style: Style,
    /// The name of the running pass.
    pub pass: &'static str,
    pub is_built_in: bool,
    /// The grammar that the previous pass left.
    pub grammar: Arc<Grammar>,
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
}

impl Context<'_> {
    pub(super) fn transform_options(&self) -> transform::Options {
        transform::Options::default().style(self.style).max_size(self.settings.max_size)
    }

    /// Records a diagnostic, at the level that the user chose if it is a lint, and returns its
    /// index unless it is silenced. An error fails the run, but does not end it.
    pub(super) fn report(&mut self, diagnostic: Diagnostic) -> Option<usize> {
        self.diagnostics.push(self.settings.at_its_level(diagnostic)?);
        Some(self.diagnostics.len() - 1)
    }

    pub(super) fn level_of(&self, lint: Lint) -> Option<LintLevel> {
        self.settings.level_of(lint)
    }

    /// Whether the grammar is still the one that the user wrote.
    pub(super) fn is_as_written(&self) -> bool {
        Arc::ptr_eq(&self.grammar, &self.document.grammar)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LintLevel {
    Allow,
    Deny,
}
