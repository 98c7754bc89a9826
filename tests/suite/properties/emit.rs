//! What is written reads back as the same grammar.

use std::collections::BTreeMap;

use cfgpipe::{Target, emit};

use crate::support::exercise::differs_in_names;
use crate::support::{random, read};

const TARGETS: [Target; 6] =
    [Target::Course, Target::Plain, Target::Bnf, Target::Ebnf, Target::Yacc, Target::Antlr];

const NONTERMINALS: &[&str] = &[
    "S",
    "A",
    "E'",
    "E''",
    "eps",
    "ε",
    "two words",
    "a-b",
    "x1",
    "1x",
    "größe",
    "$@1",
    "a",
    "Epsilon",
    "e",
    "start",
    "a.b",
    "error",
    "class",
    "grammar",
    "EOF",
];
const TERMINALS: &[&str] = &[
    "a", "e", "0", "S", "A", "E'", "'", "\"", "'\"", "|", "||", "$", "#", "ε", "eps", "λ", " ",
    "a b", "*", "+", ";", ".", ",", "->", "::=", "//", "/*", "*/", "<", ">", "<a>", "\\", "\\\\",
    "\\n", "\n", "\u{1b}", "aSb", "if", "id", "(", ")", "{", "}", "[", "%start", "%%", "null",
    "größe", "’", "error", "EOF", "?", ":", "=",
];

/// A random grammar whose names are awkward.
pub fn awkward(seed: u64) -> cfgpipe::Document {
    let mut rng = fastrand::Rng::with_seed(seed);
    let naive = random::grammar(seed);
    let (mut nonterminals, mut terminals) = (NONTERMINALS.to_vec(), TERMINALS.to_vec());
    rng.shuffle(&mut nonterminals[..if seed.is_multiple_of(2) { 4 } else { NONTERMINALS.len() }]);
    rng.shuffle(&mut terminals);
    let mut spellings = BTreeMap::new();
    let mut spell = |name: &String| -> String {
        let new = || match naive.nonterminals.contains(name) {
            true => format!("<{}>", nonterminals.remove(0)),
            false => format!(
                "\"{}\"",
                terminals
                    .remove(0)
                    .chars()
                    .map(|c| format!("\\u{{{:x}}}", c as u32))
                    .collect::<String>()
            ),
        };
        spellings.entry(name.clone()).or_insert_with(new).clone()
    };
    let start = format!("%start {}\n", spell(&naive.rules[rng.usize(..naive.rules.len())].0));
    let rule = |(lhs, rhs): &(String, Vec<String>)| {
        format!(
            "{} ::= {} ''\n",
            spell(lhs),
            rhs.iter().map(&mut spell).collect::<Vec<_>>().join(" ")
        )
    };
    read(&(start + &naive.rules.iter().map(rule).collect::<String>()))
}

#[test]
fn emit_then_read_gives_the_same_grammar() {
    let mut compared = 0;
    for seed in 0..1500 {
        let document = awkward(seed);
        for target in TARGETS {
            let Ok(emitted) = emit(document.grammar(), target) else {
                // Bison refuses an empty language.
                assert!(
                    target == Target::Yacc
                        && cfgpipe::transform::drop_useless(
                            document.grammar(),
                            &Default::default()
                        )
                        .unwrap()
                        .size()
                            == 0
                );
                continue;
            };
            let is_renamed =
                differs_in_names(document.grammar(), read(&emitted.text).grammar(), &emitted.text);
            assert_eq!(
                is_renamed,
                emitted.notes.iter().any(|note| note.code() == "renamed"),
                "{}",
                emitted.text
            );
            assert!(
                !is_renamed || !matches!(target, Target::Plain | Target::Bnf),
                "{}",
                emitted.text
            );
            compared += 1;
        }
    }
    assert!(compared > 1400 * TARGETS.len(), "{compared}");
}
