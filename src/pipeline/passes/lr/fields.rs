//! The report of the `lr` pass as JSON. `docs/json.md` describes the fields.
//!
//! Rules and states are referred to by their index from 0, so the actions of a state look like
//! `{"a": [{"shift": 2}], "$": [{"reduce": 0}]}`. `Array` and `Object` serialise iterators, which
//! avoids a second copy of a large table in memory.

use serde::Serialize;

use super::report::LrReport;
use crate::grammar::{Grammar, RuleId, TerminalId};
use crate::lr::{Action, Conflict, Method, Table};
use crate::util::json::{Array, Object};

#[derive(Serialize)]
struct Fields<R, S, C> {
    method: Method,
    state_count: usize,
    shift_reduce: usize,
    reduce_reduce: usize,
    /// The number of conflicts that precedence resolved.
    resolved: usize,
    rules: R,
    states: S,
    conflicts: C,
    /// The number of conflicts for which no example was searched, because the budget ran out.
    unsearched: usize,
}

#[derive(Serialize)]
struct RuleFields<'a, R> {
    lhs: &'a str,
    rhs: R,
}

#[derive(Serialize)]
struct StateFields<K, A, G> {
    kernel: K,
    actions: A,
    gotos: G,
}

#[derive(Serialize)]
struct ItemFields<L> {
    /// `None` for the added rule `S' -> S`.
    rule: Option<usize>,
    dot: usize,
    lookaheads: L,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum ActionFields {
    Shift(usize),
    Reduce(usize),
    Accept(bool),
}

#[derive(Serialize)]
struct ConflictFields<'a> {
    state: usize,
    terminal: &'a str,
    kind: &'static str,
    rules: Vec<usize>,
    /// Conflicts with the same cause have the same number.
    cause: u32,
    /// A sentence with two trees, if one was found.
    sentence: Option<Vec<&'a str>>,
    /// How many terminals of `sentence` the parser has read at the conflict.
    position: Option<usize>,
    derivations: Vec<Vec<usize>>,
}

pub(super) fn of(report: &LrReport) -> impl Serialize {
    let table = &report.table;
    let grammar = table.grammar();
    let rules = grammar.rules().map(|rule| RuleFields {
        lhs: grammar.key(rule.lhs),
        rhs: Array(rule.rhs.iter().map(|&symbol| grammar.key(symbol))),
    });
    Fields {
        method: table.method(),
        state_count: table.state_count(),
        shift_reduce: table.shift_reduce_count(),
        reduce_reduce: table.reduce_reduce_count(),
        resolved: table.resolved_count(),
        rules: Array(rules),
        states: Array((0..table.state_count()).map(|number| state(table, number))),
        conflicts: Array(
            table.conflicts().iter().enumerate().map(|(index, cell)| conflict(report, index, cell)),
        ),
        unsearched: report.causes.unsearched,
    }
}

fn state(table: &Table, number: usize) -> impl Serialize {
    let grammar = table.grammar();
    let state = table.state(number);
    let kernel = table.automaton().kernel(state).iter().zip(table.kernel(number)).map(
        move |(&item_id, item)| ItemFields {
            rule: item.rule.map(RuleId::index),
            dot: item.dot,
            lookaheads: Array(
                table.lookaheads_of(state, item_id).map(|next| grammar.lookahead_key(next)),
            ),
        },
    );
    let action = |action| match action {
        Action::Shift(target) => ActionFields::Shift(target),
        Action::Reduce(rule) => ActionFields::Reduce(rule.index()),
        Action::Accept => ActionFields::Accept(true),
    };
    let actions = table.row(number).into_iter().map(move |next| {
        (grammar.lookahead_key(next), Array(table.actions(number, next).map(action)))
    });
    let gotos = table
        .automaton()
        .gotos
        .get(state.index())
        .iter()
        .map(|&(id, target)| (grammar.key(id), table.number(target)));
    StateFields { kernel: Array(kernel), actions: Object(actions), gotos: Object(gotos) }
}

fn words<'g>(grammar: &'g Grammar, sentence: &[TerminalId]) -> Vec<&'g str> {
    sentence.iter().map(|&id| grammar.key(id)).collect()
}

fn conflict<'r>(
    LrReport { table, causes, .. }: &'r LrReport,
    index: usize,
    conflict: &Conflict,
) -> ConflictFields<'r> {
    let grammar = table.grammar();
    let ambiguity = causes.ambiguities.get(&index);
    let reducing = table.reductions_on(table.state(conflict.state), Some(conflict.lookahead));
    let mut rules: Vec<usize> = reducing
        .chain(table.shifted_items(conflict).filter_map(|item| item.rule))
        .map(RuleId::index)
        .collect();
    rules.sort_unstable();
    rules.dedup();
    let numbers = |derivation: &[RuleId]| derivation.iter().map(|rule| rule.index()).collect();
    ConflictFields {
        state: conflict.state,
        terminal: grammar.lookahead_key(conflict.lookahead),
        kind: if conflict.shifts { "shift/reduce" } else { "reduce/reduce" },
        rules,
        cause: causes.of_cells[index],
        sentence: ambiguity.map(|found| words(grammar, found.sentence())),
        position: ambiguity.map(|found| found.position()),
        derivations: ambiguity.iter().flat_map(|found| found.derivations()).map(numbers).collect(),
    }
}
