//! The binary and the library, from outside. One test crate, so that it is linked once.

mod ast;
mod command_line;
mod corpus;
mod course;
mod ebnf;
mod emit;
mod formats;
mod generators;
mod large;
mod library;
mod lints;
mod meaning;
mod menu;
mod overwriting;
mod parsing;
mod passes;
mod properties;
mod readme;
mod robustness;
mod sets;
mod support;
mod tools;
mod transforms;
mod typed;
