//! Decides whether two grammars have the same rules once their helper non-terminals are inlined.
//! This checks that a grammar written with `*`, `+`, `?` and groups still means the same when it is
//! read back.
//!
//! ```text
//! S -> a H            and      S -> a | a b G        with the helpers H and G inlined,
//! H -> b H | ε                 G -> b G | ε          both define S as a b*
//! ```
//!
//! The caller pairs the terminals and the named non-terminals of the two grammars. Those symbols
//! are the *letters*, and all other non-terminals are helpers. Helpers come from groups, options
//! and repetitions, so each named non-terminal defines a regular language over the letters, and
//! equality of regular languages is decidable. Both automata are made deterministic on demand, by
//! the subset construction, and explored together until they disagree or no new state appears.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Grammar, NonterminalId, Rule, RuleId, Symbol};

/// The comparison may take this many steps, plus [`BUDGET_PER_SYMBOL`] for each symbol of the two
/// grammars.
const BASE_BUDGET: usize = 2_000_000;
const BUDGET_PER_SYMBOL: usize = 50;

/// Whether each pair of corresponding non-terminals defines the same regular language. Also returns
/// false if the budget of steps runs out.
///
/// `counterparts` maps each terminal of the first grammar, and each non-terminal that is to be
/// compared, to the corresponding symbol of the second grammar.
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

/// A state of the non-deterministic automaton, which says what remains to be matched: the rule from
/// `position` on, and then the frame `below`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Frame {
    rule: RuleId,
    position: usize,
    /// The frame to return to, as an index into [`Automaton::frames`]. `None` at the outermost
    /// level.
    below: Option<usize>,
}

/// The automaton for the rules of one grammar, built on demand.
struct Automaton<'a> {
    grammar: &'a Grammar,
    /// Maps a symbol to its letter, which is the corresponding symbol of the second grammar. Gives
    /// `None` for a helper, which is inlined.
    letter: &'a dyn Fn(Symbol) -> Option<Symbol>,
    /// The frames that other frames return to. Each is stored once, so equal stacks compare equal.
    frames: Vec<Frame>,
    /// The index of each frame in `frames`.
    frame_ids: FxHashMap<Frame, usize>,
}

/// For each letter that can come next, the frames after reading it. The key `None` is present if
/// the string can end here.
type Transitions = BTreeMap<Option<Symbol>, Vec<Frame>>;

impl<'a> Automaton<'a> {
    fn new(grammar: &'a Grammar, letter: &'a dyn Fn(Symbol) -> Option<Symbol>) -> Self {
        Automaton { grammar, letter, frames: Vec::new(), frame_ids: FxHashMap::default() }
    }

    /// A frame at the beginning of each rule of `id`.
    fn initial_frames(
        &self,
        id: NonterminalId,
        below: Option<usize>,
    ) -> impl Iterator<Item = Frame> + use<'a> {
        self.grammar.rules_of(id).map(move |rule| Frame { rule: rule.id, position: 0, below })
    }

    /// The transitions from a set of frames, found by entering helpers and leaving finished rules
    /// until a letter is next. Returns `None` if the budget runs out, or a terminal has no letter.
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
                    // A helper at the end of a rule needs no frame to return to. Right recursion
                    // therefore does not grow the stack, and the automaton stays finite.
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

/// Whether the two non-terminals, and the helpers that they use, match rule for rule. This quick
/// test succeeds for nearly all pairs.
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

/// Whether the two non-terminals define the same regular language, found by running both automata
/// on the same letters. Returns `None` if that could not be decided.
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

/// Maps symbols of the first grammar to symbols of the second, for [`have_same_rules`].
///
/// Terminals are paired by name. A non-terminal `id` is paired with the one called `name(id)`,
/// provided that the second grammar's file defines that name. Symbols with no match are left out.
pub(crate) fn counterparts_by_name<'a>(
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::testing::grammar;

    fn define_start_alike(first: &str, second: &str) -> bool {
        let grammars = [&grammar(first), &grammar(second)];
        let counterparts =
            counterparts_by_name(grammars, |id| (id == grammars[0].start()).then_some("S"));
        have_same_rules(grammars, &counterparts)
    }

    #[test]
    fn helpers_may_differ_if_the_regular_language_is_the_same() {
        let a_then_any_bs = "S -> a H; H -> b H | ε";
        assert!(define_start_alike(a_then_any_bs, "S -> a | a b G; G -> b G | ε"));
        assert!(!define_start_alike(a_then_any_bs, "S -> a b G; G -> b G | ε"));
    }
}
