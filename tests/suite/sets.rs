//! Classes, ranges, wildcards and negations match each of their members.

use crate::support::{accepts, codes, run, run_json};
use crate::typed_by_hand::reading;

#[test]
fn a_set_conflicts_with_its_members() {
    for text in [
        "id ::= [a-z] 'x' | 'a' 'y'",
        "s ::= #x41 'x' | 'A' 'y'",
        "s ::= [^a] 'x' | [b-d] 'y'",
        "s = \"a\" … \"z\" \"x\" | \"q\" \"y\" .",
        "s ::= ([a-z] - 'q') 'x' | [p-q] 'y'",
        "grammar G; s : . 'x' EOF | 'a' 'y' EOF ;",
        "grammar G; s : ~'b' 'x' EOF | 'a' 'y' EOF | 'b' EOF ;",
        "grammar G; s : ~A X | ~B Y ;",
    ] {
        assert_eq!(run_json(&["-p", "ll1"], text)["passes"][0]["is_ll1"], false, "{text}");
    }
    for text in [
        "s ::= [b-z] 'x' | 'a' 'y' | [0-9]",
        "s ::= ([a-z] - 'q') 'x' | 'q' 'y'",
        "grammar G; s : ~'a' 'x' | 'a' 'y' | EOF ;",
    ] {
        assert_eq!(run_json(&["-p", "ll1"], text)["passes"][0]["is_ll1"], true, "{text}");
    }
}

#[test]
fn only_sets_that_overlap_are_cut() {
    assert_eq!(reading(&[], "s ::= [a-z] [0-9] 'ab'").0, "s → [a-z] [0-9] ab");
    assert_eq!(
        reading(&[], "s ::= [a-z] | [m-p] 'a'").0,
        "s → s_1 ¦ [m-p] a; s_1 → a ¦ [b-lq-z] ¦ [m-p]"
    );
    assert_eq!(reading(&[], "s ::= #x41 [A] 'A'").0, "s → A A A");
}

#[test]
fn a_sentence_may_have_any_member() {
    let number = "num ::= [1-9] [0-9]* ('x' | #x20)?";
    assert_eq!(
        ["120", "1 2 0 x", "9 ' '", "[1-9] [0-9]", "012", "1a"].map(|text| accepts(number, text)),
        [true, true, true, true, false, false]
    );
    let wild = "grammar G; s : 'a' . ~('a' | B) EOF ;";
    assert_eq!(
        ["a a zzz", "a B y", "a a a", "a a B", "a EOF y"].map(|text| accepts(wild, text)),
        [true, true, false, false, false]
    );
}

#[test]
fn equiv_compares_members_and_not_spellings() {
    let folder = tempfile::tempdir().unwrap();
    let other = folder.path().join("other.ebnf");
    std::fs::write(&other, "s ::= 'a' | [b-c] | [d-z]").unwrap();
    let pass = format!("equiv={}", other.display());
    let arguments = ["--from", "ebnf", "-p", &pass];
    run(&arguments, "s ::= [a-z]").ok();
    assert!(run(&arguments, "s ::= [a-y]").fails(1).contains("derives `z`"));
}

#[test]
fn a_set_is_written_as_a_set_and_a_token_as_a_name() {
    let written = |target, text| run(&["--emit", target, "--verify"], text);
    assert_eq!(
        written("ebnf", "num ::= [0-9]+ #x20 Name '0'").ok(),
        "/* W3C EBNF */\nnum ::= [0-9] num_1 #x20 Name \"0\"\nnum_1 ::= [0-9] num_1 | /* empty */\n"
    );
    assert!(written("ebnf", "s = \"a\" … \"z\" .").ok().ends_with("s ::= [a-z]\n"));
    assert!(
        written("antlr", "grammar G; s : 'a' . ~(B | 'a') '.' EOF ;")
            .ok()
            .contains(": 'a' . ~(B | 'a') '.' EOF\n")
    );
    assert!(written("antlr", "num ::= [0-9]+").ok().ends_with("\nSET : [0-9] ;\n"));
    for target in ["course", "plain", "bnf", "yacc"] {
        assert!(
            written(target, "num ::= [0-9]+").stderr.contains("cannot say what `[0-9]` may match"),
            "{target}"
        );
    }
    assert_eq!(codes(&run_json(&[], "s ::= (t - 'x')*\nt ::= 'x' 'y'")), ["not-context-free"]);
}
