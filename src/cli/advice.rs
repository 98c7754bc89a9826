//! The command that was meant, where one was typed that is nearly right.

use std::path::Path;

use super::args::{FORMATS, PassList, TARGETS};
use crate::pipeline::argument::Argument;
use crate::pipeline::table::{Row, pass_meant_by};
use crate::util::text::backticked;
use crate::write::Target;

/// The words of a call with its usual slips mended, if it has any. `takes_value` tells our options.
pub(super) fn mended(
    words: &[String],
    takes_value: impl Fn(&str) -> Option<bool>,
) -> Option<Vec<String>> {
    let passes = |text: &str| {
        let meant: Vec<String> =
            text.split(',').map(|name| pass_meant_by(name).unwrap_or(name.to_owned())).collect();
        Some(meant.join(",")).filter(|list| PassList::parse(list).is_ok())
    };
    let is_format = |name: &str| FORMATS.iter().any(|format| format.0 == name);
    let is_target = |name: &str| TARGETS.iter().any(|target| target.0 == name);
    let mut mended: Vec<String> = Vec::new();
    let mut rest = words.iter().flat_map(|word| match word.split_once('=') {
        Some((option @ ("--emit" | "--format" | "--pass"), value)) => vec![option, value],
        _ => vec![word.as_str()],
    });
    let unmended: Vec<&str> = rest.clone().collect();
    while let Some(word) = rest.next() {
        let last_passes =
            matches!(&mended[..], [.., option, _] if option == "-p" || option == "--pass");
        let argument_of_last =
            mended.last().filter(|_| last_passes).map(|list| format!("{list}={word}"));
        match takes_value(word) {
            Some(true) => {
                let value = rest.next()?;
                let (option, value) = match word {
                    "--emit" if is_format(value) => ("--format", value.to_owned()),
                    "--format" if is_target(value) => ("--emit", value.to_owned()),
                    "-p" | "--pass" => (word, passes(value).unwrap_or(value.to_owned())),
                    _ => (word, value.to_owned()),
                };
                mended.extend([option.to_owned(), value]);
            }
            Some(false) => mended.push(word.to_owned()),
            None if Path::new(word).exists()
                && !argument_of_last.as_deref().is_some_and(needs_file) =>
            {
                mended.push(word.to_owned())
            }
            None if let Some(list) =
                argument_of_last.filter(|list| PassList::parse(list).is_ok()) =>
            {
                *mended.last_mut()? = list
            }
            None => match word.trim_start_matches("--") {
                name if last_passes && let Some(list) = passes(name) => {
                    *mended.last_mut()? += &format!(",{list}")
                }
                name if let Some(list) = passes(name) => mended.extend(["-p".to_owned(), list]),
                name if word != name && is_format(name) => {
                    mended.extend(["--format", name].map(String::from))
                }
                _ => mended.push(word.to_owned()),
            },
        }
    }
    (mended != unmended).then_some(mended)
}

/// Whether the last pass of `list=word` takes a file.
fn needs_file(list: &str) -> bool {
    let last = list.rsplit_once('=').and_then(|(list, _)| list.rsplit(',').next());
    last.and_then(Row::named).is_some_and(|row| matches!(row.argument, Argument::File))
}

/// As it would be typed at a shell.
pub(super) fn command(words: &[String]) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_=,./:+@".contains(c);
    let typed = |word: &String| {
        if !word.is_empty() && word.chars().all(is_plain) {
            word.clone()
        } else {
            format!("'{}'", word.replace('\'', "'\\''"))
        }
    };
    format!("cfgpipe {}", words.iter().map(typed).collect::<Vec<_>>().join(" "))
}

/// The notation that a file's extension asks for.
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

/// For a report in text that goes to a file whose extension says otherwise.
pub(super) fn on_extension(path: &Path) -> Option<String> {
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
        "{} gets a report in plain text; for what its name says, add `{option}`",
        backticked(&path.to_string_lossy())
    ))
}
