//! From what was written to what it means: the AST to a [`Grammar`].
//!
//! Each rule and helper has the span of its node for its origin, by which
//! [`File::alternative_at`] and [`File::item_at`] lead back from it, after any pass.

mod interner;
mod remarks;
mod rules;
mod scope;
mod start;
mod symbols;

use scope::Scope;
use symbols::Symbols;

use super::findings::Findings;
use super::reading::{Notation, Reading};
use crate::ast::File;
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::limits::{DEFAULT_MAX_SIZE, LimitError};
use crate::source::Span;

pub(super) struct Lowered {
    pub grammar: Grammar,
    pub duplicates: Vec<Duplicate>,
}

/// A rule that was given twice.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Duplicate {
    pub first: Span,
    pub again: Span,
}

/// `start` is the start symbol that the user asked for.
pub(super) fn lower(
    file: &File,
    reading: &Reading,
    start: Option<&str>,
    findings: &mut Findings,
) -> Result<Lowered, Diagnostic> {
    let max_size = findings.max_size();
    let too_large = || LimitError::GrammarSize { limit: max_size };
    let scope = Scope::of(file, reading);
    let start = start::named(file, start, &scope)?.unwrap_or(scope.rules[0].0);
    let lack = match reading.notation.value {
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
    let mut duplicates = Vec::new();
    let grammar =
        symbols.named().finish(start, |first, again| duplicates.push(Duplicate { first, again }));
    if grammar.size() > max_size {
        return Err(too_large().into());
    }
    remarks::on_what_is_left_out(file, reading.notation.value, findings);
    if let Some(lack) = lack {
        remarks::on_undefined_names(&grammar, lack, findings);
    }
    Ok(Lowered { grammar, duplicates })
}
