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

/// An alternative: the non-terminal that has it, and its index among that one's alternatives.
type Place = (NonterminalId, usize);

/// A tail that ends several alternatives of one family (a non-terminal and its helpers).
struct Tail {
    symbols: Vec<Symbol>,
    /// The number of symbols in its text.
    size: usize,
    places: Vec<Place>,
}

impl Tail {
    /// The number of symbols that all copies but the first add to the text.
    fn copied_size(&self) -> usize {
        self.size.saturating_mul(self.places.len().saturating_sub(1))
    }
}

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
    // The costliest tails are named first, and each alternative is shortened at most once.
    let mut tails = repeated_tails(editable, is_inlined);
    tails.sort_by_cached_key(|tail| {
        (Reverse(tail.copied_size()), tail.places[0], tail.symbols.len())
    });
    let mut shortened = FxHashSet::default();
    for mut tail in tails {
        tail.places.retain(|place| !shortened.contains(place));
        if tail.copied_size() <= max_copied {
            continue;
        }
        let (parent, _) = tail.places[0];
        let length = tail.symbols.len();
        let origin = editable.record(parent).origin;
        let helper = editable.add(parent, vec![Alternative { symbols: tail.symbols, origin }]);
        for &(host, index) in &tail.places {
            let symbols = &mut editable.alternatives[host.index()][index].symbols;
            symbols.truncate(symbols.len() - length);
            symbols.push(helper.into());
        }
        shortened.extend(tail.places);
    }
}

/// The tails that begin with an inlined helper and occur more than once in a changed family.
fn repeated_tails(editable: &EditableGrammar, is_inlined: &[bool]) -> Vec<Tail> {
    let family = |id| editable.record(id).family;
    let added = editable.ids().filter(|&id| editable.record(id).purpose == Purpose::Helper);
    let changed: FxHashSet<u32> = added.map(family).collect();
    let is_group = |symbol: Symbol| symbol.nonterminal().is_some_and(|id| is_inlined[id.index()]);
    // For each family and tail, the alternatives that end with it.
    let mut places: FxHashMap<(u32, &[Symbol]), Vec<Place>> = FxHashMap::default();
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
    for ((_, symbols), places) in places {
        if places.len() > 1 {
            let size = written_size(symbols, editable, is_inlined, &mut sizes);
            tails.push(Tail { symbols: symbols.to_vec(), size, places });
        }
    }
    tails
}

/// The number of symbols in the text of `symbols`. `sizes` remembers it for each inlined helper.
/// The recursion is as deep as groups are nested, which is limited.
fn written_size(
    symbols: &[Symbol],
    editable: &EditableGrammar,
    is_inlined: &[bool],
    sizes: &mut [Option<usize>],
) -> usize {
    let mut total: usize = 0;
    for &symbol in symbols {
        let size = match symbol {
            Symbol::Nonterminal(id) if is_inlined[id.index()] => {
                helper_size(id, editable, is_inlined, sizes)
            }
            _ => 1,
        };
        total = total.saturating_add(size);
    }
    total
}

/// The number of symbols in the text of the inlined helper `id`.
fn helper_size(
    id: NonterminalId,
    editable: &EditableGrammar,
    is_inlined: &[bool],
    sizes: &mut [Option<usize>],
) -> usize {
    if let Some(known) = sizes[id.index()] {
        return known;
    }
    // A loop's use of itself is not written, so it counts as 0.
    sizes[id.index()] = Some(0);
    let mut size: usize = 0;
    for alternative in &editable.alternatives[id.index()] {
        size = size.saturating_add(written_size(&alternative.symbols, editable, is_inlined, sizes));
    }
    sizes[id.index()] = Some(size);
    size
}
