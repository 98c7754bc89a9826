//! One round of rewriting against LL(1) conflicts. Each non-terminal keeps its language throughout,
//! so a set of alternatives that comes up again can be given the name that it had.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{ConflictKind, Ll1Table, Sets};
use crate::grammar::{Grammar, Lookahead, NonterminalId, Recipe, Symbol};
use crate::limits::LimitError;
use crate::transform::draft::{Alternative, Draft, distinct};
use crate::transform::to_ll1::facts::heights;
use crate::util::multimap::grouped;

/// Substitution into one non-terminal stops after so many steps, or at so many more alternatives.
const MAX_SUBSTITUTIONS: usize = 64;
const MAX_NEW_ALTERNATIVES: usize = 200;

#[derive(Clone)]
pub(super) struct Rewriter<'g> {
    pub draft: Draft<'g>,
    /// For a set of alternatives, the non-terminal that was defined by it, and the label of each.
    names: FxHashMap<Vec<Vec<Symbol>>, (NonterminalId, Vec<Recipe>)>,
}

/// The recipes of a set of alternatives, in the order of its [`key`].
fn recipes_of(alternatives: &[Alternative]) -> Vec<Recipe> {
    let mut sorted: Vec<&Alternative> = alternatives.iter().collect();
    sorted.sort_by_key(|alternative| &alternative.symbols);
    sorted.into_iter().map(|alternative| alternative.recipe).collect()
}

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

    /// Returns whether anything changed.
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

    /// The non-terminal for a set of alternatives, with their labels. If it is new, `rules` gives
    /// its rules from those that define it.
    fn name_for(
        &mut self,
        parent: NonterminalId,
        mut set: Vec<Alternative>,
        rules: impl FnOnce(Vec<Alternative>) -> Vec<Alternative>,
    ) -> Result<(Symbol, Vec<Recipe>), LimitError> {
        let key = key(&set);
        if !self.names.contains_key(&key) {
            set.iter_mut().for_each(|alternative| alternative.recipe = self.draft.recipes.parcel());
            let labels = recipes_of(&set);
            let name = self.draft.define(parent, rules(set))?;
            self.names.insert(key.clone(), (name, labels));
        }
        let (name, labels) = self.names[&key].clone();
        Ok((name.into(), labels))
    }

    /// Factors out the longest prefix of the alternatives with each first symbol. What follows
    /// the prefix waits for the next round.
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
            group.iter_mut().for_each(|alternative| _ = alternative.symbols.drain(..shared));
            group.sort_by_key(|tail| tail.symbols.is_empty());
            let old = recipes_of(&group);
            let (rest, labels) = self.name_for(id, group, |tails| tails)?;
            let recipe = self.draft.recipes.choose(shared, labels.into_iter().zip(old));
            result.push(Alternative::joined(&[&first[..shared], &[rest]], origin, recipe));
        }
        Ok(result)
    }

    /// Where a FIRST/FOLLOW conflict of `A` comes from `A Y`, one non-terminal takes the place of
    /// both. The choice then lies within it, where factoring can put it off.
    fn absorb_following_symbols(
        &mut self,
        before: &Draft,
        view: &Grammar,
        table: &Ll1Table,
        conflicted: &[NonterminalId],
    ) -> Result<bool, LimitError> {
        let (sets, uses) = (&table.sets, view.uses());
        let cells = conflicted
            .iter()
            .flat_map(|&id| table.row(id))
            .filter(|cell| cell.conflict().is_some());
        let mut pending: Vec<(NonterminalId, Lookahead)> =
            cells.map(|cell| (cell.nonterminal, cell.lookahead)).collect();
        let (mut seen, mut pairs) = (FxHashSet::from_iter(pending.clone()), FxHashSet::default());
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
        // The new rules end in the same pair again where `A` is a list.
        for host in self.draft.nonterminals().skip(first_new) {
            self.join_pairs(before, host, &pairs)?;
        }
        Ok(!hosts.is_empty())
    }

    fn join_pairs(
        &mut self,
        before: &Draft,
        host: NonterminalId,
        pairs: &FxHashSet<(NonterminalId, Symbol)>,
    ) -> Result<(), LimitError> {
        let mut alternatives = self.draft.take(host);
        // The name for `A Y` may be the host itself, which then takes the rules for it.
        if let [Alternative { symbols, .. }] = &alternatives[..]
            && let [Symbol::Nonterminal(first), next] = symbols[..]
            && pairs.contains(&(first, next))
            && self.names.get(&key(&alternatives)).is_some_and(|name| name.0 == host)
        {
            alternatives = expanded(before, first, &alternatives[0]).collect();
        }
        for Alternative { symbols, origin, recipe } in &mut alternatives {
            for symbol in std::mem::take(symbols) {
                match symbols
                    .last()
                    .and_then(|last| last.nonterminal())
                    .filter(|&last| pairs.contains(&(last, symbol)))
                {
                    Some(last) => {
                        symbols.pop();
                        let pair = Alternative::joined(&[&[last.into(), symbol]], *origin, *recipe);
                        let rules = |set: Vec<_>| expanded(before, last, &set[0]).collect();
                        *recipe = self.draft.recipes.spread(symbols.len(), *recipe);
                        symbols.push(self.name_for(last, vec![pair], rules)?.0);
                    }
                    None => symbols.push(symbol),
                }
            }
        }
        self.draft.set(host, distinct(alternatives))
    }
}

/// The alternative once for each rule of the non-terminal that it begins with.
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

/// Substitutes leading non-terminals until alternatives that compete begin with the same symbol.
/// The highest goes first, so that two of them meet at a shared non-terminal if they have one.
fn substituted(draft: &Draft, sets: &Sets, heights: &[u32], id: NonterminalId) -> Vec<Alternative> {
    let mut alternatives: Vec<Alternative> = draft.get(id).to_vec();
    let max_alternatives = alternatives.len() + MAX_NEW_ALTERNATIVES;
    let mut lookaheads = Vec::new();
    for _ in 0..MAX_SUBSTITUTIONS {
        // `End` stands for vanishing here.
        let mut first_with_lookahead: FxHashMap<Lookahead, Option<Symbol>> = FxHashMap::default();
        let mut highest = None;
        for Alternative { symbols, .. } in &alternatives {
            sets.nullable
                .left_corners(symbols)
                .iter()
                .for_each(|&corner| sets.add_first(corner, &mut lookaheads));
            lookaheads.extend(sets.nullable.contains_all(symbols).then_some(Lookahead::End));
            let first_symbol = symbols.first().copied();
            for other_symbol in lookaheads
                .drain(..)
                .map(|next| *first_with_lookahead.entry(next).or_insert(first_symbol))
                .filter(|&other_symbol| other_symbol != first_symbol)
            {
                let conflicting = [first_symbol, other_symbol]
                    .into_iter()
                    .filter_map(|symbol| symbol?.nonterminal());
                highest = highest.max(conflicting.map(|id| (heights[id.index()], id)).max());
            }
        }
        let Some((_, first_symbol)) = highest.filter(|_| alternatives.len() <= max_alternatives)
        else {
            break;
        };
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
