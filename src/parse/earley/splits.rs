//! Parses all ways to split a text into terminals at once.
//!
//! With the terminals `GET` and `[A-Z]`, the text `TARGET` is six letters, or three letters and
//! `GET`. The sets of Earley's parser are then placed at offsets of the text, and an item that
//! scans a terminal goes into the set at the offset where that terminal ends. The chart is as
//! usual otherwise, so it gives a tree, and counts the trees of all splits together.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{AFTER_START, Earley, Forest, NONE};
use crate::grammar::{Lookahead, TerminalId, sentence_of};
use crate::limits::LimitError;
use crate::parse::count::TreeCount;

/// The outcome for a text. Each terminal comes with the offset at which it begins.
pub(in crate::parse) enum Split {
    /// The terminals of one split that is a sentence, and the number of trees of all splits.
    Sentence(Vec<(TerminalId, usize)>, TreeCount),
    /// No split is a sentence. The one that gets furthest stops at `offset`.
    Stuck { before: Vec<(TerminalId, usize)>, offset: usize, expected: Vec<Lookahead> },
}

impl Earley<'_> {
    /// Parses the `text`, which is a range of offsets. `steps_from` gives the terminals that match
    /// at an offset, each once, and for each the greater offset at which the next terminal begins.
    pub(in crate::parse) fn parse_splits(
        &mut self,
        text: Range<usize>,
        steps_from: impl Fn(usize) -> Vec<(TerminalId, usize)>,
    ) -> Result<Split, LimitError> {
        self.clear_chart();
        self.lookahead = None;
        let mut pending = BTreeMap::from([(text.start, Vec::new())]);
        // For each offset that was reached: a terminal that ends there, and where that began.
        let mut arrivals = FxHashMap::default();
        let (mut furthest, mut waiting) = (0, Vec::new());
        while let Some((offset, scanned)) = pending.pop_first() {
            (furthest, waiting) = (offset, scanned);
            self.build_set(offset - text.start, &mut waiting)?;
            if offset >= text.end && self.in_set.contains_key(&(AFTER_START, NONE)) {
                break;
            }
            for (id, end) in steps_from(offset) {
                for &item in waiting.iter().filter(|&&item| self.next_terminal(item) == Some(id)) {
                    pending.entry(end).or_default().push(item);
                    arrivals.entry(end).or_insert((id, offset));
                }
            }
        }
        let root = self.in_set.get(&(AFTER_START, NONE)).copied();
        if let Some(root) = root.filter(|_| furthest >= text.end) {
            let forest = Forest::new(self, root);
            let sentence = sentence_of(self.grammar, &forest.first_tree()?).unwrap_or_default();
            let place = |offset: &mut usize, id| {
                let (_, end) = steps_from(*offset).into_iter().find(|step| step.0 == id)?;
                Some((id, std::mem::replace(offset, end)))
            };
            return Ok(Split::Sentence(
                sentence.into_iter().scan(text.start, place).collect(),
                forest.count()?,
            ));
        }
        let before = std::iter::successors(arrivals.get(&furthest), |step| arrivals.get(&step.1));
        let mut before: Vec<_> = before.copied().collect();
        before.reverse();
        let terminals = waiting.iter().filter_map(|&item| self.next_terminal(item));
        let expected = terminals.map(Lookahead::Terminal).chain(root.map(|_| Lookahead::End));
        Ok(Split::Stuck { before, offset: furthest, expected: expected.collect() })
    }

    fn next_terminal(&self, item: u32) -> Option<TerminalId> {
        self.slots[self.chart.items[item as usize].slot as usize].next?.terminal()
    }
}
