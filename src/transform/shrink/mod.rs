//! Makes a grammar smaller without changing its language.
//!
//! ```text
//! S -> A b        becomes      S -> a c b
//! A -> a c
//! ```
//!
//! After useless rules are removed, these steps are repeated while they reduce the size:
//!
//! - `subsets` names a set of alternatives that several non-terminals have;
//! - `affixes` factors out a prefix or suffix that alternatives share;
//! - `merge` merges non-terminals that have the same rules;
//! - `inline` replaces a non-terminal by its rules where that is shorter;
//! - `pairs` names a pair of adjacent symbols that occurs often.
//!
//! The steps are greedy, so the result need not be the smallest possible. None of them makes a
//! grammar left-recursive, or makes an LL(1) grammar lose that property.

mod affixes;
mod inline;
mod merge;
mod pairs;
mod subsets;

pub(super) use inline::expand;
pub(super) use merge::equal_nonterminals;

use super::draft::Draft;
use super::{Error, Options, drop_useless};
use crate::grammar::Grammar;

/// Limits the number of rounds times the grammar's size, so a large grammar gets fewer rounds. At
/// least one round always runs.
const SYMBOL_BUDGET: usize = 2_000_000;
const MAX_ROUNDS: usize = 12;

/// Returns a grammar for the same language that is no larger. It drops useless rules, merges equal
/// non-terminals, inlines non-terminals where that saves symbols, and adds non-terminals for what
/// is repeated: sets of alternatives, prefixes, suffixes and pairs of symbols. A grammar without
/// left recursion stays free of it, and an LL(1) grammar stays LL(1).
///
/// # Errors
/// If it runs in a pipeline that is cancelled. The size limit in `options` does not apply.
pub fn shrink(grammar: &Grammar, options: &Options) -> Result<Grammar, Error> {
    let useful = drop_useless(grammar, options)?;
    // One step may grow the grammar a little before the next shrinks it, so lift the size limit.
    let mut draft =
        Draft::new(&useful, &options.clone().max_size(usize::MAX)).with_deferred_names();
    equal_nonterminals(&mut draft, |_| true)?;
    let rounds = (SYMBOL_BUDGET / useful.size().max(1)).clamp(1, MAX_ROUNDS);
    for _ in 0..rounds {
        let before = draft.size();
        subsets::share(&mut draft)?;
        affixes::share(&mut draft)?;
        equal_nonterminals(&mut draft, |_| true)?;
        inline::where_it_saves(&mut draft);
        pairs::share(&mut draft)?;
        if draft.size() >= before {
            break;
        }
    }
    Ok(if draft.size() < useful.size() { draft.finish() } else { useful.clone() })
}
