//! [`Draft`], the editable copy of a grammar on which every transformation works.
//!
//! A `Grammar` is immutable. A transformation creates a draft of it (the *base* grammar), replaces
//! the alternatives of some non-terminals, adds *helpers* (new non-terminals), and calls
//! [`Draft::finish`] to get the new grammar:
//!
//! ```text
//! Draft::new                        S -> a b | a c
//! define a helper of S as b | c     S -> a b | a c     S' -> b | c
//! set S to a S'                     S -> a S'          S' -> b | c
//! ```
//!
//! The draft enforces the size limit and names the helpers. Each alternative also carries a
//! *recipe*, which converts parse trees back to the base grammar; see the module `recipes`.

use std::cell::OnceCell;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::Options;
use super::recipes::Recipes;
use crate::cancel;
use crate::grammar::{
    Builder, Grammar, Lineage, Namer, NonterminalId, NonterminalRecord, Purpose, Recipe, Rule,
    RuleId, Symbol, TreeRecipes,
};
use crate::limits::LimitError;
use crate::source::Span;

/// A right side. Most are short enough to be stored inline, without a heap allocation.
pub(crate) type Symbols = SmallVec<[Symbol; 3]>;

/// One right side of a non-terminal in a draft.
#[derive(Clone, Debug)]
pub(crate) struct Alternative {
    pub symbols: Symbols,
    /// The position in the source of the rule that this alternative was made from.
    pub origin: Span,
    /// Builds the value of the left side from the values of the symbols.
    pub recipe: Recipe,
}

impl Alternative {
    /// The alternative whose symbols are the concatenation of `parts`.
    #[inline]
    pub(crate) fn joined(parts: &[&[Symbol]], origin: Span, recipe: Recipe) -> Self {
        let mut symbols = Symbols::with_capacity(parts.iter().map(|part| part.len()).sum());
        for &part in parts {
            for &symbol in part {
                symbols.push(symbol);
            }
        }
        Alternative { symbols, origin, recipe }
    }

    pub(crate) fn empty(origin: Span, recipe: Recipe) -> Self {
        Alternative { symbols: Symbols::new(), origin, recipe }
    }

    /// An alternative of one symbol, whose tree is passed on unchanged as that of the left side.
    pub(crate) fn unit(symbol: impl Into<Symbol>, origin: Span) -> Self {
        Alternative { symbols: smallvec![symbol.into()], origin, recipe: Recipe::DONE }
    }

    /// This alternative with its first symbol replaced by `inner`, one of that symbol's
    /// alternatives. The result has the origin of `inner`.
    pub(super) fn with_first_expanded(&self, inner: &Alternative, recipes: &Recipes) -> Self {
        let recipe = recipes.fold(0, inner.symbols.len(), inner.recipe, self.recipe);
        Alternative::joined(&[&inner.symbols, &self.symbols[1..]], inner.origin, recipe)
    }

    /// The first symbol, if that is a non-terminal.
    pub(crate) fn first_nonterminal(&self) -> Option<NonterminalId> {
        self.symbols.first()?.nonterminal()
    }
}

impl From<Rule<'_>> for Alternative {
    fn from(rule: Rule) -> Self {
        Alternative { symbols: rule.rhs.into(), origin: rule.origin, recipe: rule.id.into() }
    }
}

/// A grammar that is being rewritten. The ids of the base grammar stay valid in the draft, and
/// added non-terminals get the ids after them.
#[derive(Clone)]
pub(crate) struct Draft<'g> {
    base: &'g Grammar,
    options: Options,
    /// The records of the added non-terminals, in the order of their ids.
    added: Vec<NonterminalRecord>,
    /// The alternatives of each non-terminal. Most rules of a large grammar never change, so they
    /// are copied from the base grammar only on first access.
    alternatives: Vec<OnceCell<Vec<Alternative>>>,
    removed: Vec<bool>,
    start: NonterminalId,
    /// The current size, as `Grammar::size` defines it.
    size: usize,
    /// Created when the first name is needed.
    namer: Option<Namer<'g>>,
    /// Whether added non-terminals get their names only in [`Self::finish`]. Until then, each has a
    /// copy of its parent's record.
    defers_names: bool,
    pub(super) recipes: Recipes,
    /// The grammar whose rules the recipes refer to after [`Self::end_stage`]. `None` means the
    /// base grammar.
    stage_input: Option<Arc<Grammar>>,
}

/// The size of a non-terminal with these alternatives: their symbols, plus one for the left side
/// unless there are no alternatives.
pub(crate) fn size_of(alternatives: &[Alternative]) -> usize {
    alternatives.iter().map(|alternative| alternative.symbols.len()).sum::<usize>()
        + usize::from(!alternatives.is_empty())
}

/// Removes duplicates: of the alternatives with the same symbols, only the first is kept.
pub(crate) fn distinct(mut alternatives: Vec<Alternative>) -> Vec<Alternative> {
    if alternatives.len() > 1 {
        let mut seen = FxHashSet::default();
        let is_first: Vec<bool> =
            alternatives.iter().map(|alternative| seen.insert(&alternative.symbols[..])).collect();
        // `retain` visits the alternatives in order, so it takes one flag for each.
        let mut is_first = is_first.into_iter();
        alternatives.retain(|_| is_first.next() == Some(true));
    }
    alternatives
}

impl<'g> Draft<'g> {
    pub(crate) fn new(base: &'g Grammar, options: &Options) -> Self {
        Draft {
            base,
            options: options.clone(),
            added: Vec::new(),
            alternatives: vec![OnceCell::new(); base.nonterminals().len()],
            removed: vec![false; base.nonterminals().len()],
            start: base.start(),
            size: base.size(),
            namer: None,
            defers_names: false,
            recipes: Recipes::new(options.keeps_trees),
            stage_input: None,
        }
    }

    /// Postpones naming the added non-terminals until [`Self::finish`]. A search that adds and
    /// discards many of them then uses up names only for those that remain.
    pub(crate) fn with_deferred_names(mut self) -> Self {
        self.defers_names = true;
        self
    }

    /// Tries `change`, undoes it, and returns the size that the draft had after it. `None` if the
    /// change failed, as it does when it grows the draft by more than `growth`.
    ///
    /// `change` may add non-terminals, but of the existing ones it may edit only those in `scope`.
    pub(crate) fn size_after(
        &mut self,
        scope: &[NonterminalId],
        growth: usize,
        change: impl FnOnce(&mut Self) -> Result<(), LimitError>,
    ) -> Option<usize> {
        let old_rules: Vec<Vec<Alternative>> =
            scope.iter().map(|&id| self.get(id).to_vec()).collect();
        let old_size = self.size;
        let old_added = self.added.len();
        let old_max_size = self.options.max_size;

        // The trial has a tighter limit, uses up no names and records no recipes.
        self.options.max_size = old_max_size.min(old_size.saturating_add(growth));
        let deferred_names_before = std::mem::replace(&mut self.defers_names, true);
        let old_recipes = std::mem::replace(&mut self.recipes, Recipes::new(false));
        let new_size = if change(self).is_ok() { Some(self.size) } else { None };

        // Undo everything.
        self.recipes = old_recipes;
        self.defers_names = deferred_names_before;
        self.options.max_size = old_max_size;
        self.size = old_size;
        self.added.truncate(old_added);
        self.alternatives.truncate(self.base.nonterminals().len() + old_added);
        self.removed.truncate(self.alternatives.len());
        for (id, alternatives) in scope.iter().zip(old_rules) {
            self.alternatives[id.index()] = alternatives.into();
        }
        new_size
    }

    pub(crate) fn base(&self) -> &'g Grammar {
        self.base
    }

    pub(crate) fn size(&self) -> usize {
        self.size
    }

    /// All non-terminals, including the added and the removed ones. The iterator does not borrow
    /// the draft, and does not see non-terminals that are added later.
    pub(crate) fn nonterminals(
        &self,
    ) -> impl DoubleEndedIterator<Item = NonterminalId> + ExactSizeIterator + Clone + use<> {
        (0..self.alternatives.len()).map(NonterminalId::new)
    }

    pub(crate) fn record(&self, id: NonterminalId) -> &NonterminalRecord {
        match id.index().checked_sub(self.base.nonterminals().len()) {
            Some(index) => &self.added[index],
            None => self.base.nonterminal_record(id),
        }
    }

    /// The current alternatives of a non-terminal.
    pub(crate) fn get(&self, id: NonterminalId) -> &[Alternative] {
        self.alternatives[id.index()]
            .get_or_init(|| self.base.rules_of(id).map(Alternative::from).collect())
    }

    /// The current right sides of `id` with their origins. Unlike [`Self::get`], this never copies
    /// rules from the base grammar.
    #[inline]
    fn right_sides(&self, id: NonterminalId) -> impl Iterator<Item = (&[Symbol], Span)> {
        // One of the two lists is empty. Chaining them gives both cases the same iterator type.
        let (copied, original) = match self.alternatives[id.index()].get() {
            Some(alternatives) => (&alternatives[..], &[][..]),
            None => (&[][..], self.base.rule_ids_of(id)),
        };
        let original = original.iter().map(|&id| self.base.rule(id));
        let copied =
            copied.iter().map(|alternative| (&alternative.symbols[..], alternative.origin));
        copied.chain(original.map(|rule| (rule.rhs, rule.origin)))
    }

    #[inline]
    fn symbols_of(&self, id: NonterminalId) -> impl Iterator<Item = Symbol> {
        self.right_sides(id).flat_map(|(symbols, _)| symbols.iter().copied())
    }

    /// Removes all alternatives of a non-terminal.
    pub(crate) fn clear(&mut self, id: NonterminalId) {
        let lengths = self.right_sides(id).map(|(symbols, _)| symbols.len());
        if let Some(symbols) = lengths.reduce(|sum, length| sum + length) {
            // The left side counts as one more symbol.
            self.size -= symbols + 1;
        }
        self.alternatives[id.index()] = Vec::new().into();
    }

    /// Removes all alternatives of a non-terminal and returns them.
    pub(crate) fn take(&mut self, id: NonterminalId) -> Vec<Alternative> {
        self.size -= size_of(self.get(id));
        self.alternatives[id.index()].get_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Replaces the alternatives of a non-terminal. If [`Self::check_room`] fails, the non-terminal
    /// is left without rules.
    pub(crate) fn set(
        &mut self,
        id: NonterminalId,
        alternatives: Vec<Alternative>,
    ) -> Result<(), LimitError> {
        self.clear(id);
        self.check_room(size_of(&alternatives))?;
        self.replace(id, alternatives);
        Ok(())
    }

    /// Like [`Self::set`], but does not check the size limit. The caller has checked it already, or
    /// knows that the grammar ends up no larger.
    pub(crate) fn replace(&mut self, id: NonterminalId, alternatives: Vec<Alternative>) {
        self.clear(id);
        self.size += size_of(&alternatives);
        self.alternatives[id.index()] = alternatives.into();
    }

    /// Keeps only the rules of the base grammar that `keeps` accepts. The draft must not have been
    /// changed yet.
    pub(crate) fn retain(&mut self, keeps: impl Fn(Rule) -> bool) {
        for id in self.base.nonterminals() {
            let mut rules = self.base.rules_of(id);
            let mut alternatives = self.take(id);
            // The alternatives are still the base grammar's rules, in the same order.
            alternatives.retain(|_| rules.next().is_some_and(&keeps));
            self.replace(id, alternatives);
        }
    }

    /// Fails if adding `symbols` to the size would exceed the limit, or if the pipeline has been
    /// cancelled. Call this before building anything large.
    pub(crate) fn check_room(&self, symbols: usize) -> Result<(), LimitError> {
        cancel::check()?;
        if self.size.saturating_add(symbols) <= self.options.max_size {
            Ok(())
        } else {
            Err(self.too_large())
        }
    }

    pub(crate) fn too_large(&self) -> LimitError {
        LimitError::GrammarSize { limit: self.options.max_size }
    }

    pub(crate) fn max_size(&self) -> usize {
        self.options.max_size
    }

    /// Adds a helper without rules, named after `parent`.
    pub(crate) fn add(&mut self, parent: NonterminalId) -> NonterminalId {
        let parent = self.record(parent).clone();
        let record = if self.defers_names { parent } else { self.named_after(parent) };
        self.add_as(record)
    }

    /// Like [`Self::add`], for a non-terminal that derives a subset of what `parent` derives. It is
    /// marked as a precedence layer, so it is treated as a rule in its own right, not as a helper.
    pub(crate) fn add_layer(&mut self, parent: NonterminalId) -> NonterminalId {
        let id = self.add(parent);
        self.added.last_mut().expect("it was just added").purpose = Purpose::Layer;
        id
    }

    /// Gives the added non-terminal `new` the name and the rest of the record of `removed`.
    pub(crate) fn put_in_place_of(&mut self, removed: NonterminalId, new: NonterminalId) {
        self.added[new.index() - self.base.nonterminals().len()] = self.record(removed).clone();
    }

    /// Adds a non-terminal without rules. The caller must ensure that the name in `record` is
    /// unused.
    pub(crate) fn add_as(&mut self, record: NonterminalRecord) -> NonterminalId {
        self.added.push(record);
        self.alternatives.push(Vec::new().into());
        self.removed.push(false);
        NonterminalId::new(self.alternatives.len() - 1)
    }

    /// The record for a new helper of `parent`, with the next unused name.
    pub(crate) fn named_after(&mut self, parent: NonterminalRecord) -> NonterminalRecord {
        let name = self
            .namer
            .get_or_insert_with(|| Namer::new(self.base, self.options.style))
            .name_for(&parent);
        parent.helper(name, parent.origin)
    }

    /// Adds a helper with these alternatives, named after `parent`.
    pub(crate) fn define(
        &mut self,
        parent: NonterminalId,
        alternatives: Vec<Alternative>,
    ) -> Result<NonterminalId, LimitError> {
        let id = self.add(parent);
        self.set(id, alternatives)?;
        Ok(id)
    }

    /// Removes a non-terminal, which no rule may use by the time the draft is finished. The start
    /// symbol only loses its rules.
    pub(crate) fn remove(&mut self, id: NonterminalId) {
        self.clear(id);
        self.removed[id.index()] = id != self.start;
    }

    /// Removes the non-terminals that cannot be reached from the start symbol.
    pub(crate) fn remove_unreachable(&mut self) {
        let is_reached = self.reachable();
        for id in self.nonterminals() {
            if !is_reached[id.index()] {
                self.remove(id);
            }
        }
    }

    fn reachable(&self) -> Vec<bool> {
        self.reachable_from([self.start].into_iter())
    }

    /// For each non-terminal, whether it is one of `roots` or can be reached from them.
    pub(crate) fn reachable_from(&self, roots: impl Iterator<Item = NonterminalId>) -> Vec<bool> {
        let mut is_reached = vec![false; self.alternatives.len()];
        let mut reach = |id: NonterminalId, pending: &mut Vec<NonterminalId>| {
            if !is_reached[id.index()] {
                is_reached[id.index()] = true;
                pending.push(id);
            }
        };
        let mut pending = Vec::new();
        for root in roots {
            reach(root, &mut pending);
        }
        while let Some(id) = pending.pop() {
            let used = self.symbols_of(id).filter_map(Symbol::nonterminal);
            used.for_each(|used| reach(used, &mut pending));
        }
        is_reached
    }

    /// The reachable rules as a `Grammar` that has the same ids as the draft, so that analyses can
    /// run on the work in progress.
    pub(crate) fn view(&self) -> Grammar {
        self.rules_as_builder(&self.reachable()).finish(self.start, |_, _| {})
    }

    /// Like [`Self::finish`], but every symbol stays and keeps its id, and the draft can be edited
    /// further. The rules are in the order of the ids of their left sides.
    pub(crate) fn with_same_ids(&self) -> Grammar {
        let all_wanted = vec![true; self.alternatives.len()];
        let grammar = self.rules_as_builder(&all_wanted).finish_with_repeats(self.start);
        let of_rules = self.nonterminals().flat_map(|id| self.get(id)).map(|it| it.recipe);
        self.with_lineage(grammar, of_rules.collect(), Vec::new())
    }

    /// Saves the current rules as an intermediate grammar, and resets each recipe to just build a
    /// node of its own rule in that grammar. A rewrite needs this first if undoing it depends on
    /// which of the current rules a tree node uses. Does nothing if trees are not kept.
    ///
    /// `twins` says which non-terminals were merged in the stage that ends; see
    /// [`TreeRecipes::twins`].
    pub(crate) fn end_stage(&mut self, twins: Vec<usize>) {
        if !self.recipes.are_kept() {
            return;
        }
        let all_wanted = vec![true; self.alternatives.len()];
        let grammar = self.rules_as_builder(&all_wanted).finish_with_repeats(self.start);
        // Copy every rule from the base grammar, so that the next loop sees them all, in the order
        // of their ids in `grammar`.
        for id in self.nonterminals() {
            self.get(id);
        }
        let mut of_rules = Vec::with_capacity(grammar.rules().len());
        let all = self.alternatives.iter_mut().filter_map(OnceCell::get_mut).flatten();
        for (index, alternative) in all.enumerate() {
            of_rules.push(alternative.recipe);
            alternative.recipe = RuleId::new(index).into();
        }
        self.stage_input = Some(Arc::new(self.with_lineage(grammar, of_rules, twins)));
        self.recipes = Recipes::new(true);
    }

    /// Records in `made` how it was made: its history and, if trees are kept, its input grammar and
    /// the recipe of each rule.
    fn with_lineage(&self, mut made: Grammar, of_rules: Vec<Recipe>, twins: Vec<usize>) -> Grammar {
        made.history = self.base.history.continued();
        made.lineage = Lineage::Forgotten;
        if !self.recipes.are_kept() {
            return made;
        }
        let input = self.stage_input.clone().unwrap_or_else(|| Arc::new(self.base.clone()));
        let operations = self.recipes.operations();
        made.made_from(input, Some(TreeRecipes { of_rules, operations, twins }))
    }

    /// A builder with all the draft's symbols under the same ids, but with the rules of only the
    /// non-terminals that `is_wanted` selects.
    fn rules_as_builder(&self, is_wanted: &[bool]) -> Builder {
        let mut builder = Builder::with_terminals_of(self.base);
        for id in self.nonterminals() {
            builder.nonterminal(self.record(id).clone());
        }
        for id in self.nonterminals().filter(|id| is_wanted[id.index()]) {
            for (symbols, origin) in self.right_sides(id) {
                builder.rule(id, symbols.iter().copied(), origin);
            }
        }
        builder
    }

    pub(crate) fn start(&self) -> NonterminalId {
        self.start
    }

    /// Whether the start symbol appears on any right side.
    pub(crate) fn uses_start(&self) -> bool {
        self.nonterminals()
            .flat_map(|id| self.symbols_of(id))
            .any(|symbol| symbol == self.start.into())
    }

    /// Adds a new start symbol `S'` with the rule `S' -> S`, and returns it.
    pub(crate) fn add_start(&mut self) -> Result<NonterminalId, LimitError> {
        let unit = Alternative::unit(self.start, self.record(self.start).origin);
        self.start = self.define(self.start, vec![unit])?;
        Ok(self.start)
    }

    /// Builds the resulting grammar. Removed non-terminals and unused terminals are left out, so
    /// the symbols are renumbered.
    pub(crate) fn finish(mut self) -> Grammar {
        if self.defers_names {
            self.name_added();
        }
        self.namer = None;
        let base = self.base;
        let mut builder = Builder::with_terminals_of(base);
        builder.reserve_rules(base.rules().len() + 2 * self.added.len(), self.size);
        builder.reserve_nonterminals(self.alternatives.len());
        let terminals = base.terminals().len();
        let new_symbols = self.declare_nonterminals(&mut builder);
        let renumbered = |symbol: Symbol| {
            new_symbols[symbol.index_after(terminals)].expect("a removed non-terminal is not used")
        };
        let nonterminal =
            |id: NonterminalId| renumbered(id.into()).nonterminal().expect("it stays one");

        // The rules keep their source order, except that those of a new start symbol come first.
        let mut order = self.with_added_after_their_family(base.in_source_order());
        if self.start != base.start() {
            order.sort_by_key(|&id| id != self.start);
        }
        let mut of_rules = Vec::new();
        // Only rules that were copied into the draft can have changed, and so become duplicates.
        let mut may_have_duplicates = vec![false; order.len()];
        for id in order {
            if self.recipes.are_kept() {
                // Drop duplicates before the builder does, so that each rule has just one recipe.
                let alternatives = distinct(self.take(id));
                of_rules.extend(alternatives.iter().map(|alternative| alternative.recipe));
                self.replace(id, alternatives);
            }
            let lhs = nonterminal(id);
            may_have_duplicates[lhs.index()] = self.alternatives[id.index()].get().is_some();
            for (symbols, origin) in self.right_sides(id) {
                builder.rule(lhs, symbols.iter().copied().map(renumbered), origin);
            }
            // Free each list once it is copied, to lower the peak memory use.
            self.alternatives[id.index()] = Vec::new().into();
        }
        builder.drop_unused_terminals();
        let grammar = builder.finish_checking(
            nonterminal(self.start),
            |id| may_have_duplicates[id.index()],
            |_, _| {},
        );
        self.with_lineage(grammar, of_rules, Vec::new())
    }

    /// Names the added non-terminals that were not removed. See [`Self::with_deferred_names`].
    fn name_added(&mut self) {
        let added = self.nonterminals().skip(self.base.nonterminals().len());
        for (index, id) in added.enumerate() {
            if !self.removed[id.index()] {
                self.added[index] = self.named_after(self.added[index].clone());
            }
        }
    }

    /// Adds the non-terminals that were not removed to `builder`. Returns what each symbol of the
    /// draft is in the builder: the terminals first, then the non-terminals, `None` if removed.
    fn declare_nonterminals(&self, builder: &mut Builder) -> Vec<Option<Symbol>> {
        let terminals = self.base.terminals().len();
        let mut new_symbols =
            Vec::from_iter(self.base.terminals().map(|id| Some(Symbol::from(id))));
        new_symbols.resize(terminals + self.alternatives.len(), None);
        for id in self.with_added_after_their_family(self.base.nonterminals().collect()) {
            let new_id = builder.nonterminal(self.record(id).clone());
            new_symbols[terminals + id.index()] = Some(new_id.into());
        }
        new_symbols
    }

    /// Orders the non-terminals that were not removed: the base grammar's as in `old`, and each
    /// added one after the last old member of its family. A *family* is one of the user's
    /// non-terminals together with all the helpers made for it.
    fn with_added_after_their_family(&self, old: Vec<NonterminalId>) -> Vec<NonterminalId> {
        let family = |id| self.record(id).family as usize;
        // For each family, the position of its last member in `old`.
        let families = old.iter().map(|&id| family(id) + 1).max().unwrap_or(0);
        let mut last_place = vec![0; families];
        for (place, &id) in old.iter().enumerate() {
            last_place[family(id)] = place;
        }

        // Each added non-terminal, with the position in `old` that it is to follow.
        let added = self.nonterminals().skip(old.len()).map(|id| (last_place[family(id)], id));
        let mut added = Vec::from_iter(added);
        added.sort_unstable();

        // Merge the two lists. `passed` counts the members of `old` that are in `order` so far.
        let mut order = Vec::with_capacity(self.alternatives.len());
        let mut passed = 0;
        for (place, id) in added {
            order.extend(&old[passed..place + 1]);
            passed = place + 1;
            order.push(id);
        }
        order.extend(&old[passed..]);
        order.retain(|id| !self.removed[id.index()]);
        order
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transform::test_support::{grammar, id, rules};

    #[test]
    fn a_trial_reports_its_size_and_is_undone() {
        let grammar = grammar("S -> a b | c");
        let mut draft = Draft::new(&grammar, &Options::default());
        let start = id(&grammar, "S");
        let copy_rules =
            |draft: &mut Draft| draft.define(start, draft.get(start).to_vec()).map(drop);
        assert_eq!(draft.size_after(&[], 4, copy_rules), Some(8));
        assert_eq!(draft.size_after(&[], 3, copy_rules), None);
        assert_eq!((draft.size(), draft.nonterminals().len()), (4, 1));
    }

    #[test]
    fn late_naming_spends_no_name_on_a_removed_helper() {
        let grammar = grammar("S -> a");
        let mut draft = Draft::new(&grammar, &Options::default()).with_deferred_names();
        let discarded = draft.add(grammar.start());
        draft.remove(discarded);
        draft.add_start().unwrap();
        assert_eq!(rules(&draft.finish(), "S'"), "S");
    }
}
