//! A whole file, and the ways from a place in it to its node.

use super::declaration::{Declaration, LexerRule};
use super::rule::{Alternative, Item, ItemKind, Rule};
use crate::source::Span;

/// One file. Each of its lists is in source order.
#[derive(Clone, Debug, Default)]
pub struct File {
    pub(crate) span: Span,
    pub(crate) rules: Vec<Rule>,
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) lexer_rules: Vec<LexerRule>,
    pub(crate) comments: Vec<Span>,
    pub(crate) imports: Vec<File>,
    /// It was read for its tokens only.
    pub(crate) is_vocabulary: bool,
    /// A file that it names was not found, so it may use rules or tokens that we do not know.
    pub(crate) lacks_import: bool,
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

    /// The whole text. [`Sources::of`](crate::Sources::of) finds the file by it.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The rules of the grammar. Of a file with errors, those that have none.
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

    /// The files that were read with this one, for their rules or their tokens, directly or through
    /// one another. Of two definitions, the one in the earlier file counts.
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

    /// The rule in which a span lies, here or in an import. Takes logarithmic time.
    pub fn rule_at(&self, span: Span) -> Option<&Rule> {
        let file = self.with_imports().find(|file| file.span.source() == span.source())?;
        node_containing(&file.rules, span, |rule| rule.span)
    }

    /// The innermost alternative in which a span lies. With the [origin](crate::Rule::origin) of a
    /// grammar's rule, that is the alternative which the rule is, or was derived from.
    pub fn alternative_at(&self, span: Span) -> Option<&Alternative> {
        self.descend(span).0
    }

    /// The outermost item that has just this span. With the [origin](crate::Grammar::origin) of a
    /// helper non-terminal, that is the group, repeat or set which it stands for.
    pub fn item_at(&self, span: Span) -> Option<&Item> {
        self.descend(span).1
    }

    fn descend(&self, span: Span) -> (Option<&Alternative>, Option<&Item>) {
        let mut alternatives = self.rule_at(span).map_or(&[][..], Rule::alternatives);
        let mut innermost = None;
        while let Some(alternative) =
            node_containing(alternatives, span, |alternative| alternative.span)
        {
            innermost = Some(alternative);
            alternatives = &[];
            let mut next = node_containing(&alternative.items, span, |item| item.span);
            while let Some(item) = next.take() {
                match &item.kind {
                    _ if item.span == span => return (innermost, Some(item)),
                    ItemKind::Group(inner) => alternatives = inner,
                    ItemKind::Annotated(annotated) => next = Some(&annotated.item),
                    ItemKind::Repeat(repeat) => {
                        let mut parts = std::iter::once(&repeat.item).chain(&repeat.separator);
                        next = parts.find(|part| part.span.contains(span));
                    }
                    _ => {}
                }
            }
        }
        (innermost, None)
    }
}

/// Of nodes in source order, the one that holds the span.
fn node_containing<T>(nodes: &[T], span: Span, span_of: impl Fn(&T) -> Span) -> Option<&T> {
    let started_count = nodes.partition_point(|node| span_of(node).start() <= span.start());
    nodes[..started_count].last().filter(|node| span_of(node).contains(span))
}
