//! The EBNFs, and their lowering.

use crate::support::{codes, run, run_json, snapshot};
use crate::typed_by_hand::{assert_clear, reading};

const DETECTED: &[(&str, &str)] = &[
    (
        "[1] a ::= b? 'x'\n[2a] b ::= ('c' | 'd')*",
        "a → a_1 x; a_1 → b ¦ ε; b → b_1; b_1 → c b_1 ¦ d b_1 ¦ ε",
    ),
    (
        "a ::= 'x'+ (b 'y')+\nb ::= 'z'",
        "a → x a_1 a_2 a_3; a_1 → x a_1 ¦ ε; a_2 → b y; a_3 → a_2 a_3 ¦ ε; b → z",
    ),
    (
        "a ::= [a-z] #x21 '\\' ['\"] [ \\t]? [ wfc: Some Name ]",
        "a → [a-z] #x21 \\ ['\"] a_1; a_1 → [ \\t] ¦ ε",
    ),
    ("a ::= '\"' [^\"#x5C] '\\'", "a → \" [^\"#x5C] \\"),
    ("a ::= 'x' N 'N'?\n@terminals\nN ::= [0-9]+ \"", "a → x N a_1; a_1 → 'N' ¦ ε"),
    ("a ::= 'x' ++ ','\nb ::= a?", "a → x a_1; a_1 → , x a_1 ¦ ε; b → b_1; b_1 → a ¦ ε"),
    ("a ::= 'x'?* a_1\na_1 ::= 'y'", "a → a_2 a_1; a_2 → x a_2 ¦ ε; a_1 → y"),
    (
        "imp ::= \"import\" mod [\"as\" id] [mod]\nmod ::= id",
        "imp → import mod imp_1 imp_2; imp_1 → as id ¦ ε; imp_2 → mod ¦ ε; mod → id",
    ),
    ("<l> ::= <i> { \",\" <i> }", "l → i l_1; l_1 → , i l_1 ¦ ε"),
    (
        "(* a (* nested *) note *)\na = b, {'c'}, ['d'];\nb = 3 * 'e' | ? any; 'thing ? | ;",
        "a → b a_1 a_2; a_1 → c a_1 ¦ ε; a_2 → d ¦ ε; b → e e e ¦ ? any; 'thing ? ¦ ε",
    ),
    (
        "whole number = a digit, {a digit}-; a digit = '0' / '\\', (/ 'x' /).",
        "whole number → a digit a digit whole number_1; whole number_1 → a digit whole number_1 ¦ ε; a digit → 0 ¦ \\ a digit_1; a digit_1 → x ¦ ε",
    ),
    (
        "a = b {\"\\\"\"} .\nb = \"a\" … \"z\" | `\\` [c] .\nc = .",
        "a → b a_1; a_1 → \" a_1 ¦ ε; b → \"a\" … \"z\" ¦ \\ b_1; b_1 → c ¦ ε; c → ε",
    ),
];

#[test]
fn each_dialect_is_detected_and_lowered() {
    assert_clear(DETECTED);
}

#[test]
fn doubtful_readings_are_told() {
    let cases = [
        ("a ::= (b - 'x')*\nb ::= 'y'", "a → a_1; a_1 → b - 'x' a_1 ¦ ε; b → y"),
        ("E -> T { (+ | -) T }\nT -> id", "E → T E_1; E_1 → E_2 T E_1 ¦ ε; E_2 → + ¦ -; T → id"),
        (
            "block -> stmt* end\nstmt -> x",
            "block → block_1 end; block_1 → stmt block_1 ¦ ε; stmt → x",
        ),
    ];
    for (text, rules) in cases {
        assert_eq!(reading(&[], text), (rules.to_owned(), 1));
    }
    assert_eq!(
        reading(&["--from", "ebnf"], "s -> if e then s [ else s ] | id = e"),
        ("s → if e then s s_1 ¦ id = e; s_1 → else s ¦ ε".to_owned(), 0)
    );
}

#[test]
fn brackets_and_stars_that_are_terminals_stay_so() {
    for text in [
        "block -> { stmts } | [ x ]\nstmts -> x ; stmts | ε",
        "type -> type* | int",
        "R -> (R)* | R+R | a",
        "bracket -> ( | ) | [ | ]",
        "<e> ::= <e> + <t> | ( <e> ) | <t> * \"x\"\n<t> ::= x",
        "E -> E '|' T | T * F | ( E ) | a [ E ]",
        "call -> id ( args ) ;\nargs -> id , args | id",
    ] {
        assert_ne!(run_json(&[], text)["notation"], "ebnf", "{text}");
    }
}

#[test]
fn a_conflict_points_into_the_repeat() {
    let text = "list ::= item ( ',' item )* ','?\nitem ::= 'x'";
    let label = &run_json(&["-p", "unrecurse,factor,ll1"], text)["diagnostics"][0]["labels"][1];
    let (offset, length) =
        (label["offset"].as_u64().unwrap() as usize, label["length"].as_u64().unwrap() as usize);
    assert_eq!(&text[offset..offset + length], "( ',' item )*");
    snapshot("conflict_in_a_repeat", &run(&["-p", "ll1"], text).stderr);
}

#[test]
fn each_mistake_gives_one_report() {
    let mistakes = [
        ("a ::= ( b | c\nd ::= 'e'", "unclosed"),
        ("a = [ 'b' ) ;\nd = 'e' ;", "unclosed"),
        ("a ::= 'b' )\nd ::= 'e'", "syntax"),
        ("a ::= 'b\nd ::= 'e'", "unclosed"),
        ("a ::= * 'b'", "syntax"),
        ("a = 'b' ;\nc 'd' ;\ne = 'f' ;", "missing-arrow"),
        ("a = 'b' ; (* open", "unclosed"),
        ("a = 99999999 * 'b' ;", "limit"),
    ];
    for (text, code) in mistakes {
        assert_eq!(codes(&run_json(&["--from", "ebnf"], text)), [code], "{text}");
    }
    snapshot(
        "ebnf_mistakes",
        &mistakes.map(|(text, _)| run(&["--from", "ebnf"], text).fails(1)).concat(),
    );
}

#[test]
fn brackets_nest_200_deep_and_no_deeper() {
    for (notation, head, end) in [("ebnf", "a ::= ", ""), ("antlr", "grammar G; a : ", ";")] {
        let nested = |depth: usize| {
            run_json(
                &["--from", notation],
                format!("{head}{}'x'{}{end}", "('y' ".repeat(depth), ")+".repeat(depth)),
            )
        };
        assert!(codes(&nested(200)).is_empty());
        assert_eq!(codes(&nested(201)), ["limit"]);
        assert_eq!(codes(&nested(100_000)), ["limit"]);
    }
}

#[test]
fn an_invisible_space_may_precede_a_description() {
    let document = crate::support::read("A = B { \"a\" } .\nB =\u{200b} /* any letter */ .\n");
    assert_eq!(document.grammar().terminals().len(), 2);
}
