//! Removing what takes no part in any sentence.

use super::draft::Draft;
use super::journal::{Changed, Journal, SHOWN_MEMBERS};
use super::{Error, Options};
use crate::analysis::Usefulness;
use crate::grammar::{Grammar, NonterminalId, Rule};
use crate::util::text::listed;

/// Keeps only the symbols and rules that occur in the derivation of some sentence. Of an empty
/// language, only the start symbol is left. Takes linear time.
///
/// # Errors
/// None so far; it has the signature of every transformation.
pub fn drop_useless(grammar: &Grammar, options: &Options) -> Result<Grammar, Error> {
    drop_useless_explained(grammar, options, &mut Journal::default())
}

pub(crate) fn drop_useless_explained(
    grammar: &Grammar,
    options: &Options,
    journal: &mut Journal,
) -> Result<Grammar, Error> {
    let mut useful = useful_part(grammar, options, journal);
    useful.history.has_dropped_unused = true;
    Ok(useful)
}

pub(super) fn useful_part(grammar: &Grammar, options: &Options, journal: &mut Journal) -> Grammar {
    let usefulness = Usefulness::of(grammar);
    if grammar.nonterminals().all(|id| usefulness.is_useful(id)) {
        return grammar.clone();
    }
    let mut draft = Draft::new(grammar, options);
    draft.retain(|rule| usefulness.is_usable(rule));
    draft.remove_unreachable();
    let after = draft.finish();
    if journal.is_open() {
        let useless = grammar.in_source_order().into_iter().filter(|&id| !usefulness.is_useful(id));
        let (unreachable, unproductive): (Vec<_>, Vec<_>) =
            useless.partition(|&id| usefulness.is_productive(id));
        for (ids, what) in [
            (unproductive, "derive no sentence"),
            (unreachable, "the start symbol then never leads to"),
        ] {
            if !ids.is_empty() {
                let names = listed(ids.iter().map(|&id| grammar.mention(id)), SHOWN_MEMBERS);
                journal.remark(|| format!("Find the non-terminals that {what}: {names}"));
            }
        }
    }
    journal.record_changes_as(grammar, &after, |kind, name| match kind {
        Changed::Rewritten => format!("Remove the rules of {name} that derive no sentence"),
        _ => format!("Remove {name}"),
    });
    after
}

/// Drops the rules that fail the test and the non-terminals that have no rules, which no notation can
/// express; then the rules that use those, and what loses all its rules by that. Returns the rest with
/// the dropped non-terminals, or `None` if the start symbol is among them.
pub(crate) fn without_ruleless(
    grammar: &Grammar,
    keeps: impl Fn(Rule) -> bool,
) -> Option<(Grammar, Vec<NonterminalId>)> {
    let uses = grammar.uses();
    let mut is_kept: Vec<bool> = grammar.rules().map(keeps).collect();
    let kept_rules = |id| grammar.rules_of(id).filter(|rule| is_kept[rule.id.index()]).count();
    let mut rules_left: Vec<usize> = grammar.nonterminals().map(kept_rules).collect();
    let mut dropped: Vec<NonterminalId> =
        grammar.nonterminals().filter(|id| rules_left[id.index()] == 0).collect();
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
    let mut rest = draft.finish();
    rest.history = grammar.history;
    Some((rest, dropped))
}
