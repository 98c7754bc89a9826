//! What a grammar file says, as it says it, with the place of each part.
//!
//! One tree serves every notation. Nothing in it is rewritten: `x?*` is two repeats, and a literal
//! is not yet the token that it spells. The [`Grammar`](crate::Grammar) has the meaning. What lies
//! between two nodes is white space, punctuation and [comments](File::comments), and their spans
//! find it in the [`Source`](crate::Source).
//!
//! ```
//! use cfgpipe::ast::ItemKind;
//! use cfgpipe::{ReadOptions, Source};
//!
//! let text = "grammar G; list : item+ EOF # Whole ; item : ID ; ID : [a-z]+ ;";
//! let document = cfgpipe::read(Source::new("G.g4", text), &ReadOptions::default())?;
//!
//! let alternative = &document.ast().rules()[0].alternatives()[0];
//! assert_eq!(alternative.label(), Some("Whole"));
//! let repeat = &alternative.items()[0];
//! assert!(matches!(repeat.kind(), ItemKind::Repeat(repeat) if repeat.min() == 1));
//! assert_eq!(&text[repeat.span().range()], "item+");
//! assert_eq!(document.ast().lexer_rules()[0].name().as_str(), "ID");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod declaration;
mod file;
mod name;
mod relocate;
mod rule;

pub use declaration::{Declaration, DeclarationKind, Directive, LexerRule, Token};
pub(crate) use file::Definition;
pub use file::File;
pub use name::{Name, Text};
pub(crate) use rule::Signature;
pub use rule::{
    Alternative, Annotated, Associativity, Call, Difference, Item, ItemKind, Literal, Members,
    Repeat, Rule, Set,
};
