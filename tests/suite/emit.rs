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
    const ITEM: &str = r#"item → NAME ¦ "item" ¦ | ¦ ' ¦ \ ¦ "$""#;
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/emitted")).unwrap();
    let files: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    assert!(files.len() >= 17);
    for file in files {
        let name = file.file_name().unwrap().to_str().unwrap();
        let rules = match name.split(['-', '.']).nth(2).unwrap() {
            "course" => {
                "list → item more; more → comma item more ¦ ε; \
                         item → NAME ¦ item2 ¦ bar ¦ prime ¦ backslash ¦ dollar"
            }
            "folded" => {
                &format!("list → item more; more → more_1; more_1 → , item more_1 ¦ ε; {ITEM}")
            }
            "ported" => "e_eof → e EOF; e → e PLUS e_primary ¦ e_primary; e_primary → NUM",
            "sets" => "word → word_1 word_2; word_1 → a ¦ [b-z]; word_2 → [^#x22#x61-z] ¦ [b-z]",
            "start" => "a → x; b → a a ¦ c c; c → y d; d → z",
            _ => &format!("list → item more; more → , item more ¦ ε; {ITEM}"),
        };
        let text = std::fs::read(&file).unwrap();
        assert_eq!(crate::typed_by_hand::reading(&[], &text), (rules.to_owned(), 0), "{name}");
        let start =
            run(&["-p", "show", "--format", "json"], text).json()["grammar"]["start"].clone();
        assert_eq!(start, rules.split(' ').next().unwrap(), "{name}");
    }
}
