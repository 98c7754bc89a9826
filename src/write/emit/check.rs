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
use crate::grammar::{Grammar, Symbol, TerminalForm, TerminalRecord};

/// Whether `copy` has the rules of `written`, symbol for symbol, in the order in which they were
/// emitted. Only the symbols in `renamed` may have different names.
pub(super) fn is_same_grammar(
    written: &Grammar,
    renamed: &[(Symbol, String)],
    copy: &Grammar,
) -> bool {
    let renamed: FxHashSet<Symbol> = renamed.iter().map(|&(symbol, _)| symbol).collect();
    let is_alike = |ours: Symbol, theirs: Symbol| match (ours, theirs) {
        (Symbol::Nonterminal(_), Symbol::Nonterminal(_)) => {
            renamed.contains(&ours) || written.name(ours) == copy.name(theirs)
        }
        (Symbol::Terminal(our_id), Symbol::Terminal(their_id)) => {
            renamed.contains(&ours)
                || is_same_terminal(written.terminal_record(our_id), copy.terminal_record(their_id))
        }
        _ => false,
    };
    // Pairs two symbols, and returns false if they differ or `ours` already has another partner.
    let mut partners: FxHashMap<Symbol, Symbol> = FxHashMap::default();
    let mut pair = |ours: Symbol, theirs: Symbol| match partners.insert(ours, theirs) {
        Some(known) => known == theirs,
        None => is_alike(ours, theirs),
    };
    if written.rules().len() != copy.rules().len()
        || !pair(written.start().into(), copy.start().into())
    {
        return false;
    }
    let rules = start_first(written).into_iter().flat_map(|lhs| written.rules_of(lhs));
    for (ours, theirs) in rules.zip(copy.rules()) {
        let is_same_rule = ours.rhs.len() == theirs.rhs.len()
            && pair(ours.lhs.into(), theirs.lhs.into())
            && ours.rhs.iter().zip(theirs.rhs).all(|(&ours, &theirs)| pair(ours, theirs));
        if !is_same_rule {
            return false;
        }
    }
    partners.len() == copy.symbols().count()
}

/// Whether `copy` is what the terminal `written` may be read back as.
fn is_same_terminal(written: &TerminalRecord, copy: &TerminalRecord) -> bool {
    if written.form == TerminalForm::End && copy.form == TerminalForm::End {
        return true;
    }
    let is_same = if copy.set.is_some() {
        written.set.is_some()
            && written.characters() == copy.characters()
            && written.exceptions().len() == copy.exceptions().len()
    } else {
        written.value() == copy.value() || written.name == copy.name
    };
    // A character that was written as a code point, such as `#xA`, is read as a set of one.
    let only_character = copy.characters().and_then(|characters| characters.only());
    is_same || (only_character.is_some() && only_character == written.exact_character())
}
