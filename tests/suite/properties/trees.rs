//! Every tree, undone, is a tree of the grammar that was written.

use cfgpipe::parse::{Parser, original_tree};
use cfgpipe::{Document, Notation, ReadOptions, Source};
use fastrand::Rng;

use super::bottom_up::random_yacc;
use super::chains::{TRANSFORMATIONS, awkward_ebnf};
use crate::support::random::{cases, grammar};
use crate::support::reference::Naive;
use crate::support::sentences::{self, typed_out};
use crate::support::{pipeline, read};

/// Returns how many trees were undone.
fn assert_undone(document: &Document, passes: &[&str], rng: &mut Rng) -> usize {
    let outcome = pipeline(&passes.join(",")).max_size(1_500).keep_trees(true).run(document);
    let Some(after) = outcome.grammar() else { return 0 };
    let (written, mut parser) = (Naive::from(document.grammar()), Parser::new(after).unwrap());
    let mut sentences = sentences::random(after, 12, rng);
    sentences.retain(|sentence| sentence.len() <= 14);
    for sentence in &sentences {
        let text = typed_out(sentence);
        let tree = original_tree(after, parser.parse(&text).unwrap().tree())
            .unwrap_or_else(|error| panic!("{error}: {passes:?} {text}\n{}", document.grammar()));
        let derivation: Vec<usize> = tree.derivation().map(|rule| rule.index()).collect();
        assert_eq!(&written.derive(&derivation), sentence, "{passes:?}\n{}", document.grammar());
    }
    sentences.len()
}

#[test]
fn after_any_chain_of_transformations() {
    let mut trees = 0;
    for seed in 0..cases(1_500) {
        let rng = &mut Rng::with_seed(seed);
        let options = ReadOptions::default().notation(Notation::Ebnf);
        let document = match seed % 3 {
            0 => read(&grammar(seed).course_text()),
            1 => cfgpipe::read(Source::new("", awkward_ebnf(rng).0), &options).unwrap(),
            _ => read(&random_yacc(seed)),
        };
        let mut passes = Vec::from_iter((rng.u8(..4) == 0).then_some("precedence"));
        let others = [&TRANSFORMATIONS[..], &["unrecurse=ordered"]].concat();
        passes.extend((0..rng.usize(1..=4)).map(|_| *rng.choice(&others).unwrap()));
        trees += assert_undone(&document, &passes, rng);
    }
    assert!(trees > 8_000, "{trees}");
}

/// Rules that are long enough to be cut, and shared enough to be named.
#[test]
fn after_the_steps_that_only_larger_grammars_take() {
    let optional = "A -> a | ε\nB -> b B | A\nC -> ε\n";
    let shared: String = (0..6)
        .map(|n| format!("N{n} -> p q r | p q s | u v | w{n} p q | N{} z\n", (n + 1) % 6))
        .collect();
    let shared = format!(
        "S -> N0 N1 N2 | N3 N4 N5 | M M | K\nM -> p q r | p q s | u v\nK -> p q r | p q s | u v | k\n{shared}"
    );
    let rng = &mut Rng::with_seed(1);
    for (text, passes) in [
        (format!("S -> A B C A x B A B A C B A | A B A B A B A B A\n{optional}"), "drop-epsilon"),
        (format!("S -> A B C A B A S x | S A B A B A B | y\n{optional}"), "unrecurse"),
        (shared.clone(), "shrink"),
        (shared, "unrecurse=left-corner"),
    ] {
        let trees: usize = (0..20).map(|_| assert_undone(&read(&text), &[passes], rng)).sum();
        assert!(trees > 50, "{passes}: {trees}");
    }
}

#[test]
fn precedence_keeps_just_the_trees_of_the_lr_parser() {
    for text in (0..cases(150)).map(random_yacc) {
        let outcome = pipeline("precedence").verify(true).run(&read(&text));
        assert!(
            outcome.diagnostics().iter().any(|it| it.code() == "verified"),
            "{text}\n{outcome:?}"
        );
    }
}
