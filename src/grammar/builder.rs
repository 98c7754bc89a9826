//! Assembles a [`Grammar`] from symbols and rules. Every grammar is made here.
//!
//! The caller adds each symbol and gets its id, adds rules over those ids, and calls
//! [`Builder::finish`]. That removes duplicate rules, so `S -> a | b | a` becomes `S -> a | b`. The
//! public builder, which takes names instead of ids, is in the module `by_name`.

use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxBuildHasher;

use super::{
    Grammar, NonterminalId, NonterminalRecord, RuleHead, RuleId, Rules, Symbol, Symbols,
    TerminalId, TerminalRecord,
};
use crate::source::Span;
use crate::util::multimap::Multimap;

/// A grammar under construction.
#[derive(Default)]
pub(crate) struct Builder {
    terminals: Vec<TerminalRecord>,
    nonterminals: Vec<NonterminalRecord>,
    heads: Vec<RuleHead>,
    right_sides: Multimap<Symbol>,
}

impl Builder {
    /// A builder that starts with the terminals of `grammar`, under the same ids.
    pub(crate) fn with_terminals_of(grammar: &Grammar) -> Self {
        Builder { terminals: grammar.symbols.terminals.clone(), ..Builder::default() }
    }

    /// A builder that starts with all symbols of `grammar`, under the same ids, and no rules.
    pub(crate) fn with_symbols_of(grammar: &Grammar) -> Self {
        Builder {
            nonterminals: grammar.symbols.nonterminals.clone(),
            ..Builder::with_terminals_of(grammar)
        }
    }

    /// Adds a terminal. The caller must keep the names unique.
    pub(crate) fn terminal(&mut self, record: TerminalRecord) -> TerminalId {
        self.terminals.push(record);
        TerminalId::new(self.terminals.len() - 1)
    }

    /// Adds a non-terminal. The caller must keep the names unique.
    pub(crate) fn nonterminal(&mut self, record: NonterminalRecord) -> NonterminalId {
        self.nonterminals.push(record);
        NonterminalId::new(self.nonterminals.len() - 1)
    }

    pub(crate) fn reserve_nonterminals(&mut self, count: usize) {
        self.nonterminals.reserve_exact(count);
    }

    pub(crate) fn reserve_rules(&mut self, rules: usize, symbols: usize) {
        self.heads.reserve_exact(rules);
        self.right_sides.reserve(rules, symbols);
    }

    /// Like [`Grammar::symbol_index`]. One table for both kinds of symbol avoids a branch on the
    /// kind, which is hard for the processor to predict.
    fn symbol_index(&self, symbol: Symbol) -> usize {
        symbol.index_after(self.terminals.len())
    }

    /// Replaces the placeholder non-terminal with index `i` by `symbols[i]`, in all rules. This
    /// lets rules be added before it is known which of their names are terminals.
    pub(crate) fn replace_placeholders(&mut self, symbols: &[Symbol]) {
        for head in &mut self.heads {
            head.lhs =
                symbols[head.lhs.index()].nonterminal().expect("a left side is a non-terminal");
        }
        for symbol in self.right_sides.values_mut() {
            *symbol =
                symbol.nonterminal().map_or(*symbol, |placeholder| symbols[placeholder.index()]);
        }
    }

    /// Removes the terminals that no rule uses, and renumbers the remaining ones.
    pub(crate) fn drop_unused_terminals(&mut self) {
        let mut is_used = vec![false; self.terminals.len() + self.nonterminals.len()];
        self.right_sides.values().iter().for_each(|&it| is_used[self.symbol_index(it)] = true);
        if !is_used[..self.terminals.len()].contains(&false) {
            return;
        }
        let (mut ids, all) = (Vec::new(), std::mem::take(&mut self.terminals));
        for (record, is_used) in all.into_iter().zip(is_used) {
            ids.push(TerminalId::new(self.terminals.len()));
            self.terminals.extend(is_used.then_some(record));
        }
        for symbol in self.right_sides.values_mut() {
            *symbol = symbol.terminal().map_or(*symbol, |id| ids[id.index()].into());
        }
    }

    pub(crate) fn terminal_mut(&mut self, id: TerminalId) -> &mut TerminalRecord {
        &mut self.terminals[id.index()]
    }

    pub(crate) fn nonterminal_mut(&mut self, id: NonterminalId) -> &mut NonterminalRecord {
        &mut self.nonterminals[id.index()]
    }

    pub(crate) fn nonterminal_count(&self) -> usize {
        self.nonterminals.len()
    }

    /// Adds a rule.
    #[inline]
    pub(crate) fn rule(
        &mut self,
        lhs: NonterminalId,
        rhs: impl IntoIterator<Item = Symbol>,
        origin: Span,
    ) {
        self.heads.push(RuleHead { lhs, origin });
        self.right_sides.push_counted(rhs);
    }

    /// Returns the grammar, without the rules that repeat an earlier rule. For each such rule,
    /// `on_repeat` receives the origin of the first occurrence and the origin of the repeat.
    pub(crate) fn finish(self, start: NonterminalId, on_repeat: impl FnMut(Span, Span)) -> Grammar {
        self.finish_checking(start, |_| true, on_repeat)
    }

    /// Like [`Self::finish`], but looks for duplicates only among the rules of the non-terminals
    /// that pass `may_have_duplicates`.
    pub(crate) fn finish_checking(
        mut self,
        start: NonterminalId,
        may_have_duplicates: impl Fn(NonterminalId) -> bool,
        mut on_repeat: impl FnMut(Span, Span),
    ) -> Grammar {
        let mut rules_by_lhs = self.rules_by_lhs();
        // Pairs of rule indices: a duplicate, and the earlier rule that it repeats.
        let mut repeats = Vec::new();
        let mut sorted = Vec::new();

        // Equal rules have the same first symbol, and few rules share theirs, so only those few are
        // compared. Both tables are indexed by first symbol, with 0 for an empty rule. `last_lhs`
        // is the latest non-terminal seen to have a rule that begins with the symbol.
        let mut last_lhs = vec![u32::MAX; 1 + self.terminals.len() + self.nonterminals.len()];
        let mut is_shared = vec![false; last_lhs.len()];
        let first_symbol = |id: &RuleId| {
            self.right_sides.get(id.index()).first().map_or(0, |&it| 1 + self.symbol_index(it))
        };
        let lists = rules_by_lhs.lists().zip(0..);
        let may_have_duplicates = |lhs: u32| may_have_duplicates(NonterminalId::new(lhs as usize));
        for (rules, lhs) in
            lists.filter(|&(rules, lhs)| may_have_duplicates(lhs) && rules.len() > 1)
        {
            let mut may_repeat = false;
            for first_symbol in rules.iter().map(first_symbol) {
                is_shared[first_symbol] =
                    std::mem::replace(&mut last_lhs[first_symbol], lhs) == lhs;
                may_repeat |= is_shared[first_symbol];
            }
            if !may_repeat {
                continue;
            }
            let rules = rules.iter().filter(|id| is_shared[first_symbol(id)]);
            let rhs = |index: usize| self.right_sides.get(index);
            // Hashes sort faster than right sides, and a collision only costs one more comparison.
            sorted.clear();
            sorted.extend(rules.map(|id| (FxBuildHasher.hash_one(rhs(id.index())), id.index())));
            sorted.sort_unstable();
            for same_hash in sorted.chunk_by(|a, b| a.0 == b.0) {
                for (place, &(_, again)) in same_hash.iter().enumerate().skip(1) {
                    let first = same_hash[..place].iter().find(|it| rhs(it.1) == rhs(again));
                    repeats.extend(first.map(|first| (again, first.1)));
                }
            }
        }
        if !repeats.is_empty() {
            repeats.sort_unstable();
            let heads = std::mem::take(&mut self.heads);
            let right_sides = std::mem::take(&mut self.right_sides);
            let mut repeats = repeats.into_iter().peekable();
            for (index, head) in heads.iter().enumerate() {
                match repeats.next_if(|&(repeat, _)| repeat == index) {
                    Some((_, first)) => on_repeat(heads[first].origin, head.origin),
                    None => {
                        self.rule(head.lhs, right_sides.get(index).iter().copied(), head.origin)
                    }
                }
            }
            rules_by_lhs = self.rules_by_lhs();
        }
        self.into_grammar(start, rules_by_lhs)
    }

    /// Returns the grammar with its duplicate rules kept. A parser generator treats a rule that is
    /// written twice as two rules, which conflict.
    pub(crate) fn finish_with_repeats(self, start: NonterminalId) -> Grammar {
        let rules_by_lhs = self.rules_by_lhs();
        self.into_grammar(start, rules_by_lhs)
    }

    fn into_grammar(self, start: NonterminalId, by_lhs: Multimap<RuleId>) -> Grammar {
        let Builder { terminals, nonterminals, heads, right_sides } = self;
        Grammar {
            symbols: Arc::new(Symbols { terminals, nonterminals, spellings: OnceLock::new() }),
            rules: Arc::new(Rules { heads, right_sides, by_lhs }),
            start,
            lineage: Default::default(),
            history: Default::default(),
        }
    }

    fn rules_by_lhs(&self) -> Multimap<RuleId> {
        let pairs = self
            .heads
            .iter()
            .enumerate()
            .map(|(index, head)| (head.lhs.index(), RuleId::new(index)));
        Multimap::from_pairs(self.nonterminals.len(), pairs)
    }
}
