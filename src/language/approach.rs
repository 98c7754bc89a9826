//! Finds the shortest input that brings an LL(1) parser to a given cell of its table, as an example
//! for a conflict.
//!
//! ```text
//! S -> x A y | z z A a      the shortest input that reaches A is `x`,
//! A -> a | ε                but `a` can follow A only after `z z`
//! ```
//!
//! If a rule of the cell can begin with the lookahead, any shortest path to the non-terminal will
//! do. Otherwise the lookahead must also be able to follow the non-terminal. A best-first search
//! then goes upwards from the non-terminal, through the rules that can end with it, until it finds
//! a rule in which the lookahead can come next.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::analysis::{Contexts, Link, Sets, Shortest, Sides};
use crate::grammar::{Grammar, Lookahead, NonterminalId, RuleId, TerminalId};
use crate::limits::MAX_EXAMPLE_LENGTH;
use crate::util::multimap::Multimap;

/// The number of symbols that all upward searches together may examine. Without a limit, conflicts
/// all along a huge chain of rules would take quadratic time. Once it is spent, a conflict gets the
/// shortest path to its non-terminal, whatever follows.
const UPWARD_BUDGET: usize = 10_000_000;

/// The input that a parser has read when a non-terminal comes to the top of its stack.
#[derive(Clone)]
pub(crate) enum Prefix {
    Terminals(Arc<[TerminalId]>),
    /// The input has more than [`MAX_EXAMPLE_LENGTH`] terminals.
    TooLong,
    /// No input brings the parser to the non-terminal.
    None,
}

/// A prefix after which the lookahead can follow the non-terminal.
#[derive(Clone)]
pub(crate) struct Following {
    pub prefix: Prefix,
    /// The rule that puts the lookahead after the non-terminal. `None` if the lookahead is the end
    /// of input, or if the search found no such rule.
    pub rule: Option<RuleId>,
}

/// Finds example inputs for the conflicts of one grammar.
pub(crate) struct ExampleInputs<'a> {
    sets: &'a Sets,
    shortest: Shortest<'a>,
    contexts: Contexts,
    uses: Multimap<(RuleId, u32)>,
    /// What remains of [`UPWARD_BUDGET`].
    budget: Cell<usize>,
}

/// One step of the upward search: an occurrence, in some rule, of the target non-terminal or of a
/// non-terminal that can end with the target.
struct OuterUse {
    link: Link,
    /// The number of terminals from the beginning of this rule to the target.
    length: u64,
    /// The index of the previous step, or `None` if this is an occurrence of the target itself.
    below: Option<usize>,
}

impl<'a> ExampleInputs<'a> {
    pub(crate) fn new(grammar: &'a Grammar, sets: &'a Sets) -> Self {
        let shortest = Shortest::of(grammar);
        ExampleInputs {
            sets,
            contexts: Contexts::of(&shortest, Sides::Left),
            shortest,
            uses: grammar.uses(),
            budget: Cell::new(UPWARD_BUDGET),
        }
    }

    /// The rules and positions at which the non-terminal is used.
    pub(crate) fn uses_of(&self, id: NonterminalId) -> &[(RuleId, u32)] {
        self.uses.get(id.index())
    }

    /// The shortest input that reaches the non-terminal, whatever follows it.
    pub(crate) fn to(&self, id: NonterminalId) -> Prefix {
        self.spell(id, &[], None)
    }

    /// The shortest input that reaches `top`, followed by the terminals that lead from there down
    /// to the target, along the steps that begin at `outer_uses[from]`.
    fn spell(&self, top: NonterminalId, outer_uses: &[OuterUse], from: Option<usize>) -> Prefix {
        match self.contexts.length(top) {
            None => return Prefix::None,
            Some(length)
                if length + from.map_or(0, |from| outer_uses[from].length) > MAX_EXAMPLE_LENGTH =>
            {
                return Prefix::TooLong;
            }
            Some(_) => {}
        }
        let mut terminals = Vec::new();
        self.contexts.spell_left(&self.shortest, top, &mut terminals);
        for index in std::iter::successors(from, |&index| outer_uses[index].below) {
            let Link { rule, position } = outer_uses[index].link;
            self.shortest
                .spell(&self.shortest.grammar().rule(rule).rhs[..position], &mut terminals);
        }
        Prefix::Terminals(terminals.into())
    }

    /// For each lookahead, the shortest input that reaches `id` in a context where that lookahead
    /// can follow it.
    pub(crate) fn followed_by(
        &self,
        id: NonterminalId,
        lookaheads: &[Lookahead],
    ) -> Vec<Following> {
        let grammar = self.shortest.grammar();
        let mut found = vec![Following { prefix: Prefix::None, rule: None }; lookaheads.len()];
        let mut unresolved: Vec<usize> = (0..lookaheads.len()).collect();
        let mut outer_uses: Vec<OuterUse> = Vec::new();
        let mut queue = BinaryHeap::new();
        let mut visited = FxHashSet::default();
        // Gives the answer `following` to every unresolved lookahead that passes `fits`.
        let mut resolve = |unresolved: &mut Vec<usize>,
                           fits: &dyn Fn(Lookahead) -> bool,
                           following: &dyn Fn() -> Following| {
            let mut shared = None;
            unresolved.retain(|&index| {
                let is_resolved = fits(lookaheads[index]);
                if is_resolved {
                    found[index] = shared.get_or_insert_with(following).clone();
                }
                !is_resolved
            });
        };
        let mut reached = Some((id, None));
        while !unresolved.is_empty() {
            if let Some((lhs, below)) = reached.take().filter(|&(lhs, _)| visited.insert(lhs)) {
                if lhs == grammar.start() {
                    resolve(&mut unresolved, &|next| next == Lookahead::End, &|| Following {
                        prefix: self.spell(lhs, &outer_uses, below),
                        rule: None,
                    });
                }
                for &(rule, position) in self.uses.get(lhs.index()) {
                    let (rule, position) = (grammar.rule(rule), position as usize);
                    self.budget.set(self.budget.get().saturating_sub(rule.rhs.len()));
                    if self.budget.get() == 0 {
                        resolve(&mut unresolved, &|_| true, &|| Following {
                            prefix: self.to(id),
                            rule: None,
                        });
                        return found;
                    }
                    let Some((outside, inside)) = self
                        .contexts
                        .length(rule.lhs)
                        .zip(self.shortest.length_of(&rule.rhs[..position]))
                    else {
                        continue;
                    };
                    let length = inside + below.map_or(0, |below: usize| outer_uses[below].length);
                    queue.push(Reverse((outside + length, outer_uses.len())));
                    outer_uses.push(OuterUse {
                        link: Link { rule: rule.id, position },
                        length,
                        below,
                    });
                }
            }
            let Some(Reverse((_, index))) = queue.pop() else { break };
            let rule = grammar.rule(outer_uses[index].link.rule);
            let rest = &rule.rhs[outer_uses[index].link.position + 1..];
            let following = || Following {
                prefix: self.spell(rule.lhs, &outer_uses, Some(index)),
                rule: Some(rule.id),
            };
            resolve(&mut unresolved, &|next| self.sets.begins_with(rest, next), &following);
            reached = self.sets.nullable.contains_all(rest).then_some((rule.lhs, Some(index)));
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::testing::{grammar, nonterminal};

    #[test]
    fn the_example_input_lets_the_lookahead_follow_the_nonterminal() {
        let grammar = grammar("S -> x A y | z z A a; A -> a | ε");
        let sets = Sets::of(&grammar).unwrap();
        let (approaches, id) = (ExampleInputs::new(&grammar, &sets), nonterminal(&grammar, "A"));
        let shown = |prefix: &Prefix| match prefix {
            Prefix::Terminals(terminals) => Some(grammar.shown_sequence(terminals)),
            _ => None,
        };
        let a = Lookahead::Terminal(grammar.terminal("a").unwrap());
        assert_eq!(shown(&approaches.to(id)).as_deref(), Some("x"));
        assert_eq!(shown(&approaches.followed_by(id, &[a])[0].prefix).as_deref(), Some("z z"));
    }
}
