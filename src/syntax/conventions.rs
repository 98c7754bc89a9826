//! What reading has found out about a file, for whoever writes more of it.

use super::document::{Document, ReadError};
use super::interpretation::Spacing;
use super::lower::Lowering;
use super::options::ReadOptions;
use super::read::read;
use crate::ast::Item;
use crate::limits::DEFAULT_MAX_SIZE;
use crate::source::Source;

impl Document {
    pub(crate) fn source(&self) -> &Source {
        self.sources.main()
    }

    /// How many symbols an item is in its rule.
    pub(crate) fn symbol_count(&self, item: &Item) -> usize {
        let is_epsilon =
            item.bare_name().is_some_and(|name| self.options.epsilons.iter().any(|it| it == name));
        if is_epsilon { 0 } else { Lowering::symbol_count(item, &self.interpretation) }
    }

    /// Each character is a symbol, so a name is one letter with primes or digits.
    pub(crate) fn has_letter_names(&self) -> bool {
        self.interpretation.spacing.value == Spacing::Letters
    }

    pub(crate) fn ebnf_arrow(&self) -> &str {
        &self.interpretation.ebnf.value.arrow
    }

    /// The bar and the word for ε that the user has named.
    pub(crate) fn own_marks(&self) -> (Option<&str>, Option<&str>) {
        (self.options.bar.as_deref(), self.options.epsilons.first().map(String::as_str))
    }

    /// Whether the user or the notation names the start symbol, so that no edit of the rules can.
    pub(crate) fn has_fixed_start(&self) -> bool {
        self.options.start.is_some() || self.interpretation.customary_start().is_some()
    }

    /// Reads another text as this file would be read if it had that, or with another start symbol.
    pub(crate) fn read_revised(
        &self,
        text: String,
        start: Option<&str>,
        size: usize,
    ) -> Result<Document, ReadError> {
        let start = start.map(str::to_owned).or_else(|| self.options.start.clone());
        let options = ReadOptions { start, ..self.options.clone() };
        read(self.source().revised(text), &options.max_size(size.max(DEFAULT_MAX_SIZE)))
    }
}
