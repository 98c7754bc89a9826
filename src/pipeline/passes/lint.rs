//! The `lint` pass: checks the grammar for likely mistakes, and counts the warnings of each lint.
//!
//! ```text
//! S -> a | L
//! L -> L b      unproductive (it derives no sentence), and left-recursive
//! U -> c        unreachable from `S`
//! ```
//!
//! The lints for useless non-terminals are in this file, and the others in `pipeline::lints`.

use std::sync::Arc;

use crate::analysis::graph::reached;
use crate::analysis::{Groups, Nullable, Relation, Usefulness, uses_graph};
use crate::diagnostic::{Code, Diagnostic, Lint};
use crate::grammar::Grammar;
use crate::pipeline::context::{Context, LintLevel};
use crate::pipeline::lints::definitions::{duplicates, undefined_tokens};
use crate::pipeline::lints::recursion;
use crate::pipeline::lints::undefined::undefined;
use crate::pipeline::pass::{Action, PassResult};
use crate::pipeline::report::{Block, Report};
use crate::util::json::Object;
use crate::util::text::{counted, thousands};

/// The lints that this pass checks, in the order of its report. Conflicts need a parse table, so
/// `ll1` and `lr` check those.
pub(in crate::pipeline) const LINTS: &[Lint] = &[
    Lint::Unreachable,
    Lint::Unproductive,
    Lint::Undefined,
    Lint::Duplicate,
    Lint::Cycle,
    Lint::LeftRecursion,
];

pub(in crate::pipeline) fn build(_: Option<&str>) -> Result<Action, String> {
    Ok(Arc::new(run))
}

fn run(context: &mut Context) -> PassResult {
    let grammar = context.grammar.clone();
    let nullable = Nullable::of(&grammar);
    let each_group = |relation, finding: fn(&Grammar, &Nullable, &Groups, &[_]) -> Diagnostic| {
        let groups = Groups::of(&grammar, &nullable, relation);
        groups.iter().map(|group| finding(&grammar, &nullable, &groups, group)).collect()
    };
    let mut counts = Vec::new();
    for &lint in LINTS {
        if context.level_of(lint) == Some(LintLevel::Allow) {
            continue;
        }
        let findings: Vec<Diagnostic> = match lint {
            Lint::Unreachable => unreachable(&grammar),
            Lint::Unproductive => unproductive(&grammar),
            Lint::Undefined => {
                [undefined(&grammar), undefined_tokens(context.document, &grammar)].concat()
            }
            Lint::Duplicate => duplicates(context.document),
            Lint::Cycle => each_group(Relation::DerivesAlone, recursion::cycle),
            Lint::LeftRecursion => each_group(Relation::BeginsWith, recursion::left_recursion),
            // The other lints belong to other passes, or to writing a file.
            _ => continue,
        };
        counts.push((lint, findings.len()));
        for finding in findings {
            context.report(finding);
        }
    }
    Ok(Box::new(LintReport { counts }))
}

/// Warns about non-terminals that neither the start symbol nor another entry point leads to.
fn unreachable(grammar: &Grammar) -> Vec<Diagnostic> {
    let is_reached =
        reached(&uses_graph(grammar, |_| true), grammar.entries().map(|id| id.index()));
    let start = grammar.mention(grammar.start());
    // A rule and the helpers made for its groups and repeats (its family) share one warning.
    let mut reported_families = rustc_hash::FxHashSet::default();
    let mut findings = Vec::new();
    for id in grammar.in_source_order() {
        if is_reached[id.index()] {
            continue;
        }
        let is_first_of_family = reported_families.insert(grammar.nonterminal_record(id).family);
        if !is_first_of_family {
            continue;
        }
        let message =
            format!("{} cannot be reached from the start symbol {start}", grammar.mention(id));
        let help = "use it in a rule, name another start symbol with `--start`, or remove it with \
                    `-p drop-useless`";
        findings.push(
            Diagnostic::warning(Code::Lint(Lint::Unreachable), message)
                .at(grammar.origin(id), "no derivation uses it")
                .with_help(help),
        );
    }
    findings
}

/// Warns about non-terminals that derive no string of terminals.
fn unproductive(grammar: &Grammar) -> Vec<Diagnostic> {
    let usefulness = Usefulness::of(grammar);
    let finding = |id| {
        let consequence = if id == grammar.start() { ", so the language is empty" } else { "" };
        Diagnostic::warning(
            Code::Lint(Lint::Unproductive),
            format!("{} derives no sentence{consequence}", grammar.mention(id)),
        )
        .at(grammar.origin(id), "none of its alternatives derives a string of terminals")
        .with_help("add a base case to the recursion, such as an alternative with only terminals")
    };
    grammar
        .in_source_order()
        .into_iter()
        .filter(|&id| !usefulness.is_productive(id))
        .map(finding)
        .collect()
}

struct LintReport {
    /// The number of warnings from each lint that was checked.
    counts: Vec<(Lint, usize)>,
}

impl Report for LintReport {
    fn blocks(&self) -> Vec<Block<'_>> {
        let total: usize = self.counts.iter().map(|(_, count)| count).sum();
        if total == 0 {
            return vec![Block::Note("No findings.".to_owned())];
        }
        let found = self.counts.iter().filter(|(_, count)| *count > 0);
        let parts: Vec<String> =
            found.map(|&(lint, count)| format!("{} {}", thousands(count), lint.name())).collect();
        vec![Block::Note(format!("{}: {}.", counted(total, "finding"), parts.join(", ")))]
    }

    fn fields(&self) -> Box<dyn erased_serde::Serialize + '_> {
        let counts = self.counts.iter().map(|&(lint, count)| (lint.name(), count));
        Box::new(Object(std::iter::once(counts).map(|counts| ("findings", Object(counts)))))
    }
}
