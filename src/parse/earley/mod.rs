//! Earley's parser, which works for any context-free grammar. See Earley, *An Efficient
//! Context-Free Parsing Algorithm* (1970).
//!
//! For each position in the input, the parser builds a set of *items*: rules with a dot that shows
//! how much of them has been matched. All the sets together are the *chart*. With `S -> a S | b`
//! and the input `a b`:
//!
//! ```text
//! set 0    S -> • a S                        predicted
//! set 1    S -> a • S      S -> • b          scanned a, then predicted
//! set 2    S -> b •        S -> a S •        scanned b, then completed
//! ```
//!
//! This version differs from the textbook's in four ways:
//!
//! - An item refers to the *call* that predicted it, instead of to an input position. A call is a
//!   non-terminal at a position, with the list of items that wait for it there.
//! - The dot moves over a nullable symbol as soon as that is predicted, so only non-empty matches
//!   are ever completed. See Aycock and Horspool, *Practical Earley Parsing* (2002).
//! - A call is a *tail call* if just one item waits for it, and that item needs no more input
//!   afterwards. A chain of tail calls is completed in one step, which keeps right recursion
//!   linear. See Leo, *A General Context-Free Parsing Algorithm Running in Linear Time on Every
//!   LR(k) Grammar without Using Lookahead* (1991).
//! - An item is not created if FIRST and FOLLOW show that it cannot continue with the next token.

mod forest;

use rustc_hash::FxHashMap;

pub(crate) use forest::Forest;

use super::trace::{Mismatch, lookahead_at};
use crate::analysis::{Sets, Usefulness};
use crate::cancel;
use crate::grammar::{Grammar, Lookahead, NonterminalId, RuleId, Symbol, Word};
use crate::limits::{LimitError, MAX_PARSE_STEPS, TOO_MANY_PARSE_STEPS};

/// A missing index. It also ends the linked lists of the chart.
const NONE: u32 = u32::MAX;
/// The two slots of an added rule whose right side is just the start symbol.
const BEFORE_START: u32 = 0;
const AFTER_START: u32 = 1;

/// A position of the dot in a rule. The slots of a rule are numbered consecutively.
#[derive(Clone, Copy)]
struct Slot {
    /// `None` for the added start rule.
    rule: Option<RuleId>,
    /// The symbol after the dot, or `None` at the end of the rule.
    next: Option<Symbol>,
    /// Whether `next` is the last symbol of the rule that can match any input. The symbols after it
    /// derive only ε.
    is_tail_call: bool,
}

/// An Earley item: a slot, and the call that predicted its rule.
#[derive(Clone, Copy)]
struct Item {
    slot: u32,
    call: u32,
    /// The next item that waits for the same call.
    next_waiter: u32,
    /// The head of the list of [`Link`]s that produced this item. [`NONE`] if the dot is at the
    /// beginning of the rule.
    links: u32,
}

/// One way in which an item was produced: by moving the dot of the item `previous` over one symbol.
#[derive(Clone, Copy)]
struct Link {
    previous: u32,
    /// The span that the symbol matched. [`NONE`] for a terminal, or for a non-terminal that
    /// matched the empty string.
    span: u32,
    /// The next link of the same item.
    next: u32,
}

/// A non-terminal that was predicted at one position of the input.
#[derive(Clone, Copy)]
struct Call {
    /// The head of the list of items that wait for the non-terminal.
    waiters: u32,
    /// The first call up the chain of tail calls that is not itself a tail call. Completing this
    /// call completes that one. [`NONE`] until it is first needed.
    top: u32,
    /// The latest span of the call.
    span: u32,
    /// The input position at which that span ends.
    span_end: u32,
}

/// One way to derive a *span*, which is a call's match of a non-empty part of the input. A span is
/// identified by the index of its first completion.
#[derive(Clone, Copy)]
struct Completion {
    /// A finished item of the span's call, or of a tail call below it.
    item: u32,
    /// The next completion of the same span.
    next: u32,
}

/// Everything that is built while parsing one input. The `u32` fields of its elements are indices
/// into these lists, and the items are in order of their sets.
#[derive(Default)]
struct Chart {
    items: Vec<Item>,
    links: Vec<Link>,
    calls: Vec<Call>,
    completions: Vec<Completion>,
}

/// An Earley parser for one grammar. It can parse many inputs, and reuses its tables.
pub(crate) struct Earley<'g> {
    grammar: &'g Grammar,
    sets: Sets,
    slots: Vec<Slot>,
    /// The first slot of each rule, or `None` if the rule derives no string of terminals.
    first_slots: Vec<Option<u32>>,
    /// A cache of the rules of a non-terminal that can begin with a lookahead, as a range of
    /// `predicted_slots`, which holds their first slots.
    predictions: FxHashMap<(NonterminalId, Option<Lookahead>), std::ops::Range<usize>>,
    predicted_slots: Vec<u32>,
    chart: Chart,
    /// The latest call of each non-terminal, and the serial number of the set that made it.
    latest_calls: Vec<(u32, u64)>,
    /// The serial number of the current set. It is never reset, so `latest_calls` need not be
    /// cleared between inputs.
    set_serial: u64,
    /// The items of the current set, by slot and call.
    in_set: FxHashMap<(u32, u32), u32>,
    /// The token after the current set. `None` turns off the filtering of items by lookahead.
    lookahead: Option<Lookahead>,
    steps: usize,
    /// Parsing fails once `steps` exceeds this.
    step_limit: usize,
}

impl<'g> Earley<'g> {
    pub(crate) fn new(grammar: &'g Grammar) -> Result<Self, LimitError> {
        let sets = Sets::of(grammar)?;
        let usefulness = Usefulness::of(grammar);
        let start = Some(grammar.start().into());
        let mut slots = vec![
            Slot { rule: None, next: start, is_tail_call: false },
            Slot { rule: None, next: None, is_tail_call: false },
        ];
        let is_only_empty = |symbol: &Symbol| {
            symbol
                .nonterminal()
                .is_some_and(|id| sets.nullable.contains(id) && sets.first.set(id).len() == 0)
        };
        let mut first_slots = Vec::new();
        for rule in grammar.rules() {
            first_slots.push(usefulness.all_productive(rule.rhs).then_some(slots.len() as u32));
            let last_non_empty = rule.rhs.iter().rposition(|symbol| !is_only_empty(symbol));
            let slot = |position| Slot {
                rule: Some(rule.id),
                next: rule.rhs.get(position).copied(),
                is_tail_call: Some(position) == last_non_empty,
            };
            slots.extend((0..=rule.rhs.len()).map(slot));
        }
        Ok(Earley {
            grammar,
            sets,
            slots,
            first_slots,
            predictions: FxHashMap::default(),
            predicted_slots: Vec::new(),
            chart: Chart::default(),
            latest_calls: vec![(NONE, 0); grammar.nonterminals().len()],
            set_serial: 0,
            in_set: FxHashMap::default(),
            lookahead: None,
            steps: 0,
            step_limit: usize::MAX,
        })
    }

    /// The number of steps taken for all inputs so far.
    pub(crate) fn steps(&self) -> usize {
        self.steps
    }

    /// Whether the tokens are a sentence of the grammar. Fails after about `budget` steps.
    pub(crate) fn accepts(&mut self, words: &[Word], budget: usize) -> Result<bool, LimitError> {
        self.step_limit = self.steps.saturating_add(budget);
        let result = self.run(words, false);
        self.step_limit = usize::MAX;
        Ok(result?.is_ok())
    }

    /// Returns all parse trees of the tokens, or else the first syntax error. The outer error means
    /// that a limit was reached.
    pub(crate) fn parse(
        &mut self,
        words: &[Word],
    ) -> Result<Result<Forest<'_>, Mismatch>, LimitError> {
        let position = match self.run(words, false)? {
            Ok(root) => return Ok(Ok(Forest::new(self, root))),
            Err(position) => position,
        };
        // Filtering by lookahead has dropped exactly the items that show what was expected. So
        // parse the valid prefix again, without filtering its last set.
        let mut expected =
            Vec::from_iter(self.run(&words[..position], true)?.ok().map(|_| Lookahead::End));
        let last_set = self
            .in_set
            .values()
            .map(|&item| self.slots[self.chart.items[item as usize].slot as usize]);
        expected.extend(last_set.filter_map(|slot| slot.next?.terminal()).map(Lookahead::Terminal));
        Ok(Err(Mismatch::new(position, expected)))
    }

    /// Builds the chart, and returns the accepting item, or else the position of the first error.
    /// If `is_prefix` is set, any token may follow `words`, so the last set is not filtered.
    fn run(&mut self, words: &[Word], is_prefix: bool) -> Result<Result<u32, usize>, LimitError> {
        let Chart { items, links, calls, completions } = &mut self.chart;
        items.clear();
        links.clear();
        calls.clear();
        completions.clear();
        let mut scanned: Vec<u32> = Vec::new();
        for position in 0..=words.len() {
            self.lookahead =
                lookahead_at(words, position).filter(|_| !is_prefix || position < words.len());
            if self.lookahead.is_none() && position < words.len() {
                return Ok(Err(position));
            }
            self.set_serial += 1;
            // Clearing a map takes time proportional to its capacity, so one large set would slow
            // down all later ones.
            if self.in_set.capacity() > 64 + 16 * self.in_set.len() {
                self.in_set = FxHashMap::default();
            }
            self.in_set.clear();
            let mut next = self.chart.items.len();
            if position == 0 {
                self.add(BEFORE_START, NONE, None);
            }
            scanned.drain(..).for_each(|item| self.advance(item, NONE));
            while let Some(&item) = self.chart.items.get(next) {
                match self.slots[item.slot as usize].next {
                    Some(Symbol::Terminal(_)) => scanned.push(next as u32),
                    Some(Symbol::Nonterminal(id)) => self.predict(id, next as u32),
                    None if item.slot == AFTER_START => {}
                    None => self.complete(next as u32, position as u32),
                }
                next += 1;
                cancel::check_at(next)?;
                if self.chart.links.len().max(self.chart.items.len()) > MAX_PARSE_STEPS
                    || self.steps > self.step_limit
                {
                    return Err(TOO_MANY_PARSE_STEPS);
                }
            }
            if scanned.is_empty() && position < words.len() {
                return Ok(Err(position));
            }
        }
        Ok(self.in_set.get(&(AFTER_START, NONE)).copied().ok_or(words.len()))
    }

    /// Whether an item at this slot could continue with the current lookahead.
    fn can_continue(&self, slot: u32) -> bool {
        let Some(lookahead) = self.lookahead else { return true };
        match self.slots[slot as usize] {
            Slot { next: Some(symbol), .. } => {
                self.sets.symbol_begins_with(symbol, lookahead)
                    || self.sets.nullable.contains(symbol)
            }
            Slot { rule: Some(rule), .. } => {
                self.sets.follow.set(self.grammar.rule(rule).lhs).contains(lookahead)
            }
            _ => lookahead == Lookahead::End,
        }
    }

    /// Adds an item to the current set, unless it is there already or cannot continue, and records
    /// how it was produced. `predecessor` is the previous item and the span that the dot moved
    /// over, or `None` for a predicted item.
    fn add(&mut self, slot: u32, call: u32, predecessor: Option<(u32, u32)>) {
        self.steps += 1;
        if !self.can_continue(slot) {
            return;
        }
        let Chart { items, links, .. } = &mut self.chart;
        let index = *self.in_set.entry((slot, call)).or_insert_with(|| {
            items.push(Item { slot, call, next_waiter: NONE, links: NONE });
            items.len() as u32 - 1
        });
        let Some((previous, span)) = predecessor else { return };
        // A new link goes after the first one. The first link refers only to older items, so
        // following first links never loops.
        let new = links.len() as u32;
        let next = match items[index as usize].links {
            NONE => std::mem::replace(&mut items[index as usize].links, new),
            first => std::mem::replace(&mut links[first as usize].next, new),
        };
        links.push(Link { previous, span, next });
    }

    /// Adds a copy of `item` with its dot moved over one symbol, which matched `span`.
    fn advance(&mut self, item: u32, span: u32) {
        let Item { slot, call, .. } = self.chart.items[item as usize];
        self.add(slot + 1, call, Some((item, span)));
    }

    /// Makes the item `waiter` wait for the non-terminal `id`. The first time that happens in a
    /// set, the rules of `id` are added.
    fn predict(&mut self, id: NonterminalId, waiter: u32) {
        if self.latest_calls[id.index()].1 != self.set_serial {
            let call = self.chart.calls.len() as u32;
            self.latest_calls[id.index()] = (call, self.set_serial);
            self.chart.calls.push(Call { waiters: NONE, top: NONE, span: NONE, span_end: NONE });
            let slots = self.predictions.entry((id, self.lookahead)).or_insert_with(|| {
                let start = self.predicted_slots.len();
                self.steps += self.grammar.rules_of(id).len();
                let rules = self.grammar.rules_of(id).filter(|rule| {
                    self.lookahead.is_none_or(|next| self.sets.begins_with(rule.rhs, next))
                });
                self.predicted_slots
                    .extend(rules.filter_map(|rule| self.first_slots[rule.id.index()]));
                start..self.predicted_slots.len()
            });
            slots.clone().for_each(|index| self.add(self.predicted_slots[index], call, None));
        }
        let call = &mut self.chart.calls[self.latest_calls[id.index()].0 as usize];
        self.chart.items[waiter as usize].next_waiter =
            std::mem::replace(&mut call.waiters, waiter);
        if self.sets.nullable.contains(id) {
            self.advance(waiter, NONE);
        }
    }

    /// Records that the finished `item` ends at `position`, and advances the items that wait for
    /// it.
    fn complete(&mut self, item: u32, position: u32) {
        let Item { slot, call, .. } = self.chart.items[item as usize];
        let lhs = self.slots[slot as usize].rule.map(|rule| self.grammar.rule(rule).lhs);
        if lhs.is_some_and(|lhs| self.latest_calls[lhs.index()] == (call, self.set_serial)) {
            // The item matched the empty string, and `predict` has already advanced its waiters.
            return;
        }
        let top = self.top_of(call) as usize;
        let Chart { calls, completions, .. } = &mut self.chart;
        let new = completions.len() as u32;
        if calls[top].span_end == position {
            let next = std::mem::replace(&mut completions[calls[top].span as usize].next, new);
            return completions.push(Completion { item, next });
        }
        completions.push(Completion { item, next: NONE });
        (calls[top].span, calls[top].span_end) = (new, position);
        let mut waiter = calls[top].waiters;
        while waiter != NONE {
            self.advance(waiter, new);
            waiter = self.chart.items[waiter as usize].next_waiter;
        }
    }

    /// If `call` is a tail call, the only item that waits for it.
    fn tail_caller(&self, call: u32) -> Option<u32> {
        let waiter = self.chart.calls[call as usize].waiters;
        let item = self.chart.items[waiter as usize];
        (item.next_waiter == NONE && self.slots[item.slot as usize].is_tail_call).then_some(waiter)
    }

    /// The call at the top of the chain of tail calls that begins at `call`. The answer is cached
    /// in every call on the chain.
    fn top_of(&mut self, call: u32) -> u32 {
        let unknown_above = |earley: &Self, call: u32| {
            let caller = earley
                .tail_caller(call)
                .filter(|_| earley.chart.calls[call as usize].top == NONE)?;
            Some(earley.chart.items[caller as usize].call)
        };
        let last = std::iter::successors(Some(call), |&call| unknown_above(self, call))
            .last()
            .unwrap_or(call);
        let top =
            Some(self.chart.calls[last as usize].top).filter(|&top| top != NONE).unwrap_or(last);
        let mut pending = Some(call);
        while let Some(call) = pending {
            pending = unknown_above(self, call);
            self.chart.calls[call as usize].top = top;
        }
        top
    }
}
