//! Chomsky normal form.

use rustc_hash::FxHashMap;

use super::draft::{Alternative, Draft};
use super::{Error, Options, drop_epsilon, drop_units, drop_useless, has_epsilon_only_at_start};
use crate::grammar::{Grammar, NonterminalId, Symbol};
use crate::limits::LimitError;

/// Converts to Chomsky normal form: every rule is `A -> B C` or `A -> a`, but for an ε-rule of the
/// start symbol, which stands on no right side. Nothing useless is left. Rules are cut into pairs
/// before ε-rules are removed, which keeps the size at most quadratic.
///
/// # Errors
/// If the result, or a stage of it, would pass the size limit.
pub fn cnf(grammar: &Grammar, options: &Options) -> Result<Grammar, Error> {
    let paired = in_pairs(&drop_useless(grammar, options)?, options)?;
    drop_useless(&drop_units(&drop_epsilon(&paired, options)?, options)?, options)
}

pub(crate) fn is_cnf(grammar: &Grammar) -> bool {
    use Symbol::{Nonterminal, Terminal};
    has_epsilon_only_at_start(grammar)
        && grammar
            .rules()
            .all(|rule| matches!(rule.rhs, [] | [Terminal(_)] | [Nonterminal(_), Nonterminal(_)]))
}

/// No right side is longer than two, and a terminal stands alone. Equal pieces share one name.
fn in_pairs(grammar: &Grammar, options: &Options) -> Result<Grammar, LimitError> {
    let mut draft = Draft::new(grammar, options);
    if draft.uses_start() {
        draft.add_start()?;
    }
    let mut names: FxHashMap<Vec<Symbol>, NonterminalId> = FxHashMap::default();
    for lhs in grammar.in_source_order() {
        let mut alternatives = draft.take(lhs);
        for Alternative { symbols, origin } in
            alternatives.iter_mut().filter(|alternative| alternative.symbols.len() > 1)
        {
            let mut name_for = |piece: Vec<Symbol>| -> Result<Symbol, LimitError> {
                if !names.contains_key(&piece) {
                    names.insert(
                        piece.clone(),
                        draft.define(
                            lhs,
                            vec![Alternative { symbols: piece.clone(), origin: *origin }],
                        )?,
                    );
                }
                Ok(names[&piece].into())
            };
            for symbol in symbols.iter_mut().filter(|symbol| symbol.terminal().is_some()) {
                *symbol = name_for(vec![*symbol])?;
            }
            while symbols.len() > 2 {
                let pair = symbols.split_off(symbols.len() - 2);
                symbols.push(name_for(pair)?);
            }
        }
        draft.set(lhs, alternatives)?;
    }
    Ok(draft.finish())
}
