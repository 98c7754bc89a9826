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
use crate::grammar::{Grammar, NonterminalId, Rule, RuleId, Symbol, TerminalId};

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

/// The rules that may give the shortest string of their left sides. Each is a pair of the length of
/// its string and its id, so the earlier rule wins a tie.
struct Candidates {
    queue: BinaryHeap<Reverse<(u64, RuleId)>>,
    /// For each non-terminal, the least candidate that has been queued.
    least_queued: Vec<Option<(u64, RuleId)>>,
}

impl Candidates {
    /// Queues the rule, unless a better one has been queued for its left side.
    fn offer(&mut self, rule: Rule, length: u64) {
        let candidate = (length, rule.id);
        let least = &mut self.least_queued[rule.lhs.index()];
        if least.is_none_or(|earlier| candidate < earlier) {
            *least = Some(candidate);
            self.queue.push(Reverse(candidate));
        }
    }
}

impl<'g> Shortest<'g> {
    /// Finalises the non-terminals in order of length. A rule becomes a candidate once the lengths
    /// of all non-terminals on its right side are final.
    pub(crate) fn of(grammar: &'g Grammar) -> Self {
        let uses = grammar.uses();
        let mut result = Shortest { grammar, strings: vec![None; grammar.nonterminals().len()] };
        // For each rule, the number of its non-terminals whose lengths are not yet final.
        let mut waiting_for: Vec<usize> = grammar
            .rules()
            .map(|rule| rule.rhs.iter().filter_map(|symbol| symbol.nonterminal()).count())
            .collect();
        let mut candidates = Candidates {
            queue: BinaryHeap::new(),
            least_queued: vec![None; grammar.nonterminals().len()],
        };
        for rule in grammar.rules() {
            if waiting_for[rule.id.index()] == 0 {
                candidates.offer(rule, rule.rhs.len() as u64);
            }
        }
        while let Some(Reverse((length, id))) = candidates.queue.pop() {
            let rule = grammar.rule(id);
            if result.strings[rule.lhs.index()].is_some() {
                continue;
            }
            let expanded_by = result.expanding_rule(rule, length);
            result.strings[rule.lhs.index()] =
                Some(ShortestString { length, rule: id, expanded_by });
            for &(user, _) in uses.get(rule.lhs.index()) {
                waiting_for[user.index()] -= 1;
                if waiting_for[user.index()] == 0
                    && let Some(length) = result.length_of(grammar.rule(user).rhs)
                {
                    candidates.offer(grammar.rule(user), length);
                }
            }
        }
        result
    }

    /// The [`ShortestString::expanded_by`] for a rule whose string has this length. The rule is
    /// skipped if one of its non-terminals supplies the whole string.
    fn expanding_rule(&self, rule: Rule, length: u64) -> RuleId {
        let mut parts =
            rule.rhs.iter().filter_map(|symbol| self.strings[symbol.nonterminal()?.index()]);
        match parts.find(|part| part.length == length) {
            Some(whole) => whole.expanded_by,
            None => rule.id,
        }
    }

    pub(crate) fn grammar(&self) -> &'g Grammar {
        self.grammar
    }

    /// The length of the symbol's shortest string, or `None` if it derives no string.
    pub(crate) fn length(&self, symbol: impl Into<Symbol>) -> Option<u64> {
        match symbol.into() {
            Symbol::Terminal(_) => Some(1),
            Symbol::Nonterminal(id) => self.strings[id.index()].map(|string| string.length),
        }
    }

    /// The length of the sequence's shortest string, or `None` if it derives no string.
    pub(crate) fn length_of(&self, symbols: &[Symbol]) -> Option<u64> {
        symbols.iter().try_fold(0, |sum, &symbol| self.length_with(sum, symbol))
    }

    /// `length` plus the length of the symbol's shortest string, or `None` if it derives no string.
    fn length_with(&self, length: u64, symbol: Symbol) -> Option<u64> {
        Some(MAX_LENGTH.min(length + self.length(symbol)?))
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
                    if let Some(string) = self.strings[id.index()]
                        && string.length > 0
                    {
                        pending.extend(self.grammar.rule(string.expanded_by).rhs.iter().rev());
                    }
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

impl Path {
    /// This path with one more step, which adds `added` terminals to the context.
    fn extended(self, step: Link, added: u64) -> Path {
        Path {
            length: MAX_LENGTH.min(self.length + added),
            last: Some(step),
            last_with_terminals: if added > 0 { Some(step) } else { self.last_with_terminals },
        }
    }
}

impl Contexts {
    pub(crate) fn of(shortest: &Shortest, sides: Sides) -> Self {
        let grammar = shortest.grammar;
        let mut paths: Vec<Option<Path>> = vec![None; grammar.nonterminals().len()];
        paths[grammar.start().index()] =
            Some(Path { length: 0, last: None, last_with_terminals: None });
        let mut queue = BinaryHeap::from([Reverse((0, grammar.start()))]);
        while let Some(Reverse((length, lhs))) = queue.pop() {
            // Skip the entry if a shorter path was found after it was queued.
            let Some(path) = paths[lhs.index()].filter(|path| path.length == length) else {
                continue;
            };
            for rule in grammar.rules_of(lhs) {
                let rule_length = shortest.length_of(rule.rhs);
                // A length is `None` if it would include a symbol that derives no string.
                let mut prefix_length = Some(0);
                for (position, &symbol) in rule.rhs.iter().enumerate() {
                    // The number of terminals that the rule puts around this symbol.
                    let added = match (sides, rule_length, shortest.length(symbol)) {
                        (Sides::Left, _, _) => prefix_length,
                        (Sides::Both, Some(whole), Some(own)) => Some(whole - own),
                        (Sides::Both, _, _) => None,
                    };
                    prefix_length = prefix_length.and_then(|sum| shortest.length_with(sum, symbol));
                    let Symbol::Nonterminal(id) = symbol else { continue };
                    let Some(added) = added else { continue };
                    let extended = path.extended(Link { rule: rule.id, position }, added);
                    if paths[id.index()].is_none_or(|known| extended.length < known.length) {
                        paths[id.index()] = Some(extended);
                        queue.push(Reverse((extended.length, id)));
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
        let upwards: Vec<Link> = self.links(shortest.grammar, id).collect();
        for link in upwards.iter().rev() {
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
        let shortest = Shortest::of(&grammar);
        let a = nonterminal(&grammar, "A");
        assert_eq!(shortest.length(grammar.start()), Some(2));
        assert_eq!(Contexts::of(&shortest, Sides::Left).length(a), Some(0));
        assert_eq!(Contexts::of(&shortest, Sides::Both).length(a), Some(1));
    }
}
