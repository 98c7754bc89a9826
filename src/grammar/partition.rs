//! Splits overlapping terminals into disjoint parts.
//!
//! Every analysis assumes that two different terminals never match the same input. That is false
//! for `[a-z]` and `'a'`, and a conflict between them would be missed.
//!
//! ```text
//! terminals: [a-z]  'a'        parts of [a-z]: 'a' and [b-z]        parts of 'a': 'a'
//! ```
//!
//! The code points are cut into intervals at both ends of every range. Partition refinement then
//! groups the intervals that belong to exactly the same terminals, and each group becomes one part.
//! A string in any letter case is split into the exact strings that it matches, and the rest.
//! The module `disjoint` rewrites a grammar to use the parts.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use super::any_case::case_folded;
use super::sets::{AnyCase, Characters, TerminalSet, TokenName};
use super::{TerminalForm, TerminalRecord};

/// The disjoint parts of some input terminals.
pub(super) struct Partition {
    /// The input terminals, followed by the new ones that were made as parts.
    pub terminals: Vec<TerminalRecord>,
    /// For each input terminal, the indices in `terminals` of its parts. Any two parts are either
    /// the same terminal or disjoint. A terminal that needs no splitting is its own only part.
    pub parts: Vec<Vec<usize>>,
}

impl Partition {
    /// Partitions the terminals, which must be distinct. Returns `None` if that takes more than
    /// `budget` steps.
    pub(super) fn of(inputs: &[&TerminalRecord], mut budget: usize) -> Option<Self> {
        let mut partition = Partition {
            terminals: inputs.iter().map(|&record| record.clone()).collect(),
            parts: (0..inputs.len()).map(|index| vec![index]).collect(),
        };
        partition.split_characters(inputs, &mut budget)?;
        partition.split_strings(inputs, &mut budget)?;
        partition.split_tokens(inputs, &mut budget)?;
        // A set that was split frees its name for a part: ABNF's `"e"` has the parts `e` and `E`.
        let unsplit = (0..inputs.len()).filter(|&index| partition.parts[index].contains(&index));
        let mut names: FxHashSet<SmolStr> =
            unsplit.map(|index| inputs[index].name.clone()).collect();
        for new in &mut partition.terminals[inputs.len()..] {
            new.make_name_unique(&mut names);
        }
        Some(partition)
    }

    fn add(&mut self, record: TerminalRecord) -> usize {
        self.terminals.push(record);
        self.terminals.len() - 1
    }

    /// Splits the character classes. Returns `None` if the budget runs out.
    fn split_characters(&mut self, inputs: &[&TerminalRecord], budget: &mut usize) -> Option<()> {
        let sets: Vec<(usize, Characters)> = inputs
            .iter()
            .enumerate()
            .filter_map(|(index, record)| Some((index, record.as_character_set()?)))
            .collect();
        let classes = CharacterClasses::of(&sets, budget)?;
        // An existing terminal represents a class if it matches exactly that class. Literals are
        // preferred to sets.
        let mut terminal_of: FxHashMap<usize, usize> = FxHashMap::default();
        let (literals, others): (Vec<_>, Vec<_>) =
            sets.iter().partition(|(index, _)| inputs[*index].set.is_none());
        for (index, characters) in literals.into_iter().chain(others.iter().copied()) {
            if let [class] = classes.within(characters)[..] {
                terminal_of.entry(class).or_insert(*index);
            }
        }
        // Every other class of a set gets a new terminal.
        let ranges_by_class = classes.ranges_by_class();
        for &(index, ref characters) in others {
            let mut parts = Vec::new();
            for class in classes.within(characters) {
                let part = *terminal_of.entry(class).or_insert_with(|| {
                    let members = Characters::new(ranges_by_class[&class].clone());
                    self.add(inputs[index].part_for(members))
                });
                parts.push(part);
            }
            self.parts[index] = parts;
        }
        Some(())
    }

    /// Splits the strings of several characters that ignore case. Returns `None` if the budget runs
    /// out.
    fn split_strings(&mut self, inputs: &[&TerminalRecord], budget: &mut usize) -> Option<()> {
        // Group the terminals by their word in lower case.
        let mut words: BTreeMap<&str, WordTerminals> = BTreeMap::new();
        for (index, record) in inputs.iter().enumerate() {
            if let Some(set) = record.any_case().filter(|set| set.letter().is_none()) {
                words.entry(&set.folded).or_default().sets.push((index, set));
            }
        }
        for (index, record) in inputs.iter().enumerate() {
            if let Some(text) = record.exact_text()
                && let Some(WordTerminals { exact, .. }) = words.get_mut(&*case_folded(text))
            {
                exact.entry(text).or_insert(index);
            }
        }
        for (folded, WordTerminals { sets, mut exact }) in words {
            let (first_set, _) = sets[0];
            let model = inputs[first_set];
            // A spelling that some set leaves out needs a terminal of its own.
            for text in sets.iter().flat_map(|(_, set)| &set.except) {
                let literal = || model.part(text.clone(), TerminalForm::Literal, None);
                exact.entry(text).or_insert_with(|| self.add(literal()));
            }
            let except = exact.keys().map(SmolStr::new).collect();
            let rest = AnyCase { folded: folded.into(), except };
            // The rest is named by one of its spellings, so that an example sentence is a true one.
            let spellings: Vec<SmolStr> = rest.spellings().take(2).collect();
            let rest = if let Some(&(existing, _)) = sets.iter().find(|(_, set)| **set == rest) {
                Some(existing)
            } else if let Some(name) = spellings.first() {
                let set = (spellings.len() > 1).then_some(TerminalSet::AnyCase(rest));
                Some(self.add(model.part(name.clone(), TerminalForm::Literal, set)))
            } else {
                None
            };
            for (index, set) in sets {
                *budget = budget.checked_sub(exact.len())?;
                let members = exact.iter().filter(|(text, _)| !set.excepts(text));
                self.parts[index] = members.map(|(_, &part)| part).chain(rest).collect();
            }
        }
        Some(())
    }

    /// Splits the sets of the form "any token except these". The parts of such a set are the known
    /// tokens that it does not exclude, and one terminal for all tokens that the grammar never
    /// names. Returns `None` if the budget runs out.
    fn split_tokens(&mut self, inputs: &[&TerminalRecord], budget: &mut usize) -> Option<()> {
        let exceptions = |index: usize| match inputs[index].set.as_deref() {
            Some(TerminalSet::TokensExcept(tokens)) => Some(tokens),
            _ => None,
        };
        let (sets, others): (Vec<usize>, Vec<usize>) =
            (0..inputs.len()).partition(|&index| exceptions(index).is_some());
        let Some(&first) = sets.first() else { return Some(()) };
        let mut seen = FxHashSet::default();
        // The known tokens, each with its terminal: those of the rules, then those only excluded.
        let mut tokens: Vec<(TokenName, usize)> = Vec::new();
        for &index in others.iter().flat_map(|&index| &self.parts[index]) {
            let token = &self.terminals[index];
            if token.form != TerminalForm::End && seen.insert(token.token_name()) {
                tokens.push((token.token_name(), index));
            }
        }
        for token in sets.iter().filter_map(|&index| exceptions(index)).flatten() {
            if seen.insert(token.clone()) {
                tokens.push((
                    token.clone(),
                    self.add(TerminalRecord::of(token, inputs[first].origin)),
                ));
            }
        }
        for &index in &sets {
            *budget = budget.checked_sub(tokens.len())?;
            let excepted: FxHashSet<&TokenName> = exceptions(index).into_iter().flatten().collect();
            self.parts[index] = tokens
                .iter()
                .filter(|(name, _)| !excepted.contains(name))
                .map(|&(_, terminal)| terminal)
                .collect();
        }
        // A set that excludes every known token already is the terminal for the remaining tokens.
        let rest =
            sets.iter().copied().find(|&index| self.parts[index].is_empty()).unwrap_or_else(|| {
                let tokens: Vec<TokenName> = tokens.into_iter().map(|(name, _)| name).collect();
                let record = TerminalRecord::new(
                    name_of_remaining_tokens(&tokens),
                    inputs[first].origin,
                    TerminalForm::Set,
                );
                self.add(TerminalRecord {
                    set: Some(Arc::new(TerminalSet::TokensExcept(tokens))),
                    ..record
                })
            });
        for &index in &sets {
            self.parts[index].push(rest);
        }
        Some(())
    }
}

/// The code points, grouped into classes that belong to exactly the same sets.
struct CharacterClasses {
    /// Interval `i` is the code points from `cuts[i]` up to, but not including, `cuts[i + 1]`.
    cuts: Vec<u32>,
    /// For each interval, the number of its class.
    class_of: Vec<usize>,
}

impl CharacterClasses {
    /// Returns `None` if the budget runs out.
    fn of(sets: &[(usize, Characters)], budget: &mut usize) -> Option<Self> {
        let ranges = sets.iter().flat_map(|(_, characters)| characters.ranges());
        let mut cuts: Vec<u32> =
            ranges.flat_map(|range| [*range.start(), range.end() + 1]).collect();
        cuts.sort_unstable();
        cuts.dedup();

        // Two intervals stay in one class as long as every set has both or neither.
        let mut classes = CharacterClasses { class_of: vec![0; cuts.len()], cuts };
        let mut class_count = 1;
        for (_, characters) in sets {
            let intervals = classes.intervals_of(characters);
            *budget = budget.checked_sub(intervals.len())?;
            let mut refined = FxHashMap::default();
            for interval in intervals {
                let unused_class = class_count + refined.len();
                let class = &mut classes.class_of[interval];
                *class = *refined.entry(*class).or_insert(unused_class);
            }
            class_count += refined.len();
        }
        Some(classes)
    }

    fn intervals_of(&self, characters: &Characters) -> Vec<usize> {
        let place = |code_point| self.cuts.partition_point(|&cut| cut < code_point);
        let ranges = characters.ranges().iter();
        ranges.flat_map(|range| place(*range.start())..place(range.end() + 1)).collect()
    }

    /// The classes that make up one of the sets, in the order of their first code points.
    fn within(&self, characters: &Characters) -> Vec<usize> {
        let mut seen = FxHashSet::default();
        let intervals = self.intervals_of(characters).into_iter();
        intervals
            .map(|interval| self.class_of[interval])
            .filter(|&class| seen.insert(class))
            .collect()
    }

    fn ranges_by_class(&self) -> FxHashMap<usize, Vec<RangeInclusive<u32>>> {
        let mut ranges: FxHashMap<usize, Vec<_>> = FxHashMap::default();
        for (bounds, &class) in self.cuts.windows(2).zip(&self.class_of) {
            ranges.entry(class).or_default().push(bounds[0]..=bounds[1] - 1);
        }
        ranges
    }
}

/// The terminals that match some spelling of one word.
#[derive(Default)]
struct WordTerminals<'a> {
    /// Those that ignore case, each with its index.
    sets: Vec<(usize, &'a AnyCase)>,
    /// For each exact spelling, the index of its terminal.
    exact: BTreeMap<&'a str, usize>,
}

/// The name of the set of all tokens except `tokens`: `~(a,b)`, or `~(…)` if there are many.
fn name_of_remaining_tokens(tokens: &[TokenName]) -> SmolStr {
    const MAX_LISTED: usize = 4;
    let names: Vec<&str> = tokens.iter().map(|token| token.name.as_str()).collect();
    if names.len() <= MAX_LISTED {
        format_smolstr!("~({})", names.join(","))
    } else {
        "~(…)".into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Span;

    #[test]
    fn a_class_is_split_around_a_literal_that_it_contains() {
        let a = TerminalRecord::new("a".into(), Span::default(), TerminalForm::Literal);
        let letters = a.part_for(Characters::new([0x61..=0x7a]));
        let partition = Partition::of(&[&letters, &a], 100).unwrap();
        assert_eq!(partition.parts, [vec![1, 2], vec![1]]);
        assert_eq!(partition.terminals[2].name, "[b-z]");
    }
}
