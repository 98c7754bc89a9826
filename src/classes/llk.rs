//! Finds how many terminals of lookahead each non-terminal needs in a strong LL(k) parser.
//!
//! For `S -> a b | a c`, both rules have the lookahead `a`, but `a b` and `a c` differ, so k is 2.
//!
//! Full FIRST_k and FOLLOW_k sets grow exponentially with k, so they are never built. Only
//! non-terminals with an LL(1) conflict are examined, and only lookahead strings that two of their
//! rules share are extended, one terminal at a time. The class is defined in Rosenkrantz and
//! Stearns, "Properties of Deterministic Top-Down Grammars" (1970).
//!
//! To learn what a rule can read next, the search parses the lookahead so far with the module
//! `chart`. The state of that parse is a list of *Earley items*: rules with a dot at the point that
//! has been reached. When the rule itself is complete, the chart continues after every use of its
//! left side. That is how FOLLOW_k enters the search without being built.

use super::chart::{Chart, Item};
use crate::analysis::Ll1Table;
use crate::cancel;
use crate::grammar::{Grammar, Lookahead, NonterminalId, RuleId};
use crate::limits::{LimitError, MAX_LOOKAHEAD, MAX_LOOKAHEAD_STEPS};
use crate::lr::useful;
use crate::util::progress::Progress;

/// How much lookahead a grammar's useful rules need to be *strong* LL(k). In such a grammar, the
/// next k terminals select the rule of a non-terminal, regardless of where the non-terminal is
/// used.
#[derive(Clone, Debug)]
pub struct StrongLl {
    /// The useful rules of the grammar. The rule ids in a `Clash` refer to these.
    pub(crate) grammar: Grammar,
    /// The result for each non-terminal.
    pub(crate) needs: Vec<Need>,
    searched_k: usize,
}

/// How much lookahead one non-terminal needs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    /// The non-terminal occurs in the derivation of no sentence.
    Useless,
    /// It needs exactly this many terminals. The clash shows that one fewer is not enough, and is
    /// `None` if one terminal suffices.
    Exactly(usize, Option<Clash>),
    /// It needs more terminals than the search tried, as the clash shows.
    More(Clash),
    /// It is left-recursive, so no amount of lookahead is enough.
    LeftRecursive,
}

/// Two rules of one non-terminal, and a lookahead string that both have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Clash {
    pub rules: [RuleId; 2],
    pub lookahead: Vec<Lookahead>,
}

impl Clash {
    /// Whether the shared lookahead reaches the end of input, so that no larger k can help.
    pub(crate) fn is_final(&self) -> bool {
        self.lookahead.last() == Some(&Lookahead::End)
    }
}

impl StrongLl {
    /// Searches for the least k up to `max_k`, which is clamped to the range from 1 to 100.
    ///
    /// # Errors
    /// If the LL(1) table exceeds its size limit.
    pub fn of(grammar: &Grammar, max_k: usize) -> Result<Self, LimitError> {
        StrongLl::search(useful(grammar), max_k, Extent::EachNonterminal, &Progress::default())
    }

    /// Like `of`, for a grammar whose rules are all useful.
    pub(crate) fn search(
        grammar: Grammar,
        max_k: usize,
        extent: Extent,
        progress: &Progress,
    ) -> Result<Self, LimitError> {
        let max_k = max_k.clamp(1, MAX_LOOKAHEAD);
        let table = Ll1Table::of(&grammar)?;
        let mut needs: Vec<Need> =
            grammar.nonterminals().map(|id| need_at_k1(&grammar, &table, id)).collect();
        let mut chart = Chart::new(&grammar);
        let mut searched_k = max_k;
        // For each non-terminal, whether its search has run out of steps.
        let mut has_given_up = vec![false; needs.len()];
        for k in 2..=max_k {
            for id in grammar.nonterminals() {
                let Need::More(clash) = &needs[id.index()] else { continue };
                if clash.is_final() || has_given_up[id.index()] {
                    continue;
                }
                progress.report("deepening the lookahead", chart.steps, MAX_LOOKAHEAD_STEPS);
                match find_clash(&grammar, &mut chart, id, k) {
                    Ok(None) => needs[id.index()] = Need::Exactly(k, Some(clash.clone())),
                    Ok(Some(clash)) => {
                        needs[id.index()] = Need::More(clash);
                        if extent == Extent::Verdict && k == max_k {
                            return Ok(StrongLl { grammar, needs, searched_k: max_k });
                        }
                    }
                    Err(OutOfSteps) => {
                        has_given_up[id.index()] = true;
                        searched_k = searched_k.min(k - 1);
                    }
                }
            }
        }
        Ok(StrongLl { grammar, needs, searched_k })
    }

    /// The least k for the whole grammar. `None` if there is none up to
    /// [`searched_k`](Self::searched_k).
    pub fn k(&self) -> Option<usize> {
        self.needs.iter().try_fold(1, |largest, need| match need {
            Need::Useless => Some(largest),
            Need::Exactly(k, _) => Some(largest.max(*k)),
            Need::More(_) | Need::LeftRecursive => None,
        })
    }

    /// The least k for one non-terminal. `None` if none was found, or if the non-terminal is
    /// useless.
    pub fn k_of(&self, id: NonterminalId) -> Option<usize> {
        if let Need::Exactly(k, _) = self.needs[id.index()] { Some(k) } else { None }
    }

    /// The largest k that was searched: the requested maximum, or less if the budget ran out.
    pub fn searched_k(&self) -> usize {
        self.searched_k
    }
}

/// How much a search has to find out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// The least k of every non-terminal.
    EachNonterminal,
    /// Only the result for the whole grammar. The search stops at the first non-terminal for which
    /// the maximum k is too small.
    Verdict,
}

/// What the LL(1) table alone says about a non-terminal.
fn need_at_k1(grammar: &Grammar, table: &Ll1Table, id: NonterminalId) -> Need {
    if !grammar.has_rules(id) {
        return Need::Useless;
    }
    if table.recursion.contains(id) {
        return Need::LeftRecursive;
    }
    // `$` sorts first, so a clash on `$`, which no further lookahead can resolve, is preferred.
    let cell =
        table.row(id).filter(|cell| cell.conflict().is_some()).min_by_key(|cell| cell.lookahead);
    let Some(cell) = cell else { return Need::Exactly(1, None) };
    let rules: Vec<RuleId> = cell.rules().collect();
    Need::More(Clash { rules: [rules[0], rules[1]], lookahead: vec![cell.lookahead] })
}

struct OutOfSteps;

/// A rule that may be part of a clash, with its Earley items after the lookahead so far.
struct Candidate {
    rule: RuleId,
    items: Vec<Item>,
}

/// Says that the candidate `rule` can read `next`, which leads to `item`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Move {
    next: Lookahead,
    rule: RuleId,
    item: Item,
}

/// Two rules of `id` that `k` terminals of lookahead cannot tell apart, if there are any.
fn find_clash(
    grammar: &Grammar,
    chart: &mut Chart,
    id: NonterminalId,
    k: usize,
) -> Result<Option<Clash>, OutOfSteps> {
    // One hard non-terminal must not use up the budget of the others.
    const MAX_STEPS: usize = MAX_LOOKAHEAD_STEPS / 8;
    let last_step = (chart.steps + MAX_STEPS).min(MAX_LOOKAHEAD_STEPS);
    // Each rule starts with its dot at the beginning. No other rule predicted it, so it has no call
    // to return to, and anything that follows `id` in the grammar may follow it.
    let no_call = None;
    let candidates = grammar
        .rule_ids_of(id)
        .iter()
        .zip(chart.item_table.initial_items(id))
        .map(|(&rule, &item_id)| Candidate { rule, items: vec![(item_id, no_call)] })
        .collect();
    // A call records where to continue once a predicted non-terminal is complete. Those of the
    // previous search are no longer needed.
    chart.calls.clear();
    let Some(mut clash) = shared_lookahead(chart, candidates, k, last_step)? else {
        return Ok(None);
    };
    clash.lookahead.reverse();
    Ok(Some(clash))
}

/// Searches depth first for `depth` more terminals that two of the candidate rules can both read,
/// or fewer if they reach the end of input. The clash lists the terminals in reverse order.
/// `Ok(None)` if there is no clash.
fn shared_lookahead(
    chart: &mut Chart,
    candidates: Vec<Candidate>,
    depth: usize,
    last_step: usize,
) -> Result<Option<Clash>, OutOfSteps> {
    let mut moves = Vec::new();
    for Candidate { rule, items } in candidates {
        if chart.steps > last_step || cancel::is_requested() {
            return Err(OutOfSteps);
        }
        moves.extend(chart.successors(items).into_iter().map(|(next, item)| Move {
            next,
            rule,
            item,
        }));
    }
    moves.sort_unstable();
    moves.dedup();

    // Follow each lookahead that at least two of the rules can read.
    let call_count = chart.calls.len();
    for same_next in moves.chunk_by(|a, b| a.next == b.next) {
        let next = same_next[0].next;
        let has_one_rule = same_next[0].rule == same_next[same_next.len() - 1].rule;
        if has_one_rule {
            continue;
        }
        let remaining: Vec<Candidate> = same_next
            .chunk_by(|a, b| a.rule == b.rule)
            .map(|same_rule| Candidate {
                rule: same_rule[0].rule,
                items: same_rule.iter().map(|step| step.item).collect(),
            })
            .collect();
        let clash = if depth == 1 || next == Lookahead::End {
            Some(Clash { rules: [remaining[0].rule, remaining[1].rule], lookahead: Vec::new() })
        } else {
            shared_lookahead(chart, remaining, depth - 1, last_step)?
        };
        if let Some(mut clash) = clash {
            clash.lookahead.push(next);
            return Ok(Some(clash));
        }
        // Forget the calls that the failed branch made.
        chart.calls.truncate(call_count);
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lookahead_continues_into_what_follows_the_nonterminal() {
        // The rules of `A` have the lookaheads `a b c` and `a b b`.
        let grammar = Grammar::builder()
            .rule("S", ["A", "b", "c"])
            .rule("A", ["a"])
            .rule("A", ["a", "b"])
            .build()
            .unwrap();
        let search = StrongLl::of(&grammar, 5).unwrap();
        assert_eq!((search.k_of(grammar.start()), search.k()), (Some(1), Some(3)));
    }

    #[test]
    fn a_clash_that_reaches_the_end_of_input_is_final() {
        let grammar =
            Grammar::builder().rule("S", ["a"]).rule("S", ["A"]).rule("A", ["a"]).build().unwrap();
        let search = StrongLl::of(&grammar, 5).unwrap();
        let a = Lookahead::Terminal(grammar.terminal("a").unwrap());
        assert_eq!(search.k(), None);
        assert_eq!(search.clash_at(5).unwrap().lookahead, [a, Lookahead::End]);
    }
}
