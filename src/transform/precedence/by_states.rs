//! An LR parser builds a tree just when the tree needs no action that was settled away. So each
//! non-terminal gets a copy for each state in which it can begin, without the rules that need a lost
//! shift from there. A lost reduction stays as a ban on what may follow the rule.

use rustc_hash::FxHashMap;

use super::pool::{Set, SetPool};
use super::restricted::{Label, RestrictedBuilder, RestrictedGrammar};
use crate::analysis::graph::reached;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol};
use crate::limits::LimitError;
use crate::lr::{State, Table};
use crate::util::multimap::Multimap;

pub(super) fn restricted<'t>(
    table: &'t Table,
    pool: &mut SetPool,
    max_size: usize,
) -> Result<RestrictedGrammar<'t>, LimitError> {
    let grammar = table.grammar();
    let mut banned: FxHashMap<(State, RuleId), Vec<u32>> = FxHashMap::default();
    for (state, rule, lookahead) in table.lost_reductions() {
        banned.entry((state, rule)).or_default().push(table.augmented().column(lookahead) as u32);
    }
    let touched = banned.keys().map(|key| key.1).chain(table.rules_with_lost_shifts());
    let is_affected = can_use_rules(grammar, touched);
    let bans: FxHashMap<_, Set> =
        banned.into_iter().map(|(key, set)| (key, pool.set(set))).collect();

    // What leads to no settled cell is the same in every state.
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

/// For each non-terminal, whether a tree of it can hold one of these rules.
fn can_use_rules(grammar: &Grammar, rules: impl Iterator<Item = RuleId>) -> Vec<bool> {
    let (uses, mut users) = (grammar.uses(), Multimap::default());
    for list in uses.lists() {
        users.push(list.iter().map(|&(rule, _)| grammar.rule(rule).lhs.index() as u32));
    }
    reached(&users, rules.map(|rule| grammar.rule(rule).lhs.index()))
}
