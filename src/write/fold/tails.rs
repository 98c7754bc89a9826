//! Gives a name to a long *tail*, the end of an alternative, that a transformation has copied.
//!
//! ```text
//! A -> x (a b)* (c d)? | y (a b)* (c d)?      becomes      A  -> x A' | y A'
//!                                                          A' -> (a b)* (c d)?
//! ```
//!
//! In the grammar such a tail is only a few helpers, but each of them is written out in full.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::shapes::{Alternative, EditableGrammar};
use crate::grammar::{NonterminalId, Purpose, Symbol};

/// The most symbols in a tail, which keeps the search linear in long alternatives.
const LONGEST_TAIL: usize = 16;

/// Names each tail that begins with an inlined helper, and whose copies would add more than
/// `max_copied` symbols to the text. The helpers that this adds are not to be inlined.
///
/// Copies are counted within one family (a non-terminal of the author's with its helpers), and only
/// in a family that a transformation has added to. So a rule that is unchanged stays unchanged.
pub(super) fn name_repeated(
    editable: &mut EditableGrammar,
    is_inlined: &[bool],
    max_copied: usize,
) {
    let family = |id| editable.record(id).family;
    let added = editable.ids().filter(|&id| editable.record(id).purpose == Purpose::Helper);
    let changed: FxHashSet<u32> = added.map(family).collect();
    let is_group = |symbol: Symbol| symbol.nonterminal().is_some_and(|id| is_inlined[id.index()]);
    // For each family and tail, the alternatives that end with it.
    let mut places: FxHashMap<(u32, &[Symbol]), Vec<(NonterminalId, usize)>> = FxHashMap::default();
    for host in editable.ids().filter(|&id| changed.contains(&family(id))) {
        for (index, Alternative { symbols, .. }) in
            editable.alternatives[host.index()].iter().enumerate()
        {
            // The last symbol of a loop is not written.
            if symbols.last() == Some(&host.into()) {
                continue;
            }
            for length in 2..=symbols.len().min(LONGEST_TAIL) {
                let tail = &symbols[symbols.len() - length..];
                if is_group(tail[0]) {
                    places.entry((family(host), tail)).or_default().push((host, index));
                }
            }
        }
    }
    let mut sizes = vec![None; is_inlined.len()];
    let mut tails = Vec::new();
    for ((_, tail), places) in places.into_iter().filter(|entry| entry.1.len() > 1) {
        tails.push((written_size(tail, editable, is_inlined, &mut sizes), places, tail.to_vec()));
    }
    let copied = |size: usize, uses: usize| size.saturating_mul(uses.saturating_sub(1));
    tails.sort_by_cached_key(|(size, places, tail)| {
        (Reverse(copied(*size, places.len())), places[0], tail.len())
    });
    let mut shortened = FxHashSet::default();
    for (size, mut places, tail) in tails {
        places.retain(|place| !shortened.contains(place));
        if copied(size, places.len()) <= max_copied {
            continue;
        }
        let (parent, length) = (places[0].0, tail.len());
        let origin = editable.record(parent).origin;
        let name = editable.add(parent, vec![Alternative { symbols: tail, origin }]);
        for &(host, index) in &places {
            let symbols = &mut editable.alternatives[host.index()][index].symbols;
            symbols.truncate(symbols.len() - length);
            symbols.push(name.into());
        }
        shortened.extend(places);
    }
}

/// The number of symbols in the text of `symbols`. `sizes` remembers it for each inlined helper.
/// The recursion is as deep as groups are nested, which is limited.
fn written_size(
    symbols: &[Symbol],
    editable: &EditableGrammar,
    is_inlined: &[bool],
    sizes: &mut [Option<usize>],
) -> usize {
    let size = |symbol: &Symbol| {
        let Some(id) = symbol.nonterminal().map(NonterminalId::index).filter(|&id| is_inlined[id])
        else {
            return 1;
        };
        if sizes[id].is_none() {
            // A loop's use of itself is not written.
            sizes[id] = Some(0);
            let choices = editable.alternatives[id].iter();
            let choices = choices.map(|it| written_size(&it.symbols, editable, is_inlined, sizes));
            let size = choices.fold(0, usize::saturating_add);
            sizes[id] = Some(size);
        }
        sizes[id].unwrap_or(0)
    };
    symbols.iter().map(size).fold(0, usize::saturating_add)
}
