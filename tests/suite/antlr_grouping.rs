//! Operators group as the author meant after a transformation, or there is a warning. The tests
//! that ask ANTLR itself are ignored unless asked for.

use std::collections::BTreeSet;
use std::fs;

use fastrand::Rng;

use crate::corpus;
use crate::support::parsers::{antlr, tokens_request};
use crate::support::random::cases;
use crate::support::sentences::{self, Shape};
use crate::support::{Run, codes, read, run, run_json};

fn file(name: &str) -> String {
    fs::read_to_string(format!("{}/tests/cases/files/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn grammar(rules: &str) -> String {
    format!("grammar G;\ns : e EOF ;\n{rules}\nN : [0-9]+ ;\n")
}

fn rewritten(passes: &str, text: &str) -> Run {
    run(&["-p", passes, "--emit", "source"], text)
}

fn count(code: &str, passes: &str, text: &str) -> usize {
    codes(&run_json(&["-p", passes], text)).iter().filter(|&&it| it == code).count()
}

#[test]
fn brackets_around_a_last_operand_are_emitted() {
    let emitted = |text: &str| run(&["--emit", "antlr", "--verify"], text).ok();
    assert!(emitted(&file("Parens.g4")).contains(": e ('^' e)\n"));
    let text = emitted(&grammar("e : ('-' e) | e (e) | e '+' e | '!' e | N ;"));
    assert!(text.contains(": '-' (e)\n    | e (e)\n    | e '+' e\n    | '!' e\n"), "{text}");
    let folded = run(&["--emit", "antlr", "--fold"], grammar("e : e ('^' e | '^' e) | N ;")).ok();
    assert!(folded.contains(": e ('^' e)\n"), "{folded}");
}

#[test]
fn a_prefix_rule_takes_its_place_among_the_operators() {
    let result = rewritten("unrecurse=indirect", &file("Minus.g4"));
    assert!(!result.stderr.contains("warning"), "{}", result.stderr);
    assert!(
        result.ok().ends_with("val : '-' val | val '*' val | val '+' val | N ;\nN : [0-9]+ ;\n")
    );

    let nested = "e : unary | sum | N ;\nunary : neg | not ;\nneg : '-' e ;\nnot : '!' e | atom ;\natom : 'x' ;\nsum : e '+' e ;";
    let text = rewritten("unrecurse=indirect", &grammar(nested)).ok();
    assert_eq!(text, grammar("e : '-' e | '!' e | atom | e '+' e | N ;\natom : 'x' ;"));
}

#[test]
fn a_prefix_rule_stays_where_inlining_would_change_nothing_or_a_working_parser() {
    let last = grammar("e : sum | neg | N ;\nneg : '-' e ;\nsum : e '+' e ;");
    let expected = grammar("e : e '+' e | neg | N ;\nneg : '-' e ;");
    assert_eq!(rewritten("unrecurse=indirect", &last).ok(), expected);
    let level = grammar("e : t | sum ;\nt : 'fun' e | N ;\nsum : e '+' t ;");
    let expected = grammar("e : t | e '+' t ;\nt : 'fun' e | N ;");
    assert_eq!(rewritten("unrecurse=indirect", &level).ok(), expected);
    let accepted = grammar("e : neg | e '+' e | N ;\nneg : '-' e ;");
    assert_eq!(rewritten("unrecurse=indirect", &accepted).ok(), accepted);
}

#[test]
fn a_doubtful_order_of_inlined_operators_is_a_warning() {
    let warnings = |text: &str| count("grouping", "unrecurse=indirect", text);
    assert_eq!(warnings(&file("Range.g4")), 1);
    for (expected, rules) in [
        (0, "e : pick | sum | N ; sum : e '+' e ; pick : e '[' e ']' ;"),
        (0, "e : sum | pick | N ; sum : e '+' e ; pick : e '[' e ']' ;"),
        (0, "e : call | e '+' e | e '!' | N ; call : e '(' ')' ;"),
        (0, "e : (e '+' e) | N ;"),
        (0, "e : t | sum ; sum : e '+' t ; t : 'fun' e | N ;"),
        (1, "e : atom | sum ; sum : e '+' e ; atom : N | fun ; fun : 'fun' e ;"),
        (1, "e : u | sum | N ; sum : e '+' e ; u : '-' u | '!' e ;"),
        (1, "e : ('-' e) | sum | N ; sum : e '+' e ;"),
        (1, "e : sum | e '!' | N ; sum : e '+' e ;"),
        (1, "e : times | e '+' e | N ; times : e ('*' e) ;"),
        (1, "e : times | e '+' e | N ; times : e '*' right ; right : e ;"),
        (1, "e : <assoc=right> power | N ; power : e '^' e ;"),
    ] {
        assert_eq!(warnings(&grammar(rules)), expected, "{rules}");
    }
}

#[test]
fn a_pass_that_collapses_a_cycle_warns_once() {
    let methods =
        ["auto", "substitute", "left-corner", "indirect"].map(|it| format!("unrecurse={it}"));
    let others = ["to-ll1", "drop-units", "cnf", "lint,unrecurse", "unrecurse,cnf"];
    for passes in methods.iter().map(String::as_str).chain(others) {
        assert_eq!(count("cycle", passes, &file("Typo.g4")), 1, "{passes}");
    }
    assert_eq!(count("cycle", "factor", &file("Typo.g4")), 0);
    assert_eq!(count("cycle", "cnf", "S -> a\nU -> U | b\n"), 0);
    run(&["-p", "unrecurse", "--deny", "cycle"], file("Typo.g4")).fails(1);
    assert!(!run(&["6"], "A -> B | a * B -> A | b * #").stderr.contains("[cycle]"));
}

#[test]
fn merging_layers_is_a_warning_and_keeping_them_is_not() {
    let loose = file("loose-prefix.txt");
    assert_eq!(count("grouping", "precedence,to-ll1", &loose), 1);
    assert_eq!(count("grouping", "precedence,unrecurse,to-ll1,factor", &loose), 1);
    assert_eq!(count("grouping", "precedence,unrecurse,factor", &loose), 0);
    let usual = "%nonassoc <\n%left + -\n%left *\n%right !\n%right ^\n\
                 E -> E < E | E + E | E - E | E * E | ! E | E ^ E | ( E ) | k\n";
    for pass in
        ["to-ll1", "unrecurse", "unrecurse=left-corner", "unrecurse=indirect", "factor", "cnf"]
    {
        assert_eq!(count("grouping", &format!("precedence,{pass}"), usual), 0, "{pass}");
    }
}

#[test]
fn verify_also_starts_from_the_changed_rules_that_are_not_reached() {
    let help = |pass: &str, text: &str| {
        let outcome = run_json(&["-p", pass, "--verify"], text);
        assert_eq!(codes(&outcome).last(), Some(&"verified"), "{outcome}");
        outcome["diagnostics"].as_array().unwrap().last().unwrap()["help"].to_string()
    };
    assert!(help("unrecurse=indirect", &file("Stub.g4")).contains("Also checked from `val`"));
    assert!(help("drop-epsilon", "S -> a\nL -> x L | ε\n").contains("Also checked from `L`"));
    assert!(!help("unrecurse", "S -> S a | a\nL -> x\n").contains("Also checked"));
}

#[test]
fn a_rule_whose_layers_antlr_would_refuse_stays_as_written() {
    for name in ["Postfix.g4", "Probe.g4"] {
        let result = rewritten("precedence", &file(name));
        assert!(result.stderr.contains("this postfix operator"), "{}", result.stderr);
        assert_eq!(result.ok(), file(name));
        let emitted = run(&["-p", "precedence", "--emit", "antlr", "--verify"], file(name)).ok();
        assert_eq!(emitted, run(&["--emit", "antlr"], file(name)).ok());
    }
    assert!(run(&["-p", "precedence"], file("Postfix.g4")).ok().contains("e_star"));

    let loose = "e : <assoc=right> e '^' e | e '!' | t ;";
    let text = grammar(&format!("{loose}\nt : t '*' t | N ;\nunused : N ;"));
    for passes in ["precedence", "drop-useless,precedence", "precedence,drop-useless"] {
        let text = rewritten(passes, &text).ok();
        assert!(text.contains(loose) && text.contains("t_primary"), "{passes}: {text}");
    }
    let text = grammar("e : times | sum | e '!' | N ;\ntimes : e '*' e ;\nsum : e '+' e ;");
    let expected = grammar("e : e '*' e | e '+' e | e '!' | N ;");
    assert_eq!(rewritten("unrecurse=indirect,precedence", &text).ok(), expected);
}

#[test]
fn a_repeated_tail_gets_a_name() {
    let text = rewritten("to-ll1", &file("Shop.g4")).ok();
    assert_eq!(text.matches("('+' | '-')").count(), 1, "{text}");
    assert!(text.contains("item : W ('[' order ']')? | N | '(' order ')' ;"), "{text}");
    assert_eq!(run_json(&["-p", "ll1"], &text)["passes"][0]["is_ll1"], true);
}

/// The stretches of several words that have a node, apart from those of `s`.
fn brackets(shape: Shape) -> BTreeSet<(usize, usize)> {
    shape.into_iter().filter(|it| it.0 != "s" && it.2 - it.1 > 1).map(|it| (it.1, it.2)).collect()
}

/// One random rule of operators, written twice: with all of them in the rule itself, and with some
/// in rules of their own. The last operator is infix, since a postfix rule that is named after all
/// infix and prefix operators would move to the front.
fn random_operators(rng: &mut Rng) -> [String; 2] {
    let operator = |n: usize| {
        let right = rng.choice(["", "", "<assoc=right> "]).unwrap();
        match rng.u8(..if n == 4 { 4 } else { 16 }) {
            0..=3 => format!("{right}e O{n} e"),
            4..=6 => format!("O{n} e"),
            7 | 8 | 15 => format!("e O{n}"),
            9 | 10 => format!("{right}e O{n} e C{n} e"),
            11 => format!("e O{n} e C{n}"),
            12 => format!("e (O{n} e)"),
            13 => format!("O{n} (e)"),
            _ => format!("O{n} e C{n} e"),
        }
    };
    let mut direct: Vec<String> = (0..5).map(operator).collect();
    for atom in ["N", "L e R"] {
        direct.insert(rng.usize(..=direct.len()), atom.to_owned());
    }
    let (mut named, mut rules) = (direct.clone(), String::new());
    for (n, alternative) in named.iter_mut().enumerate() {
        if alternative.ends_with("O4 e") || rng.bool() {
            rules += &format!("r{n} : {alternative} ;\n");
            *alternative = format!("r{n}");
        }
    }
    [format!("e : {} ;\n", direct.join(" | ")), format!("e : {} ;\n{rules}", named.join(" | "))]
}

#[test]
#[ignore = "needs java and ANTLR's jar"]
fn random_operators_group_in_antlr_as_they_are_listed() {
    const SENTENCES: usize = 12;
    let (folder, mut requests, mut texts) = (tempfile::tempdir().unwrap(), Vec::new(), Vec::new());
    let (mut layered, mut unlayered) = (0, 0);
    for seed in 0..cases(40) {
        let rng = &mut Rng::with_seed(seed);
        let tokens: String = (0..5).map(|n| format!("O{n}, C{n}, ")).collect();
        let [direct, named] = random_operators(rng)
            .map(|rules| format!("grammar G;\ntokens {{ {tokens}N, L, R }}\ns : e EOF ;\n{rules}"));
        // ANTLR is slow on a long sentence of an ambiguous rule.
        let mut sentences = sentences::random(read(&direct).grammar(), 20 * SENTENCES, rng);
        sentences.retain(|it| (6..=24).contains(&it.len()));
        sentences.truncate(SENTENCES);
        assert_eq!(sentences.len(), SENTENCES);
        let mut versions = vec![direct.clone(), run(&["--emit", "antlr"], &direct).ok()];
        for (passes, text) in [
            ("precedence", &direct),
            ("unrecurse=indirect", &named),
            ("unrecurse=indirect,precedence", &named),
        ] {
            for target in ["source", "antlr"] {
                let result = run(&["-p", passes, "--emit", target], text);
                let has_layers = !result.stderr.contains("without layers");
                *if has_layers { &mut layered } else { &mut unlayered } +=
                    usize::from(passes == "precedence");
                versions.push(result.ok());
            }
        }
        for (index, text) in versions.iter().enumerate() {
            let name = format!("G{seed}v{index}");
            let file = folder.path().join(format!("{name}.g4"));
            let body = text.split_once(';').unwrap().1;
            fs::write(&file, format!("parser grammar {name};{body}")).unwrap();
            requests.extend(sentences.iter().map(|sentence| {
                tokens_request(&file, "s", sentence.iter().filter(|it| *it != "EOF").cloned())
            }));
        }
        texts.push(versions);
    }
    assert!(layered >= 10 && unlayered >= 10, "{layered} {unlayered}");
    let mut answers = antlr(&requests).into_iter().map(|it| brackets(it.unwrap().shape));
    for versions in texts {
        let meant = Vec::from_iter(answers.by_ref().take(SENTENCES));
        for text in &versions[1..] {
            let found = Vec::from_iter(answers.by_ref().take(SENTENCES));
            assert_eq!(found, meant, "{}\n{text}", versions[0]);
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_expressions_of_java_stay_as_written() {
    let path = corpus::path("antlr/JavaParser.g4");
    let result = run(&["-p", "precedence", "--diff", &path], "");
    assert!(result.stderr.contains("`expression` is written without layers"), "{}", result.stderr);
    assert_eq!(result.ok(), "");
}
