//! A file's rules as its tool sees them once the rules with parameters have been expanded.
//!
//! For `s: list(expr)`, there is a rule `s: list_expr`, and an *instance* `list_expr` that is a copy
//! of the *template* `list` with `expr` in place of its parameter. Every item keeps its span, so the
//! text of an action can be looked up even in an instance.

use rustc_hash::FxHashMap;

use super::declared::{SymbolList, symbol_lists};
use crate::ast::{Declaration, File, Item, Rule, Text};
use crate::source::{SourceId, Sources, Span};

/// The rules without parameters, followed by the instances that they use.
pub(crate) struct Expansion {
    pub rules: Vec<Rule>,
    /// By the name of its rule, where each instance comes from.
    pub instances: FxHashMap<Text, Instance>,
}

pub(crate) enum Instance {
    /// Each argument is one symbol, or the name of a template.
    Call { template: Text, arguments: Vec<Item> },
    /// An argument that has its own alternatives, as in `option(COLON t = typ { t })`.
    Anonymous,
}

/// An [`Expansion`] together with the texts that its spans point into.
pub(crate) struct ExpandedFile<'a> {
    pub rules: Vec<Rule>,
    pub instances: FxHashMap<Text, Instance>,
    pub declarations: &'a [Declaration],
    /// The declarations that list non-terminals, such as `%type <n> e t`.
    pub symbol_lists: Vec<SymbolList<'a>>,
    /// For each name, the indices of its rules.
    definitions: FxHashMap<Text, Vec<usize>>,
    /// The declared type of each token or non-terminal that has one, with its angle brackets.
    types: FxHashMap<&'a str, &'a str>,
    sources: &'a Sources,
    library: &'static str,
}

impl<'a> ExpandedFile<'a> {
    /// `library` is the text of the tool's built-in templates.
    pub(crate) fn new(
        expansion: Expansion,
        file: &'a File,
        sources: &'a Sources,
        library: &'static str,
    ) -> Self {
        let mut definitions: FxHashMap<Text, Vec<usize>> = FxHashMap::default();
        for (index, rule) in expansion.rules.iter().enumerate() {
            definitions.entry(rule.name.text.clone()).or_default().push(index);
        }
        let text = sources.main().text();
        let symbol_lists = symbol_lists(file, text);
        let mut types = FxHashMap::default();
        for list in &symbol_lists {
            types.extend(
                list.entries.iter().filter_map(|entry| Some((entry.text, entry.value_type?))),
            );
        }
        for token in file.declarations.iter().flat_map(Declaration::tokens) {
            let Some(value_type) = token.value_type else { continue };
            for spelling in std::iter::once(&token.symbol).chain(&token.alias) {
                types.insert(&text[spelling.span.range()], &text[value_type.range()]);
            }
        }
        let Expansion { rules, instances } = expansion;
        let declarations = &file.declarations;
        ExpandedFile {
            rules,
            instances,
            declarations,
            symbol_lists,
            definitions,
            types,
            sources,
            library,
        }
    }

    /// The text at a span of any of the rules.
    pub(crate) fn text(&self, span: Span) -> &'a str {
        let whole = match span.source() {
            SourceId::LIBRARY => self.library,
            _ => self.sources.of(span).map_or("", |source| source.text()),
        };
        whole.get(span.range()).unwrap_or("")
    }

    /// The indices in `rules` of the rules that define `name`. Empty for a token.
    pub(crate) fn definitions(&self, name: &str) -> &[usize] {
        self.definitions.get(&Text::new(name)).map_or(&[], Vec::as_slice)
    }

    /// The first rule that defines `name`.
    pub(crate) fn rule(&self, name: &str) -> Option<&Rule> {
        self.definitions(name).first().map(|&index| &self.rules[index])
    }

    pub(crate) fn instance(&self, name: &str) -> Option<&Instance> {
        self.instances.get(&Text::new(name))
    }

    /// The declared type of the symbol that is spelled so, as in `<int>`.
    pub(crate) fn value_type(&self, symbol: &str) -> Option<&'a str> {
        self.types.get(symbol).copied()
    }
}
