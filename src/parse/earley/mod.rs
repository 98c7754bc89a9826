//! Earley's parser, for any grammar.
//!
//! - An item names the *call* that predicted it, rather than an input position. A call is a
//!   non-terminal at a position, with the items that wait for it there.
//! - A nullable symbol is stepped over when it is predicted (Aycock and Horspool), so only
//!   non-empty spans are ever completed.
//! - A chain of tail calls completes in one step (Leo), which keeps right recursion linear.
//! - An item that cannot go on with the next word is never made.

mod forest;

use rustc_hash::FxHashMap;

pub(crate) use forest::Forest;

use super::trace::{Mismatch, lookahead_at};
use crate::analysis::{Sets, Usefulness};
use crate::cancel;
use crate::grammar::{Grammar, Lookahead, NonterminalId, RuleId, Symbol, Word};
use crate::limits::{LimitError, MAX_PARSE_STEPS, TOO_MANY_PARSE_STEPS};

/// Ends the linked lists of the chart.
const NONE: u32 = u32::MAX;
/// The slots of the rule `→ start`, before and after its symbol.
const BEFORE_START: u32 = 0;
const AFTER_START: u32 = 1;

/// A place in a rule.
#[derive(Clone, Copy)]
struct Slot {
    rule: Option<RuleId>,
    next: Option<Symbol>,
    /// All after the next symbol derives ε and nothing else.
    is_tail_call: bool,
}

#[derive(Clone, Copy)]
struct Item {
    slot: u32,
    call: u32,
    /// The next item that waits for the same call.
    next_waiter: u32,
    /// The first of the ways by which it came about; none at the start of a rule.
    links: u32,
}

/// One way to an item: an item one slot earlier, and what was stepped over.
#[derive(Clone, Copy)]
struct Link {
    previous: u32,
    /// The completed span of a non-terminal; none for a terminal or a vanished non-terminal.
    span: u32,
    next: u32,
}

#[derive(Clone, Copy)]
struct Call {
    waiters: u32,
    /// Where a completion of this call ends up, past all tail calls; none until needed.
    top: u32,
    /// Its latest span, and where that ends.
    span: u32,
    span_end: u32,
}

/// One way to a span: a finished item of its call, or of a tail call below it. A span is the index
/// of its first completion.
#[derive(Clone, Copy)]
struct Completion {
    item: u32,
    next: u32,
}

#[derive(Default)]
struct Chart {
    items: Vec<Item>,
    links: Vec<Link>,
    calls: Vec<Call>,
    completions: Vec<Completion>,
}

pub(crate) struct Earley<'g> {
    grammar: &'g Grammar,
    sets: Sets,
    slots: Vec<Slot>,
    /// The first slot of each rule, unless it derives nothing.
    first_slots: Vec<Option<u32>>,
    /// The first slots of the rules that can begin with a lookahead.
    predictions: FxHashMap<(NonterminalId, Option<Lookahead>), std::ops::Range<usize>>,
    predicted_slots: Vec<u32>,
    chart: Chart,
    /// The latest call of each non-terminal, and the serial number of the set that made it.
    latest_calls: Vec<(u32, u64)>,
    set_serial: u64,
    in_set: FxHashMap<(u32, u32), u32>,
    /// The word after the set being built; `None` admits any.
    lookahead: Option<Lookahead>,
    steps: usize,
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

    /// The work done for all sentences so far.
    pub(crate) fn steps(&self) -> usize {
        self.steps
    }

    /// Gives up after about so many steps.
    pub(crate) fn accepts(&mut self, words: &[Word], budget: usize) -> Result<bool, LimitError> {
        self.step_limit = self.steps.saturating_add(budget);
        let result = self.run(words, false);
        self.step_limit = usize::MAX;
        Ok(result?.is_ok())
    }

    /// All trees of the sentence, or the first word that no sentence goes on with.
    pub(crate) fn parse(
        &mut self,
        words: &[Word],
    ) -> Result<Result<Forest<'_>, Mismatch>, LimitError> {
        let position = match self.run(words, false)? {
            Ok(root) => return Ok(Ok(Forest::new(self, root))),
            Err(position) => position,
        };
        // The lookahead has kept out the very items that tell what was expected.
        let mut expected =
            Vec::from_iter(self.run(&words[..position], true)?.ok().map(|_| Lookahead::End));
        let last_set = self
            .in_set
            .values()
            .map(|&item| self.slots[self.chart.items[item as usize].slot as usize]);
        expected.extend(last_set.filter_map(|slot| slot.next?.terminal()).map(Lookahead::Terminal));
        Ok(Err(Mismatch::new(position, expected)))
    }

    /// The accepting item, or the position at which the input fails.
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
            // Clearing costs the capacity, which one large set must not leave to all later ones.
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

    /// `way` is the previous item and the span stepped over.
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
        // The first link stays first: it leads only to older items, so first links never loop.
        let new = links.len() as u32;
        let next = match items[index as usize].links {
            NONE => std::mem::replace(&mut items[index as usize].links, new),
            first => std::mem::replace(&mut links[first as usize].next, new),
        };
        links.push(Link { previous, span, next });
    }

    fn advance(&mut self, item: u32, span: u32) {
        let Item { slot, call, .. } = self.chart.items[item as usize];
        self.add(slot + 1, call, Some((item, span)));
    }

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

    fn complete(&mut self, item: u32, position: u32) {
        let Item { slot, call, .. } = self.chart.items[item as usize];
        let lhs = self.slots[slot as usize].rule.map(|rule| self.grammar.rule(rule).lhs);
        if lhs.is_some_and(|lhs| self.latest_calls[lhs.index()] == (call, self.set_serial)) {
            // An empty span: `predict` has stepped over it.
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

    /// The only item that waits for a call, if the call is the last thing that it needs.
    fn tail_caller(&self, call: u32) -> Option<u32> {
        let waiter = self.chart.calls[call as usize].waiters;
        let item = self.chart.items[waiter as usize];
        (item.next_waiter == NONE && self.slots[item.slot as usize].is_tail_call).then_some(waiter)
    }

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
