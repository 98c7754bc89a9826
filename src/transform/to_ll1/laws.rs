//! Simplifications that remove LL(1) conflicts by replacing part of a rule with something that
//! derives exactly the same strings. With `A -> a A | ε`:
//!
//! ```text
//! S -> A A                 becomes      S -> A           `A A` derives the same as `A`
//! S -> A a                 becomes      S -> a A         strings of `a` commute
//! S -> a S | a a S | b     becomes      S -> a S | b     the others cover `a a S`
//! ```
//!
//! An alternative is *covered* if the others derive all its strings; the module `prover` proves
//! such claims. Read as a system of equations, a grammar without left recursion has only one
//! solution. So a law preserves the language even when it changes the rules that were used to prove
//! it.
//!
//! A rule's *recipe* converts its parse trees back; see `transform::recipes`.

use rustc_hash::FxHashMap;

use super::facts::Facts;
use super::prover::{Form, is_covered};
use crate::grammar::{Lookahead, Symbol};
use crate::transform::draft::Alternative;
use crate::transform::recipes::{EmptyTrees, Recipes};

/// Covered alternatives are searched for only if at most this many alternatives conflict.
const MAX_CONFLICTING: usize = 8;
/// The limit on the laws that are applied to one alternative in one call.
const MAX_CHANGES: usize = 200;

/// A rewrite of two adjacent symbols, where one terminal of lookahead cannot tell where the first
/// ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Law {
    /// The pair derives the same strings as its first symbol alone.
    DropSecond,
    /// The pair derives the same strings as its second symbol alone.
    DropFirst,
    /// The second symbol is a terminal, and the first derives only repetitions of it, so the two
    /// can change places.
    Swap,
}

/// Applies the laws, and caches what has been proved about one grammar.
pub(super) struct Laws {
    recipes: Recipes,
    empty_trees: EmptyTrees,
    /// The law, if any, for each pair of symbols examined so far.
    for_pairs: FxHashMap<[Symbol; 2], Option<Law>>,
    /// For each list of forms examined so far, whether the first is proved to be covered by the
    /// rest.
    coverings: FxHashMap<Vec<Form>, bool>,
    /// The steps that are left for all proofs together.
    pub budget: usize,
    /// Whether a rewrite has shown that some sentence has two parse trees.
    pub found_ambiguity: bool,
}

impl Laws {
    pub(super) fn new(facts: &Facts, recipes: &Recipes, budget: usize) -> Self {
        Laws {
            recipes: recipes.clone(),
            empty_trees: EmptyTrees::of(facts.grammar, &facts.sets.nullable, recipes),
            for_pairs: FxHashMap::default(),
            coverings: FxHashMap::default(),
            budget,
            found_ambiguity: false,
        }
    }

    /// The law that applies to two adjacent symbols, if one can be proved.
    fn for_pair(&mut self, facts: &Facts, pair @ [first, second]: [Symbol; 2]) -> Option<Law> {
        let id = first.nonterminal().filter(|_| facts.has_unclear_boundary(&pair))?;
        *self.for_pairs.entry(pair).or_insert_with(|| {
            // If `other` is nullable, the pair derives all that `kept` does, so only the converse
            // needs a proof.
            let mut absorbs = |kept, other| {
                facts.is_nullable(&[other])
                    && is_covered(facts, &pair, &[vec![kept]], &mut self.budget)
            };
            if let Symbol::Terminal(terminal) = second {
                facts.only_repeats(id, terminal).then_some(Law::Swap)
            } else if absorbs(first, second) {
                Some(Law::DropSecond)
            } else if absorbs(second, first) {
                Some(Law::DropFirst)
            } else {
                None
            }
        })
    }

    /// Applies laws to adjacent symbols of `alternative` until none applies. Returns each law that
    /// was applied, with the pair of symbols that it was applied to.
    pub(super) fn simplify(
        &mut self,
        facts: &Facts,
        alternative: &mut Alternative,
    ) -> Vec<(Law, [Symbol; 2])> {
        let Alternative { symbols, recipe, .. } = alternative;
        let mut applied = Vec::new();
        let mut at = 0;
        while applied.len() < MAX_CHANGES
            && let Some(&pair) = symbols[at..].first_chunk()
        {
            let Some(law) = self.for_pair(facts, pair) else {
                at += 1;
                continue;
            };
            // The recipe converts a parse tree back, so it must undo the change.
            if law == Law::Swap {
                symbols.swap(at, at + 1);
                *recipe = self.recipes.swap(at, *recipe);
            } else {
                let place = if law == Law::DropSecond { at + 1 } else { at };
                let dropped = symbols.remove(place);
                *recipe = self.recipes.fold(place, 0, self.empty_trees.get(dropped), *recipe);
                self.found_ambiguity = true;
            }
            applied.push((law, pair));
            at = at.saturating_sub(1);
        }
        applied
    }

    /// Removes and returns the alternatives that the others cover. Only alternatives that conflict
    /// with another are tried, the longest first.
    pub(super) fn drop_covered(
        &mut self,
        facts: &Facts,
        alternatives: &mut Vec<Alternative>,
    ) -> Vec<Alternative> {
        let conflicting = conflicting_alternatives(facts, alternatives);
        if conflicting.len() > MAX_CONFLICTING {
            return Vec::new();
        }
        let mut is_dropped = vec![false; alternatives.len()];
        for &index in &conflicting {
            let others = conflicting.iter().filter(|&&other| other != index && !is_dropped[other]);
            let forms: Vec<Form> = [&index]
                .into_iter()
                .chain(others)
                .map(|&place| alternatives[place].symbols.to_vec())
                .collect();
            let covering = self.coverings.entry(forms);
            is_dropped[index] = *covering.or_insert_with_key(|forms| {
                is_covered(facts, &forms[0], &forms[1..], &mut self.budget)
            });
        }
        self.found_ambiguity |= is_dropped.contains(&true);
        let mut is_dropped = is_dropped.into_iter();
        alternatives.extract_if(.., |_| is_dropped.next() == Some(true)).collect()
    }
}

/// The indices of the alternatives that conflict with another, the longest first.
fn conflicting_alternatives(facts: &Facts, alternatives: &[Alternative]) -> Vec<usize> {
    if alternatives.len() < 2 {
        return Vec::new();
    }
    let mut first_with_lookahead: FxHashMap<Lookahead, usize> = FxHashMap::default();
    let mut lookaheads = Vec::new();
    let mut conflicting = Vec::new();
    for (index, Alternative { symbols, .. }) in alternatives.iter().enumerate() {
        facts.add_first(symbols, &mut lookaheads);
        // `Lookahead::End` represents ε here, so that two nullable alternatives conflict.
        if facts.is_nullable(symbols) {
            lookaheads.push(Lookahead::End);
        }
        for next in lookaheads.drain(..) {
            let other = *first_with_lookahead.entry(next).or_insert(index);
            if other != index {
                conflicting.extend([other, index]);
            }
        }
    }
    conflicting.sort_unstable_by_key(|&index| {
        std::cmp::Reverse((alternatives[index].symbols.len(), index))
    });
    conflicting.dedup();
    conflicting
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transform::test_support::{alternatives, grammar, symbols};

    #[test]
    fn a_terminal_moves_before_a_list_of_itself() {
        let grammar = grammar("S -> A a; A -> a A | ε");
        let facts = Facts::of(&grammar).unwrap();
        let mut laws = Laws::new(&facts, &Recipes::new(false), 10_000);
        let mut alternative = alternatives(&grammar, "S").remove(0);
        laws.simplify(&facts, &mut alternative);
        assert_eq!(alternative.symbols.to_vec(), symbols(&grammar, "a A"));
        assert!(!laws.found_ambiguity);
    }

    #[test]
    fn an_alternative_that_the_others_cover_is_dropped() {
        let grammar = grammar("S -> a S | a a S | b");
        let facts = Facts::of(&grammar).unwrap();
        let mut laws = Laws::new(&facts, &Recipes::new(false), 10_000);
        let dropped = laws.drop_covered(&facts, &mut alternatives(&grammar, "S"));
        assert_eq!(dropped.len(), 1);
        assert_eq!(dropped[0].symbols.to_vec(), symbols(&grammar, "a a S"));
        assert!(laws.found_ambiguity);
    }
}
