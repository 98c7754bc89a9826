//! Types for sentences and their derivations.
//!
//! ```text
//! rule 0: S -> a S      the derivation [0, 0, 1] gives the sentence a a b
//! rule 1: S -> b
//! ```

use rustc_hash::FxHashMap;

use super::{Grammar, RuleId, Symbol, TerminalId};

/// A string of terminals.
pub(crate) type Sentence = Vec<TerminalId>;

/// One token of a parser's input: a terminal, or `None` for a token that the grammar does not have.
pub(crate) type Word = Option<TerminalId>;

/// The rules of a leftmost derivation. They are also the inner nodes of the parse tree in preorder,
/// so this is a flat form of a tree of any depth.
pub(crate) type Derivation = Vec<RuleId>;

/// For each terminal of `from`, the terminal of `to` with the same name, if there is one.
pub(crate) fn translation(from: &Grammar, to: &Grammar) -> Vec<Word> {
    let by_name: FxHashMap<&str, _> = to.terminals().map(|id| (to.name(id), id)).collect();
    from.terminals().map(|id| by_name.get(from.name(id)).copied()).collect()
}

/// The sentence that the rules derive from the start symbol, or `None` if they are not a complete
/// leftmost derivation in this grammar.
pub(crate) fn sentence_of(grammar: &Grammar, derivation: &[RuleId]) -> Option<Sentence> {
    let mut sentence = Vec::new();
    let mut pending = vec![Symbol::from(grammar.start())];
    let mut rules = derivation.iter();
    while let Some(symbol) = pending.pop() {
        match symbol {
            Symbol::Terminal(id) => sentence.push(id),
            Symbol::Nonterminal(id) => {
                let &next = rules.next()?;
                if next.index() >= grammar.rules().len() {
                    return None;
                }
                let rule = grammar.rule(next);
                if rule.lhs != id {
                    return None;
                }
                pending.extend(rule.rhs.iter().rev());
            }
        }
    }
    rules.next().is_none().then_some(sentence)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::testing::grammar;

    #[test]
    fn only_a_complete_derivation_has_a_sentence() {
        let grammar = grammar("S -> a S | b");
        let [more, last] = [0, 1].map(RuleId::new);
        let sentence = sentence_of(&grammar, &[more, more, last]).unwrap();
        assert_eq!(grammar.shown_sequence(&sentence), "a a b");
        assert_eq!(sentence_of(&grammar, &[more]), None);
        assert_eq!(sentence_of(&grammar, &[last, last]), None);
    }
}
