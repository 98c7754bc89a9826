//! The `parse` pass: parses the sentences of `--input` and `--input-file` with the current grammar.
//!
//! ```text
//! S -> a S | b      `a b` is accepted (1 tree), and `a a` is rejected (ends too early)
//! ```
//!
//! By default it uses the LL(1) table if the grammar is LL(1), and otherwise Earley's algorithm,
//! which works for every grammar. The argument, as in `parse=lr`, forces a method. If earlier
//! passes transformed the grammar, `parse::undo` also converts the tree back to the rules as
//! written.

mod grouping;
mod report;

use std::ops::Range;
use std::sync::Arc;

use report::{ParseReport, Verdict};

use crate::analysis::{LeftRecursion, Ll1Table, Nullable};
use crate::cancel;
use crate::diagnostic::{Code, Diagnostic, decoding_diagnostic};
use crate::grammar::{Derivation, Grammar, RuleId};
use crate::limits::LimitError;
use crate::lr;
use crate::parse::undo::{Failure, Undo};
use crate::parse::{Attempt, Engine, TextParser, Typed};
use crate::pipeline::Input;
use crate::pipeline::argument::choose;
use crate::pipeline::context::Context;
use crate::pipeline::lints::recursion::left_recursion;
use crate::pipeline::pass::{Action, PassResult};
use crate::source::Span;
use crate::transform::TableRules;
use crate::util::text::counted;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::pipeline) enum Method {
    /// The predictive parser, which is driven by the LL(1) table.
    Table,
    Earley,
    Lr,
}

pub(in crate::pipeline) const METHODS: [(&str, Method); 3] =
    [("ll1", Method::Table), ("earley", Method::Earley), ("lr", Method::Lr)];

pub(in crate::pipeline) fn build(argument: Option<&str>) -> Result<Action, String> {
    let method = choose(argument, &METHODS)?;
    Ok(Arc::new(move |context| run(context, method)))
}

fn run(context: &mut Context, asked: Option<Method>) -> PassResult {
    let grammar = context.grammar.clone();
    let settings = context.settings;
    if settings.inputs.is_empty() {
        return Err(Diagnostic::error(Code::Usage, "`parse` was given no sentence"));
    }

    // Build the parser. An LR table has its own copy of the grammar, whose rules may differ, and an
    // LR trace refers to that copy.
    let lr_rules = if asked == Some(Method::Lr) {
        Some(TableRules::of(context.document, &grammar, &context.transform_options())?)
    } else {
        None
    };
    let mut trace_grammar = grammar.clone();
    let engine = if let Some(rules) = &lr_rules {
        let table = lr_table(context, rules.grammar())?;
        trace_grammar = table.augmented().grammar.clone();
        Engine::new(rules.grammar(), Some(Box::new(table)))?
    } else if asked == Some(Method::Table) {
        ll1_engine(context, &grammar)?
    } else if asked == Some(Method::Earley) {
        Engine::new(&grammar, None)?
    } else {
        Engine::exact(&grammar)?
    };
    let method = asked.unwrap_or(if engine.has_table() { Method::Table } else { Method::Earley });
    let mut parser = TextParser::new(&grammar, engine);
    let mut undo = Undo::of(&grammar);

    let mut verdicts = Vec::new();
    for input in &settings.inputs {
        // `--input` is one sentence, which is shown in detail. `--input-file` has one on each line.
        let (source, is_detailed) = match input {
            Input::Sentence(source) => (source, true),
            Input::Lines(source) => (source, false),
        };
        let id = context.sources.add(source.clone());
        if let Some(problem) = decoding_diagnostic(source, id) {
            if problem.is_error() {
                return Err(problem);
            }
            context.diagnostics.push(problem);
        }
        let lines: Vec<Range<usize>> = if is_detailed {
            std::iter::once(0..source.text().len()).collect()
        } else {
            source.all_lines().collect()
        };
        for (index, line) in lines.iter().enumerate() {
            cancel::check()?;
            settings.progress.report("parsing", index, lines.len());

            // Parse the sentence. An LR tree is converted from the table's rules to the grammar's.
            let text = &source.text()[line.clone()];
            let span = Span::new(id, line.clone());
            let at_input = |limit: LimitError| Diagnostic::from(limit).at(span, "");
            let Attempt { words, ranges, mut parse, trees } =
                parser.parse(text, is_detailed).map_err(at_input)?;
            let is_accepted = parse.mismatches.is_empty();
            if is_accepted && let Some(rules) = &lr_rules {
                parse.derivation = rules.given_tree(parse.derivation).map_err(at_input)?;
            }

            // Say why it was rejected, or convert its tree back to the rules as written.
            let typed = Typed { text, span, words: &words, ranges: &ranges };
            context.diagnostics.extend(typed.rejections(&grammar, &parse.mismatches));
            let unknown = unknown_words(&typed);
            let original = if is_detailed && is_accepted {
                original_tree(context, &mut undo, &parse.derivation, span)
            } else {
                None
            };
            verdicts.push(Verdict { words, unknown, parse, trees, is_detailed, original });
        }
    }
    Ok(Box::new(ParseReport {
        trace_grammar,
        original: context.document.grammar.clone(),
        grammar: grammar.clone(),
        method,
        is_method_automatic: asked.is_none(),
        verdicts,
    }))
}

/// The position and text of each word that is not a terminal of the grammar.
fn unknown_words(typed: &Typed) -> Vec<(usize, String)> {
    (0..typed.words.len())
        .filter(|&position| typed.words[position].is_none())
        .map(|position| (position, typed.word(position).to_owned()))
        .collect()
}

/// Converts a tree back to the rules as written. If that fails, warns about the sentence at `span`.
fn original_tree(
    context: &mut Context,
    undo: &mut Undo,
    derivation: &[RuleId],
    span: Span,
) -> Option<Derivation> {
    match undo.tree(derivation) {
        Ok(tree) => Some(tree),
        Err(failure) => {
            context.report(undo_failure_warning(failure).at(span, ""));
            None
        }
    }
}

/// The warning for a tree that could not be converted back to the original grammar.
fn undo_failure_warning(failure: Failure) -> Diagnostic {
    let message = "the tree cannot be shown in the rules as written";
    match failure {
        Failure::Limit(limit) => Diagnostic::warning(Code::Limit, format!("{message}: {limit}")),
        Failure::Misfit => Diagnostic::warning(
            Code::Differs,
            format!("{message}, because they do not derive this sentence"),
        ),
    }
}

/// The parser for `parse=ll1`. Conflicts get a warning. Left recursion is an error, since the
/// parser would never stop.
fn ll1_engine<'g>(context: &mut Context, grammar: &'g Grammar) -> Result<Engine<'g>, Diagnostic> {
    let nullable = Nullable::of(grammar);
    let recursion = LeftRecursion::of(grammar, &nullable);
    if let Some(group) = recursion.groups().next() {
        let groups = recursion.as_groups();
        let finding = left_recursion(grammar, &nullable, groups, group);
        let mut refusal = Diagnostic::error(
            Code::NoTable,
            format!("`parse=ll1` would loop forever, as {}", finding.message()),
        );
        for label in finding.labels() {
            refusal = refusal.at(label.span(), label.text());
        }
        return Err(refusal.with_help("run `-p unrecurse` first, or use `-p parse=earley`"));
    }
    let table = Ll1Table::of(grammar)?;
    if let Some(cell) = table.conflicting_cells().next() {
        let message = format!(
            "the table has {}, so the parser may reject a sentence of the language",
            counted(table.conflict_count(), "conflict")
        );
        let help = "in a conflict, the parser prefers a non-empty alternative, and then the earlier one; `-p ll1` explains the conflicts, and `-p parse=earley` accepts every sentence of the language";
        context.report(
            Diagnostic::warning(Code::ConflictsResolved, message)
                .at(grammar.origin(cell.nonterminal), "the first conflict is here")
                .with_help(help),
        );
    }
    Ok(Engine::new(grammar, Some(Box::new(table)))?)
}

/// The table for `parse=lr`. Conflicts get a warning.
fn lr_table(context: &mut Context, rules: &Grammar) -> Result<lr::Table, Diagnostic> {
    let table = context.lr_table(rules, context.lr_method)?;
    if let Some(conflict) = table.conflicts().first() {
        let message = format!(
            "the table has {}, so the parser may reject a sentence of the language",
            counted(table.shift_reduce_count() + table.reduce_reduce_count(), "conflict")
        );
        let help = "in a conflict, the parser prefers a shift, and then the earlier rule; `-p lr` explains the conflicts, and `-p parse=earley` accepts every sentence of the language";
        let mut warning = Diagnostic::warning(Code::ConflictsResolved, message).with_help(help);
        let state = table.state(conflict.state);
        if let Some(rule) = table.reductions_on(state, Some(conflict.lookahead)).next() {
            warning = warning.at(table.grammar().rule(rule).origin, "the first conflict is here");
        }
        context.report(warning);
    }
    Ok(table)
}
