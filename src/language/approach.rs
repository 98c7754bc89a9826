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

/// The steps that one upward search has found.
#[derive(Default)]
struct UpwardSearch {
    outer_uses: Vec<OuterUse>,
    /// The steps still to be tried, each as the length of its input and its index in `outer_uses`.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
}

struct OutOfBudget;

/// The answer to each of several lookaheads, as far as it is known.
struct Answers<'l> {
    lookaheads: &'l [Lookahead],
    found: Vec<Following>,
    /// The indices of the lookaheads that have no answer yet.
    unresolved: Vec<usize>,
}

impl Answers<'_> {
    /// Gives `answer` to every unresolved lookahead that passes `fits`. It is made at most once.
    fn resolve(&mut self, fits: impl Fn(Lookahead) -> bool, answer: impl Fn() -> Following) {
        let mut shared = None;
        self.unresolved.retain(|&index| {
            let is_resolved = fits(self.lookaheads[index]);
            if is_resolved {
                self.found[index] = shared.get_or_insert_with(&answer).clone();
            }
            !is_resolved
        });
    }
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
        let Some(length_to_top) = self.contexts.length(top) else { return Prefix::None };
        let length_below = from.map_or(0, |from| outer_uses[from].length);
        if length_to_top + length_below > MAX_EXAMPLE_LENGTH {
            return Prefix::TooLong;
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
        let mut answers = Answers {
            lookaheads,
            found: vec![Following { prefix: Prefix::None, rule: None }; lookaheads.len()],
            unresolved: (0..lookaheads.len()).collect(),
        };
        let mut search = UpwardSearch::default();
        let mut visited = FxHashSet::default();
        // A non-terminal that can end with `id`, and the step that led up to it.
        let mut reached = Some((id, None));
        while !answers.unresolved.is_empty() {
            // Whatever follows that non-terminal can follow `id`, so go on to its uses.
            if let Some((lhs, below)) = reached
                && visited.insert(lhs)
            {
                if lhs == grammar.start() {
                    let answer = || Following {
                        prefix: self.spell(lhs, &search.outer_uses, below),
                        rule: None,
                    };
                    answers.resolve(|next| next == Lookahead::End, answer);
                }
                if let Err(OutOfBudget) = self.queue_uses(lhs, below, &mut search) {
                    answers.resolve(|_| true, || Following { prefix: self.to(id), rule: None });
                    break;
                }
            }

            // The use with the shortest input answers the lookaheads that come next in its rule.
            let Some(Reverse((_, index))) = search.queue.pop() else { break };
            let link = search.outer_uses[index].link;
            let rule = grammar.rule(link.rule);
            let rest = &rule.rhs[link.position + 1..];
            let answer = || Following {
                prefix: self.spell(rule.lhs, &search.outer_uses, Some(index)),
                rule: Some(rule.id),
            };
            answers.resolve(|next| self.sets.begins_with(rest, next), answer);
            reached = self.sets.nullable.contains_all(rest).then_some((rule.lhs, Some(index)));
        }
        answers.found
    }

    /// Queues a step for each use of `id` that some input reaches. `below` is the step that led up
    /// to `id`, or `None` if `id` is the target.
    fn queue_uses(
        &self,
        id: NonterminalId,
        below: Option<usize>,
        search: &mut UpwardSearch,
    ) -> Result<(), OutOfBudget> {
        let length_below = below.map_or(0, |below| search.outer_uses[below].length);
        for &(rule, position) in self.uses_of(id) {
            let rule = self.shortest.grammar().rule(rule);
            let link = Link { rule: rule.id, position: position as usize };
            self.budget.set(self.budget.get().saturating_sub(rule.rhs.len()));
            if self.budget.get() == 0 {
                return Err(OutOfBudget);
            }
            if let Some(length_to_rule) = self.contexts.length(rule.lhs)
                && let Some(length_in_rule) = self.shortest.length_of(&rule.rhs[..link.position])
            {
                let length = length_in_rule + length_below;
                search.queue.push(Reverse((length_to_rule + length, search.outer_uses.len())));
                search.outer_uses.push(OuterUse { link, length, below });
            }
        }
        Ok(())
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
        let approaches = ExampleInputs::new(&grammar, &sets);
        let id = nonterminal(&grammar, "A");
        let shown = |prefix: &Prefix| match prefix {
            Prefix::Terminals(terminals) => Some(grammar.shown_sequence(terminals)),
            _ => None,
        };
        let a = Lookahead::Terminal(grammar.terminal("a").unwrap());
        assert_eq!(shown(&approaches.to(id)).as_deref(), Some("x"));
        assert_eq!(shown(&approaches.followed_by(id, &[a])[0].prefix).as_deref(), Some("z z"));
    }
}
