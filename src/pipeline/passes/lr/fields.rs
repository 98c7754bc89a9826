//! The JSON of `lr`.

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
    resolved: usize,
    rules: R,
    states: S,
    conflicts: C,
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
    cause: u32,
    sentence: Option<Vec<&'a str>>,
    position: Option<usize>,
    derivations: Vec<Vec<usize>>,
}

pub(super) fn of(report: &LrReport) -> impl Serialize {
    let (table, grammar) = (&report.table, report.table.grammar());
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
    let (grammar, state) = (table.grammar(), table.state(number));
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
    let (grammar, ambiguity) = (table.grammar(), causes.ambiguities.get(&index));
    let reducing = table.rules_on(table.state(conflict.state), Some(conflict.lookahead));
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
        sentence: ambiguity.map(|it| words(grammar, it.sentence())),
        position: ambiguity.map(|it| it.position()),
        derivations: ambiguity.iter().flat_map(|it| it.derivations()).map(numbers).collect(),
    }
}
