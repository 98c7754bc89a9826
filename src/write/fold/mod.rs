//! A grammar with operators in the place of helpers.

mod operators;
mod shapes;

pub(crate) use operators::{Operators, Placement};
use shapes::EditableGrammar;

use crate::analysis::graph::{Components, Graph};
use crate::grammar::{Grammar, NonterminalId, Purpose, Symbol};
use crate::source::Span;

/// Brackets nest no deeper than this, so writers may recurse on them.
const MAX_NESTING: usize = 12;
/// The copies of a helper may add so many symbols.
const MAX_COPIED_FOR_HELPER: usize = 6;
/// In a tree, the rule for a helper that holds others would lie across the author's grouping.
const MAX_COPIED_FOR_NESTED_HELPER: usize = 5_000;
/// The same for the author's own operators.
const MAX_COPIED_FOR_OPERATOR: usize = 30;

/// What is folded.
#[derive(Clone, Copy)]
pub(crate) enum Reach<'a> {
    Nothing,
    /// Also the author's own lists, options and primed non-terminals.
    Everything,
    /// Only what transformations made, and all of that if it can be.
    NewHelpers,
    /// Every helper, but for the alternatives that the test wants on lines of their own.
    Helpers(&'a dyn Fn(&[Span]) -> bool),
}

pub(crate) struct Folded {
    /// The symbols of the given grammar have the same ids in it.
    pub grammar: Grammar,
    is_inlined: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Times {
    Once,
    AtMostOnce,
    Any,
    AtLeastOnce,
}

pub(crate) enum Part<'f> {
    Symbol(Symbol),
    Group(Times, Vec<Choice<'f>>),
}

#[derive(Clone, Copy)]
pub(crate) struct Choice<'f> {
    pub symbols: &'f [Symbol],
    pub origin: Span,
}

impl Folded {
    pub(crate) fn of(grammar: &Grammar, reach: Reach) -> Self {
        if matches!(reach, Reach::Nothing) {
            return Folded {
                grammar: grammar.clone(),
                is_inlined: vec![false; grammar.nonterminals().len()],
            };
        }
        let is_helper = |id: NonterminalId| {
            let record = grammar.nonterminal_record(id);
            let is_reached = match (record.purpose, reach) {
                (Purpose::Helper, _) => true,
                (Purpose::Operator, _) => !matches!(reach, Reach::NewHelpers),
                (Purpose::Own, Reach::Everything) => record.name.ends_with('\''),
                (Purpose::Own | Purpose::Layer, _) => false,
            };
            is_reached && id != grammar.start() && !record.is_entry && grammar.has_rules(id)
        };
        let keeps_own_lines =
            if let Reach::Helpers(test) = reach { test } else { &|_: &[Span]| false };
        let mut editable =
            EditableGrammar::new(grammar, grammar.nonterminals().map(is_helper).collect());
        if matches!(reach, Reach::NewHelpers) {
            editable.group_after_layers();
        }
        editable.hoist_common_ends();
        editable.group_before_lists(keeps_own_lines);
        editable.split_lists_into_loop_and_end();
        let max_copied_if_nested = if matches!(reach, Reach::NewHelpers) {
            MAX_COPIED_FOR_NESTED_HELPER
        } else {
            MAX_COPIED_FOR_HELPER
        };
        let mut is_inlined = choose_inlined(&editable, max_copied_if_nested, keeps_own_lines);
        let named = editable.ids().filter(|id| !is_inlined[id.index()]);
        if matches!(reach, Reach::Everything) {
            named.for_each(|id| _ = editable.wrap_nullable(id));
        } else {
            let loops: Vec<_> =
                named.filter(|&id| editable.needs_reshaping(id) && editable.is_list(id)).collect();
            editable.name_loop_bodies(&loops);
        }
        is_inlined.resize(editable.alternatives.len(), true);
        Folded { grammar: editable.finish(), is_inlined }
    }

    pub(crate) fn is_inlined(&self, id: NonterminalId) -> bool {
        self.is_inlined[id.index()]
    }

    /// The non-terminals that are written as rules, in source order.
    pub(crate) fn named(&self) -> Vec<NonterminalId> {
        let mut order = self.grammar.in_source_order();
        order.retain(|&id| !self.is_inlined(id));
        order
    }

    fn group(&self, symbol: Symbol) -> Option<(Times, Vec<Choice<'_>>)> {
        let rules = self.grammar.rules_of(symbol.nonterminal().filter(|&id| self.is_inlined(id))?);
        let is_loop = rules.clone().any(|rule| rule.rhs.last() == Some(&symbol));
        let choices: Vec<Choice> = (rules.clone().filter(|rule| !rule.rhs.is_empty()))
            .map(|rule| Choice {
                symbols: &rule.rhs[..rule.rhs.len() - usize::from(is_loop)],
                origin: rule.origin,
            })
            .collect();
        let times = match () {
            () if is_loop => Times::Any,
            () if choices.len() < rules.len() => Times::AtMostOnce,
            () => Times::Once,
        };
        Some((times, choices))
    }

    /// `((a | b))*` has the choices of its inner group.
    fn flattened<'f>(&'f self, choices: Vec<Choice<'f>>) -> Vec<Choice<'f>> {
        match choices[..] {
            [Choice { symbols: &[only], .. }]
                if let Some((Times::Once, inner)) = self.group(only) =>
            {
                self.flattened(inner)
            }
            _ => choices,
        }
    }

    /// A right side as it is written. `x x*` is `x+`, unless the author wrote that star.
    pub(crate) fn parts<'f>(&'f self, symbols: &'f [Symbol]) -> Vec<Part<'f>> {
        let (mut parts, mut rest) = (Vec::new(), symbols);
        while let Some((&symbol, before)) = rest.split_last() {
            rest = before;
            let Some((mut times, choices)) = self.group(symbol) else {
                parts.push(Part::Symbol(symbol));
                continue;
            };
            let is_written_star = symbol
                .nonterminal()
                .is_some_and(|id| self.grammar.purpose(id) == Purpose::Operator)
                && choices.first().is_some_and(|it| it.origin != self.grammar.origin(symbol));
            if times == Times::Any
                && !is_written_star
                && let Some(length) = self.preceding_body_length(before, &choices)
                && !(length == before.len() && self.begins_left_recursive_rule(&symbols[..=length]))
            {
                (times, rest) = (Times::AtLeastOnce, &before[..before.len() - length]);
            }
            if !choices.is_empty() {
                parts.push(Part::Group(times, self.flattened(choices)));
            }
        }
        parts.reverse();
        parts
    }

    /// Whether a rule of the first symbol begins so, in a grammar mended for ANTLR. That must see the
    /// name that begins a left-recursive rule outside all operators.
    fn begins_left_recursive_rule(&self, symbols: &[Symbol]) -> bool {
        let first = symbols[0].nonterminal().filter(|_| self.grammar.history.is_antlr_form);
        first.is_some_and(|id| self.grammar.rules_of(id).any(|rule| rule.rhs.starts_with(symbols)))
    }

    /// How many of the last symbols are one turn of a loop.
    fn preceding_body_length(&self, symbols: &[Symbol], body: &[Choice]) -> Option<usize> {
        if let [only] = body
            && symbols.ends_with(only.symbols)
        {
            return Some(only.symbols.len());
        }
        let (times, choices) = self.group(*symbols.last()?)?;
        (times == Times::Once
            && choices.iter().map(|it| it.symbols).eq(body.iter().map(|it| it.symbols)))
        .then_some(1)
    }
}

/// A helper is inlined if it is used, has a shape, and its copies stay small.
fn choose_inlined(
    editable: &EditableGrammar,
    max_copied_if_nested: usize,
    keeps_own_lines: &dyn Fn(&[Span]) -> bool,
) -> Vec<bool> {
    let inner = |id: NonterminalId| {
        let symbols =
            editable.alternatives[id.index()].iter().flat_map(|alternative| &alternative.symbols);
        symbols.filter_map(|symbol| symbol.nonterminal()).filter(move |&used| used != id)
    };
    let mut uses = vec![0usize; editable.alternatives.len()];
    for host in editable.ids() {
        // The loop of `(a b)+` repeats the group before it, which is written once.
        let is_repeat = |used: &NonterminalId| {
            let [outer, inner] = [host, *used].map(|id| editable.record(id));
            [outer, inner].iter().all(|it| it.purpose == Purpose::Operator)
                && outer.origin == inner.origin
                && editable.is_list(host)
        };
        inner(host).filter(|used| !is_repeat(used)).for_each(|used| uses[used.index()] += 1);
    }
    let is_candidate = |id: NonterminalId| {
        let alternatives = &editable.alternatives[id.index()];
        let is_recursive =
            alternatives.iter().any(|alternative| alternative.symbols.contains(&id.into()));
        let is_loop = editable.is_list(id)
            && alternatives
                .iter()
                .all(|alternative| alternative.symbols.last().is_none_or(|&it| it == id.into()));
        let only_repeats_a_helper = || matches!(&alternatives[..], [body, _] if is_loop && matches!(body.symbols[..], [Symbol::Nonterminal(it), _] if editable.needs_reshaping(it)));
        let origins = || {
            alternatives
                .iter()
                .filter(|it| !is_loop || !it.symbols.is_empty())
                .map(|alternative| alternative.origin)
                .collect::<Vec<_>>()
        };
        editable.is_helper[id.index()]
            && uses[id.index()] > 0
            && (!is_recursive || is_loop)
            && (!editable.needs_reshaping(id)
                || only_repeats_a_helper()
                || !keeps_own_lines(&origins()))
    };
    let mut is_inlined: Vec<bool> = editable.ids().map(is_candidate).collect();
    let components = |is_inlined: &[bool]| {
        let mut graph = Graph::default();
        editable.ids().for_each(|id| {
            graph.push(inner(id).filter(|it| is_inlined[it.index()]).map(|it| it.index() as u32))
        });
        Components::of(&graph).members
    };
    // On a cycle, those that are entered from outside keep their names.
    for &member in components(&is_inlined).lists().filter(|it| it.len() > 1).flatten() {
        is_inlined[member as usize] &= uses[member as usize] == 1;
    }
    let (mut sizes, mut depths) = (vec![0usize; uses.len()], vec![0; uses.len()]);
    for members in components(&is_inlined).lists() {
        for id in members.iter().map(|&member| NonterminalId::new(member as usize)) {
            let inlined = inner(id).filter(|it| is_inlined[it.index()]).map(NonterminalId::index);
            let own: usize = editable.alternatives[id.index()]
                .iter()
                .map(|alternative| alternative.symbols.len())
                .sum();
            let size = inlined.clone().fold(own, |size, it| size.saturating_add(sizes[it]));
            let depth = 1 + inlined.map(|it| depths[it]).max().unwrap_or(0);
            let max_copied = match () {
                () if !editable.needs_reshaping(id) => MAX_COPIED_FOR_OPERATOR,
                () if inner(id).any(|it| editable.is_helper[it.index()]) => max_copied_if_nested,
                () => MAX_COPIED_FOR_HELPER,
            };
            (sizes[id.index()], depths[id.index()]) = (size, depth);
            is_inlined[id.index()] &= members.len() == 1
                && depth <= MAX_NESTING
                && size.saturating_mul(uses[id.index()].saturating_sub(1)) <= max_copied;
        }
    }
    is_inlined
}
