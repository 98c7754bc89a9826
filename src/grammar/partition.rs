//! Cuts sets that overlap into parts that do not. Every analysis takes two terminals for two
//! things, which `[a-z]` and `'a'` are not.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use super::sets::{Characters, Spelled, TerminalSet};
use super::{TerminalForm, TerminalRecord};
use crate::source::Span;

/// Terminals of which no two match the same, and for each given one, those that it comes to.
pub(super) struct Partition {
    pub terminals: Vec<TerminalRecord>,
    pub parts: Vec<Vec<usize>>,
}

impl Partition {
    /// The given terminals have distinct names. `None` if the work passes `budget`.
    pub(super) fn of(inputs: &[&TerminalRecord], mut budget: usize) -> Option<Self> {
        let mut partition = Partition {
            terminals: inputs.iter().map(|&record| record.clone()).collect(),
            parts: (0..inputs.len()).map(|index| vec![index]).collect(),
        };
        partition.split_characters(inputs, &mut budget)?;
        partition.split_tokens(inputs, &mut budget)?;
        // A set that is cut up leaves its name to a part: ABNF's `"e"` is `e` or `E`.
        let unsplit = (0..inputs.len()).filter(|&index| partition.parts[index].contains(&index));
        let mut names: FxHashSet<SmolStr> =
            unsplit.map(|index| inputs[index].name.clone()).collect();
        for new in &mut partition.terminals[inputs.len()..] {
            while !names.insert(new.name.clone()) {
                new.name = format_smolstr!("'{}'", new.name);
                new.quotes += u8::from(new.form == TerminalForm::Literal);
            }
        }
        Some(partition)
    }

    fn add(&mut self, record: TerminalRecord) -> usize {
        self.terminals.push(record);
        self.terminals.len() - 1
    }

    fn split_characters(&mut self, inputs: &[&TerminalRecord], budget: &mut usize) -> Option<()> {
        let members = |record: &TerminalRecord| match record.set.as_deref() {
            Some(TerminalSet::Characters(characters)) => Some(characters.clone()),
            _ => record.character().map(|c| Characters::new([c.into()..=c.into()])),
        };
        let sets: Vec<(usize, Characters)> = inputs
            .iter()
            .enumerate()
            .filter_map(|(index, record)| Some((index, members(record)?)))
            .collect();
        let ranges = sets.iter().flat_map(|set| set.1.ranges());
        let mut cuts: Vec<u32> =
            ranges.flat_map(|range| [*range.start(), range.end() + 1]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        let intervals_of = |characters: &Characters| -> Vec<usize> {
            let place = |code_point| cuts.partition_point(|&cut| cut < code_point);
            characters
                .ranges()
                .iter()
                .flat_map(|range| place(*range.start())..place(range.end() + 1))
                .collect()
        };
        // Two intervals stay in one class as long as every set has both or neither.
        let (mut class_of, mut classes) = (vec![0; cuts.len()], 1);
        for (_, characters) in &sets {
            let intervals = intervals_of(characters);
            *budget = budget.checked_sub(intervals.len())?;
            let mut refined = FxHashMap::default();
            for interval in intervals {
                let next = classes + refined.len();
                class_of[interval] = *refined.entry(class_of[interval]).or_insert(next);
            }
            classes += refined.len();
        }
        let classes_of = |characters: &Characters| {
            let mut seen = FxHashSet::default();
            let classes = intervals_of(characters).into_iter().map(|interval| class_of[interval]);
            classes.filter(|&class| seen.insert(class)).collect::<Vec<_>>()
        };
        // A class is the literal that it holds, or else the first set that is just it.
        let mut terminal_of: FxHashMap<usize, usize> = FxHashMap::default();
        let (literals, others): (Vec<_>, Vec<_>) =
            sets.iter().partition(|set| inputs[set.0].set.is_none());
        for (index, characters) in literals.into_iter().chain(others.iter().copied()) {
            if let [class] = classes_of(characters)[..] {
                terminal_of.entry(class).or_insert(*index);
            }
        }
        let mut intervals_in: FxHashMap<usize, Vec<_>> = FxHashMap::default();
        for (pair, &class) in cuts.windows(2).zip(&class_of) {
            intervals_in.entry(class).or_default().push(pair[0]..=pair[1] - 1);
        }
        for (index, characters) in others {
            let part = |class| {
                let record = || {
                    part_record(
                        Characters::new(intervals_in[&class].clone()),
                        inputs[*index].origin,
                    )
                };
                *terminal_of.entry(class).or_insert_with(|| self.add(record()))
            };
            self.parts[*index] = classes_of(characters).into_iter().map(part).collect();
        }
        Some(())
    }

    /// A set of tokens has each terminal that it does not except, and the tokens that no rule names.
    fn split_tokens(&mut self, inputs: &[&TerminalRecord], budget: &mut usize) -> Option<()> {
        let exceptions = |index: usize| match inputs[index].set.as_deref() {
            Some(TerminalSet::TokensExcept(tokens)) => Some(tokens),
            _ => None,
        };
        let (sets, others): (Vec<usize>, Vec<usize>) =
            (0..inputs.len()).partition(|&index| exceptions(index).is_some());
        let Some(&first) = sets.first() else { return Some(()) };
        let mut seen = FxHashSet::default();
        let mut tokens: Vec<(Spelled, usize)> = Vec::new();
        for &index in others.iter().flat_map(|&index| &self.parts[index]) {
            let token = &self.terminals[index];
            if token.form != TerminalForm::End && seen.insert(token.spelled()) {
                tokens.push((token.spelled(), index));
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
            let excepted: FxHashSet<&Spelled> = exceptions(index).into_iter().flatten().collect();
            self.parts[index] = tokens
                .iter()
                .filter(|token| !excepted.contains(&token.0))
                .map(|token| token.1)
                .collect();
        }
        let rest =
            sets.iter().copied().find(|&index| self.parts[index].is_empty()).unwrap_or_else(|| {
                let tokens: Vec<Spelled> = tokens.into_iter().map(|token| token.0).collect();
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
        sets.iter().for_each(|&index| self.parts[index].push(rest));
        Some(())
    }
}

fn part_record(characters: Characters, origin: Span) -> TerminalRecord {
    match characters.only().filter(|&c| c.is_alphanumeric() || c.is_ascii_punctuation()) {
        Some(c) => TerminalRecord::new(format_smolstr!("{c}"), origin, TerminalForm::Literal),
        None => {
            let record =
                TerminalRecord::new(characters.to_class().into(), origin, TerminalForm::Set);
            TerminalRecord { set: Some(Arc::new(TerminalSet::Characters(characters))), ..record }
        }
    }
}

/// `~(a,b)`, or `~(…)` where that would be long.
fn name_of_remaining_tokens(tokens: &[Spelled]) -> SmolStr {
    const MAX_LISTED: usize = 4;
    let names: Vec<&str> = tokens.iter().map(|token| token.name.as_str()).collect();
    if names.len() <= MAX_LISTED {
        format_smolstr!("~({})", names.join(","))
    } else {
        "~(…)".into()
    }
}
