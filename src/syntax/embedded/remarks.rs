//! What must be said of an extract.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::syntax::interpretation::Assumption;

/// Its places are in the text that the extract was made from.
#[derive(Default)]
pub(in crate::syntax) struct Remarks {
    pub assumptions: Vec<(Assumption, Range<usize>)>,
    /// The block of a document in which each left side first stands.
    blocks: FxHashMap<String, usize>,
}

impl Remarks {
    pub(super) fn add(&mut self, assumption: Assumption, at: Range<usize>) {
        self.assumptions.push((assumption, at));
    }

    /// A document that defines a name twice may well show two versions of its grammar.
    pub(super) fn define(&mut self, name: &str, block: usize, at: Range<usize>) {
        if *self.blocks.entry(name.to_owned()).or_insert(block) != block {
            self.add(Assumption::DefinedInTwoBlocks, at);
        }
    }
}
