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
use crate::grammar::Grammar;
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
    let (grammar, settings) = (context.grammar.clone(), context.settings);
    if settings.inputs.is_empty() {
        return Err(Diagnostic::error(Code::Usage, "`parse` was given no sentence"));
    }
    let expands = || TableRules::of(context.document, &grammar, &context.transform_options());
    let rules = (asked == Some(Method::Lr)).then(expands).transpose()?;
    // An LR trace refers to the table's own copy of the grammar, whose rules may differ.
    let (engine, trace_grammar) = match (asked, &rules) {
        (_, Some(rules)) => {
            let table = lr_table(context, rules.grammar())?;
            let trace_grammar = table.augmented().grammar.clone();
            (Engine::new(rules.grammar(), Some(Box::new(table)))?, trace_grammar)
        }
        (None, _) => (Engine::exact(&grammar)?, grammar.clone()),
        (Some(Method::Table), _) => (ll1_engine(context, &grammar)?, grammar.clone()),
        (Some(_), _) => (Engine::new(&grammar, None)?, grammar.clone()),
    };
    let method = asked.unwrap_or(if engine.has_table() { Method::Table } else { Method::Earley });
    let mut parser = TextParser::new(&grammar, engine);
    let (mut verdicts, mut undo) = (Vec::new(), Undo::of(&grammar));
    for input in &settings.inputs {
        let (source, is_detailed) = match input {
            Input::Sentence(source) => (source, true),
            Input::Lines(source) => (source, false),
        };
        let id = context.sources.add(source.clone());
        match decoding_diagnostic(source, id) {
            Some(problem) if problem.is_error() => return Err(problem),
            problem => context.diagnostics.extend(problem),
        }
        let lines: Vec<Range<usize>> = if is_detailed {
            std::iter::once(0..source.text().len()).collect()
        } else {
            source.all_lines().collect()
        };
        for (index, line) in lines.iter().enumerate() {
            cancel::check()?;
            settings.progress.report("parsing", index, lines.len());
            let (text, span) = (&source.text()[line.clone()], Span::new(id, line.clone()));
            let at_input = |limit: LimitError| Diagnostic::from(limit).at(span, "");
            let Attempt { words, ranges, mut parse, trees } =
                parser.parse(text, is_detailed).map_err(at_input)?;
            if let Some(rules) = rules.as_ref().filter(|_| parse.mismatches.is_empty()) {
                parse.derivation = rules.given_tree(parse.derivation).map_err(at_input)?;
            }
            let typed = Typed { text, span, words: &words, ranges: &ranges };
            context.diagnostics.extend(typed.rejections(&grammar, &parse.mismatches));
            let unknown = (0..words.len())
                .filter(|&position| words[position].is_none())
                .map(|position| (position, typed.word(position).to_owned()))
                .collect();
            let is_drawn = is_detailed && parse.mismatches.is_empty();
            let original = is_drawn.then(|| undo.tree(&parse.derivation)).and_then(|tree| {
                tree.map_err(|failure| context.report(undo_failure_warning(failure).at(span, "")))
                    .ok()
            });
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
        let finding = left_recursion(grammar, &nullable, &recursion.0, group);
        let refusal = Diagnostic::error(
            Code::NoTable,
            format!("`parse=ll1` would loop forever, as {}", finding.message()),
        );
        let refusal = finding
            .labels()
            .iter()
            .fold(refusal, |refusal, label| refusal.at(label.span(), label.text()));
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
        let rules =
            table.reductions_on(table.state(conflict.state), Some(conflict.lookahead)).take(1);
        let warning = Diagnostic::warning(Code::ConflictsResolved, message).with_help(help);
        context.report(rules.fold(warning, |warning, rule| {
            warning.at(table.grammar().rule(rule).origin, "the first conflict is here")
        }));
    }
    Ok(table)
}
