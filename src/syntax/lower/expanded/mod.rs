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

/// The languages of Menhir's standard library, whose values do not concern us.
const STANDARD_LIBRARY: &str = "
    list(item): | | item list(item)
    nonempty_list(item): item | item nonempty_list(item)
    separated_nonempty_list(mark, item): item | item mark separated_nonempty_list(mark, item)
    %inline separated_list(mark, item): loption(separated_nonempty_list(mark, item))
    option(item): | | item
    boption(item): | | item
    loption(item): | | item
    %inline ioption(item): | | item
    %inline pair(left, right): left right
    %inline preceded(left, right): left right
    %inline terminated(left, right): left right
    %inline append(left, right): left right
    %inline separated_pair(left, middle, right): left middle right
    %inline delimited(left, middle, right): left middle right
    %inline rev(item): item
    %inline flatten(item): item
    %inline endrule(item): item
    %inline anonymous(item): item
    midrule(item): item
    embedded(item): item";

/// `None` if the file's rules are all there is. `starts` may not be inlined away.
pub(super) fn rules(
    file: &File,
    notation: Notation,
    starts: &[&str],
    max_size: usize,
) -> Result<Option<Vec<Rule>>, Diagnostic> {
    Ok(Some(match notation {
        Notation::Abnf => abnf::completed(&file.rules),
        Notation::Lark => instances::ground(&not_overridden(&file.rules), &[], max_size)?,
        Notation::Menhir => {
            let library = built_in(notation, STANDARD_LIBRARY);
            let own: Vec<&Rule> = file.rules.iter().collect();
            inline::inlined(instances::ground(&own, &library, max_size)?, starts)
        }
        _ => return Ok(None),
    }))
}

fn not_overridden(rules: &[Rule]) -> Vec<&Rule> {
    let overrides = |rule: &&Rule| rule.signature.as_ref().is_some_and(|it| it.overrides);
    let latest: FxHashMap<&str, _> =
        rules.iter().filter(overrides).map(|rule| (rule.name.as_str(), rule.span)).collect();
    let counts =
        |rule: &&Rule| latest.get(rule.name.as_str()).is_none_or(|&latest| rule.span >= latest);
    rules.iter().filter(counts).collect()
}
