//! Finds a conflict that an LR(1) table settles in one context, and does not have in another.
//!
//! ```text
//! %left A
//! s : A x A | B x B ;
//! x : A | A A ;
//! ```
//!
//! After `A A`, the lookahead `A` is a conflict, and `%left` makes the parser reduce. After `B A`,
//! it can only be shifted. The two states have the same items, and a generator that merges them
//! reduces in both, so its parser rejects `B A A B`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::table::{Action, Table};
use crate::grammar::{Lookahead, RuleId};

/// Two states with the same items that act differently on one lookahead.
pub(crate) struct ContextualChoice {
    /// The first state has a conflict on `lookahead`, which precedence may have resolved.
    pub states: [usize; 2],
    pub lookahead: Lookahead,
    /// A rule that the first state could reduce by.
    pub rule: RuleId,
}

impl Table {
    /// The first choice that would change if the states with the same items were merged.
    pub(crate) fn contextual_choice(&self) -> Option<ContextualChoice> {
        let kernel = |state| self.automaton().kernel(self.state(state));
        let mut copies: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for state in 0..self.state_count() {
            copies.entry(kernel(state)).or_default().push(state);
        }
        let choice = |state, lookahead| match self.actions(state, lookahead).next() {
            // The copies of a state shift to different copies of its successor.
            Some(Action::Shift(_)) => Some(Action::Shift(0)),
            other => other,
        };
        let resolved = self.resolutions.iter().map(|cell| (cell.state, cell.lookahead, cell.rule));
        let open = self.conflicts().iter().filter_map(|cell| {
            let rule = self.reductions_on(self.state(cell.state), Some(cell.lookahead)).next()?;
            Some((cell.state, cell.lookahead, rule))
        });
        let mut seen = FxHashSet::default();
        for (state, lookahead, rule) in resolved.chain(open) {
            let own = choice(state, lookahead);
            if !seen.insert((kernel(state), lookahead, own)) {
                continue;
            }
            let differs = |&&other: &&usize| {
                choice(other, lookahead).is_some_and(|action| Some(action) != own)
            };
            if let Some(&other) = copies[kernel(state)].iter().find(differs) {
                return Some(ContextualChoice { states: [state, other], lookahead, rule });
            }
        }
        None
    }
}
