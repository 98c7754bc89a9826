//! What a running pass sees, and may change.

use std::sync::Arc;

use super::Pipeline;
use crate::diagnostic::{Diagnostic, Lint};
use crate::grammar::{Grammar, Style};
use crate::limits::LimitError;
use crate::lr;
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
    /// That of the latest `lr` pass.
    pub lr_method: lr::Method,
}

impl Context<'_> {
    pub(super) fn transform_options(&self) -> transform::Options {
        let Pipeline { max_size, keeps_trees, verify, inputs, .. } = self.settings;
        let options = transform::Options::default().style(self.style).max_size(*max_size);
        options.keep_trees(*keeps_trees || *verify || !inputs.is_empty())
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

    pub(super) fn lr_construction(&self) -> Result<lr::Construction, LimitError> {
        lr::Construction::of(&self.grammar, &self.lr_settings(), &self.settings.progress)
    }

    /// What the file adds to the rules of the current grammar, less any precedence that the user
    /// asked to ignore.
    pub(super) fn lr_settings(&self) -> lr::Settings<'_> {
        let settings = self.document.lr_settings(&self.grammar);
        let precedence = settings.precedence.filter(|_| !self.settings.ignores_precedence);
        lr::Settings { precedence, ..settings }
    }

    pub(super) fn lr_table(&self, method: lr::Method) -> Result<lr::Table, Diagnostic> {
        lr::Table::build(&self.lr_construction()?, method).map_err(|limit| match method {
            lr::Method::Lr1 => Diagnostic::from(limit)
                .with_help("`-p lr=ielr` takes the same decisions with far fewer states"),
            _ => limit.into(),
        })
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
