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

use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol};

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
    first_different_rule(grammars, counterparts).is_none()
}

/// As [`have_same_rules`], but names the first non-terminal of the first grammar that differs.
pub(crate) fn first_different_rule(
    grammars: [&Grammar; 2],
    counterparts: &FxHashMap<Symbol, Symbol>,
) -> Option<NonterminalId> {
    let [ours, theirs] = grammars;
    let letters: FxHashSet<Symbol> = counterparts.values().copied().collect();
    let our_letter = |symbol: Symbol| counterparts.get(&symbol).copied();
    let their_letter = |symbol: Symbol| letters.get(&symbol).copied();
    let mut automata = [Automaton::new(ours, &our_letter), Automaton::new(theirs, &their_letter)];
    let mut budget = BASE_BUDGET + BUDGET_PER_SYMBOL * (ours.size() + theirs.size());
    let mut pairs = ours
        .nonterminals()
        .filter_map(|id| Some([id, counterparts.get(&id.into())?.nonterminal()?]));
    let different = pairs.find(|&pair| {
        !are_identical(&automata, pair)
            && accept_same_language(&mut automata, pair, &mut budget) != Some(true)
    });
    different.map(|[id, _]| id)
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
        let mut transitions = Transitions::new();
        let mut seen = FxHashSet::default();
        while let Some(frame) = pending.pop() {
            *budget = budget.checked_sub(1)?;
            if !seen.insert(frame) {
                continue;
            }
            let rhs = self.grammar.rule(frame.rule).rhs;
            let Some(&symbol) = rhs.get(frame.position) else {
                // The rule is finished: return from it, or else end the string.
                match frame.below {
                    Some(below) => pending.push(self.frames[below]),
                    None => _ = transitions.insert(None, Vec::new()),
                }
                continue;
            };
            let next = Frame { position: frame.position + 1, ..frame };
            if let Some(letter) = (self.letter)(symbol) {
                transitions.entry(Some(letter)).or_default().push(next);
            } else {
                // A helper at the end of a rule needs no frame to return to. Right recursion
                // therefore does not grow the stack, and the automaton stays finite.
                let below =
                    if next.position < rhs.len() { Some(self.intern(next)) } else { frame.below };
                pending.extend(self.initial_frames(symbol.nonterminal()?, below));
            }
        }
        transitions.values_mut().for_each(|frames| frames.sort_unstable());
        Some(transitions)
    }

    /// The index of the frame in `frames`, where it is added if it is new.
    fn intern(&mut self, frame: Frame) -> usize {
        *self.frame_ids.entry(frame).or_insert_with(|| {
            self.frames.push(frame);
            self.frames.len() - 1
        })
    }
}

/// Whether the two non-terminals, and the helpers that they use, match rule for rule. This quick
/// test succeeds for nearly all pairs.
fn are_identical(automata: &[Automaton; 2], pair: [NonterminalId; 2]) -> bool {
    let [ours, theirs] = automata;
    let mut pending = vec![pair];
    let mut seen = FxHashSet::default();
    while let Some([our_lhs, their_lhs]) = pending.pop() {
        let our_rules = ours.grammar.rules_of(our_lhs);
        let their_rules = theirs.grammar.rules_of(their_lhs);
        if our_rules.len() != their_rules.len() {
            return false;
        }
        for (our_rule, their_rule) in our_rules.zip(their_rules) {
            if our_rule.rhs.len() != their_rule.rhs.len() {
                return false;
            }
            for (&our_symbol, &their_symbol) in our_rule.rhs.iter().zip(their_rule.rhs) {
                let letter = (ours.letter)(our_symbol);
                if letter != (theirs.letter)(their_symbol) {
                    return false;
                }
                if letter.is_some() {
                    continue;
                }
                // Neither is a letter, so they must be helpers that match in turn.
                let Symbol::Nonterminal(our_helper) = our_symbol else { return false };
                let Symbol::Nonterminal(their_helper) = their_symbol else { return false };
                if seen.insert((our_helper, their_helper)) {
                    pending.push([our_helper, their_helper]);
                }
            }
        }
    }
    true
}

/// Whether the two non-terminals define the same regular language, found by running both automata
/// on the same letters. Returns `None` if that could not be decided.
fn accept_same_language(
    [ours, theirs]: &mut [Automaton; 2],
    [our_start, their_start]: [NonterminalId; 2],
    budget: &mut usize,
) -> Option<bool> {
    // A state is the frames of each automaton after both have read the same letters.
    let initial_state: (Vec<Frame>, Vec<Frame>) = (
        ours.initial_frames(our_start, None).collect(),
        theirs.initial_frames(their_start, None).collect(),
    );
    let mut pending = vec![initial_state];
    let mut seen = FxHashSet::default();
    while let Some((our_frames, their_frames)) = pending.pop() {
        let our_transitions = ours.transitions(our_frames, budget)?;
        let their_transitions = theirs.transitions(their_frames, budget)?;
        if !our_transitions.keys().eq(their_transitions.keys()) {
            return Some(false);
        }
        for state in our_transitions.into_values().zip(their_transitions.into_values()) {
            if seen.insert(state.clone()) {
                pending.push(state);
            }
        }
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
    // The key says whether the symbol is a terminal, since the two kinds may share a name.
    let by_name: FxHashMap<(bool, &str), Symbol> = theirs
        .symbols()
        .filter(is_written)
        .map(|symbol| ((symbol.terminal().is_some(), theirs.name(symbol)), symbol))
        .collect();
    let counterpart = |symbol: Symbol| {
        let their_name = match symbol {
            Symbol::Terminal(id) => ours.name(id),
            Symbol::Nonterminal(id) => name(id)?,
        };
        by_name.get(&(symbol.terminal().is_some(), their_name)).copied()
    };
    ours.symbols().filter_map(|symbol| Some((symbol, counterpart(symbol)?))).collect()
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
