use cfgpipe::Style;
use cfgpipe::transform::{self, Error, Method, Options};

use crate::support::random::for_grammars;
use crate::support::reference::Naive;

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
