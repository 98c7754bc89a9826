//! Brings helpers into the three shapes that operators have: a choice, an option, and a loop
//! `H -> α H | ε`. Each step keeps the language of every non-terminal that it does not hide.

use rustc_hash::FxHashMap;

use crate::grammar::{
    Builder, Grammar, Namer, NonterminalId, NonterminalRecord, Purpose, Style, Symbol,
};
use crate::source::Span;
use crate::util::multimap::grouped;

#[derive(Clone)]
pub(super) struct Line {
    pub symbols: Vec<Symbol>,
    pub origin: Span,
}

/// A grammar's rules under its own ids, with further helpers behind them.
pub(super) struct Sheet<'g> {
    base: &'g Grammar,
    namer: Option<Namer<'g>>,
    added: Vec<(NonterminalId, NonterminalRecord)>,
    pub lines: Vec<Vec<Line>>,
    /// Whether it may be written as an operator.
    pub is_helper: Vec<bool>,
}

impl<'g> Sheet<'g> {
    pub(super) fn new(base: &'g Grammar, is_helper: Vec<bool>) -> Self {
        let lines_of = |id| {
            base.rules_of(id)
                .map(|it| Line { symbols: it.rhs.to_vec(), origin: it.origin })
                .collect()
        };
        Sheet {
            base,
            namer: None,
            added: Vec::new(),
            lines: base.nonterminals().map(lines_of).collect(),
            is_helper,
        }
    }

    pub(super) fn ids(&self) -> impl DoubleEndedIterator<Item = NonterminalId> + Clone + use<> {
        (0..self.lines.len()).map(NonterminalId::new)
    }

    pub(super) fn record(&self, id: NonterminalId) -> &NonterminalRecord {
        match id.index().checked_sub(self.base.nonterminals().len()) {
            Some(index) => &self.added[index].1,
            None => self.base.nonterminal_record(id),
        }
    }

    /// The author's operators have their shapes already.
    pub(super) fn is_shapeless(&self, id: NonterminalId) -> bool {
        self.is_helper[id.index()] && self.record(id).purpose != Purpose::Operator
    }

    fn add(&mut self, parent: NonterminalId, lines: Vec<Line>) -> NonterminalId {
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
        self.lines.push(lines);
        self.is_helper.push(true);
        NonterminalId::new(self.lines.len() - 1)
    }

    /// Whether it uses itself, and only as the last of several symbols.
    pub(super) fn is_list(&self, id: NonterminalId) -> bool {
        let (lines, own) = (&self.lines[id.index()], Symbol::from(id));
        let is_fit = |line: &Line| match line.symbols.split_last() {
            Some((&last, before)) => !before.contains(&own) && (last != own || !before.is_empty()),
            None => true,
        };
        let goes_on = |line: &Line| line.symbols.last() == Some(&own);
        lines.iter().all(is_fit) && lines.iter().any(goes_on) && !lines.iter().all(goes_on)
    }

    /// `H -> x K` and `K -> a H | b H` become `H -> x K H` and `K -> a | b`.
    pub(super) fn hoist_common_ends(&mut self) {
        let mut uses: Vec<(usize, Option<(usize, usize)>)> = vec![(0, None); self.lines.len()];
        for (host, lines) in self.lines.iter().enumerate() {
            for (index, Line { symbols, .. }) in lines.iter().enumerate() {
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
            let lines = &self.lines[id.index()];
            if let (1, Some((host, index))) = uses[id.index()]
                && self.is_shapeless(id)
                && host != id.index()
                && self.lines[host][index].symbols.last() == Some(&id.into())
                && let Some(&Symbol::Nonterminal(end)) =
                    lines.first().and_then(|it| it.symbols.last())
                && lines.len() > 1
                && self.is_shapeless(end)
                && lines.iter().all(|line| line.symbols.last() == Some(&end.into()))
            {
                self.lines[id.index()].iter_mut().for_each(|line| _ = line.symbols.pop());
                self.lines[host][index].symbols.push(end.into());
            }
        }
    }

    /// `E -> a H | b H` becomes `E -> (a | b) H`, for a list `H`.
    pub(super) fn group_before_lists(&mut self, stays_apart: &dyn Fn(&[Span]) -> bool) {
        let is_list: Vec<bool> =
            self.ids().map(|id| self.is_shapeless(id) && self.is_list(id)).collect();
        for host in self.ids() {
            let mut places: FxHashMap<NonterminalId, Vec<usize>> = FxHashMap::default();
            for (place, Line { symbols, .. }) in self.lines[host.index()].iter().enumerate() {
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
            let mut lines: Vec<Option<Line>> =
                std::mem::take(&mut self.lines[host.index()]).into_iter().map(Some).collect();
            for (end, places) in groups {
                let origins: Vec<Span> = places
                    .iter()
                    .filter_map(|&place| Some(lines[place].as_ref()?.origin))
                    .collect();
                if !stays_apart(&origins) {
                    let mut starts: Vec<Line> =
                        places.iter().filter_map(|&place| lines[place].take()).collect();
                    starts.iter_mut().for_each(|line| _ = line.symbols.pop());
                    let symbols = vec![self.add(host, starts).into(), end.into()];
                    lines[places[0]] = Some(Line { symbols, origin: origins[0] });
                }
            }
            self.lines[host.index()] = lines.into_iter().flatten().collect();
        }
    }

    /// `E -> T < T | T > T | T` becomes `E -> T (< T | > T)?`, for a layer `T`. ANTLR's analysis walks
    /// each way to an atom, and there would be three times as many with each such rule.
    pub(super) fn group_behind_layers(&mut self) {
        for host in self.ids() {
            let lines = std::mem::take(&mut self.lines[host.index()]);
            let is_layer =
                |&id: &NonterminalId| id != host && self.record(id).purpose == Purpose::Layer;
            for mut group in
                grouped(lines, |line| line.symbols.first()?.nonterminal().filter(is_layer))
            {
                let mut line = group[0].clone();
                if group.len() > 1 {
                    group.iter_mut().for_each(|line| _ = line.symbols.remove(0));
                    line.symbols = vec![line.symbols[0], self.add(host, group).into()];
                }
                self.lines[host.index()].push(line);
            }
        }
    }

    /// `H -> α H | β` becomes `H -> L β`, with a loop `L`.
    pub(super) fn part_lists_from_their_ends(&mut self) {
        for id in self.ids() {
            let goes_on = |line: &Line| line.symbols.last() == Some(&id.into());
            let has_end = self.lines[id.index()]
                .iter()
                .any(|line| !goes_on(line) && !line.symbols.is_empty());
            if has_end && self.is_shapeless(id) && self.is_list(id) {
                let (turns, ends): (Vec<_>, Vec<_>) =
                    std::mem::take(&mut self.lines[id.index()]).into_iter().partition(goes_on);
                let origin = ends[0].origin;
                let symbols = vec![self.add_loop(id, turns).into(), self.add(id, ends).into()];
                self.lines[id.index()] = vec![Line { symbols, origin }];
            }
        }
    }

    /// The turns end in some symbol, which gives way to the loop.
    fn add_loop(&mut self, parent: NonterminalId, mut turns: Vec<Line>) -> NonterminalId {
        let id = NonterminalId::new(self.lines.len());
        turns
            .iter_mut()
            .filter_map(|line| line.symbols.last_mut())
            .for_each(|last| *last = id.into());
        turns.push(Line { symbols: Vec::new(), origin: turns[0].origin });
        self.add(parent, turns)
    }

    /// A rule that has an ε becomes one option or loop.
    pub(super) fn wrap_nullable(&mut self, id: NonterminalId) -> Option<NonterminalId> {
        let (lines, own) = (&self.lines[id.index()], Symbol::from(id));
        let origin = lines.iter().find(|line| line.symbols.is_empty())?.origin;
        let is_pure = self.is_list(id)
            && lines.iter().all(|line| line.symbols.last().is_none_or(|&it| it == own));
        if lines.len() == 1 || lines.iter().any(|line| line.symbols.first() == Some(&own)) {
            return None;
        }
        let mut lines = std::mem::take(&mut self.lines[id.index()]);
        let inner = if is_pure {
            lines.retain(|line| !line.symbols.is_empty());
            self.add_loop(id, lines)
        } else {
            self.add(id, lines)
        };
        self.lines[id.index()] = vec![Line { symbols: vec![inner.into()], origin }];
        Some(inner)
    }

    /// Each of these loops keeps its name for one turn, and a new one of that takes its place.
    pub(super) fn name_turns(&mut self, loops: &[NonterminalId]) {
        let mut replacements = FxHashMap::default();
        for &id in loops {
            self.lines[id.index()].retain_mut(|line| line.symbols.pop().is_some());
            replacements.insert(
                Symbol::from(id),
                NonterminalId::new(self.lines.len() + replacements.len()),
            );
        }
        for symbol in self
            .lines
            .iter_mut()
            .flatten()
            .flat_map(|line| &mut line.symbols)
            .filter(|_| !loops.is_empty())
        {
            *symbol = replacements.get(symbol).map_or(*symbol, |&id| id.into());
        }
        for &id in loops {
            let origin = self.record(id).origin;
            self.add_loop(id, vec![Line { symbols: vec![id.into(); 2], origin }]);
        }
    }

    pub(super) fn finish(self) -> Grammar {
        let mut builder = Builder::with_symbols_of(self.base);
        let mut followers: FxHashMap<NonterminalId, Vec<NonterminalId>> = FxHashMap::default();
        for (root, record) in self.added {
            followers.entry(root).or_default().push(builder.nonterminal(record));
        }
        for root in self.base.in_source_order() {
            for &id in [root].iter().chain(followers.get(&root).into_iter().flatten()) {
                self.lines[id.index()]
                    .iter()
                    .for_each(|it| builder.rule(id, it.symbols.iter().copied(), it.origin));
            }
        }
        let mut grammar = builder.finish(self.base.start(), |_, _| {});
        grammar.history = self.base.history;
        grammar
    }
}
