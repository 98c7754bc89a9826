//! The strings in a syntax tree.
//!
//! All of them are in Unicode Normalization Form C (NFC), so `é` typed as one code point and `é`
//! typed as `e` with a combining accent are the same name.

use std::fmt;
use std::ops::Deref;

use smol_str::SmolStr;

use crate::source::Span;
use crate::util::text::normalized;

/// A string in Unicode's NFC, without the quotes, brackets or escapes that it was written with.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Text(pub(crate) SmolStr);

impl Text {
    #[inline]
    pub(crate) fn new(text: &str) -> Self {
        Text(if text.is_ascii() {
            SmolStr::new(text)
        } else {
            SmolStr::new(normalized(text.into()))
        })
    }

    /// A faster [`Text::new`] for text that the caller knows to be ASCII.
    #[inline]
    pub(crate) fn ascii(text: &str) -> Self {
        assert!(text.is_ascii());
        Text(SmolStr::new(text))
    }

    /// The string.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A name together with its position in the source.
#[derive(Clone, Debug)]
pub struct Name {
    pub(crate) text: Text,
    pub(crate) span: Span,
}

impl Name {
    pub(crate) fn new(text: &str, span: Span) -> Self {
        Name { text: Text::new(text), span }
    }

    /// The name, without angle brackets.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Where the name appears.
    pub fn span(&self) -> Span {
        self.span
    }
}
