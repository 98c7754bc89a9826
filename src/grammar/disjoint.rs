//! Rewrites a grammar so that no two of its terminals match the same input, and reverses that.
//!
//! A terminal that is a set, such as a character class, can overlap other terminals. The module
//! `partition` splits it into disjoint parts. A set with several parts then becomes a helper
//! non-terminal with one rule for each part:
//!
//! ```text
//! S -> [a-z] | 'a' 'a'      becomes      S   -> S_1 | 'a' 'a'
//!                                        S_1 -> 'a' | [b-z]
//! ```

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use super::builder::Builder;
use super::partition::Partition;
use super::records::{NonterminalRecord, Purpose, SplitSet, TerminalRecord};
use super::{Grammar, NonterminalId, Symbol, TerminalId};
use crate::limits::LimitError;

/// Splits the sets of all the grammars together, so that any two terminals, even from different
/// grammars, are either the same or disjoint. A grammar that needs no change is borrowed. Fails if
/// splitting takes too many steps.
pub(crate) fn with_disjoint_sets<'g, const N: usize>(
    grammars: [&'g Grammar; N],
    max_size: usize,
) -> Result<[Cow<'g, Grammar>; N], LimitError> {
    let all = grammars.iter().flat_map(|grammar| &grammar.symbols.terminals);
    if all.clone().all(|record| record.set.is_none()) {
        return Ok(grammars.map(Cow::Borrowed));
    }
    // Sets are compared by content too: `~(…)` can name different sets in two grammars.
    let mut distinct: Vec<&TerminalRecord> = Vec::new();
    let mut by_name: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    let mut place = |record: &'g TerminalRecord| {
        let same_name = by_name.entry(&record.name).or_default();
        if let Some(&known) = same_name.iter().find(|&&other| distinct[other].set == record.set) {
            return known;
        }
        same_name.push(distinct.len());
        distinct.push(record);
        distinct.len() - 1
    };
    // For each terminal of each grammar, its index in `distinct`.
    let places: [Vec<usize>; N] =
        grammars.map(|grammar| grammar.symbols.terminals.iter().map(&mut place).collect());
    let budget = max_size.max(crate::limits::DEFAULT_MAX_SIZE);
    let partition =
        Partition::of(&distinct, budget).ok_or(LimitError::GrammarSize { limit: max_size })?;
    Ok(std::array::from_fn(|index| {
        if places[index].iter().all(|&place| partition.parts[place] == [place]) {
            Cow::Borrowed(grammars[index])
        } else {
            Cow::Owned(with_sets_split(grammars[index], &places[index], &partition))
        }
    }))
}

/// The grammar with each set replaced by its parts. `places` gives, for each terminal of the
/// grammar, its index among the inputs of the partition.
fn with_sets_split(grammar: &Grammar, places: &[usize], partition: &Partition) -> Grammar {
    let mut builder = Builder::default();
    // Declare the parts as terminals. The non-terminals keep their ids.
    let defined: FxHashSet<&str> = grammar.nonterminals().map(|id| grammar.name(id)).collect();
    let mut terminal_of_part: FxHashMap<usize, TerminalId> = FxHashMap::default();
    for &part in places.iter().flat_map(|&place| &partition.parts[place]) {
        let record = &partition.terminals[part];
        let has_namesake = defined.contains(&*record.name);
        terminal_of_part
            .entry(part)
            .or_insert_with(|| builder.terminal(TerminalRecord { has_namesake, ..record.clone() }));
    }
    for record in &grammar.symbols.nonterminals {
        builder.nonterminal(record.clone());
    }
    let mut taken: FxHashSet<SmolStr> = defined.iter().map(SmolStr::new).collect();
    taken.extend(partition.terminals.iter().map(|record| record.name.clone()));

    // A helper is named after the first non-terminal of the family whose rule first uses the set.
    // A family is a non-terminal of the author's together with those generated for it.
    let owners: FxHashMap<u32, &NonterminalRecord> =
        grammar.symbols.nonterminals.iter().rev().map(|record| (record.family, record)).collect();
    let mut last_suffixes: FxHashMap<u32, usize> = FxHashMap::default();
    let mut helpers: FxHashMap<TerminalId, NonterminalId> = FxHashMap::default();
    let mut helpers_without_rules = Vec::new();

    // Copy the rules, with each terminal replaced by its only part or by its helper.
    let mut rules = grammar.rules().peekable();
    while let Some(rule) = rules.next() {
        let family = grammar.nonterminal_record(rule.lhs).family;
        let mut rhs = rule.rhs.to_vec();
        for symbol in &mut rhs {
            let Symbol::Terminal(id) = *symbol else { continue };
            let parts = &partition.parts[places[id.index()]];
            let new_helper = || {
                let number = last_suffixes.entry(family).or_default();
                let name = loop {
                    *number += 1;
                    let name = format_smolstr!("{}_{number}", owners[&family].name);
                    if taken.insert(name.clone()) {
                        break name;
                    }
                };
                let whole = grammar.terminal_record(id).clone();
                let record =
                    owners[&family].helper(name, whole.origin).with_purpose(Purpose::Operator);
                let set = Some(Arc::new(SplitSet { whole, parts: parts.len() }));
                let helper = builder.nonterminal(NonterminalRecord { set, ..record });
                helpers_without_rules.push((helper, id));
                helper
            };
            *symbol = match parts[..] {
                [only] => terminal_of_part[&only].into(),
                _ => (*helpers.entry(id).or_insert_with(new_helper)).into(),
            };
        }
        builder.rule(rule.lhs, rhs, rule.origin);
        // The rules of new helpers go after the rules of the family that uses them.
        if rules.peek().is_none_or(|next| grammar.nonterminal_record(next.lhs).family != family) {
            for (helper, set) in helpers_without_rules.drain(..) {
                for part in &partition.parts[places[set.index()]] {
                    builder.rule(helper, [terminal_of_part[part].into()], grammar.origin(set));
                }
            }
        }
    }
    builder.finish(grammar.start(), |_, _| {})
}

impl Grammar {
    /// Reverses the splitting, for writing in a notation that has sets. Each helper whose set
    /// passes `is_wanted` is replaced by that set. Returns `None` if there is no such helper.
    pub(crate) fn with_whole_sets(
        &self,
        is_wanted: impl Fn(&TerminalRecord) -> bool,
    ) -> Option<Grammar> {
        let whole = |id| self.set_of(id).filter(|&set| id != self.start && is_wanted(set));
        self.nonterminals().find_map(whole)?;
        let mut builder = Builder::default();
        // For each old symbol, the new one, which is declared when it is first used.
        let mut symbols: Vec<Option<Symbol>> = vec![None; self.symbols().count()];
        let mut translate = |builder: &mut Builder, old: Symbol| {
            *symbols[self.symbol_index(old)].get_or_insert_with(|| match old {
                Symbol::Terminal(id) => builder.terminal(self.terminal_record(id).clone()).into(),
                Symbol::Nonterminal(id) if let Some(set) = whole(id) => {
                    builder.terminal(set.clone()).into()
                }
                Symbol::Nonterminal(id) => {
                    builder.nonterminal(self.nonterminal_record(id).clone()).into()
                }
            })
        };
        for rule in self.rules().filter(|rule| whole(rule.lhs).is_none()) {
            let lhs = translate(&mut builder, rule.lhs.into()).nonterminal()?;
            let rhs: Vec<Symbol> =
                rule.rhs.iter().map(|&old| translate(&mut builder, old)).collect();
            builder.rule(lhs, rhs, rule.origin);
        }
        let start = translate(&mut builder, self.start.into()).nonterminal()?;
        Some(Grammar { history: self.history, ..builder.finish(start, |_, _| {}) })
    }

    /// The set that a helper non-terminal replaces. `None` if it replaces no set, or if a
    /// transformation has since changed its rules from one terminal for each part.
    pub(crate) fn set_of(&self, id: NonterminalId) -> Option<&TerminalRecord> {
        let set = self.nonterminal_record(id).set.as_deref()?;
        let mut rules = self.rules_of(id);
        (rules.len() == set.parts && rules.all(|rule| matches!(rule.rhs, [Symbol::Terminal(_)])))
            .then_some(&set.whole)
    }
}
