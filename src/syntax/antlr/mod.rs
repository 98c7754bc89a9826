//! ANTLR 4. The parser rules are the grammar; lexer rules only say which literal is which token.
//! This file follows `import` and `tokenVocab`; `file` reads one file.

mod file;
mod token;

use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Ast, NameId};
use super::findings::Findings;
use super::literals::{Literals, quoted_name, unescaped};
use super::scan::Input;
use super::{decoding_diagnostic, mistakes};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Source, SourceId, Sources, Span};
use crate::text::{code, io_reason};

/// What the files of one grammar add up to.
#[derive(Default)]
struct Collected<'s> {
    ast: Ast<'s>,
    literals: Literals,
    /// The file in which each rule is first defined. An importing grammar overrides the others.
    homes: FxHashMap<NameId, SourceId>,
}

/// Another file that a grammar names.
struct Dependency {
    name: String,
    span: Span,
    /// Only its tokens count, not its parser rules.
    is_vocabulary: bool,
}

/// Whether the text begins `grammar Name;`.
pub(super) fn has_header(mut input: Input) -> bool {
    let mut findings = Findings::new(0);
    let mut next = || token::token(&mut input, false, &mut findings);
    let first = next();
    let keyword = if first.is("parser") || first.is("lexer") { next() } else { first };
    keyword.is("grammar") && next().kind == token::Kind::Name && next().is(";")
}

pub(super) fn read<'s>(
    input: Input<'s>,
    path: Option<&Path>,
    sources: &mut Sources,
    findings: &mut Findings,
) -> Ast<'s> {
    let mut collected = Collected::default();
    let mut pending = file::read(input, file::Role::Main, &mut collected, findings);
    let mut seen: FxHashSet<String> = path
        .and_then(Path::file_stem)
        .map(|stem| stem.to_string_lossy().into_owned())
        .into_iter()
        .collect();
    let mut is_complete = true;
    // Depth first, as ANTLR does, so that the same definition wins.
    pending.reverse();
    while let Some(dependency) = pending.pop().filter(|_| !findings.has_stopped()) {
        if !seen.insert(dependency.name.clone()) {
            continue;
        }
        let source = match load(&dependency, path) {
            Ok(source) => Arc::new(source),
            Err(warning) => {
                is_complete &= dependency.is_vocabulary;
                findings.push(warning);
                continue;
            }
        };
        let id = sources.add(source.clone());
        decoding_diagnostic(&source, id)
            .into_iter()
            .filter(Diagnostic::is_error)
            .for_each(|flaw| findings.push(flaw));
        if source.name().ends_with(".tokens") {
            read_token_numbers(source.text(), &mut collected);
        } else if !source.text().is_empty() {
            let role =
                if dependency.is_vocabulary { file::Role::Vocabulary } else { file::Role::Import };
            let further =
                file::read(Input::new_extra(source.text(), id), role, &mut collected, findings);
            pending.extend(further.into_iter().rev().map(|next| Dependency {
                is_vocabulary: next.is_vocabulary || dependency.is_vocabulary,
                ..next
            }));
        }
    }
    let Collected { mut ast, literals, .. } = collected;
    literals.resolve(&mut ast, true);
    if is_complete {
        mistakes::warn_of_undefined(&ast, "has no rule", findings);
    }
    ast
}

fn load(dependency: &Dependency, beside: Option<&Path>) -> Result<Source, Diagnostic> {
    let file = |extension: &str| {
        beside.map(|path| path.with_file_name(format!("{}.{extension}", dependency.name)))
    };
    let extensions: &[&str] =
        if dependency.is_vocabulary { &["g4", "tokens"] } else { &["g4", "g"] };
    let reason = match extensions
        .iter()
        .filter_map(|extension| file(extension))
        .find(|path| path.is_file())
        .map(Source::from_file)
    {
        Some(Ok(source)) => return Ok(source),
        Some(Err(error)) => format!("cannot be read: {}", io_reason(&error)),
        None if beside.is_none() => {
            "is not sought, since this grammar is not read from a file".to_owned()
        }
        None => "is not beside this file".to_owned(),
    };
    let consequence = match dependency.is_vocabulary {
        true => "without it, a literal and the token that it spells are two terminals",
        false => "without it, the rules that it defines are read as terminals",
    };
    let message = format!("{} {reason}", code(&format!("{}.g4", dependency.name)));
    Err(Diagnostic::warning(Code::MissingFile, message)
        .at(dependency.span, "named here")
        .with_help(consequence))
}

/// A `.tokens` file has lines `PLUS=3` and `'+'=3`.
fn read_token_numbers(text: &str, Collected { ast, literals, .. }: &mut Collected) {
    let entries = text.lines().filter_map(|line| line.trim().rsplit_once('='));
    let names: FxHashMap<&str, &str> = entries
        .clone()
        .filter(|(name, _)| !name.starts_with('\''))
        .map(|(name, number)| (number, name))
        .collect();
    for (literal, number) in entries.filter(|(name, _)| name.starts_with('\'')) {
        if let Some(name) = names.get(number).filter(|name| !name.starts_with("T__")) {
            let token = ast.copied_name(name);
            literals.declare_token(token);
            literals.declare_alias(quoted_name(ast, '\'', &unescaped(literal)), token);
        }
    }
}
