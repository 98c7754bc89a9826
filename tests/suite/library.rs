//! What a program on the library does.

use cfgpipe::analysis::{ConflictKind, First, Ll1Table, Nullable};
use cfgpipe::parse::{ParseError, Parser};
use cfgpipe::transform::Editor;
use cfgpipe::{
    BuildError, Diagnostic, Format, Grammar, Lookahead, Pass, Pipeline, ReadOptions, Severity,
    Source,
};

use crate::support::{outcome, pipeline, read};

fn built() -> Grammar {
    Grammar::builder().rule("S", ["A", "a"]).rule("A", ["a"]).empty_rule("A").build().unwrap()
}

/// As `?` in a `main` that returns `miette::Result` shows it.
fn drawn(error: &dyn miette::Diagnostic) -> String {
    let mut text = String::new();
    let theme = miette::GraphicalTheme::unicode_nocolor();
    miette::GraphicalReportHandler::new_themed(theme).render_report(&mut text, error).unwrap();
    text
}

#[test]
fn a_grammar_built_in_code_is_as_one_that_was_read() {
    let document = read("S -> A a\nA -> a | ε");
    assert_eq!(&built(), document.grammar());
    assert_ne!(&built(), read("S -> A a\nA -> ε | a").grammar());
    assert_ne!(&built(), read("%start A\nS -> A a\nA -> a | ε").grammar());
    assert_eq!(built().to_string(), "S -> A a\nA -> a | ε\n");
    assert_eq!(
        serde_json::to_value(built()).unwrap(),
        outcome(pipeline("show"), &document)["grammar"]
    );
    assert_eq!(Grammar::builder().build(), Err(BuildError::NoRules));
    assert_eq!(
        Grammar::builder().rule("S", ["a"]).start("a").build(),
        Err(BuildError::UnknownStart("a".into()))
    );
}

/// These are promises too, which a private field can break unseen. So this need only compile.
const _: () = {
    use std::panic::{RefUnwindSafe, UnwindSafe};
    const fn shareable<T: Send + Sync + Unpin>() {}
    const fn unwind_safe<T: Send + Sync + Unpin + RefUnwindSafe + UnwindSafe>() {}
    unwind_safe::<(Grammar, cfgpipe::Document, cfgpipe::ReadError, Source, Diagnostic)>();
    shareable::<cfgpipe::parse::Parser>();
    shareable::<(cfgpipe::ast::File, cfgpipe::Rewritten, Pass, Pipeline, cfgpipe::Outcome)>();
    shareable::<(cfgpipe::lr::Table, cfgpipe::classes::Classes, cfgpipe::parse::Tree, ParseError)>(
    );
};

#[test]
fn sequences_rows_and_conflicts_are_typed() {
    let grammar = built();
    let (a, optional) = (grammar.terminal("a").unwrap(), grammar.nonterminal("A").unwrap());
    let nullable = Nullable::of(&grammar);
    let first = First::of(&grammar, &nullable).unwrap();
    assert_eq!(first.of_sequence(&[optional.into(), a.into()], &nullable), [a]);
    assert!(nullable.contains_all(&[optional.into(); 2]) && grammar.terminal("A").is_none());
    let table = Ll1Table::of(&grammar).unwrap();
    let cells: Vec<_> = table
        .row(optional)
        .map(|cell| (cell.lookahead, cell.rules().len(), cell.conflict()))
        .collect();
    assert_eq!(cells, [(Lookahead::Terminal(a), 2, Some(ConflictKind::FirstFollow))]);
}

#[test]
fn a_bare_grammar_gets_diagnostics_that_show_its_rules() {
    let outcome = pipeline("ll1").deny(cfgpipe::Lint::Conflict).run_grammar(&built());
    assert!(drawn(&outcome.check().unwrap_err()).contains("2 │ A -> a"));
    pipeline("to-ll1").run_grammar(&built()).check().unwrap();
}

#[test]
fn sentences_parse_to_trees() {
    let document = read("E -> E - N | N\nN -> 1 | 2 | ( E ) | E ?");
    let (grammar, mut parser) = (document.grammar(), Parser::new(document.grammar()).unwrap());
    let parsed = parser.parse("2 - (1-2)").unwrap();
    let root = parsed.tree().root();
    assert_eq!(
        root.children().map(|child| parsed.text(child)).collect::<Vec<_>>(),
        ["2", "-", "(1-2)"]
    );
    assert_eq!((root.rule(), root.words()), (grammar.rules().next().map(|rule| rule.id), 0..7));
    assert!(!parsed.is_ambiguous() && parser.parse("1 - 2 ?").unwrap().is_ambiguous());
    let error = parser.parse("1 - - 2").unwrap_err();
    assert!(
        matches!(&error, ParseError::Rejected { position: 2, expected, .. } if expected.len() == 3)
    );
    assert!(drawn(&error).contains("1 │ 1 - - 2"));
}

#[test]
fn a_pass_of_ones_own_is_printed_and_verified() {
    let count = Pass::analysis("count", |grammar, context| {
        context.report(
            Diagnostic::new(Severity::Note, "counted", "done")
                .at(grammar.origin(grammar.start()), ""),
        );
        Ok(vec![format!("{} rules", grammar.rules().len())])
    });
    let forget = Pass::transformation("forget", |grammar, context| {
        let mut editor = Editor::new(grammar, &context.options());
        editor.set_rules(grammar.nonterminal("A").unwrap(), [Vec::new()])?;
        Ok(editor.finish())
    });
    let passes = Pipeline::new([forget, count]);
    let outcome = passes.run_grammar(&built());
    assert_eq!(
        outcome.render(Format::Text),
        "== forget ==\nS -> A a\nA -> ε\n\n== count ==\n2 rules\n"
    );
    assert_eq!(outcome.diagnostics()[0].code(), "counted");
    let error = passes.verify(true).run_grammar(&built()).check().unwrap_err();
    assert_eq!(error.to_string(), "`forget` changed the language: it loses `a a`");
}

#[test]
fn miette_draws_each_error_once_even_far_into_a_line() {
    let text = format!("A -> {}+ *\nB => b *\n#", "abc ".repeat(1 << 15));
    let error = cfgpipe::read(Source::new("g.txt", text), &ReadOptions::default()).unwrap_err();
    let line = error.to_string();
    let drawn = drawn(&error);
    assert_eq!(error.to_string(), line);
    assert!(line.starts_with("g.txt:1:131078: ") && !line.contains('\n'), "{line}");
    assert_eq!(format!("{error:#}").matches("╭─[g.txt:").count(), 2);
    let boxed: Box<dyn std::error::Error> = error.into();
    assert_eq!(format!("{boxed:?}").matches("╭─[g.txt:").count(), 2);
    assert_eq!(drawn.matches("╭─[g.txt:").count(), 2, "{drawn}");
    assert!(drawn.contains("2 │ B => b *") && drawn.len() < 2000, "{drawn}");
}

#[test]
fn every_pass_asks_whether_to_stop_and_then_gives_no_result() {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicUsize, Ordering};

    let levels: String =
        (0..40).map(|n| format!("E{n} -> E{n} op{n} E{0} | E{0} | ε\n", n + 1)).collect();
    let text = format!("%left +\nS -> S + S | a b | a c | E0 x\n{levels}E40 -> id | ( S )\nU -> U");
    let document = crate::support::read(&text);
    // The others only walk the rules once.
    let passes = "analyze ll1 parse sample=100000 ambiguity factor unrecurse drop-epsilon drop-units cnf shrink to-ll1 lr llk classify precedence";
    for pass in passes.split(' ') {
        // The runner itself asks before and after a pass, so a third question comes from within.
        let questions = Arc::new(AtomicUsize::new(0));
        let counter = questions.clone();
        let outcome = crate::support::pipeline(pass)
            .input("x")
            .cancel_when(move || counter.fetch_add(1, Ordering::Relaxed) == 2)
            .run(&document);
        assert!(outcome.was_cancelled() && outcome.grammar().is_none(), "{pass}");
        assert_eq!(
            (outcome.render(cfgpipe::Format::Text), questions.load(Ordering::Relaxed)),
            (String::new(), 3),
            "{pass}"
        );
    }
}

#[test]
fn equiv_takes_its_grammar_from_memory() {
    let other = cfgpipe::Source::new("answer.txt", "S -> a S | a");
    let options = cfgpipe::ReadOptions::default().provide(other);
    let verdict = |text: &str| {
        let document = cfgpipe::read(cfgpipe::Source::new("g.txt", text), &options).unwrap();
        crate::support::pipeline("equiv=answer.txt").run(&document).succeeded()
    };
    assert_eq!([verdict("S -> S a | a"), verdict("S -> S a | b")], [true, false]);
}
