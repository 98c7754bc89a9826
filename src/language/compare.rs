//! Looks for a sentence that only one of two grammars has. Equivalence is undecidable, so finding
//! none proves nothing.

use rustc_hash::FxHashSet;

use super::cover::Cover;
use super::enumerate::Enumeration;
use super::search::{EXTRA_LENGTH, End, LONGEST_SENTENCE, Reach, SEARCH_BUDGET};
use crate::analysis::Usefulness;
use crate::cancel;
use crate::grammar::{Grammar, Sentence, Word, translation};
use crate::limits::LimitError;
use crate::parse::earley::Earley;
use crate::util::progress::Progress;

/// A check could neither enumerate nor cover a grammar above this size, so it only takes a sample.
const LARGEST_COVERED: usize = 1_000_000;

/// How hard to look.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// The comparison is what the user asked for.
    Search,
    /// It comes after every pass, so it must not take much longer than a small grammar deserves.
    Check,
}

/// The steps that may be spent on each grammar.
#[derive(Clone, Copy)]
struct Budget {
    enumerating: usize,
    /// On random sentences: until all rules are covered, and after that.
    covering: usize,
    extra: usize,
}

impl Effort {
    fn budget(self, size: usize) -> Budget {
        match self {
            Effort::Search => Budget {
                enumerating: SEARCH_BUDGET + 4 * size,
                covering: 100_000_000,
                extra: 3_000_000,
            },
            Effort::Check if size > LARGEST_COVERED => {
                Budget { enumerating: 0, covering: 5_000_000, extra: 0 }
            }
            Effort::Check => {
                let enumerating = (2_000 * size).clamp(60_000, 1_000_000) + size;
                Budget { enumerating, covering: 20_000_000, extra: enumerating }
            }
        }
    }
}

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
    /// The rules are the same, so no sentence was tried.
    pub is_unchanged: bool,
}

impl Comparison {
    fn up_to(reach: Reach) -> Self {
        Comparison {
            difference: None,
            reach,
            sentences: 0,
            random_sentences: 0,
            covered_rules: 0,
            usable_rules: 0,
            is_unchanged: false,
        }
    }

    /// Whether nothing at all was compared, so that finding no difference says nothing.
    pub(crate) fn is_empty(&self) -> bool {
        self.difference.is_none()
            && !self.is_unchanged
            && self.reach.ended_by != End::Language
            && self.sentences + self.random_sentences == 0
    }
}

pub(crate) fn compare(
    grammars: [&Grammar; 2],
    effort: Effort,
    progress: &Progress,
) -> Result<Comparison, LimitError> {
    if effort == Effort::Check && grammars[0] == grammars[1] {
        let usefulness = Usefulness::of(grammars[0]);
        let rules = 2 * grammars[0].rules().filter(|&rule| usefulness.is_usable(rule)).count();
        let nothing = Comparison::up_to(Reach { length: 0, ended_by: End::Success });
        return Ok(Comparison {
            covered_rules: rules,
            usable_rules: rules,
            is_unchanged: true,
            ..nothing
        });
    }
    let budget = effort.budget(grammars[0].size().max(grammars[1].size()));
    let mut comparison = compare_by_length(grammars, budget.enumerating, progress);
    if comparison.difference.is_some() || comparison.reach.ended_by == End::Language {
        return Ok(comparison);
    }
    for (only_in, generator, parser) in
        [(Side::First, grammars[0], grammars[1]), (Side::Second, grammars[1], grammars[0])]
    {
        let tally = compare_at_random(generator, parser, budget, progress)?;
        comparison.random_sentences += tally.accepted;
        comparison.covered_rules += tally.covered_rules;
        comparison.usable_rules += tally.usable_rules;
        let difference = tally.rejected.map(|sentence| Difference { sentence, only_in });
        comparison.difference = comparison.difference.or(difference);
    }
    Ok(comparison)
}

fn compare_by_length(grammars: [&Grammar; 2], budget: usize, progress: &Progress) -> Comparison {
    if budget == 0 {
        return Comparison::up_to(Reach { length: 0, ended_by: End::Budget });
    }
    let mut enumerations = grammars.map(|grammar| Enumeration::new(grammar, usize::MAX));
    let frontier = |enumerations: &[Enumeration; 2]| {
        enumerations.iter().filter_map(Enumeration::frontier).min()
    };
    let longest = (frontier(&enumerations).unwrap_or(0) + EXTRA_LENGTH).min(LONGEST_SENTENCE);
    let (mut sentences, mut searched, mut difference) = (0, 0, None);
    let ended_by = loop {
        let Some(length) = frontier(&enumerations) else { break End::Language };
        searched = longest.min(length.saturating_sub(1));
        if length > longest {
            break End::Length;
        }
        if enumerations.iter_mut().any(|enumeration| {
            enumeration.run(length, budget, progress, |_| false).ended_by == End::Budget
        }) {
            break End::Budget;
        }
        searched = length;
        let only_in = |own: &Enumeration, other: &Enumeration, only_in| {
            let known: FxHashSet<u64> =
                other.sentences(sentences).map(|string| string.hash).collect();
            own.sentences(sentences)
                .find(|string| !known.contains(&string.hash))
                .map(|string| Difference { sentence: own.spell(string), only_in })
        };
        difference = only_in(&enumerations[0], &enumerations[1], Side::First)
            .or_else(|| only_in(&enumerations[1], &enumerations[0], Side::Second));
        if difference.is_some() {
            break End::Success;
        }
        sentences = enumerations[0].sentences(0).len();
    };
    Comparison { difference, sentences, ..Comparison::up_to(Reach { length: searched, ended_by }) }
}

/// Of the random sentences of one grammar, as the other parses them.
#[derive(Default)]
struct Tally {
    accepted: usize,
    rejected: Option<Sentence>,
    covered_rules: usize,
    usable_rules: usize,
}

fn compare_at_random(
    own: &Grammar,
    other: &Grammar,
    limits: Budget,
    progress: &Progress,
) -> Result<Tally, LimitError> {
    let mut tally = Tally::default();
    let translation = translation(own, other);
    let mut parser = Earley::new(other)?;
    let mut cover = Cover::new(own);
    let usable = cover.usable.len();
    let targets = cover.targets();
    let (mut generating_steps, mut budget) = (0, limits.covering);
    for (index, &(rule, slack)) in targets.iter().enumerate() {
        let steps = parser.steps() + generating_steps;
        if index == usable {
            budget = budget.min(steps + limits.extra);
        }
        if steps > budget {
            break;
        }
        if index < usable && cover.is_covered(rule) {
            continue;
        }
        cancel::check()?;
        progress.tell("parsing random sentences", index, targets.len());
        let Some(sample) = cover.sentence_with(rule, slack, &mut generating_steps) else {
            continue;
        };
        let words: Vec<Word> = sample.sentence.iter().map(|id| translation[id.index()]).collect();
        match parser.accepts(&words, budget - steps) {
            Ok(true) => {
                tally.accepted += 1;
                cover.mark_covered(&sample);
            }
            Ok(false) => return Ok(Tally { rejected: Some(sample.sentence), ..tally }),
            // Too hard to parse: it counts for nothing, and its rules stay uncovered.
            Err(_) => {}
        }
    }
    Ok(Tally { covered_rules: cover.covered_count(), usable_rules: usable, ..tally })
}
