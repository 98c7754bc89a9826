//! Restricts a grammar to the trees that its LR parser builds: the first of two steps.
//!
//! Resolving a conflict removes actions from the table, and the parser builds a tree exactly if the
//! tree needs no removed action. So each non-terminal gets a copy (a *node*, see `restricted`) for
//! each state in which it can begin. Each rule is traced through the automaton from that state:
//!
//! - If the rule needs a removed shift, the copy does not get the rule. With `%left '+'`, the `E`
//!   after `E +` loses `E -> E + E`, because the parser never shifts the second `+`.
//! - If the rule's reduction was removed on some lookaheads, the rule gets a *ban*: the set of
//!   those lookaheads, which must not follow it. If `*` binds tighter, `E -> E + E` gets the ban
//!   {`*`}.
//!
//! The second step, `by_neighbours`, turns the bans into ordinary rules.

use rustc_hash::FxHashMap;

use super::pool::{Set, SetPool};
use super::restricted::{Label, RestrictedBuilder, RestrictedGrammar};
use crate::analysis::graph::reached;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol};
use crate::limits::LimitError;
use crate::lr::{ReferenceParser, State};
use crate::util::multimap::Multimap;

/// Builds the nodes that the start symbol reaches. The bans are stored in `pool`.
pub(super) fn restricted<'t>(
    ReferenceParser { table, is_generalized, .. }: &'t ReferenceParser,
    pool: &mut SetPool,
    max_size: usize,
) -> Result<RestrictedGrammar<'t>, LimitError> {
    let grammar = table.grammar();
    let mut banned: FxHashMap<(State, RuleId), Vec<u32>> = FxHashMap::default();
    for (state, rule, lookahead) in table.lost_reductions(*is_generalized) {
        banned.entry((state, rule)).or_default().push(table.augmented().column(lookahead) as u32);
    }
    let touched = banned.keys().map(|key| key.1).chain(table.rules_with_lost_shifts());
    let is_affected = can_use_rules(grammar, touched);
    let bans: FxHashMap<_, Set> =
        banned.into_iter().map(|(key, set)| (key, pool.set(set))).collect();

    // A non-terminal whose trees involve no removed action is the same in every state, so it gets
    // only one node, whose key has no state.
    let key =
        |state: Option<State>, id: NonterminalId| (state.filter(|_| is_affected[id.index()]), id);
    let mut builder = RestrictedBuilder::new(grammar, max_size);
    builder.node(key(Some(State::START), grammar.start()), grammar.start().into());
    let (mut states, mut rhs) = (Vec::new(), Vec::new());
    while let Some((first, id)) = builder.next_key() {
        for rule in grammar.rules_of(id) {
            builder.spend(rule.rhs.len())?;
            let mut symbols = rule.rhs.iter();
            states.clear();
            states.extend(std::iter::successors(first, |&state| {
                table.target(state, *symbols.next()?)
            }));
            // The trace ended early, so the rule needs a shift that was removed.
            if first.is_some() && states.len() <= rule.rhs.len() {
                continue;
            }
            rhs.clear();
            rhs.extend(rule.rhs.iter().enumerate().map(|(at, &symbol)| match symbol {
                Symbol::Nonterminal(id) => {
                    builder.node(key(states.get(at).copied(), id), id.into())
                }
                terminal => terminal,
            }));
            let ban = states.last().and_then(|&last| bans.get(&(last, rule.id)).copied());
            builder.rule(Label { rule: rule.id, ban: ban.unwrap_or(Set::EMPTY) }, &rhs);
        }
    }
    Ok(builder.finish())
}

/// For each non-terminal, whether one of its trees can contain one of `rules`.
fn can_use_rules(grammar: &Grammar, rules: impl Iterator<Item = RuleId>) -> Vec<bool> {
    let (uses, mut users) = (grammar.uses(), Multimap::default());
    for list in uses.lists() {
        users.push(list.iter().map(|&(rule, _)| grammar.rule(rule).lhs.index() as u32));
    }
    reached(&users, rules.map(|rule| grammar.rule(rule).lhs.index()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_nonterminals_that_reach_a_rule_can_use_it() {
        let grammar = Grammar::builder()
            .rule("S", ["A", "B"])
            .rule("A", ["a"])
            .rule("B", ["b"])
            .build()
            .unwrap();
        let of_a = RuleId::new(1);
        assert_eq!(can_use_rules(&grammar, [of_a].into_iter()), [true, true, false]);
    }
}
