//! Lints for things that a file defines twice, and for tokens that it does not define.
//!
//! ```text
//! S -> a | b | a              the alternative `a` is given twice
//! %token A  %%  A : 'x' ;     Yacc: `A` is both a token and a non-terminal
//! s : NUMBR ;  NUMBER : …     ANTLR: no lexer rule defines `NUMBR`
//! ```
//!
//! A `Grammar` has duplicates merged and knows no lexer rules, so these lints read the document's
//! syntax tree.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{Alternative, DeclarationKind, File, ItemKind, Name};
use crate::diagnostic::{Code, Diagnostic, Lint};
use crate::grammar::{Grammar, TerminalForm};
use crate::source::Span;
use crate::syntax::Document;
use crate::util::text::{backticked, nearest};

fn duplicate_warning(message: String, again: Span, first: Span) -> Diagnostic {
    Diagnostic::warning(Code::Lint(Lint::Duplicate), message)
        .at(again, "repeated here")
        .at(first, "first given here")
}

/// All warnings of the `duplicate` lint.
pub(in crate::pipeline) fn duplicates(document: &Document) -> Vec<Diagnostic> {
    let mut findings = repeated_alternatives(document);
    if document.tool().refuses_second_rule() {
        findings.extend(document.ast().with_imports().flat_map(repeated_names));
    }
    if document.tool().refuses_rule_for_token() {
        findings.extend(rules_for_tokens(document.ast()));
    }
    findings
}

/// Warns about each alternative that repeats an earlier one. Alternatives with different semantic
/// predicates, such as ANTLR's `{…}?`, are not duplicates, since the parser tells them apart.
fn repeated_alternatives(document: &Document) -> Vec<Diagnostic> {
    let predicates = |origin: Span| -> Vec<&str> {
        let items = document.ast().alternative_at(origin).map_or(&[][..], Alternative::items);
        let predicates = items.iter().filter(|item| matches!(item.kind(), ItemKind::Predicate));
        predicates
            .filter_map(|item| {
                Some(&document.sources().of(item.span())?.text()[item.span().range()])
            })
            .collect()
    };
    let mut known: FxHashMap<(Span, Vec<&str>), Span> = FxHashMap::default();
    let mut findings = Vec::new();
    for repeat in &document.duplicates {
        known.entry((repeat.first, predicates(repeat.first))).or_insert(repeat.first);
        let first = *known.entry((repeat.first, predicates(repeat.again))).or_insert(repeat.again);
        if first != repeat.again {
            let message = "this rule is given twice, and the repeat is ignored".to_owned();
            findings.push(
                duplicate_warning(message, repeat.again, first).with_help("delete one of the two"),
            );
        }
    }
    findings
}

/// Warns about each parser or lexer rule whose name is already defined, which ANTLR rejects.
fn repeated_names(file: &File) -> Vec<Diagnostic> {
    let names = file
        .rules()
        .iter()
        .map(|rule| rule.name())
        .chain(file.lexer_rules().iter().map(|rule| rule.name()));
    let mut firsts: FxHashMap<&str, Span> = FxHashMap::default();
    let finding = |name: &'_ Name, first: Span| {
        duplicate_warning(
            format!("{} is defined twice, which ANTLR does not allow", backticked(name.as_str())),
            name.span(),
            first,
        )
        .with_help(
            "join the two definitions with `|`, which is how cfgpipe read them, or rename one",
        )
    };
    names
        .filter_map(|name| {
            let first = *firsts.entry(name.as_str()).or_insert(name.span());
            (first != name.span()).then(|| finding(name, first))
        })
        .collect()
}

/// The name and span of each token that the file declares or defines with a lexer rule.
fn declared_tokens(file: &File) -> impl Iterator<Item = (&str, Span)> {
    let listed = file.declarations().iter().flat_map(|declaration| match declaration.kind() {
        DeclarationKind::Tokens(tokens) | DeclarationKind::Precedence(_, tokens) => &tokens[..],
        _ => &[],
    });
    let defined =
        file.lexer_rules().iter().filter(|rule| !rule.is_fragment()).map(|rule| rule.name());
    listed
        .filter_map(|token| Some((token.symbol().bare_name()?, token.symbol().span())))
        .chain(defined.map(|name| (name.as_str(), name.span())))
}

/// Warns, once for each name, about declared tokens that also have a grammar rule.
fn rules_for_tokens(file: &File) -> Vec<Diagnostic> {
    let mut tokens: FxHashMap<&str, Span> = declared_tokens(file).collect();
    let finding = |name: &Name| {
        let declaration = tokens.remove(name.as_str())?;
        let message =
            format!("{} is declared as a token, but has a rule", backticked(name.as_str()));
        Some(
            Diagnostic::warning(Code::Lint(Lint::Duplicate), message)
                .at(name.span(), "this rule makes it a non-terminal")
                .at(declaration, "declared here")
                .with_help("delete the declaration or the rule"),
        )
    };
    file.rules().iter().map(|rule| rule.name()).filter_map(finding).collect()
}

/// Warns about tokens that an ANTLR grammar uses, but that neither it nor its lexer defines.
pub(in crate::pipeline) fn undefined_tokens(
    document: &Document,
    grammar: &Grammar,
) -> Vec<Diagnostic> {
    // Finding a suggestion means comparing the name with every defined token.
    const MAX_SUGGESTIONS: usize = 100;
    let file = document.ast();
    if !document.tool().needs_lexer_rules() || file.lacks_vocabulary {
        return Vec::new();
    }
    let names: Vec<&str> =
        file.with_imports().flat_map(declared_tokens).map(|token| token.0).collect();
    let known: FxHashSet<&str> = names.iter().copied().collect();
    let is_undefined = |&id: &_| {
        grammar.terminal_record(id).form == TerminalForm::Token && !known.contains(grammar.name(id))
    };
    let finding = |(index, id)| {
        let help = match (index < MAX_SUGGESTIONS)
            .then(|| nearest(grammar.name(id), names.iter().copied()))
            .flatten()
        {
            Some(near) => format!("did you mean {}?", backticked(near)),
            None => "give it a lexer rule, or list it in `tokens { … }`".to_owned(),
        };
        Diagnostic::warning(
            Code::Lint(Lint::Undefined),
            format!("the token {} is not defined", grammar.mention(id)),
        )
        .at(grammar.origin(id), "the lexer never produces this token")
        .with_help(help)
    };
    grammar.terminals().filter(is_undefined).enumerate().map(finding).collect()
}
