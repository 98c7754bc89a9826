//! Takes back the layers of `precedence` that ANTLR would refuse. A *layer* is a non-terminal for
//! one level of precedence.
//!
//! ```text
//! e : e '*' e | e '+' e | e '!' | N ;
//! ```
//!
//! Here `1 + 2 ! * 3` is `((1 + 2) !) * 3`, so a product can begin with a sum, just as a sum can
//! begin with a product. So a postfix operator that binds looser than an infix one can make the
//! layers mutually left-recursive, and ANTLR accepts only direct left recursion.
//! Such a rule is written as it was before `precedence`. ANTLR applies the order of its
//! alternatives by itself, so the grouping is the same.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{LeftRecursion, Nullable};
use crate::diagnostic::{Code, Diagnostic, Lint};
use crate::grammar::{Builder, Grammar, NonterminalId, Purpose, Rule, Symbol};
use crate::source::Span;
use crate::syntax::Document;
use crate::transform::{Method, Options, unrecurse};

/// The grammar to write for ANTLR in place of `grammar`, or `None` if that needs no change. Each
/// rule that loses its layers gets a note. If a later pass has changed the layers, they must stay,
/// and get a warning.
pub(super) fn for_antlr(
    document: &Document,
    grammar: &Grammar,
    notes: &mut Vec<Diagnostic>,
) -> Option<Grammar> {
    if !grammar.history.is_layered || !document.tool().has_precedence_by_order() {
        return None;
    }
    // A family is a non-terminal of the author's (its owner) with the layers made from it.
    let families = refused_families(grammar);
    if families.is_empty() {
        return None;
    }
    let unlayered = before_precedence(document);
    let by_origin: FxHashMap<Span, NonterminalId> =
        own_nonterminals(&unlayered).map(|id| (unlayered.origin(id), id)).collect();
    let (uses, mut restored) = (grammar.uses(), FxHashMap::default());
    let mut dropped = FxHashSet::default();
    for family in families {
        let owner = family.owner;
        let is_used_outside = family.layers.iter().any(|layer| {
            uses.get(layer.index()).iter().any(|it| !family.contains(grammar.rule(it.0).lhs.into()))
        });
        let rules = by_origin
            .get(&grammar.origin(owner))
            .filter(|_| !is_used_outside)
            .and_then(|&written| family.merged(&unlayered, written));
        match rules {
            Some(rules) => {
                notes.push(note(&family, &rules));
                restored.insert(owner, rules);
                dropped.extend(family.layers);
            }
            None => notes.push(warning(grammar, owner)),
        }
    }
    (!restored.is_empty()).then(|| rebuilt(grammar, &restored, &dropped))
}

/// A right side and its origin.
type Alternative = (Vec<Symbol>, Span);

/// A non-terminal of the author's, and the layers that were made from it.
struct Family<'g> {
    grammar: &'g Grammar,
    owner: NonterminalId,
    layers: FxHashSet<NonterminalId>,
}

impl Family<'_> {
    fn contains(&self, symbol: Symbol) -> bool {
        symbol.nonterminal().is_some_and(|id| id == self.owner || self.layers.contains(&id))
    }

    /// The family's rules as alternatives of its owner, in the order that they have in the
    /// non-terminal `written` of `unlayered`. `None` if one of them is no rule of `written`.
    fn merged(&self, unlayered: &Grammar, written: NonterminalId) -> Option<Vec<Alternative>> {
        let grammar = self.grammar;
        let names = |rule: Rule| rule.rhs.iter().map(|&it| unlayered.name(it)).collect::<Vec<_>>();
        let places: FxHashMap<_, usize> =
            unlayered.rules_of(written).map(|rule| (names(rule), rule.origin)).zip(0..).collect();
        let mut merged = vec![None; unlayered.rules_of(written).len()];
        for rule in self.layers.iter().chain([&self.owner]).flat_map(|&id| grammar.rules_of(id)) {
            let unlayered = |&it: &Symbol| if self.contains(it) { self.owner.into() } else { it };
            let symbols: Vec<Symbol> = rule.rhs.iter().map(unlayered).collect();
            if symbols != [self.owner.into()] {
                let names: Vec<&str> = symbols.iter().map(|&it| grammar.name(it)).collect();
                merged[*places.get(&(names, rule.origin))?] = Some((symbols, rule.origin));
            }
        }
        Some(merged.into_iter().flatten().collect())
    }
}

fn own_nonterminals(grammar: &Grammar) -> impl Iterator<Item = NonterminalId> {
    grammar.nonterminals().filter(|&id| grammar.purpose(id) == Purpose::Own)
}

/// The families with a layer whose left recursion ANTLR refuses, in source order.
fn refused_families(grammar: &Grammar) -> Vec<Family<'_>> {
    let is_layer = |&id: &NonterminalId| grammar.purpose(id) == Purpose::Layer;
    let nullable = Nullable::of(grammar);
    let recursion = LeftRecursion::of(grammar, &nullable);
    // A layer has the origin of the non-terminal that it was made from.
    let mut layers: FxHashMap<Span, FxHashSet<NonterminalId>> = recursion
        .groups_rejected_by_antlr(grammar, &nullable)
        .flat_map(|group| group.iter().copied().filter(is_layer))
        .map(|id| (grammar.origin(id), FxHashSet::default()))
        .collect();
    for id in grammar.nonterminals().filter(is_layer) {
        layers.entry(grammar.origin(id)).and_modify(|family| _ = family.insert(id));
    }
    let family =
        |owner| Some(Family { grammar, owner, layers: layers.remove(&grammar.origin(owner))? });
    own_nonterminals(grammar).filter_map(family).collect()
}

/// The grammar whose order of alternatives `precedence` has applied. That is the file's own, or
/// else the result of `unrecurse=indirect`, the only pass that may change operators before it.
fn before_precedence(document: &Document) -> Cow<'_, Grammar> {
    let options = Options::default().style(document.style());
    unrecurse(document.grammar(), Method::Indirect, &options)
        .map_or(Cow::Borrowed(document.grammar()), Cow::Owned)
}

/// The grammar with the `restored` alternatives, and without the `dropped` non-terminals.
fn rebuilt(
    grammar: &Grammar,
    restored: &FxHashMap<NonterminalId, Vec<Alternative>>,
    dropped: &FxHashSet<NonterminalId>,
) -> Grammar {
    let mut builder = Builder::with_terminals_of(grammar);
    let ids: FxHashMap<NonterminalId, NonterminalId> = grammar
        .nonterminals()
        .filter(|id| !dropped.contains(id))
        .map(|id| (id, builder.nonterminal(grammar.nonterminal_record(id).clone())))
        .collect();
    let renumbered = |&symbol: &Symbol| symbol.nonterminal().map_or(symbol, |id| ids[&id].into());
    for id in grammar.in_source_order().into_iter().filter(|id| !dropped.contains(id)) {
        let mut add = |symbols: &[Symbol], origin| {
            builder.rule(ids[&id], symbols.iter().map(renumbered), origin)
        };
        match restored.get(&id) {
            Some(rules) => rules.iter().for_each(|(symbols, origin)| add(symbols, *origin)),
            None => grammar.rules_of(id).for_each(|rule| add(rule.rhs, rule.origin)),
        }
    }
    let mut result = builder.finish(ids[&grammar.start()], |_, _| {});
    result.history = grammar.history;
    result
}

/// Says why the family's owner keeps its `alternatives`, and points at the operator that is the cause.
fn note(family: &Family, alternatives: &[Alternative]) -> Diagnostic {
    let (grammar, owner, own) = (family.grammar, family.owner, Symbol::from(family.owner));
    // A postfix operator that stays in the layer of its operand is harmless.
    let rules = family.layers.iter().flat_map(|&id| grammar.rules_of(id));
    let rules = rules.filter(|rule| rule.rhs.first() != Some(&rule.lhs.into()));
    let indirect: FxHashSet<Span> = rules.map(|rule| rule.origin).collect();
    let mut operators = alternatives.iter().filter(|it| it.0.first() == Some(&own));
    let infix = operators.find(|it| it.0.last() == Some(&own));
    let postfix = operators.find(|it| it.0.last() != Some(&own) && indirect.contains(&it.1));
    let message = format!(
        "{} is written without layers, because they would be mutually left-recursive, which ANTLR refuses",
        grammar.mention(owner)
    );
    let note = Diagnostic::note(Code::Fallback, message).with_help(
        "ANTLR applies the order of the alternatives by itself, so the grouping is the same. To get layers, add `unrecurse=indirect` after `precedence`",
    );
    match postfix.zip(infix) {
        Some((postfix, infix)) => note
            .at(postfix.1, "this postfix operator binds looser than an infix one")
            .at(infix.1, "this binds tighter"),
        None => note.at(grammar.origin(owner), ""),
    }
}

fn warning(grammar: &Grammar, owner: NonterminalId) -> Diagnostic {
    let message = format!(
        "the layers of {} are mutually left-recursive, which ANTLR refuses",
        grammar.mention(owner)
    );
    Diagnostic::warning(Code::Lint(Lint::LeftRecursion), message)
        .at(grammar.origin(owner), "")
        .with_help("if the file itself has indirect left recursion, put `unrecurse=indirect` before `precedence`; otherwise add it as the last pass")
}
