//! Restores the author's groups, options and repeats after precedence was written into the rules
//! that Lark expands them to (see `expansion`).
//!
//! ```text
//! written:    e: e ("+" | "-") e | N
//! layered:    e -> e_primary + e | e_primary - e | e_primary
//! restored:   e: e_primary ("+" | "-") e | e_primary
//! ```
//!
//! An alternative is restored in a layer if that layer has all its variants. They must agree on the
//! layer of each symbol outside the operators, and have the symbols inside them as written. Any
//! other alternative stays multiplied out, and names a list where the author wrote a repeat.
//!
//! A rule's *recipe* converts its parse trees back; see `transform::recipes`.
//!
//! A *layer* is a non-terminal that `precedence` made for one level of operators.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Grammar, NonterminalId, RecipeKind, Rule, Symbol};
use crate::limits::LimitError;
use crate::lr::{Method, Table};
use crate::syntax::Document;
use crate::transform::Options;
use crate::transform::draft::{Alternative, Draft, Symbols};
use crate::transform::expansion::{Expansion, Variant};

pub(super) struct Folder<'a> {
    pub document: &'a Document,
    pub expansion: &'a Expansion<'a>,
    /// A draft of the expanded grammar, with the precedence written into it. The recipe of each
    /// alternative is the expanded rule that it copies, except for the unit rules between layers.
    pub layered: &'a Draft<'a>,
    /// For each non-terminal of `layered`, the expanded non-terminal that it is a layer of.
    pub owners: &'a [NonterminalId],
}

impl Folder<'_> {
    /// The layered grammar with as many operators restored as cause no conflict. Its recipes lead
    /// to the grammar before the expansion.
    ///
    /// Lark makes a new rule for a restored repeat, and that can conflict with a list of the same
    /// items that another alternative names. Then these repeats stay lists too.
    pub(super) fn folded(&self, options: &Options) -> Result<Grammar, LimitError> {
        let (folded, named) = self.keeping(&FxHashSet::default())?;
        let conflicts = |grammar: &Grammar| {
            let expansion = Expansion::of(self.document, grammar, options)?;
            let table =
                Table::of(expansion.as_ref().map_or(grammar, |it| &it.grammar), Method::Lalr)?;
            Ok::<_, LimitError>(table.conflicts().len())
        };
        let most = if named.is_empty() { 0 } else { conflicts(&folded)? };
        if most == 0 {
            return Ok(folded);
        }
        let mut best = (most, folded);
        for kept in [named, self.lists().collect()] {
            let (other, _) = self.keeping(&kept)?;
            let count = conflicts(&other)?;
            if count < best.0 {
                best = (count, other);
            }
        }
        Ok(best.1)
    }

    fn given(&self) -> &Grammar {
        self.expansion.draft.base()
    }

    fn lists(&self) -> impl Iterator<Item = NonterminalId> + use<> {
        self.expansion.grammar.nonterminals().skip(self.given().nonterminals().len())
    }

    /// Restores all alternatives that can be restored and use none of the lists in `kept`. Also
    /// returns the lists that the result names.
    fn keeping(
        &self,
        kept: &FxHashSet<NonterminalId>,
    ) -> Result<(Grammar, FxHashSet<NonterminalId>), LimitError> {
        let (given, Expansion { grammar: expanded, is_replaced, .. }) =
            (self.given(), self.expansion);
        let (fixed, mut draft) = (self.fixed_lists(kept), self.expansion.draft.clone());
        for id in self.layered.nonterminals().skip(expanded.nonterminals().len()) {
            draft.add_as(self.layered.record(id).clone());
        }
        let is_helper = |id: NonterminalId| is_replaced.get(id.index()) == Some(&true);
        for id in draft.nonterminals() {
            let alternatives = if is_helper(id) {
                given.rules_of(id).map(Alternative::from).collect()
            } else {
                self.alternatives(id, &fixed)
            };
            draft.set(id, alternatives)?;
        }
        let is_needed = |&id: &NonterminalId| {
            let is_never_built =
                self.layered.get(id).is_empty() && expanded.has_rules(self.owners[id.index()]);
            self.owners[id.index()].index() < is_replaced.len() && !is_helper(id) && !is_never_built
        };
        let is_reached = draft.reachable_from(draft.nonterminals().filter(is_needed));
        draft.nonterminals().filter(|id| !is_reached[id.index()]).for_each(|id| draft.remove(id));
        Ok((draft.finish(), self.lists().filter(|id| is_reached[id.index()]).collect()))
    }

    /// The lists that cannot become repeats again: those in `kept`, those whose rules precedence
    /// has changed, and those that contain such a list.
    fn fixed_lists(&self, kept: &FxHashSet<NonterminalId>) -> FxHashSet<Symbol> {
        let mut fixed = FxHashSet::default();
        for id in self.lists() {
            let before: FxHashSet<_> = self.expansion.grammar.right_sides_of(id).collect();
            let after: FxHashSet<_> =
                self.layered.get(id).iter().map(|it| &it.symbols[..]).collect();
            if kept.contains(&id)
                || before != after
                || before.into_iter().flatten().any(|it| fixed.contains(it))
            {
                fixed.insert(id.into());
            }
        }
        fixed
    }

    /// The alternatives of a layer in the author's order, and then its unit rules.
    fn alternatives(&self, layer: NonterminalId, fixed: &FxHashSet<Symbol>) -> Vec<Alternative> {
        let Expansion { grammar: expanded, draft, variants, .. } = self.expansion;
        let (owner, all) = (self.owners[layer.index()], self.layered.get(layer));
        // For the right side of each expanded rule, its copies in this layer.
        let mut copies: FxHashMap<&[Symbol], Vec<Alternative>> = FxHashMap::default();
        let mut units = Vec::new();
        for alternative in all {
            let RecipeKind::Rule(rule) = alternative.recipe.kind() else {
                units.push(alternative.clone());
                continue;
            };
            let place = rule.index() - expanded.rule_ids_of(owner)[0].index();
            let copy =
                Alternative { recipe: draft.get(owner)[place].recipe, ..alternative.clone() };
            copies.entry(expanded.rule(rule).rhs).or_default().push(copy);
        }
        let copies_of = |symbols: &[Symbol]| copies.get(symbols).into_iter().flatten();
        let mut result = Vec::new();
        if owner.index() >= self.given().nonterminals().len() {
            result.extend(expanded.right_sides_of(owner).flat_map(copies_of).cloned());
            return [result, units].concat();
        }
        let present: FxHashSet<&[Symbol]> =
            copies.values().flatten().map(|it| &it.symbols[..]).collect();
        let mut covered: FxHashSet<Symbols> = FxHashSet::default();
        for rule in self.given().rules_of(owner) {
            let variants = &variants[rule.id.index()];
            let is_fixed = variants.iter().flat_map(|it| &it.symbols).any(|it| fixed.contains(it));
            if let Some(first) = variants.first().filter(|_| !is_fixed) {
                for copy in copies_of(&first.symbols) {
                    let restored = with_layers_of(copy, first, rule);
                    let needed = variants.iter().map(|it| variant_of(&restored, it));
                    if needed.clone().all(|it| present.contains(&it[..])) {
                        covered.extend(needed);
                        result.push(restored);
                    }
                }
            }
            let rest = variants.iter().flat_map(|it| copies_of(&it.symbols));
            result.extend(rest.filter(|it| covered.insert(it.symbols.clone())).cloned());
        }
        [result, units].concat()
    }
}

/// `rule`, with the layers that `copy` has for its symbols. `copy` is a copy of its `variant`.
fn with_layers_of(copy: &Alternative, variant: &Variant, rule: Rule) -> Alternative {
    let mut restored = Alternative::from(rule);
    for (place, &symbol) in variant.places.iter().zip(&copy.symbols) {
        place.iter().for_each(|&place| restored.symbols[place as usize] = symbol);
    }
    restored
}

/// The symbols of `variant`, with the layers that `restored` has.
fn variant_of(restored: &Alternative, variant: &Variant) -> Symbols {
    let symbols = variant.places.iter().zip(&variant.symbols);
    symbols.map(|(place, &own)| place.map_or(own, |it| restored.symbols[it as usize])).collect()
}
