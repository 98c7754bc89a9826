//! Facts about a grammar. Each analysis takes the ones that it builds on, so that nothing is
//! computed twice or unasked.

pub(crate) mod graph;
mod ll1;
mod nullable;
mod propagate;
pub(crate) mod reasons;
mod recursion;
mod sets;
mod shortest;
mod useful;

pub use ll1::{Cell, ConflictKind, Ll1Table};
pub use nullable::Nullable;
pub use recursion::LeftRecursion;
pub(crate) use recursion::{Groups, Link, Relation};
pub(crate) use sets::Sets;
pub use sets::{First, Follow};
pub(crate) use shortest::{Contexts, Shortest, Sides};
pub(crate) use useful::{Usefulness, productive, uses_graph};
