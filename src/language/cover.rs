//! Seeded random sentences that together use every usable rule.

use fastrand::Rng;

use crate::analysis::{Contexts, Link, Shortest, Sides};
use crate::cancel;
use crate::grammar::{Derivation, Grammar, NonterminalId, RuleId, Sentence, Symbol};

const SEED: u64 = 0xcf6;
/// A longer sentence, or one with more expansions, is given up.
const MAX_SAMPLE_SIZE: usize = 200_000;
/// Of a non-terminal's rules, this many are looked at for each choice.
const RULES_TRIED: usize = 4;

/// Once all rules are covered, this many longer sentences follow.
const EXTRA_SENTENCES: u64 = 200;
const COVERING_SLACK: u64 = 3;

pub(super) struct Cover<'g> {
    shortest: Shortest<'g>,
    contexts: Contexts,
    rng: Rng,
    is_covered: Vec<bool>,
    /// By the length of the shortest sentence that uses them, longest first, as those cover the
    /// most on their way.
    pub usable: Vec<RuleId>,
}

/// A sentence, and the rules that it was derived with.
pub(crate) struct Sample {
    pub sentence: Sentence,
    pub rules: Derivation,
}

/// As many as a budget of steps allows.
pub(crate) struct Samples {
    pub all: Vec<Sample>,
    pub covered_rules: usize,
    pub usable_rules: usize,
}

impl Samples {
    pub(crate) fn of(grammar: &Grammar, budget: usize) -> Self {
        let (mut cover, mut all, mut steps) = (Cover::new(grammar), Vec::new(), 0);
        let usable_rules = cover.usable.len();
        for (index, (rule, slack)) in cover.targets().into_iter().enumerate() {
            if steps < budget
                && !cancel::is_requested()
                && (index >= usable_rules || !cover.is_covered(rule))
                && let Some(sample) = cover.sentence_with(rule, slack, &mut steps)
            {
                cover.mark_covered(&sample);
                all.push(sample);
            }
        }
        Samples { all, covered_rules: cover.covered_count(), usable_rules }
    }
}

impl<'g> Cover<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Self {
        let shortest = Shortest::of(grammar);
        let contexts = Contexts::of(&shortest, Sides::Both);
        let lengths = grammar.rules().filter_map(|rule| {
            Some((contexts.length(rule.lhs)? + shortest.length_of(rule.rhs)?, rule.id))
        });
        let mut usable: Vec<_> = lengths.collect();
        usable.sort_by_key(|&(length, _)| length);
        let usable = usable.into_iter().rev().map(|(_, rule)| rule).collect();
        Cover {
            shortest,
            contexts,
            rng: Rng::with_seed(SEED),
            is_covered: vec![false; grammar.rules().len()],
            usable,
        }
    }

    pub(super) fn is_covered(&self, rule: RuleId) -> bool {
        self.is_covered[rule.index()]
    }

    pub(super) fn mark_covered(&mut self, sample: &Sample) {
        sample.rules.iter().for_each(|rule| self.is_covered[rule.index()] = true);
    }

    pub(super) fn covered_count(&self) -> usize {
        self.usable.iter().filter(|&&rule| self.is_covered(rule)).count()
    }

    /// Each usable rule, and then random ones, with the slack for its sentence.
    pub(super) fn targets(&mut self) -> Vec<(RuleId, u64)> {
        let extra = (0..EXTRA_SENTENCES)
            .filter_map(|round| Some((*self.rng.choice(&self.usable)?, 4 + round / 5)));
        self.usable.iter().map(|&rule| (rule, COVERING_SLACK)).chain(extra).collect()
    }

    /// A sentence that uses the rule, and is at most `slack` terminals longer than it must be.
    /// Adds the work done to `steps`.
    pub(super) fn sentence_with(
        &mut self,
        target: RuleId,
        slack: u64,
        steps: &mut usize,
    ) -> Option<Sample> {
        let grammar = self.shortest.grammar();
        let parent_link = |rule: RuleId| self.contexts.last_link(grammar.rule(rule).lhs);
        let mut path: Vec<Link> =
            std::iter::successors(parent_link(target), |link| parent_link(link.rule)).collect();
        *steps += path.len();
        let mut sample = Sample { sentence: Vec::new(), rules: Vec::new() };
        // Rules that add no terminal are rationed too, or a cycle of them would never end.
        let (mut slack, mut free_choices) = (slack, 8 * (slack + 4));
        let mut pending: Vec<(Symbol, bool)> = vec![(grammar.start().into(), true)];
        while let Some((symbol, is_on_path)) = pending.pop() {
            *steps += 1;
            if sample.rules.len().max(sample.sentence.len()) > MAX_SAMPLE_SIZE {
                return None;
            }
            let (rule, path_position) = match symbol {
                Symbol::Terminal(id) => {
                    sample.sentence.push(id);
                    continue;
                }
                Symbol::Nonterminal(_) if is_on_path => {
                    path.pop().map_or((target, None), |link| (link.rule, Some(link.position)))
                }
                Symbol::Nonterminal(id) if free_choices == 0 => (self.shortest.rule(id)?, None),
                Symbol::Nonterminal(id) => {
                    free_choices -= 1;
                    (self.choose(id, &mut slack)?, None)
                }
            };
            sample.rules.push(rule);
            pending.extend(
                grammar
                    .rule(rule)
                    .rhs
                    .iter()
                    .enumerate()
                    .rev()
                    .map(|(position, &symbol)| (symbol, Some(position) == path_position)),
            );
        }
        Some(sample)
    }

    /// A random rule that the slack allows, by preference one that is not yet covered.
    fn choose(&mut self, id: NonterminalId, slack: &mut u64) -> Option<RuleId> {
        let rules = self.shortest.grammar().rule_ids_of(id);
        let least = self.shortest.length(id)?;
        let mut chosen = (self.shortest.rule(id)?, 0);
        for _ in 0..RULES_TRIED {
            let rule = *self.rng.choice(rules)?;
            let extra = self
                .shortest
                .length_of(self.shortest.grammar().rule(rule).rhs)
                .map(|length| length - least);
            if let Some(extra) = extra.filter(|extra| extra <= slack) {
                chosen = (rule, extra);
                if !self.is_covered(rule) {
                    break;
                }
            }
        }
        *slack -= chosen.1;
        Some(chosen.0)
    }
}
