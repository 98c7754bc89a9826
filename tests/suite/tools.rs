//! Other tools accept what we write. Ignored unless asked for, as they need Debian's `bison`,
//! `antlr4`, `graphviz` and `texlive-latex-base`, and the corpus.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use cfgpipe::Target;

use crate::corpus;
use crate::formats::hostile;
use crate::properties::emit::awkward;
use crate::support::{Run, finish, run, run_json};

pub fn tool(name: &str, args: &[&str], folder: &Path) -> Run {
    let mut command = Command::new(name);
    command
        .args(args)
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    finish(command, "")
}

/// The rules that Bison finds in a file, less its start rule and mid-rule actions.
fn bison_rules(file: &Path) -> usize {
    let folder = tempfile::tempdir().unwrap();
    let result =
        tool("bison", &["--xml=report.xml", "-o", "out", file.to_str().unwrap()], folder.path());
    assert_eq!(result.code, 0, "{}\n{}", result.stderr, fs::read_to_string(file).unwrap());
    let report = fs::read_to_string(folder.path().join("report.xml")).unwrap();
    report.split("<lhs>").skip(1).filter(|rule| !rule.starts_with(['$', '@'])).count()
}

#[test]
#[ignore = "needs bison and the corpus"]
fn bison_accepts_what_is_emitted() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("emitted.y");
    for source in [
        "yacc/c11.y",
        "yacc/jq_parser.y",
        "ebnf/dryruby_sparql.ebnf",
        "antlr/pascal.g4",
        "bnf/bnf.bnf",
    ] {
        let source = corpus::path(source);
        fs::write(&file, run(&["-p", "unrecurse", "--emit", "yacc", &source], "").ok()).unwrap();
        assert_eq!(
            bison_rules(&file),
            run_json(&["-p", "unrecurse", &source], "")["grammar"]["rules"]
                .as_array()
                .unwrap()
                .len()
        );
    }
    let mut emitted_count = 0;
    for document in (0..100).map(awkward) {
        if let Ok(emitted) = cfgpipe::emit(document.grammar(), Target::Yacc) {
            fs::write(&file, emitted.text).unwrap();
            assert_eq!(bison_rules(&file), document.grammar().rules().len());
            emitted_count += 1;
        }
    }
    assert!(emitted_count > 50, "{emitted_count}");
}

#[test]
#[ignore = "needs bison"]
fn bisons_own_examples_read_as_bison_reads_them() {
    let mut pending = vec![Path::new("/usr/share/doc/bison/examples").to_owned()];
    let mut compared = 0;
    while let Some(path) = pending.pop() {
        pending
            .extend(fs::read_dir(&path).into_iter().flatten().map(|entry| entry.unwrap().path()));
        if path.extension().is_some_and(|extension| extension == "y" || extension == "yy") {
            let folder = tempfile::tempdir().unwrap();
            // Some examples insist on a header.
            let copy = folder.path().join("copy.y");
            fs::write(
                &copy,
                fs::read_to_string(&path).unwrap().replace("%define api.header.include", "// "),
            )
            .unwrap();
            assert_eq!(
                run_json(&[path.to_str().unwrap()], "")["grammar"]["rules"]
                    .as_array()
                    .unwrap()
                    .len(),
                bison_rules(&copy),
                "{path:?}"
            );
            compared += 1;
        }
    }
    assert!(compared > 10, "{compared}");
}

#[test]
#[ignore = "needs antlr4 and the corpus"]
fn antlr_accepts_what_is_emitted_without_left_recursion() {
    let folder = tempfile::tempdir().unwrap();
    let emit = |name: &str, args: &[&str], stdin: &str| {
        run(
            &[args, &["--emit", "antlr", "-o", folder.path().join(name).to_str().unwrap()]]
                .concat(),
            stdin,
        )
        .ok();
        name.to_owned()
    };
    emit("Mutual.g4", &["grammars/indirect.txt"], "");
    assert!(
        tool("antlr4", &["Mutual.g4"], folder.path()).fails(1).contains("mutually left-recursive")
    );

    let mut files = vec![emit("Mutual.g4", &["-p", "unrecurse", "grammars/indirect.txt"], "")];
    for (name, source) in
        [("C11.g4", "yacc/c11.y"), ("Java.g4", "antlr/JavaParser.g4"), ("Bnf.g4", "bnf/bnf.bnf")]
    {
        files.push(emit(name, &["-p", "unrecurse", &corpus::path(source)], ""));
    }
    for seed in 0..60 {
        let document = awkward(seed);
        if cfgpipe::emit(document.grammar(), Target::Yacc).is_ok() {
            let text = cfgpipe::emit(document.grammar(), Target::Bnf).unwrap().text;
            files.push(emit(&format!("Awkward{seed}.g4"), &["-p", "unrecurse"], &text));
        }
    }
    assert!(files.len() > 30, "{}", files.len());
    let result =
        tool("antlr4", &files.iter().map(String::as_str).collect::<Vec<_>>(), folder.path());
    assert!(result.code == 0 && !result.stderr.contains("error("), "{}", result.stderr);
}

#[test]
#[ignore = "needs pdflatex"]
fn pdflatex_compiles_every_kind_of_block() {
    let folder = tempfile::tempdir().unwrap();
    let long_tree =
        run(&["-p", "parse", "--format", "latex", "--input", &"a".repeat(300)], "S -> a S | ε")
            .ok();
    let long_names = format!("<{0}> ::= a <{0}> b | a | <{0}> a", "a_long_name".repeat(4));
    let tables = run(&["-p", "llk,classify", "--format", "latex"], long_names).ok();
    let conflict = run(&["-p", "lr", "--format", "latex"], "E -> E + E | x").ok();
    let fitting = [tables, conflict].map(|text| (text, true));
    let others = hostile("latex").into_iter().chain([long_tree]).map(|text| (text, false));
    for (text, must_fit) in others.chain(fitting) {
        fs::write(folder.path().join("report.tex"), text).unwrap();
        let result = tool(
            "pdflatex",
            &["-interaction=nonstopmode", "-halt-on-error", "report.tex"],
            folder.path(),
        );
        assert_eq!(result.code, 0, "{}", result.stdout);
        assert!(!must_fit || !result.stdout.contains("Overfull"), "{}", result.stdout);
    }
}

#[test]
#[ignore = "needs graphviz"]
fn dot_draws_names_as_text() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("uses.dot"),
        run(&["--emit", "dot"], "<a\\N &lt; b> ::= <a\\N &lt; b> x | y").ok(),
    )
    .unwrap();
    let svg = tool("dot", &["-Tsvg", "uses.dot"], folder.path()).ok();
    assert!(svg.contains(">a\\N &amp;lt; b</text>") && svg.contains("left&#45;recursive"), "{svg}");
}
