use cfgpipe::analysis::{First, Follow, LeftRecursion, Nullable};
use cfgpipe::{Grammar, Lookahead, NonterminalId};

use crate::support::random::for_grammars;
use crate::support::read;
use crate::support::reference::{Naive, Names, Sets};

fn assert_analyses_agree(naive: &Naive, grammar: &Grammar) {
    let names = |holds: &dyn Fn(NonterminalId) -> bool| -> Names {
        grammar
            .nonterminals()
            .filter(|&id| holds(id))
            .map(|id| grammar.name(id).to_owned())
            .collect()
    };
    let sets = |set: &dyn Fn(NonterminalId) -> Names| -> Sets {
        grammar.nonterminals().map(|id| (grammar.name(id).to_owned(), set(id))).collect()
    };
    let name = |lookahead| match lookahead {
        Lookahead::End => "$".to_owned(),
        Lookahead::Terminal(id) => grammar.name(id).to_owned(),
    };
    let nullable = Nullable::of(grammar);
    let first = First::of(grammar, &nullable).unwrap();
    let follow = Follow::of(grammar, &nullable, &first).unwrap();
    let recursion = LeftRecursion::of(grammar, &nullable);
    assert_eq!(names(&|id| nullable.contains(id)), naive.nullable());
    assert_eq!(
        sets(&|id| first.get(id).map(Lookahead::Terminal).map(name).collect()),
        naive.first()
    );
    assert_eq!(sets(&|id| follow.get(id).map(name).collect()), naive.follow());
    assert_eq!(names(&|id| recursion.contains(id)), naive.left_recursive());
}

#[test]
fn sets_equal_their_definitions() {
    for_grammars(3000, |naive, document| assert_analyses_agree(naive, document.grammar()));
}

#[test]
fn sets_of_more_terminals_than_a_word_holds_equal_their_definitions() {
    for seed in 0..10 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut text = String::new();
        for lhs in (0..60).flat_map(|lhs| [lhs; 4]) {
            let length = rng.usize(0..6);
            let symbol = |_| {
                if rng.bool() {
                    format!("t{} ", rng.usize(..400))
                } else {
                    format!("N{} ", rng.usize(..60))
                }
            };
            text += &format!("N{lhs} -> {}*\n", (0..length).map(symbol).collect::<String>());
        }
        let document = read(&(text + "#"));
        assert!(document.grammar().terminals().len() > 128);
        assert_analyses_agree(&Naive::from(document.grammar()), document.grammar());
    }
}
