//! Looks for a sentence that only one of two grammars has. Equivalence is undecidable, so finding
//! none proves nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cover::Cover;
use super::earley::Earley;
use super::enumerate::Enumeration;
use super::search::{EXTRA_LENGTH, End, LONGEST_SENTENCE, Reach};
use super::{Sentence, Word};
use crate::grammar::Grammar;
use crate::limits::LimitError;
use crate::progress::Progress;

/// The parser's steps for the random sentences of one grammar.
const PARSING_BUDGET: usize = 100_000_000;
/// Once all rules are covered, this many longer sentences follow, within a part of the budget.
const EXTRA_SENTENCES: u64 = 200;
const EXTRA_BUDGET: usize = 3_000_000;
const COVERING_SLACK: u64 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    First,
    Second,
}

pub(crate) struct Difference {
    /// In the terminals of the grammar that has it.
    pub sentence: Sentence,
    pub only_in: Side,
}

pub(crate) struct Comparison {
    pub difference: Option<Difference>,
    /// Of the comparison of all sentences, length by length.
    pub reach: Reach,
    pub sentences: usize,
    /// Made from one grammar and parsed with the other, both ways.
    pub random_sentences: usize,
    pub covered_rules: usize,
    pub usable_rules: usize,
}

/// `budget` is the steps that enumerating each grammar may take.
pub(crate) fn compare(
    grammars: [&Grammar; 2],
    budget: usize,
    progress: &Progress,
) -> Result<Comparison, LimitError> {
    let mut comparison = compare_by_length(grammars, budget, progress);
    for (side, own, other) in
        [(Side::First, grammars[0], grammars[1]), (Side::Second, grammars[1], grammars[0])]
    {
        if comparison.difference.is_none() && comparison.reach.ended_by != End::Language {
            let sentence = compare_at_random(own, other, &mut comparison, progress)?;
            comparison.difference = sentence.map(|sentence| Difference { sentence, only_in: side });
        }
    }
    Ok(comparison)
}

fn compare_by_length(grammars: [&Grammar; 2], budget: usize, progress: &Progress) -> Comparison {
    let mut lists = grammars.map(|grammar| Enumeration::new(grammar, usize::MAX));
    let budget = budget + 4 * grammars[0].size().max(grammars[1].size());
    let frontier = |lists: &[Enumeration; 2]| lists.iter().filter_map(Enumeration::frontier).min();
    let longest = (frontier(&lists).unwrap_or(0) + EXTRA_LENGTH).min(LONGEST_SENTENCE);
    let (mut sentences, mut searched, mut difference) = (0, 0, None);
    let ended_by = loop {
        let Some(length) = frontier(&lists) else { break End::Language };
        searched = longest.min(length.saturating_sub(1));
        if length > longest {
            break End::Length;
        }
        if lists
            .iter_mut()
            .any(|list| list.run(length, budget, progress, |_| false).ended_by == End::Budget)
        {
            break End::Budget;
        }
        searched = length;
        let only_in = |own: &Enumeration, other: &Enumeration, only_in| {
            let known: FxHashSet<u64> = other.sentences(sentences).map(|text| text.hash).collect();
            own.sentences(sentences)
                .find(|text| !known.contains(&text.hash))
                .map(|text| Difference { sentence: own.spell(text), only_in })
        };
        difference = only_in(&lists[0], &lists[1], Side::First)
            .or_else(|| only_in(&lists[1], &lists[0], Side::Second));
        if difference.is_some() {
            break End::Success;
        }
        sentences = lists[0].sentences(0).len();
    };
    Comparison {
        difference,
        reach: Reach { length: searched, ended_by },
        sentences,
        random_sentences: 0,
        covered_rules: 0,
        usable_rules: 0,
    }
}

/// A sentence of `own` that `other` rejects.
fn compare_at_random(
    own: &Grammar,
    other: &Grammar,
    tally: &mut Comparison,
    progress: &Progress,
) -> Result<Option<Sentence>, LimitError> {
    let by_name: FxHashMap<&str, _> = other.terminals().map(|id| (other.name(id), id)).collect();
    let translation: Vec<Word> =
        own.terminals().map(|id| by_name.get(own.name(id)).copied()).collect();
    let mut parser = Earley::new(other)?;
    let mut cover = Cover::new(own);
    let usable = cover.usable.len();
    let extra: Vec<_> = (0..EXTRA_SENTENCES)
        .filter_map(|round| Some((cover.random_rule()?, 4 + round / 5)))
        .collect();
    let targets: Vec<_> =
        cover.usable.iter().map(|&rule| (rule, COVERING_SLACK)).chain(extra).collect();
    let (mut generating_steps, mut budget) = (0, PARSING_BUDGET);
    for (index, &(rule, slack)) in targets.iter().enumerate() {
        let steps = parser.steps() + generating_steps;
        if index == usable {
            budget = budget.min(steps + EXTRA_BUDGET);
        }
        if steps > budget {
            break;
        }
        if index < usable && cover.is_covered(rule) {
            continue;
        }
        progress.tell("parsing random sentences", index, targets.len());
        let Some(sample) = cover.sentence_with(rule, slack, &mut generating_steps) else {
            continue;
        };
        let words: Vec<Word> = sample.sentence.iter().map(|id| translation[id.index()]).collect();
        match parser.accepts(&words) {
            Ok(true) => {
                tally.random_sentences += 1;
                cover.mark_covered(&sample);
            }
            Ok(false) => return Ok(Some(sample.sentence)),
            // Too hard to parse: it counts for nothing, and its rules stay uncovered.
            Err(_) => {}
        }
    }
    tally.usable_rules += usable;
    tally.covered_rules += cover.usable.iter().filter(|&&rule| cover.is_covered(rule)).count();
    Ok(None)
}
