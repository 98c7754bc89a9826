//! Enforces the reductions that precedence forbids, by making further copies of non-terminals.
//!
//! The input comes from `by_states`. Its non-terminals are *nodes* (see `restricted`), and a rule
//! may have a *ban*: a set of lookaheads that must not follow it. If `E -> E + E` may not be
//! reduced before `*`, then an `E` that is followed by `*` must not end in that rule, so it gets
//! its own copy of `E` without the rule. A terminal *triggers* the bans that contain it.
//!
//! A ban affects every rule on the *right edge* of a tree, that is, every rule that ends where the
//! tree ends. The next terminal is not always visible in the rule: in `S -> E T`, it depends on
//! what `T` derives. So the rule is copied for each group of following terminals that trigger the
//! same bans. In each copy, `E` lacks the banned rules, and `T` may begin only with those
//! terminals.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::pool::{Set, SetPool};
use super::restricted::{Node, RestrictedBuilder, RestrictedGrammar};
use crate::analysis::graph::{Components, Graph};
use crate::analysis::{First, Nullable, Relation};
use crate::grammar::{NonterminalId, Rule, RuleId, Symbol, TerminalId};
use crate::limits::LimitError;

/// A further restricted copy of a node. Each variant becomes a node of the result.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Variant {
    node: NonterminalId,
    /// The terminals with which its non-empty strings may begin.
    firsts: Set,
    may_be_empty: bool,
    /// The bans that the following terminal triggers, as a set of sets. No rule with one of these
    /// bans may be on the variant's right edge.
    bans: Set,
}

/// A restriction on the string that the remaining symbols of a rule derive.
#[derive(Clone, Copy)]
struct Demand {
    /// The terminals with which the string may begin. `None` allows any.
    firsts: Option<Set>,
    may_be_empty: bool,
}

/// A group of terminals that can follow a node within a rule, and that all trigger the same `bans`.
#[derive(Clone, Copy)]
struct Followers {
    bans: Set,
    terminals: Set,
    /// Whether the group also covers the case that the rest of the rule derives the empty string.
    has_end: bool,
}

/// Splits nodes into variants, and caches the sets that this needs.
struct Splitter<'n, 'g> {
    restricted: &'n RestrictedGrammar<'g>,
    pool: &'n mut SetPool,
    nullable: Nullable,
    /// For each node, its FIRST set.
    firsts: Vec<Set>,
    /// For each node, the bans of all rules that can be on its right edge.
    right_edge_bans: Vec<Set>,
    /// The cache of the method `rests`.
    rests: FxHashMap<RuleId, Rc<[(Set, bool)]>>,
    /// The cache of the method `followers`, by its first two arguments.
    followers: FxHashMap<(Set, Set), Vec<Followers>>,
}

/// Returns a grammar without bans, whose trees are the trees of `restricted` that violate no ban.
pub(super) fn without_bans<'g>(
    restricted: &RestrictedGrammar<'g>,
    pool: &mut SetPool,
    max_size: usize,
) -> Result<RestrictedGrammar<'g>, LimitError> {
    let (grammar, nullable) = (&restricted.grammar, Nullable::of(&restricted.grammar));
    let first = First::of(grammar, &nullable)?;
    let as_set = |id| pool.set(first.get(id).map(|terminal| terminal.index() as u32).collect());
    let firsts = grammar.nonterminals().map(as_set).collect();
    let right_edge_bans = bans_on_right_edges(restricted, &nullable, pool);
    let (rests, followers) = Default::default();
    let mut splitter =
        Splitter { restricted, pool, nullable, firsts, right_edge_bans, rests, followers };

    let (start, end) = (grammar.start(), grammar.terminals().len() as u32);
    let root = Variant {
        node: start,
        firsts: splitter.firsts[start.index()],
        may_be_empty: splitter.nullable.contains(start),
        bans: splitter.triggered_by(splitter.right_edge_bans[start.index()], end),
    };
    let mut builder = RestrictedBuilder::new(restricted.copied, max_size);
    builder.node(root, restricted.nodes[start.index()]);
    while let Some(variant) = builder.next_key() {
        for rule in grammar.rules_of(variant.node) {
            if !splitter.pool.contains(variant.bans, restricted.labels[rule.id.index()].ban.0) {
                splitter.copy(rule, variant, &mut builder)?;
            }
        }
    }
    Ok(builder.finish())
}

/// For each node, the set of the bans of all rules that can be on its right edge.
fn bans_on_right_edges(
    restricted: &RestrictedGrammar,
    nullable: &Nullable,
    pool: &mut SetPool,
) -> Vec<Set> {
    let (grammar, mut graph) = (&restricted.grammar, Graph::default());
    for id in grammar.nonterminals() {
        let corners = grammar
            .rules_of(id)
            .flat_map(|rule| &rule.rhs[Relation::EndsWith.positions(nullable, rule.rhs)]);
        graph.push(corners.filter_map(|symbol| Some(symbol.nonterminal()?.index() as u32)));
    }
    let mut right_edge_bans = vec![Set::EMPTY; restricted.nodes.len()];
    for members in Components::of(&graph).members.lists() {
        let rules =
            members.iter().flat_map(|&it| grammar.rule_ids_of(NonterminalId::new(it as usize)));
        let own =
            rules.map(|rule| restricted.labels[rule.index()].ban).filter(|&ban| ban != Set::EMPTY);
        let own = pool.set(own.map(|ban| ban.0).collect());
        let below = members.iter().flat_map(|&member| graph.get(member as usize));
        let all = below.fold(own, |all, &corner| pool.union(all, right_edge_bans[corner as usize]));
        members.iter().for_each(|&member| right_edge_bans[member as usize] = all);
    }
    right_edge_bans
}

impl Splitter<'_, '_> {
    /// The members of `bans` that contain the lookahead `column`.
    fn triggered_by(&mut self, bans: Set, column: u32) -> Set {
        let bans = self.pool.members(bans).iter().copied();
        self.pool.set(bans.filter(|&ban| self.pool.contains(Set(ban), column)).collect())
    }

    /// For each position of a rule: FIRST of the symbols after that position, and whether those
    /// symbols can all derive the empty string.
    fn rests(&mut self, rule: Rule) -> Rc<[(Set, bool)]> {
        let rests = self.rests.entry(rule.id).or_insert_with(|| {
            let mut rests = vec![(Set::EMPTY, true); rule.rhs.len()];
            for at in (1..rule.rhs.len()).rev() {
                rests[at - 1] = match rule.rhs[at] {
                    Symbol::Terminal(id) => (self.pool.set(vec![id.index() as u32]), false),
                    Symbol::Nonterminal(id) if self.nullable.contains(id) => {
                        (self.pool.union(self.firsts[id.index()], rests[at].0), rests[at].1)
                    }
                    Symbol::Nonterminal(id) => (self.firsts[id.index()], false),
                };
            }
            rests.into()
        });
        rests.clone()
    }

    /// Groups the `terminals` that can follow a node by which of the node's `edge_bans` they
    /// trigger. If the rest of the rule can be empty, `at_end` has the bans that apply to the
    /// rule's left side, which then apply to the node too.
    fn followers(&mut self, edge_bans: Set, terminals: Set, at_end: Option<Set>) -> Vec<Followers> {
        if !self.followers.contains_key(&(edge_bans, terminals)) {
            let members = self.pool.members(terminals).to_vec();
            let mut by_bans: Vec<(Set, u32)> =
                members.into_iter().map(|it| (self.triggered_by(edge_bans, it), it)).collect();
            by_bans.sort_unstable();
            let class = |same: &[(Set, u32)]| {
                let terminals = self.pool.set(same.iter().map(|entry| entry.1).collect());
                Followers { bans: same[0].0, terminals, has_end: false }
            };
            let mut classes: Vec<_> = by_bans.chunk_by(|a, b| a.0 == b.0).map(class).collect();
            classes.sort_by_key(|class| self.pool.members(class.terminals)[0]);
            self.followers.insert((edge_bans, terminals), classes);
        }
        let mut classes = self.followers[&(edge_bans, terminals)].clone();
        if let Some(bans) = at_end.map(|bans| self.pool.intersection(bans, edge_bans)) {
            match classes.iter_mut().find(|class| class.bans == bans) {
                Some(class) => class.has_end = true,
                None => classes.push(Followers { bans, terminals: Set::EMPTY, has_end: true }),
            }
        }
        classes
    }

    /// Adds to the variant `whole` a copy of `rule` for each valid choice of variants for its
    /// symbols.
    fn copy(
        &mut self,
        rule: Rule,
        whole: Variant,
        builder: &mut RestrictedBuilder<Variant>,
    ) -> Result<(), LimitError> {
        let (rests, mut chosen) = (self.rests(rule), Vec::new());
        // A depth-first search. Each entry of `pending` has the number of symbols decided, the
        // variant for the last of them (`None` for a terminal), and the demand on the remaining
        // symbols.
        let demand = Demand { firsts: Some(whole.firsts), may_be_empty: whole.may_be_empty };
        let mut pending: Vec<(usize, Option<Variant>, Demand)> = vec![(0, None, demand)];
        while let Some((at, last, demand)) = pending.pop() {
            builder.spend(1)?;
            chosen.truncate(at.saturating_sub(1));
            chosen.extend((at > 0).then_some(last));
            match rule.rhs.get(at) {
                None if demand.may_be_empty => {
                    builder.spend(rule.rhs.len())?;
                    let symbol = |(&symbol, variant): (&Symbol, &Option<Variant>)| {
                        variant.map_or(symbol, |variant| builder.node(variant, self.node(variant)))
                    };
                    let rhs: Vec<Symbol> = rule.rhs.iter().zip(&chosen).map(symbol).collect();
                    builder.rule(self.restricted.labels[rule.id.index()].rule.into(), &rhs);
                }
                None => {}
                Some(&Symbol::Terminal(id)) => {
                    let fits =
                        demand.firsts.is_none_or(|set| self.pool.contains(set, id.index() as u32));
                    let anything = Demand { firsts: None, may_be_empty: true };
                    pending.extend(fits.then_some((at + 1, None, anything)));
                }
                Some(&Symbol::Nonterminal(node)) => {
                    let (terminals, can_end) = rests[at];
                    let at_end = can_end.then_some(whole.bans);
                    for class in self
                        .followers(self.right_edge_bans[node.index()], terminals, at_end)
                        .into_iter()
                        .rev()
                    {
                        let choices = self.choices(node, demand, class).into_iter().flatten();
                        pending
                            .extend(choices.map(|(variant, rest)| (at + 1, Some(variant), rest)));
                    }
                }
            }
        }
        Ok(())
    }

    /// The variants of `node` that meet `demand` before a group of followers, each with the
    /// resulting demand on the rest of the rule. The first derives only the empty string, and the
    /// second only non-empty strings. If both would make the same demand, the second covers both
    /// cases.
    fn choices(
        &mut self,
        node: NonterminalId,
        demand: Demand,
        Followers { bans, terminals, has_end }: Followers,
    ) -> [Option<(Variant, Demand)>; 2] {
        let mut allowed =
            |set| demand.firsts.map_or(set, |firsts| self.pool.intersection(set, firsts));
        let (firsts, leading) = (allowed(self.firsts[node.index()]), allowed(terminals));
        let is_nullable = self.nullable.contains(node);
        let needs_no_split =
            is_nullable && leading == terminals && (demand.may_be_empty || !has_end);
        let empty = (
            Variant { node, firsts: Set::EMPTY, may_be_empty: true, bans },
            Demand { firsts: Some(leading), may_be_empty: has_end && demand.may_be_empty },
        );
        let non_empty = (
            Variant { node, firsts, may_be_empty: needs_no_split, bans },
            Demand { firsts: Some(terminals), may_be_empty: has_end },
        );
        [
            (is_nullable && !needs_no_split).then_some(empty),
            (needs_no_split || firsts != Set::EMPTY).then_some(non_empty),
        ]
    }

    /// Describes a variant: its owner, and a terminal that triggers all its bans, if there is one.
    fn node(&self, variant: Variant) -> Node {
        let bans = self.pool.members(variant.bans);
        let triggers_all =
            |&&column: &&u32| bans.iter().all(|&ban| self.pool.contains(Set(ban), column));
        let column =
            bans.first().and_then(|&ban| self.pool.members(Set(ban)).iter().find(triggers_all));
        let follower = column
            .map(|&column| column as usize)
            .filter(|&it| it < self.restricted.grammar.terminals().len());
        Node { owner: self.restricted.owner(variant.node), follower: follower.map(TerminalId::new) }
    }
}
