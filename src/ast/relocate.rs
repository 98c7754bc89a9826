//! Changes the spans of syntax tree nodes, so that diagnostics point at text that the user wrote.
//!
//! A grammar that is embedded in Markdown or LaTeX is parsed from an extracted copy, and its spans
//! are then mapped back to the document. Likewise, a built-in or inlined rule can be given the span
//! of the place where it is used.

use super::declaration::{Declaration, DeclarationKind};
use super::file::File;
use super::name::Name;
use super::rule::{Alternative, Item, ItemKind, Members, Rule};
use crate::source::Span;

/// Gives the new span for an old one.
type SpanMap<'a> = &'a dyn Fn(Span) -> Span;

impl File {
    /// Applies `to` to the span of everything in this file. The file's own span and its imports are
    /// unchanged.
    pub(crate) fn move_spans(&mut self, to: SpanMap) {
        self.rules.iter_mut().for_each(|rule| rule.move_spans(to));
        self.declarations.iter_mut().for_each(|declaration| declaration.move_spans(to));
        self.comments.iter_mut().for_each(|comment| *comment = to(*comment));
        for rule in &mut self.lexer_rules {
            rule.span = to(rule.span);
            rule.name.move_spans(to);
            if let Some(spelling) = &mut rule.spelling {
                spelling.move_spans(to);
            }
        }
    }
}

impl Declaration {
    fn move_spans(&mut self, to: SpanMap) {
        use DeclarationKind::*;
        self.span = to(self.span);
        match &mut self.kind {
            Grammar(name) | Vocabulary(name) => name.move_spans(to),
            Start(names) | Import(names) => names.iter_mut().for_each(|name| name.move_spans(to)),
            Tokens(tokens) | Precedence(_, tokens) => {
                for token in tokens {
                    token.symbol.move_spans(to);
                    token.value_type = token.value_type.map(to);
                    if let Some(alias) = &mut token.alias {
                        alias.move_spans(to);
                    }
                }
            }
            Code | Directive(_) => {}
        }
    }
}

impl Name {
    fn move_spans(&mut self, to: SpanMap) {
        self.span = to(self.span);
    }
}

impl Rule {
    pub(crate) fn move_spans(&mut self, to: SpanMap) {
        self.span = to(self.span);
        self.name.move_spans(to);
        self.alternatives.iter_mut().for_each(|alternative| alternative.move_spans(to));
        if let Some(signature) = &mut self.signature {
            signature.attributes.iter_mut().for_each(|span| *span = to(*span));
            signature.parameters.iter_mut().for_each(|name| name.move_spans(to));
        }
    }
}

impl Alternative {
    pub(crate) fn move_spans(&mut self, to: SpanMap) {
        self.span = to(self.span);
        self.items.iter_mut().for_each(|item| item.move_spans(to));
    }
}

impl Item {
    pub(crate) fn move_spans(&mut self, to: SpanMap) {
        self.span = to(self.span);
        match &mut self.kind {
            ItemKind::Group(alternatives) => {
                // Each alternative moves its own items, which must not be moved again below.
                alternatives.iter_mut().for_each(|alternative| alternative.move_spans(to));
                return;
            }
            ItemKind::Annotated(annotated) => {
                if let Some(label) = &mut annotated.label {
                    label.move_spans(to);
                }
            }
            ItemKind::Call(call) => call.name.move_spans(to),
            _ => {}
        }
        self.parts_mut().into_iter().for_each(|part| part.move_spans(to));
    }

    /// The items nested directly in this one, such as the `a` and `b` of `(a | b)`.
    pub(crate) fn parts_mut(&mut self) -> Vec<&mut Item> {
        match &mut self.kind {
            ItemKind::Group(group) => group.iter_mut().flat_map(|each| &mut each.items).collect(),
            ItemKind::Repeat(repeat) => {
                std::iter::once(&mut repeat.item).chain(&mut repeat.separator).collect()
            }
            ItemKind::Difference(both) => vec![&mut both.item, &mut both.except],
            ItemKind::Annotated(annotated) => vec![&mut annotated.item],
            ItemKind::Precedence(token) => vec![token],
            ItemKind::Call(call) => call.arguments.iter_mut().collect(),
            ItemKind::Set(set) => match &mut set.members {
                Members::TokensExcept(tokens) => tokens.iter_mut().collect(),
                _ => Vec::new(),
            },
            _ => Vec::new(),
        }
    }
}
