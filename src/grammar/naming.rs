//! Chooses names for the non-terminals that transformations add.
//!
//! A new name is derived from that of the non-terminal that it helps. Each style has a *series* of
//! candidates, and the first one that no symbol has is taken.
//!
//! ```text
//! Style::Textbook    A'  A''  A_3  A_4  …
//! Style::Course      A1  A2   A3   A4   …
//! ```

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::{Grammar, NonterminalRecord, Symbols};

/// The conventions for naming new non-terminals and for printing a grammar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// New names are `A1`, `A2`. A grammar is printed with one rule on each line, in dictionary
    /// order.
    Course,
    /// New names are `A'`, `A''`, `A_3`. A grammar is printed with one non-terminal on each line,
    /// in source order.
    #[default]
    Textbook,
}

/// Generates names that no symbol of a grammar has, and never the same name twice.
#[derive(Clone)]
pub(crate) struct Namer<'g> {
    style: Style,
    /// The names in the grammar that end like a generated name. No other name can clash with one.
    existing: FxHashSet<&'g str>,
    /// The names generated so far. Series can overlap: `A11` is in the series of both `A` and `A1`.
    issued: FxHashSet<SmolStr>,
    /// For each stem, the last number that was tried, so that the n-th name does not take n tries.
    last_numbers: FxHashMap<SmolStr, usize>,
    /// Working space for a candidate name.
    buffer: String,
}

impl<'g> Namer<'g> {
    pub(crate) fn new(grammar: &'g Grammar, style: Style) -> Self {
        let is_in_a_series = |name: &&str| match style {
            Style::Course => name.ends_with(|c: char| c.is_ascii_digit()),
            Style::Textbook => {
                matches!(name.bytes().rfind(|byte| !byte.is_ascii_digit()), Some(b'_' | b'\''))
            }
        };
        let Symbols { terminals, nonterminals, .. } = &*grammar.symbols;
        let names = terminals.iter().map(|record| record.name.as_str());
        let names = names.chain(nonterminals.iter().map(|record| record.name.as_str()));
        let existing = names.filter(is_in_a_series).collect();
        Namer {
            style,
            existing,
            issued: FxHashSet::default(),
            last_numbers: FxHashMap::default(),
            buffer: String::new(),
        }
    }

    /// An unused name for a new helper of `parent`.
    pub(crate) fn name_for(&mut self, parent: &NonterminalRecord) -> SmolStr {
        let stem: &str = match self.style {
            Style::Course => &parent.name,
            Style::Textbook => textbook_stem(parent),
        };
        // Cloning a `SmolStr` never allocates, unlike making one from a long `&str`.
        let key = if *stem == *parent.name { parent.name.clone() } else { stem.into() };
        let number = self.last_numbers.entry(key).or_default();
        loop {
            *number += 1;
            let name = &mut self.buffer;
            stem.clone_into(name);
            match (self.style, *number) {
                (Style::Course, _) => _ = write!(name, "{number}"),
                (Style::Textbook, 1) => name.push('\''),
                (Style::Textbook, 2) => name.push_str("''"),
                (Style::Textbook, _) => _ = write!(name, "_{number}"),
            }
            let name = SmolStr::new(name);
            if !self.existing.contains(&*name) && self.issued.insert(name.clone()) {
                return name;
            }
        }
    }
}

/// The name without its primes or generated number. The helpers of `E'`, or of a generated `E_3`,
/// thus continue the series of `E` instead of getting names such as `E_3'`.
fn textbook_stem(parent: &NonterminalRecord) -> &str {
    let unnumbered = parent.name.trim_end_matches(|c: char| c.is_ascii_digit());
    let stem = match unnumbered.strip_suffix('_') {
        Some(stem) if parent.is_new() && unnumbered.len() < parent.name.len() => stem,
        _ => &parent.name,
    };
    let stem = stem.trim_end_matches('\'');
    if stem.is_empty() { &parent.name } else { stem }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::testing::grammar;

    fn three_names(text: &str, style: Style) -> [SmolStr; 3] {
        let grammar = grammar(text);
        let mut namer = Namer::new(&grammar, style);
        std::array::from_fn(|_| namer.name_for(grammar.nonterminal_record(grammar.start())))
    }

    #[test]
    fn new_names_skip_those_that_the_grammar_uses() {
        assert_eq!(three_names("A -> A'", Style::Textbook), ["A''", "A_3", "A_4"]);
        assert_eq!(three_names("A -> A2", Style::Course), ["A1", "A3", "A4"]);
    }
}
