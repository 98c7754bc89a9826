//! Writes the course notation, in which `*` ends a rule and `#` ends the grammar. Names may contain
//! only ASCII letters and digits, so other symbols are renamed.
//!
//! ```text
//! E -> E + T | T    becomes    E -> E plus T | T *
//! T -> id                      T -> id *
//!                              #
//! ```

use std::io::{self, Write};

use super::job::{Job, write_rules};
use crate::write::listing::Layout;

pub(super) fn write(job: &mut Job, out: &mut dyn Write) -> io::Result<()> {
    let is_name = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric())
    };
    let names =
        job.names(|_, name| is_name(name).then(|| name.to_owned()), |_, stem| camel_case(stem));
    write_rules(job, &names, &Layout { arrow: "->", empty: "", terminator: " *" }, out)?;
    writeln!(out, "#")
}

/// Joins non-empty ASCII words that are separated by `_`: `left_paren` becomes `leftParen`.
fn camel_case(words: &str) -> String {
    let capitalised = |(index, word): (usize, &str)| {
        if index == 0 { word.to_owned() } else { word[..1].to_ascii_uppercase() + &word[1..] }
    };
    words.split('_').enumerate().map(capitalised).collect()
}
