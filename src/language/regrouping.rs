//! Searches for a sentence whose operators are grouped differently after a transformation.
//!
//! ```text
//! layered:      E -> E - T | T        transformed:   E -> x R
//!               T -> x ^ T | x                       R -> - E | ^ E | ε
//! ```
//!
//! The languages are the same. But a parser that is written from the second grammar, with one
//! function for each non-terminal, reads `x - x - x` as `x - (x - x)`.
//!
//! A *layer* is a non-terminal that `precedence` made for one level of operators. The helpers that
//! a transformation adds, such as `E'` in `E -> T E'`, continue their caller's phrase: the parser
//! hands them the operand so far, and applies their operators from left to right. So a tree keeps
//! the grouping of the layered tree if both of these hold:
//!
//! 1. No node of a layer, or of a non-terminal of the author's, lies across an operator's phrase.
//! 2. If an operator's last operand has an infix or postfix operator of its own, some node begins
//!    within that operand, no later than the inner operator, and ends with the operand.
//!
//! The search tries random sentences that are dense in operators, within a budget.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::cover::Samples;
use crate::analysis::{Contexts, Shortest, Sides};
use crate::cancel;
use crate::grammar::{
    Builder, Grammar, NonterminalId, Purpose, RuleId, Sentence, Word, translation,
};
use crate::limits::LimitError;
use crate::parse::earley::Earley;
use crate::parse::{Node, Tree, TreeCount};

/// The steps for generating sentences, and those for parsing them.
const GENERATING_STEPS: usize = 200_000;
const PARSING_STEPS: usize = 3_000_000;
/// Longer sentences are not tried.
const MAX_WORDS: usize = 100;

/// A sentence that the transformed grammar groups differently. The ids are those of the layered
/// grammar.
pub(crate) struct Regrouping {
    pub sentence: Sentence,
    /// The words that belong together in the layered grammar, but not in the transformed one.
    pub phrase: Range<usize>,
    /// The rule of the phrase's operator.
    pub rule: RuleId,
}

/// The shortest of the tried sentences that `transformed` groups otherwise than `layered`.
pub(crate) fn regrouping(
    layered: &Grammar,
    transformed: &Grammar,
) -> Result<Option<Regrouping>, LimitError> {
    // A layer has the origin of the non-terminal that it was made from.
    let layers = layered.nonterminals().filter(|&id| layered.purpose(id) == Purpose::Layer);
    let origins: FxHashSet<_> = layers.map(|id| layered.origin(id)).collect();
    if origins.is_empty() {
        return Ok(None);
    }
    let is_operand: Vec<bool> =
        layered.nonterminals().map(|id| origins.contains(&layered.origin(id))).collect();
    let (dense, rules) = operators_and_shortest_rules(layered, &is_operand);
    let mut samples = Samples::of(&dense, GENERATING_STEPS).all;
    samples.retain(|it| it.sentence.len() <= MAX_WORDS);
    samples.sort_by_cached_key(|it| (it.sentence.len(), it.sentence.clone()));
    samples.dedup_by(|a, b| a.sentence == b.sentence);
    let (mut parser, words) = (Earley::new(transformed)?, translation(layered, transformed));
    for sample in samples {
        cancel::check()?;
        let words: Vec<Word> = sample.sentence.iter().map(|id| words[id.index()]).collect();
        let Some(budget) = PARSING_STEPS.checked_sub(parser.steps()) else { break };
        // Unlike `parse`, `accepts` stops when the budget is spent.
        if !parser.accepts(&words, budget).unwrap_or(false) {
            continue;
        }
        let Ok(forest) = parser.parse(&words)? else { continue };
        // With several trees, the grouping is not the only thing that is open.
        if forest.count()? != TreeCount::ONE {
            continue;
        }
        let ours = Tree::of(&dense, &sample.rules);
        let theirs = Tree::of(transformed, &forest.first_tree()?);
        if let Some(node) = lost_phrase(&ours, &is_operand, &theirs, transformed)
            && let Some(rule) = node.rule()
        {
            let (phrase, rule) = (node.words(), rules[rule.index()]);
            return Ok(Some(Regrouping { sentence: sample.sentence, phrase, rule }));
        }
    }
    Ok(None)
}

/// The part of `grammar` that has all rules of the operands, the shortest way to each operand, and
/// otherwise only each non-terminal's shortest rule. Also returns each rule's id in `grammar`.
fn operators_and_shortest_rules(grammar: &Grammar, is_operand: &[bool]) -> (Grammar, Vec<RuleId>) {
    let shortest = Shortest::of(grammar);
    let contexts = Contexts::of(&shortest, Sides::Both);
    let mut is_on_way = vec![false; grammar.rules().len()];
    for mut id in grammar.nonterminals().filter(|id| is_operand[id.index()]) {
        while let Some(link) = contexts.last_link(id)
            && !std::mem::replace(&mut is_on_way[link.rule.index()], true)
        {
            id = grammar.rule(link.rule).lhs;
        }
    }
    let (mut builder, mut ids) = (Builder::with_symbols_of(grammar), Vec::new());
    for rule in grammar.rules() {
        if is_operand[rule.lhs.index()]
            || is_on_way[rule.id.index()]
            || shortest.rule(rule.lhs) == Some(rule.id)
        {
            builder.rule(rule.lhs, rule.rhs.iter().copied(), rule.origin);
            ids.push(rule.id);
        }
    }
    (builder.finish_with_repeats(grammar.start()), ids)
}

/// An operator's node in the layered tree `ours` whose phrase the tree `theirs` of the grammar
/// `transformed` does not keep together.
fn lost_phrase<'t>(
    ours: &'t Tree,
    is_operand: &[bool],
    theirs: &Tree,
    transformed: &Grammar,
) -> Option<Node<'t>> {
    let phrases = |is_wanted: &dyn Fn(NonterminalId) -> bool| -> FxHashSet<Range<usize>> {
        let nodes = theirs.nodes().filter(|it| it.symbol().nonterminal().is_some_and(is_wanted));
        nodes.map(Node::words).collect()
    };
    let all = phrases(&|_| true);
    let named = phrases(&|id| matches!(transformed.purpose(id), Purpose::Own | Purpose::Layer));
    let is_operand =
        |node: &Node| node.symbol().nonterminal().is_some_and(|id| is_operand[id.index()]);
    let is_open_left = |node: &Node| node.children().next().is_some_and(|it| is_operand(&it));
    for node in ours.nodes().filter(|it| is_operand(it) && it.children().count() > 1) {
        let last_operand = node.children().last().filter(is_operand);
        let crosses = |a: &Range<usize>, b: &Range<usize>| {
            a.start < b.start && b.start < a.end && a.end < b.end
        };
        let phrase = node.words();
        if (is_open_left(&node) || last_operand.is_some())
            && named.iter().any(|it| crosses(it, &phrase) || crosses(&phrase, it))
        {
            return Some(node);
        }
        // Follow the unit rules down to the operand's own operator.
        let only_child =
            |it: &Node<'t>| it.children().next().filter(|_| it.children().count() == 1);
        if let Some(inner) = std::iter::successors(last_operand, only_child).last()
            && is_operand(&inner)
            && is_open_left(&inner)
            && let Some(operator) = inner.children().nth(1).filter(|it| !it.words().is_empty())
            && !(inner.words().start..=operator.words().start)
                .any(|start| all.contains(&(start..inner.words().end)))
        {
            return Some(inner);
        }
    }
    None
}
