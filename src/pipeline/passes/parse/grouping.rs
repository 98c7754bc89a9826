//! Shows a parse tree on one line, as its sentence with brackets.
//!
//! With `E -> E - n | n`, the tree of `n - n - n` is shown as `(n - n) - n`.

use crate::grammar::{Grammar, RuleId};
use crate::parse::{Node, Tree};

/// A longer sentence would be unreadable on one line.
const MAX_WORDS: usize = 100;

/// The sentence of a leftmost derivation, with brackets around each node that has several non-empty
/// children. The children of a helper non-terminal count as its parent's.
///
/// There are no brackets around the whole sentence, nor around a node such as `( E )` whose own
/// terminals already enclose it. Returns `None` if no node gets brackets, or the sentence is too
/// long.
pub(super) fn grouping(grammar: &Grammar, derivation: &[RuleId]) -> Option<String> {
    let terminals =
        |&rule: &RuleId| grammar.rule(rule).rhs.iter().filter(|it| it.terminal().is_some()).count();
    let length =
        Some(derivation.iter().map(terminals).sum()).filter(|&it: &usize| it <= MAX_WORDS)?;
    let tree = Tree::of(grammar, derivation);
    let is_helper = |node: Node| {
        node.symbol().nonterminal().is_some_and(|id| grammar.nonterminal_record(id).is_new())
    };
    let mut phrases = Vec::new();
    for node in
        tree.nodes().filter(|&node| !is_helper(node) && (2..length).contains(&node.words().len()))
    {
        let (mut parts, mut pending) = (Vec::new(), vec![node]);
        while let Some(next) = pending.pop() {
            for child in next.children().filter(|child| !child.words().is_empty()) {
                if is_helper(child) { &mut pending } else { &mut parts }.push(child);
            }
        }
        let is_word_at = |position: usize| {
            parts.iter().any(|it| it.rule().is_none() && it.words().start == position)
        };
        let is_enclosed = is_word_at(node.words().start)
            && is_word_at(node.words().end - 1)
            && parts.iter().any(|it| it.rule().is_some());
        if parts.len() > 1 && !is_enclosed {
            phrases.push(node.words());
        }
    }
    let word = |(position, leaf): (usize, Node)| {
        let opening = "(".repeat(phrases.iter().filter(|it| it.start == position).count());
        let closing = ")".repeat(phrases.iter().filter(|it| it.end == position + 1).count());
        format!("{opening}{}{closing}", grammar.shown(leaf.symbol()))
    };
    let words: Vec<String> =
        tree.nodes().filter(|node| node.rule().is_none()).enumerate().map(word).collect();
    (!phrases.is_empty()).then(|| words.join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pipeline::testing::{derivation, grammar};

    #[test]
    fn left_recursion_groups_to_the_left() {
        let grammar = grammar("E -> E - n | n");
        let line = grouping(&grammar, &derivation(&grammar, &[0, 0, 1]));
        assert_eq!(line.as_deref(), Some("(n - n) - n"));
    }

    #[test]
    fn the_whole_sentence_and_an_enclosed_phrase_get_no_brackets() {
        let grammar = grammar("S -> f B\nB -> begin X end\nX -> x");
        assert_eq!(grouping(&grammar, &derivation(&grammar, &[0, 1, 2])), None);
    }
}
