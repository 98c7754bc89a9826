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
use crate::limits::LimitError;
use crate::lr::{Conflict, Construction, Method, Table};
use crate::pipeline::lints::lr_conflicts::conflict_counts;
use crate::pipeline::pass::Action;
use crate::pipeline::report::{self, Block, Clipping, Report};
use crate::util::text::{clipped, counted};

pub(in crate::pipeline) fn build(_: Option<&str>) -> Result<Action, String> {
    Ok(Arc::new(|context| {
        let construction = context.lr_construction();
        let classes = Classes::decide(&context.grammar, &construction, &context.settings.progress);
        let precedence = construction
            .ok()
            .filter(|it| !it.precedence_table.is_empty())
            .map(|it| precedence_summary(&it));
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

/// Whether the grammar is in a class (`yes`, `no` or `unknown`), and the reason.
type Answer = (&'static str, String);

/// The answer when a limit stopped the test.
fn undecided(limit: &LimitError) -> Answer {
    ("unknown", limit.to_string())
}

fn rule(grammar: &Grammar, id: RuleId) -> String {
    clipped(&grammar.shown_rule(id), 50).into_owned()
}

/// The answer "no" for LL(k): two rules, and the first `k` terminals of a lookahead they share.
fn clash(grammar: &Grammar, clash: &Clash, k: usize) -> Answer {
    let shared: Vec<&str> =
        clash.lookahead.iter().take(k).map(|&next| grammar.shown_lookahead(next)).collect();
    (
        "no",
        format!(
            "on {}: {}, or {}",
            shared.join(" "),
            rule(grammar, clash.rules[0]),
            rule(grammar, clash.rules[1])
        ),
    )
}

/// The answer "no" for an LR class: a lookahead, and two of the actions in its cell.
fn conflict(table: &Table, conflict: &Conflict) -> Answer {
    let grammar = table.grammar();
    let reductions = table
        .reductions_on(table.state(conflict.state), Some(conflict.lookahead))
        .map(|id| format!("reduce {}", rule(grammar, id)));
    let shift = if conflict.lookahead.terminal().is_some() { "shift" } else { "accept" };
    let actions: Vec<String> =
        conflict.shifts.then(|| shift.to_owned()).into_iter().chain(reductions).take(2).collect();
    ("no", format!("on {}: {}", grammar.shown_lookahead(conflict.lookahead), actions.join(", or ")))
}

impl Classification {
    /// Whether the grammar is strong LL(`k`).
    fn top_down(&self, k: usize) -> Answer {
        match &self.classes.top_down {
            TopDown::LeftRecursive(id) => {
                ("no", format!("{} is left-recursive", self.grammar.shown(*id)))
            }
            TopDown::Undecided(limit) => undecided(limit),
            TopDown::Searched(search) => {
                match (search.k().filter(|&least| least <= k), search.clash_at(k)) {
                    (Some(least), _) => {
                        ("yes", if k > 1 { format!("k = {least}") } else { String::new() })
                    }
                    (None, Some(found)) => clash(&search.grammar, found, k),
                    (None, None) => (
                        "unknown",
                        format!(
                            "the search reached its step limit after k = {}",
                            search.searched_k()
                        ),
                    ),
                }
            }
        }
    }
}

impl Report for Classification {
    fn blocks(&self) -> Vec<Block<'_>> {
        let top_down = [
            ("LL(1)".to_owned(), self.top_down(1)),
            (format!("strong LL(k), k <= {MAX_K}"), self.top_down(MAX_K)),
        ];
        let bottom_up = self.classes.bottom_up.iter().map(|(method, membership)| {
            let line = match membership {
                Membership::Yes => ("yes", String::new()),
                Membership::No(table, first) => conflict(table, first),
                Membership::Undecided(limit) => undecided(limit),
            };
            (method.class().to_owned(), line)
        });
        let rows = top_down
            .into_iter()
            .chain(bottom_up)
            .map(|(class, (answer, reason))| vec![class, answer.to_owned(), reason])
            .collect();
        let table =
            report::Table { header: &["Class", "Member", "Why"], rows, clipping: Clipping::Never };
        std::iter::once(Block::Table(table))
            .chain(self.precedence.clone().map(Block::Note))
            .collect()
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
        let [lr0, slr1, lalr1, lr1] =
            [Method::Lr0, Method::Slr, Method::Lalr, Method::Lr1].map(|method| classes.is(method));
        Box::new(Fields {
            ll1: classes.is_ll1(),
            least_k: classes.least_k(),
            lr0,
            slr1,
            lalr1,
            lr1,
        })
    }
}
