//! Removing unit rules.

use rustc_hash::FxHashSet;

use super::draft::{Alternative, Draft};
use super::{Error, Options};
use crate::analysis::graph::Components;
use crate::analysis::uses_graph;
use crate::grammar::{Grammar, NonterminalId, Rule, RuleId, Symbol};

/// `B`, if the rule is `A -> B`.
pub(crate) fn unit_target(rule: &Rule) -> Option<NonterminalId> {
    if let &[Symbol::Nonterminal(target)] = rule.rhs { Some(target) } else { None }
}

/// Replaces each rule `A -> B` by the other rules that `B` leads to. The result may have quadratic
/// size. Non-terminals that nothing uses any longer stay.
///
/// # Errors
/// If the result would pass the size limit.
pub fn drop_units(grammar: &Grammar, options: &Options) -> Result<Grammar, Error> {
    if grammar.rules().all(|rule| unit_target(&rule).is_none()) {
        return Ok(grammar.clone());
    }
    let components = Components::of(&uses_graph(grammar, |rule| unit_target(rule).is_some()));
    let mut draft = Draft::new(grammar, options);
    grammar.nonterminals().for_each(|id| _ = draft.take(id));
    // The members of a cycle of unit rules all end with the same rules.
    let mut closures: Vec<Vec<RuleId>> = Vec::new();
    let mut size = 0;
    for (component, members) in components.members.lists().enumerate() {
        let mut own: Vec<Rule> = members
            .iter()
            .flat_map(|&member| grammar.rules_of(NonterminalId::new(member as usize)))
            .collect();
        own.sort_unstable_by_key(|rule| rule.id);
        let (mut closure, mut seen, mut taken) =
            (Vec::new(), FxHashSet::default(), FxHashSet::from_iter([component]));
        for rule in own {
            let inherited = match unit_target(&rule)
                .map(|target| components.of_node[target.index()] as usize)
            {
                Some(other) if taken.insert(other) => &closures[other][..],
                Some(_) => &[],
                None => &[rule.id],
            };
            closure.extend(inherited.iter().filter(|&&id| seen.insert(grammar.rule(id).rhs)));
        }
        size += members.len() * closure.iter().map(|&id| grammar.rule(id).rhs.len()).sum::<usize>();
        draft.check_room(size)?;
        closures.push(closure);
    }
    for id in grammar.nonterminals() {
        let closure = &closures[components.of_node[id.index()] as usize];
        draft
            .set(id, closure.iter().map(|&rule| Alternative::from(grammar.rule(rule))).collect())?;
    }
    Ok(draft.finish())
}
