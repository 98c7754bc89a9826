//! `--emit source` and `--fold`, judged by the language of what they write.

use cfgpipe::{Format, ReadOptions, Source, Target};
use fastrand::Rng;

use super::bottom_up::random_yacc;
use super::chains::{TRANSFORMATIONS, awkward_ebnf};
use crate::support::random::{cases, grammar};
use crate::support::reference::Naive;
use crate::support::{pipeline, read};

/// Rich in indirect left recursion, with labels, actions and numbered comments.
pub fn random_antlr(rng: &mut Rng) -> String {
    let (names, mut remarks) = (&["e", "f", "g"][..rng.usize(1..=3)], 0..);
    let mut text = "grammar G;\ns : e EOF ;\n".to_owned();
    for name in names {
        let (is_labelled, bar) = (rng.bool(), *rng.choice(&[" | ", "\n  | "]).unwrap());
        let mut alternative = |index: usize| {
            let mut item = |place: usize| {
                let (name, token) =
                    (*rng.choice(names).unwrap(), *rng.choice(&["A", "B", "'c'"]).unwrap());
                match rng.u8(..if index == 0 {
                    1
                } else if place == 0 {
                    14
                } else {
                    9
                }) {
                    0..=2 => token.to_owned(),
                    3 => format!("x{}={token}", remarks.next().unwrap()),
                    4 => format!("({name} {token} | {token})"),
                    5 => format!("({name} {token}){}", rng.choice(["", "*", "+", "?"]).unwrap()),
                    6 => format!("{token}?"),
                    7 => format!("{name}{}", rng.choice(["", "+"]).unwrap()),
                    _ => name.to_owned(),
                }
            };
            let mut words: Vec<String> = (0..1 + index.min(2)).map(&mut item).collect();
            words.truncate(rng.usize(1..=3));
            words.extend(
                (rng.u8(..6) == 0)
                    .then(|| format!("{{ run(remark{}); }}", remarks.next().unwrap())),
            );
            words.extend(is_labelled.then(|| format!("# L{}", remarks.next().unwrap())));
            words.extend(
                (rng.u8(..5) == 0).then(|| format!("// remark{}.\n", remarks.next().unwrap())),
            );
            words.join(" ")
        };
        let mut alternatives: Vec<String> = (0..3).map(&mut alternative).collect();
        rng.shuffle(&mut alternatives);
        text += &format!("{name} : {} ;\n", alternatives.join(bar));
    }
    text + "A : 'a' ;\nB : 'b' ;\n"
}

/// One of the reference's grammars, in a notation that has no operators or that we write plainly.
fn written_as(naive: &Naive, form: usize) -> (&'static str, String) {
    let rule = |head: &str,
                bar: &str,
                end: &str,
                empty: &str,
                spell: &dyn Fn(&String) -> String|
     -> String {
        let mut names: Vec<&String> = naive.nonterminals.iter().collect();
        names.sort_by_key(|name| **name != naive.start);
        let rule = |(index, name): (usize, &String)| {
            let sides =
                naive.rules.iter().filter(|rule| rule.0 == *name).map(|(_, rhs)| match &rhs[..] {
                    [] => empty.to_owned(),
                    _ => rhs
                        .iter()
                        .map(spell)
                        .collect::<Vec<_>>()
                        .join(if head == " = " && bar == " | " { ", " } else { " " }),
                });
            format!(
                "{}{head}{}{}",
                spell(name),
                sides.collect::<Vec<_>>().join(bar),
                end.replace('@', &format!("remark{index}."))
            )
        };
        names.into_iter().enumerate().map(rule).collect()
    };
    let is_rule = |name: &String| naive.nonterminals.contains(name);
    let quoted = |name: &String| {
        if is_rule(name) { format!("r{}", name.to_lowercase()) } else { format!("\"{name}\"") }
    };
    match form {
        0 => ("g.txt", naive.course_text()),
        1 => ("g.txt", rule(" → ", " | ", " # @\n", "ε", &String::clone)),
        2 => (
            "g.bnf",
            rule(" ::= ", "\n    | ", "\n\n", "\"\"", &|it| {
                if is_rule(it) { format!("<{it} x>") } else { quoted(it) }
            }),
        ),
        3 => ("g.ebnf", rule(" = ", " | ", "; (* @ *)\n", "", &quoted)),
        4 => ("g.abnf", rule(" = ", " / ", " ; @\n", "\"\"", &|it| quoted(it).replace('"', "\"-"))),
        5 => ("g.lark", rule(": ", " // both\n  | ", " // @\n", "", &quoted)),
        6 => {
            let rules = rule(":\n  | ", " { () }\n  | ", " { () } (* @ *)\n", "", &|it| {
                if is_rule(it) { quoted(it) } else { it.to_uppercase() }
            });
            ("g.mly", format!("%token A B B1 C\n%%\n{rules}"))
        }
        7 => (
            "g.md",
            format!(
                "# remark9.\n\n{}\nProse.\n",
                rule(" -> ", " | ", "`\n", "ε", &String::clone)
                    .lines()
                    .map(|it| format!("- `{it}\n"))
                    .collect::<String>()
            ),
        ),
        8 => {
            let rules = rule(" &\\to ", " \\mid ", " \\\\\n", "\\varepsilon", &|it| {
                format!("\\text{{{it}}}")
            });
            (
                "g.tex",
                format!(
                    "\\begin{{align*}}\n{}\n\\end{{align*}}\n",
                    rules.trim_end_matches([' ', '\\', '\n'])
                ),
            )
        }
        _ => {
            let letter = |name: &String| match naive.nonterminals.iter().position(|it| it == name) {
                Some(index) => char::from(b'P' + index as u8).to_string(),
                None => name.replace("B1", "d"),
            };
            ("g.txt", rule("->", "|", "\n", "ε", &letter).replace(' ', ""))
        }
    }
}

fn random_file(seed: u64, rng: &mut Rng) -> (&'static str, String) {
    match seed % 15 {
        10 | 11 => ("G.g4", random_antlr(rng)),
        12 => ("g.y", random_yacc(seed).replace("{}", "{ /* */ }")),
        13 | 14 => ("g.ebnf", awkward_ebnf(rng).0),
        form => written_as(&grammar(seed), form as usize),
    }
}

fn saved(text: &str, rng: &mut Rng) -> Vec<u8> {
    let text = text.replace('\n', rng.choice(["\n", "\n", "\r\n", "\r"]).unwrap());
    match rng.u8(..5) {
        0 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => format!("\u{feff}{text}").into_bytes(),
        2 => encoding_rs::GBK.encode(&text).0.into_owned(),
        _ => text.into_bytes(),
    }
}

#[test]
fn a_rewritten_file_has_the_language_and_every_remark() {
    let (mut changed, mut refused) = (0, Vec::new());
    for seed in 0..cases(2_000) {
        let rng = &mut Rng::with_seed(seed);
        let (name, text) = random_file(seed, rng);
        let (bytes, options) = (saved(&text, rng), ReadOptions::default());
        let Ok(document) = cfgpipe::read(Source::from_bytes(name, bytes.clone()), &options) else {
            continue;
        };
        assert_eq!(document.rewrite(document.grammar()).unwrap().bytes(), bytes, "{text}");

        let mut passes = Vec::from_iter((rng.u8(..6) == 0).then_some("precedence"));
        passes.extend((0..rng.usize(1..=2)).map(|_| *rng.choice(&TRANSFORMATIONS).unwrap()));
        let outcome = pipeline(&passes.join(",")).max_size(400).run(&document);
        let Some(after) = outcome.grammar() else { continue };
        let expected = Naive::from(after).sentences(4);
        let rewritten = match document.rewrite(after) {
            Ok(rewritten) => rewritten,
            Err(error) => {
                refused.extend(
                    (error.diagnostic().code() != "empty-language")
                        .then(|| format!("{seed} {passes:?}\n{text}")),
                );
                continue;
            }
        };
        let (new, context) =
            (rewritten.text(), format!("{seed} {passes:?}\n{text}\n{}", rewritten.text()));
        let copy = cfgpipe::read(Source::new(name, new), &options).expect(&context);
        assert_eq!(Naive::from(copy.grammar()).sentences(4), expected, "{context}");
        for remark in
            text.split("remark").skip(1).map(|rest| &rest[..=rest.find(['.', ')']).unwrap()])
        {
            assert!(new.contains(&format!("remark{remark}")), "{remark} in {context}");
        }
        assert_eq!(
            new.contains('\n'),
            document.sources().of(document.ast().span()).unwrap().text().contains('\n'),
            "{context}"
        );
        assert_eq!(rewritten.diff().is_empty(), rewritten.bytes() == bytes, "{context}");
        changed += usize::from(rewritten.bytes() != bytes);
    }
    // What is left when rules are dropped can look like another notation, and is then refused.
    assert!(
        refused.iter().all(|it| it.contains("drop-useless") || it.contains("shrink"))
            && refused.len() * 200 < changed
            && changed > 900,
        "{changed} {}\n{}",
        refused.len(),
        refused[..refused.len().min(8)].join("\n")
    );
}

#[test]
fn a_folded_grammar_has_the_language() {
    let mut compared = 0;
    for seed in 0..cases(600) {
        let rng = &mut Rng::with_seed(seed);
        let document = read(&format!("/* W3C EBNF */\n{}", awkward_ebnf(rng).0));
        let passes = [0; 2].map(|_| *rng.choice(&TRANSFORMATIONS).unwrap()).join(",");
        let outcome =
            pipeline(&format!("{passes},drop-useless")).max_size(400).fold(true).run(&document);
        let Some(after) = outcome.grammar().filter(|it| cfgpipe::emit(it, Target::Plain).is_ok())
        else {
            continue;
        };
        let report = outcome.render(Format::Text);
        assert_eq!(
            Naive::from(read(&report).grammar()).sentences(4),
            Naive::from(after).sentences(4),
            "{report}"
        );
        compared += 1;
    }
    assert!(compared > 300, "{compared}");
}
