//! Sentences: generating and comparing them.

pub(crate) mod approach;
pub(crate) mod compare;
pub(crate) mod cover;
mod enumerate;
pub(crate) mod regular;
pub(crate) mod search;
