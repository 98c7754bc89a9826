//! A wrapper for `&str` that stops nom_locate from counting lines.
//!
//! Each time a parser advances, nom_locate counts the line breaks in the skipped text, which takes
//! about a tenth of the time to read a grammar. The readers need only byte offsets, so `Fragment`
//! shows nom_locate no bytes to count. In every other respect it behaves like the `&str` inside.
//!
//! # Warning: never import `nom::AsBytes` into a module that handles an `Input`
//!
//! ```text
//! input.as_bytes()               // without the import: `str::as_bytes`, the real bytes
//! input.as_bytes()               // with the import: always empty, and it still compiles
//! input.fragment().0.as_bytes()  // always the real bytes
//! ```
//!
//! For the same reason, nom_locate's line and column methods are meaningless on an `Input`. Use
//! `Source::position` to turn an offset into a line and column.

use std::ops::Deref;
use std::str::{CharIndices, Chars};

use nom::{Compare, CompareResult, Needed, Offset};

/// A piece of the text that is being read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fragment<'s>(pub &'s str);

impl<'s> Deref for Fragment<'s> {
    type Target = &'s str;

    #[inline]
    fn deref(&self) -> &&'s str {
        &self.0
    }
}

/// Deliberately returns NO bytes: see the warning at the top of this file.
impl nom::AsBytes for Fragment<'_> {
    #[inline]
    fn as_bytes(&self) -> &[u8] {
        &[]
    }
}

impl Offset for Fragment<'_> {
    #[inline]
    fn offset(&self, later: &Self) -> usize {
        self.0.offset(later.0)
    }
}

impl<'m> Compare<&'m str> for Fragment<'_> {
    #[inline]
    fn compare(&self, mark: &'m str) -> CompareResult {
        self.0.compare(mark)
    }

    fn compare_no_case(&self, mark: &'m str) -> CompareResult {
        self.0.compare_no_case(mark)
    }
}

impl<'s> nom::Input for Fragment<'s> {
    type Item = char;
    type Iter = Chars<'s>;
    type IterIndices = CharIndices<'s>;

    #[inline]
    fn input_len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    fn take(&self, length: usize) -> Self {
        Fragment(&self.0[..length])
    }

    #[inline]
    fn take_from(&self, length: usize) -> Self {
        Fragment(&self.0[length..])
    }

    #[inline]
    fn take_split(&self, length: usize) -> (Self, Self) {
        (self.take_from(length), self.take(length))
    }

    fn position<P: Fn(char) -> bool>(&self, is_it: P) -> Option<usize> {
        self.0.find(is_it)
    }

    #[inline]
    fn iter_elements(&self) -> Chars<'s> {
        self.0.chars()
    }

    fn iter_indices(&self) -> CharIndices<'s> {
        self.0.char_indices()
    }

    fn slice_index(&self, characters: usize) -> Result<usize, Needed> {
        self.0.slice_index(characters)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nom_sees_no_bytes_but_offsets_and_text_are_right() {
        let input = nom_locate::LocatedSpan::new(Fragment("a\nbc"));
        let rest = nom::Input::take_from(&input, 2);
        assert_eq!((rest.location_offset(), rest.as_bytes()), (2, &b"bc"[..]));
        assert!(nom::AsBytes::as_bytes(&rest).is_empty());
        assert_eq!(rest.location_line(), 1);
    }
}
