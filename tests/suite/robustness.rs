//! Damaged input: seeded mutations of the examples, and what fuzzing has found.

use cfgpipe::Notation;

use crate::support::{cases, exercise};

const NOTATIONS: [Option<Notation>; 10] = [
    None,
    Some(Notation::Course),
    Some(Notation::Plain),
    Some(Notation::Compact),
    Some(Notation::Ebnf),
    Some(Notation::Yacc),
    Some(Notation::Antlr),
    Some(Notation::Abnf),
    Some(Notation::Lark),
    Some(Notation::Menhir),
];

const SPLINTERS: &[&str] = &[
    "->",
    "::=",
    ":",
    "=",
    "|",
    "||",
    "*",
    "#",
    ";",
    ".",
    ",",
    "'",
    "\"",
    "\\",
    "<",
    ">",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "?",
    "+",
    "-",
    "~",
    "@",
    "%%",
    "%{",
    "/*",
    "*/",
    "//",
    "(*",
    "*)",
    "\n",
    "\r",
    " ",
    "ε",
    "’",
    "é",
    "\u{301}",
    "言",
    "\u{1b}",
    "\u{feff}",
    "%start ",
    "%token ",
    "1.",
    "…",
    "`",
    "A",
    "e",
    "```\n",
    "$",
    "\\to",
    "&",
    "_",
    "^",
    "－",
    "/",
    "%x",
    "== a ==\n",
    "\n  ",
];

fn examples() -> Vec<Vec<u8>> {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/grammars")).unwrap();
    let mut examples: Vec<Vec<u8>> =
        files.map(|entry| std::fs::read(entry.unwrap().path()).unwrap()).collect();
    examples.sort();
    // The example files hold the rarer notations, so they count several times.
    let typed = ["typed-by-hand.jsonl", "layouts-and-encodings.jsonl"]
        .into_iter()
        .flat_map(cases)
        .map(|case| case["text"].as_str().unwrap().into());
    [&examples[..]; 4].concat().into_iter().chain(typed).collect()
}

fn mutated(examples: &[Vec<u8>], rng: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = rng.choice(examples).unwrap().clone();
    for _ in 0..rng.usize(1..=4) {
        let start = rng.usize(..=bytes.len());
        let end = bytes.len().min(start + rng.usize(..4));
        let replacement = match rng.u8(..10) {
            0 => vec![rng.u8(..)],
            1 | 2 => Vec::new(),
            3 => bytes[rng.usize(..=start)..start].to_vec(),
            _ => rng.choice(SPLINTERS).unwrap().as_bytes().to_vec(),
        };
        bytes.splice(start..end, replacement);
    }
    bytes
}

fn survives(bytes: &[u8], exercise: impl FnOnce(&[u8]) + std::panic::UnwindSafe) {
    assert!(std::panic::catch_unwind(|| exercise(bytes)).is_ok(), "{}", bytes.escape_ascii());
}

#[test]
fn no_mutation_breaks_a_reader() {
    let (examples, mut rng) = (examples(), fastrand::Rng::with_seed(1));
    for round in 0..6000 {
        let bytes = mutated(&examples, &mut rng);
        for notation in [None, NOTATIONS[1 + round % 9]] {
            survives(&bytes, |bytes| exercise::reader(bytes, notation));
        }
    }
}

#[test]
fn no_mutation_breaks_a_pass_or_a_format() {
    let (examples, mut rng) = (examples(), fastrand::Rng::with_seed(2));
    for _ in 0..3000 {
        survives(
            &[&rng.u32(..).to_le_bytes()[..3], &mutated(&examples, &mut rng), b"\nid + ( a"]
                .concat(),
            exercise::pipeline,
        );
    }
}

#[test]
fn no_mutation_breaks_the_rewriting_of_a_file() {
    let (examples, mut rng) = (examples(), fastrand::Rng::with_seed(3));
    for _ in 0..3000 {
        let passes = rng.u16(..).to_le_bytes();
        survives(&[&passes[..], &mutated(&examples, &mut rng)].concat(), exercise::source);
    }
}

/// Each of these once broke something.
fn found() -> Vec<String> {
    let short = [
        "S -> 'a *#b' | c",
        "%token x\n%%\na: x \"x\"",
        "S -> a S | b\nT -> S EOF",
        "%%\na: '+' \"+\"",
    ];
    short.map(str::to_owned).into_iter().chain([format!("<a{}> ::= x", "%‘".repeat(150))]).collect()
}

#[test]
fn what_fuzzing_found_stays_mended() {
    for text in found() {
        // Padding changes which notation the grammar is written back in.
        for (notation, padding) in NOTATIONS
            .into_iter()
            .flat_map(|notation| (0..6).map(move |padding| (notation, padding)))
        {
            survives((text.clone() + &"\n".repeat(padding)).as_bytes(), |bytes| {
                exercise::reader(bytes, notation)
            });
        }
    }
}
