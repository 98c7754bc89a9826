//! Removing non-terminals that have no rules, which no notation can express.

use super::Options;
use super::draft::Draft;
use crate::grammar::{Grammar, NonterminalId};

/// Drops such non-terminals, the rules that use them, and what loses all its rules by that.
/// Returns the rest with the dropped non-terminals, or `None` if the start symbol is among them.
pub(crate) fn without_ruleless(grammar: &Grammar) -> Option<(Grammar, Vec<NonterminalId>)> {
    let uses = grammar.uses();
    let mut rules_left: Vec<usize> =
        grammar.nonterminals().map(|id| grammar.rules_of(id).len()).collect();
    let mut is_kept = vec![true; grammar.rules().len()];
    let mut dropped: Vec<NonterminalId> =
        grammar.nonterminals().filter(|&id| !grammar.has_rules(id)).collect();
    let mut next = 0;
    while let Some(&id) = dropped.get(next) {
        next += 1;
        for &(rule, _) in uses
            .get(id.index())
            .iter()
            .filter(|(rule, _)| std::mem::take(&mut is_kept[rule.index()]))
        {
            let lhs = grammar.rule(rule).lhs;
            rules_left[lhs.index()] -= 1;
            if rules_left[lhs.index()] == 0 {
                dropped.push(lhs);
            }
        }
    }
    if rules_left[grammar.start().index()] == 0 {
        return None;
    }
    let mut draft = Draft::new(grammar, &Options::default());
    draft.retain(|rule| is_kept[rule.id.index()]);
    dropped.iter().for_each(|&id| draft.remove(id));
    Some((draft.finish(), dropped))
}
