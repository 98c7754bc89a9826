//! The LL(1) parsing table and its conflicts.
//!
//! The rule `A -> α` goes into row `A`, under every terminal in FIRST(α). If α is nullable, the
//! rule also goes under every member of FOLLOW(A). A cell with several rules is a conflict.
//!
//! ```text
//! S -> A a          cell (S, a): S -> A a
//! A -> a | ε        cell (A, a): A -> a and A -> ε, a FIRST/FOLLOW conflict
//! ```
//!
//! Only the cells that hold a rule are stored. See Aho, Lam, Sethi and Ullman, *Compilers:
//! Principles, Techniques, and Tools* (2006), section 4.4.
//!
//! The *left corners* of a sequence are its symbols up to and including the first that is not
//! nullable.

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
    /// The entries of each non-terminal, sorted by lookahead and then by rule.
    rows: Multimap<Entry>,
    /// The number of cells that hold more than one rule.
    conflict_count: usize,
}

/// One rule in one cell.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    /// `None` is the end of input.
    lookahead: Option<TerminalId>,
    pub rule: RuleId,
    /// True if the lookahead is in FIRST of the rule's right side. Otherwise the right side is
    /// nullable, and the lookahead is in FOLLOW of the left side.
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
    /// The row of the cell.
    pub nonterminal: NonterminalId,
    /// The column of the cell.
    pub lookahead: Lookahead,
    pub(crate) entries: &'t [Entry],
}

/// Why several rules are in one [`Cell`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[non_exhaustive]
pub enum ConflictKind {
    /// At least two rules can begin with the lookahead.
    #[serde(rename = "first/first")]
    FirstFirst,
    /// One rule can begin with the lookahead. Another rule is nullable, and the lookahead can
    /// follow the non-terminal.
    #[serde(rename = "first/follow")]
    FirstFollow,
    /// No rule can begin with the lookahead, but the lookahead can follow the non-terminal, and at
    /// least two rules are nullable.
    #[serde(rename = "both-nullable")]
    BothNullable,
}

impl<'t> Cell<'t> {
    /// The rules in the cell, in the order of the grammar.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = RuleId> + Clone + use<'t> {
        self.entries.iter().map(|entry| entry.rule)
    }

    /// The kind of conflict in the cell, or `None` if the cell holds only one rule.
    pub fn conflict(&self) -> Option<ConflictKind> {
        if self.entries.len() <= 1 {
            return None;
        }
        let rules_by_first = self.entries.iter().filter(|entry| entry.is_by_first).count();
        Some(match rules_by_first {
            0 => ConflictKind::BothNullable,
            1 => ConflictKind::FirstFollow,
            _ => ConflictKind::FirstFirst,
        })
    }
}

impl Ll1Table {
    /// Builds the table.
    ///
    /// # Errors
    /// If the table would hold more than 20,000,000 entries, or the FIRST and FOLLOW sets exceed
    /// their size limit.
    pub fn of(grammar: &Grammar) -> Result<Self, LimitError> {
        let sets = Sets::of(grammar)?;
        let mut rows = Multimap::default();
        let mut row = Vec::new();
        let mut lookaheads = Vec::new();
        for lhs in grammar.nonterminals() {
            for rule in grammar.rules_of(lhs) {
                // Enter the rule under FIRST of its right side.
                for &corner in sets.nullable.left_corners(rule.rhs) {
                    sets.add_first(corner, &mut lookaheads);
                    // Remove duplicates now and then, or a long run of nullable symbols would fill
                    // memory with copies of the same terminals.
                    if lookaheads.len() > 2 * grammar.terminals().len() {
                        lookaheads.sort_unstable();
                        lookaheads.dedup();
                    }
                }
                row.extend(lookaheads.drain(..).map(|lookahead| Entry {
                    lookahead: lookahead.terminal(),
                    rule: rule.id,
                    is_by_first: true,
                }));
                // Enter a nullable rule under FOLLOW of its left side too.
                if sets.nullable.contains_all(rule.rhs) {
                    row.extend(sets.follow.get(lhs).map(|lookahead| Entry {
                        lookahead: lookahead.terminal(),
                        rule: rule.id,
                        is_by_first: false,
                    }));
                }
                if rows.values().len() + row.len() > MAX_TABLE_ENTRIES {
                    return Err(LimitError::TableEntries { limit: MAX_TABLE_ENTRIES });
                }
            }
            cancel::check()?;
            // The sort is stable. So if a rule is in a cell through both FIRST and FOLLOW, the
            // entry that is kept is the one for FIRST.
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

    /// The rules in one cell, in the order of the grammar.
    pub fn rules(
        &self,
        nonterminal: NonterminalId,
        lookahead: Lookahead,
    ) -> impl ExactSizeIterator<Item = RuleId> {
        self.entries(nonterminal, lookahead).iter().map(|entry| entry.rule)
    }

    /// The row and column of each cell that holds more than one rule.
    pub fn conflicts(&self) -> impl Iterator<Item = (NonterminalId, Lookahead)> {
        self.conflicting_cells().map(|cell| (cell.nonterminal, cell.lookahead))
    }

    /// The number of rules in all cells together.
    pub(crate) fn entry_count(&self) -> usize {
        self.rows.values().len()
    }

    pub(crate) fn conflict_count(&self) -> usize {
        self.conflict_count
    }

    /// The entries of one cell. The slice is empty if the lookahead is a syntax error there.
    pub(crate) fn entries(&self, nonterminal: NonterminalId, lookahead: Lookahead) -> &[Entry] {
        let row = self.rows.get(nonterminal.index());
        let start = row.partition_point(|entry| entry.lookahead() < lookahead);
        let length = row[start..].iter().take_while(|entry| entry.lookahead() == lookahead).count();
        &row[start..start + length]
    }

    /// The cells of a row that hold a rule: the end of input first, then terminals in order of
    /// appearance.
    pub fn row(&self, nonterminal: NonterminalId) -> impl Iterator<Item = Cell<'_>> + Clone {
        let cells = self.rows.get(nonterminal.index()).chunk_by(|a, b| a.lookahead == b.lookahead);
        cells.map(move |entries| Cell { nonterminal, lookahead: entries[0].lookahead(), entries })
    }

    /// The same cells as [`conflicts`](Self::conflicts), each with its rules and kind of conflict.
    pub fn conflicting_cells(&self) -> impl Iterator<Item = Cell<'_>> + Clone {
        (0..self.rows.key_count())
            .flat_map(|index| self.row(NonterminalId::new(index)))
            .filter(|cell| cell.entries.len() > 1)
    }
}
