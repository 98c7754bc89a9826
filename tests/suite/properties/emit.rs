//! What is written reads back as the same grammar.

use std::collections::BTreeMap;

use cfgpipe::{Grammar, Symbol, Target, emit};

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

/// Asserts that the grammars are the same but for names, and says whether any name differs.
fn differs_in_names(original: &Grammar, copy: &Grammar, text: &str) -> bool {
    let mut pairs: BTreeMap<Symbol, Symbol> = BTreeMap::new();
    let mut lists = [original, copy].map(|grammar| {
        let mut order = vec![grammar.start()];
        grammar
            .rules()
            .for_each(|rule| order.extend(Some(rule.lhs).filter(|lhs| !order.contains(lhs))));
        order
            .into_iter()
            .flat_map(|lhs| grammar.rules_of(lhs))
            .map(|rule| [&[rule.lhs.into()], rule.rhs].concat())
            .collect::<Vec<_>>()
            .into_iter()
    });
    assert_eq!(lists[0].len(), lists[1].len(), "{text}");
    while let [Some(ours), Some(theirs)] = lists.each_mut().map(Iterator::next) {
        assert_eq!(ours.len(), theirs.len(), "{text}");
        for (ours, theirs) in ours.into_iter().zip(theirs) {
            assert_eq!(
                matches!(ours, Symbol::Terminal(_)),
                matches!(theirs, Symbol::Terminal(_)),
                "{text}"
            );
            assert_eq!(*pairs.entry(ours).or_insert(theirs), theirs, "{text}");
        }
    }
    assert_eq!(pairs.len(), copy.terminals().len() + copy.nonterminals().len(), "{text}");
    pairs.iter().any(|(&ours, &theirs)| original.name(ours) != copy.name(theirs))
}

#[test]
fn emit_then_read_gives_the_same_grammar() {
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
        }
    }
}
