//! Supplies what an ANTLR grammar needs beyond the rules of a Yacc or Menhir file: an entry rule
//! that requires the end of the input, and the text of tokens for lexer rules.
//!
//! ```text
//! %token PLUS "+"       gives    PLUS : '+' ;
//! %start expr                    expr_eof : expr EOF ;
//! ```

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use crate::ast::{DeclarationKind, ItemKind, Token};
use crate::grammar::{
    Builder, Grammar, NonterminalId, Purpose, Symbol, TerminalForm, TerminalRecord,
};
use crate::syntax::Document;

/// Aliases that describe a category of tokens, as in `%token ID "identifier"`, rather than give a
/// token's text.
const TOKEN_CATEGORIES: &str = "identifier ident id name symbol variable number num numeral integer real digit \
    string character literal constant word text newline whitespace comment operator keyword eof eol";

/// Adds a rule `s_eof -> s EOF` for each start symbol `s` whose rules do not all end in `EOF`
/// already. Bison requires the input to end after the start symbol, but ANTLR does not. Returns
/// `None` if no rule is needed.
pub(super) fn with_entry_rules(grammar: &Grammar) -> Option<Grammar> {
    let is_end = |symbol: &Symbol| {
        let record = symbol.terminal().map(|id| grammar.terminal_record(id));
        record.is_some_and(|record| {
            record.form == TerminalForm::End
                || (record.form == TerminalForm::Token && record.name == "EOF")
        })
    };
    let lacks_eof =
        |&id: &NonterminalId| !grammar.rules_of(id).all(|rule| rule.rhs.last().is_some_and(is_end));
    let without_eof: Vec<_> = grammar.entries().filter(lacks_eof).collect();
    let origin = grammar.origin(*without_eof.first()?);
    let mut builder = Builder::with_symbols_of(grammar);
    let mut start = grammar.start();
    let end = grammar.symbols().find(is_end);
    let end = end.unwrap_or_else(|| {
        builder.terminal(TerminalRecord::new("EOF".into(), origin, TerminalForm::End)).into()
    });
    let taken: FxHashSet<&str> = grammar.symbols().map(|symbol| grammar.name(symbol)).collect();
    for id in without_eof {
        let record = grammar.nonterminal_record(id);
        let mut names =
            (1..).map(|count| format_smolstr!("{}{}", record.name, "_eof".repeat(count)));
        let name = names.find(|name| !taken.contains(name.as_str()))?;
        let entry =
            builder.nonterminal(record.helper(name, record.origin).with_purpose(Purpose::Own));
        builder.rule(entry, [id.into(), end], record.origin);
        if id == grammar.start() {
            start = entry;
        }
    }
    for rule in grammar.rules() {
        builder.rule(rule.lhs, rule.rhs.iter().copied(), rule.origin);
    }
    let mut extended = builder.finish(start, |_, _| {});
    extended.history = grammar.history;
    Some(extended)
}

/// Maps the name of each token to its text, where its alias appears to be that text. An alias with
/// no letters, such as `"+"`, does. A word does unless it names a category or the token has a value
/// type. An alias that contains a space never does.
pub(super) fn token_texts(document: &Document) -> FxHashMap<SmolStr, SmolStr> {
    let mut texts = FxHashMap::default();
    for declaration in document.ast.declarations() {
        let DeclarationKind::Tokens(tokens) = &declaration.kind else { continue };
        for token in tokens {
            if let Some(name) = token.symbol.bare_name()
                && let Some(text) = text_of(token)
            {
                texts.insert(name.into(), text.into());
            }
        }
    }
    texts
}

/// The token's alias, if that appears to be its text.
fn text_of(token: &Token) -> Option<&str> {
    let ItemKind::Literal(alias) = &token.alias.as_ref()?.kind else { return None };
    let text = alias.value();
    if text.is_empty() || text.contains(' ') {
        return None;
    }
    let is_category =
        TOKEN_CATEGORIES.split_whitespace().any(|kind| kind.eq_ignore_ascii_case(text))
            || (text.starts_with('<') && text.ends_with('>'));
    let is_word = text.contains(char::is_alphabetic);
    let is_description = is_word && (is_category || token.value_type.is_some());
    if is_description { None } else { Some(text) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Source;
    use crate::syntax::{ReadOptions, read};

    #[test]
    fn an_alias_is_the_text_of_a_token_unless_it_describes_the_token() {
        let text = "%token PLUS \"+\" IF \"if\" ID \"identifier\" NL \"end of line\"\n%token <n> HEX \"hex\"\n%%\ns : PLUS IF ID NL HEX ;\n";
        let document = read(Source::new("g.y", text), &ReadOptions::default()).unwrap();
        let texts = token_texts(&document);
        assert_eq!(texts.len(), 2);
        assert_eq!(texts["PLUS"], "+");
        assert_eq!(texts["IF"], "if");
    }
}
