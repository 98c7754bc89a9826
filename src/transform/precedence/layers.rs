//! Where one copy of a non-terminal has all the rules of another, it derives that one instead.
//! This is what makes the textbook's `E -> E + T | T` of them.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::restricted::RestrictedGrammar;
use crate::grammar::{NonterminalId, RuleId};

/// So many smaller copies are tried as parts of one.
const MAX_CANDIDATES: usize = 1_000;

pub(super) struct Layer {
    pub node: NonterminalId,
    /// The net's rules that it has itself, in the author's order.
    pub own: Vec<RuleId>,
    /// The nodes from which it has the others.
    pub below: Vec<NonterminalId>,
}

/// The copies of one non-terminal, the loosest first. `first` comes first in any case.
pub(super) fn layers(
    restricted: &RestrictedGrammar,
    copies: &[NonterminalId],
    first: Option<NonterminalId>,
) -> Vec<Layer> {
    let grammar = &restricted.grammar;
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
