//! The public way to build a grammar in code, from the names of its symbols.
//!
//! For example, `.rule("S", ["a", "S"]).empty_rule("S")` gives `S -> a S | ε`. The names are
//! resolved only in [`GrammarBuilder::build`], so a rule may use a non-terminal that is defined
//! later.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::builder::Builder;
use super::{Grammar, NonterminalRecord, Symbol, TerminalForm, TerminalRecord};
use crate::source::Span;
use crate::util::text::backticked;

/// Makes a [`Grammar`] from names. As in a file, a name that has a rule is a non-terminal, any
/// other name is a terminal, and a rule that is given twice counts once.
///
/// ```
/// use cfgpipe::Grammar;
///
/// let grammar = Grammar::builder().rule("List", ["x", "List"]).empty_rule("List").build()?;
/// assert_eq!(grammar.to_string(), "List -> x List | ε\n");
/// # Ok::<(), cfgpipe::BuildError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct GrammarBuilder {
    /// The left side and the right side of each rule.
    rules: Vec<(SmolStr, Vec<SmolStr>)>,
    start: Option<SmolStr>,
}

/// Why a [`GrammarBuilder`] could not make a grammar.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, miette::Diagnostic)]
#[non_exhaustive]
pub enum BuildError {
    /// No rule was given.
    #[error("the grammar has no rules")]
    #[diagnostic(code("no-rules"))]
    NoRules,
    /// The start symbol, whose name this holds, has no rule.
    #[error("the start symbol {} has no rule", backticked(.0))]
    #[diagnostic(code("unknown-start"))]
    UnknownStart(String),
    /// A name is the empty string.
    #[error("a symbol has an empty name")]
    #[diagnostic(code("bad-name"), help("for ε, use `empty_rule`"))]
    EmptyName,
}

impl GrammarBuilder {
    /// Adds the rule `lhs -> rhs`.
    #[must_use]
    pub fn rule(mut self, lhs: impl AsRef<str>, rhs: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.rules.push((SmolStr::new(lhs), rhs.into_iter().map(SmolStr::new).collect()));
        self
    }

    /// Adds the rule `lhs -> ε`.
    #[must_use]
    pub fn empty_rule(self, lhs: impl AsRef<str>) -> Self {
        self.rule(lhs, std::iter::empty::<&str>())
    }

    /// Sets the start symbol. The default is the left side of the first rule.
    #[must_use]
    pub fn start(mut self, name: impl AsRef<str>) -> Self {
        self.start = Some(SmolStr::new(name));
        self
    }

    /// Builds the grammar. It has no source text, so all its origins are empty spans.
    ///
    /// # Errors
    /// If there are no rules, the start symbol has no rule, or a name is empty.
    pub fn build(&self) -> Result<Grammar, BuildError> {
        let (first_lhs, _) = self.rules.first().ok_or(BuildError::NoRules)?;
        let mut builder = Builder::default();
        let symbols = self.add_symbols(&mut builder)?;
        let nonterminal = |name: &SmolStr| symbols.get(name).and_then(|id| id.nonterminal());
        for (lhs, rhs) in &self.rules {
            let lhs = nonterminal(lhs).expect("a name that has a rule is a non-terminal");
            builder.rule(lhs, rhs.iter().map(|name| symbols[name]), Span::default());
        }
        let start_name = self.start.as_ref().unwrap_or(first_lhs);
        let Some(start) = nonterminal(start_name) else {
            return Err(BuildError::UnknownStart(start_name.to_string()));
        };
        let ignore_repeat = |_, _| {};
        Ok(builder.finish(start, ignore_repeat))
    }

    /// Adds a symbol to `builder` for each name, in order of appearance, and returns them by name.
    fn add_symbols(
        &self,
        builder: &mut Builder,
    ) -> Result<FxHashMap<&SmolStr, Symbol>, BuildError> {
        let left_sides: FxHashSet<&SmolStr> = self.rules.iter().map(|(lhs, _)| lhs).collect();
        let origin = Span::default();
        let mut symbols = FxHashMap::default();
        for name in self.rules.iter().flat_map(|(lhs, rhs)| std::iter::once(lhs).chain(rhs)) {
            if name.is_empty() {
                return Err(BuildError::EmptyName);
            }
            let Entry::Vacant(entry) = symbols.entry(name) else { continue };
            if left_sides.contains(name) {
                // Each non-terminal starts its own family, which those generated for it will join.
                let family = builder.nonterminal_count() as u32;
                let record = NonterminalRecord::new(name.clone(), origin, family);
                entry.insert(Symbol::Nonterminal(builder.nonterminal(record)));
            } else {
                let record = TerminalRecord::new(name.clone(), origin, TerminalForm::Bare);
                entry.insert(Symbol::Terminal(builder.terminal(record)));
            }
        }
        Ok(symbols)
    }
}

impl Grammar {
    /// Returns an empty builder, for making a grammar in code.
    pub fn builder() -> GrammarBuilder {
        GrammarBuilder::default()
    }
}
