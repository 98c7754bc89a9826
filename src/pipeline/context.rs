//! What a running pass sees, and may change.

use std::sync::Arc;

use super::Pipeline;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::grammar::{Grammar, Style};
use crate::source::Sources;
use crate::syntax::Document;
use crate::transform;

pub(super) struct Context<'a> {
    pub settings: &'a Pipeline,
    pub document: &'a Document,
    pub style: Style,
    /// The grammar that the previous pass left.
    pub grammar: Arc<Grammar>,
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
}

impl Context<'_> {
    pub(super) fn transform_options(&self) -> transform::Options {
        transform::Options::default().style(self.style).max_size(self.settings.max_size)
    }

    /// Records a diagnostic, at the level that the user chose if it is a lint. An error fails the
    /// run, but does not end it.
    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        let chosen = self
            .settings
            .lint_levels
            .iter()
            .rev()
            .find(|(lint, _)| Code::Lint(*lint) == diagnostic.kind());
        match chosen.map(|&(_, level)| level) {
            Some(LintLevel::Allow) => {}
            Some(LintLevel::Deny) => {
                self.diagnostics.push(diagnostic.with_severity(Severity::Error))
            }
            None => self.diagnostics.push(diagnostic),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LintLevel {
    Allow,
    Deny,
}
