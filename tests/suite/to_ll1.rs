//! The search for an LL(1) grammar, on exercises.

use std::collections::BTreeSet;

use crate::support::reference::Naive;
use crate::support::{cases, codes, pipeline, read, run, run_json, snapshot};

/// The author's grammar and the result, which must be LL(1) and have the same short sentences.
fn solved(text: &str) -> (Naive, Naive) {
    let document = read(text);
    let outcome = pipeline("to-ll1").run(&document);
    let [before, after] = [document.grammar(), outcome.grammar().unwrap()].map(Naive::from);
    assert!(outcome.succeeded() && after.is_ll1(), "{text}");
    assert_eq!(after.sentences(6), before.sentences(6), "{text}");
    (before, after)
}

#[test]
fn exercises_come_out_small_and_tidy() {
    const OUT_OF_REACH: [&str; 3] = ["equal-ab", "equal-ab-2", "an-bm-m>=n"];
    let mut tried = 0;
    for case in cases("to-ll1.jsonl") {
        let [name, text, answer] =
            ["name", "text", "answer"].map(|key| case[key].as_str().unwrap());
        if OUT_OF_REACH.contains(&name) {
            assert!(case["stretch"] == true && run(&["-p", "to-ll1"], text).code == 1, "{name}");
            continue;
        }
        let (before, after) = solved(text);
        assert!(after.size() <= 2 * Naive::from(read(answer).grammar()).size(), "{name}");
        let bodies = |lhs: &String| -> BTreeSet<_> {
            after.rules.iter().filter(|rule| rule.0 == *lhs).map(|rule| &rule.1).collect()
        };
        for helper in after.nonterminals.iter().filter(|it| !before.nonterminals.contains(*it)) {
            let own = bodies(helper);
            assert!(own.len() > 1 || own.iter().all(|rhs| rhs.len() > 1), "{name}: {helper}");
            let twins = after.nonterminals.iter().filter(|other| bodies(other) == own);
            assert_eq!(twins.count(), 1, "{name}: {helper}");
        }
        tried += 1;
    }
    assert_eq!(tried, 19);
}

#[test]
fn each_law_is_explained() {
    let grammars = [
        "E -> E + E | E * E | ( E ) | id",
        "S -> A a b\nA -> a A | ε",
        "S -> a S | a a S | b",
        "S -> A A c\nA -> a | b | ε",
    ];
    let explained =
        |text| format!("{text}\n{}", run(&["-p", "to-ll1", "--explain", "--verify"], text).ok());
    snapshot("to_ll1_explained", &grammars.map(explained).join("\n"));
}

#[test]
fn the_authors_names_stay_where_they_fit() {
    let (_, after) =
        solved("Sum -> Sum + Sum | Term\nTerm -> Term * Term | Atom\nAtom -> ( Sum ) | id");
    assert_eq!(after.start, "Sum");
    assert!(["Term", "Atom"].iter().all(|name| after.rules.iter().any(|rule| rule.0 == *name)));
}

#[test]
fn a_fixed_grouping_and_lost_precedence_are_told() {
    let codes_for = |text: &str| codes(&run_json(&["-p", "to-ll1"], text)).join(" ");
    assert_eq!(codes_for("E -> E + E | id"), "was-ambiguous");
    assert_eq!(codes_for("E -> E + id | id"), "");
    assert!(codes_for("%left +\nE -> E + E | id").contains("lost-precedence"));
    let note = run(&["-p", "to-ll1"], "E -> E + E | id").stderr;
    assert!(note.contains("`id + id + id` has two trees") && note.contains("precedence"), "{note}");
}

#[test]
fn a_failure_tells_what_was_tried_and_claims_no_more() {
    snapshot(
        "to_ll1_failure",
        &run(&["-p", "to-ll1", "--explain"], "S -> i S E | x\nE -> e S | ε").transcript(),
    );
}

#[test]
fn a_pair_is_taken_in() {
    solved("S -> A a\nA -> a | ε");
    solved("T -> x S y\nS -> A B\nA -> b | ε\nB -> b c");
}

#[test]
fn it_substitutes_and_takes_in_what_follows() {
    let grammars = [
        "Stmt -> name | Call | skip\nCall -> name args",
        "List -> w More Last\nMore -> sep w More | ε\nLast -> sep | ε",
        "S -> A | B\nA -> a A | b\nB -> a B | c",
        "S -> A a b\nA -> a | ε",
        "S -> A b | B c\nA -> a A | ε\nB -> a B | ε",
    ];
    snapshot(
        "to_ll1",
        &grammars
            .map(|text| format!("{text}\n{}", run(&["-p", "to-ll1", "--verify"], text).ok()))
            .join("\n"),
    );
}

#[test]
fn it_falls_short_with_the_best_grammar_that_it_saw() {
    let dangling = "Cmd -> when Cmd other Cmd | when Cmd | go";
    assert_eq!(codes(&run_json(&["-p", "to-ll1"], dangling)), ["conflict", "not-ll1"]);
    let short = run(&["-p", "to-ll1", "--emit", "plain"], dangling);
    assert_eq!(
        (short.code, short.stdout.as_str()),
        (1, "Cmd -> when Cmd Cmd' | go\nCmd' -> other Cmd | ε\n")
    );
    // The conflict that can be resolved is, though the other cannot.
    let mixed = run_json(&["-p", "to-ll1"], format!("{dangling} | Call\nCall -> go far"));
    assert_eq!(mixed["passes"][0]["conflicts"].as_array().unwrap().len(), 1);
}
