//! One round of rewriting against LL(1) conflicts. Each non-terminal keeps its language throughout,
//! so a set of alternatives that comes up again can be given the name that it had.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::graph::{Components, Graph};
use crate::analysis::{ConflictKind, Ll1Table, Sets};
use crate::grammar::{Grammar, Lookahead, NonterminalId, Symbol};
use crate::limits::LimitError;
use crate::transform::draft::{Alternative, Draft, distinct};

/// Substitution into one non-terminal stops after so many steps, or at so many more alternatives.
const MOST_SUBSTITUTIONS: usize = 64;
const MOST_NEW_ALTERNATIVES: usize = 200;

#[derive(Clone)]
pub(super) struct Rewriter<'g> {
    pub draft: Draft<'g>,
    names: FxHashMap<Vec<Vec<Symbol>>, NonterminalId>,
}

fn key(alternatives: &[Alternative]) -> Vec<Vec<Symbol>> {
    let mut key: Vec<Vec<Symbol>> =
        alternatives.iter().map(|alternative| alternative.symbols.clone()).collect();
    key.sort_unstable();
    key
}

impl<'g> Rewriter<'g> {
    pub(super) fn new(draft: Draft<'g>) -> Self {
        let names = draft.nonterminals().rev().map(|id| (key(draft.get(id)), id)).collect();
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
        let mut has_changed = self.take_in_what_follows(view, table, &by_follow)?;
        for id in internal {
            let alternatives = substituted(view, &table.sets, &heights, id);
            self.names.entry(key(&alternatives)).or_insert(id);
            let factored = self.factored(id, alternatives)?;
            has_changed |= key(&factored) != key(self.draft.get(id));
            self.draft.set(id, factored)?;
        }
        Ok(has_changed)
    }

    /// The non-terminal for a set of alternatives. If it is new, `rules` gives its rules.
    fn name_for(
        &mut self,
        parent: NonterminalId,
        set: Vec<Vec<Symbol>>,
        rules: impl FnOnce() -> Vec<Alternative>,
    ) -> Result<Symbol, LimitError> {
        if let Some(&known) = self.names.get(&set) {
            return Ok(known.into());
        }
        let name = self.draft.define(parent, rules())?;
        self.names.insert(set, name);
        Ok(name.into())
    }

    /// Factors out the longest prefix of the alternatives with each first symbol. What follows
    /// the prefix waits for the next round.
    fn factored(
        &mut self,
        id: NonterminalId,
        alternatives: Vec<Alternative>,
    ) -> Result<Vec<Alternative>, LimitError> {
        let mut places: FxHashMap<Option<Symbol>, usize> = FxHashMap::default();
        let mut groups: Vec<Vec<Alternative>> = Vec::new();
        for alternative in alternatives {
            let place = *places.entry(alternative.symbols.first().copied()).or_insert(groups.len());
            groups.resize_with(groups.len().max(place + 1), Vec::new);
            groups[place].push(alternative);
        }
        groups.sort_by_key(|group| group[0].symbols.is_empty());
        let mut result = Vec::new();
        for mut group in groups {
            if group.len() == 1 {
                result.append(&mut group);
                continue;
            }
            let Alternative { symbols: first, origin } = group[0].clone();
            let shared = group
                .iter()
                .map(|other| first.iter().zip(&other.symbols).take_while(|(a, b)| a == b).count())
                .min()
                .unwrap_or(0);
            group.iter_mut().for_each(|alternative| _ = alternative.symbols.drain(..shared));
            group.sort_by_key(|tail| tail.symbols.is_empty());
            let rest = self.name_for(id, key(&group), || group)?;
            result.push(Alternative::joined(&[&first[..shared], &[rest]], origin));
        }
        Ok(result)
    }

    /// Where a FIRST/FOLLOW conflict of `A` comes from `A Y`, one non-terminal takes the place of
    /// both. The choice then lies within it, where factoring can put it off.
    fn take_in_what_follows(
        &mut self,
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
            self.join_pairs(view, host, &pairs)?;
        }
        // The new rules end in the same pair again where `A` is a list.
        for host in self.draft.nonterminals().skip(first_new) {
            self.join_pairs(view, host, &pairs)?;
        }
        Ok(!hosts.is_empty())
    }

    fn join_pairs(
        &mut self,
        view: &Grammar,
        host: NonterminalId,
        pairs: &FxHashSet<(NonterminalId, Symbol)>,
    ) -> Result<(), LimitError> {
        let mut alternatives = self.draft.take(host);
        // The name for `A Y` may be the host itself, which then takes the rules for it.
        if let [Alternative { symbols, .. }] = &alternatives[..]
            && let [Symbol::Nonterminal(first), next] = symbols[..]
            && pairs.contains(&(first, next))
            && self.names.get(&key(&alternatives)) == Some(&host)
        {
            alternatives = view
                .rules_of(first)
                .map(|rule| Alternative::joined(&[rule.rhs, &[next]], rule.origin))
                .collect();
        }
        for Alternative { symbols, .. } in &mut alternatives {
            for symbol in std::mem::take(symbols) {
                match symbols
                    .last()
                    .and_then(|last| last.nonterminal())
                    .filter(|&last| pairs.contains(&(last, symbol)))
                {
                    Some(last) => {
                        let rules = || {
                            view.rules_of(last)
                                .map(|rule| {
                                    Alternative::joined(&[rule.rhs, &[symbol]], rule.origin)
                                })
                                .collect()
                        };
                        symbols.pop();
                        symbols.push(self.name_for(
                            last,
                            vec![vec![last.into(), symbol]],
                            rules,
                        )?);
                    }
                    None => symbols.push(symbol),
                }
            }
        }
        self.draft.set(host, distinct(alternatives))
    }
}

/// A number for each non-terminal that is greater than those of its left corners.
fn heights(view: &Grammar, sets: &Sets) -> Vec<u32> {
    let mut graph = Graph::default();
    for id in view.nonterminals() {
        let corners = view.rules_of(id).flat_map(|rule| sets.nullable.left_corners(rule.rhs));
        graph.push(corners.filter_map(|symbol| Some(symbol.nonterminal()?.index() as u32)));
    }
    Components::of(&graph).of_node
}

/// Substitutes leading non-terminals until alternatives that compete begin with the same symbol.
/// The highest goes first, so that two of them meet at a shared non-terminal if they have one.
fn substituted(
    view: &Grammar,
    sets: &Sets,
    heights: &[u32],
    id: NonterminalId,
) -> Vec<Alternative> {
    let mut alternatives: Vec<Alternative> = view.rules_of(id).map(Alternative::from).collect();
    let most = alternatives.len() + MOST_NEW_ALTERNATIVES;
    let mut lookaheads = Vec::new();
    for _ in 0..MOST_SUBSTITUTIONS {
        // `End` stands for vanishing here.
        let mut claims: FxHashMap<Lookahead, Option<Symbol>> = FxHashMap::default();
        let mut highest = None;
        for Alternative { symbols, .. } in &alternatives {
            sets.nullable
                .left_corners(symbols)
                .iter()
                .for_each(|&corner| sets.add_first(corner, &mut lookaheads));
            lookaheads.extend(sets.nullable.contains_all(symbols).then_some(Lookahead::End));
            let leader = symbols.first().copied();
            for rival in lookaheads
                .drain(..)
                .map(|next| *claims.entry(next).or_insert(leader))
                .filter(|&rival| rival != leader)
            {
                let rivals = [leader, rival].into_iter().filter_map(|symbol| symbol?.nonterminal());
                highest = highest.max(rivals.map(|id| (heights[id.index()], id)).max());
            }
        }
        let Some((_, leader)) = highest.filter(|_| alternatives.len() <= most) else { break };
        let expand = |alternative: Alternative| {
            if alternative.leader() == Some(leader) {
                view.rules_of(leader)
                    .map(|rule| {
                        Alternative::joined(&[rule.rhs, &alternative.symbols[1..]], rule.origin)
                    })
                    .collect()
            } else {
                vec![alternative]
            }
        };
        alternatives = distinct(alternatives.into_iter().flat_map(expand).collect());
    }
    alternatives
}
