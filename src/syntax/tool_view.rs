//! Shows a document to the code in `tools`, which lies below `syntax` and cannot read files itself.
//!
//! [`Document::expanded`] gives the rules as the file's tool sees them, and [`Document::lowered`]
//! turns a changed copy of those rules back into a grammar.

use rustc_hash::FxHashSet;

use super::document::Document;
use super::findings::Findings;
use super::lower::{Lowering, expansion_with_library_text, lower};
use crate::ast::{File, Rule};
use crate::grammar::Grammar;
use crate::limits::DEFAULT_MAX_SIZE;
use crate::tools::{ExpandedFile, Expansion};

impl Document {
    /// The rules of the file and its imports, with an instance for each use of a template. `None`
    /// if the file is meant for no tool.
    pub(crate) fn expanded(&self) -> Option<ExpandedFile<'_>> {
        self.tool().actions()?;
        let file = self.ast();
        let expansion =
            expansion_with_library_text(file, self.notation, self.options.max_size).unwrap_or_else(
                || Expansion { rules: rules_with_imports(file), instances: Default::default() },
            );
        let library = self.tool().template_library().unwrap_or("");
        Some(ExpandedFile::new(expansion, file, &self.sources, library))
    }

    /// The grammar of `rules`, whose terminals are read as they are in this file. `None` if it
    /// would be too large.
    pub(crate) fn lowered(&self, rules: Vec<Rule>, start: &str) -> Option<Grammar> {
        let without_rules = |file: &File| File {
            span: file.span,
            declarations: file.declarations.clone(),
            lexer_rules: file.lexer_rules.clone(),
            ..File::default()
        };
        let imports = self.ast().imports.iter().map(without_rules).collect();
        let file = File { rules, imports, ..without_rules(self.ast()) };
        let options =
            self.options.clone().start(start).max_size(DEFAULT_MAX_SIZE).keeping_sets_whole();
        let lowering = Lowering::new(&self.interpretation, DEFAULT_MAX_SIZE);
        Some(lower(&file, lowering, &options, &mut Findings::new(DEFAULT_MAX_SIZE)).ok()?.grammar)
    }
}

/// Of two files that define a name, the earlier one counts.
fn rules_with_imports(main: &File) -> Vec<Rule> {
    let mut rules = Vec::new();
    let mut defined = FxHashSet::default();
    for file in main.with_imports().filter(|file| !file.is_vocabulary) {
        rules.extend(
            file.rules.iter().filter(|rule| !defined.contains(rule.name.as_str())).cloned(),
        );
        defined.extend(file.rules.iter().map(|rule| rule.name.as_str()));
    }
    rules
}
