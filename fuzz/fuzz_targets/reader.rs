//! Fuzzes the reader that `NOTATION` names, or detection if it is not set.
#![no_main]

use std::sync::LazyLock;

use cfgpipe::Notation;

#[path = "../../tests/suite/support/exercise.rs"]
#[expect(dead_code, reason = "the other targets use the rest")]
mod exercise;

static NOTATION: LazyLock<Option<Notation>> = LazyLock::new(|| {
    std::env::var("NOTATION").ok().map(|name| match name.as_str() {
        "course" => Notation::Course,
        "plain" => Notation::Plain,
        "compact" => Notation::Compact,
        "ebnf" => Notation::Ebnf,
        "yacc" => Notation::Yacc,
        "antlr" => Notation::Antlr,
        "abnf" => Notation::Abnf,
        "lark" => Notation::Lark,
        "menhir" => Notation::Menhir,
        _ => panic!("there is no notation {name}"),
    })
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| exercise::reader(bytes, *NOTATION));
