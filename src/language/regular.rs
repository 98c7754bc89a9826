//! Whether two grammars give some non-terminals the same right sides, if each writes its other ones
//! out. Those are groups, options and repeats, so a right side is a regular language, and this can
//! be decided.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Grammar, NonterminalId, Rule, RuleId, Symbol};

const BASE_BUDGET: usize = 2_000_000;
const BUDGET_PER_SYMBOL: usize = 50;

/// `twins` has the second grammar's symbol for each terminal of the first, and for each non-terminal
/// that is compared. False too if a budget of steps runs out.
pub(crate) fn have_same_rules(
    grammars: [&Grammar; 2],
    counterparts: &FxHashMap<Symbol, Symbol>,
) -> bool {
    let theirs: FxHashSet<Symbol> = counterparts.values().copied().collect();
    let ours = |symbol: Symbol| counterparts.get(&symbol).copied();
    let theirs = |symbol: Symbol| theirs.get(&symbol).copied();
    let mut automata = [Automaton::new(grammars[0], &ours), Automaton::new(grammars[1], &theirs)];
    let mut budget = BASE_BUDGET + BUDGET_PER_SYMBOL * (grammars[0].size() + grammars[1].size());
    let mut pairs = counterparts
        .iter()
        .filter_map(|(ours, theirs)| Some([ours.nonterminal()?, theirs.nonterminal()?]));
    pairs.all(|pair| {
        are_identical(&automata, pair)
            || accept_same_language(&mut automata, pair, &mut budget) == Some(true)
    })
}

/// What is left to match: a rule from some position on, and then the frame below it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Frame {
    rule: RuleId,
    position: usize,
    below: Option<usize>,
}

struct Automaton<'a> {
    grammar: &'a Grammar,
    /// A symbol that is not written out, as the second grammar has it.
    letter: &'a dyn Fn(Symbol) -> Option<Symbol>,
    frames: Vec<Frame>,
    frame_ids: FxHashMap<Frame, usize>,
}

/// For each letter that can come next, or `None` for the end, the frames after it.
type Transitions = BTreeMap<Option<Symbol>, Vec<Frame>>;

impl<'a> Automaton<'a> {
    fn new(grammar: &'a Grammar, letter: &'a dyn Fn(Symbol) -> Option<Symbol>) -> Self {
        Automaton { grammar, letter, frames: Vec::new(), frame_ids: FxHashMap::default() }
    }

    fn initial_frames(
        &self,
        id: NonterminalId,
        below: Option<usize>,
    ) -> impl Iterator<Item = Frame> + use<'a> {
        self.grammar.rules_of(id).map(move |rule| Frame { rule: rule.id, position: 0, below })
    }

    fn transitions(&mut self, mut pending: Vec<Frame>, budget: &mut usize) -> Option<Transitions> {
        let (mut transitions, mut seen) = (Transitions::new(), FxHashSet::default());
        while let Some(frame) = pending.pop() {
            *budget = budget.checked_sub(1)?;
            let (rhs, next) = (
                self.grammar.rule(frame.rule).rhs,
                Frame { position: frame.position + 1, ..frame },
            );
            match rhs.get(frame.position) {
                _ if !seen.insert(frame) => {}
                None if let Some(below) = frame.below => pending.push(self.frames[below]),
                None => _ = transitions.insert(None, Vec::new()),
                Some(&symbol) if let Some(letter) = (self.letter)(symbol) => {
                    transitions.entry(Some(letter)).or_default().push(next)
                }
                Some(symbol) => {
                    let return_frame = (next.position < rhs.len()).then(|| {
                        *self.frame_ids.entry(next).or_insert_with(|| {
                            self.frames.push(next);
                            self.frames.len() - 1
                        })
                    });
                    pending.extend(
                        self.initial_frames(symbol.nonterminal()?, return_frame.or(frame.below)),
                    );
                }
            }
        }
        transitions.values_mut().for_each(|frames| frames.sort_unstable());
        Some(transitions)
    }
}

/// Rule for rule, as nearly all are.
fn are_identical(automata: &[Automaton; 2], pair: [NonterminalId; 2]) -> bool {
    let (mut pending, mut seen) = (vec![pair], FxHashSet::default());
    while let Some([ours, theirs]) = pending.pop() {
        let mut is_same = |(&ours, &theirs): (&Symbol, &Symbol)| match (
            (automata[0].letter)(ours),
            (automata[1].letter)(theirs),
        ) {
            (None, None) if let Some(pair) = ours.nonterminal().zip(theirs.nonterminal()) => {
                pending.extend(seen.insert(pair).then_some(<[_; 2]>::from(pair)));
                true
            }
            (ours, theirs) => ours.is_some() && ours == theirs,
        };
        let (ours, theirs) =
            (automata[0].grammar.rules_of(ours), automata[1].grammar.rules_of(theirs));
        let is_same_rule = |(ours, theirs): (Rule, Rule)| {
            ours.rhs.len() == theirs.rhs.len() && ours.rhs.iter().zip(theirs.rhs).all(&mut is_same)
        };
        if ours.len() != theirs.len() || !ours.zip(theirs).all(is_same_rule) {
            return false;
        }
    }
    true
}

/// Walks both automata in step.
fn accept_same_language(
    automata: &mut [Automaton; 2],
    pair: [NonterminalId; 2],
    budget: &mut usize,
) -> Option<bool> {
    let mut pending =
        vec![[0, 1].map(|side| Vec::from_iter(automata[side].initial_frames(pair[side], None)))];
    let mut seen = FxHashSet::default();
    while let Some([ours, theirs]) = pending.pop() {
        let (ours, theirs) =
            (automata[0].transitions(ours, budget)?, automata[1].transitions(theirs, budget)?);
        if !ours.keys().eq(theirs.keys()) {
            return Some(false);
        }
        let next = ours.into_values().zip(theirs.into_values()).map(<[_; 2]>::from);
        pending.extend(next.filter(|state| seen.insert(state.clone())));
    }
    Some(true)
}

/// Pairs terminals by name, and non-terminals with the rules that the second grammar's file has
/// under the names given.
pub(crate) fn twins_by_name<'a>(
    [ours, theirs]: [&'a Grammar; 2],
    name: impl Fn(NonterminalId) -> Option<&'a str>,
) -> FxHashMap<Symbol, Symbol> {
    let is_written = |symbol: &Symbol| {
        symbol.nonterminal().is_none_or(|id| !theirs.nonterminal_record(id).is_new())
    };
    let by_name: FxHashMap<_, Symbol> = theirs
        .symbols()
        .filter(is_written)
        .map(|it| ((it.terminal().is_some(), theirs.name(it)), it))
        .collect();
    let key = |symbol: Symbol| {
        Some((
            symbol.terminal().is_some(),
            symbol.nonterminal().map_or(Some(ours.name(symbol)), &name)?,
        ))
    };
    ours.symbols().filter_map(|it| Some((it, *by_name.get(&key(it)?)?))).collect()
}
