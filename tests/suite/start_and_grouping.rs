//! What an author means beyond the rules: where a parser begins and ends, and how operators group.

use crate::support::{accepts, codes, run, run_json};
use crate::typed_by_hand::reading;

const LATE: &str = "grammar Late; literal : NUM ; sum : sum '+' literal | literal ; prog : sum EOF ; one : literal EOF ;";

#[test]
fn the_start_symbol_is_the_rule_that_leads_to_the_end() {
    let late = run_json(&["-p", "lint", "--allow", "undefined,left-recursion"], LATE);
    assert_eq!((late["grammar"]["start"].as_str(), codes(&late)), (Some("prog"), vec!["guess"]));
    let small = run_json(&[], "grammar G; a : X ; b : a c ; c : d ; d : Y ;");
    assert_eq!(
        (&small["grammar"]["start"], &small["diagnostics"][0]["severity"]),
        (&"a".into(), &"warning".into())
    );
    assert!(codes(&run_json(&[], "grammar G; a : b ; b : X ; c : b ;")).is_empty());
}

#[test]
fn another_entry_is_dropped_only_with_a_warning() {
    assert!(run(&["-p", "unrecurse,shrink"], LATE).stderr.contains("`shrink` dropped `one`"));
    assert!(!run(&["-p", "factor,unrecurse"], LATE).stderr.contains("dropped"));
    assert!(
        run(&["-p", "drop-useless"], "%token X\n%start a b\n%%\na: X; b: X X;")
            .stderr
            .contains("dropped `b`")
    );
}

#[test]
fn what_is_written_keeps_its_own_start() {
    for start in ["literal", "sum", "one"] {
        let copy = run_json(&[], run(&["--start", start, "--emit", "antlr"], LATE).ok());
        assert_eq!((copy["grammar"]["start"].as_str(), codes(&copy)), (Some(start), vec![]));
    }
}

#[test]
fn the_end_of_input_matches_its_terminal() {
    let lines = "grammar G; file_ : line+ EOF ; line : 'x' (';' | EOF) ;";
    assert_eq!(
        ["x ;", "x ; EOF", "x ; x", "x x", ""].map(|text| accepts(lines, text)),
        [true, true, true, false, false]
    );
    for text in
        ["%token END 0 \"end\" A\n%%\ns: A \"end\" | A A YYEOF;", "%token A\n%%\ns: A YYEOF;"]
    {
        assert!(accepts(text, "A") && codes(&run_json(&[], text)).is_empty(), "{text}");
        assert!(run(&["--emit", "antlr"], text).ok().contains(": A EOF\n"));
    }
    assert_eq!(
        reading(&[], "%token END 0 A\n%%\ns: A END | YYerror YYEOF;").0,
        "s → A END ¦ error END"
    );
    assert!(run(&["--emit", "yacc"], lines).ok().contains("| YYEOF\n"));
    assert!(accepts("s ::= 'x' eof\n<?TOKENS?>\neof ::= $", "x"));
}

#[test]
fn a_dollar_that_closes_the_start_symbol_is_the_end() {
    let augmented = "S -> E $\nE -> x E | y";
    assert!(accepts(augmented, "x y") && accepts(augmented, "x y $"));
    assert_eq!(codes(&run_json(&["-p", "ll1"], augmented)), ["guess"]);
    assert!(!accepts("S -> E $ | y y\nE -> x", "x") && !accepts("S -> E '$'\nE -> x", "x"));
}

#[test]
fn tokens_stay_tokens_and_compile() {
    let low =
        run(&["--emit", "antlr"], "%token tNUM tID\n%%\ndepth : tID '=' tNUM ';' | error ';' ;");
    assert!(low.stdout.ends_with("depth_\n    : TID '=' TNUM ';'\n    ;\n"), "{}", low.stdout);
    assert!(low.stderr.contains("`tID` to `TID`") && low.stderr.contains("1 rule with `error`"));
    assert!(
        run(&["--emit", "yacc"], "%token NULL EOF\n%%\ns: NULL EOF;")
            .ok()
            .starts_with("%token NULL_ EOF_\n")
    );
    assert!(run(&["--emit", "yacc"], "S -> if x | int").ok().contains(": \"if\" x\n"));
}

const POWER: &str =
    "grammar Pow; s : e EOF ; e : <assoc=right> e '^' e | e '*' e | N ; t : N X | N Y ;";
const MINUS: &str = "%token N\n%left '-'\n%precedence NEG\n%%\ne: e '-' e | '-' e %prec NEG | N;";

#[test]
fn precedence_is_kept_or_its_loss_is_told_once() {
    let warnings =
        |args: &[&str], text| run(args, text).stderr.matches("warning[lost-precedence]").count();
    assert_eq!(warnings(&["-p", "unrecurse,factor", "--emit", "antlr"], POWER), 1);
    assert_eq!(warnings(&["--emit", "yacc"], POWER), 1);
    assert_eq!(warnings(&["-p", "unrecurse,shrink"], MINUS), 1);
    assert_eq!(warnings(&["--emit", "antlr"], MINUS), 1);
    assert_eq!(warnings(&["-p", "unrecurse"], "grammar G; e : e '+' t | t ; t : N ;"), 0);

    let antlr = run(&["-p", "drop-useless", "--emit", "antlr"], POWER);
    assert!(
        antlr.stdout.contains(": <assoc=right> e '^' e\n") && antlr.stderr.is_empty(),
        "{}",
        antlr.stderr
    );
    let yacc = run(&["-p", "drop-useless", "--emit", "yacc"], MINUS);
    assert!(
        yacc.stdout.contains("%left '-'\n%precedence NEG\n")
            && yacc.stdout.contains("'-' e %prec NEG\n")
    );
    assert!(!yacc.stderr.contains("warning"));
}

#[test]
fn only_the_left_recursion_that_antlr_refuses_is_warned_of() {
    let warns = |args: &[&str], text| {
        run(&[args, &["--emit", "antlr"]].concat(), text).stderr.contains("left-recursion")
    };
    assert!(!warns(&[], "e -> e + t | t\nt -> n"));
    for text in ["e -> t + n | n\nt -> e", "e -> o e n | n\no -> x | ε", "e -> e o | n\no -> x | ε"]
    {
        assert!(warns(&[], text) && !warns(&["--allow", "left-recursion"], text), "{text}");
    }
}
