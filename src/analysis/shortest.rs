//! The shortest string that each non-terminal derives, and the shortest context in which it
//! appears. Together they give short example sentences.
//!
//! ```text
//! S -> x A y        shortest string of A: b    shortest string of S: x b y
//! A -> a A | b      shortest context of A: x on its left, y on its right
//! ```
//!
//! The strings are found as in Knuth, *A Generalization of Dijkstra's Algorithm* (1977), and the
//! contexts with Dijkstra's algorithm itself. Only lengths and rules are stored, because a shortest
//! string can be exponentially long. To *spell* a string is to list its terminals.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Link;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId};

/// Lengths can double with each rule, so they are capped at this value to keep sums from
/// overflowing.
const MAX_LENGTH: u64 = 1 << 32;

/// A shortest string of terminals for each non-terminal.
pub(crate) struct Shortest<'g> {
    grammar: &'g Grammar,
    /// Indexed by non-terminal. `None` if the non-terminal derives no string.
    strings: Vec<Option<ShortestString>>,
}

#[derive(Clone, Copy)]
struct ShortestString {
    length: u64,
    /// The first rule in the derivation of the string.
    rule: RuleId,
    /// A rule that derives the same string, after skipping any chain of rules such as `A -> B` that
    /// add no terminal. Spelling the string then need not walk that chain.
    expanded_by: RuleId,
}

impl<'g> Shortest<'g> {
    /// Finalises the non-terminals in order of length. A rule becomes a candidate once the lengths
    /// of all non-terminals on its right side are final.
    pub(crate) fn of(grammar: &'g Grammar) -> Self {
        let uses = grammar.uses();
        let mut result = Shortest { grammar, strings: vec![None; grammar.nonterminals().len()] };
        let mut waiting_for: Vec<usize> = grammar
            .rules()
            .map(|rule| rule.rhs.iter().filter_map(|symbol| symbol.nonterminal()).count())
            .collect();
        let ready = grammar.rules().filter(|rule| waiting_for[rule.id.index()] == 0);
        // A rule is queued only if it beats the best candidate so far for its left side.
        let mut best = vec![None; grammar.nonterminals().len()];
        let mut if_better = |length: u64, id: RuleId| {
            let best = &mut best[grammar.rule(id).lhs.index()];
            best.is_none_or(|best| (length, id) < best).then(|| Reverse(*best.insert((length, id))))
        };
        let mut queue: BinaryHeap<_> =
            ready.filter_map(|rule| if_better(rule.rhs.len() as u64, rule.id)).collect();
        while let Some(Reverse((length, id))) = queue.pop() {
            let rule = grammar.rule(id);
            if result.strings[rule.lhs.index()].is_some() {
                continue;
            }
            let parts =
                rule.rhs.iter().filter_map(|symbol| result.strings[symbol.nonterminal()?.index()]);
            let expanded_by = parts
                .into_iter()
                .find(|part| part.length == length)
                .map_or(id, |part| part.expanded_by);
            result.strings[rule.lhs.index()] =
                Some(ShortestString { length, rule: id, expanded_by });
            for &(user, _) in uses.get(rule.lhs.index()) {
                waiting_for[user.index()] -= 1;
                if waiting_for[user.index()] == 0 {
                    queue.extend(
                        result
                            .length_of(grammar.rule(user).rhs)
                            .and_then(|length| if_better(length, user)),
                    );
                }
            }
        }
        result
    }

    pub(crate) fn grammar(&self) -> &'g Grammar {
        self.grammar
    }

    /// The length of the symbol's shortest string, or `None` if it derives no string.
    pub(crate) fn length(&self, symbol: impl Into<Symbol>) -> Option<u64> {
        symbol
            .into()
            .nonterminal()
            .map_or(Some(1), |id| self.strings[id.index()].map(|found| found.length))
    }

    /// The length of the sequence's shortest string, or `None` if it derives no string.
    pub(crate) fn length_of(&self, symbols: &[Symbol]) -> Option<u64> {
        symbols.iter().try_fold(0, |sum, &symbol| Some(MAX_LENGTH.min(sum + self.length(symbol)?)))
    }

    /// The first rule in the derivation of the non-terminal's shortest string, if it has one.
    /// Expanding every non-terminal by this rule always terminates.
    pub(crate) fn rule(&self, id: NonterminalId) -> Option<RuleId> {
        self.strings[id.index()].map(|found| found.rule)
    }

    /// Appends the shortest string of `symbols` to `out`. The string can be huge, so the caller
    /// should check [`Self::length_of`] first.
    pub(crate) fn spell(&self, symbols: &[Symbol], out: &mut Vec<TerminalId>) {
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(id) => out.push(id),
                Symbol::Nonterminal(id) => {
                    let found = self.strings[id.index()].filter(|found| found.length > 0);
                    pending.extend(
                        found.into_iter().flat_map(|found| {
                            self.grammar.rule(found.expanded_by).rhs.iter().rev()
                        }),
                    );
                }
            }
        }
    }
}

/// Which terminals count towards the length of a non-terminal's context.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sides {
    /// Only those on its left, which a parser has read when it reaches the non-terminal.
    Left,
    /// Those on both sides, which make up the rest of a whole sentence.
    Both,
}

/// For each non-terminal, a path of rules from the start symbol that puts the fewest terminals
/// around it. Each step of a path is a [`Link`]: a rule, and the position in it to expand next.
pub(crate) struct Contexts {
    paths: Vec<Option<Path>>,
}

/// The end of a path from the start symbol. The earlier steps are in the path to the left side of
/// the last rule.
#[derive(Clone, Copy)]
struct Path {
    /// The number of terminals in the context.
    length: u64,
    /// The last step, or `None` for the start symbol.
    last: Option<Link>,
    /// The last step that adds a terminal, so that spelling can skip the other steps.
    last_with_terminals: Option<Link>,
}

impl Contexts {
    pub(crate) fn of(shortest: &Shortest, sides: Sides) -> Self {
        let grammar = shortest.grammar;
        let mut paths: Vec<Option<Path>> = vec![None; grammar.nonterminals().len()];
        paths[grammar.start().index()] =
            Some(Path { length: 0, last: None, last_with_terminals: None });
        let mut queue = BinaryHeap::from([Reverse((0, grammar.start()))]);
        while let Some(Reverse((length, lhs))) = queue.pop() {
            let Some(path) = paths[lhs.index()].filter(|path| path.length == length) else {
                continue;
            };
            for rule in grammar.rules_of(lhs) {
                let rule_length = shortest.length_of(rule.rhs);
                let mut before = Some(0);
                for (position, &symbol) in rule.rhs.iter().enumerate() {
                    let symbol_length = shortest.length(symbol);
                    let added = if sides == Sides::Left {
                        before
                    } else {
                        rule_length
                            .zip(symbol_length)
                            .map(|(rule_length, symbol_length)| rule_length - symbol_length)
                    };
                    before = before
                        .zip(symbol_length)
                        .map(|(before, symbol_length)| MAX_LENGTH.min(before + symbol_length));
                    let (Some(added), Some(id)) = (added, symbol.nonterminal()) else { continue };
                    let length = MAX_LENGTH.min(length + added);
                    if paths[id.index()].is_none_or(|known| length < known.length) {
                        let last = Some(Link { rule: rule.id, position });
                        paths[id.index()] = Some(Path {
                            length,
                            last,
                            last_with_terminals: if added > 0 {
                                last
                            } else {
                                path.last_with_terminals
                            },
                        });
                        queue.push(Reverse((length, id)));
                    }
                }
            }
        }
        Contexts { paths }
    }

    /// The number of terminals in the shortest context, or `None` if no path leads to the
    /// non-terminal.
    pub(crate) fn length(&self, id: NonterminalId) -> Option<u64> {
        self.paths[id.index()].map(|path| path.length)
    }

    /// The last step of the path to the non-terminal. `None` for the start symbol, or if there is
    /// no path.
    pub(crate) fn last_link(&self, id: NonterminalId) -> Option<Link> {
        self.paths[id.index()]?.last
    }

    /// The steps of the path that add terminals, from the non-terminal up to the start symbol.
    fn links<'a>(
        &'a self,
        grammar: &'a Grammar,
        id: NonterminalId,
    ) -> impl Iterator<Item = Link> + 'a {
        let parent_link = |id: NonterminalId| self.paths[id.index()]?.last_with_terminals;
        std::iter::successors(parent_link(id), move |link| parent_link(grammar.rule(link.rule).lhs))
    }

    /// Appends the terminals on the left of the non-terminal in its shortest context.
    pub(crate) fn spell_left(
        &self,
        shortest: &Shortest,
        id: NonterminalId,
        out: &mut Vec<TerminalId>,
    ) {
        for link in self.links(shortest.grammar, id).collect::<Vec<_>>().iter().rev() {
            shortest.spell(&shortest.grammar.rule(link.rule).rhs[..link.position], out);
        }
    }

    /// Appends the terminals on the right of the non-terminal. Needs [`Sides::Both`].
    pub(crate) fn spell_right(
        &self,
        shortest: &Shortest,
        id: NonterminalId,
        out: &mut Vec<TerminalId>,
    ) {
        for link in self.links(shortest.grammar, id) {
            shortest.spell(&shortest.grammar.rule(link.rule).rhs[link.position + 1..], out);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::testing::{grammar, nonterminal};

    #[test]
    fn the_shortest_context_depends_on_which_sides_count() {
        let grammar = grammar("S -> x A | A y y; A -> a A | b");
        let (shortest, a) = (Shortest::of(&grammar), nonterminal(&grammar, "A"));
        assert_eq!(shortest.length(grammar.start()), Some(2));
        assert_eq!(Contexts::of(&shortest, Sides::Left).length(a), Some(0));
        assert_eq!(Contexts::of(&shortest, Sides::Both).length(a), Some(1));
    }
}
