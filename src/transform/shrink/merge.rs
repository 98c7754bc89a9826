//! Merges non-terminals that have the same rules up to renaming, even if they are recursive.
//!
//! ```text
//! S -> A B            becomes      S -> A A
//! A -> x A | y                     A -> x A | y
//! B -> x B | y
//! ```
//!
//! Partition refinement (the module `refine`) finds the classes of equal non-terminals. One member
//! of each class, its *keeper*, then replaces the others.

use rustc_hash::FxHashMap;

use crate::grammar::{NonterminalId, Purpose, Symbol};
use crate::limits::LimitError;
use crate::transform::draft::{Draft, distinct, size_of};
use crate::transform::refine::refine;
use crate::util::multimap::Multimap;

/// Refinement gives up after work equal to this many passes over the grammar. Without a limit, one
/// huge rule that uses a long chain of non-terminals would take quadratic time.
const MAX_PASSES: usize = 64;

/// A non-terminal's alternatives, sorted, with each non-terminal in them replaced by its class.
type Signature = Vec<Vec<Symbol>>;

fn signature(draft: &Draft, id: NonterminalId, class_of: &[usize]) -> Signature {
    let class = |symbol: &Symbol| {
        symbol.nonterminal().map_or(*symbol, |id| NonterminalId::new(class_of[id.index()]).into())
    };
    let mut signature: Signature = draft
        .get(id)
        .iter()
        .map(|alternative| alternative.symbols.iter().map(class).collect())
        .collect();
    signature.sort_unstable();
    signature.dedup();
    signature
}

/// Merges each class of equal non-terminals into one. A non-terminal is replaced only if
/// `is_removable` accepts its purpose.
pub(in crate::transform) fn equal_nonterminals(
    draft: &mut Draft,
    is_removable: fn(Purpose) -> bool,
) -> Result<(), LimitError> {
    let live: Vec<NonterminalId> =
        draft.nonterminals().filter(|&id| !draft.get(id).is_empty()).collect();
    let class_of = coarsest_classes(draft, &live).unwrap_or_else(|| literal_classes(draft, &live));
    let keepers = keepers_of_classes(draft, &live, &class_of, is_removable);
    if keepers.len() == live.len() {
        return Ok(());
    }
    // The merge is a stage of its own, because undoing it depends on which rule a tree node uses.
    draft.end_stage(Vec::new());
    let replacement_of = |id: NonterminalId| match keepers.get(&class_of[id.index()]) {
        Some(&keeper) if is_removable(draft.record(id).purpose) => keeper,
        _ => id,
    };
    let replacements: Vec<NonterminalId> = draft.nonterminals().map(replacement_of).collect();
    for id in live {
        let mut alternatives = draft.take(id);
        if replacements[id.index()] != id {
            draft.remove(id);
            continue;
        }
        for symbol in alternatives.iter_mut().flat_map(|alternative| &mut alternative.symbols) {
            if let Some(used) = symbol.nonterminal() {
                *symbol = replacements[used.index()].into();
            }
        }
        draft.set(id, distinct(alternatives))?;
    }
    draft.end_stage(class_of);
    Ok(())
}

/// The keeper of each class. It is preferably the start symbol, then a non-terminal that may not be
/// removed, and then one that the user named.
fn keepers_of_classes(
    draft: &Draft,
    live: &[NonterminalId],
    class_of: &[usize],
    is_removable: fn(Purpose) -> bool,
) -> FxHashMap<usize, NonterminalId> {
    let mut by_preference = live.to_vec();
    by_preference.sort_by_key(|&id| {
        let record = draft.record(id);
        (id != draft.start(), is_removable(record.purpose), record.is_new())
    });
    let mut keepers = FxHashMap::default();
    for id in by_preference {
        keepers.entry(class_of[id.index()]).or_insert(id);
    }
    keepers
}

/// The class of each non-terminal, found by assuming that all `live` ones (those with rules) are
/// equal and splitting until no class has members that differ. `None` if that takes too long.
fn coarsest_classes(draft: &Draft, live: &[NonterminalId]) -> Option<Vec<usize>> {
    let uses = live.iter().flat_map(|&user| {
        let symbols = draft.get(user).iter().flat_map(|alternative| &alternative.symbols);
        symbols.filter_map(move |symbol| Some((symbol.nonterminal()?.index(), user.index() as u32)))
    });
    let users = Multimap::from_pairs(draft.nonterminals().len(), uses);
    let mut budget = MAX_PASSES * draft.size();
    let members = live.iter().map(|id| id.index()).collect();
    refine(vec![0; draft.nonterminals().len()], members, &users, |member, class_of| {
        let id = NonterminalId::new(member);
        budget = budget.checked_sub(size_of(draft.get(id)))?;
        Some(signature(draft, id, class_of))
    })
}

/// A cheap substitute for [`coarsest_classes`]: two non-terminals are in the same class only if
/// their rules are identical, symbol for symbol.
fn literal_classes(draft: &Draft, live: &[NonterminalId]) -> Vec<usize> {
    let singletons: Vec<usize> = (0..draft.nonterminals().len()).collect();
    let mut class_of = singletons.clone();
    let mut classes: FxHashMap<Signature, usize> = FxHashMap::default();
    for &id in live {
        let rules = signature(draft, id, &singletons);
        class_of[id.index()] = *classes.entry(rules).or_insert(id.index());
    }
    class_of
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transform::Options;
    use crate::transform::test_support::{grammar, rules};

    #[test]
    fn recursive_non_terminals_with_the_same_rules_are_merged() {
        let grammar = grammar("S -> A B C; A -> x A | y; B -> x B | y; C -> x C | z");
        let mut draft = Draft::new(&grammar, &Options::default());
        equal_nonterminals(&mut draft, |_| true).unwrap();
        assert_eq!(rules(&draft.finish(), "S"), "A A C");
    }
}
