//! LR tables and strong LL(k) by their definitions. Shares no code with the product.

use std::collections::{BTreeMap, BTreeSet};

use super::reference::Naive;

/// A rule, where `None` is the added one; a dot; and a lookahead.
type Item = (Option<usize>, usize, String);
type State = BTreeSet<Item>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    Shift,
    Reduce(usize),
    Accept,
}

pub struct Tables {
    pub transitions: Vec<BTreeMap<String, usize>>,
    pub actions: Vec<BTreeMap<String, BTreeSet<Action>>>,
}

fn number<T: PartialEq>(known: &mut Vec<T>, value: T) -> usize {
    known.iter().position(|other| *other == value).unwrap_or_else(|| {
        known.push(value);
        known.len() - 1
    })
}

impl Naive {
    pub fn useful(&self) -> Naive {
        let usable = self.usable_rules();
        Naive {
            rules: self.rules.iter().filter(|rule| usable.contains(rule)).cloned().collect(),
            ..self.clone()
        }
    }

    fn right_side(&self, rule: Option<usize>) -> &[String] {
        rule.map_or(std::slice::from_ref(&self.start), |rule| &self.rules[rule].1)
    }

    /// The canonical collection, with the transitions of each state.
    fn canonical(&self) -> (Vec<State>, Vec<BTreeMap<String, usize>>) {
        let (first, nullable) = (self.first(), self.nullable());
        let closure = |mut state: State| {
            let mut pending: Vec<Item> = state.iter().cloned().collect();
            while let Some((rule, dot, lookahead)) = pending.pop() {
                let Some((next, rest)) = self.right_side(rule)[dot..].split_first() else {
                    continue;
                };
                let symbols: Vec<&String> = rest.iter().chain([&lookahead]).collect();
                let reach = symbols.iter().position(|symbol| !nullable.contains(*symbol)).unwrap();
                for follower in symbols[..=reach].iter().flat_map(|&symbol| {
                    first.get(symbol).cloned().unwrap_or([symbol.clone()].into())
                }) {
                    let items = (0..self.rules.len())
                        .filter(|&own| self.rules[own].0 == *next)
                        .map(|own| (Some(own), 0, follower.clone()));
                    pending.extend(items.filter(|item| state.insert(item.clone())));
                }
            }
            state
        };
        let (mut states, mut transitions) =
            (vec![closure([(None, 0, "$".to_owned())].into())], Vec::new());
        while let Some(state) = states.get(transitions.len()) {
            let mut kernels: BTreeMap<String, State> = BTreeMap::new();
            for (rule, dot, lookahead) in state {
                if let Some(next) = self.right_side(*rule).get(*dot) {
                    kernels.entry(next.clone()).or_default().insert((
                        *rule,
                        dot + 1,
                        lookahead.clone(),
                    ));
                }
            }
            transitions.push(
                kernels
                    .into_iter()
                    .map(|(symbol, kernel)| (symbol, number(&mut states, closure(kernel))))
                    .collect(),
            );
        }
        (states, transitions)
    }

    /// For `lr0`, `slr`, `lalr` and `lr1`. All rules must be useful.
    pub fn lr_tables(&self) -> [Tables; 4] {
        let ((states, transitions), follow) = (self.canonical(), self.follow());
        let all = self
            .rules
            .iter()
            .flat_map(|rule| rule.1.clone())
            .filter(|symbol| !self.nonterminals.contains(symbol));
        let all: Vec<String> = all.chain(["$".to_owned()]).collect();
        [0, 1, 2, 3].map(|strength| {
            let mut cores = Vec::new();
            let core = |state: &State| {
                state
                    .iter()
                    .map(|item| (item.0, item.1, (strength == 3).then(|| item.2.clone())))
                    .collect::<BTreeSet<_>>()
            };
            let merged: Vec<usize> =
                states.iter().map(|state| number(&mut cores, core(state))).collect();
            let mut tables = Tables {
                transitions: vec![BTreeMap::new(); cores.len()],
                actions: vec![BTreeMap::new(); cores.len()],
            };
            for ((state, targets), &own) in states.iter().zip(&transitions).zip(&merged) {
                tables.transitions[own] = targets
                    .iter()
                    .map(|(symbol, &target)| (symbol.clone(), merged[target]))
                    .collect();
                for (rule, dot, lookahead) in state {
                    let (action, lookaheads) = match (self.right_side(*rule).get(*dot), *rule) {
                        (Some(next), _) => {
                            (Action::Shift, all.iter().filter(|&it| it == next).cloned().collect())
                        }
                        (None, None) => (Action::Accept, vec![lookahead.clone()]),
                        (None, Some(rule)) if strength == 0 => (Action::Reduce(rule), all.clone()),
                        (None, Some(rule)) if strength == 1 => (
                            Action::Reduce(rule),
                            follow[&self.rules[rule].0].iter().cloned().collect(),
                        ),
                        (None, Some(rule)) => (Action::Reduce(rule), vec![lookahead.clone()]),
                    };
                    lookaheads.into_iter().for_each(|next| {
                        _ = tables.actions[own].entry(next).or_default().insert(action.clone())
                    });
                }
            }
            tables
        })
    }

    /// The non-terminals whose rules share a lookahead of k symbols, by FIRST and FOLLOW of that length.
    pub fn strong_ll_conflicts(&self, k: usize) -> BTreeSet<String> {
        type Strings = BTreeSet<Vec<String>>;
        let joined = |left: &Strings, right: &Strings| -> Strings {
            left.iter()
                .flat_map(|a| {
                    right.iter().map(move |b| a.iter().chain(b).take(k).cloned().collect())
                })
                .collect()
        };
        let of = |first: &BTreeMap<String, Strings>, symbols: &[String]| {
            let own = |symbol: &String| {
                first.get(symbol).cloned().unwrap_or([vec![symbol.clone()]].into())
            };
            symbols
                .iter()
                .fold(Strings::from([Vec::new()]), |before, symbol| joined(&before, &own(symbol)))
        };
        let mut first: BTreeMap<String, Strings> =
            self.nonterminals.iter().map(|name| (name.clone(), Strings::new())).collect();
        let mut follow = first.clone();
        follow.insert(self.start.clone(), [vec!["$".to_owned()]].into());
        loop {
            let before = (first.clone(), follow.clone());
            for (lhs, rhs) in &self.rules {
                first.get_mut(lhs).unwrap().extend(of(&before.0, rhs));
                for (position, symbol) in rhs.iter().enumerate() {
                    follow
                        .entry(symbol.clone())
                        .or_default()
                        .extend(joined(&of(&before.0, &rhs[position + 1..]), &before.1[lhs]));
                }
            }
            if before.0 == first && before.1 == follow {
                break;
            }
        }
        let mut seen = BTreeSet::new();
        let mut clashes = |(lhs, rhs): &&(String, Vec<String>)| {
            joined(&of(&first, rhs), &follow[lhs])
                .into_iter()
                .filter(|lookahead| !seen.insert((lhs.clone(), lookahead.clone())))
                .count()
                > 0
        };
        self.rules.iter().filter(|rule| clashes(rule)).map(|rule| rule.0.clone()).collect()
    }
}

impl Tables {
    pub fn has_conflict(&self) -> bool {
        self.actions.iter().flat_map(|row| row.values()).any(|cell| cell.len() > 1)
    }
}
