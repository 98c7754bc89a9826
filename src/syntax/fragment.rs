//! The text inside a parser's input.
//!
//! At every step nom_locate counts the line breaks in the bytes that were passed, which is a tenth
//! of the time to read. We only ask it for offsets, so this text shows it no bytes.

use std::ops::Deref;
use std::str::{CharIndices, Chars};

use nom::{AsBytes, Compare, CompareResult, Needed, Offset};

#[derive(Clone, Copy, Debug)]
pub(super) struct Fragment<'s>(pub &'s str);

impl<'s> Deref for Fragment<'s> {
    type Target = &'s str;

    #[inline]
    fn deref(&self) -> &&'s str {
        &self.0
    }
}

impl AsBytes for Fragment<'_> {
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
