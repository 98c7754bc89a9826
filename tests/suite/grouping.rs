//! Verdicts and trees agree with the parsers that Bison and ANTLR build. Ignored unless asked for,
//! as they need Debian's `bison`, Java, ANTLR's jar and the corpus.

use std::fs;
use std::path::Path;

use cfgpipe::parse::{Parser, original_tree};
use cfgpipe::transform::{self, Options};
use cfgpipe::{Document, Grammar, ReadOptions, Source};
use fastrand::Rng;

use crate::corpus;
use crate::properties::bottom_up::random_yacc;
use crate::support::parsers::{Bison, antlr, tokens_request};
use crate::support::random::cases;
use crate::support::reference::Sentence;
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
