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

use crate::ast::{Alternative, DeclarationKind, File, ItemKind};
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
    // `repeat.first` identifies a set of alternatives with the same symbols. This maps it, and a
    // list of predicates, to the earliest alternative of the set that has those predicates.
    let mut earliest: FxHashMap<(Span, Vec<&str>), Span> = FxHashMap::default();
    let mut findings = Vec::new();
    for repeat in &document.duplicates {
        earliest.entry((repeat.first, predicates(repeat.first))).or_insert(repeat.first);
        let first =
            *earliest.entry((repeat.first, predicates(repeat.again))).or_insert(repeat.again);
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
    let parser_names = file.rules().iter().map(|rule| rule.name());
    let lexer_names = file.lexer_rules().iter().map(|rule| rule.name());
    let mut first_definitions: FxHashMap<&str, Span> = FxHashMap::default();
    let mut findings = Vec::new();
    for name in parser_names.chain(lexer_names) {
        let first = *first_definitions.entry(name.as_str()).or_insert(name.span());
        if first != name.span() {
            let message = format!(
                "{} is defined twice, which ANTLR does not allow",
                backticked(name.as_str())
            );
            let help =
                "join the two definitions with `|`, which is how cfgpipe read them, or rename one";
            findings.push(duplicate_warning(message, name.span(), first).with_help(help));
        }
    }
    findings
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
    let mut findings = Vec::new();
    for rule in file.rules() {
        let name = rule.name();
        // Removing the token keeps a second rule of that name from being reported.
        let Some(declaration) = tokens.remove(name.as_str()) else { continue };
        let message =
            format!("{} is declared as a token, but has a rule", backticked(name.as_str()));
        findings.push(
            Diagnostic::warning(Code::Lint(Lint::Duplicate), message)
                .at(name.span(), "this rule makes it a non-terminal")
                .at(declaration, "declared here")
                .with_help("delete the declaration or the rule"),
        );
    }
    findings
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
        file.with_imports().flat_map(declared_tokens).map(|(name, _)| name).collect();
    let known: FxHashSet<&str> = names.iter().copied().collect();
    let is_undefined = |&id: &_| {
        grammar.terminal_record(id).form == TerminalForm::Token && !known.contains(grammar.name(id))
    };
    let finding = |(index, id)| {
        let suggestion = if index < MAX_SUGGESTIONS {
            nearest(grammar.name(id), names.iter().copied())
        } else {
            None
        };
        let help = match suggestion {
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
