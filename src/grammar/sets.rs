//! Terminals that stand for several characters or tokens.

use std::fmt::Write;
use std::ops::RangeInclusive;

use smol_str::SmolStr;

const LAST_CODE_POINT: u32 = char::MAX as u32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TerminalSet {
    Characters(Characters),
    /// Every token but these, and never the end of input.
    TokensExcept(Vec<Spelled>),
}

/// A terminal by its name, so that it need not be in the grammar.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Spelled {
    pub name: SmolStr,
    pub is_literal: bool,
}

/// Code points, as ranges that are sorted and neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Characters(Vec<RangeInclusive<u32>>);

impl Characters {
    pub(crate) fn new(ranges: impl IntoIterator<Item = RangeInclusive<u32>>) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().filter(|range| !range.is_empty()).collect();
        ranges.sort_unstable_by_key(|range| *range.start());
        ranges.dedup_by(|next, last| {
            let joins = *next.start() <= last.end() + 1;
            if joins {
                *last = *last.start()..=*last.end().max(next.end());
            }
            joins
        });
        Characters(ranges)
    }

    pub(crate) fn ranges(&self) -> &[RangeInclusive<u32>] {
        &self.0
    }

    pub(crate) fn complement(&self) -> Self {
        let starts = [0].into_iter().chain(self.0.iter().map(|range| range.end() + 1));
        let ends = self.0.iter().map(|range| *range.start()).chain([LAST_CODE_POINT + 1]);
        Characters(
            starts
                .zip(ends)
                .filter(|(start, end)| start < end)
                .map(|(start, end)| start..=end - 1)
                .collect(),
        )
    }

    pub(crate) fn without(&self, other: &Characters) -> Self {
        Characters::new([self.complement().0, other.0.clone()].concat()).complement()
    }

    pub(crate) fn only(&self) -> Option<char> {
        match &self.0[..] {
            [range] if range.start() == range.end() => char::from_u32(*range.start()),
            _ => None,
        }
    }

    /// Whether the complement is shorter to write, and the ranges to write.
    pub(crate) fn shorter_side(&self) -> (bool, Characters) {
        let complement = self.complement();
        let is_negated = self.0.is_empty()
            || (!complement.0.is_empty()
                && self.0.last().is_some_and(|last| *last.end() == LAST_CODE_POINT));
        (is_negated, if is_negated { complement } else { self.clone() })
    }

    /// As a class of the W3C's EBNF.
    pub(crate) fn to_class(&self) -> String {
        if let Some(c) = self.only() {
            return format!("#x{:X}", u32::from(c));
        }
        let (is_negated, shown) = self.shorter_side();
        let mut class = String::from(if is_negated { "[^" } else { "[" });
        let mut follows_number = false;
        let mut push = |class: &mut String, code_point: u32| {
            let is_plain = |&c: &char| {
                (c.is_alphanumeric() || "!$%&()*+,.;<=>?@_{|}~".contains(c))
                    && !(follows_number && c.is_ascii_hexdigit() && !class.ends_with('-'))
            };
            let plain = char::from_u32(code_point).filter(is_plain);
            follows_number = plain.is_none();
            match plain {
                Some(c) => class.push(c),
                None => _ = write!(class, "#x{code_point:X}"),
            }
        };
        for range in shown.0 {
            push(&mut class, *range.start());
            if range.end() - range.start() > 1 {
                class.push('-');
            }
            if range.end() > range.start() {
                push(&mut class, *range.end());
            }
        }
        class + "]"
    }
}
