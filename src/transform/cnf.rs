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
//!
//! A rule's *recipe* converts its parse trees back. A *parcel* holds the subtrees of an added
//! non-terminal until the rule that uses it unpacks (*spreads*) them. See `transform::recipes`.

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
    let paired = binarise_grammar(&useful, options, journal)?;
    let without_epsilon = drop_epsilon_explained(&paired, options, journal)?;
    let without_units = drop_units_explained(&without_epsilon, options, journal)?;
    drop_useless_explained(&without_units, options, journal)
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
fn binarise_grammar(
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
    let mut names = PieceNames::default();
    for lhs in grammar.in_source_order() {
        let before = journal.snapshot(&draft, &[lhs]);
        let first_new = draft.nonterminals().len();
        let mut alternatives = draft.take(lhs);
        let work = work_needed(&alternatives);
        for alternative in &mut alternatives {
            if alternative.symbols.len() > 1 {
                binarise_alternative(&mut draft, lhs, alternative, &mut names)?;
            }
        }
        draft.set(lhs, alternatives)?;
        if let Some(work) = work {
            journal.record(|| {
                let action = format!("In {}, {work}", draft.mention(lhs));
                let changed: Vec<_> =
                    [lhs].into_iter().chain(draft.nonterminals().skip(first_new)).collect();
                Step { action, before, after: draft.format_rules_of(changed.into_iter()) }
            });
        }
    }
    Ok(draft.finish())
}

/// The new non-terminal that stands for each *piece*: a single terminal, or a pair of symbols.
type PieceNames = FxHashMap<Vec<Symbol>, NonterminalId>;

/// Turns an alternative of `lhs` that has two or more symbols into a pair of non-terminals.
fn binarise_alternative(
    draft: &mut Draft,
    lhs: NonterminalId,
    alternative: &mut Alternative,
    names: &mut PieceNames,
) -> Result<(), LimitError> {
    let Alternative { symbols, origin, recipe } = alternative;
    let mut name_for = |draft: &mut Draft, piece: Vec<Symbol>| -> Result<Symbol, LimitError> {
        if let Some(&name) = names.get(&piece) {
            return Ok(name.into());
        }
        // A lone terminal is passed up as it is. A pair is packed into a parcel.
        let recipe = if piece.len() == 1 { Recipe::DONE } else { draft.recipes.parcel() };
        let name = draft.define(lhs, vec![Alternative::joined(&[&piece], *origin, recipe)])?;
        names.insert(piece, name);
        Ok(name.into())
    };
    for symbol in symbols.iter_mut().filter(|symbol| symbol.terminal().is_some()) {
        *symbol = name_for(draft, vec![*symbol])?;
    }
    while symbols.len() > 2 {
        let last_pair = symbols.drain(symbols.len() - 2..).collect();
        // The old recipe expects the pair's two values, so unpack their parcel first.
        *recipe = draft.recipes.spread(symbols.len(), *recipe);
        symbols.push(name_for(draft, last_pair)?);
    }
    Ok(())
}

/// Says what [`binarise_alternative`] will do to these alternatives. `None` if it will leave them
/// as they are.
fn work_needed(alternatives: &[Alternative]) -> Option<&'static str> {
    let has_accompanied_terminal = alternatives.iter().any(|Alternative { symbols, .. }| {
        symbols.len() > 1 && symbols.iter().any(|symbol| symbol.terminal().is_some())
    });
    let has_long_rule = alternatives.iter().any(|alternative| alternative.symbols.len() > 2);
    match (has_accompanied_terminal, has_long_rule) {
        (true, true) => Some(
            "replace each terminal that is not alone in its rule with a new non-terminal, \
             and split long rules into rules of two symbols",
        ),
        (true, false) => {
            Some("replace each terminal that is not alone in its rule with a new non-terminal")
        }
        (false, true) => Some("split long rules into rules of two symbols"),
        (false, false) => None,
    }
}
