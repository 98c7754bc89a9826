//! Suggests corrections for a command line that is nearly right.
//!
//! ```text
//! typed                            suggested
//! cfgpipe ll1 g.txt                cfgpipe -p ll1 g.txt
//! cfgpipe -p factor ll1 g.txt      cfgpipe -p factor,ll1 g.txt
//! cfgpipe -p lr slr g.txt          cfgpipe -p lr=slr g.txt
//! cfgpipe --emit json g.txt        cfgpipe --format json g.txt
//! ```
//!
//! A correction is only shown, never run. This module also infers from an output file's extension
//! which format the user probably wanted.

use std::path::Path;

use super::args::{FORMATS, PassList, TARGETS};
use crate::pipeline::argument::Argument;
use crate::pipeline::table::{PassInfo, pass_meant_by};
use crate::util::text::backticked;
use crate::write::Target;

/// The arguments with common mistakes fixed, or `None` if nothing was fixed or an option lacks its
/// value.
///
/// `takes_value` says whether an option takes a value, and returns `None` for a word that is not
/// one of our options.
pub(super) fn corrected(
    words: &[String],
    takes_value: impl Fn(&str) -> Option<bool>,
) -> Option<Vec<String>> {
    // Translates synonyms in a list of passes. `None` if the result is not a valid list.
    let passes = |text: &str| {
        let meant: Vec<String> =
            text.split(',').map(|name| pass_meant_by(name).unwrap_or(name.to_owned())).collect();
        Some(meant.join(",")).filter(|list| PassList::parse(list).is_ok())
    };
    let is_format = |name: &str| FORMATS.iter().any(|format| format.0 == name);
    let is_target = |name: &str| TARGETS.iter().any(|target| target.0 == name);
    let mut corrected: Vec<String> = Vec::new();
    let mut rest = words.iter().flat_map(|word| match word.split_once('=') {
        Some((option @ ("--emit" | "--format" | "--pass"), value)) => vec![option, value],
        _ => vec![word.as_str()],
    });
    let original: Vec<&str> = rest.clone().collect();
    while let Some(word) = rest.next() {
        let follows_pass_list =
            matches!(&corrected[..], [.., option, _] if option == "-p" || option == "--pass");
        // For `-p lr slr`, this is `lr=slr`.
        let as_pass_argument =
            corrected.last().filter(|_| follows_pass_list).map(|list| format!("{list}={word}"));
        match takes_value(word) {
            Some(true) => {
                let value = rest.next()?;
                let (option, value) = match word {
                    "--emit" if is_format(value) => ("--format", value.to_owned()),
                    "--format" if is_target(value) => ("--emit", value.to_owned()),
                    "-p" | "--pass" => (word, passes(value).unwrap_or(value.to_owned())),
                    _ => (word, value.to_owned()),
                };
                corrected.extend([option.to_owned(), value]);
            }
            Some(false) => corrected.push(word.to_owned()),
            // An existing file is the grammar, unless the preceding pass needs a file.
            None if Path::new(word).exists()
                && !as_pass_argument.as_deref().is_some_and(needs_file) =>
            {
                corrected.push(word.to_owned())
            }
            None if let Some(list) =
                as_pass_argument.filter(|list| PassList::parse(list).is_ok()) =>
            {
                *corrected.last_mut()? = list
            }
            None => match word.trim_start_matches("--") {
                name if follows_pass_list && let Some(list) = passes(name) => {
                    *corrected.last_mut()? += &format!(",{list}")
                }
                name if let Some(list) = passes(name) => corrected.extend(["-p".to_owned(), list]),
                name if word != name && is_format(name) => {
                    corrected.extend(["--format", name].map(String::from))
                }
                _ => corrected.push(word.to_owned()),
            },
        }
    }
    (corrected != original).then_some(corrected)
}

/// Whether the last pass in `list`, which has the form `pass,pass=word`, takes a file as its
/// argument.
fn needs_file(list: &str) -> bool {
    let last = list.rsplit_once('=').and_then(|(list, _)| list.rsplit(',').next());
    last.and_then(PassInfo::named).is_some_and(|row| matches!(row.argument, Argument::File))
}

/// The whole command as it would be typed in a POSIX shell, with quotes where needed.
pub(super) fn shell_command(words: &[String]) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_=,./:+@".contains(c);
    let quoted = |word: &String| {
        if !word.is_empty() && word.chars().all(is_plain) {
            word.clone()
        } else {
            format!("'{}'", word.replace('\'', "'\\''"))
        }
    };
    format!("cfgpipe {}", words.iter().map(quoted).collect::<Vec<_>>().join(" "))
}

/// The grammar notation that a file's extension implies, such as Yacc for `.y`.
pub(super) fn target_of(path: &Path) -> Option<Target> {
    match path.extension()?.to_str()? {
        "y" | "yy" => Some(Target::Yacc),
        "g4" => Some(Target::Antlr),
        "ebnf" => Some(Target::Ebnf),
        "bnf" => Some(Target::Bnf),
        "dot" | "gv" => Some(Target::Dot),
        _ => None,
    }
}

/// The warning for writing a plain-text report to a file such as `out.html`, whose extension
/// implies another format. `None` if the extension implies none.
pub(super) fn extension_warning(path: &Path) -> Option<String> {
    let option = match path.extension()?.to_str()? {
        "html" | "htm" => "--format html".to_owned(),
        "json" => "--format json".to_owned(),
        "md" | "markdown" => "--format markdown".to_owned(),
        "tex" => "--format latex".to_owned(),
        _ => {
            format!("--emit {}", TARGETS.iter().find(|target| Some(target.1) == target_of(path))?.0)
        }
    };
    Some(format!(
        "{} will contain a plain-text report; to match its extension, add `{option}`",
        backticked(&path.to_string_lossy())
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn correct(line: &str) -> Option<String> {
        let words: Vec<String> = line.split(' ').map(String::from).collect();
        let takes_value = |word: &str| ["-p", "--emit", "--format"].contains(&word).then_some(true);
        corrected(&words, takes_value).map(|words| words.join(" "))
    }

    #[test]
    fn a_stray_word_becomes_a_pass_or_its_argument() {
        assert_eq!(correct("ll1 g.txt").unwrap(), "-p ll1 g.txt");
        assert_eq!(correct("-p factor ll1 g.txt").unwrap(), "-p factor,ll1 g.txt");
        assert_eq!(correct("-p lr slr g.txt").unwrap(), "-p lr=slr g.txt");
        assert_eq!(correct("-p ll1 g.txt"), None);
    }

    #[test]
    fn emit_and_format_are_swapped_when_confused() {
        assert_eq!(correct("--emit=json").unwrap(), "--format json");
        assert_eq!(correct("--format yacc").unwrap(), "--emit yacc");
    }

    #[test]
    fn only_words_that_need_it_are_quoted_for_the_shell() {
        let words = ["--input", "a * b", "E'"].map(String::from);
        assert_eq!(shell_command(&words), r"cfgpipe --input 'a * b' 'E'\'''");
    }
}
