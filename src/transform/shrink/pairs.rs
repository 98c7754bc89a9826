//! Replaces a pair of adjacent symbols that occurs often by a new non-terminal.
//!
//! ```text
//! S -> a b c | d a b | e a b f | a b      becomes      S  -> S' c | d S' | e S' f | S'
//!                                                      S' -> a b
//! ```
//!
//! This is the step of Re-Pair compression (Larsson and Moffat, *Off-Line Dictionary-Based
//! Compression*, 2000), except that one call replaces many pairs that cannot overlap.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{NonterminalId, Symbol};
use crate::limits::LimitError;
use crate::source::Span;
use crate::transform::draft::{Alternative, Draft};

/// The fewest uses at which naming a pair pays: the new rule costs three symbols, and each use
/// saves one.
const MIN_USES: usize = 4;

struct Tally {
    count: usize,
    /// The left side and the origin of the first rule that contains the pair. The new non-terminal
    /// is named after that left side.
    first_use: (NonterminalId, Span),
}

/// Names the pairs that occur at least `MIN_USES` times, preferring the most frequent.
pub(super) fn share(draft: &mut Draft) -> Result<(), LimitError> {
    let mut tallies: FxHashMap<[Symbol; 2], Tally> = FxHashMap::default();
    for id in draft.nonterminals() {
        for Alternative { symbols, origin, .. } in draft.get(id) {
            let mut counted_at = None;
            for (position, pair) in symbols.windows(2).enumerate() {
                // Overlapping occurrences count once: only one `a a` in `a a a` can be replaced.
                if pair[0] != pair[1]
                    || counted_at != position.checked_sub(1).map(|before| (before, pair))
                    || position == 0
                {
                    tallies
                        .entry([pair[0], pair[1]])
                        .or_insert(Tally { count: 0, first_use: (id, *origin) })
                        .count += 1;
                    counted_at = Some((position, pair));
                }
            }
        }
    }
    let mut frequent: Vec<([Symbol; 2], Tally)> =
        tallies.into_iter().filter(|(_, tally)| tally.count >= MIN_USES).collect();
    frequent.sort_unstable_by_key(|(pair, tally)| (std::cmp::Reverse(tally.count), *pair));
    // Skip a pair that could overlap one already chosen, as `b c` overlaps `a b` in `a b c`.
    // Replacing one would destroy uses of the other.
    let (mut firsts, mut seconds) = (FxHashSet::default(), FxHashSet::default());
    let mut names: FxHashMap<[Symbol; 2], NonterminalId> = FxHashMap::default();
    let mut definitions = Vec::new();
    for (pair, Tally { first_use: (parent, origin), .. }) in frequent {
        if !seconds.contains(&pair[0]) && !firsts.contains(&pair[1]) {
            firsts.insert(pair[0]);
            seconds.insert(pair[1]);
            definitions.push((
                *names.entry(pair).or_insert(draft.add(parent)),
                Alternative::joined(&[&pair], origin, draft.recipes.parcel()),
            ));
        }
    }
    for id in draft.nonterminals().filter(|_| !names.is_empty()) {
        let mut alternatives = draft.take(id);
        for Alternative { symbols, recipe, .. } in &mut alternatives {
            for symbol in std::mem::take(symbols) {
                match symbols.last().and_then(|&last| names.get(&[last, symbol])) {
                    Some(&name) => {
                        *recipe = draft.recipes.spread(symbols.len() - 1, *recipe);
                        *symbols.last_mut().expect("a pair has a first symbol") = name.into()
                    }
                    None => symbols.push(symbol),
                }
            }
        }
        draft.set(id, alternatives)?;
    }
    definitions.into_iter().try_for_each(|(name, pair)| draft.set(name, vec![pair]))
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
