//! Removes left recursion.
//!
//! ```text
//! E -> E + n | n      becomes      E  -> n E'
//!                                  E' -> + n E' | ε
//! ```
//!
//! A *group* is a maximal set of mutually left-recursive non-terminals, its *members*. Every
//! [`Method`] except `Ordered` first runs `expose`, which deals with nullable symbols and cycles,
//! and then rewrites each group on its own. The modules are:
//!
//! - `substitution`: the textbook algorithm, whose result can grow exponentially;
//! - `left_corner`: the left-corner transform, whose result has polynomial size;
//! - `inlining`: turns indirect left recursion into direct left recursion;
//! - `indirect`: removes only the left recursion that ANTLR 4 rejects;
//! - `prefixes`: for `indirect`, inlines the rules of prefix operators too.

mod expose;
mod indirect;
mod inlining;
mod left_corner;
mod prefixes;
mod substitution;

use std::borrow::Cow;

use inlining::Inlined;
use left_corner::{Aliases, LeftCorner};
use substitution::{DeadEnd, Substitution};

use super::draft::{Draft, size_of};
use super::journal::Journal;
use super::{Error, Options, TEXTBOOK_SIZE};
use crate::analysis::{LeftRecursion, Nullable};
use crate::grammar::Grammar;

/// [`Method::Auto`] does not try substitution on a group with more members than this.
const LARGEST_SUBSTITUTED_GROUP: usize = 1_000;

/// A way to remove left recursion. `docs/algorithms.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Chooses for each group of mutually left-recursive non-terminals: `Substitute` if its result
    /// stays small, and otherwise `LeftCorner`. Where one member has others as whole alternatives,
    /// as in `expr -> call | name`, they are first inlined into it if that gives a smaller result.
    Auto,
    /// The textbook's substitution, but only within each group, in source order. It may grow a
    /// group exponentially.
    Substitute,
    /// Moore's left-corner transform, applied to each group. The result has polynomial size.
    LeftCorner,
    /// Substitution over all non-terminals in dictionary order, as the course tasks require. It may
    /// grow the grammar exponentially, and may fail on ε-rules and cycles.
    Ordered,
    /// Keeps the direct left recursion that ANTLR 4 accepts, and turns all other left recursion
    /// into that form by inlining. A group that would grow too much gets `LeftCorner` instead.
    Indirect,
}

/// Returns a grammar for the same language that has no left recursion, or with [`Method::Indirect`]
/// only direct left recursion. Every method except [`Method::Ordered`] changes only the rules of
/// left-recursive non-terminals. [`Method::Indirect`] may also inline a prefix operator's rule.
///
/// # Errors
/// If the result would exceed the size limit, or [`Method::Ordered`] fails to remove all left
/// recursion.
pub fn unrecurse(grammar: &Grammar, method: Method, options: &Options) -> Result<Grammar, Error> {
    unrecurse_explained(grammar, method, options, &mut Journal::default())
}

/// Like [`unrecurse`], and records its steps in `journal`.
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

/// Implements `Auto`, `Substitute` and `LeftCorner`. `Auto` compares the methods for a group by
/// trying them on the draft and undoing the trial.
fn by_groups(
    grammar: &Grammar,
    method: Method,
    options: &Options,
    journal: &mut Journal,
) -> Result<Grammar, Error> {
    // Substitution gives the textbook's answer, so `Auto` prefers it as long as its result for a
    // group is at most this many symbols larger than that of the left-corner transform.
    let allowance = if grammar.size() <= TEXTBOOK_SIZE { 100 } else { 8 };
    let (grammar, recursion) = expose::exposed(Cow::Borrowed(grammar), options, journal)?;
    if recursion.is_absent() {
        return Ok(grammar.into_owned());
    }
    let is_retained = left_corner::retained(&grammar, recursion.as_groups());
    let mut draft = Draft::new(&grammar, options);
    let mut inlined = Vec::new();
    for group in recursion.groups() {
        let substitute = |draft: &mut Draft, journal: &mut Journal| {
            Substitution::new(group, options.max_size).run(draft, DeadEnd::DropTails, journal)
        };
        // Removing direct recursion adds about one symbol for each rule, so no trial is needed.
        let is_small_direct_recursion =
            matches!(group, &[only] if draft.get(only).len() <= allowance);
        if method == Method::Substitute || (method == Method::Auto && is_small_direct_recursion) {
            substitute(&mut draft, journal)?;
            continue;
        }
        let left_corner = LeftCorner::plan(&draft, recursion.as_groups(), group, &is_retained);
        // The most that substitution may add to the grammar's size.
        let growth = (left_corner.size() + allowance)
            .saturating_sub(group.iter().map(|&id| size_of(draft.get(id))).sum());
        if method != Method::Auto || group.len() > LARGEST_SUBSTITUTED_GROUP {
            let aliases = if method == Method::Auto { Aliases::Remove } else { Aliases::Keep };
            left_corner.apply(&mut draft, aliases, journal)?;
            continue;
        }
        let silent = &mut Journal::default();
        let size_if_substituted =
            draft.size_after(group, growth, |draft| substitute(draft, silent));
        // If all the group's cycles pass through one member, inlining the others may be better
        // still.
        let max_heads = 1;
        let cycles = inlining::cycles(&draft, group, &is_retained, max_heads).unwrap_or_default();
        if let Some(cycle) = cycles.first().filter(|cycle| cycle.is_choice_of_members(&draft)) {
            let inline = |draft: &mut Draft, journal: &mut Journal| {
                cycle.inline(&[], draft, journal)?;
                Substitution::new(&[cycle.head], options.max_size).run(
                    draft,
                    DeadEnd::DropTails,
                    journal,
                )
            };
            // Inlining also saves the rules of the members that nothing else uses.
            let others = group.iter().copied().filter(|&id| id != cycle.head);
            let unused = others.clone().filter(|id| !is_retained[id.index()]);
            let saving: usize = unused.map(|id| size_of(draft.get(id))).sum();
            let size_to_beat =
                size_if_substituted.unwrap_or((draft.size() + growth).saturating_sub(allowance));
            if draft
                .size_after(group, growth + saving, |draft| inline(draft, silent))
                .is_some_and(|size| size - saving <= size_to_beat)
            {
                inline(&mut draft, journal)?;
                inlined.extend(others.map(Inlined::without_copy));
                continue;
            }
        }
        if size_if_substituted.is_some() {
            substitute(&mut draft, journal)?
        } else {
            left_corner.apply(&mut draft, Aliases::Remove, journal)?
        }
    }
    inlining::remove_orphans(&mut draft, &inlined, journal);
    Ok(draft.finish())
}

/// Implements [`Method::Ordered`], and checks that no left recursion remains.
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
