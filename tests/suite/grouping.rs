//! Verdicts and trees agree with the parsers that Bison and ANTLR build. Ignored unless asked for,
//! as they need Debian's `bison`, Java, ANTLR's jar and the corpus.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use cfgpipe::parse::{Parser, original_tree};
use cfgpipe::transform::{self, Options};
use cfgpipe::{Document, Grammar, ReadOptions, Source};
use fastrand::Rng;

use crate::corpus;
use crate::properties::bottom_up::random_yacc;
use crate::properties::rewriting::random_antlr;
use crate::support::parsers::{Bison, antlr, tokens_request};
use crate::support::random::cases;
use crate::support::reference::Sentence;
use crate::support::run;
use crate::support::sentences::{self, Shape, shape, typed_out, with_near_misses};

fn load(file: &Path) -> (Document, Grammar) {
    let document =
        cfgpipe::read(Source::from_file(file).unwrap(), &ReadOptions::default()).unwrap();
    let layered = transform::precedence(&document, &Options::default().keep_trees(true)).unwrap();
    (document, layered)
}

/// Of both grammars, and near misses.
fn sentences_of(document: &Document, layered: &Grammar, count: usize) -> Vec<Sentence> {
    let rng = &mut Rng::with_seed(7);
    with_near_misses(
        [document.grammar(), layered].map(|it| sentences::random(it, count, rng)).concat(),
        rng,
    )
}

/// Each sentence's only tree, in the author's rules.
fn shapes(document: &Document, layered: &Grammar, sentences: &[Sentence]) -> Vec<Option<Shape>> {
    let mut parser = Parser::new(layered).unwrap();
    let only_tree = |sentence| {
        let text = typed_out(sentence);
        let parsed = parser.parse(&text).ok()?;
        assert!(!parsed.is_ambiguous(), "{text}\n{}", document.grammar());
        Some(shape(document.grammar(), &original_tree(layered, parsed.tree()).unwrap()))
    };
    sentences.iter().map(only_tree).collect()
}

/// Returns how many sentences were accepted, and how many rejected.
fn assert_as_bison(file: &Path, count: usize) -> [usize; 2] {
    let (document, layered) = load(file);
    let (bison, sentences) = (Bison::of(file, &document), sentences_of(&document, &layered, count));
    let mut tally = [0, 0];
    for (sentence, ours) in sentences.iter().zip(shapes(&document, &layered, &sentences)) {
        assert_eq!(
            ours,
            bison.parse(sentence),
            "{sentence:?}\n{:.2000}",
            fs::read_to_string(file).unwrap()
        );
        tally[usize::from(ours.is_none())] += 1;
    }
    tally
}

#[test]
#[ignore = "needs bison and the corpus"]
fn real_grammars_group_as_in_bison_and_stay_small() {
    for (name, largest) in [
        ("jq_parser", 514),
        ("c11", 1_174),
        ("grmtools_lua53", 633),
        ("cmake_cmDependsJavaParser", 863),
        ("vitess_sql", 1_945),
        ("awk_awkgram", 6_342),
        ("postgres_gram", 20_034),
    ] {
        let file = corpus::path(&format!("yacc/{name}.y"));
        let [accepted, rejected] = assert_as_bison(file.as_ref(), cases(300) as usize);
        assert!(accepted > 300 && rejected > 100, "{name}: {accepted} {rejected}");
        assert!(load(file.as_ref()).1.size() <= largest, "{name}");
    }
}

/// Alternatives with infix, prefix, postfix and ternary operators, each with its own tokens.
fn operators(rng: &mut Rng) -> Vec<String> {
    let operator = |n: usize| match rng.u8(..8) {
        0..=2 => format!("e O{n} e"),
        3 | 4 => format!("O{n} e"),
        5 => format!("e O{n}"),
        6 => format!("e O{n} e C{n} e"),
        _ => format!("e O{n} e C{n}"),
    };
    (0..6).map(operator).collect()
}

fn random_operators_for_yacc(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let mut tokens: Vec<String> = (0..6).flat_map(|n| [format!("O{n}"), format!("C{n}")]).collect();
    let mut text = format!("%token N L R {}\n", tokens.join(" "));
    text += rng.choice(["", "", "%define lr.type ielr\n"]).unwrap();
    rng.shuffle(&mut tokens);
    for level in tokens[rng.usize(..2)..].chunks(rng.usize(1..=3)) {
        text += &format!(
            "%{} {}\n",
            rng.choice(["left", "left", "right", "nonassoc"]).unwrap(),
            level.join(" ")
        );
    }
    format!("{text}%%\ne: {} | O0 e %prec {} | L e R | N;\n", operators(rng).join(" | "), tokens[5])
}

#[test]
#[ignore = "needs bison"]
fn random_grammars_group_as_in_bison() {
    let (folder, mut accepted) = (tempfile::tempdir().unwrap(), 0);
    let file = folder.path().join("random.y");
    for text in
        (0..cases(100)).flat_map(|seed| [random_yacc(seed), random_operators_for_yacc(seed)])
    {
        fs::write(&file, text).unwrap();
        accepted += assert_as_bison(&file, 30)[0];
    }
    assert!(accepted > 5_000, "{accepted}");
}

#[test]
#[ignore = "needs java and ANTLR's jar"]
fn left_recursive_rules_group_as_in_antlr() {
    let (folder, mut requests, mut ours) = (tempfile::tempdir().unwrap(), Vec::new(), Vec::new());
    for seed in 0..cases(60) {
        let (rng, file) = (&mut Rng::with_seed(seed), folder.path().join(format!("G{seed}.g4")));
        let mut alternatives = operators(rng);
        alternatives
            .iter_mut()
            .for_each(|it| it.insert_str(0, rng.choice(["", "", "<assoc=right> "]).unwrap()));
        alternatives.extend(["N", "L e R"].map(String::from));
        alternatives.extend(rng.bool().then(|| "e (X e)".to_owned()));
        rng.shuffle(&mut alternatives);
        let tokens: String = (0..6).map(|n| format!("O{n}, C{n}, ")).collect();
        let rules = format!("s : e EOF ;\ne : {} ;", alternatives.join(" | "));
        fs::write(
            &file,
            format!("parser grammar G{seed};\ntokens {{ {tokens}N, L, R, X }}\n{rules}\n"),
        )
        .unwrap();
        let (document, layered) = load(&file);
        let mut sentences = sentences_of(&document, &layered, 30);
        sentences.iter_mut().for_each(|sentence| sentence.retain(|word| word != "EOF"));
        requests.extend(sentences.iter().map(|it| tokens_request(&file, "s", it.iter().cloned())));
        ours.extend(
            shapes(&document, &layered, &sentences).into_iter().map(|it| (it, rules.clone())),
        );
    }
    let operands = |shape: Shape| shape.into_iter().filter(|node| node.0 == "e").collect::<Shape>();
    assert!(ours.iter().filter(|it| it.0.is_some()).count() > 3_000);
    for ((request, (ours, rules)), theirs) in requests.iter().zip(ours).zip(antlr(&requests)) {
        assert_eq!(ours.map(operands), theirs.map(|it| operands(it.shape)), "{request}\n{rules}");
    }
}

/// The stretches of several words that have a node.
fn brackets(shape: &Shape) -> BTreeSet<(usize, usize)> {
    shape.iter().map(|node| (node.1, node.2)).filter(|(start, end)| end - start > 1).collect()
}

#[test]
#[ignore = "needs bison, java, ANTLR's jar and the corpus"]
fn from_yacc_to_antlr_the_parser_is_the_same_and_takes_linear_time() {
    let folder = tempfile::tempdir().unwrap();
    let grammars = [
        ("jq_parser", "topLevel_eof", ["", "LITERAL", ""]),
        ("c11", "translation_unit_eof", ["INT IDENTIFIER =", "I_CONSTANT", ";"]),
        ("postgres_gram", "parse_toplevel_eof", ["SELECT", "ICONST", ""]),
    ];
    // ANTLR takes minutes to load the last, and seconds for a long sentence while its cache fills.
    let count = if cases(1) > 1 { 3 } else { 2 };
    for (name, entry, [before, term, after]) in grammars.into_iter().take(count) {
        let (source, ported) =
            (corpus::path(&format!("yacc/{name}.y")), folder.path().join(format!("{name}.g4")));
        run(
            &[
                "-p",
                "precedence,unrecurse=indirect",
                "--emit",
                "antlr",
                "-o",
                ported.to_str().unwrap(),
                &source,
            ],
            "",
        )
        .ok();
        let (document, layered) = load(source.as_ref());
        let sum = |operators: &[&str]| -> Sentence {
            let middle: String =
                operators.iter().map(|operator| format!("{operator} {term} ")).collect();
            format!("{before} {term} {middle} {after}")
                .split_whitespace()
                .map(String::from)
                .collect()
        };
        let mut sentences =
            vec![sum(&["+"; 100]), sum(&["+"; 1_000]), sum(&["-", "-", "*", "/", "+", "<", "*"])];
        let longest = if name == "postgres_gram" { 10 } else { usize::MAX };
        let random = sentences_of(&document, &layered, 100);
        sentences.extend(random.into_iter().filter(|it| it.len() <= longest));
        let requests: Vec<_> =
            sentences.iter().map(|it| tokens_request(&ported, entry, it.iter().cloned())).collect();
        let (bison, answers) = (Bison::of(source.as_ref(), &document), antlr(&requests));
        let steps = [0, 1].map(|index| answers[index].as_ref().unwrap().steps);
        assert!(steps[1] <= 11 * steps[0], "{name}: {steps:?}");
        let (mut nodes, mut flattened) = (0, 0);
        for (index, (sentence, answer)) in sentences.iter().zip(answers).enumerate() {
            let (ours, theirs) = (
                answer.map(|it| brackets(&it.shape)),
                bison.parse(sentence).map(|it| brackets(&it)),
            );
            assert_eq!(ours.is_some(), theirs.is_some(), "{name}: {sentence:?}");
            let (ours, theirs) = (ours.unwrap_or_default(), theirs.unwrap_or_default());
            // A helper's node is one more, but it lies across none of Bison's.
            let crosses = |&(a, b): &(usize, usize)| {
                theirs.iter().any(|&(c, d)| (a < c && c < b && b < d) || (c < a && a < d && d < b))
            };
            assert!(
                !ours.iter().any(crosses) && (index > 2 || ours == theirs),
                "{name}: {sentence:?}"
            );
            nodes += theirs.len();
            flattened += theirs.difference(&ours).count();
        }
        println!(
            "{name}: {steps:?} steps; {flattened} of {nodes} nodes are only loops or parts of a rule"
        );
        assert!(flattened * 50 <= nodes, "{name}: {flattened} of {nodes}");
    }
}

#[test]
#[ignore = "needs java and ANTLR's jar"]
fn a_mended_file_runs_with_the_grouping_that_was_meant() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("Script.g4");
    fs::write(&file, include_str!("../../grammars/Script.g4")).unwrap();
    run(&["-p", "unrecurse=indirect", "--in-place", file.to_str().unwrap()], "").ok();
    let answer =
        antlr(&[format!("{}\tscript\ttext\ta^b^c + f(1,2)*3;", file.display())]).remove(0).unwrap();
    let operands: Shape = answer.shape.into_iter().filter(|node| node.0 == "expr").collect();
    assert_eq!(brackets(&operands), [(2, 5), (0, 5), (6, 12), (6, 14), (0, 14)].into());
}

#[test]
#[ignore = "needs java and ANTLR's jar"]
fn antlr_takes_random_grammars_once_they_are_mended() {
    let (folder, mut requests) = (tempfile::tempdir().unwrap(), Vec::new());
    for seed in 0..cases(150) {
        let (rng, file) = (&mut Rng::with_seed(seed), folder.path().join(format!("G{seed}.g4")));
        fs::write(&file, random_antlr(rng).replace("grammar G;", &format!("grammar G{seed};")))
            .unwrap();

        let sentences = sentences::random(load(&file).0.grammar(), 3, rng);
        if run(&["-p", "unrecurse=indirect", "--in-place", file.to_str().unwrap()], "").code == 0 {
            let short = sentences.into_iter().filter(|it| it.len() < 12);
            requests.extend(
                short.map(|it| {
                    tokens_request(&file, "s", it.into_iter().filter(|word| word != "EOF"))
                }),
            );
        }
    }
    assert!(
        requests.len() > 150 && antlr(&requests).iter().all(Option::is_some),
        "{}",
        requests.len()
    );
}
