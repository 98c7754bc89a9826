//! What a parser for ANTLR needs beside the rules of one for Yacc.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use crate::ast::{DeclarationKind, ItemKind};
use crate::grammar::{
    Builder, Grammar, NonterminalId, Purpose, Symbol, TerminalForm, TerminalRecord,
};
use crate::syntax::Document;

/// Aliases that say what kind of text a token is, not which.
const TOKEN_CATEGORIES: &str = "identifier ident id name symbol variable number num numeral integer real digit \
    string character literal constant word text newline whitespace comment operator keyword eof eol";

/// Bison demands the end of input after a start symbol, and ANTLR does not. So each gets an entry
/// rule that ends in it, unless its own rules do.
pub(super) fn with_entry_rules(grammar: &Grammar) -> Option<Grammar> {
    let is_end = |symbol: &Symbol| {
        let record = symbol.terminal().map(|id| grammar.terminal_record(id));
        record.is_some_and(|it| {
            it.form == TerminalForm::End || (it.form == TerminalForm::Token && it.name == "EOF")
        })
    };
    let lacks_eof =
        |&id: &NonterminalId| !grammar.rules_of(id).all(|rule| rule.rhs.last().is_some_and(is_end));
    let without_eof: Vec<_> = grammar.entries().filter(lacks_eof).collect();
    let (mut builder, mut start) = (Builder::with_symbols_of(grammar), grammar.start());
    let origin = grammar.origin(*without_eof.first()?);
    let end = grammar.symbols().find(is_end);
    let end = end.unwrap_or_else(|| {
        builder.terminal(TerminalRecord::new("EOF".into(), origin, TerminalForm::End)).into()
    });
    let taken: FxHashSet<&str> = grammar.symbols().map(|symbol| grammar.name(symbol)).collect();
    for id in without_eof {
        let record = grammar.nonterminal_record(id);
        let mut names =
            (1..).map(|count| format_smolstr!("{}{}", record.name, "_eof".repeat(count)));
        let entry = builder.nonterminal(
            record
                .helper(names.find(|name| !taken.contains(&**name))?, record.origin)
                .made_as(Purpose::Own),
        );
        builder.rule(entry, [id.into(), end], record.origin);
        start = if id == grammar.start() { entry } else { start };
    }
    grammar.rules().for_each(|rule| builder.rule(rule.lhs, rule.rhs.iter().copied(), rule.origin));
    let mut extended = builder.finish(start, |_, _| {});
    extended.history = grammar.history;
    Some(extended)
}

/// For each token whose alias spells it, that text. Punctuation does; a word does unless it names a
/// kind of text, or the token has a value.
pub(super) fn token_texts(document: &Document) -> FxHashMap<SmolStr, SmolStr> {
    let tokens =
        document.ast.declarations().iter().flat_map(|declaration| match &declaration.kind {
            DeclarationKind::Tokens(tokens) => &tokens[..],
            _ => &[],
        });
    let spelled = tokens.filter_map(|token| {
        let (name, ItemKind::Literal(alias)) =
            (token.symbol.bare_name()?, &token.alias.as_ref()?.kind)
        else {
            return None;
        };
        let text = alias.value();
        let is_category =
            TOKEN_CATEGORIES.split_whitespace().any(|kind| kind.eq_ignore_ascii_case(text))
                || text.starts_with('<') && text.ends_with('>');
        let is_word = text.contains(char::is_alphabetic);
        let spells = !text.is_empty()
            && !text.contains(' ')
            && (!is_word || (!is_category && token.value_type.is_none()));
        spells.then(|| (name.into(), text.into()))
    });
    spelled.collect()
}
