//! The definitions, written as directly as possible over strings. Shares no code with the product.

use std::collections::{BTreeMap, BTreeSet};

use cfgpipe::Grammar;

pub type Names = BTreeSet<String>;
pub type Sets = BTreeMap<String, Names>;
pub type Sentence = Vec<String>;
pub type Rules = BTreeSet<(String, Vec<String>)>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Naive {
    pub start: String,
    pub nonterminals: Names,
    pub rules: Vec<(String, Vec<String>)>,
}

/// Applies `step` until it changes nothing.
fn fixed_point<T: Clone + PartialEq>(mut value: T, step: impl Fn(&T, &mut T)) -> T {
    loop {
        let before = value.clone();
        step(&before, &mut value);
        if value == before {
            return value;
        }
    }
}

impl From<&Grammar> for Naive {
    fn from(grammar: &Grammar) -> Self {
        let names = |rhs: &[cfgpipe::Symbol]| {
            rhs.iter().map(|&symbol| grammar.name(symbol).to_owned()).collect()
        };
        Naive {
            start: grammar.name(grammar.start()).to_owned(),
            nonterminals: grammar.nonterminals().map(|id| grammar.name(id).to_owned()).collect(),
            rules: grammar
                .rules()
                .map(|rule| (grammar.name(rule.lhs).to_owned(), names(rule.rhs)))
                .collect(),
        }
    }
}

impl Naive {
    pub fn course_text(&self) -> String {
        self.rules
            .iter()
            .map(|(lhs, rhs)| format!("{lhs} -> {} *\n", rhs.join(" ")))
            .collect::<String>()
            + "#\n"
    }

    pub fn rule_set(&self) -> Rules {
        self.rules.iter().cloned().collect()
    }

    fn empty_sets<T>(&self) -> BTreeMap<String, BTreeSet<T>> {
        self.nonterminals.iter().map(|name| (name.clone(), BTreeSet::new())).collect()
    }

    pub fn nullable(&self) -> Names {
        fixed_point(Names::new(), |known, next| {
            next.extend(
                self.rules
                    .iter()
                    .filter(|(_, rhs)| rhs.iter().all(|s| known.contains(s)))
                    .map(|(lhs, _)| lhs.clone()),
            );
        })
    }

    /// For each non-terminal, every symbol that can come first after one step or more.
    fn leftmost(&self) -> Sets {
        let nullable = self.nullable();
        fixed_point(self.empty_sets(), |known, next| {
            for (lhs, rhs) in &self.rules {
                for (position, symbol) in rhs.iter().enumerate() {
                    if rhs[..position].iter().all(|before| nullable.contains(before)) {
                        next.get_mut(lhs).unwrap().extend(
                            known.get(symbol).into_iter().flatten().chain([symbol]).cloned(),
                        );
                    }
                }
            }
        })
    }

    pub fn first(&self) -> Sets {
        self.leftmost()
            .into_iter()
            .map(|(name, symbols)| (name, &symbols - &self.nonterminals))
            .collect()
    }

    pub fn left_recursive(&self) -> Names {
        self.leftmost()
            .into_iter()
            .filter(|(name, symbols)| symbols.contains(name))
            .map(|(name, _)| name)
            .collect()
    }

    /// FIRST of `symbols`, with `then` if they can all vanish.
    fn first_of(symbols: &[String], then: &Names, nullable: &Names, first: &Sets) -> Names {
        let Some((symbol, rest)) = symbols.split_first() else { return then.clone() };
        let own = first.get(symbol).cloned().unwrap_or_else(|| Names::from([symbol.clone()]));
        if nullable.contains(symbol) {
            &own | &Self::first_of(rest, then, nullable, first)
        } else {
            own
        }
    }

    pub fn follow(&self) -> Sets {
        let (nullable, first) = (self.nullable(), self.first());
        fixed_point(self.empty_sets(), |known, next| {
            next.get_mut(&self.start).unwrap().insert("$".to_owned());
            for (lhs, rhs) in &self.rules {
                for (position, symbol) in rhs.iter().enumerate() {
                    if let Some(set) = next.get_mut(symbol) {
                        set.extend(Self::first_of(
                            &rhs[position + 1..],
                            &known[lhs],
                            &nullable,
                            &first,
                        ));
                    }
                }
            }
        })
    }

    /// All sentences of up to `longest` terminals.
    pub fn sentences(&self, longest: usize) -> BTreeSet<Sentence> {
        // A byte for each terminal keeps this quick enough for thousands of grammars.
        let symbols = self.rules.iter().flat_map(|(_, rhs)| rhs);
        let terminals: Vec<&String> = symbols
            .filter(|s| !self.nonterminals.contains(*s))
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
        let languages = fixed_point(self.empty_sets::<Vec<u8>>(), |_, known| {
            for (lhs, rhs) in &self.rules {
                let mut prefixes = BTreeSet::from([Vec::new()]);
                for symbol in rhs {
                    let single = BTreeSet::from_iter(
                        terminals.iter().position(|&t| t == symbol).map(|index| vec![index as u8]),
                    );
                    let parts = known.get(symbol).unwrap_or(&single);
                    let pairs = prefixes
                        .iter()
                        .flat_map(|prefix| parts.iter().map(move |part| (prefix, part)));
                    prefixes = pairs
                        .filter(|(a, b)| a.len() + b.len() <= longest)
                        .map(|(a, b)| [&a[..], b].concat())
                        .collect();
                }
                known.get_mut(lhs).unwrap().extend(prefixes);
            }
        });
        languages[&self.start]
            .iter()
            .map(|bytes| bytes.iter().map(|&index| terminals[index as usize].clone()).collect())
            .collect()
    }

    /// The rule numbers in each cell of the LL(1) table.
    pub fn table(&self) -> BTreeMap<(String, String), Vec<usize>> {
        let (nullable, first, follow) = (self.nullable(), self.first(), self.follow());
        let mut table: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (number, (lhs, rhs)) in self.rules.iter().enumerate() {
            for terminal in Self::first_of(rhs, &follow[lhs], &nullable, &first) {
                table.entry((lhs.clone(), terminal)).or_default().push(number);
            }
        }
        table
    }

    pub fn size(&self) -> usize {
        self.rules.iter().map(|(_, rhs)| rhs.len()).sum::<usize>()
            + self.rules.iter().map(|(lhs, _)| lhs).collect::<BTreeSet<_>>().len()
    }

    /// The rules that occur in the derivation of some sentence.
    pub fn usable_rules(&self) -> Rules {
        let ends = |rhs: &[String], known: &Names| {
            rhs.iter().all(|symbol| known.contains(symbol) || !self.nonterminals.contains(symbol))
        };
        let productive = fixed_point(Names::new(), |known, next| {
            next.extend(
                self.rules.iter().filter(|(_, rhs)| ends(rhs, known)).map(|(lhs, _)| lhs.clone()),
            );
        });
        fixed_point(Rules::new(), |known, next| {
            let is_reached =
                |lhs: &String| *lhs == self.start || known.iter().any(|(_, rhs)| rhs.contains(lhs));
            next.extend(
                self.rules
                    .iter()
                    .filter(|(lhs, rhs)| is_reached(lhs) && ends(rhs, &productive))
                    .cloned(),
            );
        })
    }

    pub fn is_ll1(&self) -> bool {
        self.left_recursive().is_empty() && self.table().values().all(|rules| rules.len() == 1)
    }

    /// The sentence of a leftmost derivation. Panics if it is none.
    pub fn derive(&self, derivation: &[usize]) -> Sentence {
        let mut form = vec![self.start.clone()];
        for &number in derivation {
            let leftmost =
                form.iter().position(|symbol| self.nonterminals.contains(symbol)).unwrap();
            assert_eq!(form[leftmost], self.rules[number].0);
            form.splice(leftmost..=leftmost, self.rules[number].1.clone());
        }
        form
    }

    /// The number of trees of a sentence, or `None` for infinitely many. Counts the trees of each
    /// height in turn: a finite count has settled before a tree could repeat a span.
    pub fn tree_count(&self, sentence: &[String]) -> Option<u64> {
        type Counts<'a> = BTreeMap<(&'a str, usize, usize), u64>;
        fn ways(symbols: &[String], from: usize, to: usize, counts: &Counts) -> u64 {
            let Some((first, rest)) = symbols.split_first() else { return u64::from(from == to) };
            let splits = (from..=to).filter_map(|middle| {
                Some(
                    counts
                        .get(&(first, from, middle))?
                        .saturating_mul(ways(rest, middle, to, counts)),
                )
            });
            splits.fold(0, u64::saturating_add)
        }
        let words: Counts = sentence
            .iter()
            .enumerate()
            .map(|(at, word)| ((word.as_str(), at, at + 1), 1))
            .collect();
        let tallest = self.nonterminals.len() * (sentence.len() + 2);
        let mut counts = words.clone();
        let mut totals = Vec::new();
        for _ in 0..=2 * tallest {
            let mut taller = words.clone();
            for (lhs, rhs) in &self.rules {
                for (from, to) in
                    (0..=sentence.len()).flat_map(|to| (0..=to).map(move |from| (from, to)))
                {
                    if let more @ 1.. = ways(rhs, from, to, &counts) {
                        taller
                            .entry((lhs, from, to))
                            .and_modify(|count| *count = count.saturating_add(more))
                            .or_insert(more);
                    }
                }
            }
            totals
                .push(taller.get(&(self.start.as_str(), 0, sentence.len())).copied().unwrap_or(0));
            if std::mem::replace(&mut counts, taller) == counts {
                break;
            }
        }
        let last = totals[totals.len() - 1];
        (last < u64::MAX && totals.get(tallest).is_none_or(|&settled| settled == last))
            .then_some(last)
    }

    /// A grammar for what a top-down parser has read when `target` is on top of its stack. With
    /// `next`, only where that terminal, or `$`, can then follow `target`.
    pub fn prefixes_of(&self, target: &str, next: Option<&str>) -> Naive {
        let (nullable, first) = (self.nullable(), self.first());
        let mut result = Naive { start: "goal".to_owned(), ..self.clone() };
        let mut add = |lhs: String, rhs: Vec<String>| result.rules.push((lhs, rhs));
        add(
            "goal".to_owned(),
            vec![format!("{} {target}", if next.is_some() { "followed" } else { "to" })],
        );
        add(format!("to {}", self.start), Vec::new());
        if next == Some("$") {
            add(format!("followed {}", self.start), Vec::new());
        }
        for (lhs, rhs) in &self.rules {
            for (position, symbol) in
                rhs.iter().enumerate().filter(|(_, symbol)| self.nonterminals.contains(*symbol))
            {
                let way = |from: &str| [&[format!("{from} {lhs}")], &rhs[..position]].concat();
                let after = Self::first_of(
                    &rhs[position + 1..],
                    &Names::from(["ε".to_owned()]),
                    &nullable,
                    &first,
                );
                add(format!("to {symbol}"), way("to"));
                for (needed, from) in [(next.unwrap_or("ε"), "to"), ("ε", "followed")] {
                    if after.contains(needed) {
                        add(format!("followed {symbol}"), way(from));
                    }
                }
            }
        }
        let helpers = self
            .nonterminals
            .iter()
            .flat_map(|name| [format!("to {name}"), format!("followed {name}")]);
        result.nonterminals.extend(helpers.chain(["goal".to_owned()]));
        result
    }

    fn alternatives(rules: &Rules, name: &str) -> Vec<Vec<String>> {
        rules.iter().filter(|(lhs, _)| lhs == name).map(|(_, rhs)| rhs.clone()).collect()
    }

    fn course_name(&self, parent: &str, given: &mut Names) -> String {
        let is_free = |name: &String| {
            !given.contains(name)
                && self.rules.iter().all(|(lhs, rhs)| lhs != name && !rhs.contains(name))
        };
        let name = (1..).map(|number| format!("{parent}{number}")).find(is_free).unwrap();
        given.insert(name.clone());
        name
    }

    /// The course's left factoring, step by step.
    pub fn factored(&self) -> Rules {
        let (mut rules, mut given) = (self.rule_set(), Names::new());
        for lhs in &self.nonterminals {
            loop {
                let alternatives = Self::alternatives(&rules, lhs);
                let prefixes = alternatives
                    .iter()
                    .flat_map(|rhs| (1..=rhs.len()).map(|length| &rhs[..length]));
                let shared = prefixes.filter(|prefix| {
                    alternatives.iter().filter(|rhs| rhs.starts_with(prefix)).count() > 1
                });
                let Some(prefix) =
                    shared.min_by_key(|prefix| (std::cmp::Reverse(prefix.len()), *prefix))
                else {
                    break;
                };
                let name = self.course_name(lhs, &mut given);
                for rhs in alternatives.iter().filter(|rhs| rhs.starts_with(prefix)) {
                    rules.remove(&(lhs.clone(), rhs.clone()));
                    rules.insert((name.clone(), rhs[prefix.len()..].to_vec()));
                }
                rules.insert((lhs.clone(), [prefix, &[name]].concat()));
            }
        }
        rules
    }

    /// The course's removal of left recursion, step by step.
    pub fn unrecursed_in_order(&self) -> Naive {
        let (mut rules, mut given) = (self.rule_set(), Names::new());
        for lhs in &self.nonterminals {
            for earlier in self.nonterminals.iter().take_while(|earlier| *earlier < lhs) {
                let (led, others): (Rules, Rules) = rules
                    .iter()
                    .cloned()
                    .partition(|(l, rhs)| l == lhs && rhs.first() == Some(earlier));
                let expansions = Self::alternatives(&rules, earlier);
                rules = others;
                rules.extend(led.iter().flat_map(|(_, rhs)| {
                    expansions.iter().map(|start| (lhs.clone(), [start, &rhs[1..]].concat()))
                }));
            }
            let alternatives = Self::alternatives(&rules, lhs);
            if alternatives.iter().any(|rhs| rhs.first() == Some(lhs)) {
                let name = [self.course_name(lhs, &mut given)];
                rules.retain(|(l, _)| l != lhs);
                rules.insert((name[0].clone(), Vec::new()));
                rules.extend(alternatives.iter().map(|rhs| match rhs.first() == Some(lhs) {
                    true => (name[0].clone(), [&rhs[1..], &name].concat()),
                    false => (lhs.clone(), [&rhs[..], &name].concat()),
                }));
            }
        }
        Naive {
            start: self.start.clone(),
            nonterminals: &self.nonterminals | &given,
            rules: rules.into_iter().collect(),
        }
    }
}
