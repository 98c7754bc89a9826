//! Joins the copies of a state that take the same decisions, and with them their successors.

use rustc_hash::FxHashMap;

use super::copies::Copies;
use crate::cancel;
use crate::grammar::RuleId;
use crate::limits::{LimitError, MAX_LR_STEPS, TOO_MANY_LR_STEPS};

/// What a parser does in a cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Decision {
    Shift,
    Reduce(RuleId),
    Error,
}

/// For each contested cell of its core; `None` where no input brings the copy there.
pub(super) type Decisions = Vec<Option<Decision>>;

struct Merger<'c> {
    copies: &'c Copies,
    parents: Vec<u32>,
    decisions: Vec<Decisions>,
    steps: usize,
}

/// The first copy of each one's class.
pub(super) fn representatives(
    copies: &Copies,
    decisions: Vec<Decisions>,
) -> Result<Vec<u32>, LimitError> {
    let count = copies.cores.len() as u32;
    let mut merger = Merger { copies, parents: (0..count).collect(), decisions, steps: 0 };
    let mut classes: FxHashMap<_, Vec<u32>> = FxHashMap::default();
    for copy in 0..count {
        let earlier = classes.entry(copies.cores[copy as usize]).or_default();
        if merger.root(copy) == copy && !earlier.iter().any(|&other| merger.try_merge(other, copy))
        {
            earlier.push(copy);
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

    /// Changes nothing unless all pairs of successors agree too.
    fn try_merge(&mut self, first: u32, second: u32) -> bool {
        let (mut pending, mut undo) =
            (std::collections::VecDeque::from([(first, second)]), Vec::new());
        while let Some((first, second)) = pending.pop_front() {
            let (first, second) = (self.root(first), self.root(second));
            let (kept, joined) = (first.min(second) as usize, first.max(second) as usize);
            if kept == joined {
                continue;
            }
            let pairs = self.decisions[kept].iter().zip(&self.decisions[joined]);
            if pairs.clone().any(|(a, b)| a.zip(*b).is_some_and(|(a, b)| a != b)) {
                for (kept, joined, decisions) in undo.into_iter().rev() {
                    (self.decisions[kept], self.parents[joined]) = (decisions, joined as u32);
                }
                return false;
            }
            let both = pairs.map(|(a, b)| a.or(*b)).collect();
            undo.push((kept, joined, std::mem::replace(&mut self.decisions[kept], both)));
            self.parents[joined] = kept as u32;
            let targets = self.copies.targets.get(kept).iter().zip(self.copies.targets.get(joined));
            self.steps += 1 + targets.len();
            pending.extend(targets.filter(|(a, b)| a != b).map(|(&a, &b)| (a, b)));
        }
        true
    }
}
