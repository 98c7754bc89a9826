//! Records the steps of a transformation, which `--explain` prints.
//!
//! A step is a sentence together with the affected rules before and after it:
//!
//! ```text
//! action: Factor the prefix `a` out of 2 alternatives of `S`
//! before: S -> a b | a c
//! after:  S -> a S'
//!         S' -> b | c
//! ```
//!
//! Steps are passed as closures, so no text is built unless it will be shown. This file also has
//! the methods of `Draft` that format symbols and rules for a step.

use super::Options;
use super::draft::{Alternative, Draft};
use crate::grammar::{Grammar, NonterminalId, Symbol, changes};
use crate::limits::MAX_EXPLAINED;
use crate::util::text::{backticked, printable, thousands};

/// A step shows at most this many non-terminals, and this many alternatives of each.
const SHOWN_ALTERNATIVES: usize = 12;
/// A step shows at most this many symbols of an alternative.
const SHOWN_SYMBOLS: usize = 30;

/// One step of an explanation.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Step {
    /// What the step does, as an imperative sentence.
    pub action: String,
    /// The affected rules before the step, one line for each non-terminal.
    pub before: Vec<String>,
    /// The affected rules after the step, in the same form.
    pub after: Vec<String>,
}

/// How a transformation changed a non-terminal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Changed {
    Added,
    Removed,
    Rewritten,
}

/// A remark lists at most this many members of a set.
pub(super) const SHOWN_MEMBERS: usize = 60;

/// Keeps the first `MAX_EXPLAINED` steps of a transformation and counts the rest.
#[derive(Clone, Debug, Default)]
pub(crate) struct Journal {
    /// Whether an explanation was asked for. A closed journal, the default, keeps no steps.
    is_open: bool,
    pub steps: Vec<Step>,
    /// The number of steps that were not kept.
    pub omitted: usize,
}

impl Journal {
    pub(crate) fn new(is_open: bool) -> Self {
        Journal { is_open, ..Journal::default() }
    }

    pub(crate) fn is_open(&self) -> bool {
        self.is_open
    }

    /// Whether the next step would be kept.
    pub(crate) fn has_room(&self) -> bool {
        self.is_open && self.steps.len() < MAX_EXPLAINED
    }

    /// Records one step for each non-terminal that differs between the two grammars. This explains
    /// a transformation that records no steps of its own.
    pub(crate) fn record_changes(&mut self, before: &Grammar, after: &Grammar) {
        self.record_changes_as(before, after, |kind, name| match kind {
            Changed::Removed => format!("Remove {name}"),
            Changed::Added => format!("Add {name}"),
            Changed::Rewritten => format!("Rewrite {name}"),
        });
    }

    /// Records a step that changes no rule, such as a fact that the following steps rely on.
    pub(super) fn remark(&mut self, action: impl FnOnce() -> String) {
        self.record(|| Step { action: action(), before: Vec::new(), after: Vec::new() });
    }

    /// Like [`Self::record_changes`], but `action` words each step, given the kind of change and
    /// the non-terminal's name in backticks.
    pub(super) fn record_changes_as(
        &mut self,
        before: &Grammar,
        after: &Grammar,
        action: impl Fn(Changed, &str) -> String,
    ) {
        if !self.is_open {
            return;
        }
        let draft_before = Draft::new(before, &Options::default());
        let draft_after = Draft::new(after, &Options::default());
        for change in changes(before, after) {
            let action = match (change.old, change.new) {
                (Some(old), None) => action(Changed::Removed, &before.mention(old)),
                (Some(old), Some(_)) => action(Changed::Rewritten, &before.mention(old)),
                (None, Some(new)) => action(Changed::Added, &after.mention(new)),
                (None, None) => continue,
            };
            self.record(|| Step {
                action,
                before: draft_before.format_rules_of(change.old.into_iter()),
                after: draft_after.format_rules_of(change.new.into_iter()),
            });
        }
    }

    /// The current rules of `ids`, for the `before` of a later step. Empty if that step would not
    /// be kept.
    pub(super) fn snapshot(&self, draft: &Draft, ids: &[NonterminalId]) -> Vec<String> {
        if self.has_room() { draft.format_rules_of(ids.iter().copied()) } else { Vec::new() }
    }

    /// Builds and keeps the step if there is room, and otherwise only counts it.
    pub(super) fn record(&mut self, step: impl FnOnce() -> Step) {
        if self.has_room() { self.steps.push(step()) } else { self.omitted += 1 }
    }
}

impl Draft<'_> {
    /// The symbol's name as it is displayed. Unlike `Grammar::shown`, this also knows the
    /// non-terminals that were added to the draft.
    pub(super) fn shown(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Nonterminal(id) if id.index() >= self.base().nonterminals().len() => {
                let name = printable(&self.record(id).name);
                if name.contains(' ') { format!("<{name}>") } else { name.into_owned() }
            }
            _ => self.base().shown(symbol).to_owned(),
        }
    }

    /// The non-terminal's name in backticks, for use in a sentence.
    pub(super) fn mention(&self, id: NonterminalId) -> String {
        backticked(&self.shown(id.into()))
    }

    /// The symbols separated by spaces, or `ε` if there are none. A long sequence ends in `…`.
    pub(super) fn shown_sequence(&self, symbols: &[Symbol]) -> String {
        if symbols.is_empty() {
            return "ε".to_owned();
        }
        let mut words: Vec<String> =
            symbols.iter().take(SHOWN_SYMBOLS).map(|&symbol| self.shown(symbol)).collect();
        if symbols.len() > SHOWN_SYMBOLS {
            words.push("…".to_owned());
        }
        words.join(" ")
    }

    /// Formats `alternatives`, which need not be the current rules of `lhs`, as `A -> x | y`.
    pub(super) fn listing(&self, lhs: NonterminalId, alternatives: &[Alternative]) -> String {
        if alternatives.is_empty() {
            return format!("{} has no rules", self.shown(lhs.into()));
        }
        let mut shown: Vec<String> = alternatives
            .iter()
            .take(SHOWN_ALTERNATIVES)
            .map(|alternative| self.shown_sequence(&alternative.symbols))
            .collect();
        if alternatives.len() > SHOWN_ALTERNATIVES {
            shown.push(format!("… {} more", thousands(alternatives.len() - SHOWN_ALTERNATIVES)));
        }
        format!("{} -> {}", self.shown(lhs.into()), shown.join(" | "))
    }

    /// The current rules of `ids`, one line for each non-terminal.
    pub(super) fn format_rules_of(
        &self,
        ids: impl ExactSizeIterator<Item = NonterminalId>,
    ) -> Vec<String> {
        let rest = ids.len().saturating_sub(SHOWN_ALTERNATIVES);
        let mut lines: Vec<String> =
            ids.take(SHOWN_ALTERNATIVES).map(|id| self.listing(id, self.get(id))).collect();
        if rest > 0 {
            lines.push(format!("… and {} more", thousands(rest)));
        }
        lines
    }
}
