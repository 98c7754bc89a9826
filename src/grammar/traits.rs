//! `PartialEq` and `Serialize` for [`Grammar`].
//!
//! Both identify symbols by name, because an id means nothing outside its own grammar. For example,
//! the rule `S -> a S` is serialised as `{"lhs": "S", "rhs": ["a", "S"]}`.

use rustc_hash::FxHashMap;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::{Grammar, NonterminalId, Rule, Symbol};
use crate::util::json::Array;

/// Two grammars are equal if they have the same start symbol, and each non-terminal has the same
/// alternatives in the same order. Symbols are compared by name; ids and origins do not count.
impl PartialEq for Grammar {
    fn eq(&self, other: &Self) -> bool {
        let their_ids: FxHashMap<&str, NonterminalId> =
            other.nonterminals().map(|id| (other.name(id), id)).collect();
        let is_same_symbol = |(&ours, &theirs): (&Symbol, &Symbol)| {
            ours.terminal().is_some() == theirs.terminal().is_some()
                && self.name(ours) == other.name(theirs)
        };
        let is_same_rule = |(ours, theirs): (Rule, Rule)| {
            ours.rhs.len() == theirs.rhs.len()
                && ours.rhs.iter().zip(theirs.rhs).all(is_same_symbol)
        };
        let has_same_rules = |id| {
            their_ids.get(self.name(id)).is_some_and(|&counterpart| {
                let (ours, theirs) = (self.rules_of(id), other.rules_of(counterpart));
                ours.len() == theirs.len() && ours.zip(theirs).all(is_same_rule)
            })
        };
        self.name(self.start()) == other.name(other.start())
            && self.nonterminals().len() == their_ids.len()
            && self.nonterminals().all(has_same_rules)
    }
}

impl Eq for Grammar {}

/// Serialises the grammar like the `grammar` field of the JSON output; see `docs/json.md`.
impl Serialize for Grammar {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(serde::Serialize)]
        struct RuleFields<'a, R> {
            lhs: &'a str,
            rhs: R,
        }
        let rules = self.rules().map(|rule| RuleFields {
            lhs: self.key(rule.lhs),
            rhs: self.keys(rule.rhs.iter().copied()),
        });
        let mut fields = serializer.serialize_struct("Grammar", 5)?;
        fields.serialize_field("start", self.key(self.start()))?;
        fields.serialize_field("terminals", &self.keys(self.terminals()))?;
        fields.serialize_field("nonterminals", &self.keys(self.nonterminals()))?;
        fields.serialize_field("size", &self.size())?;
        fields.serialize_field("rules", &Array(rules))?;
        fields.end()
    }
}

impl Grammar {
    /// The symbols as a JSON array of their names, each spelled as by [`Self::key`].
    pub(crate) fn keys(
        &self,
        symbols: impl Iterator<Item: Into<Symbol>> + Clone,
    ) -> Array<impl Iterator<Item = &str> + Clone> {
        Array(symbols.map(|symbol| self.key(symbol)))
    }
}
