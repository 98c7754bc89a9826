//! What a grammar file says about the precedence and associativity of its operators.
//!
//! Yacc-like files declare levels, as in `%left '+'` followed by `%left '*'`. In ANTLR the order of
//! alternatives decides, so in `e : e '*' e | e '+' e | N` the operator `*` binds tighter.
//!
//! Symbols are identified by name, and rules by their *origin*, the span of source text that they
//! came from. Unlike ids, these stay valid for the rules that a transformation leaves unchanged.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::sets::TokenName;
use super::{Grammar, Rule, Symbol};
use crate::ast::Associativity;
use crate::source::Span;

/// The precedence information of one file. The default is a file that has none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Precedence {
    /// The declared levels, from the loosest binding to the tightest.
    pub levels: Vec<Level>,
    /// For the origin of each rule that has `%prec`, the token after `%prec`.
    pub prec_tokens: FxHashMap<Span, TokenName>,
    /// For ANTLR: the non-terminals in which an earlier alternative binds tighter than a later one.
    pub ordered: Vec<SmolStr>,
    /// For ANTLR: the origins of the rules that are marked `<assoc=right>`.
    pub right_associative: FxHashSet<Span>,
    /// For ANTLR: the origins of the rules that end in a parenthesised group. A last operand inside
    /// a group has no minimum precedence, so it absorbs every operator that follows.
    pub unbounded: FxHashSet<Span>,
    /// For ANTLR: those of `unbounded` that are nothing but the group.
    pub enclosed: FxHashSet<Span>,
    /// The first place in the file that gives precedence. `None` if there is none.
    pub origin: Option<Span>,
}

/// One declaration, such as `%left '+' '-'`.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub associativity: Associativity,
    pub tokens: Vec<TokenName>,
}

impl Precedence {
    /// The token after the rule's `%prec`. In `e: list(X) %prec P`, the rules of `list(X)` have the
    /// same origin as the alternative. They are told apart by sharing it with their left side too.
    pub(crate) fn prec_token(&self, grammar: &Grammar, rule: Rule) -> Option<&TokenName> {
        self.prec_tokens.get(&rule.origin).filter(|_| rule.origin != grammar.origin(rule.lhs))
    }

    /// Whether the rule's last operand is in brackets, so that ANTLR gives it no minimum
    /// precedence. Brackets around a whole left-recursive rule do not count: ANTLR refuses those,
    /// so they are never written.
    pub(crate) fn is_unbounded(&self, rule: Rule) -> bool {
        self.unbounded.contains(&rule.origin)
            && !(rule.rhs.first() == Some(&rule.lhs.into()) && self.enclosed.contains(&rule.origin))
    }

    /// Whether this precedence still applies to `grammar`, which transformations made from
    /// `original`.
    ///
    /// Declared levels apply only if every rule of `grammar` is an unchanged rule of `original`.
    /// ANTLR's order applies if the rules of the `ordered` non-terminals are unchanged. Neither
    /// applies once the precedence has been written into the rules.
    pub(crate) fn applies_to(&self, grammar: &Grammar, original: &Grammar) -> bool {
        if grammar.history.is_layered {
            return false;
        } else if std::ptr::eq(grammar, original)
            || self.origin.is_none()
            || (grammar.history.is_antlr_form && self.levels.is_empty())
        {
            return true;
        }
        let is_same = |(ours, theirs): (Rule, Rule)| {
            let is_same = |(&a, &b): (&Symbol, &Symbol)| grammar.name(a) == original.name(b);
            grammar.name(ours.lhs) == original.name(theirs.lhs)
                && ours.rhs.len() == theirs.rhs.len()
                && ours.rhs.iter().zip(theirs.rhs).all(is_same)
        };
        if self.ordered.is_empty() {
            // A quick test: most transformations add a non-terminal, and so change some rule.
            let helpers = |grammar: &Grammar| {
                grammar.symbols.nonterminals.iter().filter(|record| record.is_new()).count()
            };
            if helpers(grammar) > helpers(original) {
                return false;
            }
            let mut written: FxHashMap<Span, Vec<Rule>> = FxHashMap::default();
            original.rules().for_each(|rule| written.entry(rule.origin).or_default().push(rule));
            let twins = |rule: Rule| written.get(&rule.origin).into_iter().flatten();
            return grammar.rules().all(|rule| twins(rule).any(|&twin| is_same((rule, twin))));
        }
        let ids = |grammar: &Grammar| -> FxHashMap<SmolStr, _> {
            grammar
                .nonterminals()
                .map(|id| (grammar.nonterminal_record(id).name.clone(), id))
                .collect()
        };
        let (ours, theirs) = (ids(grammar), ids(original));
        self.ordered.iter().all(|name| match ours.get(name).zip(theirs.get(name)) {
            Some((&ours, &theirs)) => {
                let (ours, theirs) = (grammar.rules_of(ours), original.rules_of(theirs));
                ours.len() == theirs.len() && ours.zip(theirs).all(is_same)
            }
            // The non-terminal is gone. That is harmless if it was dropped as useless, but not if
            // its rules were moved into another non-terminal.
            None => {
                let own = theirs.get(name).into_iter().flat_map(|&id| original.rules_of(id));
                let origins: FxHashSet<Span> = own.map(|rule| rule.origin).collect();
                grammar.rules().all(|rule| !origins.contains(&rule.origin))
            }
        })
    }
}
