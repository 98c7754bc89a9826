//! Chains of passes, judged by the grammar that is printed.

use cfgpipe::{Format, Notation, ReadOptions, Source, Style};
use fastrand::Rng;

use crate::support::pipeline;
use crate::support::reference::Naive;

pub const TRANSFORMATIONS: [&str; 11] = [
    "unrecurse=indirect",
    "factor",
    "unrecurse",
    "unrecurse=left-corner",
    "unrecurse=substitute",
    "drop-useless",
    "drop-epsilon",
    "drop-units",
    "cnf",
    "shrink",
    "to-ll1",
];

/// Most are names that we would make up for another of them.
const NONTERMINALS: [&str; 12] =
    ["E", "E'", "E''", "E_1", "E_2", "E_3", "E'_1", "E1", "E11", "E2", "E1'", "E_1_1"];
const TERMINALS: [&str; 7] = ["a", "b", "E_4", "E3", "E'''", "eps", "λ"];

/// A right side in EBNF. The reference gets a rule for each of its operators.
fn right_side(
    rng: &mut Rng,
    names: &[&str],
    terminals: &[&str],
    depth: usize,
    naive: &mut Naive,
) -> (String, Vec<String>) {
    let (mut text, mut symbols) = (String::new(), Vec::new());
    for _ in 0..rng.usize(0..=3) {
        let (written, symbol) = match rng.u8(..10) {
            0..=3 => {
                let name = rng.choice(terminals).unwrap();
                (format!("\"{name}\""), format!("t:{name}"))
            }
            kind if kind < 8 || depth == 2 => {
                let name = rng.choice(names).unwrap().to_string();
                (name.clone(), name)
            }
            _ => {
                let choices: Vec<_> = (0..rng.usize(1..=2))
                    .map(|_| right_side(rng, names, terminals, depth + 1, naive))
                    .collect();
                let (helper, operator) = (
                    format!("group {}", naive.rules.len()),
                    *rng.choice(&["", "?", "*", "+"]).unwrap(),
                );
                naive.nonterminals.insert(helper.clone());
                for (_, rhs) in &choices {
                    naive.rules.push((helper.clone(), rhs.clone()));
                    if matches!(operator, "*" | "+") {
                        naive.rules.push((
                            helper.clone(),
                            [&rhs[..], std::slice::from_ref(&helper)].concat(),
                        ));
                    }
                }
                naive
                    .rules
                    .extend(matches!(operator, "?" | "*").then(|| (helper.clone(), Vec::new())));
                (
                    format!(
                        "( {} ){operator}",
                        choices.iter().map(|choice| &*choice.0).collect::<Vec<_>>().join(" | ")
                    ),
                    helper,
                )
            }
        };
        text += &format!("{written} ");
        symbols.push(symbol);
    }
    (text, symbols)
}

/// A grammar in EBNF with awkward names, and what it means.
pub fn awkward_ebnf(rng: &mut Rng) -> (String, Naive) {
    let (mut names, mut terminals) = (NONTERMINALS, TERMINALS);
    let drawn_from = if rng.bool() { 4 } else { names.len() };
    rng.shuffle(&mut names[..drawn_from]);
    rng.shuffle(&mut terminals);
    let (names, terminals) = (&names[..rng.usize(1..=4)], &terminals[..2]);
    let nonterminals = names.iter().map(|name| name.to_string()).collect();
    let mut naive = Naive { start: names[0].to_owned(), nonterminals, rules: Vec::new() };
    let mut text = String::new();
    for name in names {
        for _ in 0..rng.usize(1..=3) {
            let (written, rhs) = right_side(rng, names, terminals, 0, &mut naive);
            text += &format!("{name} ::= {written}\n");
            naive.rules.push((name.to_string(), rhs));
        }
    }
    (text, naive)
}

/// What a reader makes of the last grammar in the text: a bare name is a non-terminal if it has a
/// rule, or is said to have none.
fn printed(text: &str, style: Style, start: &str) -> Naive {
    let listing = text.rsplit("==\n").next().unwrap().split("\n\n").next().unwrap();
    let mut naive = Naive {
        start: start.to_owned(),
        nonterminals: [start.to_owned()].into(),
        rules: Vec::new(),
    };
    for line in listing.replace("\n ", " ").lines().filter(|line| {
        !line.is_empty() && !line.starts_with("%start") && !line.starts_with("The grammar")
    }) {
        let mut words = line.trim_start_matches("// ").split_whitespace();
        let lhs = words.next().unwrap().to_owned();
        naive.nonterminals.insert(lhs.clone());
        if words.next() == Some("->") {
            let words: Vec<&str> = words
                .filter(|&word| word != if style == Style::Course { "#" } else { "ε" })
                .collect();
            let rule =
                |rhs: &[&str]| (lhs.clone(), rhs.iter().map(|word| word.to_string()).collect());
            naive.rules.extend(words.split(|&word| word == "|").map(rule));
        }
    }
    for symbol in naive
        .rules
        .iter_mut()
        .flat_map(|rule| &mut rule.1)
        .filter(|symbol| !naive.nonterminals.contains(*symbol))
    {
        *symbol = format!("t:{}", symbol.trim_matches('"'));
    }
    naive
}

#[test]
fn the_printed_grammar_has_the_language_of_the_file() {
    let mut with_new_names = 0;
    for seed in 0..crate::support::random::cases(1200) {
        let mut rng = Rng::with_seed(seed);
        let (text, naive) = awkward_ebnf(&mut rng);
        let passes: Vec<&str> =
            (0..rng.usize(1..=3)).map(|_| *rng.choice(&TRANSFORMATIONS).unwrap()).collect();
        let style = if rng.bool() { Style::Course } else { Style::Textbook };
        let document = cfgpipe::read(
            Source::new("", &*text),
            &ReadOptions::default().notation(Notation::Ebnf),
        )
        .unwrap();
        let outcome = pipeline(&passes.join(",")).style(style).max_size(600).run(&document);
        let Some(grammar) = outcome.grammar() else {
            assert_eq!(outcome.diagnostics().last().unwrap().code(), "limit", "{passes:?}\n{text}");
            continue;
        };
        let (output, language) = (outcome.render(Format::Text), naive.sentences(4));
        let mut shown = printed(&output, style, grammar.name(grammar.start()));
        // The course's style has no line for a non-terminal without rules.
        let ruleless = grammar.nonterminals().filter(|&id| grammar.rules_of(id).len() == 0);
        shown.nonterminals.extend(ruleless.map(|id| format!("t:{}", grammar.name(id))));
        assert_eq!(shown.sentences(4), language, "{passes:?}\n{text}\n{output}");
        with_new_names +=
            usize::from(grammar.nonterminals().len() > document.grammar().nonterminals().len());

        // And so has what we read from it, and from what `--emit` writes.
        let texts = [
            Some(grammar.to_string()).filter(|text| !text.contains("no rules")),
            cfgpipe::emit(grammar, cfgpipe::Target::Bnf).ok().map(|it| it.text),
        ];
        for text in texts.into_iter().flatten() {
            let copy = cfgpipe::read(
                Source::new("", &*text),
                &ReadOptions::default().notation(Notation::Plain),
            )
            .unwrap();
            let sentences = Naive::from(copy.grammar()).sentences(4).into_iter();
            let sentences = sentences
                .map(|words| words.iter().map(|word| format!("t:{word}")).collect::<Vec<_>>());
            assert_eq!(
                sentences.collect::<std::collections::BTreeSet<_>>(),
                language,
                "{passes:?}\n{text}"
            );
        }
    }
    assert!(with_new_names > 300, "{with_new_names}");
}
