use std::collections::BTreeSet;

use crate::support::random::for_grammars;
use crate::support::reference::Sentence;
use crate::support::{outcome, pipeline, typed};

#[test]
fn sample_gives_the_shortest_sentences() {
    for_grammars(1000, |naive, document| {
        let sample: Vec<Sentence> =
            typed(&outcome(pipeline("sample=6"), document)["passes"][0]["sentences"]);
        let language = naive.sentences(5);
        let mut lengths: Vec<usize> = language.iter().map(Vec::len).collect();
        lengths.sort_unstable();
        lengths.truncate(6);
        let short: Vec<&Sentence> = sample.iter().filter(|sentence| sentence.len() <= 5).collect();
        assert_eq!(short.iter().map(|sentence| sentence.len()).collect::<Vec<_>>(), lengths);
        assert!(short.iter().all(|sentence| language.contains(*sentence)));
        assert_eq!(sample.iter().collect::<BTreeSet<_>>().len(), sample.len());
    });
}

#[test]
fn ambiguity_finds_a_shortest_sentence_with_two_trees() {
    let mut found = 0;
    for_grammars(400, |naive, document| {
        let report = &outcome(pipeline("ambiguity=3"), document)["passes"][0];
        let mut sentences: Vec<Sentence> = naive.sentences(3).into_iter().collect();
        sentences.sort_by_key(Vec::len);
        let shortest = sentences.iter().find(|sentence| naive.tree_count(sentence) != Some(1));
        let sentence: Option<Sentence> = typed(&report["sentence"]);
        assert_eq!(sentence.as_ref().map(Vec::len), shortest.map(Vec::len));
        if let Some(sentence) = sentence {
            let [first, second]: [Vec<usize>; 2] = typed(&report["derivations"]);
            assert!(
                first != second
                    && naive.derive(&first) == sentence
                    && naive.derive(&second) == sentence
            );
            found += 1;
        }
    });
    assert!(found > 50, "{found}");
}

#[test]
fn equiv_finds_the_difference_that_one_changed_rule_makes() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("other.txt");
    let (mut rng, mut compared) = (fastrand::Rng::with_seed(1), 0);
    for_grammars(600, |naive, document| {
        let mut changed = naive.clone();
        let rhs = &mut changed.rules[rng.usize(..naive.rules.len())].1;
        let place = rng.usize(..=rhs.len());
        rhs.splice(
            place..rhs.len().min(place + rng.usize(..2)),
            rng.bool().then(|| "a".to_owned()),
        );
        let (ours, theirs) = (naive.sentences(5), changed.sentences(5));
        let Some(length) = ours.symmetric_difference(&theirs).map(Vec::len).min() else { return };
        std::fs::write(&file, changed.course_text()).unwrap();
        let pass = format!("equiv={}", file.display()).parse().unwrap();
        let report = &outcome(cfgpipe::Pipeline::new([pass]), document)["passes"][0];
        let sentence: Sentence = typed(&report["sentence"]);
        assert_eq!(sentence.len(), length);
        assert_eq!(
            [ours.contains(&sentence), theirs.contains(&sentence)],
            [report["only_in"] == "this", report["only_in"] == "other"]
        );
        compared += 1;
    });
    assert!(compared > 100, "{compared}");
}
