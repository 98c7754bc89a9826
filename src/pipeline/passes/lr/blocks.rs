//! The report of the `lr` pass for people: item sets, numbered rules, the table and a verdict.
//!
//! ```text
//! I1                          state 1
//!   S -> a • b   [ $ ]        an item, with its lookaheads
//!   on b to I2                a transition
//! ```
//!
//! In the table, `s2` means shift and go to state 2, `r1` reduce by rule 1, and `acc` accept. The
//! layout follows Aho, Lam, Sethi and Ullman, *Compilers: Principles, Techniques, and Tools*, 2nd
//! edition, 2006, sections 4.6 and 4.7.

use rustc_hash::{FxHashMap, FxHashSet};

use super::report::LrReport;
use crate::grammar::{Grammar, Lookahead, Symbol};
use crate::limits::{MAX_DIAGNOSTICS_PER_CODE, MAX_EXPLAINED};
use crate::lr::items::{ClosureBuilder, ItemId};
use crate::lr::{Action, Method, Table, Verdict, bits};
use crate::pipeline::lints::lr_conflicts::{conflict_counts, dotted_sentence};
use crate::pipeline::report::{
    self, Automaton, Block, Clipping, ItemSet, Matrix, MatrixEntry, MatrixRow, Tree,
};
use crate::util::text::{counted, thousands};

/// With more states than this, the item sets and the table are shown only under `--explain`.
const MAX_SHOWN_STATES: usize = 100;

/// Where the report is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Medium {
    Text,
    Html,
}

/// The blocks of the report. HTML shows at least the kernel of every state, however many there are.
pub(super) fn of(report: &LrReport, medium: Medium) -> Vec<Block<'_>> {
    let table = &report.table;
    let grammar = table.grammar();
    let is_for_html = medium == Medium::Html;
    let shows_everything = report.explains || table.state_count() <= MAX_SHOWN_STATES;
    let mut blocks = Vec::new();
    if shows_everything || is_for_html {
        let start = augmented_start_name(grammar);
        let state = Box::new(move |number| item_set(table, number, &start, shows_everything));
        blocks.push(Block::Automaton(Automaton { state_count: table.state_count(), state }));
    }
    if shows_everything {
        let rules = grammar
            .rules()
            .map(|rule| format!("({}) {}", rule.id.index() + 1, grammar.shown_rule(rule.id)));
        blocks.extend([Block::Lines(Box::new(rules)), Block::Matrix(matrix(report))]);
    }
    if report.explains {
        explain(report, &mut blocks);
    }
    blocks.push(Block::Note(verdict(report)));
    if !shows_everything {
        let missing = if is_for_html { "the closures" } else { "the item sets" };
        blocks.push(Block::Note(format!(
            "There are over {MAX_SHOWN_STATES} states; add `--explain` to see {missing} and the table."
        )));
    }
    blocks
}

/// The name for the start symbol of the augmented grammar: `S'`, with more primes if that is taken.
fn augmented_start_name(grammar: &Grammar) -> String {
    let is_new = |name: &String| grammar.symbols().all(|symbol| grammar.shown(symbol) != name);
    let mut name = format!("{}'", grammar.shown(grammar.start()));
    while !is_new(&name) {
        name.push('\'');
    }
    name
}

/// The state with this number. `start` names the augmented start symbol. Without `has_closure`,
/// only the kernel items are listed, and without their lookaheads.
fn item_set<'t>(table: &'t Table, number: usize, start: &str, has_closure: bool) -> ItemSet<'t> {
    let grammar = table.grammar();
    let item_table = &table.augmented().item_table;
    let state = table.state(number);
    let start_rhs = [Symbol::from(grammar.start())];
    let line = |&item_id: &ItemId| {
        let item = item_table.item(item_id);
        let (lhs, rhs) = match item.rule {
            Some(id) => {
                let rule = grammar.rule(id);
                (grammar.shown(rule.lhs), rule.rhs)
            }
            // The added rule `S' -> S`.
            None => (start, &start_rhs[..]),
        };
        let mut words: Vec<&str> = rhs.iter().map(|&symbol| grammar.shown(symbol)).collect();
        words.insert(item.dot, "•");
        let mut text = format!("{lhs} -> {}", words.join(" "));
        if has_closure {
            let lookaheads: Vec<&str> = table
                .lookaheads_of(state, item_id)
                .map(|next| grammar.shown_lookahead(next))
                .collect();
            if !lookaheads.is_empty() {
                text += &format!("   [ {} ]", lookaheads.join(" "));
            }
        }
        text
    };
    let kernel = table.automaton().kernel(state);
    let mut closures = ClosureBuilder::new(item_table);
    let closure = closures.closure(kernel);
    let shown_items = if has_closure { closure } else { kernel };

    // The transitions are listed in the order in which their symbols first follow a dot.
    let mut transitions = Vec::new();
    let mut seen = FxHashSet::default();
    for &item_id in closure {
        if let Some(symbol) = item_table.next(item_id)
            && seen.insert(symbol)
            && let Some(target) = table.target(state, symbol)
        {
            transitions.push((grammar.shown(symbol), table.number(target)));
        }
    }
    let conflicts = table.conflicts();
    ItemSet {
        items: shown_items.iter().map(line).collect(),
        kernel_length: kernel.len(),
        transitions,
        has_conflict: conflicts.binary_search_by_key(&number, |conflict| conflict.state).is_ok(),
    }
}

/// The parse table: the ACTION columns for terminals, then the GOTO columns for non-terminals.
fn matrix(report: &LrReport) -> Matrix<'_> {
    let table = &report.table;
    let grammar = table.grammar();
    let used = table.augmented().used_columns();
    let used_columns: Vec<usize> = bits::members(&used).collect();
    let nonterminals: Vec<_> =
        grammar.in_source_order().into_iter().filter(|&id| grammar.has_rules(id)).collect();
    let titles = used_columns
        .iter()
        .map(|&column| grammar.shown_lookahead(table.augmented().lookahead(column)));
    let columns = titles.chain(nonterminals.iter().map(|&id| grammar.shown(id))).collect();
    let row = move |state: usize| {
        let mut entries = action_entries(report, state, &used_columns);
        for (index, &id) in nonterminals.iter().enumerate() {
            if let Some(target) = table.goto(state, id) {
                entries.push(MatrixEntry {
                    columns: vec![used_columns.len() + index],
                    lines: vec![target.to_string()],
                    diagnostic: None,
                });
            }
        }
        MatrixRow { name: state.to_string().into(), lead: String::new(), entries }
    };
    Matrix { columns, row_count: table.state_count(), row: Box::new(row) }
}

/// The ACTION part of one row, in which equal cells share an entry. `used_columns` lists, in order,
/// the columns of the table that are shown.
fn action_entries(report: &LrReport, state: usize, used_columns: &[usize]) -> Vec<MatrixEntry> {
    let table = &report.table;
    let mut entries: Vec<MatrixEntry> = Vec::new();
    let mut entry_indices = FxHashMap::default();
    for next in table.row(state) {
        let lines = cell(table, state, next);
        let column = table.augmented().column(next);
        let diagnostic = diagnostic_of_cell(report, state, column);
        let index = *entry_indices.entry((lines.clone(), diagnostic)).or_insert(entries.len());
        if index == entries.len() {
            entries.push(MatrixEntry { columns: Vec::new(), lines, diagnostic });
        }
        let shown_column = used_columns.partition_point(|&other| other < column);
        entries[index].columns.push(shown_column);
    }
    entries
}

/// The index of the warning for a cell, if it has a conflict that got one.
fn diagnostic_of_cell(report: &LrReport, state: usize, column: usize) -> Option<usize> {
    let table = &report.table;
    let found = table.conflicts().binary_search_by_key(&(state, column), |conflict| {
        (conflict.state, table.augmented().column(conflict.lookahead))
    });
    let cause = report.causes.of_cells[found.ok()?];
    report.diagnostics[cause as usize]
}

/// The actions in one cell of the ACTION table. Rules are numbered from 1.
fn cell(table: &Table, state: usize, next: Lookahead) -> Vec<String> {
    let line = |action| match action {
        Action::Shift(target) => format!("s{target}"),
        Action::Reduce(rule) => format!("r{}", rule.index() + 1),
        Action::Accept => "acc".to_owned(),
    };
    table.actions(state, next).map(line).collect()
}

/// Adds what `--explain` shows: how the table follows from the items, the conflicts that precedence
/// resolved, and the full trees of the ambiguous sentences.
fn explain<'r>(LrReport { table, causes, .. }: &'r LrReport, blocks: &mut Vec<Block<'r>>) {
    let grammar = table.grammar();
    let when = match table.method() {
        Method::Lr0 => "on every lookahead",
        Method::Slr => "on FOLLOW of its left side",
        _ => "on the lookaheads in its brackets",
    };
    blocks.push(Block::Note(format!("A transition on a terminal is a shift, and one on a non-terminal a goto. An item whose dot is at its end reduces {when}.")));

    // The conflicts that precedence resolved.
    let rows = table.resolutions.iter().take(MAX_EXPLAINED).map(|resolution| {
        let verdict = match resolution.verdict {
            Verdict::Shift => "shift: the terminal binds tighter, or groups to the right",
            Verdict::Reduce => "reduce: the rule binds tighter, or groups to the left",
            Verdict::Error => "error: the operators are non-associative",
            Verdict::Outranked => "not reduced: another rule has a higher priority",
        };
        vec![
            resolution.state.to_string(),
            grammar.shown_rule(resolution.rule),
            grammar.shown_lookahead(resolution.lookahead).to_owned(),
            verdict.to_owned(),
        ]
    });
    if rows.len() > 0 {
        blocks.push(Block::Table(report::Table {
            header: &["State", "Rule", "Lookahead", "Resolved as"],
            rows: rows.collect(),
            clipping: Clipping::Never,
        }));
    }
    let omitted = table.resolutions.len().saturating_sub(MAX_EXPLAINED);
    if omitted > 0 {
        blocks.push(Block::Note(format!("… and {} more.", thousands(omitted))));
    }

    // The trees of the ambiguous sentences.
    let ambiguities = causes.all.iter().filter_map(|cause| causes.ambiguities.get(&cause.shown));
    for ambiguity in ambiguities.take(MAX_DIAGNOSTICS_PER_CODE) {
        blocks.push(Block::Note(format!(
            "The two trees of {}:",
            dotted_sentence(grammar, &ambiguity.example)
        )));
        blocks.extend(
            ambiguity.derivations().map(|derivation| Block::Tree(Tree::of(grammar, derivation))),
        );
    }
}

/// The closing paragraph: whether the grammar is in the method's class, and what conflicts it has.
fn verdict(LrReport { table, causes, are_expected, .. }: &LrReport) -> String {
    let class = table.method().class();
    let states = counted(table.state_count(), "state");
    if table.conflicts().is_empty() {
        if table.resolved_count() == 0 {
            return format!("The grammar is {class}: {states}, and no conflict.");
        }
        let resolved = counted(table.resolved_count(), "conflict");
        return format!(
            "The {class} table has {states}. Precedence resolves {resolved}, and none is left."
        );
    }
    let conflicts = conflict_counts(table.conflicts().iter());
    let mut words = format!("The grammar is not {class}: {states}, with {conflicts}");
    if *are_expected {
        words += ", as the file expects.";
    } else {
        words += &format!(" from {}.", counted(causes.all.len(), "cause"));
    }
    if table.resolved_count() > 0 {
        words += &format!(" Precedence resolves {} more.", thousands(table.resolved_count()));
    }
    if !causes.ambiguities.is_empty() {
        let found = causes.ambiguities.len();
        let all = table.conflicts().len();
        let cells = if found == all {
            "each conflicting cell".to_owned()
        } else {
            format!("{} of the {} conflicting cells", thousands(found), thousands(all))
        };
        words += &format!(" It is ambiguous: a sentence with two trees was found for {cells}.");
    }
    if causes.unsearched > 0 {
        words += &format!(
            " The search for examples reached its step limit and skipped {}.",
            counted(causes.unsearched, "cell")
        );
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pipeline::testing::grammar;

    #[test]
    fn the_augmented_start_symbol_gets_a_name_that_is_not_taken() {
        assert_eq!(augmented_start_name(&grammar("S -> a")), "S'");
        assert_eq!(augmented_start_name(&grammar("S -> a S'\nS' -> b")), "S''");
    }
}
