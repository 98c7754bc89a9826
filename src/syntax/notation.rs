//! The notations that cfgpipe reads.

use crate::tools::{Antlr, Bison, Lark, Menhir, NoTool, Tool};

/// What we write above EBNF, so that it reads back with nothing to guess.
pub(crate) const W3C_HEADER: &str = "/* W3C EBNF */";

/// ANTLR has no way to name the start symbol, so we write this comment below its header.
pub(crate) const START_COMMENT: &str = "// %start";

/// A way of writing grammars that cfgpipe reads. `docs/notations.md` defines each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Notation {
    /// `A -> a B | * B -> b * #`.
    Course,
    /// Textbook notation, classic BNF and NLTK's `.cfg`: `E -> E + T | T`.
    #[default]
    Plain,
    /// As plain, but typed without spaces: `E->E+T|T`.
    Compact,
    /// The W3C's, ISO 14977, and Wirth's and Go's: `list ::= item ("," item)*`.
    Ebnf,
    /// Yacc, Bison, goyacc, grmtools and Jison.
    Yacc,
    /// ANTLR 4 parser and combined grammars.
    Antlr,
    /// That of RFC 5234 and RFC 7405: `list = item *("," item)`.
    Abnf,
    /// That of the Python library Lark.
    Lark,
    /// Menhir and ocamlyacc.
    Menhir,
}

impl Notation {
    /// The parser generator that reads this notation.
    pub(crate) fn tool(self) -> &'static dyn Tool {
        match self {
            Notation::Yacc => &Bison::Classic,
            Notation::Antlr => &Antlr,
            Notation::Lark => &Lark,
            Notation::Menhir => &Menhir,
            Notation::Course
            | Notation::Plain
            | Notation::Compact
            | Notation::Ebnf
            | Notation::Abnf => &NoTool,
        }
    }
}

/// Also by the tag of a block in Markdown.
pub(super) fn by_extension(extension: &str) -> Option<Notation> {
    Some(match extension {
        "y" | "yy" | "ypp" | "yacc" | "jison" => Notation::Yacc,
        "g4" => Notation::Antlr,
        "ebnf" | "iso-ebnf" | "isoebnf" | "wsn" | "gbnf" => Notation::Ebnf,
        "abnf" => Notation::Abnf,
        "lark" => Notation::Lark,
        "mly" => Notation::Menhir,
        _ => return None,
    })
}
