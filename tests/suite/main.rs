//! The binary and the library, from outside. One test crate, so that it is linked once.

mod command_line;
mod corpus;
mod course;
mod ebnf;
mod emit;
mod formats;
mod generators;
mod large;
mod lints;
mod menu;
mod parsing;
mod passes;
mod properties;
mod readme;
mod robustness;
mod support;
mod tools;
mod transforms;
mod typed;
