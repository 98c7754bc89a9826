//! Postpones each choice between alternatives until one terminal of lookahead decides it.
//!
//! The first symbols of conflicting alternatives are inlined until the alternatives either begin
//! with the same symbol or no longer conflict. The common prefix is factored out, and the *set* of
//! *remainders* (what is left of each alternative) becomes a non-terminal, which is treated in the
//! same way. A set that comes up again reuses its non-terminal, so the process can end even for
//! recursive rules:
//!
//! ```text
//! S -> A | B        inline A and B:         S -> a A | b | a B | c
//! A -> a A | b      factor out `a`:         the remainders are { A, B }
//! B -> a B | c      that set is S itself:   S -> a S | b | c
//! ```
//!
//! This resembles the subset construction for finite automata, but the sets may grow for ever. A
//! non-terminal whose sets exceed the limits keeps its original rules. *Continuations* and *unclear
//! boundaries* are defined in the module `facts`.
//!
//! A rule's *recipe* converts its parse trees back. A *parcel* holds the subtrees of an added
//! non-terminal until the rule that uses it unpacks them. See `transform::recipes`.

use rustc_hash::FxHashMap;

use super::facts::Facts;
use super::laws::Laws;
use super::prover::Form;
use crate::cancel;
use crate::grammar::{Lookahead, NonterminalId, Recipe, Symbol, TerminalId};
use crate::transform::TEXTBOOK_SIZE;
use crate::transform::draft::{Alternative, Draft, distinct, size_of};
use crate::util::multimap::grouped;

/// The limit on new sets for one non-terminal.
const MAX_SETS: usize = 40;
/// The same limit in a small grammar (an exercise). There, only the overall budget limits a
/// non-terminal with a finite language.
const MAX_SETS_IN_EXERCISE: usize = 300;
/// A remainder that is longer than twice the longest rule plus this many symbols is assumed to grow
/// for ever.
const SPARE_LENGTH: usize = 10;
/// The steps allowed for one [`Attempt`], plus a few for each symbol of the non-terminal's rules.
const STEPS_PER_ATTEMPT: usize = 200_000;

/// What one round passes on to the next.
#[derive(Default)]
pub(super) struct SearchState {
    /// Like [`Facts::continuations`], but for sets of remainders.
    pub continuations: FxHashMap<Vec<Form>, Vec<TerminalId>>,
    /// The non-terminals that keep their rules, because rewriting them exceeded a limit.
    pub given_up: Vec<NonterminalId>,
    pub steps_left: usize,
}

/// One pass over the grammar, which tries to rewrite each reachable non-terminal.
pub(super) struct Round<'a, 'g> {
    facts: &'a Facts<'g>,
    laws: &'a mut Laws,
    state: &'a mut SearchState,
    pub draft: Draft<'g>,
    /// Maps a sorted set of remainders to its non-terminal, and to the label of each remainder. A
    /// label identifies the remainder when a parse tree is converted back; see the module
    /// `recipes`.
    pub names: FxHashMap<Vec<Form>, (NonterminalId, Vec<Recipe>)>,
    longest_rule: usize,
}

/// Where a suffix goes that all remainders of a set share.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Suffix {
    /// It stays in each remainder.
    Inside,
    /// It follows the set's non-terminal. This stops the sets of self-embedding rules, such as `A
    /// -> ( A )`, from growing, but hides from a list what follows it.
    Outside,
}

/// The rewriting of one non-terminal, `root`. It is applied to the draft completely or not at all.
struct Attempt {
    root: NonterminalId,
    suffix: Suffix,
    /// The non-terminals that still need rules, each with its set.
    pending: Vec<(NonterminalId, Vec<Alternative>)>,
    /// The sets that this attempt added to [`Round::names`], to be removed again if it fails.
    keys: Vec<Vec<Form>>,
    sets_left: usize,
    /// The length of the longest remainder allowed.
    longest: usize,
    steps_left: usize,
}

impl Attempt {
    /// Uses up `steps` steps. `None` if none are left, or if the pipeline has been cancelled.
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps_left = self.steps_left.saturating_sub(steps);
        (self.steps_left > 0 && !cancel::is_requested()).then_some(())
    }
}

/// The sorted right sides, which are the key of a set in [`Round::names`], and their recipes in the
/// same order.
fn sorted(alternatives: &[Alternative]) -> (Vec<Form>, Vec<Recipe>) {
    let mut sorted: Vec<&Alternative> = alternatives.iter().collect();
    sorted.sort_by_key(|alternative| &alternative.symbols);
    sorted.into_iter().map(|alternative| (alternative.symbols.to_vec(), alternative.recipe)).unzip()
}

impl<'a, 'g> Round<'a, 'g> {
    /// Rewrites the non-terminals of `draft`, starting at the start symbol and following the
    /// rewritten rules. Each is attempted first without splitting off suffixes, and then with it.
    pub(super) fn run(
        facts: &'a Facts<'g>,
        laws: &'a mut Laws,
        state: &'a mut SearchState,
        draft: Draft<'g>,
    ) -> Self {
        let grammar = facts.grammar;
        let name = |id| {
            let (key, labels) = sorted(draft.get(id));
            (key, (id, labels))
        };
        let names = grammar.nonterminals().rev().map(name).collect();
        let longest_rule = grammar.rules().map(|rule| rule.rhs.len()).max().unwrap_or(0);
        let mut round = Round { facts, laws, state, draft, names, longest_rule };
        let mut is_visited = vec![false; grammar.nonterminals().len()];
        let mut is_given_up = is_visited.clone();
        for id in &round.state.given_up {
            is_given_up[id.index()] = true;
        }
        let mut pending = vec![grammar.start()];
        while let Some(root) = pending.pop() {
            // A non-terminal that this round added has no entry, and needs no rewriting.
            if root.index() >= is_visited.len() || is_visited[root.index()] {
                continue;
            }
            is_visited[root.index()] = true;
            let first_new = round.draft.nonterminals().len();
            if !is_given_up[root.index()] {
                let is_rewritten = round.attempt(root, Suffix::Inside).is_some()
                    || round.attempt(root, Suffix::Outside).is_some();
                if !is_rewritten {
                    round.state.given_up.push(root);
                }
            }
            let made =
                (first_new..round.draft.nonterminals().len()).map(NonterminalId::new).chain([root]);
            let symbols = made
                .flat_map(|id| round.draft.get(id))
                .flat_map(|alternative| &alternative.symbols);
            pending.extend(symbols.filter_map(|symbol| symbol.nonterminal()));
        }
        round
    }

    /// Rewrites `root` in the draft. `None` if that exceeds a limit, and `root` then keeps its
    /// rules.
    fn attempt(&mut self, root: NonterminalId, suffix: Suffix) -> Option<()> {
        let is_exercise = self.facts.grammar.size() <= 2 * TEXTBOOK_SIZE;
        let must_terminate = is_exercise && self.facts.is_finite[root.index()];
        let unless_finite = |limit: usize| if must_terminate { usize::MAX } else { limit };
        let steps = unless_finite(STEPS_PER_ATTEMPT + 8 * size_of(self.draft.get(root)))
            .min(self.state.steps_left);
        let mut attempt = Attempt {
            root,
            suffix,
            pending: vec![(root, self.draft.get(root).to_vec())],
            keys: Vec::new(),
            sets_left: unless_finite(if is_exercise { MAX_SETS_IN_EXERCISE } else { MAX_SETS }),
            longest: unless_finite(2 * self.longest_rule + SPARE_LENGTH),
            steps_left: steps,
        };
        let defined = self.define_all(&mut attempt);
        self.state.steps_left -= steps - attempt.steps_left;
        let growth = |defined: &Vec<(_, Vec<Alternative>)>| {
            defined
                .iter()
                .map(|(_, rules)| size_of(rules))
                .sum::<usize>()
                .saturating_sub(size_of(self.draft.get(root)))
        };
        let Some(defined) =
            defined.filter(|defined| self.draft.check_room(growth(defined)).is_ok())
        else {
            for key in &attempt.keys {
                self.names.remove(key);
            }
            return None;
        };
        for (id, rules) in defined {
            self.draft.replace(id, rules);
        }
        Some(())
    }

    /// Computes the rules for the attempt's root and for every set that they lead to. `None` if
    /// that exceeds a limit.
    fn define_all(
        &mut self,
        attempt: &mut Attempt,
    ) -> Option<Vec<(NonterminalId, Vec<Alternative>)>> {
        let mut defined = Vec::new();
        while let Some((id, set)) = attempt.pending.pop() {
            let may_split = attempt.suffix == Suffix::Outside && id != attempt.root;
            let classes = if may_split && let Some(length) = self.common_suffix_length(&set) {
                vec![vec![self.with_suffix_outside(set, length, attempt)?]]
            } else {
                self.expanded_and_grouped(set, attempt)?
            };
            let rules: Option<Vec<_>> =
                classes.into_iter().map(|class| self.joined(class, attempt)).collect();
            defined.push((id, rules?));
        }
        Some(defined)
    }

    /// Inlines first symbols until alternatives with different first symbols no longer conflict and
    /// no first symbol has an unclear boundary. Returns the alternatives grouped by first symbol,
    /// or `None` if a limit is exceeded.
    ///
    /// The highest non-terminal (see [`Facts::heights`]) is inlined first, so that two alternatives
    /// stop at a shared non-terminal if they have one.
    fn expanded_and_grouped(
        &mut self,
        mut set: Vec<Alternative>,
        attempt: &mut Attempt,
    ) -> Option<Vec<Vec<Alternative>>> {
        let facts = self.facts;
        let mut firsts = Vec::new();
        let mut has_changed = false;
        loop {
            // `Lookahead::End` represents ε here, so that two nullable alternatives conflict.
            let mut first_with_lookahead = FxHashMap::<Lookahead, Option<Symbol>>::default();
            let mut to_expand = Vec::new();
            for Alternative { symbols, .. } in &set {
                facts.add_first(symbols, &mut firsts);
                if facts.is_nullable(symbols) {
                    firsts.push(Lookahead::End);
                }
                attempt.spend(symbols.len() + firsts.len())?;
                if symbols.len() > attempt.longest {
                    return None;
                }
                let first_symbol = symbols.first().copied();
                for next in firsts.drain(..) {
                    let other_symbol = *first_with_lookahead.entry(next).or_insert(first_symbol);
                    if other_symbol != first_symbol {
                        to_expand.extend([first_symbol, other_symbol]);
                    }
                }
                if facts.has_unclear_boundary(symbols) {
                    to_expand.push(first_symbol);
                }
            }
            let to_expand = to_expand.into_iter().filter_map(|symbol| symbol?.nonterminal());
            let Some(highest) = to_expand.max_by_key(|id| facts.heights[id.index()]) else { break };

            // Inline `highest` wherever it comes first.
            let mut expanded = Vec::new();
            for outer in set {
                if outer.first_nonterminal() != Some(highest) {
                    expanded.push(outer);
                    continue;
                }
                for inner in facts.grammar.rules_of(highest) {
                    attempt.spend(inner.rhs.len() + outer.symbols.len())?;
                    let mut alternative =
                        outer.with_first_expanded(&inner.into(), &self.draft.recipes);
                    self.laws.simplify(facts, &mut alternative);
                    expanded.push(alternative);
                }
            }
            let count = expanded.len();
            set = distinct(expanded);
            has_changed = true;
            self.laws.found_ambiguity |= set.len() < count;
        }
        let mut classes = grouped(set, |alternative| alternative.symbols.first().copied());
        classes.sort_by_key(|class| has_changed && class[0].symbols.is_empty());
        Some(classes)
    }

    /// Joins alternatives that have the same first symbol into one: their common prefix, followed
    /// by the non-terminal for the remainders. The prefix stops before any later symbol that has an
    /// unclear boundary. `None` if a limit is exceeded.
    fn joined(
        &mut self,
        mut class: Vec<Alternative>,
        attempt: &mut Attempt,
    ) -> Option<Alternative> {
        let Alternative { symbols: first, origin, .. } = class[0].clone();
        let shared = class
            .iter()
            .map(|other| first.iter().zip(&other.symbols).take_while(|(a, b)| a == b).count())
            .min()?;
        let at = (1..shared)
            .find(|&at| {
                class
                    .iter()
                    .any(|alternative| self.facts.has_unclear_boundary(&alternative.symbols[at..]))
            })
            .unwrap_or(shared);
        if class.len() == 1 && at == shared {
            return class.pop();
        }
        for alternative in &mut class {
            alternative.symbols.drain(..at);
        }
        if !self.laws.drop_covered(self.facts, &mut class).is_empty()
            && let [only] = &class[..]
        {
            return self.joined(
                vec![Alternative::joined(&[&first[..at], &only.symbols], only.origin, only.recipe)],
                attempt,
            );
        }
        class.sort_by_key(|remainder| remainder.symbols.is_empty());
        let (name, recipe) = self.name(class, at, attempt)?;
        Some(Alternative::joined(&[&first[..at], &[name]], origin, recipe))
    }

    /// Returns the non-terminal for `set`, and the recipe for a rule that has it at position `at`.
    /// A new set gets a new non-terminal, whose rules are computed later. `None` if a limit is
    /// exceeded.
    fn name(
        &mut self,
        mut set: Vec<Alternative>,
        at: usize,
        attempt: &mut Attempt,
    ) -> Option<(Symbol, Recipe)> {
        attempt.spend(size_of(&set))?;
        let (key, recipes) = sorted(&set);
        if !self.names.contains_key(&key) {
            attempt.sets_left = attempt.sets_left.checked_sub(1)?;
            for member in &mut set {
                member.recipe = self.draft.recipes.parcel();
            }
            let id = self.draft.add(attempt.root);
            let (_, labels) = sorted(&set);
            self.names.insert(key.clone(), (id, labels));
            attempt.keys.push(key.clone());
            attempt.pending.push((id, set));
        }
        let (id, labels) = &self.names[&key];
        Some(((*id).into(), self.draft.recipes.choose(at, labels.iter().copied().zip(recipes))))
    }

    /// The length of the longest suffix that all members of `set` share and that has a clear
    /// boundary with what precedes it. `None` if there is no such suffix.
    fn common_suffix_length(&self, set: &[Alternative]) -> Option<usize> {
        let first = &set[0].symbols;
        let shared = set
            .iter()
            .map(|other| {
                first
                    .iter()
                    .rev()
                    .zip(other.symbols.iter().rev())
                    .take_while(|(a, b)| a == b)
                    .count()
            })
            .min()?;
        let longest = if set.len() == 1 { shared.saturating_sub(2) } else { shared };
        (1..=longest.min(SPARE_LENGTH * 4))
            .rev()
            .find(|&length| self.suffix_has_clear_boundary(set, length))
    }

    /// Whether one terminal of lookahead tells where the common suffix of `length` symbols begins.
    fn suffix_has_clear_boundary(&self, set: &[Alternative], length: usize) -> bool {
        let facts = self.facts;
        let first = &set[0].symbols;
        let suffix = &first[first.len() - length..];
        let mut starts: Vec<Form> = set
            .iter()
            .map(|member| member.symbols[..member.symbols.len() - length].to_vec())
            .collect();
        starts.sort_unstable();

        // The suffix must not begin with a known continuation of what precedes it.
        let corners = starts
            .iter()
            .flat_map(|start| facts.right_corners(start))
            .filter_map(|symbol| symbol.nonterminal());
        let mut known = corners
            .map(|id| &facts.continuations[id.index()])
            .chain(self.state.continuations.get(&starts));
        if known.any(|terminals| facts.begins_with_any(suffix, terminals)) {
            return false;
        }

        // If what precedes it can be empty, the two must not begin alike either.
        let mut firsts = Vec::new();
        if starts.iter().any(|start| facts.is_nullable(start)) {
            for start in &starts {
                facts.add_first(start, &mut firsts);
            }
        }
        !firsts.iter().any(|&next| facts.sets.begins_with(suffix, next))
    }

    /// The alternative `N γ`, where `γ` is the common suffix of `length` symbols, and `N` is the
    /// non-terminal for `set` without that suffix.
    fn with_suffix_outside(
        &mut self,
        mut set: Vec<Alternative>,
        length: usize,
        attempt: &mut Attempt,
    ) -> Option<Alternative> {
        let origin = set[0].origin;
        let mut end = Vec::new();
        for member in &mut set {
            end = member.symbols.drain(member.symbols.len() - length..).collect();
        }
        let (name, recipe) = self.name(set, 0, attempt)?;
        Some(Alternative::joined(&[&[name], &end], origin, recipe))
    }
}
