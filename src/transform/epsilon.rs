//! Removes ε-rules: rules with an empty right side.
//!
//! ```text
//! S -> A b        becomes      S -> A b | b
//! A -> a | ε                   A -> a
//! ```
//!
//! Each rule is replaced by its *variants*, one for each way to leave out some of its nullable
//! symbols (Hopcroft and Ullman, *Introduction to Automata Theory, Languages, and Computation*,
//! 1979). A rule with n nullable symbols has up to 2ⁿ variants, so a rule with many is first split
//! into a chain of short rules.
//!
//! A rule's *recipe* converts its parse trees back. A *parcel* holds the subtrees of an added
//! non-terminal until the rule that uses it unpacks (*spreads*) them. See `transform::recipes`.

use super::draft::{Alternative, Draft, distinct};
use super::journal::{Changed, Journal, SHOWN_MEMBERS};
use super::recipes::{EmptyTrees, Recipes};
use super::{Error, Options, TEXTBOOK_SIZE};
use crate::analysis::{Nullable, Usefulness};
use crate::grammar::{Grammar, NonterminalId, Recipe, Symbol};
use crate::limits::LimitError;
use crate::source::Span;
use crate::util::text::listed;

/// Removes ε-rules. If the language contains ε, the start symbol keeps an ε-rule and appears on no
/// right side. A rule with many nullable symbols is split into pieces first, so the result has
/// linear size.
///
/// # Errors
/// If the result would exceed the size limit.
pub fn drop_epsilon(grammar: &Grammar, options: &Options) -> Result<Grammar, Error> {
    drop_epsilon_explained(grammar, options, &mut Journal::default())
}

/// Like [`drop_epsilon`], and records its steps in `journal`.
pub(crate) fn drop_epsilon_explained(
    grammar: &Grammar,
    options: &Options,
    journal: &mut Journal,
) -> Result<Grammar, Error> {
    if has_epsilon_only_at_start(grammar) {
        return Ok(grammar.clone());
    }
    let nullable = Nullable::of(grammar);
    journal.remark(|| {
        let members = grammar.in_source_order().into_iter().filter(|&id| nullable.contains(id));
        let names: Vec<String> = members.map(|id| grammar.mention(id)).collect();
        format!("Find the nullable non-terminals: {}", listed(names.into_iter(), SHOWN_MEMBERS))
    });
    let after = without_epsilon(grammar, &nullable, options)?;
    let start = after.mention(after.start());
    journal.record_changes_as(grammar, &after, |kind, name| match kind {
        Changed::Removed => format!("Remove {name}, which derives only ε"),
        Changed::Added if name == start => {
            format!("Add the start symbol {name}, to keep ε in the language")
        }
        Changed::Added => {
            format!("Add {name} for the rest of a rule that has many nullable symbols")
        }
        Changed::Rewritten if name == start && nullable.contains(grammar.start()) => {
            format!(
                "In {name}, add an alternative for each way to leave out nullable \
                 symbols; the start symbol keeps its ε-rule"
            )
        }
        Changed::Rewritten => format!(
            "In {name}, add an alternative for each way to leave out nullable \
             symbols, and remove any ε-rule"
        ),
    });
    Ok(after)
}

fn without_epsilon(
    grammar: &Grammar,
    nullable: &Nullable,
    options: &Options,
) -> Result<Grammar, Error> {
    let derives_non_empty = Usefulness::of(grammar).derives_non_empty(grammar);
    let is_only_empty = |id: NonterminalId| nullable.contains(id) && !derives_non_empty[id.index()];
    // A rule with more nullable symbols than this is split. An exercise gets a higher limit, so
    // that the result is the one a textbook would give.
    let max_optional = if grammar.size() <= TEXTBOOK_SIZE { 6 } else { 3 };
    let mut draft = Draft::new(grammar, options);
    let empty_trees = EmptyTrees::of(grammar, nullable, &draft.recipes);
    for lhs in grammar.nonterminals() {
        draft.clear(lhs);
        if is_only_empty(lhs) {
            draft.remove(lhs);
            continue;
        }
        let mut alternatives = Vec::new();
        let mut size = 0;
        for rule in grammar.rules_of(lhs) {
            // Symbols that derive only ε are left out of every variant. Going from right to left
            // keeps the positions in the recipe valid.
            let mut parts = Vec::new();
            let mut recipe = rule.id.into();
            for (at, &symbol) in rule.rhs.iter().enumerate().rev() {
                let empty_tree = empty_trees.get(symbol);
                if symbol.nonterminal().is_some_and(is_only_empty) {
                    recipe = draft.recipes.fold(at, 0, empty_tree, recipe);
                } else {
                    parts.push(Part { symbol, is_optional: nullable.contains(symbol), empty_tree });
                }
            }
            parts.reverse();

            let variants =
                variants_of_pieces(&mut draft, lhs, &parts, max_optional, rule.origin, recipe)?;
            size += variants.iter().map(|variant| variant.symbols.len()).sum::<usize>();
            draft.check_room(size)?;
            // A variant `A -> A` would add nothing to the language.
            alternatives
                .extend(variants.into_iter().filter(|variant| variant.symbols[..] != [lhs.into()]));
        }
        draft.set(lhs, distinct(alternatives))?;
    }
    // If the language contains ε, give an ε-rule to a start symbol that no rule uses.
    if let Some(witness) = nullable.witness(grammar.start()) {
        let start = if draft.uses_start() { draft.add_start()? } else { grammar.start() };
        let mut alternatives = draft.take(start);
        let empty_tree = empty_trees.get(grammar.start().into());
        alternatives.push(Alternative::empty(grammar.rule(witness).origin, empty_tree));
        draft.set(start, alternatives)?;
    }
    Ok(draft.finish())
}

/// Whether the grammar has no ε-rule, except perhaps for a start symbol that no rule uses.
pub(crate) fn has_epsilon_only_at_start(grammar: &Grammar) -> bool {
    let is_start_used = grammar.rules().any(|rule| rule.rhs.contains(&grammar.start().into()));
    grammar
        .rules()
        .all(|rule| !rule.rhs.is_empty() || (rule.lhs == grammar.start() && !is_start_used))
}

/// One symbol of a right side whose variants are being generated.
#[derive(Clone, Copy)]
struct Part {
    symbol: Symbol,
    /// Whether a variant may leave the symbol out, because it is nullable.
    is_optional: bool,
    /// The recipe that restores the symbol's tree in a variant that leaves it out.
    empty_tree: Recipe,
}

/// The variants of a right side. If it has more than `max_optional` optional parts, it is first
/// split into a chain of pieces that have at most three optional parts each. Every piece after the
/// first becomes a new non-terminal, which is optional if all the parts that it covers are.
fn variants_of_pieces(
    draft: &mut Draft,
    lhs: NonterminalId,
    parts: &[Part],
    max_optional: usize,
    origin: Span,
    recipe: Recipe,
) -> Result<Vec<Alternative>, LimitError> {
    let recipes = draft.recipes.clone();
    let optional: Vec<usize> =
        (0..parts.len()).filter(|&position| parts[position].is_optional).collect();
    if optional.len() <= max_optional {
        return Ok(variants(parts, origin, recipe, &recipes));
    }
    let last_required = parts.iter().rposition(|part| !part.is_optional);
    // A new piece begins at the third optional part, the fifth, and so on, but never at the last.
    let cuts: Vec<usize> =
        optional[..optional.len() - 1].iter().copied().skip(2).step_by(2).collect();
    let names: Vec<NonterminalId> = cuts.iter().map(|_| draft.add(lhs)).collect();
    // Define the pieces from right to left. Each has the parts from its cut to `end`, followed by
    // `rest`, which stands for the piece after it.
    let mut end = parts.len();
    let mut rest = None;
    for (&cut, &name) in cuts.iter().zip(&names).rev() {
        let piece = [&parts[cut..end], rest.as_slice()].concat();
        let parcel = recipes.parcel();
        draft.set(name, distinct(variants(&piece, origin, parcel, &recipes)))?;
        let is_optional = last_required.is_none_or(|required| required < cut);
        let mut empty_tree = parcel;
        for (at, part) in piece.iter().enumerate().rev() {
            empty_tree = recipes.fold(at, 0, part.empty_tree, empty_tree);
        }
        end = cut;
        rest = Some(Part { symbol: name.into(), is_optional, empty_tree });
    }

    // The first piece stays in the rule itself, whose recipe must first unpack the other pieces.
    let recipe = cuts.iter().rfold(recipe, |then, &cut| recipes.spread(cut, then));
    let first_piece = [&parts[..end], rest.as_slice()].concat();
    Ok(variants(&first_piece, origin, recipe, &recipes))
}

/// Every non-empty sequence that results from leaving out some of the optional parts. The complete
/// sequence comes first.
fn variants(parts: &[Part], origin: Span, recipe: Recipe, recipes: &Recipes) -> Vec<Alternative> {
    let optional_count = parts.iter().filter(|part| part.is_optional).count();
    // `left_out` has a bit for each optional part. The lowest bit is that of the rightmost part.
    let variant = |left_out: u32| {
        let mut bits = (0..optional_count).map(|bit| left_out >> bit & 1 == 1);
        let mut variant = Alternative::empty(origin, recipe);
        for (at, part) in parts.iter().enumerate().rev() {
            if part.is_optional && bits.next() == Some(true) {
                variant.recipe = recipes.fold(at, 0, part.empty_tree, variant.recipe);
            } else {
                variant.symbols.push(part.symbol);
            }
        }
        variant.symbols.reverse();
        variant
    };
    (0..1 << optional_count).map(variant).filter(|variant| !variant.symbols.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transform::test_support::{grammar, rules};

    #[test]
    fn variants_leave_out_each_subset_of_the_nullable_symbols() {
        let grammar = grammar("S -> A x B; A -> a | ε; B -> b | ε");
        let result = drop_epsilon(&grammar, &Options::default()).unwrap();
        assert_eq!(rules(&result, "S"), "A x B | A x | x B | x");
    }

    #[test]
    fn the_start_symbol_may_keep_epsilon_only_if_no_rule_uses_it() {
        assert!(has_epsilon_only_at_start(&grammar("S -> a | ε")));
        assert!(!has_epsilon_only_at_start(&grammar("S -> a S | ε")));
        assert!(!has_epsilon_only_at_start(&grammar("S -> A; A -> ε")));
    }
}
