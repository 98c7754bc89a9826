//! From what a bottom-up parser does to the leftmost derivation of its tree.

use crate::analysis::Shortest;
use crate::grammar::{Derivation, Grammar, RuleId, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Move {
    /// A non-terminal stands for its shortest tree.
    Shift(Symbol),
    Reduce(RuleId),
}

/// The rules of a tree in preorder, from those in postorder.
pub(crate) fn leftmost(grammar: &Grammar, reductions: &[RuleId]) -> Derivation {
    let children = |rule| {
        grammar.rule(rule).rhs.iter().filter(|symbol| symbol.nonterminal().is_some()).count()
    };
    // Where each node's subtree begins.
    let mut starts: Vec<usize> = Vec::with_capacity(reductions.len());
    for (index, &rule) in reductions.iter().enumerate() {
        starts.push((0..children(rule)).fold(index, |end, _| starts[end - 1]));
    }
    let (mut derivation, mut pending) =
        (Vec::with_capacity(reductions.len()), Vec::from_iter(reductions.len().checked_sub(1)));
    while let Some(node) = pending.pop() {
        derivation.push(reductions[node]);
        let mut end = node;
        while end > starts[node] {
            pending.push(end - 1);
            end = starts[end - 1];
        }
    }
    derivation
}

/// `None` if the tree would have more than so many nodes.
pub(crate) fn derivation(
    shortest: &Shortest,
    moves: impl DoubleEndedIterator<Item = Move>,
    max_nodes: usize,
) -> Option<Derivation> {
    let (grammar, mut reductions) = (shortest.grammar(), Vec::new());
    let mut pending: Vec<Move> = moves.rev().collect();
    for _ in 0..2 * max_nodes {
        match pending.pop() {
            None => return Some(leftmost(grammar, &reductions)),
            Some(Move::Reduce(rule)) => reductions.push(rule),
            Some(Move::Shift(Symbol::Terminal(_))) => {}
            Some(Move::Shift(Symbol::Nonterminal(id))) => {
                let rule = grammar.rule(shortest.rule(id)?);
                pending.push(Move::Reduce(rule.id));
                pending.extend(rule.rhs.iter().rev().copied().map(Move::Shift));
            }
        }
    }
    None
}
