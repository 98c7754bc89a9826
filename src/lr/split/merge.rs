//! Merges the copies of an LR(0) state that never decide a cell differently.
//!
//! For example, a copy that reduces by `A -> c` on `x` can be merged with a copy that has no action
//! on `x`, but not with one that reduces by `B -> c` on `x`. Merging two copies forces their
//! successors to be merged too, so a merge is undone if any pair of successors disagrees. The
//! search is greedy: each copy joins the first earlier class that accepts it.

use rustc_hash::FxHashMap;

use super::copies::Copies;
use crate::cancel;
use crate::grammar::RuleId;
use crate::limits::{LimitError, MAX_LR_STEPS, TOO_MANY_LR_STEPS};

/// The action that wins in a cell, after precedence and Yacc's defaults.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Decision {
    Shift,
    Reduce(RuleId),
    Error,
}

/// A copy's decision in each context-dependent cell of its LR(0) state. `None` where the copy has
/// no action on that lookahead, which is compatible with every decision.
pub(super) type Decisions = Vec<Option<Decision>>;

/// A union-find structure over the copies. It does not compress paths, so merges can be undone.
struct Merger<'c> {
    copies: &'c Copies,
    parents: Vec<u32>,
    /// For the root of each class, the combined decisions of its members.
    decisions: Vec<Decisions>,
    steps: usize,
}

/// For each copy, the lowest-numbered copy of the class that it is merged into.
pub(super) fn representatives(
    copies: &Copies,
    decisions: Vec<Decisions>,
) -> Result<Vec<u32>, LimitError> {
    let count = copies.cores.len() as u32;
    let mut merger = Merger { copies, parents: (0..count).collect(), decisions, steps: 0 };
    let mut classes: FxHashMap<_, Vec<u32>> = FxHashMap::default();
    for copy in 0..count {
        let earlier = classes.entry(copies.cores[copy as usize]).or_default();
        if merger.root(copy) == copy {
            let was_merged = earlier.iter().any(|&other| merger.try_merge(other, copy));
            if !was_merged {
                earlier.push(copy);
            }
        }
        cancel::check()?;
        if merger.steps > 10 * MAX_LR_STEPS {
            return Err(TOO_MANY_LR_STEPS);
        }
    }
    Ok((0..count).map(|copy| merger.root(copy)).collect())
}

impl Merger<'_> {
    fn root(&self, mut copy: u32) -> u32 {
        while self.parents[copy as usize] != copy {
            copy = self.parents[copy as usize];
        }
        copy
    }

    /// Merges two copies and, transitively, their successors. If any pair disagrees, changes
    /// nothing and returns `false`.
    fn try_merge(&mut self, first: u32, second: u32) -> bool {
        let mut pending = std::collections::VecDeque::from([(first, second)]);
        let mut undo = Vec::new();
        while let Some((first, second)) = pending.pop_front() {
            let first = self.root(first);
            let second = self.root(second);
            let kept = first.min(second) as usize;
            let joined = first.max(second) as usize;
            if kept == joined {
                continue;
            }
            let pairs = self.decisions[kept].iter().zip(&self.decisions[joined]);
            if pairs.clone().any(|pair| matches!(pair, (Some(a), Some(b)) if a != b)) {
                for (kept, joined, decisions) in undo.into_iter().rev() {
                    self.decisions[kept] = decisions;
                    self.parents[joined] = joined as u32;
                }
                return false;
            }
            let both = pairs.map(|(a, b)| a.or(*b)).collect();
            let previous = std::mem::replace(&mut self.decisions[kept], both);
            undo.push((kept, joined, previous));
            self.parents[joined] = kept as u32;
            let targets = self.copies.targets.get(kept).iter().zip(self.copies.targets.get(joined));
            self.steps += 1 + targets.len();
            pending.extend(targets.filter(|(a, b)| a != b).map(|(&a, &b)| (a, b)));
        }
        true
    }
}
