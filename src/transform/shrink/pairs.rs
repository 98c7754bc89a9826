//! Replaces a pair of adjacent symbols that occurs often by a new non-terminal.
//!
//! ```text
//! S -> a b c | d a b | e a b f | a b      becomes      S  -> S' c | d S' | e S' f | S'
//!                                                      S' -> a b
//! ```
//!
//! This is the step of Re-Pair compression (Larsson and Moffat, *Off-Line Dictionary-Based
//! Compression*, 2000), except that one call replaces many pairs that cannot overlap.
//!
//! A rule's *recipe* converts its parse trees back. A *parcel* holds the subtrees of an added
//! non-terminal until the rule that uses it unpacks (*spreads*) them. See `transform::recipes`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{NonterminalId, Symbol};
use crate::limits::LimitError;
use crate::source::Span;
use crate::transform::draft::{Alternative, Draft};

/// The fewest uses at which naming a pair pays: the new rule costs three symbols, and each use
/// saves one.
const MIN_USES: usize = 4;

type Pair = [Symbol; 2];

/// The uses of one pair.
struct Tally {
    count: usize,
    /// The left side of the first rule that contains the pair. The new non-terminal is named after
    /// it.
    parent: NonterminalId,
    /// The origin of that rule.
    origin: Span,
}

/// Names the pairs that occur at least `MIN_USES` times, preferring the most frequent.
pub(super) fn share(draft: &mut Draft) -> Result<(), LimitError> {
    let mut firsts = FxHashSet::default();
    let mut seconds = FxHashSet::default();
    let mut names: FxHashMap<Pair, NonterminalId> = FxHashMap::default();
    let mut definitions = Vec::new();
    for (pair, Tally { parent, origin, .. }) in frequent_pairs(draft) {
        let [first, second] = pair;
        // Skip a pair that could overlap one already chosen, as `b c` overlaps `a b` in `a b c`.
        // Replacing one would destroy uses of the other.
        if seconds.contains(&first) || firsts.contains(&second) {
            continue;
        }
        firsts.insert(first);
        seconds.insert(second);
        let name = draft.add(parent);
        names.insert(pair, name);
        definitions.push((name, Alternative::joined(&[&pair], origin, draft.recipes.parcel())));
    }
    if names.is_empty() {
        return Ok(());
    }
    // The new rules are set last, so that their own pairs are not replaced.
    replace_pairs(draft, &names)?;
    for (name, definition) in definitions {
        draft.set(name, vec![definition])?;
    }
    Ok(())
}

/// The pairs that occur at least `MIN_USES` times, with the most frequent first.
fn frequent_pairs(draft: &Draft) -> Vec<(Pair, Tally)> {
    let mut tallies: FxHashMap<Pair, Tally> = FxHashMap::default();
    for id in draft.nonterminals() {
        for Alternative { symbols, origin, .. } in draft.get(id) {
            let mut just_counted = None;
            for window in symbols.windows(2) {
                let pair = [window[0], window[1]];
                // Overlapping occurrences count once: only one `a a` in `a a a` can be replaced.
                if just_counted == Some(pair) {
                    just_counted = None;
                    continue;
                }
                let unseen = Tally { count: 0, parent: id, origin: *origin };
                tallies.entry(pair).or_insert(unseen).count += 1;
                just_counted = Some(pair);
            }
        }
    }
    let mut frequent: Vec<(Pair, Tally)> =
        tallies.into_iter().filter(|(_, tally)| tally.count >= MIN_USES).collect();
    frequent.sort_unstable_by_key(|(pair, tally)| (std::cmp::Reverse(tally.count), *pair));
    frequent
}

/// Replaces each pair in `names` by its non-terminal, from left to right in every rule.
fn replace_pairs(
    draft: &mut Draft,
    names: &FxHashMap<Pair, NonterminalId>,
) -> Result<(), LimitError> {
    for id in draft.nonterminals() {
        let mut alternatives = draft.take(id);
        for Alternative { symbols, recipe, .. } in &mut alternatives {
            let old_symbols = std::mem::take(symbols);
            for symbol in old_symbols {
                if let Some(&last) = symbols.last()
                    && let Some(&name) = names.get(&[last, symbol])
                {
                    let at = symbols.len() - 1;
                    *recipe = draft.recipes.spread(at, *recipe);
                    symbols[at] = name.into();
                } else {
                    symbols.push(symbol);
                }
            }
        }
        draft.set(id, alternatives)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transform::Options;
    use crate::transform::test_support::{grammar, rules};

    #[test]
    fn overlapping_occurrences_of_a_pair_count_once() {
        let shared = |text| {
            let grammar = grammar(text);
            let mut draft = Draft::new(&grammar, &Options::default());
            share(&mut draft).unwrap();
            rules(&draft.finish(), "S")
        };
        assert_eq!(shared("S -> a a a a a a a"), "a a a a a a a");
        assert_eq!(shared("S -> a a a a a a a a"), "S' S' S' S'");
    }
}
