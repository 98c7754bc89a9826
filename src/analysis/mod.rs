//! Facts about a grammar. Each analysis takes the ones that it builds on, so that nothing is
//! computed twice or unasked.

pub(crate) mod graph;
mod nullable;
mod propagate;
mod recursion;
mod sets;

pub use nullable::Nullable;
pub use recursion::LeftRecursion;
pub(crate) use recursion::{Groups, Link, Relation};
pub use sets::{First, Follow};
