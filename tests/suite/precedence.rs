//! `precedence`, and the tree in the author's rules.

use cfgpipe::parse::{Parser, UndoError, original_tree};
use cfgpipe::transform::{self, Editor, Options};
use serde_json::json;

use crate::support::{codes, read, run, run_json, snapshot};

fn layers(text: &str) -> String {
    run(&["-p", "precedence", "--verify"], text).ok().replace("== precedence ==\n", "")
}

/// The line under the tree that was found.
fn grouped(passes: &str, text: &str, sentence: &str) -> String {
    let output = run(&["-p", &format!("{passes},parse"), "--input", sentence], text).ok();
    output.split("as written:\n\n").nth(1).unwrap().lines().next().unwrap().to_owned()
}

#[test]
fn the_calculator_is_parsed_top_down_and_groups_as_declared() {
    let (calculator, passes) =
        (include_str!("../../grammars/calculator.txt"), "precedence,unrecurse,factor");
    assert_eq!(
        run_json(&["-p", &format!("{passes},ll1")], calculator)["passes"][3]["is_ll1"],
        true
    );
    assert_eq!(run(&["-p", passes], calculator).stderr, "");
    for (sentence, grouping) in
        [("8-2-1", "(8 - 2) - 1"), ("2^3^2", "2 ^ (3 ^ 2)"), ("-2*(1+3)", "(- 2) * ( (1 + 3) )")]
    {
        assert_eq!(grouped(passes, calculator, sentence), grouping);
    }
    snapshot(
        "precedence-calculator",
        &run(&["-p", "precedence", "--explain"], calculator).transcript(),
    );
}

#[test]
fn levels_are_read_in_every_notation_that_has_no_directives() {
    let expected = "E -> E + E_star | E - E_star | E_star\nE_star -> E_star * E_unary | E_unary\nE_unary -> - E_unary | n\n";
    for text in [
        "%left + -\n%left *\n%right U\nE -> E + E | E - E | E * E | - E %prec U | n",
        "# sums\r\n  %left + - # loosest\r\n  %left *\r\n  %right U\r\nE->E+E|E-E|E*E|-E %prec U|n",
        "%left '+' '-'\n%left '*'\n%right U\nE ::= E ('+' | '-') E | E '*' E | '-' E %prec U | 'n';",
        "%left + -\n%left *\n%right U\nE = E, '+', E | E, '-', E | E, '*', E | 'n' | '-', E %prec U;",
        "# Sums\n\n```\n%left + -\n%left *\n%right U\nE → E + E | E - E | E * E\n  | - E %prec U // tightest\n  | n\n```\n",
    ] {
        assert_eq!(layers(text).replace("n | - E_unary", "- E_unary | n"), expected, "{text}");
        for target in ["plain", "bnf", "ebnf", "yacc"] {
            let copy = run(&["--emit", target, "--verify"], text).ok();
            assert_eq!(layers(&copy).replace("n | - E_unary", "- E_unary | n"), expected, "{copy}");
        }
    }
}

#[test]
fn without_levels_above_the_rules_the_words_are_terminals() {
    let document = run_json(&[], "D -> %left N | N %prec N\nN -> n");
    assert_eq!(document["grammar"]["terminals"], json!(["%left", "%prec", "n"]));
}

#[test]
fn a_mistake_in_a_level_is_pointed_at() {
    for (text, code, words) in [
        ("%left +-\nE -> E + E | E - E | n", 0, "`+-` has a precedence, but no rule uses it"),
        ("%left -\nE -> E - E | - E %prec NEG | n", 0, "`NEG` has no precedence"),
        ("%left\n%left +\nE -> E + E | n", 1, "a terminal must follow"),
        ("%left -\nE -> E - E | - E %prec | n", 1, "a terminal must follow"),
        ("%left -\nE -> E - E | - %prec - E | n", 1, "must end an alternative"),
    ] {
        assert!(run(&["-p", "show"], text).fails(code).contains(words), "{text}");
    }
}

#[test]
fn a_default_is_warned_of_and_a_lost_sentence_is_shown() {
    let dangling = "S -> if c then S | if c then S else S | x";
    assert_eq!(
        layers(dangling),
        "S -> if c then S | if c then S_matched else S | x\nS_matched -> if c then S_matched else S_matched | x\n"
    );
    let document = run_json(&["-p", "precedence"], dangling);
    assert_eq!(
        (codes(&document), &document["passes"][0]["lost_sentence"]),
        (vec!["conflict"], &json!(null))
    );
    let document = run_json(&["-p", "precedence"], "%nonassoc <\nE -> E < E | n");
    assert_eq!(codes(&document), ["lost-sentence"]);
    assert_eq!(document["passes"][0]["lost_sentence"], json!(["n", "<", "n", "<", "n"]));
}

#[test]
fn what_no_conflict_touches_stays_and_every_entry_is_layered() {
    let text = "%token N\n%left '+'\n%start a b\n%%\na: e ';' | never;\nb: f;\ne: e '+' e | N;\nf: f '+' f | 'x';\nunused: e e;\nnever: never N;";
    assert_eq!(
        layers(text),
        "a -> e ; | never\nb -> f\ne -> e + e_primary | e_primary\ne_primary -> N\nf -> f + f_primary | f_primary\nf_primary -> x\nunused -> e e\nnever -> never N\n"
    );
}

#[test]
fn the_declared_kind_of_table_decides() {
    let rules = "%%\ns: 'a' x 'a' | 'b' x 'b' | 'a' y 'b' | 'b' y 'a';\nx: 'c';\ny: 'c';";
    assert!(run_json(&["-p", "precedence"], rules)["passes"][0]["lost_sentence"].is_array());
    let document = run_json(&["-p", "precedence,lr"], format!("%define lr.type ielr\n{rules}"));
    assert_eq!((codes(&document), &document["passes"][1]["method"]), (vec![], &json!("ielr")));
}

#[test]
fn antlr_groups_by_the_order_of_alternatives() {
    let text = "grammar G;\ne : <assoc=right> e '^' e | '-' e | e '*' e | e '!' | 'not' e | 'n' ;";
    for (sentence, grouping) in [
        ("- n ^ n ^ n * n", "(- (n ^ (n ^ n))) * n"),
        ("n * n ! * n", "((n * n) !) * n"),
        ("n * not n * n", "n * (not (n * n))"),
    ] {
        assert_eq!(grouped("precedence,unrecurse", text, sentence), grouping);
    }
}

#[test]
fn it_must_come_first_and_may_come_twice() {
    let text = "%left +\nE -> E + E | n";
    assert!(run(&["-p", "unrecurse"], text).stderr.contains("`-p precedence`"));
    assert!(run(&["-p", "unrecurse,precedence"], text).fails(2).contains("comes too late"));
    let document = run_json(&["-p", "precedence,precedence"], text);
    assert_eq!(document["passes"][0]["grammar"], document["passes"][1]["grammar"]);
    assert_eq!(
        run(&["-p", "precedence,unrecurse", "--emit", "antlr"], text)
            .stderr
            .matches("precedence")
            .count(),
        0
    );
}

#[test]
fn repeats_are_drawn_as_children_and_json_has_the_original_derivation() {
    let output = run(
        &["-p", "cnf,parse", "--input", "[a,a]"],
        "list ::= '[' item (',' item)* ']' end\nitem ::= 'a'\nend ::= ';'?",
    )
    .ok();
    assert!(
        output.ends_with(
            "list\n├─ [\n├─ item\n│  └─ a\n├─ ,\n├─ item\n│  └─ a\n├─ ]\n└─ end\n   └─ ε\n"
        ),
        "{output}"
    );
    let document =
        run_json(&["-p", "unrecurse,parse", "--input", "x-x-x", "--input", "x-"], "E -> E - x | x");
    let results = &document["passes"][1]["results"];
    assert_eq!(
        [&results[0]["original_derivation"], &results[1]["original_derivation"]],
        [&json!([0, 0, 1]), &json!(null)]
    );
}

#[test]
fn a_deep_tree_is_undone_without_recursion() {
    let document = read("%left -\nE -> E - E | x");
    let options = Options::default().keep_trees(true);
    let layered = transform::precedence(&document, &options).unwrap();
    let top_down = transform::unrecurse(&layered, transform::Method::Auto, &options).unwrap();
    let text = "x - ".repeat(100_000) + "x";
    let tree =
        original_tree(&top_down, Parser::new(&top_down).unwrap().parse(&text).unwrap().tree())
            .unwrap();
    assert_eq!(tree.root().children().next().unwrap().words(), 0..199_999);
}

#[test]
fn the_library_says_why_a_tree_has_no_original() {
    let written = read("S -> a b | a c").grammar().clone();
    let tree = |grammar| Parser::new(grammar).unwrap().parse("a c").unwrap().tree().clone();
    let forgetful = transform::factor(&written, &Options::default()).unwrap();
    assert_eq!(original_tree(&forgetful, &tree(&forgetful)), Err(UndoError::NotKept));
    assert_eq!(original_tree(&written, &tree(&forgetful)), Err(UndoError::Foreign));

    let mut editor = Editor::new(&written, &Options::default().keep_trees(true));
    let reversed: Vec<_> = written.rules().rev().map(|rule| rule.rhs.to_vec()).collect();
    editor.set_rules(written.start(), reversed).unwrap();
    let edited = editor.finish();
    assert_eq!(original_tree(&edited, &tree(&edited)), Ok(tree(&written)));
}

#[test]
fn levels_may_be_more_than_the_lines_that_tell_a_notation() {
    let levels: String = (0..150).map(|level| format!("%left op{level}\n")).collect();
    let operators: String = (0..150).map(|level| format!("Sum op{level} Sum | ")).collect();
    let layers = run(&["-p", "precedence"], format!("{levels}Sum -> {operators}id\n")).ok();
    assert_eq!(layers.matches(" -> ").count(), 151, "{layers}");
}
