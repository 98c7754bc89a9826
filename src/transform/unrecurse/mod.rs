//! Removing left recursion.

mod substitution;

use substitution::{DeadEnd, Substitution};

use super::draft::Draft;
use super::journal::Journal;
use super::{Error, Options};
use crate::analysis::{LeftRecursion, Nullable};
use crate::grammar::Grammar;

/// A way to remove left recursion. `docs/algorithms.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The course's: substitution over all non-terminals, in dictionary order. It may grow the
    /// grammar exponentially, and may fail on ε-rules and cycles.
    Ordered,
}

/// Gives a grammar for the same language in which nothing is left-recursive.
///
/// # Errors
/// If the result would pass the size limit, or [`Method::Ordered`] leaves left recursion behind.
pub fn unrecurse(grammar: &Grammar, method: Method, options: &Options) -> Result<Grammar, Error> {
    unrecurse_explained(grammar, method, options, &mut Journal::default())
}

pub(crate) fn unrecurse_explained(
    grammar: &Grammar,
    method: Method,
    options: &Options,
    journal: &mut Journal,
) -> Result<Grammar, Error> {
    match method {
        Method::Ordered => ordered(grammar, options, journal),
    }
}

fn ordered(grammar: &Grammar, options: &Options, journal: &mut Journal) -> Result<Grammar, Error> {
    let mut order: Vec<_> = grammar.nonterminals().collect();
    grammar.sort_by_name(&mut order);
    let mut draft = Draft::new(grammar, options);
    Substitution::new(&order, options.max_size).run(&mut draft, DeadEnd::KeepTails, journal)?;
    let result = draft.finish();
    let recursion = LeftRecursion::of(&result, &Nullable::of(&result));
    match recursion.groups().next() {
        Some(&[member, ..]) => Err(Error::StillLeftRecursive {
            nonterminal: result.name(member).to_owned(),
            origin: result.origin(member),
        }),
        _ => Ok(result),
    }
}
