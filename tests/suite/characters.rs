//! Grammars over characters, the strings of Lark and ABNF, and how their files are rewritten.

use crate::support::{accepts, codes, run, run_json};
use crate::typed_by_hand::reading;

fn rewritten(notation: &[&str], pass: &str, text: &str) -> String {
    run(&[notation, &["-p", pass, "--emit", "source"]].concat(), text).ok()
}

const ABNF: [&str; 2] = ["--from", "abnf"];
const LARK: [&str; 2] = ["--from", "lark"];

fn parsed(rules: &str, input: &str) -> serde_json::Value {
    run_json(&["--from", "abnf", "-p", "parse", "--input", input], rules)["passes"][0]["results"][0]
        .clone()
}

#[test]
fn a_text_is_accepted_if_any_split_is_a_sentence() {
    for (rules, input, trees) in [
        (r#"r = %x42 "1" / "B" "2""#, "B1", "1"),
        (r#"r = %x42 "1" / "B" "2""#, "b1", "0"),
        (r#"r = "GET" / 1*ALPHA"#, "TARGET", "1"),
        (r#"r = "GET" / 1*ALPHA"#, "get", "2"),
        (r#"r = "GET" / 1*ALPHA"#, "TAR GET", "1"),
        (r#"r = "GET" / 1*ALPHA"#, "TARGET1", "0"),
        (r#"r = "1" "23" / "12" "4""#, "123", "1"),
        (r#"r = "12" "4""#, "1 24", "0"),
    ] {
        assert_eq!(parsed(rules, input)["trees"], trees, "{rules} {input}");
    }
    assert!(accepts("s ::= 'if' [0-9] | [a-z]+", "gift"));
    let error =
        run(&["--from", "abnf", "-p", "parse", "--input", "TARGET!"], r#"r = "GET" / 1*ALPHA"#);
    assert!(error.fails(1).contains("`!` is not a terminal"));
}

#[test]
fn spaces_are_characters_where_a_terminal_matches_one() {
    let rules = r#"pair = 1*ALPHA *SP "=" *SP DIGIT"#;
    let inputs = ["a = 1", "ab=1", "a b = 1", " a=1", "a=%x30-39", "a %x20 = %x30-39"];
    let verdicts = inputs.map(|input| parsed(rules, input)["accepted"] == true);
    assert_eq!(verdicts, [true, true, false, false, false, true]);
    assert_eq!(parsed(r#"r = "GET " 1*ALPHA"#, "get it")["accepted"], true);
    assert_eq!(parsed("r = 2DIGIT CRLF", "1 2\r\n")["accepted"], true);
    let verdicts = ["ab 1", "ab1", "ab c 1"].map(|it| accepts("s ::= [a-z]+ ' ' [0-9]", it));
    assert_eq!(verdicts, [true, false, false]);
    assert!(accepts("S -> a ' ' b", "a b"));
}

#[test]
#[ignore = "needs the corpus"]
fn spaces_count_in_toml() {
    let toml = std::fs::read_to_string(crate::corpus::path("abnf/toml.abnf")).unwrap();
    let inputs = ["a = 1", "true = \"x y\" # inf", "a b = 1", "a = 1 2", "a b = \"1\""];
    assert_eq!(inputs.map(|input| accepts(&toml, input)), [true, true, false, false, false]);
}

#[test]
fn a_string_that_competes_with_a_class_gets_one_warning() {
    for passes in ["ll1", "lr", "llk", "classify", "ll1,lr"] {
        let outcome = |rules| run_json(&["--from", "abnf", "-p", passes], rules);
        assert_eq!(codes(&outcome(r#"r = "GET" / 1*ALPHA"#)), ["overlap"], "{passes}");
        assert_eq!(codes(&outcome(r#"r = "GET" SP 1*ALPHA"#)), [""; 0], "{passes}");
    }
}

#[test]
fn a_core_rule_can_be_extended() {
    let rules = "r = 1*ALPHA\nalpha =/ \"_\"\n";
    assert_eq!(["a_Z", "1"].map(|input| parsed(rules, input)["accepted"] == true), [true, false]);
    assert_eq!(parsed("r = ALPHA\nALPHA = \"!\"\nALPHA =/ \"_\"\n", "a")["accepted"], false);
}

#[test]
fn the_last_definition_of_a_lark_token_counts() {
    let rules = |more: &str| reading(&LARK, format!("start: A \"x\" \"y\"\nA: \"x\"\n{more}")).0;
    assert_eq!(rules(""), "start → A A y");
    assert_eq!(rules("%override A: \"y\""), "start → A x A");
    assert_eq!(rules("%extend A: \"y\""), "start → A x y");
}

#[test]
fn lark_strings_have_the_escapes_of_lark() {
    let text = r#"start: "\a" "\0" "\'" "\x41" "\u00e9" "\t" "\"" "\\" "\\n" "\x414""#;
    let document = crate::support::read(&format!("{text}\n%ignore \" \""));
    let grammar = document.grammar();
    let names = Vec::from_iter(grammar.terminals().map(|id| grammar.name(id)));
    assert_eq!(names, [r"\a", r"\0", r"\'", "A", "é", "\t", "\"", r"\", r"\n", "A4"]);
    assert!(run(&LARK, r#"start: "\x4""#).fails(1).contains("hexadecimal digits"));
}

#[test]
fn a_backslash_joins_lark_lines_between_any_two_tokens() {
    for text in [
        "a: \"x\" \\\n | \"z\" b\nb: \"y\"",
        "a \\\n : \\\n \"x\" | \\  \r\n \"z\" \\\n b \\\n -> c\nb: \"y\" \\\n",
        "a: \"x\" | \"z\" b \\\n\nb: (\"y\" \\\n)",
    ] {
        assert_eq!(reading(&LARK, text).0, "a → x ¦ z b; b → y", "{text}");
    }
}

#[test]
fn the_parts_of_a_set_are_written_in_the_notation_of_the_file() {
    assert_eq!(
        rewritten(&ABNF, "to-ll1", "r = \"a\" \"1\" / %x41-5A \"2\"\n"),
        "r = %x41 (\"1\" / \"2\") / %x61 \"1\" / %x42-5A \"2\"\n"
    );
    assert_eq!(
        rewritten(&LARK, "to-ll1", "start: \"a\"..\"z\" \"1\" | \"a\" \"2\"\n"),
        "start: \"a\" (\"1\" | \"2\") | \"b\"..\"z\" \"1\"\n"
    );
}

#[test]
fn a_prime_goes_inside_angle_brackets_in_latex() {
    let text = "\\begin{align*}\n\\langle e \\rangle &\\to \\langle e \\rangle + a \\mid a\n\\end{align*}\n";
    assert!(rewritten(&[], "unrecurse", text).contains("\\langle e' \\rangle &\\to + a"));
}

#[test]
fn a_listing_with_options_gets_a_line_for_each_alternative() {
    let rest = "\nterm:\n    id args_opt\n\nargs:\n    ( )\n";
    assert_eq!(
        rewritten(&[], "unrecurse", &format!("expr:\n    expr + term\n    term\n{rest}")),
        format!("expr:\n    term expr_tail\n\nexpr_tail:\n    + term expr_tail\n    ε\n{rest}")
    );
}

#[test]
fn spaces_may_separate_in_ebnf_although_a_string_can_hold_them() {
    let grammar = "pair ::= [a-z]+ '=' text\ntext ::= '<' [^>]* '>'\n";
    for sentence in ["ab=<c d>", "ab = <cd>"] {
        assert!(crate::support::accepts(grammar, sentence), "{sentence}");
    }
}
