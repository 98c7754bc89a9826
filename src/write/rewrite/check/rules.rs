//! Reads a rewritten text back, and checks that it has the rules that were meant to be written.
//!
//! A text can be misread in its new form. For example, `S -> aE'` in a file typed without spaces may
//! gain a symbol if a digit now follows the prime.

use std::borrow::Cow;

use crate::grammar::{Grammar, NonterminalId, Purpose, Symbol, with_disjoint_sets};
use crate::language::compare::{Effort, compare};
use crate::language::regular::{counterparts_by_name, first_different_rule};
use crate::source::Span;
use crate::syntax::{Document, ReadError};
use crate::util::progress::Progress;
use crate::write::rewrite::edits::edit_before;
use crate::write::rewrite::plan::Plan;
use crate::write::rewrite::revision::Revision;

/// The new document. The error is a place in the old rule whose new text is misread.
pub(in crate::write::rewrite) fn read_back(
    plan: &Plan,
    text: &str,
    revision: &Revision,
) -> Result<Document, Span> {
    let Revision { grammar, names, losses, .. } = revision;
    let start = losses.undeclared_start.as_deref();
    let document = plan
        .document
        .read_revised(text.to_owned(), start, 4 * grammar.size())
        .map_err(|error| place_of(&error, plan, revision))?;
    let copy = document.grammar();
    let counterparts = counterparts_by_name([grammar, copy], |id| match names.get(&id) {
        Some(name) => Some(name),
        None => (grammar.purpose(id) == Purpose::Own).then(|| grammar.name(id)),
    });
    let is_written = |id: &NonterminalId| {
        names.contains_key(id)
            || plan.predecessor(*id).is_some_and(|old| !plan.definitions(old).is_empty())
    };
    if let Some(missing) = grammar
        .nonterminals()
        .filter(is_written)
        .find(|&id| !counterparts.contains_key(&Symbol::from(id)))
    {
        return Err(grammar.origin(missing));
    }
    if counterparts.get(&grammar.start().into()) != Some(&copy.start().into()) {
        return Err(grammar.origin(grammar.start()));
    }
    match first_different_rule([grammar, copy], &counterparts) {
        Some(id) if !(has_unstable_names(plan) && seem_equivalent([grammar, copy])) => {
            Err(grammar.origin(id))
        }
        _ => Ok(document),
    }
}

/// The place in the old text of the edit that most likely caused the first error in the new text.
fn place_of(error: &ReadError, plan: &Plan, revision: &Revision) -> Span {
    let first_error = error.diagnostics().iter().find(|it| it.is_error());
    let offset = first_error.and_then(|it| it.labels().first()).map(|label| label.span().start());
    let rules = plan.document.ast().rules();
    let edited = offset.and_then(|offset| edit_before(&revision.edits, offset));
    let rule = edited.and_then(|start| rules.iter().rfind(|rule| rule.span.start() <= start));
    rule.map_or(plan.old.origin(plan.old.start()), |rule| rule.name.span)
}

/// Whether the grammar has symbols that may get other names when the new text is read, so that
/// rules cannot be compared by name. The parts of overlapping character sets and the instances of
/// rules with parameters are such symbols: their names depend on the rest of the file.
fn has_unstable_names(plan @ Plan { old, .. }: &Plan) -> bool {
    old.terminals().any(|id| {
        let record = old.terminal_record(id);
        record.set.is_some() || record.is_part
    }) || old
        .nonterminals()
        .any(|id| old.purpose(id) == Purpose::Own && plan.definitions(id).is_empty())
}

/// Whether a bounded search finds no sentence that only one of the grammars derives. This is no
/// proof.
fn seem_equivalent(grammars: [&Grammar; 2]) -> bool {
    let Ok([ours, theirs]): Result<[Cow<Grammar>; 2], _> = with_disjoint_sets(grammars, usize::MAX)
    else {
        return false;
    };
    compare([&ours, &theirs], Effort::Check, &Progress::default())
        .is_ok_and(|it| it.difference.is_none() && !it.is_empty())
}
