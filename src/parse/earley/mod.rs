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
mod splits;

use rustc_hash::FxHashMap;

pub(crate) use forest::Forest;
pub(super) use splits::Split;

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

/// The latest call of a non-terminal, and the serial number of the set that made it.
#[derive(Clone, Copy, PartialEq, Eq)]
struct LatestCall {
    call: u32,
    set_serial: u64,
}

/// What comes after the tokens that the parser is given.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sequel {
    EndOfInput,
    /// Any token may follow, so the last set is not filtered.
    Anything,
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
    /// Indexed by non-terminal.
    latest_calls: Vec<LatestCall>,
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
        // The slots `BEFORE_START` and `AFTER_START`.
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
            latest_calls: vec![
                LatestCall { call: NONE, set_serial: 0 };
                grammar.nonterminals().len()
            ],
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
        let result = self.run(words, Sequel::EndOfInput);
        self.step_limit = usize::MAX;
        Ok(result?.is_ok())
    }

    /// Returns all parse trees of the tokens, or else the first syntax error. The outer error means
    /// that a limit was reached.
    pub(crate) fn parse(
        &mut self,
        words: &[Word],
    ) -> Result<Result<Forest<'_>, Mismatch>, LimitError> {
        let position = match self.run(words, Sequel::EndOfInput)? {
            Ok(root) => return Ok(Ok(Forest::new(self, root))),
            Err(position) => position,
        };
        // Filtering by lookahead has dropped exactly the items that show what was expected. So
        // parse the valid prefix again, without filtering its last set.
        let prefix_is_sentence = self.run(&words[..position], Sequel::Anything)?.is_ok();
        let mut expected = Vec::new();
        if prefix_is_sentence {
            expected.push(Lookahead::End);
        }
        for &item in self.in_set.values() {
            let slot = self.chart.items[item as usize].slot;
            if let Some(Symbol::Terminal(id)) = self.slots[slot as usize].next {
                expected.push(Lookahead::Terminal(id));
            }
        }
        Ok(Err(Mismatch::new(position, expected)))
    }

    /// Builds the chart, and returns the accepting item, or else the position of the first error.
    fn run(&mut self, words: &[Word], sequel: Sequel) -> Result<Result<u32, usize>, LimitError> {
        self.clear_chart();
        // The items of the latest set whose dot is before the next token.
        let mut scanned: Vec<u32> = Vec::new();
        for position in 0..=words.len() {
            let is_at_end = position == words.len();
            self.lookahead = if is_at_end && sequel == Sequel::Anything {
                None
            } else {
                lookahead_at(words, position)
            };
            if self.lookahead.is_none() && !is_at_end {
                // The grammar does not have this token.
                return Ok(Err(position));
            }
            self.build_set(position, &mut scanned)?;
            if scanned.is_empty() && !is_at_end {
                return Ok(Err(position));
            }
        }
        let accepting_item = self.in_set.get(&(AFTER_START, NONE)).copied();
        Ok(accepting_item.ok_or(words.len()))
    }

    /// Makes a new, empty set the current one.
    fn begin_set(&mut self) {
        self.set_serial += 1;
        // Clearing a map takes time proportional to its capacity, so one large set would slow down
        // all later ones. A map that is mostly unused is replaced instead.
        if self.in_set.capacity() > 64 + 16 * self.in_set.len() {
            self.in_set = FxHashMap::default();
        }
        self.in_set.clear();
    }

    /// Predicts and completes until the current set, which begins at `first_item`, stops growing.
    /// Appends its items whose dot is before a terminal to `scanned`.
    fn close_set(
        &mut self,
        first_item: usize,
        position: usize,
        scanned: &mut Vec<u32>,
    ) -> Result<(), LimitError> {
        let mut next = first_item;
        while let Some(&item) = self.chart.items.get(next) {
            match self.slots[item.slot as usize].next {
                Some(Symbol::Terminal(_)) => scanned.push(next as u32),
                Some(Symbol::Nonterminal(id)) => self.predict(id, next as u32),
                None if item.slot == AFTER_START => {}
                None => self.complete(next as u32, position as u32),
            }
            next += 1;
            cancel::check_at(next)?;
            let chart_size = self.chart.links.len().max(self.chart.items.len());
            if chart_size > MAX_PARSE_STEPS || self.steps > self.step_limit {
                return Err(TOO_MANY_PARSE_STEPS);
            }
        }
        Ok(())
    }

    fn clear_chart(&mut self) {
        let Chart { items, links, calls, completions } = &mut self.chart;
        items.clear();
        links.clear();
        calls.clear();
        completions.clear();
    }

    /// Builds the set at `position` from `scanned`, the items whose next terminal ends there.
    /// Leaves in `scanned` the items of the new set that wait for a terminal.
    #[inline]
    fn build_set(&mut self, position: usize, scanned: &mut Vec<u32>) -> Result<(), LimitError> {
        self.begin_set();
        let first_item = self.chart.items.len();
        if position == 0 {
            self.add(BEFORE_START, NONE, None);
        }
        for item in scanned.drain(..) {
            self.advance(item, NONE);
        }
        self.close_set(first_item, position, scanned)
    }

    /// Whether an item at this slot could continue with the current lookahead.
    fn can_continue(&self, slot: u32) -> bool {
        let Some(lookahead) = self.lookahead else { return true };
        match self.slots[slot as usize] {
            Slot { next: Some(symbol), .. } => {
                self.sets.symbol_begins_with(symbol, lookahead)
                    || self.sets.nullable.contains(symbol)
            }
            Slot { next: None, rule: Some(rule), .. } => {
                self.sets.follow.set(self.grammar.rule(rule).lhs).contains(lookahead)
            }
            Slot { next: None, rule: None, .. } => lookahead == Lookahead::End,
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
        let insertion_point = match items[index as usize].links {
            NONE => &mut items[index as usize].links,
            first => &mut links[first as usize].next,
        };
        let next = *insertion_point;
        *insertion_point = new;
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
        if self.latest_calls[id.index()].set_serial != self.set_serial {
            let call = self.chart.calls.len() as u32;
            self.latest_calls[id.index()] = LatestCall { call, set_serial: self.set_serial };
            self.chart.calls.push(Call { waiters: NONE, top: NONE, span: NONE, span_end: NONE });
            for index in self.prediction(id) {
                self.add(self.predicted_slots[index], call, None);
            }
        }
        // Put the waiter at the head of the call's list.
        let call = &mut self.chart.calls[self.latest_calls[id.index()].call as usize];
        self.chart.items[waiter as usize].next_waiter = call.waiters;
        call.waiters = waiter;
        if self.sets.nullable.contains(id) {
            self.advance(waiter, NONE);
        }
    }

    /// The range of `predicted_slots` for the rules of `id` that can begin with the lookahead.
    fn prediction(&mut self, id: NonterminalId) -> std::ops::Range<usize> {
        let cached = self.predictions.entry((id, self.lookahead)).or_insert_with(|| {
            let start = self.predicted_slots.len();
            self.steps += self.grammar.rules_of(id).len();
            for rule in self.grammar.rules_of(id) {
                if self.lookahead.is_none_or(|next| self.sets.begins_with(rule.rhs, next))
                    && let Some(slot) = self.first_slots[rule.id.index()]
                {
                    self.predicted_slots.push(slot);
                }
            }
            start..self.predicted_slots.len()
        });
        cached.clone()
    }

    /// Records that the finished `item` ends at `position`, and advances the items that wait for
    /// it.
    fn complete(&mut self, item: u32, position: u32) {
        let Item { slot, call, .. } = self.chart.items[item as usize];
        let lhs = self.slots[slot as usize].rule.map(|rule| self.grammar.rule(rule).lhs);
        let made_in_this_set = LatestCall { call, set_serial: self.set_serial };
        if lhs.is_some_and(|lhs| self.latest_calls[lhs.index()] == made_in_this_set) {
            // The item matched the empty string, and `predict` has already advanced its waiters.
            return;
        }
        let top = self.top_of(call) as usize;
        let Chart { calls, completions, .. } = &mut self.chart;
        let new = completions.len() as u32;
        if calls[top].span_end == position {
            // The span is known, and its waiters have advanced. Link this completion in as second.
            let first = calls[top].span as usize;
            completions.push(Completion { item, next: completions[first].next });
            completions[first].next = new;
            return;
        }
        completions.push(Completion { item, next: NONE });
        calls[top].span = new;
        calls[top].span_end = position;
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
        // Climb to the top, or to a call that knows it.
        let mut highest = call;
        while let Some(above) = self.call_above_unless_cached(highest) {
            highest = above;
        }
        let top = match self.chart.calls[highest as usize].top {
            NONE => highest,
            cached => cached,
        };
        // Climb again, to cache the answer.
        let mut pending = Some(call);
        while let Some(call) = pending {
            pending = self.call_above_unless_cached(call);
            self.chart.calls[call as usize].top = top;
        }
        top
    }

    /// The next call up the chain. `None` if `call` is not a tail call, or already knows its top.
    fn call_above_unless_cached(&self, call: u32) -> Option<u32> {
        if self.chart.calls[call as usize].top != NONE {
            return None;
        }
        let caller = self.tail_caller(call)?;
        Some(self.chart.items[caller as usize].call)
    }
}
