//! The `classify` pass: says which of the classes LL(1), strong LL(k), LR(0), SLR(1), LALR(1) and
//! LR(1) the grammar is in, with one conflict as the reason for each "no". For `S -> a | a b`:
//!
//! ```text
//! LL(1)    no    on a: S -> a, or S -> a b
//! LR(0)    no    on b: shift, or reduce S -> a
//! SLR(1)   yes
//! ```
//!
//! `classes::Classes` decides this from the rules alone. If the file declares precedence, a note
//! says how many LALR(1) conflicts that resolves.

use std::sync::Arc;

use crate::classes::{Clash, Classes, MAX_K, Membership, TopDown};
use crate::grammar::{Grammar, RuleId};
use crate::lr::{Conflict, Construction, Method, Table};
use crate::pipeline::lints::lr_conflicts::conflict_counts;
use crate::pipeline::lints::overlap::check_overlap;
use crate::pipeline::pass::Action;
use crate::pipeline::report::{self, Block, Clipping, Report};
use crate::util::text::{clipped, counted};

pub(in crate::pipeline) fn build(_: Option<&str>) -> Result<Action, String> {
    Ok(Arc::new(|context| {
        check_overlap(context);
        let construction =
            context.table_rules().and_then(|it| context.lr_construction(it.grammar()));
        let classes = Classes::decide(&context.grammar, &construction, &context.settings.progress);
        let precedence = match construction {
            Ok(construction) if !construction.precedence_table.is_empty() => {
                Some(precedence_summary(&construction))
            }
            _ => None,
        };
        Ok(Box::new(Classification { grammar: context.grammar.clone(), classes, precedence }))
    }))
}

/// A sentence that says how many LALR(1) conflicts the file's precedence resolves and leaves.
fn precedence_summary(construction: &Construction) -> String {
    match Table::build(construction, Method::Lalr) {
        Ok(table) => {
            let left = if table.conflicts().is_empty() {
                "none".to_owned()
            } else {
                conflict_counts(table.conflicts().iter())
            };
            format!(
                "In the LALR(1) table, the file's precedence resolves {}, and leaves {left}.",
                counted(table.resolved_count(), "conflict")
            )
        }
        Err(limit) => format!("The effect of the file's precedence is unknown: {limit}."),
    }
}

struct Classification {
    grammar: Arc<Grammar>,
    classes: Classes,
    /// The `precedence_summary`, if the file declares precedence.
    precedence: Option<String>,
}

/// Whether the grammar is in a class, with the reason, which may be empty for a yes.
enum Answer {
    Yes(String),
    No(String),
    Unknown(String),
}

impl Answer {
    /// The row of the table for the class with this name.
    fn into_row(self, class: &str) -> Vec<String> {
        let (word, reason) = match self {
            Answer::Yes(reason) => ("yes", reason),
            Answer::No(reason) => ("no", reason),
            Answer::Unknown(reason) => ("unknown", reason),
        };
        vec![class.to_owned(), word.to_owned(), reason]
    }
}

fn clipped_rule(grammar: &Grammar, id: RuleId) -> String {
    const WIDEST_RULE: usize = 50;
    clipped(&grammar.shown_rule(id), WIDEST_RULE).into_owned()
}

/// Why a grammar is not LL(`k`): two rules, and the first `k` terminals of a lookahead they share.
fn describe_clash(grammar: &Grammar, clash: &Clash, k: usize) -> String {
    let shared: Vec<&str> =
        clash.lookahead.iter().take(k).map(|&next| grammar.shown_lookahead(next)).collect();
    let [first, second] = clash.rules.map(|id| clipped_rule(grammar, id));
    format!("on {}: {first}, or {second}", shared.join(" "))
}

/// Why a grammar is not in an LR class: a lookahead, and two of the actions in its cell.
fn describe_conflict(table: &Table, conflict: &Conflict) -> String {
    let grammar = table.grammar();
    let mut actions = Vec::new();
    if conflict.shifts {
        // To shift the end of input is to accept.
        let shift = if conflict.lookahead.terminal().is_some() { "shift" } else { "accept" };
        actions.push(shift.to_owned());
    }
    let reductions = table.reductions_on(table.state(conflict.state), Some(conflict.lookahead));
    for id in reductions.take(2 - actions.len()) {
        actions.push(format!("reduce {}", clipped_rule(grammar, id)));
    }
    format!("on {}: {}", grammar.shown_lookahead(conflict.lookahead), actions.join(", or "))
}

impl Classification {
    /// Whether the grammar is strong LL(`k`).
    fn top_down(&self, k: usize) -> Answer {
        let search = match &self.classes.top_down {
            TopDown::LeftRecursive(id) => {
                return Answer::No(format!("{} is left-recursive", self.grammar.shown(*id)));
            }
            TopDown::Undecided(limit) => return Answer::Unknown(limit.to_string()),
            TopDown::Searched(search) => search,
        };
        if let Some(least) = search.k()
            && least <= k
        {
            Answer::Yes(if k > 1 { format!("k = {least}") } else { String::new() })
        } else if let Some(clash) = search.clash_at(k) {
            Answer::No(describe_clash(&search.grammar, clash, k))
        } else {
            let searched = search.searched_k();
            Answer::Unknown(format!("the search reached its step limit after k = {searched}"))
        }
    }
}

impl Report for Classification {
    fn blocks(&self) -> Vec<Block<'_>> {
        let mut rows = vec![
            self.top_down(1).into_row("LL(1)"),
            self.top_down(MAX_K).into_row(&format!("strong LL(k), k <= {MAX_K}")),
        ];
        for (method, membership) in &self.classes.bottom_up {
            let answer = match membership {
                Membership::Yes => Answer::Yes(String::new()),
                Membership::No(table, conflict) => Answer::No(describe_conflict(table, conflict)),
                Membership::Undecided(limit) => Answer::Unknown(limit.to_string()),
            };
            rows.push(answer.into_row(method.class()));
        }
        let table =
            report::Table { header: &["Class", "Verdict", "Why"], rows, clipping: Clipping::Never };
        let mut blocks = vec![Block::Table(table)];
        if let Some(summary) = &self.precedence {
            blocks.push(Block::Note(summary.clone()));
        }
        blocks
    }

    fn fields(&self) -> Box<dyn erased_serde::Serialize + '_> {
        #[derive(serde::Serialize)]
        struct Fields {
            ll1: Option<bool>,
            least_k: Option<usize>,
            lr0: Option<bool>,
            slr1: Option<bool>,
            lalr1: Option<bool>,
            lr1: Option<bool>,
        }
        let classes = &self.classes;
        Box::new(Fields {
            ll1: classes.is_ll1(),
            least_k: classes.least_k(),
            lr0: classes.is(Method::Lr0),
            slr1: classes.is(Method::Slr),
            lalr1: classes.is(Method::Lalr),
            lr1: classes.is(Method::Lr1),
        })
    }
}
