//! Which non-terminal is the start symbol.

use super::interner::NameId;
use super::scope::Scope;
use crate::ast::{DeclarationKind, File, Name};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::names::bare_value;
use crate::text::{code, nearest};

/// The names that the file declares to be start symbols.
pub(super) fn declared(file: &File) -> impl Iterator<Item = &Name> {
    file.declarations.iter().flat_map(|declaration| match &declaration.kind {
        DeclarationKind::Start(names) => &names[..],
        _ => &[],
    })
}

/// The start symbol that the user or else the file names, if either does.
pub(super) fn named(
    file: &File,
    asked: Option<&str>,
    scope: &Scope,
) -> Result<Option<NameId>, Diagnostic> {
    let Some(&(first, _)) = scope.rules.first() else {
        return Err(Diagnostic::error(Code::NoRules, "the grammar has no rules")
            .at(Span::new(file.span.source(), 0..0), "expected a rule")
            .with_help("write at least one rule, such as `S -> a S | b`"));
    };
    let (name, span) = match (asked, declared(file).next()) {
        (Some(name), _) => (name, None),
        (None, Some(name)) => (name.as_str(), Some(name.span)),
        (None, None) => return Ok(None),
    };
    let unbracketed = bare_value(name.trim_start_matches('<').trim_end_matches('>'));
    let mut spellings = [name, &unbracketed].into_iter().filter_map(|name| scope.find(name));
    if let Some(start) = spellings.find(|&name| scope.is_defined(name)) {
        return Ok(Some(start));
    }
    let help = match nearest(name, scope.rules.iter().map(|&(name, _)| scope.text(name))) {
        Some(near) => format!("did you mean {}?", code(near)),
        None => format!("name the left side of a rule, such as {}", code(scope.text(first))),
    };
    let message = format!("the start symbol {} has no rule", code(name));
    let error = Diagnostic::error(Code::UnknownStart, message).with_help(help);
    Err(match span {
        Some(span) => error.at(span, "named here"),
        None => error,
    })
}
