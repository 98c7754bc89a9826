//! Left factoring: alternatives with a common prefix become one alternative, which ends in a new
//! non-terminal for their different endings.
//!
//! ```text
//! S -> a b c | a b d | a e      becomes      S   -> a S''
//!                                            S'  -> c | d
//!                                            S'' -> b S' | e
//! ```
//!
//! The textbook algorithm repeatedly factors out the longest prefix that two or more alternatives
//! share (Aho, Lam, Sethi and Ullman, *Compilers: Principles, Techniques, and Tools*, 2006). Those
//! prefixes are the *forks*, or branching nodes, of a trie of the alternatives. So this module
//! finds all forks once and handles the deepest first, which gives the same result faster.
//!
//! A rule's *recipe* converts its parse trees back; see `transform::recipes`.

use super::draft::{Alternative, Draft};
use super::journal::{Journal, Step};
use super::{Error, Options};
use crate::grammar::{Grammar, NonterminalId, Rule, Symbol};
use crate::limits::LimitError;
use crate::util::text::backticked;

/// Left-factors a grammar: afterwards no two alternatives of a non-terminal begin with the same
/// symbol. Takes O(n log n) time.
///
/// # Errors
/// If the result would exceed the size limit.
pub fn factor(grammar: &Grammar, options: &Options) -> Result<Grammar, Error> {
    factor_explained(grammar, options, &mut Journal::default())
}

/// Like [`factor`], and records its steps in `journal`.
pub(crate) fn factor_explained(
    grammar: &Grammar,
    options: &Options,
    journal: &mut Journal,
) -> Result<Grammar, Error> {
    let mut unfactored = unfactored_nonterminals(grammar);
    if unfactored.is_empty() {
        return Ok(grammar.clone());
    }
    grammar.sort_by_name(&mut unfactored);
    let mut draft = Draft::new(grammar, options);
    for id in unfactored {
        factor_one(&mut draft, id, journal)?;
    }
    Ok(draft.finish())
}

/// The non-terminals that have two alternatives with the same first symbol.
pub(crate) fn unfactored_nonterminals(grammar: &Grammar) -> Vec<NonterminalId> {
    // For each symbol, the last non-terminal seen to have a rule that starts with that symbol. The
    // entry is the non-terminal's index plus 1, and 0 means none.
    let mut last_lhs = vec![0; grammar.terminals().len() + grammar.nonterminals().len()];
    let mut unfactored = Vec::new();
    for lhs in grammar.nonterminals().filter(|&lhs| grammar.rule_ids_of(lhs).len() > 1) {
        let this_lhs = lhs.index() as u32 + 1;
        for &first_symbol in grammar.right_sides_of(lhs).filter_map(|rhs| rhs.first()) {
            let entry = &mut last_lhs[grammar.symbol_index(first_symbol)];
            if *entry == this_lhs {
                unfactored.push(lhs);
                break;
            }
            *entry = this_lhs;
        }
    }
    unfactored
}

/// A branching node of the trie: a prefix after which alternatives continue differently.
struct Fork {
    /// The length of the prefix.
    depth: usize,
    branches: Vec<Branch>,
}

/// One of the ways to continue after a fork.
#[derive(Clone, Copy)]
struct Branch {
    /// The index of the first alternative that takes this branch.
    alternative: usize,
    /// The index of the next fork on this branch. `None` if only one alternative takes the branch.
    fork: Option<usize>,
}

/// The forks of the trie of `alternatives`. Each comes after the forks below it, so the last is the
/// root, which has depth 0 and is always included.
///
/// The trie itself is never built: once the alternatives are sorted, the forks follow from the
/// lengths of the prefixes that neighbours share.
fn forks(alternatives: &[Rule]) -> Vec<Fork> {
    let mut sorted: Vec<(&[Symbol], usize)> =
        alternatives.iter().map(|rule| rule.rhs).zip(0..).collect();
    sorted.sort_unstable_by(|(a, _), (b, _)| a.first().cmp(&b.first()).then_with(|| a.cmp(b)));
    // The forks on the path to the current alternative may still gain branches. `top` is the
    // deepest, and `open` has the others. The forks in `closed` are complete.
    let mut closed = Vec::new();
    let mut open = Vec::new();
    let mut top = Fork { depth: 0, branches: Vec::new() };
    for (place, &(symbols, alternative)) in sorted.iter().enumerate() {
        let next = sorted.get(place + 1).map_or(&[][..], |&(next, _)| next);
        let shared = symbols.iter().zip(next).take_while(|(a, b)| a == b).count();
        let mut branch = Branch { alternative, fork: None };
        // Close the forks that the next alternative does not reach. Each becomes a branch itself.
        while shared < top.depth
            && let Some(parent) = open.pop()
        {
            let mut fork = std::mem::replace(&mut top, parent);
            fork.branches.push(branch);
            fork.branches.sort_unstable_by_key(|branch| branch.alternative);
            branch = Branch { alternative: fork.branches[0].alternative, fork: Some(closed.len()) };
            closed.push(fork);
        }
        // Open a fork where this alternative and the next one part, unless there is one already.
        if shared > top.depth {
            open.push(top);
            top = Fork { depth: shared, branches: Vec::new() };
        }
        top.branches.push(branch);
    }
    top.branches.sort_unstable_by_key(|branch| branch.alternative);
    closed.push(top);
    closed
}

/// Left-factors the alternatives of `lhs`, adding a non-terminal for each fork but the root. Forks
/// of equal depth are handled in the dictionary order of their prefixes.
fn factor_one(
    draft: &mut Draft,
    lhs: NonterminalId,
    journal: &mut Journal,
) -> Result<(), LimitError> {
    let alternatives: Vec<Rule> = draft.base().rules_of(lhs).collect();
    draft.clear(lhs);
    let forks = forks(&alternatives);
    let prefix = |fork: &Fork| &alternatives[fork.branches[0].alternative].rhs[..fork.depth];
    let mut order: Vec<usize> = (0..forks.len()).collect();
    order.sort_by(|&a, &b| {
        let (a, b) = (&forks[a], &forks[b]);
        b.depth.cmp(&a.depth).then_with(|| draft.base().compare_by_name(prefix(a), prefix(b)))
    });
    let recipes = draft.recipes.clone();
    // The alternatives for the branches of a fork, without their first `skipped` symbols. A branch
    // that forks again stops there, and ends in that fork's non-terminal.
    let tails_of = |fork: &Fork, skipped: usize, names: &[NonterminalId]| -> Vec<Alternative> {
        let tail = |branch: &Branch| {
            let Rule { rhs: symbols, origin, id, .. } = alternatives[branch.alternative];
            let (end, name, recipe) = match branch.fork {
                Some(deeper) => {
                    let end = forks[deeper].depth;
                    (end, Some(names[deeper].into()), recipes.resume(end))
                }
                None => (symbols.len(), None, id.into()),
            };
            let recipe = if skipped == 0 { recipe } else { recipes.defer(recipe) };
            Alternative::joined(&[&symbols[skipped..end], name.as_slice()], origin, recipe)
        };
        fork.branches.iter().map(tail).collect()
    };

    // The non-terminal of each fork. Deeper forks come first, so a name is set before it is used.
    let mut names = vec![lhs; forks.len()];
    for index in order {
        let fork = &forks[index];
        let mut tails = tails_of(fork, fork.depth, &names);
        if fork.depth == 0 {
            return draft.set(lhs, tails);
        }
        // Textbooks write ε last.
        tails.sort_by_key(|tail| tail.symbols.is_empty());
        let name = draft.define(lhs, tails)?;
        names[index] = name;
        journal.record(|| {
            let Rule { origin, id, .. } = alternatives[0];
            let joined = Alternative::joined(&[prefix(fork), &[name.into()]], origin, id.into());
            Step {
                action: format!(
                    "Factor the prefix {} out of {} alternatives of {}",
                    backticked(&draft.shown_sequence(prefix(fork))),
                    fork.branches.len(),
                    draft.mention(lhs)
                ),
                before: vec![draft.listing(lhs, &tails_of(fork, 0, &names))],
                after: vec![draft.listing(lhs, &[joined]), draft.listing(name, draft.get(name))],
            }
        });
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transform::test_support::{grammar, id};

    #[test]
    fn forks_are_the_shared_prefixes_with_the_root_last() {
        let grammar = grammar("S -> a b c | a b d | a e | f");
        let forks = forks(&Vec::from_iter(grammar.rules()));
        let shapes = Vec::from_iter(forks.iter().map(|fork| (fork.depth, fork.branches.len())));
        assert_eq!(shapes, [(2, 2), (1, 2), (0, 2)]);
    }

    #[test]
    fn only_a_first_symbol_repeated_within_one_non_terminal_needs_factoring() {
        let grammar = grammar("S -> a A | b; A -> a | b x | b y");
        assert_eq!(unfactored_nonterminals(&grammar), [id(&grammar, "A")]);
    }
}
