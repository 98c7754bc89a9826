//! The steps behind a transformation, for `--explain`.

use super::Options;
use super::draft::{Alternative, Draft};
use crate::grammar::{Grammar, NonterminalId, Symbol, changes};
use crate::limits::MAX_EXPLAINED;
use crate::util::text::{backticked, printable, thousands};

/// A step shows this many alternatives of a non-terminal, and this many symbols of each.
const SHOWN_ALTERNATIVES: usize = 12;
const SHOWN_SYMBOLS: usize = 30;

#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Step {
    pub action: String,
    pub before: Vec<String>,
    pub after: Vec<String>,
}

/// What became of a non-terminal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Changed {
    Added,
    Removed,
    Rewritten,
}

/// A remark lists this many members of a set.
pub(super) const SHOWN_MEMBERS: usize = 60;

/// Keeps the first steps and counts the rest. A closed journal builds nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Journal {
    is_open: bool,
    pub steps: Vec<Step>,
    pub omitted: usize,
}

impl Journal {
    pub(crate) fn new(is_open: bool) -> Self {
        Journal { is_open, ..Journal::default() }
    }

    pub(crate) fn is_open(&self) -> bool {
        self.is_open
    }

    pub(crate) fn has_room(&self) -> bool {
        self.is_open && self.steps.len() < MAX_EXPLAINED
    }

    /// For a transformation that keeps no steps of its own: one for each non-terminal that changed.
    pub(crate) fn record_changes(&mut self, before: &Grammar, after: &Grammar) {
        self.record_changes_as(before, after, |kind, name| match kind {
            Changed::Removed => format!("Remove {name}"),
            Changed::Added => format!("Add {name}"),
            Changed::Rewritten => format!("Rewrite {name}"),
        });
    }

    /// A step that changes no rule: a fact that the next ones build on, or the name of a stage.
    pub(super) fn remark(&mut self, action: impl FnOnce() -> String) {
        self.record(|| Step { action: action(), before: Vec::new(), after: Vec::new() });
    }

    /// `action` words a change to the non-terminal that it is given.
    pub(super) fn record_changes_as(
        &mut self,
        before: &Grammar,
        after: &Grammar,
        action: impl Fn(Changed, &str) -> String,
    ) {
        if !self.is_open {
            return;
        }
        let drafts = [before, after].map(|grammar| Draft::new(grammar, &Options::default()));
        for change in changes(before, after) {
            let lines = |draft: &Draft, id: Option<NonterminalId>| draft.listings(id.into_iter());
            let action = match (change.old, change.new) {
                (Some(old), None) => action(Changed::Removed, &before.mention(old)),
                (Some(old), Some(_)) => action(Changed::Rewritten, &before.mention(old)),
                (None, Some(new)) => action(Changed::Added, &after.mention(new)),
                (None, None) => continue,
            };
            self.record(|| Step {
                action,
                before: lines(&drafts[0], change.old),
                after: lines(&drafts[1], change.new),
            });
        }
    }

    /// The rules of these non-terminals, if a step may want them as its `before`.
    pub(super) fn snapshot(&self, draft: &Draft, ids: &[NonterminalId]) -> Vec<String> {
        if self.has_room() { draft.listings(ids.iter().copied()) } else { Vec::new() }
    }

    pub(super) fn record(&mut self, step: impl FnOnce() -> Step) {
        if self.has_room() { self.steps.push(step()) } else { self.omitted += 1 }
    }
}

impl Draft<'_> {
    pub(super) fn shown(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Nonterminal(id) if id.index() >= self.base().nonterminals().len() => {
                let name = printable(&self.record(id).name);
                if name.contains(' ') { format!("<{name}>") } else { name.into_owned() }
            }
            _ => self.base().shown(symbol).to_owned(),
        }
    }

    pub(super) fn mention(&self, id: NonterminalId) -> String {
        backticked(&self.shown(id.into()))
    }

    pub(super) fn shown_sequence(&self, symbols: &[Symbol]) -> String {
        let mut words: Vec<String> =
            symbols.iter().take(SHOWN_SYMBOLS).map(|&symbol| self.shown(symbol)).collect();
        match symbols.len() {
            0 => words.push("ε".to_owned()),
            length if length > SHOWN_SYMBOLS => words.push("…".to_owned()),
            _ => {}
        }
        words.join(" ")
    }

    /// `A -> x | y`, for any alternatives.
    pub(super) fn listing(&self, lhs: NonterminalId, alternatives: &[Alternative]) -> String {
        let mut shown: Vec<String> = alternatives
            .iter()
            .take(SHOWN_ALTERNATIVES)
            .map(|alternative| self.shown_sequence(&alternative.symbols))
            .collect();
        match alternatives.len() {
            0 => return format!("{} has no rules", self.shown(lhs.into())),
            count if count > SHOWN_ALTERNATIVES => {
                shown.push(format!("… {} more", thousands(count - SHOWN_ALTERNATIVES)))
            }
            _ => {}
        }
        format!("{} -> {}", self.shown(lhs.into()), shown.join(" | "))
    }

    /// The present rules of these non-terminals, a line for each.
    pub(super) fn listings(
        &self,
        ids: impl ExactSizeIterator<Item = NonterminalId>,
    ) -> Vec<String> {
        let rest = ids.len().saturating_sub(SHOWN_ALTERNATIVES);
        let lines = ids.take(SHOWN_ALTERNATIVES).map(|id| self.listing(id, self.get(id)));
        lines.chain((rest > 0).then(|| format!("… and {} more", thousands(rest)))).collect()
    }
}
