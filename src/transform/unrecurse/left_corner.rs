//! The left-corner transform of one *group* of mutually left-recursive non-terminals, its *members*
//! (Moore, *Removing Left Recursion from Context-Free Grammars*, 2000).
//!
//! The *left corner* of a rule is its first symbol, and a *goal* is a member that is transformed.
//! For a goal `A` and each member `X`, a new non-terminal `A/X` derives the rest of an `A` that
//! began with an `X`:
//!
//! ```text
//! A   -> β A/B    for each B -> β that does not begin with a member
//! A/X -> γ A/B    for each B -> X γ
//! A/A -> ε
//! ```
//!
//! For example, with the goal `A`:
//!
//! ```text
//! A -> B a | c      becomes      A   -> c A/A
//! B -> A b                       A/A -> b A/B | ε
//!                                A/B -> a A/A
//! ```
//!
//! Each goal copies the rules of the whole group. To keep the result small, [`LeftCorner::plan`]
//! chooses few goals, and alternatives that would be copied often get a non-terminal of their own.
//!
//! A rule's *recipe* converts its parse trees back. A *parcel* holds the subtrees of an added
//! non-terminal until the rule that uses it unpacks them. See `transform::recipes`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Groups;
use crate::analysis::graph::{Graph, cyclic_components, reached};
use crate::grammar::{Grammar, NonterminalId, Symbol};
use crate::limits::LimitError;
use crate::transform::draft::{Alternative, Draft};
use crate::transform::journal::{Journal, Step};
use crate::transform::recipes::Recipes;
use crate::util::text::listed;

/// For each non-terminal, whether it is still needed after its group is transformed: it is an entry
/// point of the grammar, or has a use other than as the left corner of a rule in its own group.
pub(super) fn retained(grammar: &Grammar, groups: &Groups) -> Vec<bool> {
    let mut uses = grammar.use_counts().split_off(grammar.terminals().len());
    for id in grammar.entries() {
        uses[id.index()] += 1;
    }
    for &member in groups.iter().flatten() {
        let first_symbols =
            grammar.right_sides_of(member).filter_map(|rhs| rhs.first()?.nonterminal());
        for id in first_symbols.filter(|&id| groups.together(member, id)) {
            uses[id.index()] -= 1;
        }
    }
    uses.into_iter().map(|count| count > 0).collect()
}

/// The alternatives of one member that have the same member as their left corner, or all its
/// alternatives that do not begin with a member. Members are identified by their index in the
/// group.
struct Bundle {
    /// The member that the alternatives begin with, if any.
    corner: Option<usize>,
    /// The alternatives without `corner`. Their recipes still expect a value for it.
    tails: Vec<Alternative>,
}

impl Bundle {
    /// The total size of `copies` copies of the bundle, each alternative with one symbol appended.
    /// The first number is for copying the tails, the second for sharing them in a new
    /// non-terminal.
    fn costs(&self, copies: usize) -> (usize, usize) {
        let symbols: usize = self.tails.iter().map(|tail| tail.symbols.len()).sum();
        (copies.saturating_mul(symbols + self.tails.len()), symbols + 1 + 2 * copies)
    }
}

/// The alternatives of `member`, bundled by their left corner.
fn bundles_of(draft: &Draft, groups: &Groups, member: NonterminalId) -> Vec<Bundle> {
    let corner_of = |alternative: &Alternative| {
        groups.index_in_group_of(member, alternative.first_nonterminal()?)
    };
    let mut by_corner: Vec<(Option<usize>, &Alternative)> =
        draft.get(member).iter().map(|alternative| (corner_of(alternative), alternative)).collect();
    by_corner.sort_by_key(|&(corner, _)| corner);
    let same_corners = by_corner.chunk_by(|(corner, _), (next_corner, _)| corner == next_corner);
    let mut bundles = Vec::with_capacity(same_corners.clone().count());
    for same in same_corners {
        let (corner, _) = same[0];
        let tail_start = usize::from(corner.is_some());
        let tails = same.iter().map(|(_, whole)| {
            Alternative::joined(&[&whole.symbols[tail_start..]], whole.origin, whole.recipe)
        });
        bundles.push(Bundle { corner, tails: tails.collect() });
    }
    bundles
}

/// Whether an alternative that is made from a bundle begins with the bundle's left corner.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Corner {
    Keep,
    Omit,
}

/// Whether to simplify the result by [`LeftCorner::remove_aliases`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aliases {
    Keep,
    Remove,
}

/// A member to transform.
struct Goal {
    member: usize,
    /// The members, in increasing order, that count as left corners for this goal. `None` means the
    /// whole group.
    scope: Option<Vec<usize>>,
}

/// A plan for transforming one group. Its size can be estimated before it is applied.
pub(super) struct LeftCorner<'a> {
    groups: &'a Groups,
    group: &'a [NonterminalId],
    /// The bundles of each member.
    bundles: Vec<Vec<Bundle>>,
    /// The members that must still have rules afterwards; see [`retained`].
    retained: Vec<usize>,
    goals: Vec<Goal>,
    /// For each member, the number of times that its bundles appear in the result.
    copies: Vec<usize>,
}

impl<'a> LeftCorner<'a> {
    /// Chooses the goals. As in Moore's paper these are the retained members, unless
    /// [`Self::goals_that_break_cycles`] at least halves the size of the result.
    pub(super) fn plan(
        draft: &Draft,
        groups: &'a Groups,
        group: &'a [NonterminalId],
        is_retained: &[bool],
    ) -> Self {
        let mut retained: Vec<usize> =
            (0..group.len()).filter(|&member| is_retained[group[member].index()]).collect();
        // A group that nothing uses keeps its first member: deleting unused rules is another pass.
        if retained.is_empty() {
            retained.push(0);
        }
        let goals = retained.iter().map(|&member| Goal { member, scope: None }).collect();
        let mut plan = LeftCorner {
            groups,
            group,
            bundles: group.iter().map(|&member| bundles_of(draft, groups, member)).collect(),
            copies: vec![retained.len(); group.len()],
            retained,
            goals,
        };
        let moore_size = plan.size();
        if plan.retained.len() > 1
            && let Some((goals, copies)) =
                plan.goals_that_break_cycles(draft.max_size().min(moore_size / 2))
            && plan.size_with(&copies) * 2 <= moore_size
        {
            plan.goals = goals;
            plan.copies = copies;
        }
        plan
    }

    /// The size of the transformed group, to within a few symbols.
    pub(super) fn size(&self) -> usize {
        self.size_with(&self.copies)
    }

    fn size_with(&self, copies: &[usize]) -> usize {
        let cheaper = |(inlined, shared): (usize, usize)| inlined.min(shared);
        let cost = |(bundles, &copies): (&Vec<Bundle>, &usize)| {
            copies + bundles.iter().map(|bundle| cheaper(bundle.costs(copies))).sum::<usize>()
        };
        self.goals.len() + self.bundles.iter().zip(copies).map(cost).sum::<usize>()
    }

    /// Chooses just enough goals to break every cycle. Returns the goals and the number of copies
    /// of each member, or `None` if the search exceeds `budget`.
    ///
    /// Moore's transform copies the whole group for each retained member, so a ring whose members
    /// are all retained grows quadratically. But a transformed member no longer lies on any cycle.
    /// So this picks one goal, repeats on the cycles that remain, and lets the other members keep
    /// their rules.
    fn goals_that_break_cycles(&self, mut budget: usize) -> Option<(Vec<Goal>, Vec<usize>)> {
        let mut goals = Vec::new();
        let mut copies = vec![1; self.group.len()];
        let mut scopes: Vec<Vec<usize>> = vec![(0..self.group.len()).collect()];
        while let Some(scope) = scopes.pop() {
            let corners = |member: usize| {
                self.bundles[member]
                    .iter()
                    .filter_map(|bundle| scope.binary_search(&bundle.corner?).ok())
            };
            budget = budget.checked_sub(
                scope.iter().map(|&member| 1 + 2 * self.bundles[member].len()).sum(),
            )?;
            let mut uses = vec![0; scope.len()];
            for corner in scope.iter().flat_map(|&member| corners(member)) {
                uses[corner] += 1;
            }
            // The member with the most edges in and out is likely to break the most cycles. On a
            // tie, prefer the middle one, which cuts a chain in half.
            let connectedness = |&place: &usize| {
                (uses[place] * corners(scope[place]).count(), place.min(scope.len() - 1 - place))
            };
            let goal = (0..scope.len()).max_by_key(connectedness)?;
            let mut rest = Graph::default();
            for &member in &scope {
                rest.push(
                    corners(member).filter(|&corner| corner != goal).map(|corner| corner as u32),
                );
            }
            for component in cyclic_components(&rest).lists() {
                let mut members: Vec<usize> =
                    component.iter().map(|&place| scope[place as usize]).collect();
                members.sort_unstable();
                scopes.push(members);
            }
            for &member in scope.iter().filter(|&&member| member != scope[goal]) {
                copies[member] += 1;
            }
            goals.push(Goal { member: scope[goal], scope: Some(scope) });
        }
        Some((goals, copies))
    }

    /// Rewrites the group in `draft`.
    pub(super) fn apply(
        mut self,
        draft: &mut Draft,
        aliases: Aliases,
        journal: &mut Journal,
    ) -> Result<(), LimitError> {
        let before = journal.snapshot(draft, self.group);
        let first_new = draft.nonterminals().len();
        let recipes = draft.recipes.clone();
        for &member in self.group {
            draft.clear(member);
        }
        draft.check_room(self.size().saturating_sub(self.goals.len() * 2) / 2)?;
        self.share_bundles(draft)?;
        let mut is_goal = vec![false; self.group.len()];
        for goal in &self.goals {
            is_goal[goal.member] = true;
            self.transform(goal, draft)?;
        }
        // If the goals only break the cycles, the other members get their rules back.
        if self.goals[0].scope.is_some() {
            for member in (0..self.group.len()).filter(|&member| !is_goal[member]) {
                draft.set(
                    self.group[member],
                    self.bundles[member]
                        .iter()
                        .flat_map(|bundle| {
                            self.alternatives_of(bundle, Corner::Keep, None, &recipes)
                        })
                        .collect(),
                )?;
            }
        }
        self.bundles = Vec::new();
        if aliases == Aliases::Remove {
            self.remove_aliases(draft, first_new);
        }
        let kept = self.remove_unused(draft, first_new);
        journal.record(|| Step {
            action: format!(
                "Apply the left-corner transform to {}: start with a non-recursive \
                 alternative, and let a new non-terminal derive the rest",
                listed(self.group.iter().map(|&id| draft.mention(id)), 6)
            ),
            before,
            after: draft.format_rules_of(kept.into_iter()),
        });
        Ok(())
    }

    /// Moves the tails of a bundle into a new non-terminal wherever that is smaller than copying
    /// them.
    fn share_bundles(&mut self, draft: &mut Draft) -> Result<(), LimitError> {
        for (member, bundles) in self.bundles.iter_mut().enumerate() {
            for bundle in bundles {
                let (inlined, shared) = bundle.costs(self.copies[member]);
                if shared < inlined {
                    let origin = bundle.tails[0].origin;
                    for tail in &mut bundle.tails {
                        tail.recipe = draft.recipes.defer(tail.recipe);
                    }
                    let name =
                        draft.define(self.group[member], std::mem::take(&mut bundle.tails))?;
                    let recipe = draft.recipes.resume(usize::from(bundle.corner.is_some()));
                    bundle.tails.push(Alternative::joined(&[&[name.into()]], origin, recipe));
                }
            }
        }
        Ok(())
    }

    /// The bundle's tails as alternatives, each followed by `then` if it is given.
    fn alternatives_of<'b>(
        &self,
        bundle: &'b Bundle,
        corner: Corner,
        then: Option<NonterminalId>,
        recipes: &'b Recipes,
    ) -> impl Iterator<Item = Alternative> + use<'b> {
        let with_corner = corner == Corner::Keep;
        let corner =
            bundle.corner.filter(|_| with_corner).map(|corner| Symbol::from(self.group[corner]));
        let then = then.map(Symbol::from);
        bundle.tails.iter().map(move |tail| {
            let length = usize::from(bundle.corner.is_some()) + tail.symbols.len();
            let recipe =
                if then.is_some() { recipes.continued(length, tail.recipe) } else { tail.recipe };
            let recipe = if with_corner { recipe } else { recipes.defer(recipe) };
            let parts = [corner.as_slice(), &tail.symbols, then.as_slice()];
            Alternative::joined(&parts, tail.origin, recipe)
        })
    }

    /// Writes the rules of the goal `A` and of each `A/X`, by the schema in the module comment.
    fn transform(&self, goal: &Goal, draft: &mut Draft) -> Result<(), LimitError> {
        let whole_group: Vec<usize> =
            if goal.scope.is_none() { (0..self.group.len()).collect() } else { Vec::new() };
        let scope = goal.scope.as_ref().unwrap_or(&whole_group);
        let id = self.group[goal.member];
        let place_of = |bundle: &Bundle| {
            if goal.scope.is_none() {
                bundle.corner
            } else {
                scope.binary_search(&bundle.corner?).ok()
            }
        };
        if scope
            .iter()
            .flat_map(|&member| &self.bundles[member])
            .all(|bundle| place_of(bundle).is_some())
        {
            // Every rule begins with a member, so the goal derives nothing.
            return Ok(());
        }
        // The non-terminal `A/X` for each member `X` of the scope.
        let rests: Vec<NonterminalId> = scope.iter().map(|_| draft.add(id)).collect();
        let mut starts = Vec::new();
        let mut rules = vec![Vec::new(); scope.len()];
        for (&member, &rest) in scope.iter().zip(&rests) {
            for bundle in &self.bundles[member] {
                match place_of(bundle) {
                    Some(corner) => {
                        // Most `A/X` have one rule, and a `Vec`'s default capacity of four would
                        // triple the memory use.
                        if rules[corner].is_empty() {
                            rules[corner] = Vec::with_capacity(bundle.tails.len());
                        }
                        let alternatives =
                            self.alternatives_of(bundle, Corner::Omit, Some(rest), &draft.recipes);
                        rules[corner].extend(alternatives);
                    }
                    None => starts.extend(self.alternatives_of(
                        bundle,
                        Corner::Keep,
                        Some(rest),
                        &draft.recipes,
                    )),
                }
            }
        }
        draft.set(id, starts)?;
        for ((&member, rest), mut rules) in scope.iter().zip(rests).zip(rules) {
            if member == goal.member {
                rules.push(Alternative::empty(draft.record(id).origin, draft.recipes.parcel()));
            }
            draft.set(rest, rules)?;
        }
        Ok(())
    }

    /// Replaces each use of an *alias* by its target. An alias is a new non-terminal (one with an
    /// index of at least `first_new`) whose only rule is a single non-terminal.
    fn remove_aliases(&self, draft: &mut Draft, first_new: usize) {
        let new = draft.nonterminals().skip(first_new);
        let alias = |id| match draft.get(id) {
            [only] if let [Symbol::Nonterminal(target)] = only.symbols[..] => {
                Some((id, (target, only.recipe)))
            }
            _ => None,
        };
        let mut aliases: FxHashMap<_, _> = new.clone().filter_map(alias).collect();
        if aliases.is_empty() {
            return;
        }
        // Point each alias directly at the end of its chain of aliases.
        let mut path = Vec::new();
        let mut is_resolved = FxHashSet::default();
        for first in new.clone() {
            let mut current = first;
            while let Some(&(target, _)) = aliases.get(&current)
                && is_resolved.insert(current)
            {
                path.push(current);
                current = target;
            }
            while let Some(id) = path.pop() {
                let (target, outer) = aliases[&id];
                if let Some(&(last, inner)) = aliases.get(&target) {
                    aliases.insert(id, (last, draft.recipes.fold(0, 1, inner, outer)));
                }
            }
        }
        for host in self.group.iter().copied().chain(new) {
            let mut alternatives = draft.take(host);
            for Alternative { symbols, recipe, .. } in &mut alternatives {
                for (at, symbol) in symbols.iter_mut().enumerate() {
                    if let Some(&(target, inner)) =
                        symbol.nonterminal().and_then(|id| aliases.get(&id))
                    {
                        *symbol = target.into();
                        *recipe = draft.recipes.fold(at, 1, inner, *recipe);
                    }
                }
            }
            draft.replace(host, alternatives);
        }
    }

    /// Removes the members and new non-terminals that cannot be reached from a retained member, and
    /// returns those that remain.
    fn remove_unused(&self, draft: &mut Draft, first_new: usize) -> Vec<NonterminalId> {
        let new = (first_new..draft.nonterminals().len()).map(NonterminalId::new);
        let ours: Vec<NonterminalId> = self.group.iter().copied().chain(new).collect();
        let place_of = |id: NonterminalId| match id.index().checked_sub(first_new) {
            Some(index) => Some(self.group.len() + index),
            None => self.groups.index_in_group_of(self.group[0], id),
        };
        let mut graph = Graph::default();
        for &id in &ours {
            let symbols = draft.get(id).iter().flat_map(|alternative| &alternative.symbols);
            graph.push(symbols.filter_map(|symbol| Some(place_of(symbol.nonterminal()?)? as u32)));
        }
        let mut is_used = reached(&graph, self.retained.iter().copied()).into_iter();
        let (used, unused): (Vec<_>, Vec<_>) =
            ours.into_iter().partition(|_| is_used.next() == Some(true));
        for id in unused {
            draft.remove(id);
        }
        used
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::{LeftRecursion, Nullable};
    use crate::transform::test_support::{grammar, id};

    #[test]
    fn a_member_used_only_as_a_left_corner_in_its_group_is_not_retained() {
        let grammar = grammar("S -> A; A -> B a | c; B -> A b");
        let recursion = LeftRecursion::of(&grammar, &Nullable::of(&grammar));
        let is_retained = retained(&grammar, recursion.as_groups());
        assert!(is_retained[id(&grammar, "A").index()]);
        assert!(!is_retained[id(&grammar, "B").index()]);
    }
}
