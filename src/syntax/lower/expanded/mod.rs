//! Supplies the rules that a file uses without spelling them out.
//!
//! ABNF has built-in rules such as `ALPHA` (`abnf`). Menhir and Lark have rules with parameters,
//! such as `list(expr)` (`instances`), and Menhir has `%inline` rules (`inline`). The result is
//! again a list of AST rules, which are then lowered like any others.

mod abnf;
mod inline;
mod instances;
mod shared_prec;

use instances::{LibrarySpans, Setting};
use rustc_hash::FxHashMap;

use crate::ast::{File, Rule};
use crate::diagnostic::Diagnostic;
use crate::syntax::notation::Notation;
use crate::syntax::readers::built_in;
use crate::tools::Expansion;

/// The rules to lower, or `None` if the file's own rules need no expansion. The rules named in
/// `starts` are kept even if they are `%inline`.
pub(super) fn rules(
    file: &File,
    notation: Notation,
    starts: &[&str],
    max_size: usize,
) -> Result<Option<Vec<Rule>>, Diagnostic> {
    if notation == Notation::Abnf {
        return Ok(Some(abnf::completed(&file.rules)));
    }
    let Some(Expansion { mut rules, .. }) =
        expansion(file, notation, LibrarySpans::OfCall, max_size)?
    else {
        return Ok(None);
    };
    rules.iter_mut().for_each(shared_prec::distribute);
    Ok(Some(if rules.iter().any(Rule::is_inline) { inline::inlined(rules, starts) } else { rules }))
}

/// As [`expansion`], for a file that has already been lowered. The instances of built-in templates
/// point into the text of the tool's library.
pub(in crate::syntax) fn expansion_with_library_text(
    file: &File,
    notation: Notation,
    max_size: usize,
) -> Option<Expansion> {
    expansion(file, notation, LibrarySpans::Own, max_size).ok()?
}

/// The rules with an instance for each use of a template, or `None` if the notation has no templates.
fn expansion(
    file: &File,
    notation: Notation,
    library_spans: LibrarySpans,
    max_size: usize,
) -> Result<Option<Expansion>, Diagnostic> {
    let tool = notation.tool();
    let Some(library) = tool.template_library() else { return Ok(None) };
    let library = &built_in(notation, library);
    let setting =
        Setting { tool, library, library_spans, declarations: &file.declarations, max_size };
    instances::ground(&not_overridden(&file.rules), &setting).map(Some)
}

/// The rules that no later `%override` of Lark replaces.
fn not_overridden(rules: &[Rule]) -> Vec<&Rule> {
    let overrides = |rule: &&Rule| rule.signature.as_ref().is_some_and(|it| it.overrides);
    let latest: FxHashMap<&str, _> =
        rules.iter().filter(overrides).map(|rule| (rule.name.as_str(), rule.span)).collect();
    let counts =
        |rule: &&Rule| latest.get(rule.name.as_str()).is_none_or(|&latest| rule.span >= latest);
    rules.iter().filter(counts).collect()
}
