//! The lookahead that each non-terminal needs for a strong LL(k) parser.

use super::chart::{Chart, Item};
use crate::analysis::Ll1Table;
use crate::cancel;
use crate::grammar::{Grammar, Lookahead, NonterminalId, RuleId};
use crate::limits::{LimitError, MAX_LOOKAHEAD, MAX_LOOKAHEAD_STEPS};
use crate::lr::useful;
use crate::util::progress::Progress;

/// How much lookahead a grammar's useful rules need to be *strong* LL(k): the rules of a
/// non-terminal must differ within k terminals, whatever follows it anywhere.
#[derive(Clone, Debug)]
pub struct StrongLl {
    /// Its useful rules.
    pub(crate) grammar: Grammar,
    pub(crate) needs: Vec<Need>,
    searched_k: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    Useless,
    /// So many terminals, with the clash at one fewer.
    Exactly(usize, Option<Clash>),
    More(Clash),
    LeftRecursive,
}

/// Two rules of a non-terminal, and a lookahead that both have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Clash {
    pub rules: [RuleId; 2],
    pub lookahead: Vec<Lookahead>,
}

impl Clash {
    /// Past the end of input, no more lookahead helps.
    pub(crate) fn is_final(&self) -> bool {
        self.lookahead.last() == Some(&Lookahead::End)
    }
}

impl StrongLl {
    /// Searches up to `most` terminals, and at least 1 and at most 100.
    ///
    /// # Errors
    /// If the LL(1) table passes its limit.
    pub fn of(grammar: &Grammar, most: usize) -> Result<Self, LimitError> {
        StrongLl::search(useful(grammar), most, Extent::EachNonterminal, &Progress::default())
    }

    /// All rules of the grammar must be useful.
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
                if clash.is_final() || clash.lookahead.len() + 1 < k {
                    continue;
                }
                progress.tell("deepening the lookahead", chart.steps, MAX_LOOKAHEAD_STEPS);
                let candidates = grammar
                    .rule_ids_of(id)
                    .iter()
                    .zip(chart.item_table.initial_items(id))
                    .map(|(&rule, &item_id)| (rule, vec![(item_id, None)]))
                    .collect();
                // One hard non-terminal must leave steps for the others.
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

    /// The least k for the whole grammar; `None` if there is none up to [`searched_k`](Self::searched_k).
    pub fn k(&self) -> Option<usize> {
        self.needs.iter().try_fold(1, |most, need| match need {
            Need::Useless => Some(most),
            Need::Exactly(k, _) => Some(most.max(*k)),
            Need::More(_) | Need::LeftRecursive => None,
        })
    }

    /// The same for one non-terminal. A useless one has `None` too.
    pub fn k_of(&self, id: NonterminalId) -> Option<usize> {
        if let Need::Exactly(k, _) = self.needs[id.index()] { Some(k) } else { None }
    }

    /// What was asked for, or less if the budget of steps ran out.
    pub fn searched_k(&self) -> usize {
        self.searched_k
    }
}

/// How much a search is to find out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    EachNonterminal,
    /// It ends at the first non-terminal that needs more.
    Verdict,
}

fn need_at_k1(grammar: &Grammar, table: &Ll1Table, id: NonterminalId) -> Need {
    // A clash on `$` is the one that no lookahead mends.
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

/// A lookahead of so many more terminals that two of the rivals have, last terminal first. Only
/// what several of them share is followed.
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
