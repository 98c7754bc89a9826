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

impl Alternative {
    fn ends_with(&self, id: NonterminalId) -> bool {
        self.symbols.last() == Some(&id.into())
    }
}

/// A helper that folding added.
struct AddedHelper {
    /// The non-terminal of the base grammar that it was made for.
    root: NonterminalId,
    record: NonterminalRecord,
}

/// How a non-terminal is used in right sides.
#[derive(Clone, Copy, Default)]
struct Uses {
    count: usize,
    /// If the last use ends an alternative: the non-terminal that has it, and its index there.
    ended_alternative: Option<(NonterminalId, usize)>,
}

/// A copy of a grammar's rules that can be changed. The non-terminals keep their ids, and added
/// helpers get the ids that follow.
pub(super) struct EditableGrammar<'g> {
    base: &'g Grammar,
    /// Names the added helpers. It is created on first use.
    namer: Option<Namer<'g>>,
    added: Vec<AddedHelper>,
    /// The alternatives of each non-terminal.
    pub alternatives: Vec<Vec<Alternative>>,
    /// For each non-terminal, whether it may be written as an operator.
    pub is_helper: Vec<bool>,
}

impl<'g> EditableGrammar<'g> {
    pub(super) fn new(base: &'g Grammar, is_helper: Vec<bool>) -> Self {
        let alternatives_of = |id| {
            base.rules_of(id)
                .map(|rule| Alternative { symbols: rule.rhs.to_vec(), origin: rule.origin })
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

    /// `None` for a non-terminal of the base grammar.
    fn as_added(&self, id: NonterminalId) -> Option<&AddedHelper> {
        let index = id.index().checked_sub(self.base.nonterminals().len())?;
        Some(&self.added[index])
    }

    /// The non-terminals other than `id` in the alternatives of `id`, once for each use.
    pub(super) fn others_used_by(&self, id: NonterminalId) -> impl Iterator<Item = NonterminalId> {
        let symbols =
            self.alternatives[id.index()].iter().flat_map(|alternative| &alternative.symbols);
        symbols.filter_map(|symbol| symbol.nonterminal()).filter(move |&used| used != id)
    }

    pub(super) fn record(&self, id: NonterminalId) -> &NonterminalRecord {
        match self.as_added(id) {
            Some(added) => &added.record,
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
        let root = self.as_added(parent).map_or(parent, |added| added.root);
        self.added.push(AddedHelper { root, record: record.helper(name, record.origin) });
        self.alternatives.push(alternatives);
        self.is_helper.push(true);
        NonterminalId::new(self.alternatives.len() - 1)
    }

    /// Whether `id` is like `H -> a H | b`: it uses itself, but only as the last of several
    /// symbols, and some alternative ends the recursion.
    pub(super) fn is_list(&self, id: NonterminalId) -> bool {
        let alternatives = &self.alternatives[id.index()];
        let own = Symbol::from(id);
        let is_tail_recursive_at_most = |alternative: &Alternative| match alternative
            .symbols
            .split_last()
        {
            Some((&last, before)) => !before.contains(&own) && (last != own || !before.is_empty()),
            None => true,
        };
        let repeats = |alternative: &Alternative| alternative.ends_with(id);
        alternatives.iter().all(is_tail_recursive_at_most)
            && alternatives.iter().any(repeats)
            && !alternatives.iter().all(repeats)
    }

    /// Whether `id` is like `H -> a H | ε`: a list that only ε ends.
    pub(super) fn is_loop(&self, id: NonterminalId) -> bool {
        self.is_list(id)
            && self.alternatives[id.index()]
                .iter()
                .all(|alternative| alternative.symbols.is_empty() || alternative.ends_with(id))
    }

    /// Moves a helper that ends every alternative of another helper out to that helper's only use:
    /// `H -> x K` and `K -> a H | b H` become `H -> x K H` and `K -> a | b`.
    pub(super) fn hoist_common_ends(&mut self) {
        let uses = self.uses();
        // One move can make another possible, so the helpers are visited in both directions.
        for id in self.ids().chain(self.ids().rev()) {
            if let Uses { count: 1, ended_alternative: Some((host, index)) } = uses[id.index()]
                && self.needs_reshaping(id)
                && host != id
                && self.alternatives[host.index()][index].ends_with(id)
                && let Some(end) = self.common_end(id)
                && self.needs_reshaping(end)
            {
                for alternative in &mut self.alternatives[id.index()] {
                    alternative.symbols.pop();
                }
                self.alternatives[host.index()][index].symbols.push(end.into());
            }
        }
    }

    /// The uses of each non-terminal.
    fn uses(&self) -> Vec<Uses> {
        let mut all = vec![Uses::default(); self.alternatives.len()];
        for host in self.ids() {
            for (index, alternative) in self.alternatives[host.index()].iter().enumerate() {
                for (position, symbol) in alternative.symbols.iter().enumerate() {
                    let Some(id) = symbol.nonterminal() else { continue };
                    let is_last = position + 1 == alternative.symbols.len();
                    let uses = &mut all[id.index()];
                    uses.count += 1;
                    uses.ended_alternative = is_last.then_some((host, index));
                }
            }
        }
        all
    }

    /// If `id` has several alternatives, the non-terminal that ends them all.
    fn common_end(&self, id: NonterminalId) -> Option<NonterminalId> {
        let alternatives = &self.alternatives[id.index()];
        let end = alternatives.first()?.symbols.last()?.nonterminal()?;
        let is_common = alternatives.len() > 1
            && alternatives.iter().all(|alternative| alternative.ends_with(end));
        is_common.then_some(end)
    }

    /// `E -> a H | b H` becomes `E -> (a | b) H`, for a list `H`. Alternatives are left alone if
    /// `must_stay_apart` returns true for their source spans.
    pub(super) fn group_before_lists(&mut self, must_stay_apart: &dyn Fn(&[Span]) -> bool) {
        let is_list: Vec<bool> =
            self.ids().map(|id| self.needs_reshaping(id) && self.is_list(id)).collect();
        for host in self.ids() {
            let groups = self.alternatives_by_final_list(host, &is_list);
            // A group takes the place of its first alternative, and leaves `None` for the others.
            let alternatives = std::mem::take(&mut self.alternatives[host.index()]);
            let mut slots: Vec<Option<Alternative>> = alternatives.into_iter().map(Some).collect();
            for (list, places) in groups {
                let origins: Vec<Span> = places
                    .iter()
                    .filter_map(|&place| Some(slots[place].as_ref()?.origin))
                    .collect();
                if must_stay_apart(&origins) {
                    continue;
                }
                let mut starts: Vec<Alternative> =
                    places.iter().filter_map(|&place| slots[place].take()).collect();
                for start in &mut starts {
                    start.symbols.pop();
                }
                let symbols = vec![self.add(host, starts).into(), list.into()];
                slots[places[0]] = Some(Alternative { symbols, origin: origins[0] });
            }
            self.alternatives[host.index()] = slots.into_iter().flatten().collect();
        }
    }

    /// Each other list that ends several alternatives of `host`, with the indices of those
    /// alternatives. Left-recursive alternatives do not count.
    fn alternatives_by_final_list(
        &self,
        host: NonterminalId,
        is_list: &[bool],
    ) -> Vec<(NonterminalId, Vec<usize>)> {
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
        let mut groups: Vec<_> =
            places.into_iter().filter(|(_, places)| places.len() > 1).collect();
        groups.sort_unstable();
        groups
    }

    /// `E -> T < T | T > T | T` becomes `E -> T (< T | > T)?`, where `T` is a layer (the
    /// non-terminal for a level of precedence). ANTLR's analysis follows every path down to an
    /// operand, and each ungrouped rule like this one would triple the number of paths.
    pub(super) fn group_after_layers(&mut self) {
        for host in self.ids() {
            let alternatives = std::mem::take(&mut self.alternatives[host.index()]);
            let is_layer =
                |&id: &NonterminalId| id != host && self.record(id).purpose == Purpose::Layer;
            let first_layer = |alternative: &Alternative| {
                alternative.symbols.first()?.nonterminal().filter(is_layer)
            };
            for mut group in grouped(alternatives, first_layer) {
                let mut alternative = group[0].clone();
                if group.len() > 1 {
                    let layer = alternative.symbols[0];
                    for member in &mut group {
                        member.symbols.remove(0);
                    }
                    alternative.symbols = vec![layer, self.add(host, group).into()];
                }
                self.alternatives[host.index()].push(alternative);
            }
        }
    }

    /// `H -> α H | β` becomes `H -> L β`, with a loop `L`.
    pub(super) fn split_lists_into_loop_and_end(&mut self) {
        for id in self.ids() {
            let repeats = |alternative: &Alternative| alternative.ends_with(id);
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
        for body in &mut bodies {
            if let Some(last) = body.symbols.last_mut() {
                *last = id.into();
            }
        }
        bodies.push(Alternative { symbols: Vec::new(), origin: bodies[0].origin });
        self.add(parent, bodies)
    }

    /// Moves the alternatives of a non-terminal with an ε-alternative into a new helper, so that
    /// `A -> a | ε` is written `A -> a?`. A left-recursive non-terminal is left alone.
    pub(super) fn wrap_nullable(&mut self, id: NonterminalId) {
        let alternatives = &self.alternatives[id.index()];
        let empty = alternatives.iter().find(|alternative| alternative.symbols.is_empty());
        let Some(&Alternative { origin, .. }) = empty else { return };
        let is_left_recursive =
            alternatives.iter().any(|alternative| alternative.symbols.first() == Some(&id.into()));
        if alternatives.len() == 1 || is_left_recursive {
            return;
        }
        let is_loop = self.is_loop(id);
        let mut alternatives = std::mem::take(&mut self.alternatives[id.index()]);
        let inner = if is_loop {
            alternatives.retain(|alternative| !alternative.symbols.is_empty());
            self.add_loop(id, alternatives)
        } else {
            self.add(id, alternatives)
        };
        self.alternatives[id.index()] = vec![Alternative { symbols: vec![inner.into()], origin }];
    }

    /// For loops that cannot be inlined, makes the name stand for one iteration:
    /// `H -> a H | b H | ε` becomes `H -> a | b`, and each use of `H` becomes `H*`.
    pub(super) fn name_loop_bodies(&mut self, loops: &[NonterminalId]) {
        if loops.is_empty() {
            return;
        }
        // Reduce each loop to its bodies, and work out the id that its `H*` will get below.
        let mut stars = FxHashMap::default();
        for (number, &id) in loops.iter().enumerate() {
            let bodies = &mut self.alternatives[id.index()];
            bodies.retain(|alternative| !alternative.symbols.is_empty());
            for body in bodies {
                body.symbols.pop();
            }
            stars.insert(Symbol::from(id), NonterminalId::new(self.alternatives.len() + number));
        }
        for alternative in self.alternatives.iter_mut().flatten() {
            for symbol in &mut alternative.symbols {
                if let Some(&star) = stars.get(symbol) {
                    *symbol = star.into();
                }
            }
        }
        for &id in loops {
            let origin = self.record(id).origin;
            // The second symbol is a placeholder, which `add_loop` replaces.
            self.add_loop(id, vec![Alternative { symbols: vec![id.into(); 2], origin }]);
        }
    }

    /// Builds the grammar. The rules of each added helper follow those of the non-terminal that it
    /// was made for.
    pub(super) fn finish(self) -> Grammar {
        let mut builder = Builder::with_symbols_of(self.base);
        let mut followers: FxHashMap<NonterminalId, Vec<NonterminalId>> = FxHashMap::default();
        for AddedHelper { root, record } in self.added {
            followers.entry(root).or_default().push(builder.nonterminal(record));
        }
        for root in self.base.in_source_order() {
            for &id in [root].iter().chain(followers.get(&root).into_iter().flatten()) {
                for Alternative { symbols, origin } in &self.alternatives[id.index()] {
                    builder.rule(id, symbols.iter().copied(), *origin);
                }
            }
        }
        let mut grammar = builder.finish(self.base.start(), |_, _| {});
        grammar.history = self.base.history;
        grammar
    }
}
