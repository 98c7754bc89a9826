//! Prepares a grammar for substitution and the left-corner transform. Both need every
//! left-recursive use of a non-terminal to be the first symbol of its rule, and both need the
//! grammar to have no *cycle*, in which a non-terminal derives just itself.
//!
//! Left recursion is *hidden* when nullable symbols precede it. A nullable `X` derives either ε or
//! a string of `X⁺`, its *non-empty form*, and a rule is split into these cases:
//!
//! ```text
//! A -> B A x | y      becomes      A  -> B⁺ A x | A x | y
//! B -> b B | ε                     B⁺ -> b B
//! ```
//!
//! Only the symbols that hide recursion are split, because removing all ε-rules would rewrite the
//! whole grammar. Afterwards each cycle is merged into its first member. A *group* is a set of
//! mutually left-recursive non-terminals.
//!
//! A rule's *recipe* converts its parse trees back. A *parcel* holds the subtrees of an added
//! non-terminal until the rule that uses it unpacks (*spreads*) them. See `transform::recipes`.

use std::borrow::Cow;
use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::analysis::{Groups, LeftRecursion, Nullable, Usefulness};
use crate::grammar::{Grammar, NonterminalId, Recipe, Rule, Symbol};
use crate::limits::LimitError;
use crate::transform::Options;
use crate::transform::draft::{Alternative, Draft, distinct};
use crate::transform::journal::{Journal, Step};
use crate::transform::recipes::EmptyTrees;
use crate::util::text::listed;

/// If more symbols than this are split in one rule, its variants share their tails through new
/// non-terminals. Copying the tails would take quadratic space.
const MAX_COPIED_TAILS: usize = 4;

/// Returns the grammar without hidden left recursion and cycles, and the left recursion of that
/// result. A grammar that has neither is returned as it is.
pub(super) fn exposed<'g>(
    mut grammar: Cow<'g, Grammar>,
    options: &Options,
    journal: &mut Journal,
) -> Result<(Cow<'g, Grammar>, LeftRecursion), LimitError> {
    let analyse = |grammar: &Grammar| {
        let nullable = Nullable::of(grammar);
        let recursion = LeftRecursion::of(grammar, &nullable);
        let cycles = recursion.cycles(grammar, &nullable);
        (recursion, cycles, nullable)
    };
    let (mut recursion, mut cycles, mut nullable) = analyse(&grammar);
    let hides_recursion = |&member: &NonterminalId| {
        let hidden = |rule: Rule| {
            nullable
                .left_corners(rule.rhs)
                .iter()
                .skip(1)
                .any(|&symbol| recursion.as_groups().together(member, symbol))
        };
        grammar.rules_of(member).any(hidden)
            || (nullable.contains(member) && cycles.group_of(member).is_some())
    };
    let hiding_groups: Vec<&[NonterminalId]> =
        recursion.groups().filter(|group| group.iter().any(hides_recursion)).collect();
    if !hiding_groups.is_empty() {
        grammar = Cow::Owned(Splitter::new(&grammar, &nullable, options).expose_hidden(
            &hiding_groups,
            recursion.as_groups(),
            journal,
        )?);
        (recursion, cycles, nullable) = analyse(&grammar);
    }
    if cycles.iter().len() > 0 {
        grammar =
            Cow::Owned(Splitter::new(&grammar, &nullable, options).merge_cycles(&cycles, journal)?);
        recursion = LeftRecursion::of(&grammar, &Nullable::of(&grammar));
    }
    Ok((grammar, recursion))
}

/// Rewrites rules by splitting nullable symbols into their non-empty form and ε.
struct Splitter<'g> {
    draft: Draft<'g>,
    nullable: &'g Nullable,
    /// For each non-terminal, whether it derives a non-empty string.
    derives_non_empty: Vec<bool>,
    empty_trees: EmptyTrees,
    /// For each `X` that has been split, `X⁺` and the recipe that turns its tree into a tree of
    /// `X`.
    non_empty: FxHashMap<NonterminalId, (Symbol, Recipe)>,
    /// The pairs `(X, X⁺)` for which the rules of `X⁺` are still to be written.
    undefined: VecDeque<(NonterminalId, NonterminalId)>,
}

impl<'g> Splitter<'g> {
    fn new(grammar: &'g Grammar, nullable: &'g Nullable, options: &Options) -> Self {
        let derives_non_empty = Usefulness::of(grammar).derives_non_empty(grammar);
        let draft = Draft::new(grammar, options);
        Splitter {
            empty_trees: EmptyTrees::of(grammar, nullable, &draft.recipes),
            draft,
            nullable,
            derives_non_empty,
            non_empty: FxHashMap::default(),
            undefined: VecDeque::new(),
        }
    }

    /// `X⁺` for the nullable `symbol`, with its recipe, or `None` if the symbol derives only ε. For
    /// `X -> y | ε` where `y` is not nullable, `X⁺` is simply `y`.
    fn non_empty_form(&mut self, symbol: Symbol) -> Option<(Symbol, Recipe)> {
        let id = symbol.nonterminal().filter(|id| self.derives_non_empty[id.index()])?;
        Some(*self.non_empty.entry(id).or_insert_with(|| {
            let mut rules = self.draft.base().rules_of(id).filter(|rule| !rule.rhs.is_empty());
            match (rules.next(), rules.next()) {
                (Some(Rule { id, rhs: &[only], .. }), None) if !self.nullable.contains(only) => {
                    (only, id.into())
                }
                _ => {
                    let name = self.draft.add(id);
                    self.undefined.push_back((id, name));
                    (name.into(), Recipe::DONE)
                }
            }
        }))
    }

    /// Splits the `count` nullable symbols of `rule` that start at position `from`. There is one
    /// variant for each choice of the first of them to be non-empty: `X Y z` with a `count` of 2
    /// gives `X⁺ Y z` and `Y⁺ z`. In each variant, `head` replaces the symbols before `from`.
    fn variants(
        &mut self,
        rule: Rule,
        head: &[Symbol],
        from: usize,
        count: usize,
    ) -> Result<Vec<Alternative>, LimitError> {
        let symbols = &rule.rhs[from..];
        // For each split symbol, what follows it, and the recipe that converts the parse tree back.
        let mut tails: Vec<Cow<[Symbol]>> =
            (1..=count).map(|next| symbols[next..].into()).collect();
        let recipes = self.draft.recipes.clone();
        let mut tail_recipes = vec![Recipe::from(rule.id); count];
        if count > MAX_COPIED_TAILS {
            // Each tail but the last becomes a non-terminal: one symbol, then the next tail.
            let names: Vec<NonterminalId> = (1..count).map(|_| self.draft.add(rule.lhs)).collect();
            for (index, &name) in names.iter().enumerate().rev() {
                self.draft.set(
                    name,
                    vec![Alternative::joined(
                        &[&symbols[index + 1..=index + 1], &tails[index + 1]],
                        rule.origin,
                        recipes.parcel(),
                    )],
                )?;
                tail_recipes[index] = recipes.spread(from + index + 1, tail_recipes[index + 1]);
                tails[index] = vec![name.into()].into();
            }
        }
        // `absent_trees` supplies an empty tree for each symbol that a variant leaves out.
        let mut variants = Vec::new();
        let mut absent_trees = Recipe::DONE;
        for (index, (&symbol, tail)) in symbols.iter().zip(&tails).enumerate() {
            if let Some((first_symbol, wrapping)) = self.non_empty_form(symbol) {
                let rest = recipes.fold(from + index, 1, wrapping, tail_recipes[index]);
                let recipe = recipes.fold(from, 0, absent_trees, rest);
                variants.push(Alternative::joined(
                    &[head, &[first_symbol], tail],
                    rule.origin,
                    recipe,
                ));
            }
            let empty_tree = recipes.fold(index, 0, self.empty_trees.get(symbol), Recipe::DONE);
            absent_trees = recipes.fold(0, 0, absent_trees, empty_tree);
        }
        Ok(variants)
    }

    /// Alternatives that derive the non-empty strings of `id`. A left corner that `is_recursive`
    /// accepts ends up with no nullable symbol before it, and is replaced by its non-empty form if
    /// it is nullable itself.
    fn non_empty_rules(
        &mut self,
        id: NonterminalId,
        is_recursive: impl Fn(Symbol) -> bool,
    ) -> Result<Vec<Alternative>, LimitError> {
        let mut alternatives = Vec::new();
        for rule in self.draft.base().rules_of(id) {
            let corners = self.nullable.left_corners(rule.rhs);
            // The number of leading symbols to split.
            let count = if self.nullable.contains_all(rule.rhs) {
                rule.rhs.len()
            } else if let Some(last) = corners.iter().rposition(|&symbol| is_recursive(symbol)) {
                last + usize::from(self.nullable.contains(corners[last]))
            } else {
                0
            };
            alternatives.extend(self.variants(rule, &[], 0, count)?);
            // The variant in which all the split symbols are absent.
            if count < rule.rhs.len() {
                let fill = |then, (at, &symbol)| {
                    self.draft.recipes.fold(at, 0, self.empty_trees.get(symbol), then)
                };
                let recipe = rule.rhs[..count].iter().enumerate().rfold(rule.id.into(), fill);
                alternatives.push(Alternative::joined(&[&rule.rhs[count..]], rule.origin, recipe));
            }
        }
        Ok(distinct(alternatives))
    }

    /// Rewrites the members of `hiding_groups` so that no nullable symbol hides their left
    /// recursion. A nullable member `X` becomes `X -> X⁺ | ε`.
    fn expose_hidden(
        mut self,
        hiding_groups: &[&[NonterminalId]],
        groups: &Groups,
        journal: &mut Journal,
    ) -> Result<Grammar, LimitError> {
        let members = || hiding_groups.iter().flat_map(|group| group.iter().copied());
        for member in members().filter(|&member| {
            self.nullable.contains(member) && self.derives_non_empty[member.index()]
        }) {
            self.non_empty.insert(member, (self.draft.add(member).into(), Recipe::DONE));
        }
        for member in members() {
            let before = journal.snapshot(&self.draft, &[member]);
            let is_nullable = self.nullable.contains(member);
            let non_empty =
                self.non_empty.get(&member).and_then(|(symbol, _)| symbol.nonterminal());
            let target = if is_nullable { non_empty } else { Some(member) };
            if let Some(target) = target {
                let rules =
                    self.non_empty_rules(member, |symbol| groups.together(member, symbol))?;
                self.draft.set(target, rules)?;
            }
            if let Some(witness) = self.nullable.witness(member) {
                let origin = self.draft.base().rule(witness).origin;
                let unit =
                    non_empty.map(|id| Alternative::unit(id, self.draft.record(member).origin));
                let empty = Alternative::empty(origin, self.empty_trees.get(member.into()));
                self.draft.set(member, unit.into_iter().chain([empty]).collect())?;
            } else if self.is_unchanged(member) {
                continue;
            }
            let name = self.draft.mention(member);
            journal.record(|| Step {
                action: if is_nullable {
                    format!(
                        "Split {name} into its non-empty strings and ε, so that it cannot \
                         hide left recursion"
                    )
                } else {
                    format!(
                        "Expose the left recursion that nullable symbols hide in {name}: make \
                         each of them either non-empty or absent"
                    )
                },
                before,
                after: self.draft.format_rules_of(
                    Vec::from_iter([member].into_iter().chain(non_empty)).into_iter(),
                ),
            });
        }
        self.finish(journal)
    }

    /// Whether the draft still has the original right sides for `id`.
    fn is_unchanged(&self, id: NonterminalId) -> bool {
        let original = self.draft.base().rules_of(id).map(|rule| rule.rhs);
        self.draft.get(id).iter().map(|alternative| &alternative.symbols[..]).eq(original)
    }

    /// Removes cycles. All members of a cycle derive the same strings, so the first member takes
    /// over all their rules, and each other member gets a unit rule to the first.
    fn merge_cycles(
        mut self,
        cycles: &Groups,
        journal: &mut Journal,
    ) -> Result<Grammar, LimitError> {
        let grammar = self.draft.base();
        for cycle in cycles.iter() {
            let before = journal.snapshot(&self.draft, cycle);
            let keeper = [Symbol::from(cycle[0])];
            let mut merged = Vec::new();
            for rule in cycle.iter().flat_map(|&member| grammar.rules_of(member)) {
                match rule
                    .rhs
                    .split_first()
                    .filter(|(first_symbol, _)| cycles.together(cycle[0], **first_symbol))
                {
                    Some((_, rest)) if self.nullable.contains_all(rest) => {
                        merged.extend(self.variants(rule, &keeper, 1, rest.len())?)
                    }
                    Some((_, rest)) => merged.push(Alternative::joined(
                        &[&keeper, rest],
                        rule.origin,
                        rule.id.into(),
                    )),
                    None => merged.push(rule.into()),
                }
            }
            for &member in &cycle[1..] {
                self.draft.set(
                    member,
                    vec![Alternative::unit(cycle[0], self.draft.record(member).origin)],
                )?;
            }
            self.draft.set(cycle[0], distinct(merged))?;
            journal.record(|| Step {
                action: format!(
                    "Remove the cycle through {}: a non-terminal that derives just itself \
                     adds nothing to the language",
                    listed(cycle.iter().map(|&id| self.draft.mention(id)), 6)
                ),
                before,
                after: self.draft.format_rules_of(cycle.iter().copied()),
            });
        }
        self.finish(journal)
    }

    /// Writes the rules of the non-empty forms that have none yet, and builds the grammar.
    fn finish(mut self, journal: &mut Journal) -> Result<Grammar, LimitError> {
        while let Some((id, non_empty)) = self.undefined.pop_front() {
            let rules = self.non_empty_rules(id, |_| false)?;
            self.draft.set(non_empty, rules)?;
            journal.record(|| Step {
                action: format!(
                    "Let {} derive the same strings as {}, except ε",
                    self.draft.mention(non_empty),
                    self.draft.mention(id)
                ),
                before: self.draft.format_rules_of([id].into_iter()),
                after: self.draft.format_rules_of([id, non_empty].into_iter()),
            });
        }
        Ok(self.draft.finish())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transform::test_support::{grammar, rules};

    #[test]
    fn a_nullable_symbol_before_the_recursion_becomes_non_empty_or_absent() {
        let grammar = grammar("A -> B A x | y; B -> b B | ε");
        let (result, _) =
            exposed(Cow::Owned(grammar), &Options::default(), &mut Journal::default()).unwrap();
        assert_eq!(rules(&result, "A"), "B' A x | A x | y");
        assert_eq!(rules(&result, "B'"), "b B");
    }
}
