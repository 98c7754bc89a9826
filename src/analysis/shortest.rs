//! The shortest string that each non-terminal derives, and the shortest way to reach it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Link;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId};

/// Lengths can double with each rule. They stop here, where sums cannot overflow.
const LONGEST: u64 = 1 << 32;

pub(crate) struct Shortest<'g> {
    grammar: &'g Grammar,
    yields: Vec<Option<Yield>>,
}

#[derive(Clone, Copy)]
struct Yield {
    length: u64,
    rule: RuleId,
    /// A rule with the same string, past any chain of rules that only hand it on.
    spelled_by: RuleId,
}

impl<'g> Shortest<'g> {
    /// Knuth's generalisation of Dijkstra's algorithm.
    pub(crate) fn of(grammar: &'g Grammar) -> Self {
        let uses = grammar.uses();
        let mut result = Shortest { grammar, yields: vec![None; grammar.nonterminals().len()] };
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
            if result.yields[rule.lhs.index()].is_some() {
                continue;
            }
            let parts =
                rule.rhs.iter().filter_map(|symbol| result.yields[symbol.nonterminal()?.index()]);
            let spelled_by = parts
                .into_iter()
                .find(|part| part.length == length)
                .map_or(id, |part| part.spelled_by);
            result.yields[rule.lhs.index()] = Some(Yield { length, rule: id, spelled_by });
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
            .map_or(Some(1), |id| self.yields[id.index()].map(|found| found.length))
    }

    pub(crate) fn length_of(&self, symbols: &[Symbol]) -> Option<u64> {
        symbols.iter().try_fold(0, |sum, &symbol| Some(LONGEST.min(sum + self.length(symbol)?)))
    }

    /// The rule that the shortest string begins with. Following these never loops.
    pub(crate) fn rule(&self, id: NonterminalId) -> Option<RuleId> {
        self.yields[id.index()].map(|found| found.rule)
    }

    /// Appends the shortest string of the symbols. Check its length first.
    pub(crate) fn spell(&self, symbols: &[Symbol], out: &mut Vec<TerminalId>) {
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(id) => out.push(id),
                Symbol::Nonterminal(id) => {
                    let found = self.yields[id.index()].filter(|found| found.length > 0);
                    pending.extend(
                        found
                            .into_iter()
                            .flat_map(|found| self.grammar.rule(found.spelled_by).rhs.iter().rev()),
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
    ways: Vec<Option<Way>>,
}

#[derive(Clone, Copy)]
struct Way {
    length: u64,
    last: Option<Link>,
    /// The last link that adds a terminal.
    last_with_terminals: Option<Link>,
}

impl Contexts {
    pub(crate) fn of(shortest: &Shortest, sides: Sides) -> Self {
        let grammar = shortest.grammar;
        let mut ways: Vec<Option<Way>> = vec![None; grammar.nonterminals().len()];
        ways[grammar.start().index()] =
            Some(Way { length: 0, last: None, last_with_terminals: None });
        let mut queue = BinaryHeap::from([Reverse((0, grammar.start()))]);
        while let Some(Reverse((length, lhs))) = queue.pop() {
            let Some(way) = ways[lhs.index()].filter(|way| way.length == length) else { continue };
            for rule in grammar.rules_of(lhs) {
                let whole = shortest.length_of(rule.rhs);
                let mut before = Some(0);
                for (position, &symbol) in rule.rhs.iter().enumerate() {
                    let own = shortest.length(symbol);
                    let added = if sides == Sides::Left {
                        before
                    } else {
                        whole.zip(own).map(|(whole, own)| whole - own)
                    };
                    before = before.zip(own).map(|(before, own)| LONGEST.min(before + own));
                    let (Some(added), Some(id)) = (added, symbol.nonterminal()) else { continue };
                    let length = LONGEST.min(length + added);
                    if ways[id.index()].is_none_or(|known| length < known.length) {
                        let last = Some(Link { rule: rule.id, position });
                        ways[id.index()] = Some(Way {
                            length,
                            last,
                            last_with_terminals: if added > 0 {
                                last
                            } else {
                                way.last_with_terminals
                            },
                        });
                        queue.push(Reverse((length, id)));
                    }
                }
            }
        }
        Contexts { ways }
    }

    /// `None` if there is no way.
    pub(crate) fn length(&self, id: NonterminalId) -> Option<u64> {
        self.ways[id.index()].map(|way| way.length)
    }

    /// The use by which the way reaches the non-terminal.
    pub(crate) fn last_link(&self, id: NonterminalId) -> Option<Link> {
        self.ways[id.index()]?.last
    }

    /// The links that add terminals, from the non-terminal up.
    fn links<'a>(
        &'a self,
        grammar: &'a Grammar,
        id: NonterminalId,
    ) -> impl Iterator<Item = Link> + 'a {
        let above = |id: NonterminalId| self.ways[id.index()]?.last_with_terminals;
        std::iter::successors(above(id), move |link| above(grammar.rule(link.rule).lhs))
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
