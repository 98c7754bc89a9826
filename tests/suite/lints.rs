//! `lint`.

use crate::support::{codes, run, run_json, snapshot};

#[test]
fn each_lint_points_at_its_cause() {
    let text = "Top -> Itme | Loop | Ring | x | x\nItem -> w\nLoop -> w Loop\nRing -> Pad Link | w\nLink -> Ring Pad\nPad -> sp | ε\n";
    let found = run_json(&["-p", "lint"], text);
    assert_eq!(
        codes(&found),
        ["unreachable", "unproductive", "undefined", "duplicate", "cycle", "left-recursion"]
    );
    snapshot("lints", &run(&["-p", "lint"], text).transcript());
    assert_eq!(
        codes(&run_json(&["-p", "lint", "--allow", "all", "--deny", "cycle"], text)),
        ["cycle"]
    );
    run(&["-p", "lint", "--deny", "duplicate"], text).fails(1);
}

#[test]
fn undefined_tells_forgotten_rules_from_tokens() {
    let count = |text: &str| {
        run_json(&["-p", "lint"], text)["passes"][0]["findings"]["undefined"].as_u64().unwrap()
    };
    let forgotten = [
        "S -> a B",
        "<s> ::= x <rest>",
        "S -> NP VP\nNP -> 'we' | 'they'",
        "stmt -> exrp SEMI\nexpr -> ID",
        "Top -> if Cond then x",
    ];
    assert_eq!(forgotten.map(count), [1; 5]);
    let tokens = [
        "E -> E PLUS id | NUM",
        "number -> NUMBER | MINUS NUMBER",
        "decl -> idList colon ID *\nidList -> ID COMMA * #",
        "S1 -> a1 S2\nS2 -> a2",
    ];
    assert_eq!(tokens.map(count), [0; 4]);
}

#[test]
fn definitions_that_a_generator_would_refuse_are_found() {
    let findings = |text: &str| {
        let document = run_json(&["-p", "lint"], text);
        ["undefined", "duplicate"]
            .map(|lint| document["passes"][0]["findings"][lint].as_u64().unwrap())
    };
    let typo = "grammar G; tokens { T } s : NUMBR T F EOF ; NUMBER : [0-9]+ ; fragment F : 'f' ;";
    assert_eq!(findings(typo), [2, 0]);
    assert!(run(&["-p", "lint"], typo).stderr.contains("did you mean `NUMBER`?"));
    assert_eq!(findings("parser grammar G; options { tokenVocab = Absent; } s : X ;"), [0, 0]);
    assert_eq!(findings("grammar G; s : a X ; a : 'x' ; a : 'y' ; X : 'a' ; X : 'b' ;"), [0, 2]);
    assert_eq!(findings("%token A B\n%%\ns: A; A: B; s: B;"), [0, 1]);
    assert_eq!(findings("grammar G; s : {p()}? 'x' # A | {q()}? 'x' # B ;"), [0, 0]);
    assert_eq!(findings("grammar G; s : {p()}? 'x' | {q()}? 'x' | {q()}? 'x' ;"), [0, 1]);
}
