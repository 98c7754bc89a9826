//! Literals in the notations that also have named tokens. While a file is read, a literal is named
//! by its value in quotes; at the end it becomes its token, or else loses the quotes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Ast, Item, ItemKind, NameId};
use super::plain::marks::{braced_code_point, inside};
use crate::grammar::TerminalForm;
use crate::source::Span;

#[derive(Default)]
pub(super) struct Literals {
    /// For a quoted name, the token that it spells.
    aliases: FxHashMap<NameId, NameId>,
    tokens: FxHashSet<NameId>,
}

pub(super) fn quoted_name(ast: &mut Ast, quote: char, value: &str) -> NameId {
    ast.name(format!("{quote}{value}{quote}"))
}

pub(super) fn literal_item(ast: &mut Ast, quote: char, value: &str, span: Span) -> Item {
    Item { kind: ItemKind::Terminal(quoted_name(ast, quote, value), TerminalForm::Literal), span }
}

impl Literals {
    pub(super) fn declare_token(&mut self, name: NameId) {
        self.tokens.insert(name);
    }

    /// The first token to claim a literal keeps it.
    pub(super) fn declare_alias(&mut self, quoted: NameId, token: NameId) {
        self.aliases.entry(quoted).or_insert(token);
    }

    /// With `keeps_apart`, a literal that is spelled like another terminal keeps its quotes: to a
    /// parser generator, `'x'` is not the token `x`.
    pub(super) fn resolve(self, ast: &mut Ast, keeps_apart: bool) {
        let is_defined = ast.defined_names();
        let mut literals = Vec::new();
        let mut is_taken: FxHashSet<NameId> = FxHashSet::default();
        for item in ast.all_items_mut() {
            if let ItemKind::Terminal(quoted, TerminalForm::Literal) = item.kind
                && let Some(&token) = self.aliases.get(&quoted)
            {
                item.kind = ItemKind::Terminal(
                    token,
                    if self.tokens.contains(&token) {
                        TerminalForm::Token
                    } else {
                        TerminalForm::Literal
                    },
                );
            }
            match item.kind {
                ItemKind::Terminal(quoted, TerminalForm::Literal) => literals.push(quoted),
                ItemKind::Name(name, _) if is_defined[name.index()] => {}
                ItemKind::Name(name, _) if self.tokens.contains(&name) => {
                    item.kind = ItemKind::Terminal(name, TerminalForm::Token);
                    is_taken.insert(name);
                }
                _ => is_taken.extend(item.name()),
            }
        }
        let mut final_names: FxHashMap<NameId, NameId> = FxHashMap::default();
        for quoted in literals {
            final_names.entry(quoted).or_insert_with(|| {
                let value = inside(ast.text(quoted)).to_owned();
                let bare =
                    Some(value).filter(|value| !value.is_empty()).map(|value| ast.name(value));
                bare.filter(|&bare| is_taken.insert(bare) || !keeps_apart).unwrap_or(quoted)
            });
        }
        for item in ast.all_items_mut() {
            if let ItemKind::Terminal(name, TerminalForm::Literal) = &mut item.kind {
                *name = final_names[name];
            }
        }
    }
}

/// The value of a literal with C's escapes, and ANTLR's `\u{…}`.
pub(super) fn unescaped(literal: &str) -> String {
    let mut value = String::new();
    let mut rest = inside(literal);
    while let Some((before, after)) = rest.split_once('\\') {
        value.push_str(before);
        let number = |skip: usize, radix: u32, most: usize| {
            let digits = after[skip..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
            Some((
                char::from_u32(u32::from_str_radix(&after[skip..skip + digits], radix).ok()?)?,
                skip + digits,
            ))
        };
        let simple = |c: char| {
            "abfnrtv\\'\"?".find(c).map(|place| (b"\x07\x08\x0c\n\r\t\x0b\\'\"?"[place] as char, 1))
        };
        let escape = match after.chars().next() {
            Some('x') => number(1, 16, 2),
            Some('u') => braced_code_point(after).or_else(|| number(1, 16, 4)),
            Some('U') => number(1, 16, 8),
            Some('0'..='7') => number(0, 8, 3),
            other => other.and_then(simple),
        };
        let (c, length) = escape.unwrap_or(('\\', 0));
        value.push(c);
        rest = &after[length..];
    }
    value + rest
}
