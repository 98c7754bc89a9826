//! Seeded random grammars, rich in ε-rules, cycles, left recursion and useless symbols.

use fastrand::Rng;

use super::reference::Naive;

/// Some of these are the names that a transformation would like to make up.
const NONTERMINALS: [&str; 7] = ["S", "A", "A1", "B", "c1", "A10", "S2"];
const TERMINALS: [&str; 4] = ["a", "b", "B1", "c"];

pub fn grammar(seed: u64) -> Naive {
    let mut rng = Rng::with_seed(seed);
    let mut nonterminals = NONTERMINALS;
    rng.shuffle(&mut nonterminals);
    let nonterminals = &nonterminals[..rng.usize(1..=5)];
    let terminals = &TERMINALS[..rng.usize(2..=3)];
    let (empty_share, terminal_share) =
        ([0.0, 0.1, 0.3][rng.usize(..3)], [0.3, 0.5, 0.7][rng.usize(..3)]);
    let mut rules = Vec::new();
    for lhs in nonterminals {
        for _ in 0..rng.usize(1..=4) {
            let length =
                if rng.f64() < empty_share { 0 } else { rng.usize(1..=4).min(rng.usize(1..=5)) };
            let symbol = |_| {
                let pool = if rng.f64() < terminal_share { terminals } else { nonterminals };
                pool[rng.usize(..pool.len())].to_owned()
            };
            let rule = (lhs.to_string(), (0..length).map(symbol).collect());
            if !rules.contains(&rule) {
                rules.push(rule);
            }
        }
    }
    rng.shuffle(&mut rules);
    Naive {
        start: rules[0].0.clone(),
        nonterminals: nonterminals.iter().map(|name| name.to_string()).collect(),
        rules,
    }
}

/// So many, or more if the environment asks for that.
pub fn cases(count: u64) -> u64 {
    count * std::env::var("CFGPIPE_MORE_CASES").map_or(1, |factor| factor.parse().unwrap())
}

/// Calls `check` with `count` grammars, each as the reference and as the product holds it.
pub fn for_grammars(count: u64, mut check: impl FnMut(&Naive, &cfgpipe::Document)) {
    /// Names the grammar that a failing check was given.
    struct Culprit(u64, String);
    impl Drop for Culprit {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("seed {}:\n{}", self.0, self.1);
            }
        }
    }
    for seed in 0..cases(count) {
        let naive = grammar(seed);
        let culprit = Culprit(seed, naive.course_text());
        check(&naive, &super::read(&culprit.1));
    }
}
