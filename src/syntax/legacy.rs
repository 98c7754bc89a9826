//! The readers that have not yet moved to `readers`.

use super::ast::{Ast, NameId};
use super::findings::Findings;
use super::guess::layout::Layout;
use super::lower::Lowered;
use super::plain::outline::Outline;
use super::scan::Input;
use super::{Notation, ReadOptions, ebnf, guess, old_lower, plain};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{SourceId, Span};
use crate::text::{code, nearest};

pub(super) fn read(
    text: &str,
    id: SourceId,
    notation: Option<Notation>,
    options: &ReadOptions,
    findings: &mut Findings,
) -> (Notation, Option<Result<Lowered, Diagnostic>>) {
    let (ast, notation) = parse(Input::new_extra(text, id), notation, options, findings);
    let lowered = || Ok(old_lower::lower(&ast, start_symbol(&ast, options, id)?, options)?);
    (notation, (!findings.has_errors()).then(lowered))
}

fn parse<'s>(
    input: Input<'s>,
    notation: Option<Notation>,
    options: &ReadOptions,
    findings: &mut Findings,
) -> (Ast<'s>, Notation) {
    if notation == Some(Notation::Ebnf) {
        return (ebnf::read(input, findings), Notation::Ebnf);
    }
    let untouched = findings.clone();
    let outline = Outline::parse(input, findings);
    if findings.has_stopped() {
        return (Ast::default(), Notation::Plain);
    }
    if notation.is_none()
        && let Some(evidence) = guess::operators::ebnf_evidence(&outline)
    {
        *findings = untouched;
        evidence.note().into_iter().for_each(|note| findings.push(note));
        drop(outline);
        return (ebnf::read(input, findings), Notation::Ebnf);
    }
    let layout = Layout::guess(&outline, findings);
    plain::read(&outline, &layout, options, findings)
}

fn start_symbol(ast: &Ast, options: &ReadOptions, id: SourceId) -> Result<NameId, Diagnostic> {
    let Some(first) = ast.rules.first() else {
        return Err(Diagnostic::error(Code::NoRules, "the grammar has no rules")
            .at(Span::new(id, 0..0), "expected a rule")
            .with_help("write at least one rule, such as `S -> a S | b`"));
    };
    let (name, span) = match (&options.start, ast.start) {
        (Some(name), _) => (name.as_str(), None),
        (None, Some((name, span))) => (ast.text(name), Some(span)),
        (None, None) => return Ok(first.name),
    };
    let unbracketed = name.trim_start_matches('<').trim_end_matches('>').replace(['’', '′'], "'");
    let is_defined = |&name: &NameId| ast.rules.iter().any(|rule| rule.name == name);
    [name, &unbracketed]
        .into_iter()
        .filter_map(|name| ast.find_name(name))
        .find(is_defined)
        .ok_or_else(|| {
            let help = match nearest(name, ast.rules.iter().map(|rule| ast.text(rule.name))) {
                Some(near) => format!("did you mean {}?", code(near)),
                None => {
                    format!("name the left side of a rule, such as {}", code(ast.text(first.name)))
                }
            };
            let diagnostic = Diagnostic::error(
                Code::UnknownStart,
                format!("the start symbol {} has no rule", code(name)),
            );
            span.into_iter().fold(diagnostic.with_help(help), |diagnostic, span| {
                diagnostic.at(span, "named here")
            })
        })
}
