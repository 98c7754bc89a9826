//! Precedence, as Bison applies it to a cell.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::ast::Associativity;
use crate::grammar::{Grammar, Lookahead, Precedence, RuleId, Spelled};

type Rank = (usize, Associativity);

/// The level of each terminal and rule that has one. A higher one binds tighter.
#[derive(Debug, Default)]
pub(crate) struct PrecedenceTable {
    of_terminals: Vec<Option<Rank>>,
    of_rules: Vec<Option<usize>>,
}

/// How precedence settles a shift against one reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Shift,
    Reduce,
    /// Neither, for an operator that does not associate.
    Error,
}

/// The actions of a cell.
#[derive(Clone, Debug, Default)]
pub(crate) struct CellActions {
    pub shifts: bool,
    /// In the order of the rules.
    pub reductions: Vec<RuleId>,
    pub is_error: bool,
}

impl PrecedenceTable {
    /// A rule has the level of its `%prec`, or else of its last terminal.
    pub(crate) fn of(grammar: &Grammar, precedence: &Precedence, has_defaults: bool) -> Self {
        let mut levels: FxHashMap<&str, Vec<(&Spelled, Rank)>> = FxHashMap::default();
        for (index, level) in precedence.levels.iter().enumerate() {
            for token in &level.tokens {
                levels.entry(&token.name).or_default().push((token, (index, level.associativity)));
            }
        }
        let level = |token: &Spelled| {
            Some(levels.get(&*token.name)?.iter().find(|known| known.0 == token)?.1)
        };
        // Where a literal and the token of its name are one terminal, either may have been declared.
        let is_alone = |name: &str| {
            grammar.terminals().filter(|&id| grammar.terminal_record(id).value() == name).count()
                == 1
        };
        let loosely = |token: &Spelled| {
            levels.get(&*token.name).filter(|_| is_alone(&token.name)).map(|known| known[0].1)
        };
        let spellings = grammar.terminals().map(|id| grammar.terminal_record(id).spelled());
        let of_terminals: Vec<_> =
            spellings.map(|token| level(&token).or_else(|| loosely(&token))).collect();
        let of_rules = grammar.rules().map(|rule| match precedence.marks.get(&rule.origin) {
            Some(token) => Some(level(token).or_else(|| Some(levels.get(&*token.name)?[0].1))?.0),
            None => Some(
                of_terminals[rule.rhs.iter().rev().find_map(|symbol| symbol.terminal())?.index()]
                    .filter(|_| has_defaults)?
                    .0,
            ),
        });
        PrecedenceTable { of_rules: of_rules.collect(), of_terminals }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.of_terminals.iter().all(Option::is_none)
    }

    pub(crate) fn verdict(&self, rule: RuleId, lookahead: Lookahead) -> Option<Verdict> {
        let (level, associativity) = (*self.of_terminals.get(lookahead.terminal()?.index())?)?;
        match (level.cmp(&self.of_rules[rule.index()]?), associativity) {
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => {
                Some(Verdict::Shift)
            }
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => Some(Verdict::Reduce),
            (Ordering::Equal, Associativity::Nonassociative) => Some(Verdict::Error),
            (Ordering::Equal, Associativity::Unspecified) => None,
        }
    }

    /// Sets the shift against each reduction in turn, for as long as it stays.
    pub(crate) fn resolve(
        &self,
        cell_actions: &mut CellActions,
        lookahead: Lookahead,
        mut on_verdict: impl FnMut(RuleId, Verdict),
    ) {
        let CellActions { shifts, reductions, is_error } = cell_actions;
        reductions.retain(|&rule| {
            let Some(verdict) = self.verdict(rule, lookahead).filter(|_| *shifts) else {
                return true;
            };
            on_verdict(rule, verdict);
            (*shifts, *is_error) = (verdict == Verdict::Shift, verdict == Verdict::Error);
            verdict == Verdict::Reduce
        });
    }
}
