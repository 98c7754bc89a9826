//! The LL(1) table and its conflicts.

use super::{LeftRecursion, Sets};
use crate::cancel;
use crate::grammar::{Grammar, Lookahead, NonterminalId, RuleId, TerminalId};
use crate::limits::{LimitError, MAX_TABLE_ENTRIES};
use crate::util::multimap::Multimap;

/// For each non-terminal and lookahead, the rules that a predictive parser could choose.
#[derive(Clone, Debug)]
pub struct Ll1Table {
    pub(crate) sets: Sets,
    pub(crate) recursion: LeftRecursion,
    /// Sorted by lookahead, then by rule.
    rows: Multimap<Entry>,
    conflict_count: usize,
}

/// One rule in one cell.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    lookahead: Option<TerminalId>,
    pub rule: RuleId,
    /// The rule can begin with the lookahead. If not, it can vanish before it.
    pub is_by_first: bool,
}

impl Entry {
    fn lookahead(&self) -> Lookahead {
        self.lookahead.map_or(Lookahead::End, Lookahead::Terminal)
    }
}

/// A cell of an [`Ll1Table`] that holds at least one rule.
#[derive(Clone, Copy, Debug)]
pub struct Cell<'t> {
    /// Its row.
    pub nonterminal: NonterminalId,
    /// Its column.
    pub lookahead: Lookahead,
    pub(crate) entries: &'t [Entry],
}

/// Why several rules are in one [`Cell`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[non_exhaustive]
pub enum ConflictKind {
    /// Two rules can begin with the lookahead.
    #[serde(rename = "first/first")]
    FirstFirst,
    /// One can begin with it, and another vanish before it.
    #[serde(rename = "first/follow")]
    FirstFollow,
    /// None can begin with it, and two can vanish before it.
    #[serde(rename = "both-nullable")]
    BothNullable,
}

impl<'t> Cell<'t> {
    /// Its rules, in order.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = RuleId> + Clone + use<'t> {
        self.entries.iter().map(|entry| entry.rule)
    }

    /// `None` if it has just one.
    pub fn conflict(&self) -> Option<ConflictKind> {
        (self.entries.len() > 1).then(|| {
            match self.entries.iter().filter(|entry| entry.is_by_first).count() {
                0 => ConflictKind::BothNullable,
                1 => ConflictKind::FirstFollow,
                _ => ConflictKind::FirstFirst,
            }
        })
    }
}

impl Ll1Table {
    /// Builds the table.
    ///
    /// # Errors
    /// If it would hold more than 20,000,000 entries, or its sets pass their limit.
    pub fn of(grammar: &Grammar) -> Result<Self, LimitError> {
        let sets = Sets::of(grammar)?;
        let mut rows = Multimap::default();
        let (mut row, mut lookaheads) = (Vec::new(), Vec::new());
        for lhs in grammar.nonterminals() {
            for rule in grammar.rules_of(lhs) {
                let entry = |is_by_first| {
                    move |lookahead: Lookahead| Entry {
                        lookahead: lookahead.terminal(),
                        rule: rule.id,
                        is_by_first,
                    }
                };
                for &corner in sets.nullable.left_corners(rule.rhs) {
                    sets.add_first(corner, &mut lookaheads);
                    // A long run of nullable symbols must not pile up copies.
                    if lookaheads.len() > 2 * grammar.terminals().len() {
                        lookaheads.sort_unstable();
                        lookaheads.dedup();
                    }
                }
                row.extend(lookaheads.drain(..).map(entry(true)));
                if sets.nullable.contains_all(rule.rhs) {
                    row.extend(sets.follow.get(lhs).map(entry(false)));
                }
                if rows.values().len() + row.len() > MAX_TABLE_ENTRIES {
                    return Err(LimitError::TableEntries { limit: MAX_TABLE_ENTRIES });
                }
            }
            cancel::check()?;
            row.sort_by_key(|entry: &Entry| entry.lookahead);
            row.dedup_by_key(|entry| (entry.lookahead, entry.rule));
            rows.push(row.drain(..));
        }
        let mut table = Ll1Table {
            recursion: LeftRecursion::of(grammar, &sets.nullable),
            sets,
            rows,
            conflict_count: 0,
        };
        table.conflict_count = table.conflicting_cells().count();
        Ok(table)
    }

    /// Whether no cell holds two rules and nothing is left-recursive.
    pub fn is_ll1(&self) -> bool {
        self.conflict_count == 0 && self.recursion.is_absent()
    }

    /// The rules in one cell, in order.
    pub fn rules(
        &self,
        nonterminal: NonterminalId,
        lookahead: Lookahead,
    ) -> impl ExactSizeIterator<Item = RuleId> {
        self.entries(nonterminal, lookahead).iter().map(|entry| entry.rule)
    }

    /// The cells that hold more than one rule.
    pub fn conflicts(&self) -> impl Iterator<Item = (NonterminalId, Lookahead)> {
        self.conflicting_cells().map(|cell| (cell.nonterminal, cell.lookahead))
    }

    pub(crate) fn entry_count(&self) -> usize {
        self.rows.values().len()
    }

    pub(crate) fn conflict_count(&self) -> usize {
        self.conflict_count
    }

    pub(crate) fn entries(&self, nonterminal: NonterminalId, lookahead: Lookahead) -> &[Entry] {
        let row = self.rows.get(nonterminal.index());
        let rest = &row[row.partition_point(|entry| entry.lookahead() < lookahead)..];
        &rest[..rest.iter().take_while(|entry| entry.lookahead() == lookahead).count()]
    }

    /// The cells of a row that hold a rule: the end of input first, then terminals in order of
    /// appearance.
    pub fn row(&self, nonterminal: NonterminalId) -> impl Iterator<Item = Cell<'_>> + Clone {
        let cells = self.rows.get(nonterminal.index()).chunk_by(|a, b| a.lookahead == b.lookahead);
        cells.map(move |entries| Cell { nonterminal, lookahead: entries[0].lookahead(), entries })
    }

    /// The cells of [`conflicts`](Self::conflicts), each with its rules and its kind.
    pub fn conflicting_cells(&self) -> impl Iterator<Item = Cell<'_>> + Clone {
        (0..self.rows.keys())
            .flat_map(|index| self.row(NonterminalId::new(index)))
            .filter(|cell| cell.entries.len() > 1)
    }
}
