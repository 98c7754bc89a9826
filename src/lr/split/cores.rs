//! Describes how lookaheads pass through each LR(0) state.
//!
//! The LR(0) state is the *core* of all its LR(1) copies. The copies differ only in the lookaheads
//! of their kernel items, so the flow is worked out once for the core. In a state with the kernel
//! item `S -> a • A B` and a nullable `B`, the items `A -> • γ` always have FIRST(`B`), and also
//! inherit the lookaheads of that kernel item.
//!
//! A *source* is a group of items of a state that share their lookaheads; see
//! `Automaton::source_count`.

use crate::grammar::Symbol;
use crate::limits::LimitError;
use crate::lr::augmented::AugmentedGrammar;
use crate::lr::automaton::{Automaton, State};
use crate::lr::bits::{self, Rows};
use crate::lr::items::ClosureBuilder;
use crate::util::multimap::Multimap;

/// The flow of lookaheads through one LR(0) state.
pub(super) struct Core {
    /// For each source, the lookaheads that it has in every copy.
    pub always: Rows,
    /// For each source, the indices of the kernel items whose lookaheads it inherits.
    pub inherits: Multimap<u32>,
    /// The transitions, in the order in which their symbols first appear after a dot. New states
    /// are numbered in this order.
    pub transitions: Vec<(Symbol, State)>,
    /// For each transition, and for each kernel item of its target, the source in this state from
    /// which the item gets its lookaheads.
    pub feeds: Multimap<u32>,
}

/// The `Core` of each state of `lr0`.
pub(super) fn cores(
    lr0: &Automaton,
    augmented: &AugmentedGrammar,
) -> Result<Vec<Core>, LimitError> {
    let grammar = &*augmented.grammar;
    let item_table = &augmented.item_table;
    let mut closures = ClosureBuilder::new(item_table);
    let mut seen_in = vec![None; grammar.symbols().count()];
    let core = |state: State| {
        let mut transitions = Vec::new();
        for &item_id in closures.closure(lr0.kernel(state)) {
            let Some(symbol) = item_table.next(item_id) else { continue };
            let last_seen_in = &mut seen_in[grammar.symbol_index(symbol)];
            if *last_seen_in != Some(state) {
                *last_seen_in = Some(state);
                if let Some(target) = lr0.target(state, symbol) {
                    transitions.push((symbol, target));
                }
            }
        }
        let mut feeds = Multimap::default();
        for &(_, target) in &transitions {
            feeds.push(
                lr0.kernel(target)
                    .iter()
                    .map(|item_id| lr0.source_of(state, item_id.retreated(), augmented) as u32),
            );
        }
        let (always, inherits) = flow_within_state(lr0, state, augmented)?;
        Ok(Core { always, inherits, transitions, feeds })
    };
    lr0.states().map(core).collect()
}

/// Computes the fields `always` and `inherits` of a state's `Core`.
fn flow_within_state(
    lr0: &Automaton,
    state: State,
    augmented: &AugmentedGrammar,
) -> Result<(Rows, Multimap<u32>), LimitError> {
    let kernel_size = lr0.kernel(state).len();
    let count = lr0.source_count(state);

    // An item `A -> α • B β` gives FIRST(β) to the source of `B`. If β is nullable, it also passes
    // on its own lookaheads, which an edge of `flow` records.
    let mut always = Rows::new(count, augmented.columns())?;
    let mut flow = Multimap::default();
    let mut edges = Vec::new();
    for source in lr0.sources(state, augmented) {
        for &item_id in source {
            let Some(Symbol::Nonterminal(id)) = augmented.item_table.next(item_id) else {
                continue;
            };
            let Some(index) = lr0.goto_index(state, id) else { continue };
            let goto = kernel_size + index;
            bits::unite(always.get_mut(goto), augmented.first(item_id.advanced()));
            if augmented.rest_is_nullable(item_id.advanced()) {
                edges.push(goto);
            }
        }
        flow.push(edges.drain(..));
    }

    // Pass `always` along the edges until no set grows.
    let mut pending: Vec<usize> = (kernel_size..count).collect();
    while let Some(source) = pending.pop() {
        for &goto in flow.get(source) {
            if always.include(goto, source) {
                pending.push(goto);
            }
        }
    }

    // A source inherits from each kernel item that reaches it.
    let mut pairs = Vec::new();
    let mut reached_from = vec![None; count];
    for item in 0..kernel_size {
        pending.push(item);
        while let Some(source) = pending.pop() {
            pairs.push((source, item as u32));
            for &goto in flow.get(source) {
                if reached_from[goto] != Some(item) {
                    reached_from[goto] = Some(item);
                    pending.push(goto);
                }
            }
        }
    }
    Ok((always, Multimap::from_pairs(count, pairs.iter().copied())))
}
