//! The shortest string that each non-terminal derives, and the shortest way to reach it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Link;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId};

/// Lengths can double with each rule. They stop here, where sums cannot overflow.
const MAX_LENGTH: u64 = 1 << 32;

pub(crate) struct Shortest<'g> {
    grammar: &'g Grammar,
    strings: Vec<Option<ShortestString>>,
}

#[derive(Clone, Copy)]
struct ShortestString {
    length: u64,
    rule: RuleId,
    /// A rule with the same string, past any chain of rules that only hand it on.
    expanded_by: RuleId,
}

impl<'g> Shortest<'g> {
    /// Knuth's generalisation of Dijkstra's algorithm.
    pub(crate) fn of(grammar: &'g Grammar) -> Self {
        let uses = grammar.uses();
        let mut result = Shortest { grammar, strings: vec![None; grammar.nonterminals().len()] };
        let mut waiting_for: Vec<usize> = grammar
            .rules()
            .map(|rule| rule.rhs.iter().filter_map(|symbol| symbol.nonterminal()).count())
            .collect();
        let ready = grammar.rules().filter(|rule| waiting_for[rule.id.index()] == 0);
        // Only a rule that beats the best so far need wait in the queue.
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

    /// `None` if the symbol derives nothing.
    pub(crate) fn length(&self, symbol: impl Into<Symbol>) -> Option<u64> {
        symbol
            .into()
            .nonterminal()
            .map_or(Some(1), |id| self.strings[id.index()].map(|found| found.length))
    }

    pub(crate) fn length_of(&self, symbols: &[Symbol]) -> Option<u64> {
        symbols.iter().try_fold(0, |sum, &symbol| Some(MAX_LENGTH.min(sum + self.length(symbol)?)))
    }

    /// The rule that the shortest string begins with. Following these never loops.
    pub(crate) fn rule(&self, id: NonterminalId) -> Option<RuleId> {
        self.strings[id.index()].map(|found| found.rule)
    }

    /// Appends the shortest string of the symbols. Check its length first.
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

/// Which terminals around a non-terminal count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sides {
    /// What a parser has read when it gets there.
    Left,
    /// The rest of a whole sentence.
    Both,
}

/// For each non-terminal, a way from the start symbol with the fewest terminals around it.
pub(crate) struct Contexts {
    paths: Vec<Option<Path>>,
}

#[derive(Clone, Copy)]
struct Path {
    length: u64,
    last: Option<Link>,
    /// The last link that adds a terminal.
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

    /// `None` if there is no way.
    pub(crate) fn length(&self, id: NonterminalId) -> Option<u64> {
        self.paths[id.index()].map(|path| path.length)
    }

    /// The use by which the way reaches the non-terminal.
    pub(crate) fn last_link(&self, id: NonterminalId) -> Option<Link> {
        self.paths[id.index()]?.last
    }

    /// The links that add terminals, from the non-terminal up.
    fn links<'a>(
        &'a self,
        grammar: &'a Grammar,
        id: NonterminalId,
    ) -> impl Iterator<Item = Link> + 'a {
        let parent_link = |id: NonterminalId| self.paths[id.index()]?.last_with_terminals;
        std::iter::successors(parent_link(id), move |link| parent_link(grammar.rule(link.rule).lhs))
    }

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
