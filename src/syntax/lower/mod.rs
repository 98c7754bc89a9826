//! From what was written to what it means: the AST to a [`Grammar`].
//!
//! Each rule and helper has the span of its node for its origin, by which
//! [`File::alternative_at`] and [`File::item_at`] lead back from it, after any pass.

mod entries;
mod interner;
mod precedence;
mod remarks;
mod rules;
mod scope;
mod start;
mod symbols;

use std::borrow::Cow;

pub(crate) use entries::{LikelyStart, likely_start};
use scope::Scope;
use symbols::Symbols;

use super::findings::Findings;
use super::notes::note;
use super::options::ReadOptions;
use super::reading::{Notation, Reading};
use crate::ast::File;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Precedence, with_disjoint_sets};
use crate::limits::{DEFAULT_MAX_SIZE, LimitError};
use crate::source::Span;

pub(super) struct Lowered {
    pub grammar: Grammar,
    pub duplicates: Vec<Duplicate>,
    pub precedence: Precedence,
}

/// A rule that was given twice.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Duplicate {
    pub first: Span,
    pub again: Span,
}

pub(super) fn lower(
    file: &File,
    reading: &Reading,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Lowered, Diagnostic> {
    let (notation, max_size) = (reading.notation.value, options.max_size);
    let too_large = || LimitError::GrammarSize { limit: max_size };
    let scope = Scope::of(file, reading);
    let named_start = start::named(file, options, &scope)?;
    let start = named_start.unwrap_or(scope.rules[0].0);
    let lack = match notation {
        Notation::Yacc if scope.literals_are_apart() => {
            Some("is neither declared as a token nor defined by a rule")
        }
        Notation::Antlr if !file.lacks_import => Some("has no rule"),
        _ => None,
    };
    let mut symbols = Symbols::new(scope);
    // Repeated rules are still counted here, so a low limit waits for the exact size.
    rules::lower(&mut symbols, &reading.epsilons.value, max_size.max(DEFAULT_MAX_SIZE))
        .ok_or_else(too_large)?;
    let start = symbols.nonterminal(start);
    let declared = precedence::declared(file, &mut symbols);
    let mut duplicates = Vec::new();
    let mut grammar =
        symbols.named().finish(start, |first, again| duplicates.push(Duplicate { first, again }));

    remarks::on_what_is_left_out(file, notation, findings);
    remarks::on_differences(file, &grammar, findings);
    if let Some(lack) = lack {
        remarks::on_undefined_names(&grammar, lack, findings);
    }
    if options.splits_sets
        && let [Cow::Owned(split)] = with_disjoint_sets([&grammar], max_size)?
    {
        grammar = split;
    }
    if grammar.size() > max_size {
        return Err(too_large().into());
    }
    if notation == Notation::Antlr && named_start.is_none() {
        grammar = start::with_likely_start(grammar, findings);
    }
    mark_ends(file, notation, &mut grammar, findings);
    let precedence =
        if notation == Notation::Antlr { precedence::by_order(file, &grammar) } else { declared };
    Ok(Lowered { grammar, duplicates, precedence })
}

/// Where a parser may begin, and a textbook's sign for where it ends.
fn mark_ends(file: &File, notation: Notation, grammar: &mut Grammar, findings: &mut Findings) {
    let further_starts =
        start::declared(file).skip(1).filter_map(|name| grammar.nonterminal(name.as_str()));
    let mut entries: Vec<_> = further_starts.collect();
    if notation == Notation::Antlr {
        entries.extend(entries::entries(grammar));
    }
    entries.into_iter().for_each(|entry| grammar.mark_as_entry(entry));
    if let Some(dollar) = entries::closing_dollar(grammar) {
        grammar.mark_as_end(dollar);
        findings.push(note(
            "the closing `$` is a terminal that the end of input matches",
            grammar.origin(dollar),
            "results show it as `\"$\"`, beside the `$` that cfgpipe itself adds; if it is an ordinary terminal, quote it",
        ));
    }
}
