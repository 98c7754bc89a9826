//! Turns a file into text that a reader can parse, by taking the rules out of a document or by
//! respelling unusual syntax.
//!
//! ```text
//! report        cfgpipe's own output          == factor ==  …
//! markdown      code blocks and lists         - `S -> a S`
//! latex         formulas and tables           $S \to aS \mid b$
//! precedence    Yacc's declarations           %left + -
//! full_width    East Asian punctuation        S －＞ a ｜ b
//! separators    other arrows and bars         S - a / b
//! listing       one alternative on each line, as in the C standard
//! ```
//!
//! Each step returns an `Extraction`, which is the new text with a map back to the old (see
//! `grammar_text`), or `None` if the step does not apply. A step also notes its assumptions in
//! `Remarks`, which count only if it applies. `guess::locate` runs the steps in order.

pub(super) mod full_width;
pub(super) mod latex;
pub(super) mod listing;
pub(super) mod markdown;
pub(super) mod precedence;
pub(super) mod report;
pub(super) mod separators;

mod remarks;

pub(super) use remarks::Remarks;
