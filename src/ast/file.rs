//! The root of the syntax tree, and searches for the node at a given position.
//!
//! In `S : a (b | c) ;`, the span of `b` leads to the rule `S` and to the alternative `b` inside
//! the group. Nodes are stored in source order, so each level of the tree takes one binary search.

use super::declaration::{Declaration, LexerRule};
use super::rule::{Alternative, Item, ItemKind, Rule};
use crate::source::Span;

/// The syntax tree of one grammar file. Each of its lists is in source order.
#[derive(Clone, Debug, Default)]
pub struct File {
    pub(crate) span: Span,
    pub(crate) rules: Vec<Rule>,
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) lexer_rules: Vec<LexerRule>,
    pub(crate) comments: Vec<Span>,
    pub(crate) imports: Vec<File>,
    /// Whether the file was loaded only for its tokens, as for ANTLR's `tokenVocab`.
    pub(crate) is_vocabulary: bool,
    /// Whether an imported file was not found, so that this file may use rules that we never saw.
    pub(crate) lacks_import: bool,
    /// Whether an imported file or a token vocabulary was not found, so that this file may use
    /// tokens that we never saw.
    pub(crate) lacks_vocabulary: bool,
}

/// Anything at the top level of a file.
pub(crate) enum Definition {
    Rule(Rule),
    Declarations(Vec<Declaration>),
    LexerRule(Box<LexerRule>),
}

impl From<Rule> for Definition {
    fn from(rule: Rule) -> Self {
        Definition::Rule(rule)
    }
}

impl From<Declaration> for Definition {
    fn from(declaration: Declaration) -> Self {
        Definition::Declarations(vec![declaration])
    }
}

impl From<LexerRule> for Definition {
    fn from(rule: LexerRule) -> Self {
        Definition::LexerRule(Box::new(rule))
    }
}

impl File {
    pub(crate) fn add(&mut self, definition: impl Into<Definition>) {
        match definition.into() {
            Definition::Rule(mut rule) => {
                rule.alternatives.shrink_to_fit();
                self.rules.push(rule);
            }
            Definition::Declarations(declarations) => self.declarations.extend(declarations),
            Definition::LexerRule(rule) => self.lexer_rules.push(*rule),
        }
    }

    /// The span of the whole text. Pass it to [`Sources::of`](crate::Sources::of) to get the file.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The rules of the grammar. If the file has syntax errors, only the error-free rules.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// Tokens, precedence, the start symbol, imports, options and code.
    pub fn declarations(&self) -> &[Declaration] {
        &self.declarations
    }

    /// The rules that define tokens.
    pub fn lexer_rules(&self) -> &[LexerRule] {
        &self.lexer_rules
    }

    /// Comments, and prose that was skipped, such as a title.
    pub fn comments(&self) -> &[Span] {
        &self.comments
    }

    /// The files that this one imports, directly or indirectly, for their rules or their tokens. If
    /// two of them define the same name, the earlier file wins.
    pub fn imports(&self) -> &[File] {
        &self.imports
    }

    /// Calls `visit` with every item of every rule of this file, outer before inner.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Item)) {
        self.rules.iter().for_each(|rule| rule.walk(visit));
    }

    /// This file, then its imports.
    pub(crate) fn with_imports(&self) -> impl Iterator<Item = &File> + Clone {
        std::iter::once(self).chain(&self.imports)
    }

    /// The rule that contains `span`, in this file or in an import. Takes logarithmic time.
    pub fn rule_at(&self, span: Span) -> Option<&Rule> {
        let file = self.with_imports().find(|file| file.span.source() == span.source())?;
        node_containing(&file.rules, span, |rule| rule.span)
    }

    /// The innermost alternative that contains `span`. Given the [origin](crate::Rule::origin) of a
    /// grammar's rule, this finds the alternative that the rule came from.
    pub fn alternative_at(&self, span: Span) -> Option<&Alternative> {
        self.nodes_at(span).alternative
    }

    /// The outermost item whose span is exactly `span`. Given the [origin](crate::Grammar::origin)
    /// of a generated non-terminal, this finds the group, repeat or set that it replaces.
    pub fn item_at(&self, span: Span) -> Option<&Item> {
        self.nodes_at(span).item
    }

    /// Walks down the tree towards `span`, one level of groups at a time.
    fn nodes_at(&self, span: Span) -> NodesAt<'_> {
        let mut found = NodesAt { alternative: None, item: None };
        let Some(rule) = self.rule_at(span) else { return found };
        let mut alternatives = rule.alternatives();
        while let Some(alternative) = node_containing(alternatives, span, Alternative::span) {
            found.alternative = Some(alternative);
            let Some(outer) = node_containing(&alternative.items, span, Item::span) else { break };
            let item = unwrapped_towards(outer, span);
            if item.span == span {
                found.item = Some(item);
                break;
            }
            let ItemKind::Group(inner) = &item.kind else { break };
            alternatives = inner;
        }
        found
    }
}

/// The nodes that a span leads to.
struct NodesAt<'f> {
    /// The innermost alternative that contains the span.
    alternative: Option<&'f Alternative>,
    /// The outermost item that has exactly the span.
    item: Option<&'f Item>,
}

/// Steps into annotations and repeats until an item has exactly `span`, or no step is possible.
/// From `x=(a | b)*`, the span of `a` leads to the group `(a | b)`.
fn unwrapped_towards(mut item: &Item, span: Span) -> &Item {
    while item.span != span {
        item = match &item.kind {
            ItemKind::Annotated(annotated) => &annotated.item,
            ItemKind::Repeat(repeat) if repeat.item.span.contains(span) => &repeat.item,
            ItemKind::Repeat(repeat) => match &repeat.separator {
                Some(separator) if separator.span.contains(span) => separator,
                _ => break,
            },
            _ => break,
        };
    }
    item
}

/// The node that contains `span`. `nodes` must be in source order.
fn node_containing<T>(nodes: &[T], span: Span, span_of: impl Fn(&T) -> Span) -> Option<&T> {
    let started_count = nodes.partition_point(|node| span_of(node).start() <= span.start());
    nodes[..started_count].last().filter(|node| span_of(node).contains(span))
}
