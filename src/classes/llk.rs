//! Finds how many terminals of lookahead each non-terminal needs in a strong LL(k) parser.
//!
//! For `S -> a b | a c`, both rules have the lookahead `a`, but `a b` and `a c` differ, so k is 2.
//!
//! Full FIRST_k and FOLLOW_k sets grow exponentially with k, so they are never built. Only
//! non-terminals with an LL(1) conflict are examined, and only lookahead strings that two of their
//! rules share are extended, one terminal at a time. The class is defined in Rosenkrantz and
//! Stearns, "Properties of Deterministic Top-Down Grammars" (1970).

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
    /// Searches for the least k up to `most`, which is clamped to the range from 1 to 100.
    ///
    /// # Errors
    /// If the LL(1) table exceeds its size limit.
    pub fn of(grammar: &Grammar, most: usize) -> Result<Self, LimitError> {
        StrongLl::search(useful(grammar), most, Extent::EachNonterminal, &Progress::default())
    }

    /// Like `of`, for a grammar whose rules are all useful.
    pub(crate) fn search(
        grammar: Grammar,
        most: usize,
        extent: Extent,
        progress: &Progress,
    ) -> Result<Self, LimitError> {
        let most = most.clamp(1, MAX_LOOKAHEAD);
        let table = Ll1Table::of(&grammar)?;
        let mut needs: Vec<Need> =
            grammar.nonterminals().map(|id| need_at_k1(&grammar, &table, id)).collect();
        let (mut chart, mut searched_k) = (Chart::new(&grammar), most);
        for k in 2..=most {
            for id in grammar.nonterminals() {
                let Need::More(clash) = &needs[id.index()] else { continue };
                // Skip a non-terminal that no k can help, or whose search ran out of steps earlier.
                if clash.is_final() || clash.lookahead.len() + 1 < k {
                    continue;
                }
                progress.report("deepening the lookahead", chart.steps, MAX_LOOKAHEAD_STEPS);
                let candidates = grammar
                    .rule_ids_of(id)
                    .iter()
                    .zip(chart.item_table.initial_items(id))
                    .map(|(&rule, &item_id)| (rule, vec![(item_id, None)]))
                    .collect();
                // One hard non-terminal must not use up the budget of the others.
                let last_step = (chart.steps + MAX_LOOKAHEAD_STEPS / 8).min(MAX_LOOKAHEAD_STEPS);
                chart.calls.clear();
                match shared_lookahead(&mut chart, candidates, k, last_step) {
                    Ok(None) => needs[id.index()] = Need::Exactly(k, Some(clash.clone())),
                    Ok(Some(mut clash)) => {
                        clash.lookahead.reverse();
                        needs[id.index()] = Need::More(clash);
                        if extent == Extent::Verdict && k == most {
                            return Ok(StrongLl { grammar, needs, searched_k: most });
                        }
                    }
                    Err(OutOfSteps) => searched_k = searched_k.min(k - 1),
                }
            }
        }
        Ok(StrongLl { grammar, needs, searched_k })
    }

    /// The least k for the whole grammar. `None` if there is none up to
    /// [`searched_k`](Self::searched_k).
    pub fn k(&self) -> Option<usize> {
        self.needs.iter().try_fold(1, |most, need| match need {
            Need::Useless => Some(most),
            Need::Exactly(k, _) => Some(most.max(*k)),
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
    // `$` sorts first, so a clash on `$`, which no further lookahead can resolve, is preferred.
    let cell =
        table.row(id).filter(|cell| cell.conflict().is_some()).min_by_key(|cell| cell.lookahead);
    match cell.map(|cell| (cell.lookahead, cell.rules().collect::<Vec<_>>())) {
        _ if !grammar.has_rules(id) => Need::Useless,
        _ if table.recursion.contains(id) => Need::LeftRecursive,
        Some((next, rules)) => {
            Need::More(Clash { rules: [rules[0], rules[1]], lookahead: vec![next] })
        }
        None => Need::Exactly(1, None),
    }
}

struct OutOfSteps;

/// Searches depth first for `depth` more terminals that two of the candidate rules can both read,
/// or fewer if they reach the end of input. Each candidate comes with its Earley items after the
/// lookahead so far. The clash lists the terminals in reverse order. `Ok(None)` if there is no
/// clash.
fn shared_lookahead(
    chart: &mut Chart,
    candidates: Vec<(RuleId, Vec<Item>)>,
    depth: usize,
    last_step: usize,
) -> Result<Option<Clash>, OutOfSteps> {
    let mut all: Vec<(Lookahead, RuleId, Item)> = Vec::new();
    for (rule, items) in candidates {
        if chart.steps > last_step || cancel::is_requested() {
            return Err(OutOfSteps);
        }
        all.extend(chart.successors(items).into_iter().map(|(next, item)| (next, rule, item)));
    }
    all.sort_unstable();
    all.dedup();
    let calls = chart.calls.len();
    for sharing in all
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|sharing| sharing[0].1 != sharing[sharing.len() - 1].1)
    {
        let (next, candidates) = (sharing[0].0, sharing.chunk_by(|a, b| a.1 == b.1));
        let candidates: Vec<(RuleId, Vec<Item>)> =
            candidates.map(|own| (own[0].1, own.iter().map(|it| it.2).collect())).collect();
        let clash = match (depth, next) {
            (1, _) | (_, Lookahead::End) => {
                Some(Clash { rules: [candidates[0].0, candidates[1].0], lookahead: Vec::new() })
            }
            _ => shared_lookahead(chart, candidates, depth - 1, last_step)?,
        };
        if let Some(mut clash) = clash {
            clash.lookahead.push(next);
            return Ok(Some(clash));
        }
        chart.calls.truncate(calls);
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
