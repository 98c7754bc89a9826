//! Takes from a file what its own tool would use to build an LR table.
//!
//! For a Bison file that is its precedence, its mid-rule actions and its repeated rules.

use super::document::Document;
use crate::grammar::{Grammar, Rule};
use crate::limits::LimitError;
use crate::lr::{Construction, Method, Settings, Table};
use crate::util::progress::Progress;

impl Document {
    /// The method with which the file's own tool builds its table.
    pub(crate) fn lr_method(&self) -> Method {
        self.tool().lr_method(self.ast.declarations())
    }

    /// The settings for `grammar`, which is this document's or was made from it. Precedence counts
    /// only while the rules that it concerns are unchanged, and the rest only before any pass.
    pub(crate) fn lr_settings(&self, grammar: &Grammar) -> Settings<'_> {
        let (tool, declarations) = (self.tool(), self.ast.declarations());
        let has_precedence = !self.precedence.levels.is_empty()
            && self.precedence.applies_to(grammar, self.grammar());
        let mut settings = Settings {
            precedence: has_precedence.then_some(&self.precedence),
            has_default_precedence: tool.has_default_precedence(declarations),
            decides_as_lr1: tool.decides_as_lr1(declarations),
            ..Settings::default()
        };
        if !std::ptr::eq(self.grammar(), grammar) {
            return settings;
        }
        if tool.keeps_duplicates() {
            settings.duplicates = self.duplicates.iter().map(|it| (it.first, it.again)).collect();
        }
        if self.has_inner_actions {
            let origins = grammar
                .rules()
                .map(|rule: Rule| rule.origin)
                .chain(settings.duplicates.iter().map(|it| it.1));
            let actions =
                |origin| Some((origin, tool.mid_rule_actions(self.ast().alternative_at(origin)?)));
            settings.mid_rule_actions = origins.filter_map(actions).collect();
        }
        settings
    }
}

impl Table {
    /// The table that the file's own tool would build. The file's precedence settles the conflicts
    /// that it can. In a Yacc file, a mid-rule action is a non-terminal, and a rule that is given
    /// twice counts as two.
    ///
    /// # Errors
    /// Those of [`of`](Self::of).
    pub fn of_document(document: &Document, method: Method) -> Result<Self, LimitError> {
        let (grammar, progress) = (document.grammar(), Progress::default());
        Table::build(&Construction::of(grammar, &document.lr_settings(grammar), &progress)?, method)
    }
}
