//! Explains why a terminal is in a FIRST or FOLLOW set, for `--explain`.
//!
//! ```text
//! S -> A b          a is in FIRST(A), because `A -> a` begins with a
//! A -> a            a is in FIRST(S), because `S -> A b` begins with A
//! ```
//!
//! The sets are computed again here, one member at a time, as a student would do by hand. A fact
//! depends only on earlier facts, so no explanation is circular. The fast algorithm in the module
//! `sets` records no reasons.
//!
//! The *left corners* of a sequence are its symbols up to and including the first that is not
//! nullable.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{First, Link, Nullable};
use crate::grammar::{Grammar, Lookahead, NonterminalId, RuleId, Symbol};

/// The statement that `member` is in the FIRST or FOLLOW set of the non-terminal `set`.
#[derive(Clone, Copy)]
pub(crate) struct Fact {
    pub set: NonterminalId,
    pub member: Lookahead,
    pub reason: Reason,
}

/// Why a [`Fact`] holds. A [`Link`] names a symbol by its rule and its position in that rule.
#[derive(Clone, Copy)]
pub(crate) enum Reason {
    /// The end of input follows the start symbol.
    Start,
    /// The rule can begin with the linked symbol, and the member is in FIRST of that symbol.
    BeginsWith(Link),
    /// The symbol at position `next` of the rule can directly follow the linked symbol, and the
    /// member is in FIRST of the symbol at `next`.
    Precedes { link: Link, next: usize },
    /// The rule can end with the linked symbol, and the member is in FOLLOW of the rule's left
    /// side.
    Ends(Link),
}

/// Up to `limit` facts in the order of their discovery, each with the first reason found for it.
struct Facts {
    found: Vec<Fact>,
    known: FxHashSet<(NonterminalId, Lookahead)>,
    limit: usize,
}

impl Facts {
    fn new(limit: usize) -> Self {
        Facts { found: Vec::new(), known: FxHashSet::default(), limit }
    }

    fn is_full(&self) -> bool {
        self.found.len() >= self.limit
    }

    fn add(&mut self, set: NonterminalId, member: Lookahead, reason: Reason) {
        if !self.is_full() && self.known.insert((set, member)) {
            self.found.push(Fact { set, member, reason });
        }
    }

    /// Copies each member into the sets that include its set, breadth first, and returns all facts.
    /// `supersets` lists those sets, each with the reason for the inclusion.
    fn propagate<I: Iterator<Item = (NonterminalId, Reason)>>(
        mut self,
        supersets: impl Fn(NonterminalId) -> I,
    ) -> Vec<Fact> {
        let mut next = 0;
        while !self.is_full()
            && let Some(&Fact { set, member, .. }) = self.found.get(next)
        {
            for (superset, reason) in supersets(set) {
                self.add(superset, member, reason);
            }
            next += 1;
        }
        self.found
    }
}

fn link(rule: RuleId, position: usize) -> Link {
    Link { rule, position }
}

/// The facts about the FIRST sets in the order of their discovery, at most `limit` of them.
pub(crate) fn of_first(grammar: &Grammar, nullable: &Nullable, limit: usize) -> Vec<Fact> {
    // For each rule, how many of its leading symbols can supply its first terminal.
    let corner_counts: Vec<usize> =
        grammar.rules().map(|rule| nullable.left_corners(rule.rhs).len()).collect();
    let mut facts = Facts::new(limit);
    for rule in grammar.rules() {
        let corners = &rule.rhs[..corner_counts[rule.id.index()]];
        if let [before @ .., Symbol::Terminal(id)] = corners {
            let reason = Reason::BeginsWith(link(rule.id, before.len()));
            facts.add(rule.lhs, Lookahead::Terminal(*id), reason);
        }
    }
    // FIRST of a non-terminal passes to the left side of each rule that can begin with it.
    let uses = grammar.uses();
    facts.propagate(|id| {
        let as_corner = uses
            .get(id.index())
            .iter()
            .filter(|(rule, position)| (*position as usize) < corner_counts[rule.index()]);
        as_corner.map(|&(rule, position)| {
            (grammar.rule(rule).lhs, Reason::BeginsWith(link(rule, position as usize)))
        })
    })
}

/// The facts about the FOLLOW sets in the order of their discovery, at most `limit` of them.
pub(crate) fn of_follow(
    grammar: &Grammar,
    nullable: &Nullable,
    first: &First,
    limit: usize,
) -> Vec<Fact> {
    let mut facts = Facts::new(limit);
    facts.add(grammar.start(), Lookahead::End, Reason::Start);
    for rule in grammar.rules() {
        // The terminals that can follow the current position within the rule, each with the
        // position of the nearest symbol that can begin with it.
        let mut next_members: BTreeMap<Lookahead, usize> = BTreeMap::new();
        for (position, &symbol) in rule.rhs.iter().enumerate().rev() {
            if facts.is_full() {
                return facts.found;
            }
            if let Symbol::Nonterminal(id) = symbol {
                for (&member, &next) in &next_members {
                    facts.add(id, member, Reason::Precedes { link: link(rule.id, position), next });
                }
            }
            if !nullable.contains(symbol) {
                next_members.clear();
            }
            match symbol {
                Symbol::Terminal(id) => {
                    next_members.insert(Lookahead::Terminal(id), position);
                }
                Symbol::Nonterminal(id) => {
                    for member in first.set(id).iter().take(limit) {
                        next_members.insert(member, position);
                    }
                }
            }
        }
    }
    // FOLLOW of a non-terminal passes to each non-terminal that one of its rules can end with.
    facts.propagate(|id| {
        grammar.rules_of(id).flat_map(|rule| {
            let endings = super::Relation::EndsWith.positions(nullable, rule.rhs).rev();
            endings.filter_map(move |position| {
                Some((rule.rhs[position].nonterminal()?, Reason::Ends(link(rule.id, position))))
            })
        })
    })
}
