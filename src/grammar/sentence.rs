//! Sentences and their derivations.

use rustc_hash::FxHashMap;

use super::{Grammar, RuleId, Symbol, TerminalId};

pub(crate) type Sentence = Vec<TerminalId>;

/// A word of an input: a terminal, or `None` for one that the grammar does not have.
pub(crate) type Word = Option<TerminalId>;

/// The rules of a leftmost derivation. It is a parse tree in preorder, flat however deep that is.
pub(crate) type Derivation = Vec<RuleId>;

/// For each terminal of one grammar, that of the same name in another.
pub(crate) fn translation(from: &Grammar, to: &Grammar) -> Vec<Word> {
    let by_name: FxHashMap<&str, _> = to.terminals().map(|id| (to.name(id), id)).collect();
    from.terminals().map(|id| by_name.get(from.name(id)).copied()).collect()
}

/// What the rules derive from the start symbol; `None` if they are no leftmost derivation.
pub(crate) fn sentence_of(grammar: &Grammar, derivation: &[RuleId]) -> Option<Sentence> {
    let (mut sentence, mut pending) = (Vec::new(), vec![Symbol::from(grammar.start())]);
    let mut rules = derivation.iter();
    while let Some(symbol) = pending.pop() {
        match symbol {
            Symbol::Terminal(id) => sentence.push(id),
            Symbol::Nonterminal(id) => {
                let next = rules.next().filter(|rule| rule.index() < grammar.rules().len())?;
                let rule = Some(grammar.rule(*next)).filter(|rule| rule.lhs == id)?;
                pending.extend(rule.rhs.iter().rev());
            }
        }
    }
    rules.next().is_none().then_some(sentence)
}
