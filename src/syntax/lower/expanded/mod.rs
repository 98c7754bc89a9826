//! The rules of notations in which a file holds more than it shows: built-in rules, and rules with
//! parameters.

mod abnf;
mod inline;
mod instances;

use rustc_hash::FxHashMap;

use crate::ast::{File, Rule};
use crate::diagnostic::Diagnostic;
use crate::syntax::notation::Notation;
use crate::syntax::readers::built_in;

/// `None` if the file's rules are all there is. `starts` may not be inlined away.
pub(super) fn rules(
    file: &File,
    notation: Notation,
    starts: &[&str],
    max_size: usize,
) -> Result<Option<Vec<Rule>>, Diagnostic> {
    if notation == Notation::Abnf {
        return Ok(Some(abnf::completed(&file.rules)));
    }
    let Some(library) = notation.tool().template_library() else { return Ok(None) };
    let rules =
        instances::ground(&not_overridden(&file.rules), &built_in(notation, library), max_size)?;
    Ok(Some(if rules.iter().any(Rule::is_inline) { inline::inlined(rules, starts) } else { rules }))
}

fn not_overridden(rules: &[Rule]) -> Vec<&Rule> {
    let overrides = |rule: &&Rule| rule.signature.as_ref().is_some_and(|it| it.overrides);
    let latest: FxHashMap<&str, _> =
        rules.iter().filter(overrides).map(|rule| (rule.name.as_str(), rule.span)).collect();
    let counts =
        |rule: &&Rule| latest.get(rule.name.as_str()).is_none_or(|&latest| rule.span >= latest);
    rules.iter().filter(counts).collect()
}
