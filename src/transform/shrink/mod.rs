//! Making a grammar smaller. No step brings in left recursion or an LL(1) conflict.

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

/// Rounds end when they save nothing, or when this many symbols have been gone over.
const SYMBOL_BUDGET: usize = 2_000_000;
const MAX_ROUNDS: usize = 12;

/// Gives a grammar for the same language that is no larger. It drops what is useless, merges equal
/// non-terminals, inlines where that saves, and names what is repeated: sets of alternatives,
/// prefixes, suffixes and pairs of symbols. A grammar without left recursion stays so, and an LL(1)
/// grammar stays LL(1).
///
/// # Errors
/// None so far; it has the signature of every transformation.
pub fn shrink(grammar: &Grammar, options: &Options) -> Result<Grammar, Error> {
    let useful = drop_useless(grammar, options)?;
    // A step may add a little that the next takes back, which the limit must not forbid.
    let mut draft = Draft::new(&useful, &options.clone().max_size(usize::MAX)).naming_late();
    equal_nonterminals(&mut draft, |_| true)?;
    for _ in 0..(SYMBOL_BUDGET / useful.size().max(1)).clamp(1, MAX_ROUNDS) {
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
