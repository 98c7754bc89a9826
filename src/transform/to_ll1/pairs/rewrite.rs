//! One round of rewriting that removes or postpones LL(1) conflicts. There are two rewrites:
//!
//! ```text
//! FIRST/FIRST conflict: inline first symbols, then left-factor
//!     S -> A b | a c     A -> a           becomes     S -> a N     N -> b | c
//!
//! FIRST/FOLLOW conflict: join the non-terminal with the symbol after it
//!     S -> A a           A -> a A | ε     becomes     S -> N       N -> a N | a
//! ```
//!
//! Every non-terminal keeps its language throughout. So when a set of alternatives comes up again,
//! the non-terminal that it once defined can be reused, even if its rules have changed since.
//!
//! The *left corners* of a sequence are its symbols up to and including the first that is not
//! nullable.
//!
//! A rule's *recipe* converts its parse trees back. A *parcel* holds the subtrees of an added
//! non-terminal until the rule that uses it unpacks (*spreads*) them. See `transform::recipes`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{ConflictKind, Ll1Table, Sets};
use crate::grammar::{Grammar, Lookahead, NonterminalId, Recipe, Symbol};
use crate::limits::LimitError;
use crate::transform::draft::{Alternative, Draft, distinct};
use crate::transform::to_ll1::facts::heights;
use crate::util::multimap::grouped;

/// Substitution into one non-terminal stops after this many steps.
const MAX_SUBSTITUTIONS: usize = 64;
/// Substitution into one non-terminal also stops once it has added more alternatives than this.
const MAX_NEW_ALTERNATIVES: usize = 200;

/// A draft, together with the sets of alternatives that already have a non-terminal.
#[derive(Clone)]
pub(super) struct Rewriter<'g> {
    pub draft: Draft<'g>,
    /// Maps the [`key`] of a set of alternatives to the non-terminal that the set defined, and to
    /// the label of each alternative. Labels are explained in the module `recipes`.
    names: FxHashMap<Vec<Vec<Symbol>>, (NonterminalId, Vec<Recipe>)>,
}

/// The recipes of a set of alternatives, in the order of its [`key`].
fn recipes_of(alternatives: &[Alternative]) -> Vec<Recipe> {
    let mut sorted: Vec<&Alternative> = alternatives.iter().collect();
    sorted.sort_by_key(|alternative| &alternative.symbols);
    sorted.into_iter().map(|alternative| alternative.recipe).collect()
}

/// The sorted right sides, which identify a set of alternatives whatever its order.
fn key(alternatives: &[Alternative]) -> Vec<Vec<Symbol>> {
    let mut key: Vec<Vec<Symbol>> =
        alternatives.iter().map(|alternative| alternative.symbols.to_vec()).collect();
    key.sort_unstable();
    key
}

impl<'g> Rewriter<'g> {
    pub(super) fn new(draft: Draft<'g>) -> Self {
        let name = |id| (key(draft.get(id)), (id, recipes_of(draft.get(id))));
        let names = draft.nonterminals().rev().map(name).collect();
        Rewriter { draft, names }
    }

    pub(super) fn finish(mut self) -> Grammar {
        self.draft.remove_unreachable();
        self.draft.finish()
    }

    /// Rewrites the conflicts of the non-terminals in `focus`, and returns whether anything
    /// changed. `view` is the draft's current grammar, and `table` is its LL(1) table.
    pub(super) fn resolve(
        &mut self,
        view: &Grammar,
        table: &Ll1Table,
        focus: &[NonterminalId],
    ) -> Result<bool, LimitError> {
        let is_internal = |kind| kind != ConflictKind::FirstFollow;
        let (internal, by_follow): (Vec<NonterminalId>, Vec<NonterminalId>) = focus
            .iter()
            .partition(|&&id| table.row(id).any(|cell| cell.conflict().is_some_and(is_internal)));
        let heights = heights(view, &table.sets);
        let before = self.draft.clone();
        let mut has_changed = self.absorb_following_symbols(&before, view, table, &by_follow)?;
        for id in internal {
            let alternatives = substituted(&before, &table.sets, &heights, id);
            let factored = self.factored(id, alternatives)?;
            has_changed |= key(&factored) != key(self.draft.get(id));
            self.draft.set(id, factored)?;
        }
        Ok(has_changed)
    }

    /// The non-terminal for a set of alternatives, and their labels in the order of the set's
    /// [`key`]. If the set is new, a non-terminal is added, and `rules` computes its rules from the
    /// set.
    fn name_for(
        &mut self,
        parent: NonterminalId,
        mut set: Vec<Alternative>,
        rules: impl FnOnce(Vec<Alternative>) -> Vec<Alternative>,
    ) -> Result<(Symbol, Vec<Recipe>), LimitError> {
        let key = key(&set);
        if !self.names.contains_key(&key) {
            for alternative in &mut set {
                alternative.recipe = self.draft.recipes.parcel();
            }
            let labels = recipes_of(&set);
            let name = self.draft.define(parent, rules(set))?;
            self.names.insert(key.clone(), (name, labels));
        }
        let (name, labels) = self.names[&key].clone();
        Ok((name.into(), labels))
    }

    /// Factors the longest common prefix out of each group of alternatives that have the same first
    /// symbol. Conflicts among the remainders are left for the next round.
    fn factored(
        &mut self,
        id: NonterminalId,
        alternatives: Vec<Alternative>,
    ) -> Result<Vec<Alternative>, LimitError> {
        let mut groups = grouped(alternatives, |alternative| alternative.symbols.first().copied());
        groups.sort_by_key(|group| group[0].symbols.is_empty());
        let mut result = Vec::new();
        for mut group in groups {
            if group.len() == 1 {
                result.append(&mut group);
                continue;
            }
            let Alternative { symbols: first, origin, .. } = group[0].clone();
            let shared = group
                .iter()
                .map(|other| first.iter().zip(&other.symbols).take_while(|(a, b)| a == b).count())
                .min()
                .unwrap_or(0);
            for alternative in &mut group {
                alternative.symbols.drain(..shared);
            }
            group.sort_by_key(|tail| tail.symbols.is_empty());
            let old = recipes_of(&group);
            let (rest, labels) = self.name_for(id, group, |tails| tails)?;
            let recipe = self.draft.recipes.choose(shared, labels.into_iter().zip(old));
            result.push(Alternative::joined(&[&first[..shared], &[rest]], origin, recipe));
        }
        Ok(result)
    }

    /// Finds each pair `A Y` in which `Y` causes a FIRST/FOLLOW conflict of a `conflicted`
    /// non-terminal, which is `A` or can end `A`, and replaces the pair by one non-terminal. The
    /// choice then lies within that non-terminal, where factoring can postpone it. Returns whether
    /// any pair was found. `before` is the draft as it was at the start of the round.
    fn absorb_following_symbols(
        &mut self,
        before: &Draft,
        view: &Grammar,
        table: &Ll1Table,
        conflicted: &[NonterminalId],
    ) -> Result<bool, LimitError> {
        let sets = &table.sets;
        let uses = view.uses();
        let cells = conflicted
            .iter()
            .flat_map(|&id| table.row(id))
            .filter(|cell| cell.conflict().is_some());
        let mut pending: Vec<(NonterminalId, Lookahead)> =
            cells.map(|cell| (cell.nonterminal, cell.lookahead)).collect();
        let mut seen = FxHashSet::from_iter(pending.clone());
        let mut pairs = FxHashSet::default();
        // Follow each conflicting lookahead back to the non-terminals whose rules supply it.
        let mut hosts = Vec::new();
        while let Some((id, next)) = pending.pop() {
            for &(rule, position) in uses.get(id.index()) {
                let rule = view.rule(rule);
                let rest = &rule.rhs[position as usize + 1..];
                if sets.begins_with(rest, next) {
                    pairs.insert((id, rest[0]));
                    hosts.push(rule.lhs);
                } else if sets.nullable.contains_all(rest) && seen.insert((rule.lhs, next)) {
                    pending.push((rule.lhs, next));
                }
            }
        }
        hosts.sort_unstable();
        hosts.dedup();
        let first_new = self.draft.nonterminals().len();
        for &host in &hosts {
            self.join_pairs(before, host, &pairs)?;
        }
        // If `A` is a right-recursive list, the new rules end in the same pair again.
        for host in self.draft.nonterminals().skip(first_new) {
            self.join_pairs(before, host, &pairs)?;
        }
        Ok(!hosts.is_empty())
    }

    /// Replaces each occurrence of one of `pairs` in the rules of `host` by the pair's
    /// non-terminal.
    fn join_pairs(
        &mut self,
        before: &Draft,
        host: NonterminalId,
        pairs: &FxHashSet<(NonterminalId, Symbol)>,
    ) -> Result<(), LimitError> {
        let mut alternatives = self.draft.take(host);
        // If the host is itself the non-terminal for `A Y`, replacing the pair would give
        // `host -> host`, so inline `A` instead.
        if let [Alternative { symbols, .. }] = &alternatives[..]
            && let [Symbol::Nonterminal(first), next] = symbols[..]
            && pairs.contains(&(first, next))
            && self.names.get(&key(&alternatives)).is_some_and(|&(name, _)| name == host)
        {
            alternatives = expanded(before, first, &alternatives[0]).collect();
        }
        for Alternative { symbols, origin, recipe } in &mut alternatives {
            for symbol in std::mem::take(symbols) {
                let last = symbols.last().and_then(|last| last.nonterminal());
                if let Some(last) = last
                    && pairs.contains(&(last, symbol))
                {
                    symbols.pop();
                    let pair = Alternative::joined(&[&[last.into(), symbol]], *origin, *recipe);
                    let rules = |set: Vec<_>| expanded(before, last, &set[0]).collect();
                    *recipe = self.draft.recipes.spread(symbols.len(), *recipe);
                    let (name, _) = self.name_for(last, vec![pair], rules)?;
                    symbols.push(name);
                } else {
                    symbols.push(symbol);
                }
            }
        }
        self.draft.set(host, distinct(alternatives))
    }
}

/// The alternatives that result from replacing `first_symbol`, with which `outer` begins, by each
/// of its rules.
fn expanded<'a>(
    draft: &'a Draft,
    first_symbol: NonterminalId,
    outer: &'a Alternative,
) -> impl Iterator<Item = Alternative> {
    draft
        .get(first_symbol)
        .iter()
        .map(move |inner| outer.with_first_expanded(inner, &draft.recipes))
}

/// The alternatives of `id`, with first symbols inlined until conflicting alternatives begin with
/// the same symbol or a limit is reached. The non-terminal that is highest in `heights` is inlined
/// first, so that two alternatives stop at a shared non-terminal if they have one.
fn substituted(draft: &Draft, sets: &Sets, heights: &[u32], id: NonterminalId) -> Vec<Alternative> {
    let mut alternatives: Vec<Alternative> = draft.get(id).to_vec();
    let max_alternatives = alternatives.len() + MAX_NEW_ALTERNATIVES;
    let mut lookaheads = Vec::new();
    for _ in 0..MAX_SUBSTITUTIONS {
        // `Lookahead::End` represents ε here, so that two nullable alternatives conflict.
        let mut first_with_lookahead: FxHashMap<Lookahead, Option<Symbol>> = FxHashMap::default();
        let mut highest = None;
        for Alternative { symbols, .. } in &alternatives {
            for &corner in sets.nullable.left_corners(symbols) {
                sets.add_first(corner, &mut lookaheads);
            }
            if sets.nullable.contains_all(symbols) {
                lookaheads.push(Lookahead::End);
            }
            let first_symbol = symbols.first().copied();
            for next in lookaheads.drain(..) {
                let other_symbol = *first_with_lookahead.entry(next).or_insert(first_symbol);
                if other_symbol == first_symbol {
                    continue;
                }
                for symbol in [first_symbol, other_symbol] {
                    if let Some(Symbol::Nonterminal(id)) = symbol {
                        highest = highest.max(Some((heights[id.index()], id)));
                    }
                }
            }
        }
        let Some((_, first_symbol)) = highest else { break };
        if alternatives.len() > max_alternatives {
            break;
        }
        let expand = |alternative: Alternative| {
            if alternative.first_nonterminal() == Some(first_symbol) {
                expanded(draft, first_symbol, &alternative).collect()
            } else {
                vec![alternative]
            }
        };
        alternatives = distinct(alternatives.into_iter().flat_map(expand).collect());
    }
    alternatives
}
