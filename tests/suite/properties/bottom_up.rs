//! LR tables, their examples and the classes, against the definitions.

use std::collections::{BTreeMap, BTreeSet};

use cfgpipe::classes::{Classes, StrongLl};
use cfgpipe::lr::{Action, Method, Table};
use cfgpipe::{Grammar, Lookahead};
use fastrand::Rng;

use crate::support::bottom_up::{self, Tables};
use crate::support::random::{cases, for_grammars};
use crate::support::reference::Naive;
use crate::support::{outcome, pipeline, read, typed};

const METHODS: [Method; 4] = [Method::Lr0, Method::Slr, Method::Lalr, Method::Lr1];

fn lookaheads(grammar: &Grammar) -> Vec<(&str, Lookahead)> {
    grammar
        .terminals()
        .map(|id| (grammar.name(id), Lookahead::Terminal(id)))
        .chain([("$", Lookahead::End)])
        .collect()
}

/// Walks both automata in step.
fn assert_same(table: &Table, naive: &Tables) {
    assert_eq!(table.state_count(), naive.actions.len());
    let (mut pairs, mut pending, mut conflicts) = (BTreeMap::from([(0, 0)]), vec![(0, 0)], 0);
    while let Some((ours, theirs)) = pending.pop() {
        let grammar = table.grammar();
        let mut targets: BTreeMap<&str, usize> = grammar
            .nonterminals()
            .filter_map(|id| Some((grammar.name(id), table.goto(ours, id)?)))
            .collect();
        for (name, lookahead) in lookaheads(grammar) {
            let action = |action| match action {
                Action::Shift(target) => targets
                    .insert(name, target)
                    .map_or(bottom_up::Action::Shift, |_| panic!("two shifts")),
                Action::Reduce(rule) => bottom_up::Action::Reduce(rule.index()),
                _ => bottom_up::Action::Accept,
            };
            let cell: BTreeSet<_> = table.actions(ours, lookahead).map(action).collect();
            assert_eq!(
                cell,
                naive.actions[theirs].get(name).cloned().unwrap_or_default(),
                "{:?} {ours} {name}",
                table.method()
            );
            conflicts += usize::from(cell.len() > 1);
        }
        assert!(targets.keys().eq(naive.transitions[theirs].keys()));
        for (&ours, &theirs) in targets.values().zip(naive.transitions[theirs].values()) {
            match pairs.insert(ours, theirs) {
                Some(known) => assert_eq!(known, theirs),
                None => pending.push((ours, theirs)),
            }
        }
    }
    assert_eq!(table.conflicts().len(), conflicts);
}

#[test]
fn tables_and_classes_are_those_of_the_definitions() {
    let (mut verdicts, mut tried) = (BTreeSet::new(), 0);
    for_grammars(1000, |naive, document| {
        let useful = naive.useful();
        if useful.rules.is_empty() {
            return;
        }
        let (classes, tables) = (Classes::of(document.grammar()), useful.lr_tables());
        for (method, naive) in METHODS.into_iter().zip(&tables) {
            assert_same(&Table::of(document.grammar(), method).unwrap(), naive);
            assert_eq!(classes.is(method), Some(!naive.has_conflict()), "{method:?}");
        }
        assert_eq!(classes.is_ll1(), Some(useful.is_ll1()));
        verdicts.insert(tables.each_ref().map(Tables::has_conflict));
        tried += 1;
    });
    assert!(verdicts.len() >= 4 && tried > 600, "{tried}: {verdicts:?}");
}

#[test]
fn the_lookahead_is_that_of_the_definition() {
    let mut needs = BTreeSet::new();
    for_grammars(1000, |naive, document| {
        let (useful, grammar) = (naive.useful(), document.grammar());
        let (search, conflicts) =
            (StrongLl::of(grammar, 3).unwrap(), [1, 2, 3].map(|k| useful.strong_ll_conflicts(k)));
        for name in useful.rules.iter().map(|rule| &rule.0) {
            let least = (1..=3)
                .find(|k| !conflicts[k - 1].contains(name))
                .filter(|_| !useful.left_recursive().contains(name));
            assert_eq!(search.k_of(grammar.nonterminal(name).unwrap()), least, "{name}");
            needs.insert(least);
        }
        assert_eq!((search.searched_k(), Classes::of(grammar).least_k()), (3, search.k()));
    });
    assert_eq!(needs.len(), 4);
}

#[test]
fn each_ambiguity_has_two_trees_of_its_sentence() {
    let (mut found, mut cells) = (0, 0);
    for_grammars(400, |naive, document| {
        let (useful, table) =
            (naive.useful(), Table::of(document.grammar(), Method::Lalr).unwrap());
        cells += table.conflicts().len();
        for (conflict, ambiguity) in table
            .conflicts()
            .iter()
            .zip(table.ambiguities())
            .filter_map(|(cell, it)| Some((cell, it?)))
        {
            let words: Vec<&str> =
                ambiguity.sentence().iter().map(|&id| table.grammar().name(id)).collect();
            let [first, second] = ambiguity
                .derivations()
                .map(|rules| rules.iter().map(|rule| rule.index()).collect::<Vec<_>>());
            assert!(
                first != second
                    && useful.derive(&first) == words
                    && useful.derive(&second) == words
            );
            assert_eq!(
                ambiguity
                    .sentence()
                    .get(ambiguity.position())
                    .map_or(Lookahead::End, |&id| Lookahead::Terminal(id)),
                conflict.lookahead
            );
            found += 1;
        }
    });
    assert!(found * 2 > cells, "{found} of {cells}");
}

#[test]
fn a_table_without_conflicts_parses_the_language() {
    let mut tried = 0;
    for_grammars(600, |naive, document| {
        if !Table::of(document.grammar(), Method::Ielr).unwrap().conflicts().is_empty() {
            return;
        }
        let (language, mut rng) = (naive.sentences(5), Rng::with_seed(1));
        let random = (0..10).map(|_| {
            (0..rng.usize(..=5)).map(|_| rng.choice(["a", "b", "B1"]).unwrap().to_owned()).collect()
        });
        for sentence in language.iter().take(10).cloned().chain(random) {
            let result = &outcome(pipeline("lr=ielr,parse=lr").input(sentence.join(" ")), document)
                ["passes"][1]["results"][0];
            assert_eq!(result["accepted"], language.contains(&sentence), "{sentence:?}");
            if result["accepted"] == true {
                assert_eq!(
                    Naive::from(document.grammar())
                        .derive(&typed::<Vec<usize>>(&result["derivation"])),
                    sentence
                );
                tried += 1;
            }
        }
    });
    assert!(tried > 200, "{tried}");
}

/// A Yacc file with precedence, mid-rule actions, and now and then a rule given twice.
pub fn random_yacc(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let (mut tokens, names) =
        (["A", "B", "C", "D", "P"], &["s", "t", "u", "v"][..rng.usize(1..=4)]);
    rng.shuffle(&mut tokens);
    let mut text = "%token A B C D P\n".to_owned();
    for level in tokens[rng.usize(..3)..].chunks(rng.usize(1..=2)) {
        text += &format!(
            "%{} {}\n",
            rng.choice(["left", "right", "nonassoc", "precedence"]).unwrap(),
            level.join(" ")
        );
    }
    text += "%%\n";
    for name in names {
        text += &format!("{name}: {}", rng.choice(["A", "B", "C", ""]).unwrap());
        for _ in 0..rng.usize(1..=3) {
            text += " |";
            for _ in 0..rng.usize(1..=4) {
                let pool: &[&str] =
                    [names, names, &["A", "B", "C", "D"], &["A", "B", "C", "D", "{}"]]
                        [rng.usize(..4)];
                text += &format!(" {}", rng.choice(pool).unwrap());
            }
            text += rng.choice(["", "", "", " %prec P", " %prec A"]).unwrap();
        }
        text += ";\n";
    }
    text
}

#[test]
fn ielr_takes_the_canonical_decisions_with_fewer_states() {
    let (mut split, mut totals) = (0, [0; 3]);
    for text in (0..cases(1500)).map(random_yacc) {
        let document = read(&text);
        let tables = [Method::Lalr, Method::Ielr, Method::Lr1]
            .map(|method| Table::of_document(&document, method).unwrap());
        let [lalr, ielr, canonical] = &tables;
        let (mut seen, mut pending) = (BTreeSet::from([(0, 0)]), vec![(0, 0)]);
        while let Some((ours, theirs)) = pending.pop() {
            let mut targets: Vec<_> = canonical
                .grammar()
                .nonterminals()
                .filter_map(|id| ielr.goto(ours, id).zip(canonical.goto(theirs, id)))
                .collect();
            for (name, next) in lookaheads(canonical.grammar()) {
                match (ielr.actions(ours, next).next(), canonical.actions(theirs, next).next()) {
                    (Some(Action::Shift(ours)), Some(Action::Shift(theirs))) => {
                        targets.push((ours, theirs))
                    }
                    // A merged state may reduce before it finds an error.
                    (Some(Action::Reduce(_)), None) => {}
                    (ours, theirs) => assert_eq!(ours, theirs, "{name}\n{text}"),
                }
            }
            pending.extend(targets.into_iter().filter(|&pair| seen.insert(pair)));
        }
        split += usize::from(ielr.state_count() > lalr.state_count());
        totals.iter_mut().zip(&tables).for_each(|(total, table)| *total += table.state_count());
    }
    assert!(
        split > 30 && totals[1] * 4 < totals[0] * 5 && totals[1] * 3 < totals[2] * 2,
        "{split} {totals:?}"
    );
}
