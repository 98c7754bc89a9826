//! Public grammars and the facts known of them. They are not ours to ship, so these tests are
//! ignored unless asked for: `CFGPIPE_CORPUS=<folder> cargo test -- --ignored corpus::`.

use std::fs;

use sha2::{Digest, Sha256};

use crate::support::{run, run_json};

pub fn path(file: &str) -> String {
    format!(
        "{}/{file}",
        std::env::var("CFGPIPE_CORPUS").expect("CFGPIPE_CORPUS names the corpus folder")
    )
}

pub fn files(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(path(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    paths.map(|path| path.to_str().unwrap().to_owned()).collect()
}

#[test]
#[ignore = "needs the corpus"]
fn course_answers_match() {
    // The course compares with `diff -Bw`.
    let squeezed = |text: &str| -> Vec<String> {
        text.lines().map(|line| line.replace(' ', "")).filter(|line| !line.is_empty()).collect()
    };
    let files = files("course");
    let cases: Vec<_> =
        files.iter().filter_map(|file| Some((file, file.split_once(".expected")?))).collect();
    assert_eq!(cases.len(), 38);
    for (expected, (grammar, task)) in cases {
        let answer = run(&[task], fs::read(grammar).unwrap()).ok();
        assert_eq!(
            squeezed(&answer),
            squeezed(&fs::read_to_string(expected).unwrap()),
            "{expected}"
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn postgres_tasks_give_the_known_hashes() {
    let hashes = [
        "ce72d89e394a025c",
        "e685ad8b0cedfc7d",
        "51a5da5cd1edf522",
        "5c6939006cc5a38a",
        "3497ac3e57b99c6a",
        "fbc18f3189b2fb09",
    ];
    for (task, hash) in (1..).zip(hashes) {
        let answer = run(&["--task", &task.to_string(), &path("course/postgres.txt")], "").ok();
        let digest: String =
            Sha256::digest(answer)[..8].iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(digest, hash, "task {task}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn task_6_on_atis_names_the_limit() {
    assert!(
        run(&["6", &path("course/atis.txt")], "").fails(1).contains("limit of 10,000,000 symbols")
    );
}

/// Rules, non-terminals, size and left-recursive non-terminals.
fn counts(file: &str) -> [usize; 4] {
    let source = cfgpipe::Source::from_file(path(file)).unwrap();
    let document = cfgpipe::read(source, &cfgpipe::ReadOptions::default()).unwrap();
    let grammar = document.grammar();
    let recursion =
        cfgpipe::analysis::LeftRecursion::of(grammar, &cfgpipe::analysis::Nullable::of(grammar));
    [
        grammar.rules().len(),
        grammar.nonterminals().len(),
        grammar.size(),
        recursion.groups().map(<[_]>::len).sum(),
    ]
}

fn size_after(passes: &str, file: &str) -> u64 {
    let run = run(&["-p", passes, "--format", "json", &path(file)], "");
    assert_eq!(run.code, 0, "{file}: {}", run.stderr);
    run.json()["grammar"]["size"].as_u64().unwrap()
}

#[test]
#[ignore = "needs the corpus"]
fn plain_grammars_have_their_published_counts() {
    assert_eq!(counts("nltk/atis-moore.txt"), [4592, 192, 16872, 9]);
    assert!(matches!(counts("nltk/atis.cfg"), [5517, _, 18154, _]));
    assert!(matches!(counts("nltk/commandtalk.cfg"), [28851, _, 61507, 535]));
    assert_eq!(size_after("factor", "nltk/atis-moore.txt"), 11582);
    // Counted from the files' own text.
    assert_eq!(counts("nltk/toy.cfg")[..2], [14, 8]);
    assert_eq!(counts("bnf/expr.bnf")[..2], [7, 4]);
    assert_eq!(counts("bnf/bnf.bnf")[..2], [124, 19]);
    assert_eq!(counts("bnf/postal_address.terminated.bnf")[1], 22);
    let terminals = &run_json(&[&path("bnf/bnf.bnf")], "")["grammar"]["terminals"];
    assert!(!terminals.to_string().contains("comment"));
}

/// The sentences of a test set, one a line, and their published numbers of trees.
fn sentences(name: &str) -> (String, Vec<String>) {
    let text =
        String::from_utf8_lossy(&fs::read(path(&format!("nltk/{name}_sentences.txt"))).unwrap())
            .into_owned();
    let cases = text
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.split_once(" : "));
    cases.map(|(trees, sentence)| (format!("{sentence}\n"), trees.to_owned())).unzip()
}

fn tree_counts(passes: &str, name: &str) -> Vec<String> {
    let document = run_json(
        &["-p", passes, "--input-file", "-", &path(&format!("nltk/{name}.cfg"))],
        sentences(name).0,
    );
    let results =
        document["passes"].as_array().unwrap().last().unwrap()["results"].as_array().unwrap();
    results.iter().map(|result| result["trees"].as_str().unwrap().to_owned()).collect()
}

#[test]
#[ignore = "needs the corpus"]
fn sentences_get_their_published_numbers_of_trees() {
    for (name, count) in [("atis", 98), ("commandtalk", 162)] {
        let published = sentences(name).1;
        assert_eq!(published.len(), count);
        assert_eq!(tree_counts("parse", name), published);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn commandtalk_has_24_undefined_names() {
    assert_eq!(
        run_json(&["-p", "lint", &path("nltk/commandtalk.cfg")], "")["passes"][0]["findings"]["undefined"],
        24
    );
}

#[test]
#[ignore = "needs the corpus"]
fn unrecurse_barely_grows_real_grammars() {
    for file in ["nltk/atis-moore.txt", "nltk/commandtalk.cfg", "course/postgres.txt"] {
        assert!(size_after("unrecurse", file) * 100 <= size_after("show", file) * 110, "{file}");
    }
    assert!(size_after("factor,unrecurse", "nltk/atis-moore.txt") < 12_243);
    assert!(size_after("factor,unrecurse,shrink", "nltk/atis-moore.txt") < 9_000);
}

#[test]
#[ignore = "needs the corpus"]
fn atis_accepts_the_same_sentences_after_each_transformation() {
    let accepted =
        |counts: Vec<String>| -> Vec<bool> { counts.iter().map(|count| count != "0").collect() };
    for passes in ["unrecurse,parse", "factor,unrecurse,shrink,parse"] {
        assert_eq!(
            accepted(tree_counts(passes, "atis")),
            accepted(sentences("atis").1),
            "{passes}"
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn yacc_files_have_bisons_counts() {
    assert_eq!(counts("yacc/postgres_gram.y"), [3434, 733, 9106, 113]);
    assert_eq!(counts("yacc/vitess_sql.y"), [785, 183, 1698, 28]);
    assert_eq!(counts("yacc/cmake_cmDependsJavaParser.y"), [350, 157, 829, 43]);
    assert_eq!(counts("yacc/c11.y"), [286, 81, 755, 28]);
    assert_eq!(counts("yacc/awk_awkgram.y"), [178, 41, 526, 20]);
    assert_eq!(counts("yacc/jq_parser.y"), [167, 29, 475, 10]);
}

#[test]
#[ignore = "needs the corpus"]
fn ebnf_files_have_their_counts_and_verdicts() {
    for (file, rules, is_ll1) in
        [("dryruby_sparql", 138, true), ("rex_JSON", 6, true), ("rex_XPath-31", 116, false)]
    {
        let document = run_json(&["-p", "ll1", &path(&format!("ebnf/{file}.ebnf"))], "");
        let names = document["grammar"]["nonterminals"].as_array().unwrap();
        let is_helper = |name: &str| {
            name.rsplit_once('_').is_some_and(|(_, number)| number.parse::<u32>().is_ok())
        };
        assert_eq!(
            names.iter().filter(|name| !is_helper(name.as_str().unwrap())).count(),
            rules,
            "{file}"
        );
        assert_eq!(document["passes"][0]["is_ll1"], is_ll1, "{file}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_real_grammar_loses_its_left_recursion_verifiably() {
    for file in ["yacc", "ebnf", "antlr"]
        .into_iter()
        .flat_map(files)
        .filter(|file| !file.ends_with("Lexer.g4"))
    {
        let run = run(&["-p", "show,unrecurse", "--verify", "--format", "json", &file], "");
        assert_eq!(run.code, 0, "{file}: {}", run.stderr);
        let passes = &run.json()["passes"];
        assert_eq!(
            passes[1]["verification"]["covered_rules"], passes[1]["verification"]["usable_rules"],
            "{file}"
        );
        let [before, after] = [0, 1].map(|pass| passes[pass]["grammar"]["size"].as_u64().unwrap());
        assert!(
            after * 100 <= before * if file.contains("postgres") { 110 } else { 130 },
            "{file}: {before} to {after}"
        );
    }
}
