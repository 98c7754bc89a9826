//! Reads the parse trees of a sentence out of Earley's chart: counts them, or extracts one or two.
//!
//! ```text
//! E -> E + E | x      x + x + x has 2 trees: (x + x) + x and x + (x + x)
//! ```
//!
//! The links in the chart already form a shared packed parse forest, so no other structure is
//! built. Each [`Node`] is a set of partial trees, and is made by one of several *choices*. The
//! number of its trees is the sum, over its choices, of the product of the numbers for the parts of
//! the choice. The parent module defines items, slots, calls, spans and tail calls.

use rustc_hash::FxHashMap;

use super::{Earley, NONE};
use crate::cancel;
use crate::grammar::{Derivation, NonterminalId, RuleId, Symbol};
use crate::limits::{LimitError, MAX_PARSE_STEPS, TOO_MANY_PARSE_STEPS};
use crate::parse::TreeCount;

/// The most multiplications of 64-bit words that counting may take. Each is far cheaper than a step
/// of the parser, hence the higher limit.
const MAX_WORD_PRODUCTS: usize = MAX_PARSE_STEPS * 100;
/// The most 64-bit words that the large counts of all nodes may occupy.
const MAX_STORED_WORDS: usize = MAX_PARSE_STEPS * 2;

/// All parse trees of the sentence that an [`Earley`] parser has just accepted.
pub(crate) struct Forest<'e> {
    earley: &'e Earley<'e>,
    /// The accepting item.
    root: u32,
}

/// A set of partial trees. It is the union of its [`Forest::choices`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    /// The symbols before the dot of this item.
    Item(u32),
    /// A non-terminal that derives a non-empty part of the input.
    Span(u32),
    /// The rules that enclose this tail call, up to the top of its chain of tail calls. The parser
    /// skipped their completed items.
    Callers(u32),
    /// A non-terminal that derives the empty string.
    Empty(NonterminalId),
    /// The symbols of a rule from this slot on, all deriving the empty string.
    EmptyRest(u32),
}

/// One way to make a node: any tree of the first part with any tree of the second. A part that is
/// `None` contributes nothing.
type Choice = [Option<Node>; 2];

/// The progress of counting the trees of one node.
enum State {
    Unseen,
    /// The node's parts are being counted. Reaching the node again means that there is a cycle.
    Open,
    Counted(TreeCount),
}

/// Which of its two visits to a node counting makes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    BeforeParts,
    AfterParts,
}

/// Which tree to extract.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tree {
    /// Every node takes its first choice.
    First,
    /// Like `First`, except that the first node that has several choices takes its second one.
    Second,
}

impl<'e> Forest<'e> {
    pub(super) fn new(earley: &'e Earley<'e>, root: u32) -> Self {
        Forest { earley, root }
    }

    /// Appends the ways to make `node` to `out`. Always taking the first choice gives a finite
    /// tree, even if the forest has cycles.
    fn choices(&self, node: Node, out: &mut Vec<Choice>) {
        let Earley { chart, slots, .. } = self.earley;
        match node {
            // No symbol is before the dot.
            Node::Item(item) if chart.items[item as usize].links == NONE => out.push([None, None]),
            // Each link is a choice: the previous item, and the symbol that the dot moved over.
            Node::Item(item) => {
                let item = chart.items[item as usize];
                let stepped_over = slots[item.slot as usize - 1].next.and_then(Symbol::nonterminal);
                let mut next = item.links;
                while next != NONE {
                    let link = chart.links[next as usize];
                    let symbol = match link.span {
                        // A non-terminal matched the empty string, and a terminal needs no node.
                        NONE => stepped_over.map(Node::Empty),
                        span => Some(Node::Span(span)),
                    };
                    out.push([Some(Node::Item(link.previous)), symbol]);
                    next = link.next;
                }
            }
            // Each completion is a choice.
            Node::Span(span) => {
                let mut next = span;
                while next != NONE {
                    let completion = chart.completions[next as usize];
                    out.push(self.item_with_callers(completion.item));
                    next = completion.next;
                }
            }
            Node::Callers(call) => {
                if let Some(caller) = self.earley.tail_caller(call) {
                    out.push(self.item_with_callers(caller));
                }
            }
            // Each nullable rule is a choice. The witness comes first, since it leads to no cycle.
            Node::Empty(id) => {
                let nullable = &self.earley.sets.nullable;
                let others = self.earley.grammar.rules_of(id).filter(|rule| {
                    nullable.contains_all(rule.rhs) && Some(rule.id) != nullable.witness(id)
                });
                let rules = nullable.witness(id).into_iter().chain(others.map(|rule| rule.id));
                out.extend(rules.map(|rule| {
                    [self.earley.first_slots[rule.index()].map(Node::EmptyRest), None]
                }));
            }
            Node::EmptyRest(slot) => {
                out.push(match slots[slot as usize].next.and_then(Symbol::nonterminal) {
                    Some(id) => [Some(Node::Empty(id)), Some(Node::EmptyRest(slot + 1))],
                    None => [None, None],
                });
            }
        }
    }

    /// The choice made of `item` and, if its call is a tail call, the rules that enclose it.
    fn item_with_callers(&self, item: u32) -> Choice {
        let call = self.earley.chart.items[item as usize].call;
        let is_tail_call = self.earley.tail_caller(call).is_some();
        [Some(Node::Item(item)), is_tail_call.then_some(Node::Callers(call))]
    }

    /// All the parts of one choice of `node`.
    fn parts(&self, node: Node, choice: Choice) -> impl Iterator<Item = Node> {
        choice.into_iter().flatten().chain(self.after_tail_call(node))
    }

    /// For a [`Node::Callers`], the symbols after the tail call, which derive the empty string.
    /// They are a third part of that node's only choice. `None` for any other node.
    fn after_tail_call(&self, node: Node) -> Option<Node> {
        let Node::Callers(call) = node else { return None };
        let caller = self.earley.chart.items[self.earley.tail_caller(call)? as usize];
        Some(Node::EmptyRest(caller.slot + 1))
    }

    /// The number of parse trees. Every node has at least one tree, so a cycle that the root can
    /// reach means infinitely many.
    pub(crate) fn count(&self) -> Result<TreeCount, LimitError> {
        let mut states = States::new(self.earley);
        let mut pending = vec![(Node::Item(self.root), Visit::BeforeParts)];
        let mut choices = Vec::new();
        let mut word_products = 0;
        let mut stored_words = 0;
        while let Some((node, visit)) = pending.pop() {
            match states.of(node) {
                State::Counted(_) => continue,
                State::Open if visit == Visit::BeforeParts => return Ok(TreeCount::Infinite),
                _ => {}
            }
            choices.clear();
            self.choices(node, &mut choices);
            if visit == Visit::BeforeParts {
                *states.of(node) = State::Open;
                pending.push((node, Visit::AfterParts));
                for part in choices.iter().flat_map(|&choice| self.parts(node, choice)) {
                    if !matches!(states.of(part), State::Counted(_)) {
                        pending.push((part, Visit::BeforeParts));
                    }
                }
                continue;
            }
            let sum = self.sum_of_products(node, &choices, &mut states, &mut word_products)?;
            cancel::check()?;
            stored_words += sum.extra_words();
            if stored_words > MAX_STORED_WORDS {
                return Err(TOO_MANY_PARSE_STEPS);
            }
            *states.of(node) = State::Counted(sum);
        }
        Ok(match states.of(Node::Item(self.root)) {
            State::Counted(count) => count.clone(),
            _ => TreeCount::ZERO,
        })
    }

    /// The number of trees of a node whose parts are counted. Adds its work to `word_products`.
    fn sum_of_products(
        &self,
        node: Node,
        choices: &[Choice],
        states: &mut States,
        word_products: &mut usize,
    ) -> Result<TreeCount, LimitError> {
        let mut sum = TreeCount::ZERO;
        for &choice in choices {
            let mut product = TreeCount::ONE;
            for part in self.parts(node, choice) {
                if let State::Counted(count) = states.of(part) {
                    *word_products += (product.extra_words() + 1) * count.extra_words();
                    if *word_products > MAX_WORD_PRODUCTS {
                        return Err(TOO_MANY_PARSE_STEPS);
                    }
                    product = product.times(count);
                }
            }
            sum = sum.plus(&product);
        }
        Ok(sum)
    }

    /// One parse tree, which is the same in every run.
    pub(crate) fn first_tree(&self) -> Result<Derivation, LimitError> {
        self.tree(Tree::First)
    }

    /// A tree other than [`Self::first_tree`], or the same tree if the sentence has only one.
    pub(crate) fn second_tree(&self) -> Result<Derivation, LimitError> {
        self.tree(Tree::Second)
    }

    fn tree(&self, which: Tree) -> Result<Derivation, LimitError> {
        let mut must_deviate = which == Tree::Second;
        let chart = &self.earley.chart;
        let rule_at = |slot: u32| self.earley.slots[slot as usize].rule;
        let mut derivation: Vec<RuleId> = Vec::new();
        let mut pending = vec![Node::Item(self.root)];
        let mut choices = Vec::new();
        while let Some(node) = pending.pop() {
            choices.clear();
            self.choices(node, &mut choices);
            let [first, second] = if must_deviate && choices.len() > 1 {
                must_deviate = false;
                choices[1]
            } else {
                choices[0]
            };
            match (node, first, second) {
                // An item with the dot at the beginning is visited before the rule's children, so
                // this gives preorder.
                (Node::Item(item), None, _) => {
                    derivation.extend(rule_at(chart.items[item as usize].slot))
                }
                // A rule that derives the empty string has no items, so it is recorded here.
                (Node::Empty(_), Some(rest @ Node::EmptyRest(slot)), _) => {
                    derivation.extend(rule_at(slot));
                    pending.push(rest);
                }
                // The callers enclose the item, so the outermost caller begins first and ends last.
                (Node::Span(_), Some(item), Some(Node::Callers(call))) => {
                    let callers = self.tail_callers(call);
                    for &caller in callers.iter().rev() {
                        pending.push(Node::EmptyRest(chart.items[caller as usize].slot + 1));
                    }
                    pending.push(item);
                    pending.extend(callers.into_iter().map(Node::Item));
                }
                // The first part is pushed last, so that it is visited first.
                _ => pending.extend(second.into_iter().chain(first)),
            }
            cancel::check_at(derivation.len())?;
            if derivation.len() > MAX_PARSE_STEPS {
                return Err(TOO_MANY_PARSE_STEPS);
            }
        }
        Ok(derivation)
    }

    /// The items that wait along the chain of tail calls above `call`, innermost first.
    fn tail_callers(&self, call: u32) -> Vec<u32> {
        let earley = self.earley;
        let above = |&caller: &u32| earley.tail_caller(earley.chart.items[caller as usize].call);
        std::iter::successors(earley.tail_caller(call), above).collect()
    }
}

/// The [`State`] of every node. Nodes of the chart are kept in vectors. Nodes for the empty string
/// are kept in a map, because they are numbered by the grammar, which may be far larger than the
/// chart.
struct States {
    items: Vec<State>,
    spans: Vec<State>,
    callers: Vec<State>,
    empty: FxHashMap<Node, State>,
}

impl States {
    fn new(earley: &Earley) -> Self {
        let unseen = |count| std::iter::repeat_with(|| State::Unseen).take(count).collect();
        let chart = &earley.chart;
        States {
            items: unseen(chart.items.len()),
            spans: unseen(chart.completions.len()),
            callers: unseen(chart.calls.len()),
            empty: Default::default(),
        }
    }

    fn of(&mut self, node: Node) -> &mut State {
        match node {
            Node::Item(index) => &mut self.items[index as usize],
            Node::Span(index) => &mut self.spans[index as usize],
            Node::Callers(index) => &mut self.callers[index as usize],
            Node::Empty(_) | Node::EmptyRest(_) => self.empty.entry(node).or_insert(State::Unseen),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::testing::{grammar, words};

    fn count(rules: &str, input: &str) -> TreeCount {
        let grammar = grammar(rules);
        let mut parser = Earley::new(&grammar).unwrap();
        parser.parse(&words(&grammar, input)).unwrap().unwrap().count().unwrap()
    }

    #[test]
    fn a_sum_of_four_terms_has_five_trees() {
        assert_eq!(count("E -> E + E | x", "x + x + x + x"), TreeCount::Small(5));
    }

    #[test]
    fn a_cycle_gives_infinitely_many_trees() {
        assert_eq!(count("S -> S | a", "a"), TreeCount::Infinite);
    }
}
