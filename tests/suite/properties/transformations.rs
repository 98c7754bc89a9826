use cfgpipe::Style;
use cfgpipe::transform::{self, Error, Method, Options};

use crate::support::random::{self, cases, for_grammars};
use crate::support::reference::Naive;
use crate::support::{pipeline, read};

const LENGTH: usize = 5;

fn course() -> Options {
    Options::default().style(Style::Course)
}

#[test]
fn factor_gives_the_course_answer_and_keeps_the_language() {
    for_grammars(2000, |naive, document| {
        let result = Naive::from(&transform::factor(document.grammar(), &course()).unwrap());
        assert_eq!(result.rule_set(), naive.factored());
        assert_eq!(result.sentences(LENGTH), naive.sentences(LENGTH));
    });
}

#[test]
fn ordered_gives_the_course_answer_or_says_that_recursion_is_left() {
    let (mut removed, mut refused) = (0, 0);
    for_grammars(2000, |naive, document| {
        let expected = naive.unrecursed_in_order();
        match transform::unrecurse(document.grammar(), Method::Ordered, &course()) {
            Ok(result) => {
                let result = Naive::from(&result);
                assert_eq!(result.rule_set(), expected.rule_set());
                assert!(result.left_recursive().is_empty());
                assert_eq!(result.sentences(LENGTH), naive.sentences(LENGTH));
                removed += usize::from(!naive.left_recursive().is_empty());
            }
            Err(Error::StillLeftRecursive { nonterminal, .. }) => {
                assert!(expected.left_recursive().contains(&nonterminal));
                refused += 1;
            }
            Err(error) => panic!("{error}"),
        }
    });
    assert!(removed > 200 && refused > 200, "{removed} removed, {refused} refused");
}

/// Runs a pass, checks that the language stays, and hands the grammars before and after to `check`.
fn for_results(pass: &str, count: u64, mut check: impl FnMut(&Naive, &Naive, bool)) {
    for_grammars(count, |naive, document| {
        let outcome = pipeline(pass).run(document);
        let result = Naive::from(outcome.grammar().unwrap_or_else(|| panic!("{outcome:?}")));
        assert_eq!(result.sentences(LENGTH), naive.sentences(LENGTH), "\n{}", result.course_text());
        check(naive, &result, outcome.succeeded());
    });
}

fn assert_unrecurses(pass: &str) {
    for_results(pass, 3000, |before, after, _| {
        assert!(after.left_recursive().is_empty());
        let recursive = before.left_recursive();
        let untouched = |grammar: &Naive| -> Vec<_> {
            let rules = grammar.rule_set().into_iter();
            rules
                .filter(|(lhs, _)| before.nonterminals.contains(lhs) && !recursive.contains(lhs))
                .collect()
        };
        assert_eq!(untouched(after), untouched(before));
        assert!(!recursive.is_empty() || after == before);
    });
}

#[test]
fn auto_removes_any_left_recursion_and_touches_nothing_else() {
    assert_unrecurses("unrecurse=auto");
}

#[test]
fn substitute_removes_any_left_recursion_and_touches_nothing_else() {
    assert_unrecurses("unrecurse=substitute");
}

#[test]
fn left_corner_removes_any_left_recursion_and_touches_nothing_else() {
    assert_unrecurses("unrecurse=left-corner");
}

#[test]
fn the_course_default_falls_back_whenever_it_must() {
    for_results("factor,unrecurse", 1000, |_, after, _| assert!(after.left_recursive().is_empty()));
}

/// Rings are large enough for the variant of the left-corner transform that only breaks cycles.
#[test]
fn left_corner_keeps_the_language_of_rings() {
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut text = String::new();
        for n in 0..14 {
            let (used, chord) = (rng.usize(..14), rng.usize(..14));
            let extra = [format!("N{chord} b"), "c".to_owned(), String::new(), "b".to_owned()];
            text +=
                &format!("N{n} -> N{} a | c N{used} | {} *\n", (n + 1) % 14, extra[rng.usize(..4)]);
        }
        let document = read(&(text + "#"));
        let result = Naive::from(
            &transform::unrecurse(document.grammar(), Method::LeftCorner, &course()).unwrap(),
        );
        assert!(result.left_recursive().is_empty(), "{seed}");
        assert_eq!(result.sentences(4), Naive::from(document.grammar()).sentences(4), "{seed}");
    }
}

fn assert_epsilon_only_at_start(grammar: &Naive) {
    let is_start_used = grammar.rules.iter().any(|(_, rhs)| rhs.contains(&grammar.start));
    assert!(
        grammar
            .rules
            .iter()
            .all(|(lhs, rhs)| !rhs.is_empty() || (*lhs == grammar.start && !is_start_used))
    );
}

#[test]
fn drop_useless_keeps_exactly_the_usable_rules() {
    for_results("drop-useless", 2000, |before, after, _| {
        assert_eq!(after.rule_set(), before.usable_rules())
    });
}

#[test]
fn drop_epsilon_leaves_epsilon_to_the_start_symbol() {
    for_results("drop-epsilon", 2000, |_, after, _| assert_epsilon_only_at_start(after));
}

#[test]
fn drop_units_leaves_none() {
    for_results("drop-units", 2000, |_, after, _| {
        assert!(
            after
                .rules
                .iter()
                .all(|(_, rhs)| rhs.len() != 1 || !after.nonterminals.contains(&rhs[0]))
        );
    });
}

#[test]
fn cnf_has_only_pairs_and_terminals() {
    for_results("cnf", 1500, |_, after, _| {
        assert_epsilon_only_at_start(after);
        for (_, rhs) in &after.rules {
            let nonterminals =
                rhs.iter().filter(|symbol| after.nonterminals.contains(*symbol)).count();
            assert!(matches!((rhs.len(), nonterminals), (0, 0) | (1, 0) | (2, 2)));
        }
    });
}

fn assert_shrunk(before: &Naive, after: &Naive) {
    assert!(after.size() <= before.size());
    assert!(after.left_recursive().is_empty() || !before.left_recursive().is_empty());
    assert!(after.is_ll1() || !before.is_ll1());
}

#[test]
fn shrink_never_grows_and_keeps_a_top_down_form() {
    for_results("shrink", 2000, |before, after, _| assert_shrunk(before, after));
}

/// Other passes leave the repetitions that random grammars lack.
#[test]
fn shrink_keeps_the_language_of_repetitive_grammars() {
    let mut saved = 0;
    for passes in ["unrecurse=substitute", "drop-epsilon,drop-units", "to-ll1"] {
        for_grammars(400, |_, document| {
            let outcome = pipeline(passes).run(document);
            let grammar = outcome.grammar().unwrap();
            let (before, after) = (
                Naive::from(grammar),
                Naive::from(&transform::shrink(grammar, &course()).unwrap()),
            );
            assert_eq!(after.sentences(4), before.sentences(4));
            assert_shrunk(&before, &after);
            saved += before.size() - after.size();
        });
    }
    assert!(saved > 5000, "{saved}");
}

#[test]
fn to_ll1_says_truly_whether_it_succeeded() {
    let mut converted = 0;
    for_results("to-ll1", 500, |before, after, succeeded| {
        assert_eq!(after.is_ll1(), succeeded);
        assert!(after.left_recursive().is_empty());
        assert!(!before.is_ll1() || after == before);
        converted += usize::from(succeeded && !before.is_ll1());
    });
    assert!(converted > 100, "{converted}");
}

#[test]
fn to_ll1_solves_every_small_grammar_of_a_finite_language() {
    let mut converted = 0;
    for seed in 0..cases(1500) {
        // Without the rules that name a non-terminal at or before their own, nothing repeats.
        let mut naive = random::grammar(seed);
        let mut order = Vec::new();
        naive.rules.iter().for_each(|rule| order.push(rule.0.clone()));
        let place = |name: &String| order.iter().position(|other| other == name);
        naive.rules.retain(|(lhs, rhs)| {
            rhs.iter().all(|symbol| place(symbol).is_none_or(|at| Some(at) > place(lhs)))
        });
        if naive.rules.is_empty() {
            continue;
        }
        let text = naive.course_text();
        let document = read(&text);
        let before = Naive::from(document.grammar());
        let after = Naive::from(&transform::to_ll1(document.grammar(), &course()).unwrap());
        assert!(after.is_ll1(), "seed {seed}:\n{text}");
        assert_eq!(after.sentences(8), before.sentences(8), "seed {seed}:\n{text}");
        converted += usize::from(!before.is_ll1());
    }
    assert!(converted > 200, "{converted}");
}
