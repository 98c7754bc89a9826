//! Turns indirect left recursion into direct left recursion, as a person would. One member of a
//! group of mutually left-recursive non-terminals is chosen as the *head*, and the other members
//! are inlined wherever they begin one of its rules.
//!
//! ```text
//! E -> C | x          becomes, with head E,      E -> E ( ) | x
//! C -> E ( )
//! ```
//!
//! A cycle of left recursion that does not pass through the head gets a head of its own, and is
//! inlined first. A member that is directly left-recursive cannot simply be inlined, so some of its
//! rules move to a new non-terminal, its *copy*; see [`Cycle::expansion_of`].
//!
//! A grammar is *layered* if the `precedence` pass has given it a non-terminal for each precedence
//! level. Inlining through many layers would multiply the alternatives, so such a grammar is
//! left-factored along the way.
//!
//! A rule's *recipe* converts its parse trees back. A *parcel* holds the subtrees of an added
//! non-terminal until the rule that uses it unpacks them. See `transform::recipes`.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::analysis::graph::{Components, Graph};
use crate::grammar::{NonterminalId, Purpose, Symbol};
use crate::limits::LimitError;
use crate::source::Span;
use crate::transform::draft::{Alternative, Draft, distinct};
use crate::transform::journal::{Journal, Step};
use crate::util::multimap::grouped;
use crate::util::text::listed;

/// In a layered group with at most this many members, each member is tried as the head, to see
/// which leaves the fewest members on cycles.
const MAX_COMPARED_HEADS: usize = 200;

/// A set of mutually left-recursive non-terminals, with one of them chosen as the head.
pub(super) struct Cycle {
    pub head: NonterminalId,
    /// The members other than the head.
    others: Vec<NonterminalId>,
}

/// A non-terminal that was inlined.
pub(super) struct Inlined {
    pub id: NonterminalId,
    pub copy: Option<NonterminalId>,
}

impl Inlined {
    pub(super) fn without_copy(id: NonterminalId) -> Self {
        Inlined { id, copy: None }
    }
}

/// The graph with an edge from `A` to `B` for each rule `A -> B …`, where both are in `members`.
/// Its nodes are indices into `members`.
pub(super) fn first_symbol_graph(draft: &Draft, members: &[NonterminalId]) -> Graph {
    let places: FxHashMap<NonterminalId, u32> = members.iter().copied().zip(0..).collect();
    let mut graph = Graph::default();
    for &id in members {
        graph.push(
            draft
                .get(id)
                .iter()
                .filter_map(|alternative| places.get(&alternative.first_nonterminal()?).copied()),
        );
    }
    graph
}

/// The strongly connected components of `graph` once the edges into `head` are removed.
fn components_without(graph: &Graph, head: usize) -> Components {
    let mut rest = Graph::default();
    for edges in graph.lists() {
        rest.push(edges.iter().copied().filter(|&target| target as usize != head));
    }
    Components::of(&rest)
}

/// Chooses heads that together break all cycles of `group`. Inner cycles come first, which is the
/// order in which they must be inlined. `None` if more than `max_heads` heads are needed.
///
/// `is_retained` is the result of `left_corner::retained`.
pub(super) fn cycles(
    draft: &Draft,
    group: &[NonterminalId],
    is_retained: &[bool],
    max_heads: usize,
) -> Option<Vec<Cycle>> {
    let mut cycles = Vec::new();
    let mut pending = vec![group.to_vec()];
    while let Some(members) = pending.pop() {
        let graph = first_symbol_graph(draft, &members);
        let mut uses = vec![0; members.len()];
        for &place in graph.values() {
            uses[place as usize] += 1;
        }
        let cycles_without = |head: usize| {
            let components = components_without(&graph, head).members;
            Vec::from_iter(
                components.lists().filter(|component| component.len() > 1).map(<[_]>::to_vec),
            )
        };
        // The member with the greatest tuple becomes the head. On a tie, the first one does.
        let suitability = |&place: &usize| {
            let id = members[place];
            let is_direct = graph.get(place).contains(&(place as u32));
            let is_named = matches!(draft.record(id).purpose, Purpose::Own | Purpose::Layer);
            // In a layered grammar, all cycles pass through the layer that has the atoms (the
            // operands without operators). Any other head would multiply the paths to an atom, and
            // ANTLR's analysis follows each of them.
            let is_compared =
                draft.base().history.is_layered && members.len() <= MAX_COMPARED_HEADS;
            let still_cyclic = is_compared.then(|| Reverse(cycles_without(place).concat().len()));
            (is_named, still_cyclic, is_direct, is_retained[id.index()], uses[place])
        };
        if cycles.len() >= max_heads {
            return None;
        }
        let head = (0..members.len()).rev().max_by_key(suitability)?;
        for component in cycles_without(head) {
            let mut inner: Vec<usize> = component.iter().map(|&place| place as usize).collect();
            inner.sort_unstable();
            pending.push(inner.into_iter().map(|place| members[place]).collect());
        }
        let head = members[head];
        let others = members.iter().copied().filter(|&id| id != head).collect();
        cycles.push(Cycle { head, others });
    }
    cycles.reverse();
    Some(cycles)
}

impl Cycle {
    /// Whether the head has another member as a whole alternative, as in `head -> call | name`, and
    /// no other member is directly left-recursive.
    pub(super) fn is_choice_of_members(&self, draft: &Draft) -> bool {
        let is_direct = |&id: &NonterminalId| {
            draft.get(id).iter().any(|alternative| alternative.first_nonterminal() == Some(id))
        };
        let is_lone_member = |alternative: &Alternative| {
            alternative.symbols.len() == 1
                && alternative.first_nonterminal().is_some_and(|id| self.others.contains(&id))
        };
        draft.get(self.head).iter().any(is_lone_member) && !self.others.iter().any(is_direct)
    }

    /// Inlines the other members where they begin a rule of the head, and returns the inlined
    /// members. `copies` are the copies made for inner cycles, which may lie on this cycle too.
    pub(super) fn inline(
        &self,
        copies: &[NonterminalId],
        draft: &mut Draft,
        journal: &mut Journal,
    ) -> Result<Vec<Inlined>, LimitError> {
        let head = self.head;
        let before = journal.snapshot(draft, &[self.head]);
        let first_new = draft.nonterminals().len();
        let mut expansions = Expansions::default();
        let mut inlined = Vec::new();
        for member in self.inlining_order(copies, draft) {
            let (expansion, copy) = self.expansion_of(member, &mut expansions, draft)?;
            expansions.by_member.insert(member, expansion);
            inlined.push(Inlined { id: member, copy });
        }
        let mut alternatives = Vec::new();
        let own = draft.take(head);
        for outer in factored_if_layered(draft, head, own, |first_symbol| {
            expansions.by_member.contains_key(&first_symbol)
        })? {
            let is_named = outer
                .first_nonterminal()
                .is_some_and(|id| id != head && draft.record(id).purpose != Purpose::Operator);
            alternatives.extend(
                expansions
                    .expanded(&outer, draft)?
                    .into_iter()
                    .map(|alternative| (alternative, is_named)),
            );
        }
        draft.set(head, distinct(with_atoms_first(head, alternatives)))?;
        journal.record(|| Step {
            action: format!(
                "Inline {} at the beginning of the rules of {}",
                listed(self.others.iter().map(|&id| draft.mention(id)), 6),
                draft.mention(head)
            ),
            before,
            after: draft.format_rules_of(
                Vec::from_iter([head].into_iter().chain(draft.nonterminals().skip(first_new)))
                    .into_iter(),
            ),
        });
        Ok(inlined)
    }

    /// The other members and copies that lie on a cycle with the head. Each comes after the members
    /// that begin its rules, so that their expansions are known when it needs them.
    fn inlining_order(&self, copies: &[NonterminalId], draft: &Draft) -> Vec<NonterminalId> {
        let members = [&[self.head], &self.others[..], copies].concat();
        let graph = first_symbol_graph(draft, &members);
        let cycles = Components::of(&graph).of_node;
        let order = components_without(&graph, 0).members;
        let on_cycle = order
            .values()
            .iter()
            .filter(|&&place| place > 0 && cycles[place as usize] == cycles[0]);
        on_cycle.map(|&place| members[place as usize]).collect()
    }

    /// Returns the alternatives that replace the member `id` at the start of a rule, and the
    /// member's copy if it needs one. None of the alternatives begins with a member other than the
    /// head.
    ///
    /// A directly left-recursive member `A -> A α | β` derives `β α*`. Writing it as a repetition
    /// loses the tree node for each `α`, so that is done only for each `β` that begins with the
    /// head. The other `β` move to a copy of `A`, which stays left-recursive.
    fn expansion_of(
        &self,
        id: NonterminalId,
        expansions: &mut Expansions,
        draft: &mut Draft,
    ) -> Result<(Vec<Alternative>, Option<NonterminalId>), LimitError> {
        let (tails, bases): (Vec<_>, Vec<_>) = draft
            .get(id)
            .iter()
            .cloned()
            .partition(|alternative| alternative.first_nonterminal() == Some(id));
        let bases = factored_if_layered(draft, id, bases, |first_symbol| {
            expansions.by_member.contains_key(&first_symbol)
        })?;
        let expansion: Vec<_> =
            bases.iter().map(|base| expansions.expanded(base, draft)).collect::<Result<_, _>>()?;
        let expansion = distinct(expansion.concat());
        if tails.is_empty() && !draft.base().history.is_layered {
            return Ok((expansion, None));
        }
        let expansion =
            factored_if_layered(draft, id, expansion, |first_symbol| first_symbol == self.head)?;
        // What begins with the head is followed by a repetition of the tails.
        let (mut expansion, mut rest): (Vec<_>, Vec<_>) = expansion
            .into_iter()
            .partition(|alternative| alternative.first_nonterminal() == Some(self.head));
        let origin = draft.record(id).origin;
        let mut copy = None;
        if let Some(first) = tails.first().filter(|_| !expansion.is_empty()) {
            expansion =
                with_right_recursive_tails(draft, id, tails.clone(), expansion, first.origin)?;
        }
        // The rest moves to the copy, unless it is only single symbols and there are no tails.
        if !rest.is_empty()
            && (!tails.is_empty() || rest.iter().any(|alternative| alternative.symbols.len() > 1))
        {
            let name = draft.add_layer(id);
            copy = Some(name);
            let renamed = tails.into_iter().map(|tail| {
                Alternative::joined(&[&[name.into()], &tail.symbols[1..]], tail.origin, tail.recipe)
            });
            draft.set(name, renamed.chain(rest).collect())?;
            rest = vec![Alternative::unit(name, origin)];
        }
        expansion.extend(rest);
        Ok((expansion, copy))
    }
}

/// The results of [`Cycle::expansion_of`] for the members handled so far.
#[derive(Default)]
struct Expansions {
    by_member: FxHashMap<NonterminalId, Vec<Alternative>>,
    /// The number of symbols generated so far, which counts against the size limit.
    spent: usize,
}

impl Expansions {
    /// The alternatives that result from replacing the first symbol of `outer` by its expansion, or
    /// just `outer` if that symbol has no expansion.
    fn expanded(
        &mut self,
        outer: &Alternative,
        draft: &Draft,
    ) -> Result<Vec<Alternative>, LimitError> {
        let Some((first_symbol, expansion)) =
            outer.first_nonterminal().and_then(|id| self.by_member.get_key_value(&id))
        else {
            return Ok(vec![outer.clone()]);
        };
        self.spent +=
            expansion.iter().map(|inner| inner.symbols.len() + outer.symbols.len()).sum::<usize>();
        draft.check_room(self.spent)?;
        let is_group = draft.record(*first_symbol).purpose == Purpose::Operator;
        let joined = |inner: &Alternative| {
            // The result takes its origin from the alternative that contributes more symbols. If
            // the inner one comes from an EBNF group, any other symbol of the outer one decides.
            let inner_length = if is_group { 1 } else { inner.symbols.len().max(1) };
            let is_outer = outer.symbols.len() > inner_length;
            Alternative {
                origin: if is_outer { outer.origin } else { inner.origin },
                ..outer.with_first_expanded(inner, &draft.recipes)
            }
        };
        Ok(expansion.iter().map(joined).collect())
    }
}

/// In a layered grammar, merges the alternatives that begin with the same non-terminal, if
/// `is_wanted` accepts it: `B x | B y` becomes `B N`, with a new `N -> x | y`. Inlining `B` then
/// does not multiply them. In any other grammar, returns `alternatives` unchanged.
fn factored_if_layered(
    draft: &mut Draft,
    lhs: NonterminalId,
    alternatives: Vec<Alternative>,
    is_wanted: impl Fn(NonterminalId) -> bool,
) -> Result<Vec<Alternative>, LimitError> {
    if !draft.base().history.is_layered {
        return Ok(alternatives);
    }
    let bundle = |mut same: Vec<Alternative>| {
        let Alternative { symbols, origin, .. } = &same[0];
        if same.len() == 1 {
            return Ok(same.swap_remove(0));
        }
        let first_symbol = symbols[0];
        let origin = *origin;
        for rest in &mut same {
            rest.symbols.remove(0);
            rest.recipe = draft.recipes.defer(rest.recipe);
        }
        Ok(Alternative::joined(
            &[&[first_symbol, draft.define(lhs, same)?.into()]],
            origin,
            draft.recipes.resume(1),
        ))
    };
    grouped(alternatives, |alternative| {
        alternative.first_nonterminal().filter(|&first_symbol| is_wanted(first_symbol))
    })
    .into_iter()
    .map(bundle)
    .collect()
}

/// Given the `tails` `A α` and the `bases` `β` of `A -> A α | β`, adds `A' -> α A' | ε` to the
/// draft and returns `β A'` for each base. `origin` is used for the ε-rule if there are no bases.
pub(super) fn with_right_recursive_tails(
    draft: &mut Draft,
    lhs: NonterminalId,
    mut tails: Vec<Alternative>,
    mut bases: Vec<Alternative>,
    origin: Span,
) -> Result<Vec<Alternative>, LimitError> {
    let rest = draft.add(lhs);
    let recipes = &draft.recipes;
    for tail in &mut tails {
        tail.recipe = recipes.defer(recipes.continued(tail.symbols.len(), tail.recipe));
        tail.symbols.remove(0);
        tail.symbols.push(rest.into());
    }
    tails.push(Alternative::empty(
        bases.first().map_or(origin, |base| base.origin),
        recipes.parcel(),
    ));
    for base in &mut bases {
        base.recipe = recipes.continued(base.symbols.len(), base.recipe);
        base.symbols.reserve_exact(1);
        base.symbols.push(rest.into());
    }
    draft.set(rest, tails)?;
    Ok(bases)
}

/// Orders the head's alternatives for ANTLR, where an earlier alternative binds more tightly. The
/// flag of an alternative says whether it was inlined from a named non-terminal.
///
/// In `e -> e + e | call | x` with `call -> e ( )`, the author listed `call` after all operators,
/// as an atom. Once inlined it is a postfix operator, so it moves to the front to bind tightest.
fn with_atoms_first(
    head: NonterminalId,
    alternatives: Vec<(Alternative, bool)>,
) -> Vec<Alternative> {
    let ends_with_head =
        |alternative: &Alternative| alternative.symbols.last() == Some(&Symbol::from(head));
    let is_operator = |(alternative, is_inlined): &(Alternative, bool)| {
        ends_with_head(alternative)
            || (!is_inlined && alternative.first_nonterminal() == Some(head))
    };
    let needs_precedence = alternatives.iter().any(|(alternative, _)| ends_with_head(alternative));
    let first_atom = match alternatives.iter().rposition(is_operator) {
        Some(last_operator) if needs_precedence => last_operator + 1,
        _ => usize::MAX,
    };
    let mut ranked: Vec<_> = alternatives.into_iter().enumerate().collect();
    ranked.sort_by_key(|(place, (alternative, _))| {
        let moves_to_front = *place >= first_atom && alternative.first_nonterminal() == Some(head);
        !moves_to_front
    });
    ranked.into_iter().map(|(_, (alternative, _))| alternative).collect()
}

/// Removes the inlined members that nothing uses any longer. If a removed member has a copy that is
/// still used, the copy takes over its name.
pub(super) fn remove_orphans(draft: &mut Draft, inlined: &[Inlined], journal: &mut Journal) {
    if inlined.is_empty() {
        return;
    }
    let base = draft.base();
    let mut is_removable = vec![false; draft.nonterminals().len()];
    for Inlined { id, .. } in inlined {
        is_removable[id.index()] = true;
    }
    for id in base.entries() {
        is_removable[id.index()] = false;
    }
    let is_used = draft.reachable_from(base.nonterminals().filter(|id| !is_removable[id.index()]));
    let copy_of: FxHashMap<_, _> =
        inlined.iter().filter_map(|&Inlined { id, copy }| Some((id, copy?))).collect();
    for id in draft.nonterminals().filter(|id| !is_used[id.index()]) {
        if is_removable[id.index()] && id.index() < base.nonterminals().len() {
            journal
                .remark(|| format!("Remove {}, which nothing uses any longer", draft.mention(id)));
        }
        draft.remove(id);
    }
    // A copy may itself have been inlined and copied, so follow the chain to a copy that is used.
    for id in base.nonterminals().filter(|id| !is_used[id.index()]) {
        if let Some(last_copy) = std::iter::successors(Some(id), |id| copy_of.get(id).copied())
            .find(|copy| is_used[copy.index()])
        {
            draft.put_in_place_of(id, last_copy);
        }
    }
}
