//! Removing left recursion.

mod expose;
mod indirect;
mod inlining;
mod left_corner;
mod substitution;

use std::borrow::Cow;

use left_corner::LeftCorner;
use substitution::{DeadEnd, Substitution};

use super::draft::{Draft, size_of};
use super::journal::Journal;
use super::{Error, Options, TEXTBOOK_SIZE};
use crate::analysis::{LeftRecursion, Nullable};
use crate::grammar::Grammar;

/// `auto` does not try substitution on a group with more members.
const LARGEST_SUBSTITUTED_GROUP: usize = 1_000;

/// A way to remove left recursion. `docs/algorithms.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// For each group of mutually left-recursive non-terminals, `Substitute` while its result
    /// stays small, and else `LeftCorner`. Members that are only forms of another are first written
    /// out in it, if that is smaller.
    Auto,
    /// The textbook's substitution, but only within each group, in source order. It may grow a
    /// group exponentially.
    Substitute,
    /// Moore's left-corner transform, for each group. It is polynomial.
    LeftCorner,
    /// The course's: substitution over all non-terminals, in dictionary order. It may grow the
    /// grammar exponentially, and may fail on ε-rules and cycles.
    Ordered,
    /// Leaves the direct left recursion that ANTLR 4 takes, and turns all other into that, by
    /// inlining.
    Indirect,
}

/// Gives a grammar for the same language in which nothing is left-recursive, or with
/// [`Method::Indirect`] only directly so. Except with
/// [`Method::Ordered`], only what must change does.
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
        Method::Indirect => Ok(indirect::for_antlr(grammar, options, journal)?),
        _ => by_groups(grammar, method, options, journal),
    }
}

fn by_groups(
    grammar: &Grammar,
    method: Method,
    options: &Options,
    journal: &mut Journal,
) -> Result<Grammar, Error> {
    // How many symbols more than the left-corner transform the textbook's answer may cost a group.
    let allowance = if grammar.size() <= TEXTBOOK_SIZE { 100 } else { 8 };
    let (grammar, recursion) = expose::exposed(Cow::Borrowed(grammar), options, journal)?;
    if recursion.is_absent() {
        return Ok(grammar.into_owned());
    }
    let is_retained = left_corner::retained(&grammar, &recursion.0);
    let (mut draft, mut inlined) = (Draft::new(&grammar, options), Vec::new());
    for group in recursion.groups() {
        let substitute = |draft: &mut Draft, journal: &mut Journal| {
            Substitution::new(group, options.max_size).run(draft, DeadEnd::DropTails, journal)
        };
        // Direct recursion costs at most a symbol for each rule.
        let is_small_direct_recursion =
            matches!(group, &[only] if draft.get(only).len() <= allowance);
        if method == Method::Substitute || (method == Method::Auto && is_small_direct_recursion) {
            substitute(&mut draft, journal)?;
            continue;
        }
        let left_corner = LeftCorner::plan(&draft, &recursion.0, group, &is_retained);
        let growth = (left_corner.size() + allowance)
            .saturating_sub(group.iter().map(|&id| size_of(draft.get(id))).sum());
        if method != Method::Auto || group.len() > LARGEST_SUBSTITUTED_GROUP {
            left_corner.apply(&mut draft, method == Method::Auto, journal)?;
            continue;
        }
        let silent = &mut Journal::default();
        let substituted = draft.size_after(group, growth, |draft| substitute(draft, silent));
        let cycles = inlining::cycles(&draft, group, &is_retained, 1).unwrap_or_default();
        if let Some(cycle) = cycles.first().filter(|cycle| cycle.is_choice_of_members(&draft)) {
            let inline = |draft: &mut Draft, journal: &mut Journal| {
                cycle.inline(&[], draft, journal)?;
                Substitution::new(&[cycle.head], options.max_size).run(
                    draft,
                    DeadEnd::DropTails,
                    journal,
                )
            };
            let others = group.iter().copied().filter(|&id| id != cycle.head);
            let unused = others.clone().filter(|id| !is_retained[id.index()]);
            let saving: usize = unused.map(|id| size_of(draft.get(id))).sum();
            let size_to_beat =
                substituted.unwrap_or((draft.size() + growth).saturating_sub(allowance));
            if draft
                .size_after(group, growth + saving, |draft| inline(draft, silent))
                .is_some_and(|size| size - saving <= size_to_beat)
            {
                inline(&mut draft, journal)?;
                inlined.extend(others.map(|id| (id, None)));
                continue;
            }
        }
        if substituted.is_some() {
            substitute(&mut draft, journal)?
        } else {
            left_corner.apply(&mut draft, true, journal)?
        }
    }
    inlining::remove_orphans(&mut draft, &inlined, journal);
    Ok(draft.finish())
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
