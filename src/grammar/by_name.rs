//! The public way to build a grammar in code, from the names of its symbols.
//!
//! For example, `.rule("S", ["a", "S"]).empty_rule("S")` gives `S -> a S | ε`. The names are
//! resolved only in [`GrammarBuilder::build`], so a rule may use a non-terminal that is defined
//! later.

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
        self.rule(lhs, [""; 0])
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
        let first = &self.rules.first().ok_or(BuildError::NoRules)?.0;
        let defined: FxHashSet<&SmolStr> = self.rules.iter().map(|rule| &rule.0).collect();
        let mut builder = Builder::default();
        let mut symbols: FxHashMap<&SmolStr, Symbol> = FxHashMap::default();
        let origin = Span::default();
        for name in self.rules.iter().flat_map(|(lhs, rhs)| std::iter::once(lhs).chain(rhs)) {
            if name.is_empty() {
                return Err(BuildError::EmptyName);
            }
            symbols.entry(name).or_insert_with(|| {
                let family = builder.nonterminal_count() as u32;
                if defined.contains(name) {
                    builder.nonterminal(NonterminalRecord::new(name.clone(), origin, family)).into()
                } else {
                    builder
                        .terminal(TerminalRecord::new(name.clone(), origin, TerminalForm::Bare))
                        .into()
                }
            });
        }
        let nonterminal = |name: &SmolStr| {
            let id = symbols.get(name).and_then(|symbol| symbol.nonterminal());
            id.ok_or_else(|| BuildError::UnknownStart(name.to_string()))
        };
        for (lhs, rhs) in &self.rules {
            builder.rule(nonterminal(lhs)?, rhs.iter().map(|name| symbols[name]), origin);
        }
        Ok(builder.finish(nonterminal(self.start.as_ref().unwrap_or(first))?, |_, _| {}))
    }
}

impl Grammar {
    /// Returns an empty builder, for making a grammar in code.
    pub fn builder() -> GrammarBuilder {
        GrammarBuilder::default()
    }
}
