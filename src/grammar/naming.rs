//! Names for new non-terminals.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::{Grammar, NonterminalRecord, Symbols};

/// The conventions in which an answer is given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// New names are `A1`, `A2`; a grammar is printed a rule a line, in dictionary order.
    Course,
    /// New names are `A'`, `A''`, `A_3`; a grammar is printed a non-terminal a line, in source order.
    #[default]
    Textbook,
}

/// Hands out the first name of a style's series that no symbol has.
#[derive(Clone)]
pub(crate) struct Namer<'g> {
    style: Style,
    /// Those of the grammar's names that a series could come upon.
    existing: FxHashSet<&'g str>,
    /// Series can cross: `A11` is in that of `A` and of `A1`.
    issued: FxHashSet<SmolStr>,
    /// Where each series goes on, so that its n-th name does not cost n tries.
    next_numbers: FxHashMap<SmolStr, usize>,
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
        let (issued, next_numbers, buffer) = Default::default();
        Namer { style, existing, issued, next_numbers, buffer }
    }

    pub(crate) fn name_for(&mut self, parent: &NonterminalRecord) -> SmolStr {
        let stem: &str = match self.style {
            Style::Course => &parent.name,
            Style::Textbook => textbook_stem(parent),
        };
        let number = self
            .next_numbers
            .entry(if *stem == *parent.name { parent.name.clone() } else { stem.into() })
            .or_default();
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

/// `E'` and a made-up `E_3` go on with the series of `E`, rather than pile up marks.
fn textbook_stem(parent: &NonterminalRecord) -> &str {
    let unnumbered = parent.name.trim_end_matches(|c: char| c.is_ascii_digit());
    let stem = match unnumbered.strip_suffix('_') {
        Some(stem) if parent.is_new() && unnumbered.len() < parent.name.len() => stem,
        _ => &parent.name,
    };
    let stem = stem.trim_end_matches('\'');
    if stem.is_empty() { &parent.name } else { stem }
}
