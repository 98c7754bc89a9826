//! The analyses that the LL(1) search needs of the grammar it rewrites, which must have no left
//! recursion.
//!
//! Besides nullable, FIRST and FOLLOW sets, the search uses *continuations*. A terminal `t` is a
//! continuation of `A` if `A` derives both some string `w` and a longer string that starts with
//! `w t`.
//!
//! ```text
//! S -> A a
//! A -> a A | ε      `a` is a continuation of A
//! ```
//!
//! In `A a`, a parser that sees `a` cannot tell whether `A` has ended. The *boundary* between the
//! two symbols is then called *unclear*.

use crate::analysis::graph::{Components, Graph};
use crate::analysis::{First, Nullable, Relation, Sets, Shortest, uses_graph};
use crate::grammar::{Builder, Grammar, Lookahead, NonterminalId, Symbol, TerminalId};
use crate::limits::LimitError;

pub(super) struct Facts<'g> {
    pub grammar: &'g Grammar,
    pub sets: Sets,
    pub shortest: Shortest<'g>,
    /// For each non-terminal, the number that the function [`heights`] gives it.
    pub heights: Vec<u32>,
    /// For each non-terminal, whether no recursion can be reached from it, so that its language is
    /// finite.
    pub is_finite: Vec<bool>,
    alphabets: Vec<Alphabet>,
    /// For each non-terminal, its known continuations, sorted. The lists may be incomplete, and the
    /// search extends them.
    pub continuations: Vec<Vec<TerminalId>>,
}

/// Which terminals occur in the strings that a non-terminal derives: none, exactly one, or several.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Alphabet {
    Empty,
    One(TerminalId),
    Several,
}

impl Alphabet {
    /// The union of the two alphabets.
    fn with(self, other: Alphabet) -> Alphabet {
        match (self, other) {
            (Alphabet::Empty, only) | (only, Alphabet::Empty) => only,
            _ if self == other => self,
            _ => Alphabet::Several,
        }
    }
}

impl<'g> Facts<'g> {
    pub(super) fn of(grammar: &'g Grammar) -> Result<Self, LimitError> {
        let sets = Sets::of(grammar)?;
        let count = grammar.nonterminals().len();
        let mut is_finite = vec![false; count];
        let mut alphabets = vec![Alphabet::Empty; count];
        // A component comes after those that it uses. A use within the component still finds
        // `false` in `is_finite`, so recursion makes it infinite.
        for members in Components::of(&uses_graph(grammar, |_| true)).members.lists() {
            let rules = members
                .iter()
                .flat_map(|&member| grammar.rules_of(NonterminalId::new(member as usize)));
            let symbols = rules.flat_map(|rule| rule.rhs);
            let uses_only_finite = symbols
                .clone()
                .filter_map(|symbol| symbol.nonterminal())
                .all(|id| is_finite[id.index()]);
            let alphabet = symbols.fold(Alphabet::Empty, |all, symbol| match *symbol {
                Symbol::Terminal(id) => all.with(Alphabet::One(id)),
                Symbol::Nonterminal(id) => all.with(alphabets[id.index()]),
            });
            for &member in members {
                is_finite[member as usize] = uses_only_finite;
                alphabets[member as usize] = alphabet;
            }
        }
        let shortest = Shortest::of(grammar);
        let heights = heights(grammar, &sets);
        Ok(Facts {
            grammar,
            sets,
            shortest,
            heights,
            is_finite,
            alphabets,
            continuations: continuations(grammar)?,
        })
    }

    pub(super) fn is_nullable(&self, symbols: &[Symbol]) -> bool {
        self.sets.nullable.contains_all(symbols)
    }

    /// Appends the FIRST set of `symbols` to `list`, possibly with duplicates.
    pub(super) fn add_first(&self, symbols: &[Symbol], list: &mut Vec<Lookahead>) {
        for &corner in self.sets.nullable.left_corners(symbols) {
            self.sets.add_first(corner, list);
        }
    }

    /// Whether the FIRST set of `symbols` contains one of `terminals`, which must be sorted.
    pub(super) fn begins_with_any(&self, symbols: &[Symbol], terminals: &[TerminalId]) -> bool {
        match symbols.first() {
            None => false,
            Some(Symbol::Terminal(first)) => terminals.binary_search(first).is_ok(),
            Some(_) => terminals
                .iter()
                .any(|&terminal| self.sets.begins_with(symbols, Lookahead::Terminal(terminal))),
        }
    }

    /// Whether the symbols after the first can begin with a continuation of the first, so that one
    /// terminal of lookahead cannot tell where the first symbol ends.
    pub(super) fn has_unclear_boundary(&self, symbols: &[Symbol]) -> bool {
        matches!(symbols, [Symbol::Nonterminal(id), rest @ ..]
            if self.begins_with_any(rest, &self.continuations[id.index()]))
    }

    /// Whether `terminal` is the only terminal in the strings that `id` derives.
    pub(super) fn only_repeats(&self, id: NonterminalId, terminal: TerminalId) -> bool {
        self.alphabets[id.index()] == Alphabet::One(terminal)
    }

    /// The symbols that can come last in a sequence: the last one that is not nullable, and all
    /// after it.
    pub(super) fn right_corners<'s>(&self, symbols: &'s [Symbol]) -> &'s [Symbol] {
        right_corners(&self.sets.nullable, symbols)
    }
}

/// Gives each non-terminal a number greater than those of its left corners, the non-terminals that
/// can begin it. Inlining the highest first therefore works from the top down.
pub(super) fn heights(grammar: &Grammar, sets: &Sets) -> Vec<u32> {
    let mut graph = Graph::default();
    for id in grammar.nonterminals() {
        let corners = grammar.rules_of(id).flat_map(|rule| sets.nullable.left_corners(rule.rhs));
        graph.push(corners.filter_map(|symbol| Some(symbol.nonterminal()?.index() as u32)));
    }
    Components::of(&graph).of_node
}

fn right_corners<'s>(nullable: &Nullable, symbols: &'s [Symbol]) -> &'s [Symbol] {
    &symbols[Relation::EndsWith.positions(nullable, symbols)]
}

/// For each non-terminal, continuations that its rules show: those of its right corners, and its
/// own FIRST set if it is nullable. For an LL(1) grammar there are no others.
///
/// To reuse the FIRST algorithm, each `A` gets a twin `A'` with a rule `A' -> B'` for each right
/// corner `B`, and `A' -> A` if `A` is nullable. The continuations of `A` are then FIRST(`A'`).
pub(super) fn continuations(grammar: &Grammar) -> Result<Vec<Vec<TerminalId>>, LimitError> {
    let nullable = Nullable::of(grammar);
    let mut builder = Builder::with_symbols_of(grammar);
    let twins: Vec<_> = grammar
        .nonterminals()
        .map(|id| builder.nonterminal(grammar.nonterminal_record(id).clone()))
        .collect();
    for rule in grammar.rules() {
        builder.rule(rule.lhs, nullable.left_corners(rule.rhs).iter().copied(), rule.origin);
        for corner in
            right_corners(&nullable, rule.rhs).iter().filter_map(|symbol| symbol.nonterminal())
        {
            builder.rule(twins[rule.lhs.index()], [twins[corner.index()].into()], rule.origin);
        }
        if nullable.witness(rule.lhs) == Some(rule.id) {
            builder.rule(twins[rule.lhs.index()], [rule.lhs.into()], rule.origin);
        }
    }
    let both = builder.finish_with_repeats(grammar.start());
    let first = First::of(&both, &Nullable::of(&both))?;
    Ok(twins.into_iter().map(|twin| first.get(twin).collect()).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transform::test_support::{grammar, symbols};

    #[test]
    fn a_boundary_is_unclear_if_the_next_symbol_could_continue_the_first() {
        let grammar = grammar("S -> A a | A b; A -> x L; L -> a L | ε");
        let facts = Facts::of(&grammar).unwrap();
        assert!(facts.has_unclear_boundary(&symbols(&grammar, "A a")));
        assert!(!facts.has_unclear_boundary(&symbols(&grammar, "A b")));
    }
}
