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

/// The blocks of the report. HTML shows at least the kernel of every state, however many there are.
pub(super) fn of(report: &LrReport, is_for_html: bool) -> Vec<Block<'_>> {
    let (table, grammar) = (&report.table, report.table.grammar());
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
    let (grammar, item_table, state) =
        (table.grammar(), &table.augmented().item_table, table.state(number));
    let line = |&item_id: &ItemId| {
        let (item, own_start) = (item_table.item(item_id), [Symbol::from(grammar.start())]);
        let (lhs, rhs) = item
            .rule
            .map(|rule| grammar.rule(rule))
            .map_or((start, &own_start[..]), |rule| (grammar.shown(rule.lhs), rule.rhs));
        let mut words: Vec<&str> = rhs.iter().map(|&symbol| grammar.shown(symbol)).collect();
        words.insert(item.dot, "•");
        let lookaheads: Vec<&str> = table
            .lookaheads_of(state, item_id)
            .filter(|_| has_closure)
            .map(|next| grammar.shown_lookahead(next))
            .collect();
        let lookaheads = if lookaheads.is_empty() {
            String::new()
        } else {
            format!("   [ {} ]", lookaheads.join(" "))
        };
        format!("{lhs} -> {}{lookaheads}", words.join(" "))
    };
    let (kernel, mut closures) = (table.automaton().kernel(state), ClosureBuilder::new(item_table));
    let closure = closures.closure(kernel);
    let mut seen = rustc_hash::FxHashSet::default();
    let symbols = closure
        .iter()
        .filter_map(|&item_id| item_table.next(item_id))
        .filter(|&symbol| seen.insert(symbol));
    let conflicts = table.conflicts();
    ItemSet {
        items: if has_closure { closure } else { kernel }.iter().map(line).collect(),
        kernel_length: kernel.len(),
        transitions: symbols
            .filter_map(|symbol| {
                Some((grammar.shown(symbol), table.number(table.target(state, symbol)?)))
            })
            .collect(),
        has_conflict: conflicts.binary_search_by_key(&number, |conflict| conflict.state).is_ok(),
    }
}

/// The parse table: the ACTION columns for terminals, then the GOTO columns for non-terminals.
fn matrix(report: &LrReport) -> Matrix<'_> {
    let (table, grammar) = (&report.table, report.table.grammar());
    let used = table.augmented().used_columns();
    let lookaheads: Vec<usize> = bits::members(&used).collect();
    let nonterminals: Vec<_> =
        grammar.in_source_order().into_iter().filter(|&id| grammar.has_rules(id)).collect();
    let titles = lookaheads
        .iter()
        .map(|&column| grammar.shown_lookahead(table.augmented().lookahead(column)));
    let columns = titles.chain(nonterminals.iter().map(|&id| grammar.shown(id))).collect();
    let row = move |number: usize| {
        let mut entries: Vec<MatrixEntry> = Vec::new();
        let mut places = rustc_hash::FxHashMap::default();
        for next in table.row(number) {
            let (lines, column) = (cell(table, number, next), table.augmented().column(next));
            let conflict = table.conflicts().binary_search_by_key(&(number, column), |it| {
                (it.state, table.augmented().column(it.lookahead))
            });
            let diagnostic = conflict
                .ok()
                .and_then(|index| report.diagnostics[report.causes.of_cells[index] as usize]);
            let place = *places.entry((lines.clone(), diagnostic)).or_insert_with(|| {
                entries.push(MatrixEntry { columns: Vec::new(), lines, diagnostic });
                entries.len() - 1
            });
            entries[place].columns.push(lookaheads.partition_point(|&other| other < column));
        }
        entries.extend((lookaheads.len()..).zip(&nonterminals).filter_map(|(column, &id)| {
            Some(MatrixEntry {
                columns: vec![column],
                lines: vec![table.goto(number, id)?.to_string()],
                diagnostic: None,
            })
        }));
        MatrixRow { name: number.to_string().into(), lead: String::new(), entries }
    };
    Matrix { columns, row_count: table.state_count(), row: Box::new(row) }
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
    let rule = match table.method() {
        Method::Lr0 => "on every lookahead",
        Method::Slr => "on FOLLOW of its left side",
        _ => "on the lookaheads in its brackets",
    };
    blocks.push(Block::Note(format!("A transition on a terminal is a shift, and one on a non-terminal a goto. An item whose dot is at its end reduces {rule}.")));
    let rows = table.resolutions.iter().take(MAX_EXPLAINED).map(|it| {
        let verdict = match it.verdict {
            Verdict::Shift => "shift: the terminal binds tighter, or groups to the right",
            Verdict::Reduce => "reduce: the rule binds tighter, or groups to the left",
            Verdict::Error => "error: the operators are non-associative",
            Verdict::Outranked => "not reduced: another rule has a higher priority",
        };
        vec![
            it.state.to_string(),
            grammar.shown_rule(it.rule),
            grammar.shown_lookahead(it.lookahead).to_owned(),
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
    blocks
        .extend((omitted > 0).then(|| Block::Note(format!("… and {} more.", thousands(omitted)))));
    for ambiguity in causes
        .all
        .iter()
        .filter_map(|cause| causes.ambiguities.get(&cause.shown))
        .take(MAX_DIAGNOSTICS_PER_CODE)
    {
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
    let (class, states) = (table.method().class(), counted(table.state_count(), "state"));
    let resolved = counted(table.resolved_count(), "conflict");
    let mut words = match (table.conflicts(), table.resolved_count()) {
        ([], 0) => return format!("The grammar is {class}: {states}, and no conflict."),
        ([], _) => {
            return format!(
                "The {class} table has {states}. Precedence resolves {resolved}, and none is left."
            );
        }
        (conflicts, _) => {
            format!(
                "The grammar is not {class}: {states}, with {}",
                conflict_counts(conflicts.iter())
            )
        }
    };
    words += &if *are_expected {
        ", as the file expects.".to_owned()
    } else {
        format!(" from {}.", counted(causes.all.len(), "cause"))
    };
    if table.resolved_count() > 0 {
        words += &format!(" Precedence resolves {} more.", thousands(table.resolved_count()));
    }
    if !causes.ambiguities.is_empty() {
        let (found, all) = (causes.ambiguities.len(), table.conflicts().len());
        let share = if found == all {
            "each".to_owned()
        } else {
            format!("{} of the {}", thousands(found), thousands(all))
        };
        words += &format!(
            " It is ambiguous: a sentence with two trees was found for {share} conflicting cell{}.",
            if found == all { "" } else { "s" }
        );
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
