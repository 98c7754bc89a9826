//! What a file says about how its ambiguous rules group. It goes by names and origins, so it holds
//! for the rules that a pass leaves as they were.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::sets::Spelled;
use super::{Grammar, Rule, Symbol};
use crate::ast::Associativity;
use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct Precedence {
    /// Loosest first.
    pub levels: Vec<Level>,
    /// The token after `%prec`, by the origin of its rule.
    pub marks: FxHashMap<Span, Spelled>,
    /// ANTLR's: the non-terminals in which an earlier alternative binds tighter.
    pub ordered: Vec<SmolStr>,
    /// The origins of the rules that group to the right.
    pub to_the_right: FxHashSet<Span>,
    /// Those that end in a group, in which an operand takes in every operator.
    pub unbounded: FxHashSet<Span>,
    /// The first place that says any of this.
    pub origin: Option<Span>,
}

#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub associativity: Associativity,
    pub tokens: Vec<Spelled>,
}

impl Precedence {
    /// Whether it still says how `grammar` groups, which was made from `original`. Declarations need
    /// every rule to be one of the author's, and an order needs its own rules.
    pub(crate) fn holds_for(&self, grammar: &Grammar, original: &Grammar) -> bool {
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
            // Most passes add a non-terminal, which settles it at once.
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
            // It was dropped as useless, unless its rules live on in another.
            None => {
                let own = theirs.get(name).into_iter().flat_map(|&id| original.rules_of(id));
                let origins: FxHashSet<Span> = own.map(|rule| rule.origin).collect();
                grammar.rules().all(|rule| !origins.contains(&rule.origin))
            }
        })
    }
}
