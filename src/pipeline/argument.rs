//! What may follow a pass's name and `=`.

use crate::util::text::{backticked, listed, nearest};

#[derive(Clone, Copy)]
pub(crate) enum Argument {
    None,
    Choice(&'static [&'static str]),
    Number(&'static str),
    File,
}

pub(super) const fn names<T: Copy, const N: usize>(
    choices: &[(&'static str, T); N],
) -> [&'static str; N] {
    let mut names = [""; N];
    let mut index = 0;
    while index < N {
        names[index] = choices[index].0;
        index += 1;
    }
    names
}

/// The value that a pass's argument names.
pub(super) fn choose<T: Copy>(
    argument: Option<&str>,
    choices: &[(&'static str, T)],
) -> Result<Option<T>, String> {
    let Some(argument) = argument else { return Ok(None) };
    match choices.iter().find(|(name, _)| *name == argument) {
        Some(&(_, value)) => Ok(Some(value)),
        None => Err(format!(
            "has no argument {}; {}",
            backticked(argument),
            suggest(argument, choices.iter().map(|choice| choice.0))
        )),
    }
}

pub(super) fn number(argument: Option<&str>) -> Result<Option<usize>, String> {
    argument
        .map(|text| {
            text.parse().map_err(|_| format!("takes a whole number, not {}", backticked(text)))
        })
        .transpose()
}

pub(super) fn name_of<T: PartialEq>(value: T, choices: &[(&'static str, T)]) -> &'static str {
    choices.iter().find(|choice| choice.1 == value).map_or("", |choice| choice.0)
}

pub(super) fn suggest<'a>(
    typed: &str,
    candidates: impl ExactSizeIterator<Item = &'a str> + Clone,
) -> String {
    match nearest(typed, candidates.clone()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("there are {}", listed(candidates.map(backticked), usize::MAX)),
    }
}
