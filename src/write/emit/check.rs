//! Checks that the grammar read back from an emitted file is the grammar that was written.
//!
//! ```text
//! written:    E -> E + T | T
//! read back:  e : e '+' t | t ;     the same, if E and T are known to have been renamed
//! ```
//!
//! The rules of both grammars are walked in step, and the symbols at equal positions are paired.
//! The pairing must be one to one, and paired symbols must have the same name or value unless
//! renamed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::job::start_first;
use crate::grammar::{Grammar, Symbol, TerminalForm};

/// Whether `copy` has the rules of `written`, symbol for symbol, in the order in which they were
/// emitted. Only the symbols in `renamed` may have different names.
pub(super) fn is_same_grammar(
    written: &Grammar,
    renamed: &[(Symbol, String)],
    copy: &Grammar,
) -> bool {
    let renamed: FxHashSet<Symbol> = renamed.iter().map(|entry| entry.0).collect();
    let is_alike = |ours: Symbol, theirs: Symbol| match (ours, theirs) {
        (Symbol::Nonterminal(_), Symbol::Nonterminal(_)) => {
            renamed.contains(&ours) || written.name(ours) == copy.name(theirs)
        }
        (Symbol::Terminal(our_id), Symbol::Terminal(their_id)) => {
            let (our, their) = (written.terminal_record(our_id), copy.terminal_record(their_id));
            let character = their.characters().and_then(|characters| characters.only());
            renamed.contains(&ours)
                || (our.form == TerminalForm::End && their.form == TerminalForm::End)
                || (our.set.is_some()
                    && their.set.is_some()
                    && our.characters() == their.characters()
                    && our.exceptions().len() == their.exceptions().len())
                || (their.set.is_none() && (our.value() == their.value() || our.name == their.name))
                || (character.is_some() && character == our.character())
        }
        _ => false,
    };
    let mut twins: FxHashMap<Symbol, Symbol> = FxHashMap::default();
    let mut are_twins = |ours: Symbol, theirs: Symbol| match twins.insert(ours, theirs) {
        Some(known) => known == theirs,
        None => is_alike(ours, theirs),
    };
    let rules = start_first(written).into_iter().flat_map(|lhs| written.rules_of(lhs));
    written.rules().len() == copy.rules().len()
        && are_twins(written.start().into(), copy.start().into())
        && rules.zip(copy.rules()).all(|(ours, theirs)| {
            ours.rhs.len() == theirs.rhs.len()
                && are_twins(ours.lhs.into(), theirs.lhs.into())
                && ours.rhs.iter().zip(theirs.rhs).all(|(&ours, &theirs)| are_twins(ours, theirs))
        })
        && twins.len() == copy.symbols().count()
}
