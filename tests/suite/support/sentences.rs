//! Seeded random sentences of a grammar, and the shapes of trees.

use std::collections::BTreeSet;

use cfgpipe::parse::Tree;
use cfgpipe::{Grammar, Rule, Symbol};
use fastrand::Rng;

use super::reference::Sentence;

/// Each node of a non-terminal: its name, and the words that it begins and ends at.
pub type Shape = BTreeSet<(String, usize, usize)>;

pub fn shape(grammar: &Grammar, tree: &Tree) -> Shape {
    let inner = tree.nodes().filter(|node| node.rule().is_some());
    inner
        .map(|it| (grammar.name(it.symbol()).to_owned(), it.words().start, it.words().end))
        .collect()
}

/// As `parse` takes it, whatever its terminals are.
pub fn typed_out(sentence: &Sentence) -> String {
    sentence.iter().map(|word| format!("{word:?} ")).collect()
}

/// None has Yacc's `error`. An empty language has none.
pub fn random(grammar: &Grammar, count: usize, rng: &mut Rng) -> Vec<Sentence> {
    let mut heights: Vec<Option<usize>> = vec![None; grammar.nonterminals().len()];
    let height = |rule: &Rule, heights: &[Option<usize>]| {
        rule.rhs.iter().try_fold(1, |most, &symbol| match symbol {
            Symbol::Nonterminal(id) => Some(most.max(heights[id.index()]? + 1)),
            terminal => (grammar.name(terminal) != "error").then_some(most),
        })
    };
    while {
        let before = heights.clone();
        for id in grammar.nonterminals() {
            heights[id.index()] = grammar.rules_of(id).filter_map(|it| height(&it, &before)).min();
        }
        heights != before
    } {}
    let sentence = |_| {
        let (mut words, mut pending) = (Vec::new(), vec![Symbol::from(grammar.start())]);
        let mut fuel: isize = rng.choice([5, 15, 40, 120]).unwrap();
        while let Some(symbol) = pending.pop() {
            let Symbol::Nonterminal(id) = symbol else {
                words.push(grammar.name(symbol).to_owned());
                continue;
            };
            fuel -= 1;
            let tallest = if fuel < 0 { heights[id.index()]? } else { usize::MAX };
            let mut rules: Vec<Rule> = grammar.rules_of(id).collect();
            rules.retain(|rule| height(rule, &heights).is_some_and(|it| it <= tallest));
            // Of two, the one with more non-terminals, or operators would be rare.
            let inner = |rule: &&Rule| {
                rule.rhs.iter().filter(|it| matches!(it, Symbol::Nonterminal(_))).count()
            };
            let rule = [rng.choice(&rules)?, rng.choice(&rules)?]
                .into_iter()
                .take(rng.usize(1..=2))
                .max_by_key(inner)?;
            pending.extend(rule.rhs.iter().rev());
        }
        Some(words)
    };
    (0..count).filter_map(sentence).collect()
}

/// The sentences, and each again with one word dropped, doubled or taken from another.
pub fn with_near_misses(mut sentences: Vec<Sentence>, rng: &mut Rng) -> Vec<Sentence> {
    let words: Vec<String> = sentences.concat();
    for mut sentence in sentences.clone().into_iter().filter(|it| !it.is_empty()) {
        let place = rng.usize(..sentence.len());
        match rng.u8(..3) {
            0 => _ = sentence.remove(place),
            1 => sentence.insert(place, sentence[place].clone()),
            _ => sentence[place] = rng.choice(&words).unwrap().clone(),
        }
        sentences.push(sentence);
    }
    sentences
}
