//! What each parser generator does with a grammar file, beyond its syntax.
//!
//! The same rules mean different things to different tools. Bison settles `e : e '+' e` by `%left`
//! declarations, ANTLR by the order of the alternatives, and Lark by always shifting. Each such
//! fact is a method of [`Tool`], and each tool answers in a folder of its own. Reading, LR tables,
//! lints and rewriting ask the tool, and do not test which notation a file is in.

pub(crate) mod actions;
pub(crate) mod antlr;
pub(crate) mod bison;
mod declared;
pub(crate) mod effects;
mod expanded;
mod lark;
pub(crate) mod menhir;
mod tool;

pub(crate) use antlr::Antlr;
pub(crate) use bison::Bison;
pub(crate) use declared::SymbolList;
pub(crate) use expanded::{ExpandedFile, Expansion, Instance};
pub(crate) use lark::Lark;
pub(crate) use menhir::Menhir;
pub(crate) use tool::{Labels, NameRequirement, NoTool, Tool};
