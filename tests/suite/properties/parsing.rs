use std::collections::BTreeMap;

use serde_json::Value;

use crate::support::random::for_grammars;
use crate::support::reference::{Naive, Sentence};
use crate::support::{outcome, pipeline, typed};

/// Every string of the grammar's terminals up to a length.
fn all_strings(naive: &Naive, longest: usize) -> Vec<Sentence> {
    let mut terminals: Vec<&String> = naive
        .rules
        .iter()
        .flat_map(|rule| &rule.1)
        .filter(|s| !naive.nonterminals.contains(*s))
        .collect();
    terminals.sort();
    terminals.dedup();
    let mut strings = vec![Vec::new()];
    let mut next = 0;
    while let Some(string) = strings.get(next).filter(|string| string.len() < longest).cloned() {
        strings.extend(
            terminals
                .iter()
                .map(|&terminal| [&string[..], std::slice::from_ref(terminal)].concat()),
        );
        next += 1;
    }
    strings
}

fn results(pass: &str, document: &cfgpipe::Document, strings: &[Sentence]) -> Vec<Value> {
    let lines = cfgpipe::Source::new(
        "",
        strings.iter().map(|string| string.join(" ") + "\n").collect::<String>(),
    );
    let results: Vec<Value> =
        typed(&outcome(pipeline(pass).input_lines(lines), document)["passes"][0]["results"]);
    assert_eq!(results.len(), strings.len());
    results
}

#[test]
fn both_parsers_accept_exactly_the_language() {
    let mut by_table = 0;
    for_grammars(1000, |naive, document| {
        let (strings, language) = (all_strings(naive, 4), naive.sentences(4));
        let passes =
            if naive.is_ll1() { &["parse=earley", "parse=ll1"][..] } else { &["parse=earley"] };
        by_table += passes.len() - 1;
        for pass in passes {
            for (string, result) in strings.iter().zip(results(pass, document, &strings)) {
                assert_eq!(result["accepted"], language.contains(string), "{pass} {string:?}");
                if language.contains(string) {
                    assert_eq!(
                        &naive.derive(&typed::<Vec<usize>>(&result["derivation"])),
                        string,
                        "{pass}"
                    );
                }
            }
        }
    });
    assert!(by_table > 50, "{by_table}");
}

#[test]
fn earley_counts_trees_exactly() {
    let (mut ambiguous, mut infinite) = (0, 0);
    for_grammars(600, |naive, document| {
        let strings: Vec<Sentence> = naive.sentences(4).into_iter().step_by(3).take(4).collect();
        for (string, result) in strings.iter().zip(results("parse=earley", document, &strings)) {
            let count = naive.tree_count(string);
            assert_eq!(
                result["trees"],
                count.map_or("infinite".to_owned(), |count| count.to_string()),
                "{string:?}"
            );
            ambiguous += usize::from(count.is_some_and(|count| count > 1));
            infinite += usize::from(count.is_none());
        }
    });
    assert!(ambiguous > 50 && infinite > 50, "{ambiguous} ambiguous, {infinite} infinite");
}

#[test]
fn the_table_equals_its_definition_and_examples_lead_to_their_cells() {
    let mut examples = 0;
    for_grammars(1000, |naive, document| {
        let report = &outcome(pipeline("ll1"), document)["passes"][0];
        let rows: BTreeMap<String, BTreeMap<String, Vec<usize>>> = typed(&report["table"]);
        let cells = rows.into_iter().flat_map(|(name, row)| {
            row.into_iter().map(move |(next, rules)| ((name.clone(), next), rules))
        });
        let table = naive.table();
        assert_eq!(cells.collect::<BTreeMap<_, _>>(), table);
        assert_eq!(report["is_ll1"], naive.is_ll1());

        let conflicts: Vec<Value> = typed(&report["conflicts"]);
        assert_eq!(conflicts.len(), table.values().filter(|rules| rules.len() > 1).count());
        let first = naive.first();
        for conflict in conflicts {
            let (name, next): (String, String) =
                (typed(&conflict["nonterminal"]), typed(&conflict["terminal"]));
            let prefixes =
                naive.prefixes_of(&name, (!first[&name].contains(&next)).then_some(&next));
            match typed::<Option<Sentence>>(&conflict["example"]) {
                Some(mut example) if example.len() <= 6 => {
                    assert_eq!(example.pop(), Some(next));
                    let as_short = prefixes.sentences(example.len());
                    assert!(
                        as_short.contains(&example)
                            && as_short.iter().all(|other| other.len() == example.len()),
                        "{conflict}"
                    );
                    examples += 1;
                }
                _ => assert!(prefixes.sentences(3).is_empty(), "{conflict}"),
            }
        }
    });
    assert!(examples > 1000, "{examples}");
}
