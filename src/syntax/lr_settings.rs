//! Takes from a file what its own tool would use to build an LR table.
//!
//! For a Bison file that is its precedence, its mid-rule actions and its repeated rules. For a Lark
//! file it is the priorities of its rules.

use rustc_hash::FxHashMap;

use super::document::Document;
use crate::grammar::{Grammar, NonterminalId, Purpose, Rule};
use crate::lr::{Method, Settings};
use crate::source::Span;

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
            needs_unanimous_precedence: tool.needs_unanimous_precedence(),
            priorities: self.priorities(grammar),
            is_generalized: tool.is_generalized(declarations),
            library_order: tool.template_library().map(|_| tool.library_order()),
            decides_as_lr1: self.lr_method() != Method::Lalr,
            ..Settings::default()
        };
        if !std::ptr::eq(self.grammar(), grammar) {
            return settings;
        }
        if tool.keeps_duplicates() {
            settings.duplicates = self.duplicates.iter().map(|it| (it.rule, it.again)).collect();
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

    /// The priority of each of the author's non-terminals that has one.
    fn priorities(&self, grammar: &Grammar) -> FxHashMap<NonterminalId, i64> {
        let tool = self.tool();
        if !tool.has_priorities() {
            return FxHashMap::default();
        }
        let priority = |id| {
            let attributes = self.ast().rule_at(grammar.origin(id))?.attributes();
            let of_text =
                |&span: &Span| tool.priority(&self.sources.of(span)?.text()[span.range()]);
            Some((id, attributes.iter().find_map(of_text)?))
        };
        grammar
            .nonterminals()
            .filter(|&id| grammar.purpose(id) == Purpose::Own)
            .filter_map(priority)
            .collect()
    }
}
