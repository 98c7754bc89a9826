//! Finds the Menhir production of which a plain rule is a copy, undoing `%inline`.
//!
//! ```text
//! e: a = e o = op b = e { … }        %inline op: PLUS { Add } | MINUS { Sub } | TIMES { Mul }
//! ```
//!
//! The rules `e -> e PLUS t` and `e -> e MINUS t` both match that production, with the layer `t` for
//! its last symbol. They differ only in their choice for `op`, so [`merged`] makes one [`Copy`] of
//! them, in which `op` has two of its three alternatives.

use rustc_hash::FxHashMap;

use crate::ast::{Item, ItemKind, tokens_by_alias};
use crate::grammar::{Grammar, Symbol};
use crate::tools::ExpandedFile;
use crate::write::rewrite::plan::Plan;

/// One search tries at most this many items. Only a recursive `%inline` rule, which Menhir
/// refuses, should need more.
const MOST_STEPS: usize = 100_000;
const DEEPEST_INLINING: usize = 50;

/// Identifies a production by indices into `ExpandedFile::rules` and that rule's alternatives.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Production {
    pub rule: usize,
    pub alternative: usize,
}

/// A production, and what takes the place of each of its symbols.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Copy {
    pub production: Production,
    pub fills: Vec<Fill>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Fill {
    Symbol(Symbol),
    /// Some of the productions of an `%inline` rule.
    Inline(Vec<Copy>),
}

pub(super) struct Matcher<'a> {
    plan: &'a Plan<'a>,
    file: &'a ExpandedFile<'a>,
    grammar: &'a Grammar,
    tokens_by_alias: FxHashMap<&'a str, &'a str>,
}

impl<'a> Matcher<'a> {
    /// `grammar` is the new grammar.
    pub(super) fn new(plan: &'a Plan, file: &'a ExpandedFile, grammar: &'a Grammar) -> Self {
        Matcher { plan, file, grammar, tokens_by_alias: tokens_by_alias(file.declarations) }
    }

    /// The items of a production that stand for symbols.
    pub(super) fn symbols(
        &self,
        production: Production,
    ) -> impl Iterator<Item = &'a Item> + use<'a> {
        self.file.rules[production.rule].alternatives[production.alternative].symbols()
    }

    pub(super) fn productions(&self, name: &str) -> impl Iterator<Item = Production> + use<'a> {
        let file = self.file;
        let of_rule = move |&rule: &usize| {
            (0..file.rules[rule].alternatives.len())
                .map(move |alternative| Production { rule, alternative })
        };
        file.definitions(name).iter().flat_map(of_rule)
    }

    /// The first production of the rule `name` of which `symbols` are a copy.
    pub(super) fn find(&self, name: &str, symbols: &[Symbol]) -> Option<Copy> {
        let mut steps = MOST_STEPS;
        self.productions(name).find_map(|production| {
            let prefixes = self.prefixes(production, symbols, 0, &mut steps);
            prefixes.into_iter().find(|(_, length)| *length == symbols.len()).map(|(copy, _)| copy)
        })
    }

    /// Each way in which the first of `symbols` are a copy of the production, with how many they are.
    fn prefixes(
        &self,
        production: Production,
        symbols: &[Symbol],
        depth: usize,
        steps: &mut usize,
    ) -> Vec<(Copy, usize)> {
        let mut ways = vec![(Copy { production, fills: Vec::new() }, 0)];
        for item in self.symbols(production) {
            let mut longer = Vec::new();
            for (copy, length) in ways {
                for (fill, more) in self.fills(item.unannotated(), &symbols[length..], depth, steps)
                {
                    let mut copy = copy.clone();
                    copy.fills.push(fill);
                    longer.push((copy, length + more));
                }
            }
            ways = longer;
        }
        ways
    }

    /// As `prefixes`, for one item.
    fn fills(
        &self,
        item: &Item,
        symbols: &[Symbol],
        depth: usize,
        steps: &mut usize,
    ) -> Vec<(Fill, usize)> {
        *steps = steps.saturating_sub(1);
        let Some(name) = self.name_of(item).filter(|_| *steps > 0) else { return Vec::new() };
        if let Some(&first) = symbols.first()
            && self.old_name(first) == Some(name)
        {
            return vec![(Fill::Symbol(first), 1)];
        }
        if depth == DEEPEST_INLINING || !self.file.rule(name).is_some_and(|rule| rule.is_inline()) {
            return Vec::new();
        }
        let ways = self
            .productions(name)
            .flat_map(|inner| self.prefixes(inner, symbols, depth + 1, steps));
        ways.map(|(copy, length)| (Fill::Inline(vec![copy]), length)).collect()
    }

    fn name_of<'i>(&self, item: &'i Item) -> Option<&'i str>
    where
        'a: 'i,
    {
        match &item.kind {
            ItemKind::Literal(alias) => {
                Some(self.tokens_by_alias.get(alias.value()).unwrap_or(&alias.value()))
            }
            _ => item.bare_name(),
        }
    }

    /// The name of the old symbol that a new one is, or is a layer of.
    pub(super) fn old_name(&self, symbol: Symbol) -> Option<&'a str> {
        match symbol {
            Symbol::Terminal(id) => Some(self.grammar.terminal_record(id).value()),
            Symbol::Nonterminal(id) => {
                Some(self.plan.old.name(self.plan.copied(self.grammar, id)?))
            }
        }
    }

    /// Whether the text of the old symbol is still right for the fill.
    pub(super) fn is_unchanged(&self, fill: &Fill) -> bool {
        match fill {
            Fill::Symbol(Symbol::Terminal(_)) => true,
            Fill::Symbol(Symbol::Nonterminal(id)) => {
                self.plan.predecessor(*id).is_some_and(|old| {
                    self.plan.is_kept(old) || !self.plan.definitions(old).is_empty()
                })
            }
            Fill::Inline(copies) => {
                self.is_complete(copies)
                    && copies.iter().flat_map(|copy| &copy.fills).all(|it| self.is_unchanged(it))
            }
        }
    }

    /// Whether there is exactly one copy of each production of a rule, in order.
    pub(super) fn is_complete(&self, copies: &[Copy]) -> bool {
        copies.first().is_some_and(|first| {
            let name = self.file.rules[first.production.rule].name.as_str();
            copies.iter().map(|copy| copy.production).eq(self.productions(name))
        })
    }
}

/// Joins copies of one production that differ only in the choices for one `%inline` rule, as often
/// as possible. The result is in the order of the productions.
pub(super) fn merged(mut copies: Vec<Copy>) -> Vec<Copy> {
    let longest = copies.iter().map(|copy| copy.fills.len()).max().unwrap_or(0);
    for position in 0..longest {
        let mut joined: Vec<Copy> = Vec::new();
        // By a copy with no choices at this position, the index in `joined` that gathers them.
        let mut indices = FxHashMap::default();
        for mut copy in copies {
            let Some(Fill::Inline(choices)) = copy.fills.get_mut(position) else {
                joined.push(copy);
                continue;
            };
            let choices = std::mem::take(choices);
            let index = *indices.entry(copy.clone()).or_insert(joined.len());
            if index == joined.len() {
                joined.push(copy);
            }
            if let Fill::Inline(gathered) = &mut joined[index].fills[position] {
                gathered.extend(choices);
            }
        }
        for fill in joined.iter_mut().filter_map(|copy| copy.fills.get_mut(position)) {
            if let Fill::Inline(choices) = fill {
                *choices = merged(std::mem::take(choices));
            }
        }
        copies = joined;
    }
    copies.sort_by_key(|copy| (copy.production.rule, copy.production.alternative));
    copies
}
