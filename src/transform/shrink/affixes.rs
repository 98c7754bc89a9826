//! Factors out a prefix or suffix that several alternatives of a non-terminal share.
//!
//! ```text
//! S -> a x y z | b x y z      becomes      S  -> S' x y z
//!                                          S' -> a | b
//! ```
//!
//! Unlike left factoring, the aim is a smaller grammar. Among the alternatives with the same first
//! (or last) symbol, only the one prefix (or suffix) that saves the most symbols is factored out.
//!
//! A rule's *recipe* converts its parse trees back; see `transform::recipes`.

use crate::grammar::{NonterminalId, Symbol};
use crate::limits::LimitError;
use crate::transform::draft::{Alternative, Draft};

/// The end of the alternatives to factor: `Front` for a prefix, `Back` for a suffix.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Front,
    Back,
}

/// Factors prefixes, and then suffixes, out of the alternatives of every non-terminal.
pub(super) fn share(draft: &mut Draft) -> Result<(), LimitError> {
    for id in draft.nonterminals() {
        for end in [End::Front, End::Back] {
            if draft.get(id).len() > 1 {
                share_at(draft, id, end)?;
            }
        }
    }
    Ok(())
}

/// Consecutive alternatives in sorted order that share a prefix.
struct Run {
    /// Their positions in the sorted list.
    places: std::ops::Range<usize>,
    /// The length of the shared prefix.
    shared: usize,
}

impl Run {
    /// The symbols saved by writing the prefix once, not counting the cost of the new non-terminal.
    fn saving(&self) -> usize {
        self.shared * (self.places.len() - 1)
    }
}

/// The run that saves the most symbols. Each entry of `sorted` is a right side (reversed when
/// looking for suffixes) and its original index.
///
/// The lengths of the prefixes that neighbours share form a histogram, and the best run is the
/// largest rectangle under it, which a stack finds in linear time.
fn best_run(sorted: &[(Vec<Symbol>, usize)]) -> Option<Run> {
    let shared_lengths = sorted.windows(2).map(|neighbours| {
        let (this, _) = &neighbours[0];
        let (next, _) = &neighbours[1];
        this.iter().zip(next).take_while(|(a, b)| a == b).count()
    });
    // The runs that may still grow, with the longest prefix on top. A final 0 closes them all.
    let mut open: Vec<Run> = Vec::new();
    let mut closed: Vec<Run> = Vec::new();
    for (place, shared) in shared_lengths.chain([0]).enumerate() {
        let mut start = place;
        while let Some(run) = open.pop_if(|run| run.shared >= shared) {
            start = run.places.start;
            closed.push(Run { places: start..place + 1, shared: run.shared });
        }
        open.push(Run { places: start..place + 1, shared });
    }
    closed.into_iter().max_by_key(Run::saving)
}

/// Factors the best affix out of each group of alternatives of `id` that have the same symbol at
/// this end.
fn share_at(draft: &mut Draft, id: NonterminalId, end: End) -> Result<(), LimitError> {
    // Reading the symbols from `end` inwards makes a suffix look like a prefix.
    let inward = |alternative: &Alternative| match end {
        End::Front => alternative.symbols.to_vec(),
        End::Back => alternative.symbols.iter().rev().copied().collect(),
    };
    let mut sorted: Vec<(Vec<Symbol>, usize)> = draft.get(id).iter().map(inward).zip(0..).collect();
    sorted.sort_unstable();
    let mut alternatives: Vec<Option<Alternative>> = draft.take(id).into_iter().map(Some).collect();
    let groups = sorted.chunk_by(|(a, _), (b, _)| a.first() == b.first());
    for group in groups.filter(|group| group.len() > 1) {
        // A new non-terminal costs two symbols: its left side and its use. A suffix is factored out
        // even at a loss, because the new non-terminal may then be merged with an equal one. If it
        // is not, inlining removes it again.
        let cost = if end == End::Front { 2 } else { 0 };
        let Some(run) = best_run(group).filter(|run| run.saving() > cost) else { continue };
        // One alternative replaces those of the run, in the place of the earliest.
        let mut indices: Vec<usize> = group[run.places].iter().map(|&(_, index)| index).collect();
        indices.sort_unstable();
        let sharing = indices.iter().filter_map(|&index| alternatives[index].take()).collect();
        alternatives[indices[0]] = Some(factor_out(draft, id, sharing, end, run.shared)?);
    }
    draft.set(id, alternatives.into_iter().flatten().collect())
}

/// Cuts the common affix of `length` symbols off these alternatives of `id`, and makes what is left
/// the rules of a new non-terminal. Returns the alternative that joins it to the affix.
fn factor_out(
    draft: &mut Draft,
    id: NonterminalId,
    mut alternatives: Vec<Alternative>,
    end: End,
    length: usize,
) -> Result<Alternative, LimitError> {
    let mut affix = Vec::new();
    for Alternative { symbols, recipe, .. } in &mut alternatives {
        *recipe = draft.recipes.defer(*recipe);
        let range = match end {
            End::Front => 0..length,
            End::Back => symbols.len() - length..symbols.len(),
        };
        affix = symbols.drain(range).collect();
    }
    let origin = alternatives[0].origin;
    let name = draft.define(id, alternatives)?;
    let at = if end == End::Front { length } else { 0 };
    affix.insert(at, name.into());
    Ok(Alternative { symbols: affix.into(), origin, recipe: draft.recipes.resume(at) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transform::test_support::grammar;

    #[test]
    fn the_best_run_weighs_prefix_length_against_the_number_of_alternatives() {
        let best = |text| {
            let grammar = grammar(text);
            let mut sorted = Vec::from_iter(grammar.rules().map(|rule| rule.rhs.to_vec()).zip(0..));
            sorted.sort();
            best_run(&sorted).map(|run| (run.shared, run.places.len()))
        };
        assert_eq!(best("S -> a b c d | a b c e | a f"), Some((3, 2)));
        assert_eq!(best("S -> a b c | a b d | a e | a f"), Some((1, 4)));
    }
}
