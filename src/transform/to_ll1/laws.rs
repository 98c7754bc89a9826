//! Rewrites that put an equal in the place of an equal. A grammar without left recursion has only
//! one solution, so they keep its language even where they change the rules that proved them.

use rustc_hash::FxHashMap;

use super::facts::Facts;
use super::prover::{Form, is_covered};
use crate::grammar::{Lookahead, Symbol};
use crate::transform::draft::Alternative;
use crate::transform::recipes::{EmptyTrees, Recipes};

/// Of so many alternatives that compete, each is tried against the others.
const MAX_CONFLICTING: usize = 8;
/// How far a terminal moves, or how many symbols go, in one alternative.
const MAX_CHANGES: usize = 200;

/// For two neighbours where the first runs on into the second.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Law {
    /// The two derive just what the first does.
    DropSecond,
    DropFirst,
    /// The first only repeats the second, which is a terminal.
    Swap,
}

pub(super) struct Laws {
    recipes: Recipes,
    empty_trees: EmptyTrees,
    for_pairs: FxHashMap<[Symbol; 2], Option<Law>>,
    coverings: FxHashMap<Vec<Form>, bool>,
    /// For all proofs together.
    pub budget: usize,
    /// Whether a rewrite has shown some sentence to have two trees.
    pub found_ambiguity: bool,
}

impl Laws {
    pub(super) fn new(facts: &Facts, recipes: &Recipes, budget: usize) -> Self {
        let (empty_trees, (for_pairs, coverings)) =
            (EmptyTrees::of(facts.grammar, &facts.sets.nullable, recipes), Default::default());
        Laws {
            recipes: recipes.clone(),
            empty_trees,
            for_pairs,
            coverings,
            budget,
            found_ambiguity: false,
        }
    }

    fn for_pair(&mut self, facts: &Facts, pair @ [first, second]: [Symbol; 2]) -> Option<Law> {
        let id = first.nonterminal().filter(|_| facts.has_unclear_boundary(&pair))?;
        *self.for_pairs.entry(pair).or_insert_with(|| {
            let mut absorbs = |kept, other| {
                facts.is_nullable(&[other])
                    && is_covered(facts, &pair, &[vec![kept]], &mut self.budget)
            };
            match second {
                Symbol::Terminal(terminal) => facts.only_repeats(id, terminal).then_some(Law::Swap),
                _ if absorbs(first, second) => Some(Law::DropSecond),
                _ => absorbs(second, first).then_some(Law::DropFirst),
            }
        })
    }

    /// Applies all that hold, and returns them.
    pub(super) fn simplify(
        &mut self,
        facts: &Facts,
        alternative: &mut Alternative,
    ) -> Vec<(Law, [Symbol; 2])> {
        let (Alternative { symbols, recipe, .. }, mut applied, mut at) =
            (alternative, Vec::new(), 0);
        while let Some(&pair) = symbols[at..].first_chunk().filter(|_| applied.len() < MAX_CHANGES)
        {
            let Some(law) = self.for_pair(facts, pair) else {
                at += 1;
                continue;
            };
            *recipe = if law == Law::Swap {
                symbols.swap(at, at + 1);
                self.recipes.swap(at, *recipe)
            } else {
                let place = at + usize::from(law == Law::DropSecond);
                self.found_ambiguity = true;
                self.recipes.fold(place, 0, self.empty_trees.get(symbols.remove(place)), *recipe)
            };
            applied.push((law, pair));
            at = at.saturating_sub(1);
        }
        applied
    }

    /// Takes out the alternatives that derive nothing but what others do, longest first.
    pub(super) fn drop_covered(
        &mut self,
        facts: &Facts,
        alternatives: &mut Vec<Alternative>,
    ) -> Vec<Alternative> {
        let (mut first_with_lookahead, mut firsts) =
            (FxHashMap::<Lookahead, usize>::default(), Vec::new());
        let mut conflicting = Vec::new();
        for (index, Alternative { symbols, .. }) in
            alternatives.iter().enumerate().filter(|_| alternatives.len() > 1)
        {
            facts.add_first(symbols, &mut firsts);
            firsts.extend(facts.is_nullable(symbols).then_some(Lookahead::End));
            let others =
                firsts.drain(..).map(|next| *first_with_lookahead.entry(next).or_insert(index));
            conflicting
                .extend(others.filter(|&other| other != index).flat_map(|other| [other, index]));
        }
        conflicting.sort_unstable_by_key(|&index| {
            std::cmp::Reverse((alternatives[index].symbols.len(), index))
        });
        conflicting.dedup();
        let mut is_dropped = vec![false; alternatives.len()];
        for &index in conflicting.iter().filter(|_| conflicting.len() <= MAX_CONFLICTING) {
            let others = conflicting.iter().filter(|&&other| other != index && !is_dropped[other]);
            let forms: Vec<Form> = [&index]
                .into_iter()
                .chain(others)
                .map(|&it| alternatives[it].symbols.to_vec())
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
