//! Moves a set of alternatives that several non-terminals have into one non-terminal.
//!
//! ```text
//! A -> a b | c d | x      becomes      A  -> A' | x
//! B -> a b | c d | y                   B  -> A' | y
//!                                      A' -> a b | c d
//! ```
//!
//! An *owner* of an alternative is a non-terminal that has it. Finding the best set is hard, so the
//! search is greedy. It starts from the alternatives of one non-terminal, and repeatedly intersects
//! them with those of the most similar other non-terminal, which gives smaller sets with more
//! owners. It does so from every non-terminal, and extracts the sets that save the most first.
//!
//! A rule's *recipe* converts its parse trees back. A *parcel* holds the subtrees of an added
//! non-terminal until the rule that uses it unpacks them. See `transform::recipes`.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::grammar::{NonterminalId, Recipe, Symbol};
use crate::limits::LimitError;
use crate::transform::draft::{Alternative, Draft};

/// The search's budget for each symbol of the grammar. A *visit* looks at one owner of one
/// alternative.
const VISITS_PER_SYMBOL: usize = 400;
/// The upper limit of the budget, however large the grammar is.
const MAX_VISITS: usize = 100_000_000;
/// Removing an owner scans a list of owners, which is cheap: this many count as one visit.
const SCANNED_OWNERS_PER_VISIT: usize = 8;

/// Numbers the distinct right sides, and maps between them and their owners in both directions.
struct Index {
    numbers: FxHashMap<Vec<Symbol>, usize>,
    /// The length of each numbered right side.
    lengths: Vec<usize>,
    /// The owners of each numbered right side.
    owners: Vec<Vec<NonterminalId>>,
    /// For each non-terminal, the sorted numbers of its right sides.
    sets: Vec<Vec<usize>>,
    /// Scratch space for [`Self::compare`]: for each non-terminal, the total length of the right
    /// sides that it shares with the current set. All zero between calls.
    overlaps: Vec<usize>,
    visits_left: usize,
}

/// A set of right sides that could be extracted.
#[derive(Default)]
struct Candidate {
    /// The number of symbols that extracting the set would save.
    saving: usize,
    /// The sorted numbers of the right sides.
    set: Vec<usize>,
    /// The non-terminals that have every right side of the set.
    owners: Vec<NonterminalId>,
}

/// How a set of right sides compares with the sets of all non-terminals.
struct Comparison {
    /// The non-terminals that have the whole set.
    owners: Vec<NonterminalId>,
    /// Of those that have only a part of the set, the one whose part has the most symbols.
    nearest: Option<NonterminalId>,
}

/// Extracts shared sets of alternatives until none saves symbols or the budget is spent.
pub(super) fn share(draft: &mut Draft) -> Result<(), LimitError> {
    draft.end_stage(Vec::new());
    let visits_left = (VISITS_PER_SYMBOL * draft.size()).min(MAX_VISITS);
    let mut index = Index {
        numbers: FxHashMap::default(),
        lengths: Vec::new(),
        owners: Vec::new(),
        sets: Vec::new(),
        overlaps: Vec::new(),
        visits_left,
    };
    for id in draft.nonterminals() {
        index.update(draft, id);
    }
    let mut queue: BinaryHeap<(usize, NonterminalId)> = draft
        .nonterminals()
        .map(|id| (index.best_from(id).saving, id))
        .filter(|&(saving, _)| saving > 0)
        .collect();
    while let Some((queued_saving, id)) = queue.pop() {
        let candidate = index.best_from(id);
        if candidate.saving > 0 {
            queue.push((candidate.saving, id));
        }
        // An earlier extraction may have reduced this saving since it was queued. Another candidate
        // may then be better, so this one waits for its turn again.
        if candidate.saving >= queued_saving {
            let name = index.extract(draft, &candidate)?;
            queue.push((candidate.saving, name));
        }
    }
    Ok(())
}

impl Index {
    /// Brings the index up to date with the current alternatives of `id`.
    fn update(&mut self, draft: &Draft, id: NonterminalId) {
        self.sets.resize(draft.nonterminals().len(), Vec::new());
        self.overlaps.resize(self.sets.len(), 0);
        let mut set: Vec<usize> =
            draft.get(id).iter().map(|alternative| self.number(&alternative.symbols)).collect();
        set.sort_unstable();
        let old = std::mem::take(&mut self.sets[id.index()]);
        for &lost in old.iter().filter(|number| set.binary_search(number).is_err()) {
            let visits = self.owners[lost].len() / SCANNED_OWNERS_PER_VISIT;
            self.visits_left = self.visits_left.saturating_sub(visits);
            self.owners[lost].retain(|&owner| owner != id);
        }
        for &gained in set.iter().filter(|number| old.binary_search(number).is_err()) {
            self.owners[gained].push(id);
        }
        self.sets[id.index()] = set;
    }

    /// The number of a right side, which is assigned when it is first seen.
    fn number(&mut self, symbols: &[Symbol]) -> usize {
        if let Some(&number) = self.numbers.get(symbols) {
            return number;
        }
        let number = self.lengths.len();
        self.numbers.insert(symbols.to_vec(), number);
        self.lengths.push(symbols.len());
        self.owners.push(Vec::new());
        number
    }

    /// An owner whose alternatives are exactly `set`. It can represent the set, so that no new
    /// non-terminal is needed.
    fn whole_owner(&self, set: &[usize], owners: &[NonterminalId]) -> Option<NonterminalId> {
        owners.iter().copied().find(|owner| self.sets[owner.index()].len() == set.len())
    }

    /// The best set that the greedy search finds among the alternatives of `id`. Its saving is 0 if
    /// there is none.
    fn best_from(&mut self, id: NonterminalId) -> Candidate {
        // Sharing ε saves no symbols, and very many non-terminals have it, so the search ignores
        // it.
        let is_shared = |&number: &usize| self.owners[number].len() > 1 && self.lengths[number] > 0;
        let mut set: Vec<usize> = self.sets[id.index()].iter().copied().filter(is_shared).collect();
        let mut best = Candidate::default();
        loop {
            let size: usize = set.iter().map(|&number| self.lengths[number]).sum();
            let visits: usize = set.iter().map(|&number| self.owners[number].len()).sum();
            if size <= 1 || visits > self.visits_left {
                return best;
            }
            self.visits_left -= visits;
            let Comparison { owners, nearest } = self.compare(&set, size);
            // All owners but one trade `size` symbols for one. A new non-terminal costs two more:
            // its left side, and its use in the remaining owner.
            let naming_cost = if self.whole_owner(&set, &owners).is_some() { 0 } else { 2 };
            let saving = ((owners.len() - 1) * (size - 1)).saturating_sub(naming_cost);
            if saving > best.saving {
                best = Candidate { saving, set: set.clone(), owners };
            }
            let Some(nearest) = nearest else { return best };
            set.retain(|number| self.sets[nearest.index()].binary_search(number).is_ok());
        }
    }

    /// Finds who has all or most of `set`, whose right sides have `size` symbols in all.
    fn compare(&mut self, set: &[usize], size: usize) -> Comparison {
        let mut overlapping = Vec::new();
        for &number in set {
            for &owner in &self.owners[number] {
                if self.overlaps[owner.index()] == 0 {
                    overlapping.push(owner);
                }
                self.overlaps[owner.index()] += self.lengths[number];
            }
        }
        let overlap = |id: NonterminalId| self.overlaps[id.index()];
        let owners = overlapping.iter().copied().filter(|&id| overlap(id) == size).collect();
        let partial_owners = overlapping.iter().copied().filter(|&id| overlap(id) < size);
        let nearest = partial_owners.max_by_key(|&id| (overlap(id), id));
        for id in overlapping {
            self.overlaps[id.index()] = 0;
        }
        Comparison { owners, nearest }
    }

    /// Replaces the candidate's set by a single non-terminal in each of its owners, and returns
    /// that non-terminal.
    fn extract(
        &mut self,
        draft: &mut Draft,
        Candidate { set, owners, .. }: &Candidate,
    ) -> Result<NonterminalId, LimitError> {
        let existing = self.whole_owner(set, owners);
        let name = existing.unwrap_or_else(|| draft.add(owners[0]));
        let recipes = draft.recipes.clone();
        // The *label* of a shared right side is its recipe in `name`. To convert a tree back, each
        // owner tells by the label which of its own old rules was used.
        let mut labels: FxHashMap<usize, Recipe> = FxHashMap::default();
        let mut own = draft.take(name);
        for Alternative { symbols, recipe, .. } in &mut own {
            *recipe = recipes.remember(*recipe);
            labels.insert(self.numbers[&symbols[..]], *recipe);
        }
        draft.replace(name, own);

        // The alternatives taken from the latest owner. A new non-terminal gets these as its rules.
        let mut shared: Vec<Alternative> = Vec::new();
        for &owner in owners.iter().filter(|&&owner| owner != name) {
            let mut alternatives = draft.take(owner);
            let is_shared = |alternative: &Alternative| {
                set.binary_search(&self.numbers[&alternative.symbols[..]]).is_ok()
            };
            let place = alternatives.iter().position(is_shared).unwrap_or(0);
            shared = alternatives.extract_if(.., |alternative| is_shared(alternative)).collect();
            // Swap each old recipe for its label. `choose` runs this only if trees are kept.
            let cases = shared.iter_mut().map(|Alternative { symbols, recipe, .. }| {
                let number = self.numbers[&symbols[..]];
                let label = *labels.entry(number).or_insert_with(|| recipes.parcel());
                let old_recipe = std::mem::replace(recipe, label);
                (label, old_recipe)
            });
            let recipe = recipes.choose(0, cases);
            if alternatives.iter().all(|alternative| alternative.symbols[..] != [name.into()]) {
                let unit = Alternative::joined(&[&[name.into()]], shared[0].origin, recipe);
                alternatives.insert(place, unit);
            }
            draft.set(owner, alternatives)?;
            self.update(draft, owner);
        }
        if existing.is_none() {
            draft.set(name, shared)?;
            self.update(draft, name);
        }
        Ok(name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transform::Options;
    use crate::transform::test_support::{grammar, rules};

    #[test]
    fn a_non_terminal_that_has_exactly_the_shared_set_represents_it() {
        let grammar = grammar("S -> a b | c d | x A; A -> a b | c d");
        let mut draft = Draft::new(&grammar, &Options::default());
        share(&mut draft).unwrap();
        assert_eq!(rules(&draft.finish(), "S"), "A | x A");
    }
}
