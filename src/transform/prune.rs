//! Removes useless symbols and rules: those that occur in the derivation of no sentence.
//!
//! ```text
//! S -> a | B      becomes      S -> a
//! B -> b B
//! C -> c
//! ```
//!
//! Here `B` is unproductive (it derives no string of terminals) and `C` is unreachable. Rules with
//! unproductive symbols are removed first, because that can make more symbols unreachable. See
//! Hopcroft and Ullman, *Introduction to Automata Theory, Languages, and Computation*, 1979.

use super::draft::Draft;
use super::journal::{Changed, Journal, SHOWN_MEMBERS};
use super::{Error, Options};
use crate::analysis::Usefulness;
use crate::grammar::{Grammar, NonterminalId, Rule};
use crate::util::text::listed;

/// Keeps only the symbols and rules that occur in the derivation of some sentence. If the language
/// is empty, only the start symbol is left. Takes linear time.
///
/// # Errors
/// Never fails. It returns a `Result` so that all transformations have the same signature.
pub fn drop_useless(grammar: &Grammar, options: &Options) -> Result<Grammar, Error> {
    drop_useless_explained(grammar, options, &mut Journal::default())
}

/// Like [`drop_useless`], and records its steps in `journal`.
pub(crate) fn drop_useless_explained(
    grammar: &Grammar,
    options: &Options,
    journal: &mut Journal,
) -> Result<Grammar, Error> {
    let mut useful = useful_part(grammar, options, journal);
    useful.history.has_dropped_unused = true;
    Ok(useful)
}

/// The grammar without its useless symbols and rules. Unlike [`drop_useless`], this does not note
/// in the grammar's history that the user asked for unused rules to be dropped.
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
            (unproductive, "derive no string of terminals"),
            (unreachable, "are now unreachable from the start symbol"),
        ] {
            if !ids.is_empty() {
                let names = listed(ids.iter().map(|&id| grammar.mention(id)), SHOWN_MEMBERS);
                journal.remark(|| format!("Find the non-terminals that {what}: {names}"));
            }
        }
    }
    journal.record_changes_as(grammar, &after, |kind, name| match kind {
        Changed::Rewritten => {
            format!("Remove the rules of {name} that derive no string of terminals")
        }
        _ => format!("Remove {name}"),
    });
    after
}

/// Removes the rules that `keeps` rejects, and the non-terminals that have no rules, which no
/// notation can express. Rules that use a removed non-terminal are removed too, and so on until
/// every remaining non-terminal has a rule.
///
/// Returns the remaining grammar and the removed non-terminals (as ids of `grammar`), or `None` if
/// the start symbol would be removed.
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
    // `dropped` is also the queue: the uses of those from `next` on have yet to be removed.
    let mut next = 0;
    while let Some(&id) = dropped.get(next) {
        next += 1;
        for &(rule, _) in uses.get(id.index()) {
            if !is_kept[rule.index()] {
                continue;
            }
            is_kept[rule.index()] = false;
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
    for &id in &dropped {
        draft.remove(id);
    }
    let mut rest = draft.finish();
    rest.history = grammar.history;
    Some((rest, dropped))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transform::test_support::{grammar, id, rules};

    #[test]
    fn a_non_terminal_that_loses_its_rules_takes_its_users_along() {
        let grammar = grammar("S -> A | s; A -> B a; B -> b");
        let [a, b] = ["A", "B"].map(|name| id(&grammar, name));
        let (rest, removed) = without_ruleless(&grammar, |rule| rule.lhs != b).unwrap();
        assert_eq!(rules(&rest, "S"), "s");
        assert_eq!(removed, [b, a]);
        assert!(without_ruleless(&grammar, |_| false).is_none());
    }
}
