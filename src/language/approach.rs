//! The shortest input that brings a top-down parser to a given cell of its table.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::analysis::{Contexts, Link, Sets, Shortest, Sides};
use crate::grammar::{Grammar, Lookahead, NonterminalId, RuleId, TerminalId};
use crate::limits::MAX_EXAMPLE_LENGTH;
use crate::util::multimap::Multimap;

/// The symbols that all searches upward together may look at. Conflicts all along a huge chain would take
/// quadratic time; past this they get the shortest way to their non-terminal, whatever follows it.
const UPWARD_BUDGET: usize = 10_000_000;

/// The input read before the non-terminal comes to the top of the stack.
#[derive(Clone)]
pub(crate) enum Prefix {
    Terminals(Arc<[TerminalId]>),
    TooLong,
    /// No input leads there.
    None,
}

/// A prefix after which the lookahead can follow the non-terminal.
#[derive(Clone)]
pub(crate) struct Following {
    pub prefix: Prefix,
    /// The rule in which the lookahead comes after it; none for the end of input.
    pub rule: Option<RuleId>,
}

pub(crate) struct Approaches<'a> {
    sets: &'a Sets,
    shortest: Shortest<'a>,
    contexts: Contexts,
    uses: Multimap<(RuleId, u32)>,
    budget: Cell<usize>,
}

/// A use, on the way up from the non-terminal.
struct OuterUse {
    link: Link,
    /// The terminals before the non-terminal, within the rule of the link.
    length: u64,
    below: Option<usize>,
}

impl<'a> Approaches<'a> {
    pub(crate) fn new(grammar: &'a Grammar, sets: &'a Sets) -> Self {
        let shortest = Shortest::of(grammar);
        Approaches {
            sets,
            contexts: Contexts::of(&shortest, Sides::Left),
            shortest,
            uses: grammar.uses(),
            budget: Cell::new(UPWARD_BUDGET),
        }
    }

    pub(crate) fn uses_of(&self, id: NonterminalId) -> &[(RuleId, u32)] {
        self.uses.get(id.index())
    }

    /// The shortest prefix of all.
    pub(crate) fn to(&self, id: NonterminalId) -> Prefix {
        self.spell(id, &[], None)
    }

    /// The way to `top`, then down along the uses.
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

    /// For each lookahead, the shortest prefix after which it can follow the non-terminal. Searches up
    /// through the rules that can end in it, best first.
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
