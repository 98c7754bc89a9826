//! Paull's algorithm, the textbook way to remove left recursion (Aho, Lam, Sethi and Ullman,
//! *Compilers: Principles, Techniques, and Tools*, 2006).
//!
//! The non-terminals are handled in a fixed order, and a non-terminal's *rank* is its position in
//! that order. Wherever a non-terminal of lower rank begins a rule, its alternatives are
//! substituted for it. The direct left recursion that remains is then turned into right recursion.
//!
//! ```text
//! A -> B a | c      substitute A:             B  -> B a b | c b
//! B -> A b          remove the recursion:     B  -> c b B'
//!                                             B' -> a b B' | ε
//! ```
//!
//! `Method::Ordered` runs this over the whole grammar, and `Method::Substitute` over each group of
//! mutually left-recursive non-terminals.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::inlining::with_right_recursive_tails;
use crate::grammar::{NonterminalId, Recipe, Symbol};
use crate::limits::{DEFAULT_MAX_SIZE, LimitError};
use crate::source::Span;
use crate::transform::draft::{Alternative, Draft, Symbols};
use crate::transform::journal::{Journal, Step};

/// What to do with `A -> A x` when `A` has only left-recursive rules, and so derives nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DeadEnd {
    /// Add `A' -> x A' | ε` although nothing uses it, because the course tasks print it.
    KeepTails,
    /// Drop the rules.
    DropTails,
}

/// One run of the algorithm over `members`, which are in the order of their ranks.
pub(super) struct Substitution<'a> {
    members: &'a [NonterminalId],
    ranks: FxHashMap<NonterminalId, usize>,
    /// The number of symbols that may still be substituted. Duplicate rules are dropped, so the
    /// size limit alone does not bound the running time.
    work_left: usize,
}

impl<'a> Substitution<'a> {
    pub(super) fn new(members: &'a [NonterminalId], max_size: usize) -> Self {
        let ranks = members.iter().copied().zip(0..).collect();
        Substitution { members, ranks, work_left: max_size.max(DEFAULT_MAX_SIZE) * 4 }
    }

    pub(super) fn run(
        mut self,
        draft: &mut Draft,
        dead_end: DeadEnd,
        journal: &mut Journal,
    ) -> Result<(), LimitError> {
        for (rank, &lhs) in self.members.iter().enumerate() {
            let mut pending = 0..rank;
            // While steps are recorded, substitute one non-terminal at a time, as the textbook
            // does. Otherwise substitute all of them at once, which is faster.
            while let Some(earliest) = draft
                .get(lhs)
                .iter()
                .filter_map(|alternative| {
                    self.rank_within(alternative.first_nonterminal(), &pending)
                })
                .min()
            {
                if !journal.has_room() {
                    journal.omitted += self.substitute(draft, lhs, pending)?;
                    break;
                }
                let before = journal.snapshot(draft, &[lhs]);
                self.substitute(draft, lhs, earliest..earliest + 1)?;
                let other = self.members[earliest];
                journal.record(|| Step {
                    action: format!(
                        "Substitute the rules of {} where it begins a rule of {}",
                        draft.mention(other),
                        draft.mention(lhs)
                    ),
                    before,
                    after: draft.format_rules_of([lhs].into_iter()),
                });
                pending.start = earliest + 1;
            }
            remove_direct_recursion(draft, lhs, dead_end, journal)?;
        }
        Ok(())
    }

    /// The rank of `first_symbol`, if it is a member whose rank lies in `ranks`.
    fn rank_within(
        &self,
        first_symbol: Option<NonterminalId>,
        ranks: &Range<usize>,
    ) -> Option<usize> {
        self.ranks.get(&first_symbol?).copied().filter(|rank| ranks.contains(rank))
    }

    /// Substitutes for the members with these ranks, in increasing order, wherever they begin a
    /// rule of `lhs`. Returns the number of distinct members that were substituted for.
    fn substitute(
        &mut self,
        draft: &mut Draft,
        lhs: NonterminalId,
        ranks: Range<usize>,
    ) -> Result<usize, LimitError> {
        let mut lists = Lists::default();
        let old = draft.take(lhs);
        let mut pending = Vec::with_capacity(old.len());
        for &Alternative { ref symbols, origin, recipe } in old.iter().rev() {
            let list = lists.prepend(symbols, Lists::EMPTY);
            pending.push(PendingRule { list, lowest_rank: ranks.start, origin, recipe });
        }
        let mut replaced = FxHashSet::default();
        let mut result = Vec::new();
        let mut size = 0;
        while let Some(PendingRule { list, lowest_rank, origin, recipe: outer }) = pending.pop() {
            let cell = &mut lists.cells[list as usize];
            let first_symbol = cell.head.and_then(Symbol::nonterminal);
            let Some(rank) = self.rank_within(first_symbol, &(lowest_rank..ranks.end)) else {
                // Nothing is left to substitute, so the rule is finished.
                if !cell.is_kept {
                    cell.is_kept = true;
                    size += cell.length as usize;
                    draft.check_room(size)?;
                    result.push((list, origin, outer));
                }
                continue;
            };
            if cell.is_expanded {
                continue;
            }
            cell.is_expanded = true;
            let tail = cell.tail;
            replaced.insert(rank);
            for Alternative { symbols, recipe, .. } in draft.get(self.members[rank]).iter().rev() {
                self.work_left =
                    self.work_left.checked_sub(symbols.len() + 1).ok_or(draft.too_large())?;
                let recipe = draft.recipes.fold(0, symbols.len(), *recipe, outer);
                let list = lists.prepend(symbols, tail);
                pending.push(PendingRule { list, lowest_rank: rank + 1, origin, recipe });
            }
            if lists.cells.len() > draft.max_size().max(DEFAULT_MAX_SIZE) {
                return Err(draft.too_large());
            }
        }
        // Free the index before the result is allocated.
        lists.known = FxHashMap::default();
        draft.set(
            lhs,
            result
                .into_iter()
                .map(|(list, origin, recipe)| Alternative {
                    symbols: lists.symbols(list),
                    origin,
                    recipe,
                })
                .collect(),
        )?;
        Ok(replaced.len())
    }
}

/// `A -> A α | β` becomes `A -> β A'` and `A' -> α A' | ε`.
fn remove_direct_recursion(
    draft: &mut Draft,
    lhs: NonterminalId,
    dead_end: DeadEnd,
    journal: &mut Journal,
) -> Result<(), LimitError> {
    let Some(origin) = draft
        .get(lhs)
        .iter()
        .find(|alternative| alternative.first_nonterminal() == Some(lhs))
        .map(|alternative| alternative.origin)
    else {
        return Ok(());
    };
    let before = journal.snapshot(draft, &[lhs]);
    let (tails, bases): (Vec<_>, Vec<_>) = draft
        .take(lhs)
        .into_iter()
        .partition(|alternative| alternative.first_nonterminal() == Some(lhs));
    if bases.is_empty() && dead_end == DeadEnd::DropTails {
        let action = || {
            format!(
                "Drop the rules of {}: they are all left-recursive, so they derive no \
                 string of terminals",
                draft.mention(lhs)
            )
        };
        journal.record(|| Step {
            action: action(),
            before,
            after: draft.format_rules_of([lhs].into_iter()),
        });
        return Ok(());
    }
    let rest = NonterminalId::new(draft.nonterminals().len());
    let bases = with_right_recursive_tails(draft, lhs, tails, bases, origin)?;
    draft.set(lhs, bases)?;
    journal.record(|| Step {
        action: format!(
            "Turn the direct left recursion of {} into right recursion in {}",
            draft.mention(lhs),
            draft.mention(rest)
        ),
        before,
        after: draft.format_rules_of([lhs, rest].into_iter()),
    });
    Ok(())
}

/// A rule whose first symbol may still have to be substituted for.
struct PendingRule {
    list: List,
    /// The lowest rank that may still be replaced at its start.
    lowest_rank: usize,
    origin: Span,
    /// How to convert its parse tree back; see the module `recipes`.
    recipe: Recipe,
}

/// A right side, as the index of its first cell in [`Lists`].
type List = u32;

/// One cell of a linked list, which also represents the list that starts at it.
#[derive(Clone, Copy)]
struct Cell {
    /// The first symbol. `None` for the empty list.
    head: Option<Symbol>,
    tail: List,
    length: u32,
    /// Whether the list's first symbol has already been substituted for.
    is_expanded: bool,
    /// Whether the list is already in the result.
    is_kept: bool,
}

/// Right sides stored as hash-consed linked lists. Replacing a first symbol does not copy the rest,
/// and equal right sides are the same list, so duplicates are dropped before they multiply.
struct Lists {
    cells: Vec<Cell>,
    /// Finds the existing list with a given head and tail.
    known: FxHashMap<(Symbol, List), List>,
}

impl Default for Lists {
    fn default() -> Self {
        let empty =
            Cell { head: None, tail: Lists::EMPTY, length: 0, is_expanded: false, is_kept: false };
        Lists { cells: vec![empty], known: FxHashMap::default() }
    }
}

impl Lists {
    const EMPTY: List = 0;

    /// The list of `symbols` followed by `tail`.
    fn prepend(&mut self, symbols: &[Symbol], tail: List) -> List {
        symbols.iter().rev().fold(tail, |tail, &head| {
            *self.known.entry((head, tail)).or_insert_with(|| {
                let length = self.cells[tail as usize].length + 1;
                self.cells.push(Cell {
                    head: Some(head),
                    tail,
                    length,
                    is_expanded: false,
                    is_kept: false,
                });
                self.cells.len() as List - 1
            })
        })
    }

    fn symbols(&self, list: List) -> Symbols {
        let mut cell = self.cells[list as usize];
        let mut symbols = Symbols::with_capacity(cell.length as usize);
        while let Some(head) = cell.head {
            symbols.push(head);
            cell = self.cells[cell.tail as usize];
        }
        symbols
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transform::test_support::{grammar, symbols};

    #[test]
    fn equal_right_sides_are_the_same_list() {
        let grammar = grammar("S -> a b c");
        let mut lists = Lists::default();
        let whole = lists.prepend(&symbols(&grammar, "a b c"), Lists::EMPTY);
        let tail = lists.prepend(&symbols(&grammar, "c"), Lists::EMPTY);
        assert_eq!(lists.prepend(&symbols(&grammar, "a b"), tail), whole);
        assert_eq!(lists.symbols(whole), Symbols::from_vec(symbols(&grammar, "a b c")));
    }
}
