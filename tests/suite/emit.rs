//! `--emit`.

use crate::support::{run, snapshot};

const TARGETS: &[&str] = &["course", "plain", "bnf", "ebnf", "yacc", "antlr", "dot"];

#[test]
fn every_target_on_awkward_names() {
    let text = "%start <a list>\nitem -> id | 'item' | '$' | '|' | \"'\" | '(' <a list> ')' | '<='\n<a list> -> <a list> ',' item | ε\n";
    let transcript = |target| {
        format!(
            "$ --emit {target}\n{}\n\n",
            run(&["-p", "unrecurse", "--emit", target], text).transcript()
        )
    };
    snapshot("emit", &TARGETS.iter().copied().map(transcript).collect::<String>());
}

#[test]
fn plain_quotes_only_where_it_must() {
    assert_eq!(
        run(&["--emit", "plain", "grammars/expr.txt"], "").ok(),
        "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n"
    );
    assert_eq!(
        run(&["--emit", "plain", "--from", "plain"], "S -> yes | no").ok(),
        "S -> \"yes\" | \"no\"\n"
    );
}

#[test]
fn a_nonterminal_without_rules_never_comes_back_as_a_terminal() {
    let dropped =
        run(&["-p", "unrecurse", "--emit", "course"], "S -> a B | b * B -> x F * F -> F x * #");
    assert_eq!(dropped.stdout, "S -> b *\nF1 -> x F1 | *\n#\n");
    let empty = run(&["-p", "unrecurse", "--emit", "plain"], "S -> a F * F -> F x * #");
    assert_eq!((empty.code, empty.stdout.as_str()), (1, ""));
    snapshot("emit_without_rules", &(dropped.stderr + &empty.stderr));
}

/// Users keep what `--emit` wrote. These files are as a release wrote them, so never edit one: when
/// the output changes, add another.
#[test]
fn what_a_release_wrote_still_reads_the_same() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/emitted")).unwrap();
    let texts: Vec<Vec<u8>> =
        folder.map(|entry| std::fs::read(entry.unwrap().path()).unwrap()).collect();
    assert!(texts.len() >= 6);
    for text in texts {
        let rules = match text.ends_with(b"#\n") {
            true => {
                "list → item more; more → comma item more ¦ ε; item → NAME ¦ item2 ¦ bar ¦ prime ¦ backslash ¦ dollar"
            }
            false => {
                r#"list → item more; more → , item more ¦ ε; item → NAME ¦ "item" ¦ | ¦ ' ¦ \ ¦ "$""#
            }
        };
        assert_eq!(crate::typed::reading(&[], text), (rules.to_owned(), 0));
    }
}
