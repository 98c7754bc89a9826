//! A string in any letter case is a terminal of its own, which overlaps the exact strings.

use cfgpipe::parse::Parser;
use cfgpipe::{Document, Grammar, ReadOptions, Source, Target};
use fastrand::Rng;

use crate::support::{accepts, pipeline, run, run_json};

fn read(name: &str, text: &str) -> Document {
    cfgpipe::read(Source::new(name, text), &ReadOptions::default())
        .unwrap_or_else(|error| panic!("{text}\n{error:?}"))
}

/// Those of the space-separated `texts` that the grammar accepts.
fn accepted(grammar: &Grammar, texts: &str) -> String {
    let mut parser = Parser::new(grammar).unwrap();
    Vec::from_iter(texts.split(' ').filter(|text| parser.parse(text).is_ok())).join(" ")
}

#[test]
fn an_exact_string_and_one_in_any_case_overlap() {
    for (name, text) in [
        ("g.abnf", r#"r = %s"ab" "1" / "ab" "2""#),
        ("g.abnf", r#"r = "AB" "2" / %s"ab" "1""#),
        ("g.lark", r#"start: "ab"i "2" | "ab" "1""#),
        ("g.lark", "start: T \"2\" | \"ab\" \"1\"\nT: \"Ab\"i"),
        ("g.lark", "start: \"ab\"i \"2\" | T \"1\" | \"z\"i\nT: \"ab\""),
        ("g.lark", "start: t{\"ab\"i} \"2\" | t{\"ab\"} \"1\"\nt{x}: x"),
    ] {
        let document = read(name, text);
        let texts = "ab1 AB1 aB1 ab2 AB2 Ab2";
        assert_eq!(accepted(document.grammar(), texts), "ab1 ab2 AB2 Ab2", "{text}");
        let from = ["--from", &name[2..]];
        let table = run_json(&[&from[..], &["-p", "ll1"]].concat(), text);
        assert_eq!(table["passes"][0]["is_ll1"], false, "{text}");
        for pass in ["factor", "to-ll1", "cnf"] {
            let new = run(&[&from[..], &["-p", pass, "--emit", "source"]].concat(), text).ok();
            assert_eq!(accepted(read(name, &new).grammar(), texts), "ab1 ab2 AB2 Ab2", "{new}");
        }
    }
}

#[test]
fn a_token_of_one_letter_in_any_case_is_not_the_exact_letter() {
    let text = "start: A \"1\" | \"x\" \"2\"\nA: \"x\"i\n";
    assert_eq!(accepted(read("g.lark", text).grammar(), "A1 x1 X1 A2 x2 X2"), "A1 x1 X1 x2");
    assert_eq!(run(&["--from", "lark", "-p", "factor", "--emit", "source"], text).ok(), text);
}

#[test]
fn equiv_compares_the_spellings_that_match() {
    let folder = tempfile::tempdir().unwrap();
    let other = folder.path().join("other.abnf");
    let pass = format!("equiv={}", other.display());
    for (ours, theirs, difference) in [
        (r#""ab""#, r#""AB""#, None),
        (r#""ab""#, r#"%s"ab" / "AB""#, None),
        (r#""ab""#, r#"%s"ab" / %s"aB" / %s"Ab" / %s"AB""#, None),
        (r#""ab""#, r#""a" "B""#, None),
        (r#""ab""#, r#"%s"ab""#, Some("this grammar derives `AB`")),
        (r#"%s"AB""#, r#""AB""#, Some("derives `aB`, and this grammar does not")),
    ] {
        std::fs::write(&other, format!("r = {theirs}")).unwrap();
        let run = run(&["--from", "abnf", "-p", &pass], format!("r = {ours}"));
        match difference {
            Some(difference) => assert!(run.fails(1).contains(difference), "{ours} {theirs}"),
            None => _ = run.ok(),
        }
    }
}

#[test]
fn a_target_keeps_letter_case_or_warns() {
    let written =
        |target| run(&["--from", "abnf", "--emit", target, "--verify"], r#"r = "GET" "x1""#);
    assert!(written("ebnf").ok().ends_with("r ::= [Gg] [Ee] [Tt] [Xx] \"1\"\n"));
    assert!(written("antlr").ok().ends_with("GET : [Gg] [Ee] [Tt] ;\n\nX1 : [Xx] '1' ;\n"));
    for target in ["course", "plain", "bnf", "yacc", "ebnf", "antlr"] {
        let warns = written(target).stderr.contains("warning[lost-case]");
        assert_eq!(warns, !matches!(target, "ebnf" | "antlr"), "{target}");
    }
    assert_eq!(run(&["--from", "abnf", "--emit", "plain"], r#"r = "+=" %s"ab""#).stderr, "");
}

#[test]
fn passes_and_writers_keep_the_language_of_random_grammars() {
    let abnf =
        [r#""ab""#, r#""AB""#, r#"%s"ab""#, r#"%s"aB""#, r#""a""#, "%x41", "%x41-42", "%x61-62"];
    let lark = [
        r#""ab"i"#,
        r#""AB"i"#,
        r#""ab""#,
        r#""aB""#,
        r#""a"i"#,
        r#""A""#,
        r#""A".."B""#,
        r#""a".."b""#,
    ];
    let words = "a A b B ab aB Ab AB";
    let texts = words.split(' ').flat_map(|word| ["1", "2", "3"].map(|end| format!("{word}{end}")));
    let texts = Vec::from_iter(texts).join(" ");
    let mut rng = Rng::with_seed(1);
    for round in 0..30 {
        let (name, head, bar, terminals) = if round % 2 == 0 {
            ("g.abnf", "r =", " / ", abnf)
        } else {
            ("g.lark", "start:", " | ", lark)
        };
        let alternative = |end| format!("{} \"{end}\"", terminals[rng.usize(..terminals.len())]);
        let text = format!("{head} {}\n", [1, 2, 3].map(alternative).join(bar));
        let document = read(name, &text);
        let expected = accepted(document.grammar(), &texts);
        for passes in ["factor", "to-ll1", "cnf"] {
            let outcome = pipeline(passes).run(&document);
            let grammar = outcome.grammar().unwrap();
            let rewritten = document.rewrite(grammar).unwrap_or_else(|_| panic!("{passes} {text}"));
            let emitted = document.emit(grammar, Target::Ebnf).unwrap().text;
            for (name, new) in [(name, rewritten.text()), ("g.ebnf", &emitted)] {
                assert_eq!(accepted(read(name, new).grammar(), &texts), expected, "{text}{new}");
            }
        }
    }
}

#[test]
fn a_rest_with_too_many_spellings_is_not_written() {
    let text = r#"r = "abcdefghijkl" "1" / %s"abcdefghijkl" "2""#;
    let refused = run(&["--from", "abnf", "-p", "to-ll1", "--emit", "source"], text);
    assert!(refused.fails(1).contains("not-rewritten"));
    let emitted = run(&["--from", "abnf", "-p", "to-ll1", "--emit", "ebnf"], text).ok();
    assert!(accepts(&emitted, "abcdefghijkL1") && !accepts(&emitted, "abcdefghijkL2"));
}

#[test]
fn a_folded_listing_tells_the_two_strings_apart() {
    let listing = run(&["--from", "abnf", "-p", "show", "--fold"], r#"r = %s"ab" "1" / "ab" "2""#);
    assert!(listing.ok().contains("r ::= 'ab' '1' | 'ab'i '2'"));
}
