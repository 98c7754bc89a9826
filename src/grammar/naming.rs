//! Names for new non-terminals.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Grammar, NonterminalRecord};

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
    existing: FxHashSet<&'g str>,
    given: FxHashSet<Arc<str>>,
    /// Where a long series goes on, so that its n-th name does not cost n tries.
    resume_at: FxHashMap<Box<str>, usize>,
}

impl<'g> Namer<'g> {
    pub(crate) fn new(grammar: &'g Grammar, style: Style) -> Self {
        let existing = grammar.symbols().map(|symbol| grammar.name(symbol)).collect();
        Namer { style, existing, given: FxHashSet::default(), resume_at: FxHashMap::default() }
    }

    pub(crate) fn name_for(&mut self, parent: &NonterminalRecord) -> Arc<str> {
        let stem = match self.style {
            Style::Course => &parent.name,
            Style::Textbook => textbook_stem(parent),
        };
        let mut number = self.resume_at.get(stem).copied().unwrap_or(1);
        let name: Arc<str> = loop {
            let name = match (self.style, number) {
                (Style::Course, _) => format!("{stem}{number}"),
                (Style::Textbook, 1) => format!("{stem}'"),
                (Style::Textbook, 2) => format!("{stem}''"),
                (Style::Textbook, _) => format!("{stem}_{number}"),
            };
            number += 1;
            if !self.existing.contains(name.as_str()) && !self.given.contains(name.as_str()) {
                break name.into();
            }
        };
        if number > 3 {
            self.resume_at.insert(stem.into(), number);
        }
        self.given.insert(name.clone());
        name
    }
}

/// `E'` and a made-up `E_3` go on with the series of `E`, rather than pile up marks.
fn textbook_stem(parent: &NonterminalRecord) -> &str {
    let unnumbered = parent.name.trim_end_matches(|c: char| c.is_ascii_digit());
    let stem = match unnumbered.strip_suffix('_') {
        Some(stem) if parent.is_new && unnumbered.len() < parent.name.len() => stem,
        _ => parent.name.trim_end_matches('\''),
    };
    if stem.is_empty() { &parent.name } else { stem }
}
