//! Options, exit codes and files.

use std::fs;

use crate::support::{command, run, run_json, snapshot};

const SMALL: &str = "S -> A b * A -> a | * #";

#[test]
fn a_wrong_call_exits_with_2_and_says_what_is_right() {
    let calls: &[&[&str]] = &[
        &["-p", "factr"],
        &["-p", "follow"],
        &["-p", "unrecurse=orderd"],
        &["-p", "show=all"],
        &["-p", "gnf"],
        &["--task", "7"],
        &["3", "-p", "show"],
        &["--start", "AA"],
        &["no/such/file"],
        &["a.txt", "b.txt"],
        &["-o", "no/such/folder/out"],
    ];
    snapshot(
        "wrong_calls",
        &calls
            .iter()
            .map(|args| format!("$ {}\n{}\n", args.join(" "), run(args, SMALL).fails(2)))
            .collect::<String>(),
    );
}

#[test]
fn help_and_the_list_of_passes() {
    snapshot("help", &run(&["--help"], "").ok());
    snapshot("list_passes", &run(&["--list-passes"], "").ok());
}

#[test]
fn start_moves_the_end_of_input() {
    assert_eq!(run(&["4", "--start", "A"], SMALL).ok(), "FOLLOW(S) = { }\nFOLLOW(A) = { $, b }\n");
}

#[test]
fn analyze_is_the_default_pass() {
    assert_eq!(run(&[], SMALL).ok(), run(&["-p", "analyze"], SMALL).ok());
}

#[test]
fn the_size_limit_is_exact() {
    assert_eq!(run_json(&["--max-size", "5"], SMALL)["grammar"]["size"], 5);
    assert!(run(&["--max-size", "4"], SMALL).fails(1).contains("limit of 4 symbols"));
}

#[test]
fn timings_go_to_standard_error() {
    let timed = run(&["-p", "factor,show", "--timings"], SMALL);
    let names: Vec<_> = timed.stderr.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(names, ["read", "factor", "show", "print"]);
    assert_eq!(timed.stdout, run(&["-p", "factor,show"], SMALL).ok());
}

#[test]
fn colour_comes_only_when_asked_for_or_at_a_terminal() {
    assert!(run(&["--color", "always"], "A -> * * #").fails(1).contains('\u{1b}'));
    assert!(!run(&[], "A -> * * #").fails(1).contains('\u{1b}'));
}

#[test]
fn the_output_file_is_replaced_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.txt");
    let file = path.to_str().unwrap();
    let hidden = "A -> B A x | y * B -> * #";
    fs::write(&path, hidden).unwrap();
    run(&["-p", "show,unrecurse=ordered", "-o", file], hidden).fails(1);
    run(&["-o", file], "A -> * * #").fails(1);
    assert_eq!(fs::read_to_string(&path).unwrap(), hidden);

    assert_eq!(run(&["2", "-o", file], hidden).ok(), "");
    assert_eq!(fs::read_to_string(&path).unwrap(), "Nullable = { B }\n");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for args in [
        &["grammars/indirect.txt"][..],
        &["grammars/indirect.txt", "--format", "json"],
        &["--list-passes"],
        &["--help"],
        &["--man"],
        &["--completions", "bash"],
        &["-i", "grammars/expr.txt"],
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = command(args).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_no_panic() {
    let full = fs::OpenOptions::new().write(true).open("/dev/full").unwrap();
    let output = command(&["grammars/indirect.txt"]).stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("No space left"));
}

#[test]
fn completions_and_the_manual_page_know_the_passes() {
    for args in [
        &["--completions", "bash"][..],
        &["--completions", "zsh"],
        &["--completions", "fish"],
        &["--man"],
    ] {
        assert!(run(args, "").ok().replace("\\-", "-").contains("drop-epsilon"), "{args:?}");
    }
}

#[test]
fn a_call_that_is_nearly_right_gets_the_one_that_was_meant() {
    for (typed, meant) in [
        ("ll1 FILE", "-p ll1 FILE"),
        ("FILE first", "FILE -p analyze=first"),
        ("-p factor unrecurse FILE", "-p factor,unrecurse FILE"),
        ("-p sample 5 FILE", "-p sample=5 FILE"),
        ("-p sample 5", "-p sample=5"),
        ("-p unrecurse left-corner FILE", "-p unrecurse=left-corner FILE"),
        ("-p equiv FILE FILE", "-p equiv=FILE FILE"),
        ("-p left-factor,LL(1) FILE", "-p factor,ll1 FILE"),
        ("--ll1 FILE", "-p ll1 FILE"),
        ("--json FILE", "--format json FILE"),
        ("--emit latex FILE", "--format latex FILE"),
        ("--format=yacc FILE", "--emit yacc FILE"),
    ] {
        let [typed, meant] = [typed, meant].map(|line| line.replace("FILE", "grammars/expr.txt"));
        let error = run(&typed.split(' ').collect::<Vec<_>>(), "").fails(2);
        assert!(error.ends_with(&format!("did you mean `cfgpipe {meant}`?\n")), "{typed}: {error}");
    }
}
