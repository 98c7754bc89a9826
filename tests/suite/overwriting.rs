//! No call replaces an input with something that holds less of it.

use std::fs;
use std::path::Path;

use crate::support::{Run, command, finish};

const LIST: &str = "L -> L , x | x\n";
const MAIN: &str = "grammar Main;\nimport Base;\ntop : low EOF ;\n";
const BASE: &str = "grammar Base;\nlow : X # One ;\nX : 'x' ;\n";
const FILES: [(&str, &str); 7] = [
    ("g.txt", LIST),
    ("noted.txt", "// Lists of things.\nL -> L , x | x\n"),
    ("sentences.txt", "x\n"),
    ("g.y", "%token X\n%%\ns: s X { f(); } | X;\n"),
    ("bare.y", "%token X\n%%\ns: s X | X;\n"),
    ("Main.g4", MAIN),
    ("Base.g4", BASE),
];

fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    FILES.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    fs::hard_link(folder.path().join("g.txt"), folder.path().join("hard.txt")).unwrap();
    #[cfg(unix)]
    std::os::unix::fs::symlink("g.txt", folder.path().join("soft.txt")).unwrap();
    folder
}

fn run_in(folder: &Path, line: &str, stdin: &str) -> Run {
    let mut command = command(&line.split(' ').collect::<Vec<_>>());
    command.current_dir(folder);
    finish(command, stdin)
}

fn assert_untouched(folder: &Path) {
    FILES
        .iter()
        .for_each(|(name, text)| assert_eq!(&fs::read_to_string(folder.join(name)).unwrap(), text));
}

#[test]
fn the_refusal_names_what_would_be_lost() {
    let folder = folder();
    for (line, lost) in [
        ("-p ll1 -o g.txt g.txt", "the grammar itself"),
        ("-p ll1 -o ./hard.txt g.txt", "the grammar itself"),
        #[cfg(unix)]
        ("-p show -o g.txt soft.txt", "the grammar itself"),
        ("--emit dot -o g.txt g.txt", "the grammar itself"),
        ("--emit course -o g.txt g.txt", "the spelling of its terminals"),
        ("--emit plain -o noted.txt noted.txt", "1 comment"),
        ("-p unrecurse --emit yacc -o g.y g.y", "1 action"),
        ("--emit plain -o bare.y bare.y", "another notation"),
        ("--emit antlr -o Base.g4 Base.g4", "1 lexer rule and 1 label"),
        ("--emit antlr -o Base.g4 Main.g4", "all of its contents"),
        ("-p equiv=noted.txt -o noted.txt g.txt", "all of its contents"),
        ("-p parse --input-file sentences.txt -o sentences.txt g.txt", "all of its contents"),
    ] {
        let refusal = run_in(folder.path(), line, "").fails(2);
        assert!(refusal.contains(lost), "{line}: {refusal}");
    }
    let mut redirected = command(&["-p", "ll1", "-o", "g.txt"]);
    redirected.current_dir(&folder).stdin(fs::File::open(folder.path().join("g.txt")).unwrap());
    assert_eq!(redirected.output().unwrap().status.code(), Some(2));
    assert!(run_in(folder.path(), "-i g.y", "unrecurse\nsave g.y\n").stderr.contains("1 action"));
    assert_untouched(folder.path());
}

#[test]
fn a_file_that_loses_nothing_may_be_replaced() {
    let folder = folder();
    for _ in 0..2 {
        run_in(folder.path(), "-p unrecurse --emit plain -o g.txt g.txt", "").ok();
        run_in(folder.path(), "-p unrecurse --emit yacc -o bare.y bare.y", "").ok();
    }
    assert_eq!(
        fs::read_to_string(folder.path().join("g.txt")).unwrap(),
        "L -> x L'\nL' -> , x L' | ε\n"
    );
}

#[test]
fn written_elsewhere_a_warning_lists_what_is_left_out() {
    let folder = folder();
    let elsewhere = run_in(folder.path(), "--emit antlr -o Other.g4 Main.g4", "");
    assert_eq!(elsewhere.code, 0);
    assert!(
        elsewhere.stderr.contains("leaves out 1 declaration, 1 lexer rule and 1 label"),
        "{}",
        elsewhere.stderr
    );
    assert!(run_in(folder.path(), "-o r.html g.txt", "").stderr.contains("add `--format html`"));
    assert!(
        run_in(folder.path(), "-p show -o new.y g.txt", "").stderr.contains("add `--emit yacc`")
    );
    assert_untouched(folder.path());
}
