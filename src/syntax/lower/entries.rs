//! Where a parser begins and ends, in a file that does not say so.

use crate::analysis::graph::{Components, Graph, reached};
use crate::analysis::uses_graph;
use crate::grammar::{Grammar, NonterminalId, Rule, Symbol, TerminalForm, TerminalId};

/// The start symbol that an ANTLR grammar means. Its own start symbol is that of the first rule.
pub(crate) enum LikelyStart {
    First,
    /// The first rule never leads to the end of input. This is the first unused one that does.
    Entry(NonterminalId),
    /// Still the first, though it leads to so few non-terminals, and this other to so many.
    Doubtful {
        reach: usize,
        other: NonterminalId,
        other_reach: usize,
    },
}

/// `end` is the terminal that is spelled `EOF`.
pub(crate) fn likely_start(grammar: &Grammar, end: Option<TerminalId>) -> LikelyStart {
    let leads_to_end = leading_to_end(grammar, end, |rule| rule.rhs);
    if leads_to_end[grammar.start().index()] {
        return LikelyStart::First;
    }
    match unused(grammar).find(|id| leads_to_end[id.index()]) {
        Some(entry) => LikelyStart::Entry(entry),
        None => by_reach(grammar),
    }
}

/// Unused rules that end in the end of input.
pub(super) fn entries(grammar: &Grammar) -> Vec<NonterminalId> {
    let ends = leading_to_end(grammar, grammar.end(), |rule| {
        &rule.rhs[rule.rhs.len().saturating_sub(1)..]
    });
    unused(grammar).filter(|id| ends[id.index()]).collect()
}

/// For each non-terminal, whether it comes to the end of input through these symbols of its rules.
fn leading_to_end(
    grammar: &Grammar,
    end: Option<TerminalId>,
    through: impl Fn(Rule<'_>) -> &[Symbol] + Copy,
) -> Vec<bool> {
    let end = end.map(Symbol::from);
    let users = grammar.rules().flat_map(|rule| {
        through(rule)
            .iter()
            .filter_map(move |used| Some((used.nonterminal()?.index(), rule.lhs.index() as u32)))
    });
    let with_end =
        grammar.rules().filter(|&rule| end.is_some_and(|end| through(rule).contains(&end)));
    reached(
        &Graph::from_pairs(grammar.nonterminals().len(), users),
        with_end.map(|rule| rule.lhs.index()),
    )
}

/// The author's non-terminals that no other rule uses, in source order.
fn unused(grammar: &Grammar) -> impl Iterator<Item = NonterminalId> {
    let family = |id| grammar.nonterminal_record(id).family;
    let mut is_used = vec![false; grammar.nonterminals().len()];
    for rule in grammar.rules() {
        for used in rule.rhs.iter().filter_map(|symbol| symbol.nonterminal()) {
            is_used[used.index()] |=
                family(used) != family(rule.lhs) || grammar.nonterminal_record(used).is_new();
        }
    }
    grammar.in_source_order().into_iter().filter(move |id| !is_used[id.index()])
}

/// Far more is twice as many non-terminals, and at least two more.
fn by_reach(grammar: &Grammar) -> LikelyStart {
    // Each costs a walk over the grammar.
    const RIVALS: usize = 32;
    let graph = uses_graph(grammar, |_| true);
    let is_own = |id: &NonterminalId| !grammar.nonterminal_record(*id).is_new();
    let count = |is_reached: &[bool]| {
        grammar.nonterminals().filter(is_own).filter(|id| is_reached[id.index()]).count()
    };
    let mut is_covered = reached(&graph, [grammar.start().index()]);
    let (reach, mut best) = (count(&is_covered), None::<(usize, NonterminalId)>);
    // A component comes after all that it reaches.
    let components = Components::of(&graph);
    let own_first = |nodes: &[u32]| {
        nodes.iter().map(|&node| NonterminalId::new(node as usize)).filter(is_own).min()
    };
    let mut candidates = components.members.lists().rev().filter_map(own_first);
    for _ in 0..RIVALS {
        let Some(rival) = candidates.find(|id| !is_covered[id.index()]) else { break };
        let is_reached = reached(&graph, [rival.index()]);
        best = best.max(Some((count(&is_reached), rival)));
        is_covered.iter_mut().zip(is_reached).for_each(|(covered, reached)| *covered |= reached);
    }
    match best.filter(|&(most, _)| most >= (2 * reach).max(reach + 2)) {
        Some((other_reach, other)) => LikelyStart::Doubtful { reach, other, other_reach },
        None => LikelyStart::First,
    }
}

/// A bare `$` that closes every rule of the start symbol, and stands nowhere else.
pub(super) fn closing_dollar(grammar: &Grammar) -> Option<TerminalId> {
    let dollar = grammar
        .terminal("$")
        .filter(|&id| grammar.terminal_record(id).form == TerminalForm::Bare)?;
    let fits = |rule: Rule| match rule.rhs.split_last() {
        Some((&last, [_, ..])) if rule.lhs == grammar.start() => {
            last == dollar.into() && !rule.rhs[..rule.rhs.len() - 1].contains(&last)
        }
        _ => rule.lhs != grammar.start() && !rule.rhs.contains(&dollar.into()),
    };
    grammar.rules().all(fits).then_some(dollar)
}
