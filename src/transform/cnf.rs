//! Converts a grammar to Chomsky normal form, in which every rule is `A -> B C` or `A -> a`.
//!
//! ```text
//! S -> a B c      becomes      S -> S' S_3      S'  -> a      S_3 -> B S''
//! B -> b                       B -> b           S'' -> c
//! ```
//!
//! The stages are: remove useless rules; split long rules into pairs; remove ε-rules; remove unit
//! rules; and remove useless rules again. Splitting before removing ε-rules avoids exponential
//! growth (Lange and Leiß, *To CNF or not to CNF? An Efficient Yet Presentable Version of the CYK
//! Algorithm*, 2009).

use rustc_hash::FxHashMap;

use super::draft::{Alternative, Draft};
use super::epsilon::{drop_epsilon_explained, has_epsilon_only_at_start};
use super::journal::{Journal, Step};
use super::prune::drop_useless_explained;
use super::units::drop_units_explained;
use super::{Error, Options};
use crate::grammar::{Grammar, NonterminalId, Recipe, Symbol};
use crate::limits::LimitError;

/// Converts to Chomsky normal form: every rule is `A -> B C` or `A -> a`, except that the start
/// symbol may have an ε-rule. The start symbol appears on no right side, and no useless symbol is
/// left. The result has at most quadratic size.
///
/// # Errors
/// If the result, or an intermediate grammar, would exceed the size limit.
pub fn cnf(grammar: &Grammar, options: &Options) -> Result<Grammar, Error> {
    cnf_explained(grammar, options, &mut Journal::default())
}

/// Like [`cnf`], and records its steps in `journal`.
pub(crate) fn cnf_explained(
    grammar: &Grammar,
    options: &Options,
    journal: &mut Journal,
) -> Result<Grammar, Error> {
    let useful = drop_useless_explained(grammar, options, journal)?;
    let paired = binarised(&useful, options, journal)?;
    let without_epsilon = drop_epsilon_explained(&paired, options, journal)?;
    drop_useless_explained(
        &drop_units_explained(&without_epsilon, options, journal)?,
        options,
        journal,
    )
}

pub(crate) fn is_cnf(grammar: &Grammar) -> bool {
    use Symbol::{Nonterminal, Terminal};
    has_epsilon_only_at_start(grammar)
        && grammar
            .rules()
            .all(|rule| matches!(rule.rhs, [] | [Terminal(_)] | [Nonterminal(_), Nonterminal(_)]))
}

/// Rewrites the grammar so that no right side has more than two symbols, a terminal appears only as
/// a whole right side, and no rule uses the start symbol. All occurrences of the same terminal or
/// pair share one new non-terminal.
fn binarised(
    grammar: &Grammar,
    options: &Options,
    journal: &mut Journal,
) -> Result<Grammar, LimitError> {
    let mut draft = Draft::new(grammar, options);
    if draft.uses_start() {
        let start = draft.add_start()?;
        journal.record(|| Step {
            action: format!(
                "Add the start symbol {}, which appears on no right side",
                draft.mention(start)
            ),
            before: Vec::new(),
            after: draft.format_rules_of([start].into_iter()),
        });
    }
    let mut names: FxHashMap<Vec<Symbol>, NonterminalId> = FxHashMap::default();
    for lhs in grammar.in_source_order() {
        let (before, first_new) = (journal.snapshot(&draft, &[lhs]), draft.nonterminals().len());
        let mut alternatives = draft.take(lhs);
        let long = alternatives.iter().filter(|alternative| alternative.symbols.len() > 1);
        let has_terminal_in_long_rule = long.clone().any(|alternative| {
            alternative.symbols.iter().any(|symbol| symbol.terminal().is_some())
        });
        let is_long = long.clone().any(|alternative| alternative.symbols.len() > 2);
        let recipes = draft.recipes.clone();
        for Alternative { symbols, origin, recipe } in
            alternatives.iter_mut().filter(|alternative| alternative.symbols.len() > 1)
        {
            let mut name_for = |piece: Vec<Symbol>| -> Result<Symbol, LimitError> {
                if !names.contains_key(&piece) {
                    let recipe = if piece.len() == 1 { Recipe::DONE } else { recipes.parcel() };
                    let name =
                        draft.define(lhs, vec![Alternative::joined(&[&piece], *origin, recipe)])?;
                    names.insert(piece.clone(), name);
                }
                Ok(names[&piece].into())
            };
            for symbol in symbols.iter_mut().filter(|symbol| symbol.terminal().is_some()) {
                *symbol = name_for(vec![*symbol])?;
            }
            while symbols.len() > 2 {
                let pair = symbols.drain(symbols.len() - 2..).collect();
                *recipe = recipes.spread(symbols.len(), *recipe);
                symbols.push(name_for(pair)?);
            }
        }
        draft.set(lhs, alternatives)?;
        if has_terminal_in_long_rule || is_long {
            journal.record(|| {
                let stages = [
                    has_terminal_in_long_rule.then_some(
                        "replace each terminal that is not alone in its rule with a new \
                         non-terminal",
                    ),
                    is_long.then_some("split long rules into rules of two symbols"),
                ];
                let stages: Vec<&str> = stages.into_iter().flatten().collect();
                let action = format!("In {}, {}", draft.mention(lhs), stages.join(", and "));
                let changed: Vec<_> =
                    [lhs].into_iter().chain(draft.nonterminals().skip(first_new)).collect();
                Step { action, before, after: draft.format_rules_of(changed.into_iter()) }
            });
        }
    }
    Ok(draft.finish())
}
