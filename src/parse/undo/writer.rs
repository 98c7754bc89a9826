//! Turns the values that a transformation's recipes produced (see `machine`) into a leftmost
//! derivation in the grammar before that transformation.
//!
//! A transformation may have replaced one non-terminal by another, so a node for `B` can appear
//! where its parent's rule needs an `A`. Walking down from the root, this module fixes each such
//! node:
//!
//! ```text
//! A and B were merged:          B(x)  becomes  A(x), by the same rule of A
//! the rule A -> B was skipped:  B(x)  becomes  A(B(x))
//! ```

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::Failure;
use super::machine::{Value, Values};
use crate::analysis::{Link, Nullable, Relation};
use crate::cancel;
use crate::grammar::{Derivation, Grammar, NonterminalId, Rule, RuleId, Symbol};
use crate::limits::{MAX_PARSE_STEPS, TOO_MANY_PARSE_STEPS};
use crate::util::multimap::Multimap;

/// Writes derivations in one grammar, and caches the tables that it needs to fix nodes.
pub(super) struct TreeWriter<'g> {
    grammar: &'g Grammar,
    /// For each non-terminal, a number that it shares with those that it was merged with. Empty if
    /// the transformation merged none.
    classes: &'g [usize],
    /// Finds a rule by its left side and its *shape*: its right side with each non-terminal
    /// replaced by its class.
    rules_by_shape: OnceCell<FxHashMap<(NonterminalId, Vec<Symbol>), RuleId>>,
    /// The nullable non-terminals, and for each non-terminal its uses in rules whose other symbols
    /// are all nullable.
    unit_uses: OnceCell<(Nullable, Multimap<Link>)>,
    /// `first_steps[B][A]` is the first step of a shortest derivation `A ⇒+ B`.
    first_steps: FxHashMap<NonterminalId, FxHashMap<NonterminalId, Link>>,
}

impl<'g> TreeWriter<'g> {
    pub(super) fn new(grammar: &'g Grammar, classes: &'g [usize]) -> Self {
        let (rules_by_shape, unit_uses, first_steps) = Default::default();
        TreeWriter { grammar, classes, rules_by_shape, unit_uses, first_steps }
    }

    /// The leftmost derivation of the tree whose root is `root`.
    pub(super) fn write(&mut self, values: &Values, root: Value) -> Result<Derivation, Failure> {
        let (grammar, mut derivation) = (self.grammar, Vec::new());
        // Each entry is a non-terminal that is needed, and its value. `None` asks for a derivation
        // of the empty string.
        let mut pending = vec![(grammar.start(), Some(root))];
        while let Some((wanted, value)) = pending.pop() {
            cancel::check_at(derivation.len())?;
            if derivation.len() >= MAX_PARSE_STEPS {
                return Err(TOO_MANY_PARSE_STEPS.into());
            }
            let mut add = |rule: RuleId, child: &dyn Fn(usize) -> Option<Value>| {
                derivation.push(rule);
                let symbols = grammar.rule(rule).rhs.iter().enumerate().rev();
                pending.extend(symbols.filter_map(|(at, it)| Some((it.nonterminal()?, child(at)))));
            };
            let Some(value) = value else {
                add(self.unit_uses().0.witness(wanted).ok_or(Failure::Misfit)?, &|_| None);
                continue;
            };
            let (rule, children) = values.node(value).ok_or(Failure::Misfit)?;
            let rule = grammar.rule(rule);
            if children.len() != rule.rhs.len() {
                return Err(Failure::Misfit);
            } else if rule.lhs == wanted {
                add(rule.id, &|at| Some(children[at]));
            } else if self.classes.is_empty() {
                let link = self.first_step(wanted, rule.lhs).ok_or(Failure::Misfit)?;
                add(link.rule, &|at| (at == link.position).then_some(value));
            } else {
                add(self.equivalent_rule(wanted, rule).ok_or(Failure::Misfit)?, &|at| {
                    Some(children[at])
                });
            }
        }
        Ok(derivation)
    }

    /// The first rule of `wanted` that equals `rule`, if merged non-terminals count as equal.
    fn equivalent_rule(&self, wanted: NonterminalId, rule: Rule) -> Option<RuleId> {
        let class = |symbol: &Symbol| match symbol {
            Symbol::Nonterminal(id) => NonterminalId::new(self.classes[id.index()]).into(),
            terminal => *terminal,
        };
        let shape = |rule: Rule| rule.rhs.iter().map(class).collect::<Vec<_>>();
        let rules_by_shape = self.rules_by_shape.get_or_init(|| {
            self.grammar.rules().rev().map(|rule| ((rule.lhs, shape(rule)), rule.id)).collect()
        });
        rules_by_shape.get(&(wanted, shape(rule))).copied()
    }

    fn unit_uses(&self) -> &(Nullable, Multimap<Link>) {
        self.unit_uses.get_or_init(|| {
            let nullable = Nullable::of(self.grammar);
            let links = self.grammar.rules().flat_map(|rule| {
                Relation::DerivesAlone.positions(&nullable, rule.rhs).filter_map(move |position| {
                    Some((
                        rule.rhs[position].nonterminal()?.index(),
                        Link { rule: rule.id, position },
                    ))
                })
            });
            let links: Vec<_> = links.collect();
            let count = self.grammar.nonterminals().len();
            (nullable, Multimap::from_pairs(count, links.into_iter()))
        })
    }

    /// The first step of a shortest derivation `from ⇒+ to`, or `None` if there is none. One
    /// breadth-first search backwards from `to` answers this for every `from`.
    fn first_step(&mut self, from: NonterminalId, to: NonterminalId) -> Option<Link> {
        if !self.first_steps.contains_key(&to) {
            let (mut steps, mut queue, mut next) = (FxHashMap::default(), vec![to], 0);
            while let Some(&id) = queue.get(next) {
                next += 1;
                for &link in self.unit_uses().1.get(id.index()) {
                    let lhs = self.grammar.rule(link.rule).lhs;
                    steps.entry(lhs).or_insert_with(|| {
                        queue.push(lhs);
                        link
                    });
                }
            }
            self.first_steps.insert(to, steps);
        }
        self.first_steps[&to].get(&from).copied()
    }
}
