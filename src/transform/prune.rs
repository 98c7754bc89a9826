//! Removing what takes no part in any sentence.

use super::draft::Draft;
use super::{Error, Options};
use crate::analysis::Usefulness;
use crate::grammar::{Grammar, NonterminalId};

/// Keeps only the symbols and rules that occur in the derivation of some sentence. Of an empty
/// language, only the start symbol is left. Takes linear time.
///
/// # Errors
/// None so far; it has the signature of every transformation.
pub fn drop_useless(grammar: &Grammar, options: &Options) -> Result<Grammar, Error> {
    let usefulness = Usefulness::of(grammar);
    if grammar.nonterminals().all(|id| usefulness.is_useful(id)) {
        return Ok(grammar.clone());
    }
    let mut draft = Draft::new(grammar, options);
    draft.retain(|rule| usefulness.is_usable(rule));
    draft.remove_unreachable();
    Ok(draft.finish())
}

/// Drops the non-terminals that have no rules, which no notation can express, the rules that use them, and what loses all its rules by that.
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
