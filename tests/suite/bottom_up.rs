//! `lr`, `parse=lr`, `llk` and `classify`, as a user sees them.

use serde_json::{Value, json};

use crate::support::{codes, run, run_json, snapshot};

const CALCULATOR: &str =
    "%token N\n%nonassoc '<'\n%left '-'\n%right '^'\n%%\ne : e '<' e | e '-' e | e '^' e | N ;\n";

fn pass(args: &[&str], text: &str) -> Value {
    run_json(args, text)["passes"].as_array().unwrap().last().unwrap().clone()
}

fn counts(args: &[&str], text: &str) -> [u64; 4] {
    let result = pass(args, text);
    ["state_count", "shift_reduce", "reduce_reduce", "resolved"]
        .map(|field| result[field].as_u64().unwrap())
}

#[test]
fn the_dragon_books_examples_have_its_state_numbers() {
    snapshot(
        "slr_table",
        &run(&["-p", "lr=slr,parse=lr", "--input", "id*id+id", "grammars/expr.txt"], "")
            .transcript(),
    );
    snapshot("canonical_table", &run(&["-p", "lr=lr1"], "S -> C C\nC -> c C | d").transcript());
    let states = &pass(&["-p", "lr", "grammars/expr.txt"], "")["states"];
    assert_eq!(
        states[0],
        json!({"kernel": [{"rule": null, "dot": 0, "lookaheads": ["$"]}],
        "actions": {"(": [{"shift": 4}], "id": [{"shift": 5}]}, "gotos": {"E": 1, "T": 2, "F": 3}})
    );
    assert_eq!(states[1]["actions"], json!({"+": [{"shift": 6}], "$": [{"accept": true}]}));
    assert_eq!(states[8]["actions"], json!({"+": [{"shift": 6}], ")": [{"shift": 11}]}));
}

#[test]
fn each_cause_has_its_own_advice() {
    let cases = [
        ("lr", "E -> E + E | E * E | id"),
        ("lr", "S -> if c then S | if c then S else S | go"),
        ("lr", "S -> if c S T | go\nT -> else S | ε"),
        ("lr", "%token A B C\n%%\ns : A { x(); } B | A B C ;"),
        ("lr", "%token A\n%%\ns : A | A ;"),
        ("lr", "S -> A | B\nA -> x y\nB -> x y"),
        ("lr", "S -> A x y | B x z\nA -> a\nB -> a"),
        ("lr", "S -> a A d | b B d | a B e | b A e\nA -> c\nB -> c"),
        ("lr=slr", "S -> L = R | R\nL -> * R | id\nR -> L"),
        ("lr=lr0", "S -> a | a b\nU -> u"),
    ];
    let transcript = |(pass, text): (&str, &str)| {
        let run = run(&["-p", pass], text);
        format!("{}{}\n\n", run.stderr, run.stdout.lines().last().unwrap())
    };
    snapshot("lr_conflicts", &cases.map(transcript).concat());
    let conflict = &pass(&["-p", "lr"], cases[0].1)["conflicts"][0];
    assert_eq!(
        conflict,
        &json!({"state": 5, "terminal": "+", "kind": "shift/reduce", "rules": [0], "cause": 0,
        "sentence": ["id", "+", "id", "+", "id"], "position": 3, "derivations": [[0, 0, 2, 2, 2], [0, 2, 0, 2, 2]]})
    );
    assert_eq!(pass(&["-p", "lr"], cases[6].1)["conflicts"][0]["sentence"], Value::Null);
    assert_eq!(
        [counts(&["-p", "lr"], cases[7].1), counts(&["-p", "lr=ielr"], cases[7].1)],
        [[13, 0, 2, 0], [14, 0, 0, 0]]
    );
    run(&["-p", "lr", "--deny", "conflict"], cases[0].1).fails(1);
}

#[test]
fn precedence_settles_conflicts_unless_it_is_ignored() {
    assert_eq!(counts(&["-p", "lr"], CALCULATOR), [9, 0, 0, 9]);
    assert_eq!(counts(&["-p", "lr", "--ignore-precedence"], CALCULATOR), [9, 9, 0, 0]);
    let derivation = |sentence| {
        pass(&["-p", "parse=lr", "--input", sentence], CALCULATOR)["results"][0]["derivation"]
            .clone()
    };
    assert_eq!(
        ["N-N-N", "N^N^N", "N<N<N"].map(derivation),
        [json!([1, 1, 3, 3, 3]), json!([2, 3, 2, 3, 3]), Value::Null]
    );
    snapshot(
        "lr_explained",
        &run(
            &["-q", "-p", "lr", "--explain"],
            "%token N\n%left '-'\n%%\ne : e '-' e | e '*' e | N ;",
        )
        .ok(),
    );
}

#[test]
fn expected_conflicts_are_no_findings() {
    let findings = |declaration: &str, args: &[&str]| {
        codes(&run_json(
            &[&["-p", "lr"], args].concat(),
            format!("%token N\n{declaration}\n%%\ne : e '+' e | N ;"),
        ))
        .len()
    };
    assert_eq!(
        ["", "%expect 1", "%expect 2"].map(|declaration| findings(declaration, &[])),
        [1, 0, 2]
    );
    assert_eq!(findings("%expect 1", &["--ignore-precedence"]), 1);
}

#[test]
fn the_parser_goes_yaccs_way_and_never_loops() {
    let result =
        run_json(&["-p", "parse=lr", "--input", "if if x else x"], "S -> if S | if S else S | x");
    assert_eq!(codes(&result), ["conflicts-resolved"]);
    assert_eq!(
        (
            &result["passes"][0]["results"][0]["derivation"],
            &result["passes"][0]["results"][0]["trees"]
        ),
        (&json!([0, 1, 2, 2]), &json!("2"))
    );
    let rejected = run(&["-p", "parse=lr", "--input", "( id id", "grammars/expr.txt"], "").fails(1);
    assert!(rejected.contains("expected `+`, `*` or `)`"), "{rejected}");
    assert!(
        run(&["-p", "parse=lr", "--input", "x"], "%start S\nB -> A\nS -> A\nA -> B | x")
            .fails(1)
            .contains("loops")
    );
    let with_action =
        pass(&["-p", "parse=lr", "--input", "A B"], "%token A B\n%%\ns : A { x(); } B ;");
    assert_eq!(
        (&with_action["results"][0]["derivation"], &with_action["results"][0]["steps"][2]["stack"]),
        (&json!([0]), &json!(["0", "A", "2", "$@1", "3"]))
    );
}

#[test]
fn lookahead_and_classes_are_told_with_their_reasons() {
    let grammars = [
        "S -> A x | a y | T\nA -> a | b\nT -> t t t t | t t t u",
        "S -> a | a b",
        "S -> L = R | R\nL -> * R | id\nR -> L",
        "S -> a A d | b B d | a B e | b A e\nA -> c\nB -> c",
        "S -> A | B\nA -> x\nB -> x",
        CALCULATOR,
    ];
    snapshot(
        "classes",
        &grammars.map(|text| run(&["-q", "-p", "llk,classify"], text).ok() + "\n").concat(),
    );
    assert_eq!(
        pass(&["-p", "llk=4"], grammars[0]),
        json!({"pass": "llk", "k": 4, "searched_k": 4, "by_nonterminal": {"S": 2, "A": 1, "T": 4}})
    );
    assert_eq!(
        pass(&["-p", "classify"], grammars[1]),
        json!({"pass": "classify", "ll1": false, "least_k": 2, "lr0": false, "slr1": true, "lalr1": true, "lr1": true})
    );
    run(&["-p", "llk=0"], grammars[1]).fails(2);
}

#[test]
fn an_automaton_past_its_limit_is_refused() {
    // A state has to know which of the letters have not been read.
    let letters = 0..17;
    let others = |own| {
        letters
            .clone()
            .filter(|&other| other != own)
            .map(|other| format!("a{other} A{own} | "))
            .collect::<String>()
    };
    let text: String = letters
        .clone()
        .map(|own| format!("S -> A{own}\nA{own} -> {}a{own}\n", others(own)))
        .collect();
    assert_eq!(codes(&run_json(&["-p", "lr"], &text)), ["limit"]);
}
