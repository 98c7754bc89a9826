//! Arranges the restricted copies of one non-terminal (its *nodes*, see `restricted`) in layers.
//!
//! If one copy has all the rules of a smaller copy, a unit rule replaces those rules. This gives
//! the layered expression grammar of the textbooks:
//!
//! ```text
//! E -> E + T | T * F | x            E -> E + T | T
//! T -> T * F | x             =>     T -> T * F | F
//! F -> x                            F -> x
//! ```
//!
//! The smaller copies are chosen greedily, largest first, and never overlap, since an overlap would
//! make the grammar ambiguous.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::restricted::RestrictedGrammar;
use crate::grammar::{NonterminalId, RuleId};

/// At most this many smaller copies are tested for being contained in a copy.
const MAX_CANDIDATES: usize = 1_000;

/// A node whose rules are divided into its own and those that it gets through unit rules.
pub(super) struct Layer {
    pub node: NonterminalId,
    /// The rules of the restricted grammar that the layer keeps, in the author's order.
    pub own: Vec<RuleId>,
    /// The nodes that supply the other rules. The layer gets a unit rule for each.
    pub below: Vec<NonterminalId>,
}

/// Returns a layer for each of `copies`, ordered by falling number of rules, so that the loosest
/// binding comes first. The node `first`, if given, is moved to the front.
pub(super) fn layers(
    restricted: &RestrictedGrammar,
    copies: &[NonterminalId],
    first: Option<NonterminalId>,
) -> Vec<Layer> {
    let grammar = &restricted.grammar;
    // Equal rules of different copies get the same number, called their shape.
    let mut numbers = FxHashMap::default();
    let mut sets: Vec<(NonterminalId, Vec<usize>)> = Vec::new();
    for &node in copies {
        let shapes = grammar.rules_of(node).map(|rule| {
            let next = numbers.len();
            *numbers.entry((restricted.labels[rule.id.index()], rule.rhs)).or_insert(next)
        });
        sets.push((node, shapes.collect()));
    }
    sets.sort_by_key(|set| Reverse(set.1.len()));
    let mut is_uncovered = vec![false; numbers.len()];
    let mut layers = Vec::new();
    for (node, shapes) in &sets {
        shapes.iter().for_each(|&shape| is_uncovered[shape] = true);
        let mut below = Vec::new();
        let smaller = &sets[sets.partition_point(|other| other.1.len() >= shapes.len())..];
        for (other, theirs) in smaller.iter().take(MAX_CANDIDATES) {
            let is_worth_a_rule = grammar.rules_of(*other).any(|rule| !rule.rhs.is_empty());
            if theirs.iter().all(|&shape| is_uncovered[shape]) && is_worth_a_rule {
                theirs.iter().for_each(|&shape| is_uncovered[shape] = false);
                below.push(*other);
            }
        }
        let rules = grammar.rule_ids_of(*node).iter().zip(shapes);
        let own =
            rules.filter(|it| std::mem::take(&mut is_uncovered[*it.1])).map(|it| *it.0).collect();
        layers.push(Layer { node: *node, own, below });
    }
    if let Some(place) = layers.iter().position(|layer| Some(layer.node) == first) {
        layers[..=place].rotate_right(1);
    }
    layers
}
