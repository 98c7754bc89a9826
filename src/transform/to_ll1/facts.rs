//! What the search knows of the grammar that it rewrites, which has no left recursion.

use crate::analysis::graph::{Components, Graph};
use crate::analysis::{First, Nullable, Relation, Sets, Shortest, uses_graph};
use crate::grammar::{Builder, Grammar, Lookahead, NonterminalId, Symbol, TerminalId};
use crate::limits::LimitError;

pub(super) struct Facts<'g> {
    pub grammar: &'g Grammar,
    pub sets: Sets,
    pub shortest: Shortest<'g>,

    pub heights: Vec<u32>,
    pub is_finite: Vec<bool>,
    alphabets: Vec<Alphabet>,
    /// For each non-terminal, terminals with which one of its strings goes on to a longer one. Not
    /// all need be known.
    pub continuations: Vec<Vec<TerminalId>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Alphabet {
    Empty,
    One(TerminalId),
    Several,
}

impl Alphabet {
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
        let (mut is_finite, mut alphabets) = (vec![false; count], vec![Alphabet::Empty; count]);
        for members in Components::of(&uses_graph(grammar, |_| true)).members.lists() {
            let rules =
                members.iter().flat_map(|&it| grammar.rules_of(NonterminalId::new(it as usize)));
            let symbols = rules.flat_map(|rule| rule.rhs);
            let uses_only_finite =
                symbols.clone().filter_map(|it| it.nonterminal()).all(|id| is_finite[id.index()]);
            let alphabet = symbols.fold(Alphabet::Empty, |all, symbol| match *symbol {
                Symbol::Terminal(id) => all.with(Alphabet::One(id)),
                Symbol::Nonterminal(id) => all.with(alphabets[id.index()]),
            });
            members.iter().for_each(|&it| {
                (is_finite[it as usize], alphabets[it as usize]) = (uses_only_finite, alphabet)
            });
        }
        let (shortest, heights) = (Shortest::of(grammar), heights(grammar, &sets));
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

    /// With repeats.
    pub(super) fn add_first(&self, symbols: &[Symbol], list: &mut Vec<Lookahead>) {
        self.sets
            .nullable
            .left_corners(symbols)
            .iter()
            .for_each(|&corner| self.sets.add_first(corner, list));
    }

    pub(super) fn begins_with_any(&self, symbols: &[Symbol], terminals: &[TerminalId]) -> bool {
        match symbols.first() {
            None => false,
            Some(Symbol::Terminal(first)) => terminals.binary_search(first).is_ok(),
            Some(_) => {
                terminals.iter().any(|&it| self.sets.begins_with(symbols, Lookahead::Terminal(it)))
            }
        }
    }

    /// Whether one terminal cannot tell where the first symbol ends and the others begin.
    pub(super) fn has_unclear_boundary(&self, symbols: &[Symbol]) -> bool {
        matches!(symbols, [Symbol::Nonterminal(id), rest @ ..] if self.begins_with_any(rest, &self.continuations[id.index()]))
    }

    /// Whether it derives nothing but repeats of the terminal.
    pub(super) fn only_repeats(&self, id: NonterminalId, terminal: TerminalId) -> bool {
        self.alphabets[id.index()] == Alphabet::One(terminal)
    }

    /// The symbols of a sequence that can end it.
    pub(super) fn right_corners<'s>(&self, symbols: &'s [Symbol]) -> &'s [Symbol] {
        right_corners(&self.sets.nullable, symbols)
    }
}

/// A number for each non-terminal that is greater than those of its left corners.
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

/// A non-terminal goes on as its right corners do, and as it begins if it is nullable. That is FIRST
/// of a twin that has those for its rules. For an LL(1) grammar, these are all.
pub(super) fn continuations(grammar: &Grammar) -> Result<Vec<Vec<TerminalId>>, LimitError> {
    let (nullable, mut builder) = (Nullable::of(grammar), Builder::with_symbols_of(grammar));
    let twins: Vec<_> = grammar
        .nonterminals()
        .map(|id| builder.nonterminal(grammar.nonterminal_record(id).clone()))
        .collect();
    for rule in grammar.rules() {
        builder.rule(rule.lhs, nullable.left_corners(rule.rhs).iter().copied(), rule.origin);
        for corner in right_corners(&nullable, rule.rhs).iter().filter_map(|it| it.nonterminal()) {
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
