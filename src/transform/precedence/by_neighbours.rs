//! Takes the bans out of a net. A ban concerns a rule on the right edge of a tree, and the terminal
//! after that tree. So a node is split by the bans that its follower sets off, and what comes behind
//! it by the terminals that it may begin with, and whether it may be empty.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::pool::{Set, SetPool};
use super::restricted::{Node, RestrictedBuilder, RestrictedGrammar};
use crate::analysis::graph::{Components, Graph};
use crate::analysis::{First, Nullable, Relation};
use crate::grammar::{NonterminalId, Rule, RuleId, Symbol, TerminalId};
use crate::limits::LimitError;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Variant {
    node: NonterminalId,
    firsts: Set,
    may_be_empty: bool,
    /// A set of bans: no rule that has one of them may lie on its right edge.
    bans: Set,
}

/// What is asked of the rest of a rule.
#[derive(Clone, Copy)]
struct Demand {
    /// `None` for any.
    firsts: Option<Set>,
    may_be_empty: bool,
}

/// The terminals that can come behind a node and set off the same bans in it.
#[derive(Clone, Copy)]
struct Followers {
    bans: Set,
    terminals: Set,
    /// Whether the rule may also end there.
    has_end: bool,
}

struct Splitter<'n, 'g> {
    restricted: &'n RestrictedGrammar<'g>,
    pool: &'n mut SetPool,
    nullable: Nullable,
    firsts: Vec<Set>,
    /// For each node, the bans that can lie on its right edge.
    right_edge_bans: Vec<Set>,
    /// For each position of a rule, FIRST of what lies behind, and whether that can be empty.
    rests: FxHashMap<RuleId, Rc<[(Set, bool)]>>,
    followers: FxHashMap<(Set, Set), Vec<Followers>>,
}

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
    fn triggered_by(&mut self, bans: Set, column: u32) -> Set {
        let bans = self.pool.members(bans).iter().copied();
        self.pool.set(bans.filter(|&ban| self.pool.contains(Set(ban), column)).collect())
    }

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

    /// `at_end` are the bans that hold if the rule can end behind the node.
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

    /// Adds each way to meet the variant's demands with this rule.
    fn copy(
        &mut self,
        rule: Rule,
        whole: Variant,
        builder: &mut RestrictedBuilder<Variant>,
    ) -> Result<(), LimitError> {
        let (rests, mut chosen) = (self.rests(rule), Vec::new());
        // How many symbols are settled, the variant for the last of them, and what is asked of the others.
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

    /// The node as empty and as not empty, or as one variant where that asks the same of the rest.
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
