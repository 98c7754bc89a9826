//! Analyses that find facts about a grammar without changing it: nullable non-terminals, FIRST and
//! FOLLOW sets, left recursion and the LL(1) table.
//!
//! ```text
//! S -> A b          A is nullable    FIRST(S) = {a, b}    FOLLOW(A) = {b}
//! A -> a A | ε      nothing is left-recursive, and the grammar is LL(1)
//! ```
//!
//! Most analyses take the results that they build on as arguments, so a caller computes each result
//! once, and only if it is needed.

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
