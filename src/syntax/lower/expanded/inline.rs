//! Replaces each use of a Menhir `%inline` rule by that rule's alternatives.
//!
//! ```text
//!   e: e op e | N    %inline op: PLUS | TIMES     becomes     e: e PLUS e | e TIMES e | N
//! ```
//!
//! Each copy then has the precedence of its own operator. An `%inline` rule that is recursive, lies
//! under a repeat, or would make the grammar huge stays a rule, which has the same language.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{Alternative, Item, ItemKind, Rule, Text};
use crate::limits::MAX_NESTING;

/// The most items that inlining may write.
const BUDGET: usize = 2_000_000;
/// The most copies that one alternative may become.
const MOST_COPIES: usize = 4_096;

/// The rules after inlining. An `%inline` rule is kept only if it is still used or is among
/// `starts`.
pub(super) fn inlined(rules: Vec<Rule>, starts: &[&str]) -> Vec<Rule> {
    let mut places: FxHashMap<Text, Option<usize>> = FxHashMap::default();
    for (index, rule) in rules.iter().enumerate() {
        let only = rule.is_inline().then_some(index);
        places.entry(rule.name.text.clone()).and_modify(|place| *place = None).or_insert(only);
    }
    let mut inliner =
        Inliner { states: vec![State::Waiting; rules.len()], rules, places, room: BUDGET };
    (0..inliner.rules.len()).for_each(|index| inliner.expand(index, 0));

    let Inliner { rules, places, .. } = inliner;
    let place = |name: &str| places.get(&Text::new(name)).copied().flatten();
    let mut pending: Vec<usize> =
        (0..rules.len()).filter(|&index| place(rules[index].name.as_str()).is_none()).collect();
    pending.extend(starts.iter().filter_map(|start| place(start)));
    let mut kept = FxHashSet::from_iter(pending.iter().copied());
    while let Some(index) = pending.pop() {
        rules[index].walk(&mut |item| {
            pending.extend(item.bare_name().and_then(place).filter(|&used| kept.insert(used)))
        });
    }
    rules
        .into_iter()
        .enumerate()
        .filter(|(index, _)| kept.contains(index))
        .map(|(_, rule)| rule)
        .collect()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Waiting,
    InProgress,
    Done,
}

struct Inliner {
    rules: Vec<Rule>,
    states: Vec<State>,
    /// For each name, the index of its rule if that is to be inlined.
    places: FxHashMap<Text, Option<usize>>,
    /// What is left of [`BUDGET`].
    room: usize,
}

impl Inliner {
    fn expand(&mut self, index: usize, depth: usize) {
        if self.states[index] != State::Waiting || depth == MAX_NESTING {
            return;
        }
        self.states[index] = State::InProgress;
        let alternatives = std::mem::take(&mut self.rules[index].alternatives);
        self.rules[index].alternatives =
            alternatives.iter().flat_map(|each| self.copies(each, depth)).collect();
        self.states[index] = State::Done;
    }

    /// The copies of `host`: one for each way to choose among the alternatives of the `%inline`
    /// rules that it uses.
    fn copies(&mut self, host: &Alternative, depth: usize) -> Vec<Alternative> {
        let mut copies: Vec<(Vec<Item>, _)> = vec![(Vec::new(), None)];
        let counts =
            |item: &&Item| item.matches_input() || matches!(item.kind, ItemKind::Precedence(_));
        for item in host.items.iter().filter(counts) {
            let Some(choices) = self.choices(item, &copies, host.items.len(), depth) else {
                copies.iter_mut().for_each(|(items, _)| items.push(item.clone()));
                continue;
            };
            let joined = |(before, origin): &(Vec<Item>, Option<_>), choice: &Alternative| {
                let mut taken = choice.clone();
                taken.move_spans(&|_| item.span);
                (
                    [&before[..], &taken.items].concat(),
                    choice.precedence().map(|_| choice.span).or(*origin),
                )
            };
            copies = copies
                .iter()
                .flat_map(|copy| choices.iter().map(|choice| joined(copy, choice)))
                .collect();
        }
        let alternative = |(items, origin): (Vec<Item>, Option<_>)| {
            let mut copy = Alternative { items: items.into(), span: host.symbols_span() };
            // A `%prec` is looked up by the origin of its rule, so a copy that has one gets an
            // origin of its own.
            origin.into_iter().for_each(|origin| copy.move_spans(&|_| origin));
            copy
        };
        copies.into_iter().map(alternative).collect()
    }

    /// The alternatives that replace `item`, or `None` if it is not to be inlined.
    fn choices<T>(
        &mut self,
        item: &Item,
        copies: &[(Vec<Item>, T)],
        longest: usize,
        depth: usize,
    ) -> Option<&[Alternative]> {
        let ItemKind::Name(name) = &item.unannotated().kind else { return None };
        let index = (*self.places.get(name)?)?;
        self.expand(index, depth + 1);
        let choices = &self.rules[index].alternatives;
        if self.states[index] != State::Done || copies.len() * choices.len() > MOST_COPIES {
            return None;
        }
        let before: usize = copies.iter().map(|copy| copy.0.len() + longest).sum();
        let mut taken = 0;
        self.rules[index].walk(&mut |_| taken += 1);
        self.room = self.room.checked_sub(before * choices.len() + taken * copies.len())?;
        Some(choices)
    }
}
