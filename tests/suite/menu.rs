//! `--interactive`, with its commands piped in.

use crate::support::{run, snapshot};

#[test]
fn a_dialogue() {
    let commands = "3\nFIRST\n7\nid\n99\nfactr\n\nparse id id\nundo\nundo\nexplain\nunrecurse left-corner\nequiv\nno/such/file\nquit\nshow\n";
    let dialogue = run(&["-i", "grammars/expr.txt"], commands);
    assert_eq!(dialogue.code, 0);
    snapshot("menu", &dialogue.transcript());
}

#[test]
fn save_writes_the_grammar_in_hand() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    let commands = format!(
        "factor\nsave {}\nu\ns\n{}\nsave {} bnf\nsave no/such/folder/x",
        file("a.txt"),
        file("b.y"),
        file("c d")
    );
    let dialogue = run(&["-i", "grammars/declarations.txt"], commands);
    assert!(dialogue.code == 0 && dialogue.stderr.contains("cannot write"));
    for (name, args) in [
        ("a.txt", &["-p", "factor", "--emit", "course"][..]),
        ("b.y", &["--emit", "yacc"]),
        ("c d", &["--emit", "bnf"]),
    ] {
        assert_eq!(
            std::fs::read_to_string(file(name)).unwrap(),
            run(&[args, &["grammars/declarations.txt"]].concat(), "").ok()
        );
    }
}

#[test]
fn the_end_of_input_ends_it_cleanly_anywhere() {
    for commands in [&b""[..], b"7\n", b"save\n", b"equiv\n", b"\xff\xfe\n0\n"] {
        run(&["-i", "grammars/expr.txt"], commands).ok();
    }
}
