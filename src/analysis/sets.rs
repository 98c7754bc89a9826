//! FIRST and FOLLOW sets.
//!
//! ```text
//! S -> A b          FIRST(S) = {a, b}    FOLLOW(S) = {$}
//! A -> a A | ε      FIRST(A) = {a}       FOLLOW(A) = {b}
//! ```
//!
//! This file turns the rules into set equations, such as "FIRST(S) includes FIRST(A)", and the
//! module `propagate` finds their least solution. Every rule counts, even one that is unreachable
//! or derives no sentence. See Aho, Lam, Sethi and Ullman, *Compilers: Principles, Techniques, and
//! Tools* (2006), section 4.4.

use super::Nullable;
use super::propagate::{Equations, LookaheadSet, Solution};
use crate::grammar::{Grammar, Lookahead, NonterminalId, Symbol, TerminalId};
use crate::limits::LimitError;

/// The terminals with which each non-terminal can begin. ε is never a member: ask [`Nullable`].
#[derive(Clone, Debug)]
pub struct First(Solution);

impl First {
    /// Computes the FIRST sets, given the grammar's nullable non-terminals.
    ///
    /// # Errors
    /// If the sets would hold more than 50,000,000 members.
    pub fn of(grammar: &Grammar, nullable: &Nullable) -> Result<Self, LimitError> {
        let mut equations = Equations::new(grammar.nonterminals().len());
        for rule in grammar.rules() {
            // The left corners are the symbols that can supply the first terminal: all up to and
            // including the first that is not nullable.
            for &corner in nullable.left_corners(rule.rhs) {
                match corner {
                    Symbol::Terminal(id) => {
                        equations.add_member(rule.lhs.index(), Lookahead::Terminal(id))
                    }
                    Symbol::Nonterminal(id) => equations.include(rule.lhs.index(), id.index()),
                }
            }
        }
        equations.solve(grammar.terminals().len(), &Solution::default()).map(First)
    }

    /// FIRST of a non-terminal, with the terminals in their order of appearance in the grammar.
    pub fn get(&self, id: NonterminalId) -> impl Iterator<Item = TerminalId> + Clone {
        self.set(id).iter().filter_map(|lookahead| match lookahead {
            Lookahead::Terminal(id) => Some(id),
            Lookahead::End => None,
        })
    }

    /// FIRST of a sequence, with the terminals in their order of appearance in the grammar. To
    /// learn whether the sequence also derives ε, use [`Nullable::contains_all`].
    pub fn of_sequence(&self, symbols: &[Symbol], nullable: &Nullable) -> Vec<TerminalId> {
        let mut terminals = Vec::new();
        for &corner in nullable.left_corners(symbols) {
            match corner {
                Symbol::Terminal(id) => terminals.push(id),
                Symbol::Nonterminal(id) => terminals.extend(self.get(id)),
            }
        }
        terminals.sort_unstable();
        terminals.dedup();
        terminals
    }

    /// FIRST of a non-terminal, as a set with a quick test of membership.
    #[inline]
    pub(crate) fn set(&self, id: NonterminalId) -> LookaheadSet<'_> {
        self.0.get(id.index())
    }
}

/// The terminals that can come directly after each non-terminal, and whether the end of input can.
#[derive(Clone, Debug)]
pub struct Follow(Solution);

/// The lookaheads that can follow a position in a rule.
#[derive(Clone, Copy)]
enum Follower {
    Terminal(TerminalId),
    FirstOf(NonterminalId),
    /// A set of the equations: FOLLOW of the rule's left side, or an auxiliary set.
    Set(usize),
}

impl Follow {
    /// Computes the FOLLOW sets, given the nullable non-terminals and the FIRST sets.
    ///
    /// # Errors
    /// If the sets would hold more than 50,000,000 members.
    pub fn of(grammar: &Grammar, nullable: &Nullable, first: &First) -> Result<Self, LimitError> {
        let mut equations = Equations::new(grammar.nonterminals().len());
        equations.add_member(grammar.start().index(), Lookahead::End);
        let add = |equations: &mut Equations, set, next| match next {
            Follower::Terminal(id) => equations.add_member(set, Lookahead::Terminal(id)),
            Follower::FirstOf(id) => equations.import(set, id.index()),
            Follower::Set(other) => equations.include(set, other),
        };
        for rule in grammar.rules() {
            // Walk the rule backwards. `next` is what can follow the current symbol.
            let mut next = Follower::Set(rule.lhs.index());
            for (position, &symbol) in rule.rhs.iter().enumerate().rev() {
                next = match symbol {
                    Symbol::Terminal(id) => Follower::Terminal(id),
                    Symbol::Nonterminal(id) => {
                        add(&mut equations, id.index(), next);
                        let is_after_nonterminal =
                            position > 0 && rule.rhs[position - 1].nonterminal().is_some();
                        if nullable.contains(id) && is_after_nonterminal {
                            // An auxiliary set holds what can follow the previous symbol. Without
                            // it, a run of n nullable symbols would need n² equations.
                            let rest = equations.new_set();
                            add(&mut equations, rest, Follower::FirstOf(id));
                            add(&mut equations, rest, next);
                            Follower::Set(rest)
                        } else {
                            // The old `next` is not needed. Either `id` is not nullable and hides
                            // it, or no non-terminal comes directly before `id` to receive it.
                            Follower::FirstOf(id)
                        }
                    }
                };
            }
        }
        equations.solve(grammar.terminals().len(), &first.0).map(Follow)
    }

    /// FOLLOW of a non-terminal: the end of input first, then terminals in order of appearance.
    pub fn get(&self, id: NonterminalId) -> impl Iterator<Item = Lookahead> + Clone {
        self.set(id).iter()
    }

    /// FOLLOW of a non-terminal, as a set with a quick test of membership.
    #[inline]
    pub(crate) fn set(&self, id: NonterminalId) -> LookaheadSet<'_> {
        self.0.get(id.index())
    }
}

/// The three analyses that parsers need.
#[derive(Clone, Debug)]
pub(crate) struct Sets {
    pub nullable: Nullable,
    pub first: First,
    pub follow: Follow,
}

impl Sets {
    pub(crate) fn of(grammar: &Grammar) -> Result<Self, LimitError> {
        let nullable = Nullable::of(grammar);
        let first = First::of(grammar, &nullable)?;
        let follow = Follow::of(grammar, &nullable, &first)?;
        Ok(Sets { nullable, first, follow })
    }

    /// Whether the lookahead is in FIRST of the symbol.
    #[inline]
    pub(crate) fn symbol_begins_with(&self, symbol: Symbol, lookahead: Lookahead) -> bool {
        match symbol {
            Symbol::Terminal(id) => lookahead == Lookahead::Terminal(id),
            Symbol::Nonterminal(id) => self.first.set(id).contains(lookahead),
        }
    }

    /// Whether the lookahead is in FIRST of the sequence.
    pub(crate) fn begins_with(&self, symbols: &[Symbol], lookahead: Lookahead) -> bool {
        self.nullable
            .left_corners(symbols)
            .iter()
            .any(|&symbol| self.symbol_begins_with(symbol, lookahead))
    }

    /// Appends FIRST of a symbol to `list`, without removing duplicates.
    pub(crate) fn add_first(&self, symbol: Symbol, list: &mut Vec<Lookahead>) {
        match symbol {
            Symbol::Terminal(id) => list.push(Lookahead::Terminal(id)),
            Symbol::Nonterminal(id) => list.extend(self.first.set(id).iter()),
        }
    }
}
