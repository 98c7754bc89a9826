//! Rearranges rules so that helper non-terminals have the shapes that EBNF operators can express:
//!
//! ```text
//! choice   H -> a | b         (a | b)
//! option   H -> a | ε         a?
//! loop     H -> a H | ε       a*
//! ```
//!
//! For example, `H -> a H | b` is none of these. It becomes `H -> L b` with the loop
//! `L -> a L | ε`, and can then be written `a* b`. Such a right-recursive non-terminal is called a
//! *list* here, and the `a` of a loop is its *body*. The steps may change what a helper derives,
//! but they preserve the language of every other non-terminal.

use rustc_hash::FxHashMap;

use crate::grammar::{
    Builder, Grammar, Namer, NonterminalId, NonterminalRecord, Purpose, Style, Symbol,
};
use crate::source::Span;
use crate::util::multimap::grouped;

/// A right side, and the source text that it was derived from.
#[derive(Clone)]
pub(super) struct Alternative {
    pub symbols: Vec<Symbol>,
    pub origin: Span,
}

/// A copy of a grammar's rules that can be changed. The non-terminals keep their ids, and added
/// helpers get the ids that follow.
pub(super) struct EditableGrammar<'g> {
    base: &'g Grammar,
    /// Names the added helpers. It is created on first use.
    namer: Option<Namer<'g>>,
    /// Each added helper: the non-terminal of `base` that it was made for, and its own record.
    added: Vec<(NonterminalId, NonterminalRecord)>,
    /// The alternatives of each non-terminal.
    pub alternatives: Vec<Vec<Alternative>>,
    /// For each non-terminal, whether it may be written as an operator.
    pub is_helper: Vec<bool>,
}

impl<'g> EditableGrammar<'g> {
    pub(super) fn new(base: &'g Grammar, is_helper: Vec<bool>) -> Self {
        let alternatives_of = |id| {
            base.rules_of(id)
                .map(|it| Alternative { symbols: it.rhs.to_vec(), origin: it.origin })
                .collect()
        };
        EditableGrammar {
            base,
            namer: None,
            added: Vec::new(),
            alternatives: base.nonterminals().map(alternatives_of).collect(),
            is_helper,
        }
    }

    pub(super) fn ids(&self) -> impl DoubleEndedIterator<Item = NonterminalId> + Clone + use<> {
        (0..self.alternatives.len()).map(NonterminalId::new)
    }

    pub(super) fn record(&self, id: NonterminalId) -> &NonterminalRecord {
        match id.index().checked_sub(self.base.nonterminals().len()) {
            Some(index) => &self.added[index].1,
            None => self.base.nonterminal_record(id),
        }
    }

    /// Whether `id` is a helper that may have any shape. A helper for an operator that the author
    /// wrote already has the right one.
    pub(super) fn needs_reshaping(&self, id: NonterminalId) -> bool {
        self.is_helper[id.index()] && self.record(id).purpose != Purpose::Operator
    }

    /// Adds a helper, named after `parent`.
    pub(super) fn add(
        &mut self,
        parent: NonterminalId,
        alternatives: Vec<Alternative>,
    ) -> NonterminalId {
        let record = self.record(parent).clone();
        let name = self
            .namer
            .get_or_insert_with(|| Namer::new(self.base, Style::Textbook))
            .name_for(&record);
        let root = parent
            .index()
            .checked_sub(self.base.nonterminals().len())
            .map_or(parent, |it| self.added[it].0);
        self.added.push((root, record.helper(name, record.origin)));
        self.alternatives.push(alternatives);
        self.is_helper.push(true);
        NonterminalId::new(self.alternatives.len() - 1)
    }

    /// Whether `id` is like `H -> a H | b`: it uses itself, but only as the last of several
    /// symbols, and some alternative ends the recursion.
    pub(super) fn is_list(&self, id: NonterminalId) -> bool {
        let (alternatives, own) = (&self.alternatives[id.index()], Symbol::from(id));
        let is_tail_recursive_at_most = |alternative: &Alternative| match alternative
            .symbols
            .split_last()
        {
            Some((&last, before)) => !before.contains(&own) && (last != own || !before.is_empty()),
            None => true,
        };
        let repeats = |alternative: &Alternative| alternative.symbols.last() == Some(&own);
        alternatives.iter().all(is_tail_recursive_at_most)
            && alternatives.iter().any(repeats)
            && !alternatives.iter().all(repeats)
    }

    /// Moves a helper that ends every alternative of another helper out to that helper's only use:
    /// `H -> x K` and `K -> a H | b H` become `H -> x K H` and `K -> a | b`.
    pub(super) fn hoist_common_ends(&mut self) {
        // For each non-terminal: its number of uses and, if its last use ends an alternative, the
        // indices of that alternative's non-terminal and of the alternative.
        let mut uses: Vec<(usize, Option<(usize, usize)>)> =
            vec![(0, None); self.alternatives.len()];
        for (host, alternatives) in self.alternatives.iter().enumerate() {
            for (index, Alternative { symbols, .. }) in alternatives.iter().enumerate() {
                for (at, symbol) in symbols.iter().enumerate() {
                    let Some(id) = symbol.nonterminal() else { continue };
                    uses[id.index()] = (
                        uses[id.index()].0 + 1,
                        (at + 1 == symbols.len()).then_some((host, index)),
                    );
                }
            }
        }
        for id in self.ids().chain(self.ids().rev()) {
            let alternatives = &self.alternatives[id.index()];
            if let (1, Some((host, index))) = uses[id.index()]
                && self.needs_reshaping(id)
                && host != id.index()
                && self.alternatives[host][index].symbols.last() == Some(&id.into())
                && let Some(&Symbol::Nonterminal(end)) =
                    alternatives.first().and_then(|it| it.symbols.last())
                && alternatives.len() > 1
                && self.needs_reshaping(end)
                && alternatives
                    .iter()
                    .all(|alternative| alternative.symbols.last() == Some(&end.into()))
            {
                self.alternatives[id.index()]
                    .iter_mut()
                    .for_each(|alternative| _ = alternative.symbols.pop());
                self.alternatives[host][index].symbols.push(end.into());
            }
        }
    }

    /// `E -> a H | b H` becomes `E -> (a | b) H`, for a list `H`.
    pub(super) fn group_before_lists(&mut self, keeps_own_lines: &dyn Fn(&[Span]) -> bool) {
        let is_list: Vec<bool> =
            self.ids().map(|id| self.needs_reshaping(id) && self.is_list(id)).collect();
        for host in self.ids() {
            let mut places: FxHashMap<NonterminalId, Vec<usize>> = FxHashMap::default();
            for (place, Alternative { symbols, .. }) in
                self.alternatives[host.index()].iter().enumerate()
            {
                if let Some(&Symbol::Nonterminal(end)) = symbols.last()
                    && is_list.get(end.index()) == Some(&true)
                    && end != host
                    && symbols[0] != host.into()
                {
                    places.entry(end).or_default().push(place);
                }
            }
            let mut groups: Vec<_> = places.into_iter().filter(|entry| entry.1.len() > 1).collect();
            groups.sort_unstable();
            let mut alternatives: Vec<Option<Alternative>> =
                std::mem::take(&mut self.alternatives[host.index()])
                    .into_iter()
                    .map(Some)
                    .collect();
            for (end, places) in groups {
                let origins: Vec<Span> = places
                    .iter()
                    .filter_map(|&place| Some(alternatives[place].as_ref()?.origin))
                    .collect();
                if !keeps_own_lines(&origins) {
                    let mut starts: Vec<Alternative> =
                        places.iter().filter_map(|&place| alternatives[place].take()).collect();
                    starts.iter_mut().for_each(|alternative| _ = alternative.symbols.pop());
                    let symbols = vec![self.add(host, starts).into(), end.into()];
                    alternatives[places[0]] = Some(Alternative { symbols, origin: origins[0] });
                }
            }
            self.alternatives[host.index()] = alternatives.into_iter().flatten().collect();
        }
    }

    /// `E -> T < T | T > T | T` becomes `E -> T (< T | > T)?`, where `T` is a layer (the
    /// non-terminal for a level of precedence). ANTLR's analysis follows every path down to an
    /// operand, and each ungrouped rule like this one would triple the number of paths.
    pub(super) fn group_after_layers(&mut self) {
        for host in self.ids() {
            let alternatives = std::mem::take(&mut self.alternatives[host.index()]);
            let is_layer =
                |&id: &NonterminalId| id != host && self.record(id).purpose == Purpose::Layer;
            for mut group in grouped(alternatives, |alternative| {
                alternative.symbols.first()?.nonterminal().filter(is_layer)
            }) {
                let mut alternative = group[0].clone();
                if group.len() > 1 {
                    group.iter_mut().for_each(|alternative| _ = alternative.symbols.remove(0));
                    alternative.symbols =
                        vec![alternative.symbols[0], self.add(host, group).into()];
                }
                self.alternatives[host.index()].push(alternative);
            }
        }
    }

    /// `H -> α H | β` becomes `H -> L β`, with a loop `L`.
    pub(super) fn split_lists_into_loop_and_end(&mut self) {
        for id in self.ids() {
            let repeats =
                |alternative: &Alternative| alternative.symbols.last() == Some(&id.into());
            let has_end = self.alternatives[id.index()]
                .iter()
                .any(|alternative| !repeats(alternative) && !alternative.symbols.is_empty());
            if has_end && self.needs_reshaping(id) && self.is_list(id) {
                let (bodies, ends): (Vec<_>, Vec<_>) =
                    std::mem::take(&mut self.alternatives[id.index()])
                        .into_iter()
                        .partition(repeats);
                let origin = ends[0].origin;
                let symbols = vec![self.add_loop(id, bodies).into(), self.add(id, ends).into()];
                self.alternatives[id.index()] = vec![Alternative { symbols, origin }];
            }
        }
    }

    /// Adds a loop with these bodies. The last symbol of each is replaced by the new loop itself.
    fn add_loop(&mut self, parent: NonterminalId, mut bodies: Vec<Alternative>) -> NonterminalId {
        let id = NonterminalId::new(self.alternatives.len());
        bodies
            .iter_mut()
            .filter_map(|alternative| alternative.symbols.last_mut())
            .for_each(|last| *last = id.into());
        bodies.push(Alternative { symbols: Vec::new(), origin: bodies[0].origin });
        self.add(parent, bodies)
    }

    /// Moves the alternatives of a non-terminal with an ε-alternative into a new helper, so that
    /// `A -> a | ε` is written `A -> a?`. Returns the helper, or `None` if nothing changed.
    pub(super) fn wrap_nullable(&mut self, id: NonterminalId) -> Option<NonterminalId> {
        let (alternatives, own) = (&self.alternatives[id.index()], Symbol::from(id));
        let origin = alternatives.iter().find(|alternative| alternative.symbols.is_empty())?.origin;
        let is_loop = self.is_list(id)
            && alternatives
                .iter()
                .all(|alternative| alternative.symbols.last().is_none_or(|&it| it == own));
        if alternatives.len() == 1
            || alternatives.iter().any(|alternative| alternative.symbols.first() == Some(&own))
        {
            return None;
        }
        let mut alternatives = std::mem::take(&mut self.alternatives[id.index()]);
        let inner = if is_loop {
            alternatives.retain(|alternative| !alternative.symbols.is_empty());
            self.add_loop(id, alternatives)
        } else {
            self.add(id, alternatives)
        };
        self.alternatives[id.index()] = vec![Alternative { symbols: vec![inner.into()], origin }];
        Some(inner)
    }

    /// For loops that cannot be inlined, makes the name stand for one iteration:
    /// `H -> a H | b H | ε` becomes `H -> a | b`, and each use of `H` becomes `H*`.
    pub(super) fn name_loop_bodies(&mut self, loops: &[NonterminalId]) {
        let mut replacements = FxHashMap::default();
        for &id in loops {
            self.alternatives[id.index()]
                .retain_mut(|alternative| alternative.symbols.pop().is_some());
            replacements.insert(
                Symbol::from(id),
                NonterminalId::new(self.alternatives.len() + replacements.len()),
            );
        }
        for symbol in self
            .alternatives
            .iter_mut()
            .flatten()
            .flat_map(|alternative| &mut alternative.symbols)
            .filter(|_| !loops.is_empty())
        {
            *symbol = replacements.get(symbol).map_or(*symbol, |&id| id.into());
        }
        for &id in loops {
            let origin = self.record(id).origin;
            self.add_loop(id, vec![Alternative { symbols: vec![id.into(); 2], origin }]);
        }
    }

    /// Builds the grammar. The rules of each added helper follow those of the non-terminal that it
    /// was made for.
    pub(super) fn finish(self) -> Grammar {
        let mut builder = Builder::with_symbols_of(self.base);
        let mut followers: FxHashMap<NonterminalId, Vec<NonterminalId>> = FxHashMap::default();
        for (root, record) in self.added {
            followers.entry(root).or_default().push(builder.nonterminal(record));
        }
        for root in self.base.in_source_order() {
            for &id in [root].iter().chain(followers.get(&root).into_iter().flatten()) {
                self.alternatives[id.index()]
                    .iter()
                    .for_each(|it| builder.rule(id, it.symbols.iter().copied(), it.origin));
            }
        }
        let mut grammar = builder.finish(self.base.start(), |_, _| {});
        grammar.history = self.base.history;
        grammar
    }
}
