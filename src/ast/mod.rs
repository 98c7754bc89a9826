//! The abstract syntax tree (AST) of a grammar file: what the author wrote, with the position of
//! each part.
//!
//! The same node types serve every notation. Nothing is simplified: `x?*` is two nested repeats,
//! and a literal is not yet resolved to the token that it spells. For the plain context-free
//! grammar that the file means, see [`Grammar`](crate::Grammar). White space, punctuation and
//! [comments](File::comments) have no nodes; use the spans of the neighbouring nodes to find them
//! in the [`Source`](crate::Source).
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

pub(crate) use declaration::tokens_by_alias;
pub use declaration::{Declaration, DeclarationKind, Directive, LexerRule, Token};
pub(crate) use file::Definition;
pub use file::File;
pub use name::{Name, Text};
pub(crate) use rule::Signature;
pub use rule::{
    Alternative, Annotated, Associativity, Call, Difference, Item, ItemKind, Literal, Members,
    Repeat, Rule, Set,
};
