//! The exact number of parse trees, however large.

use std::fmt;

use num_bigint::BigUint;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TreeCount {
    /// Nearly all counts are, and these need no allocation.
    Small(u64),
    Large(Box<BigUint>),
    Infinite,
}

impl TreeCount {
    pub(crate) const ZERO: TreeCount = TreeCount::Small(0);
    pub(crate) const ONE: TreeCount = TreeCount::Small(1);

    /// The 64-bit words that the number takes beyond the first.
    pub(super) fn extra_words(&self) -> usize {
        if let TreeCount::Large(number) = self { (number.bits() / 64) as usize } else { 0 }
    }

    pub(super) fn plus(self, other: &TreeCount) -> TreeCount {
        use TreeCount::*;
        match (self, other) {
            (Infinite, _) | (_, Infinite) => Infinite,
            (Small(a), &Small(b)) => {
                a.checked_add(b).map_or_else(|| Large(Box::new(BigUint::from(a) + b)), Small)
            }
            (Small(a), Large(b)) => Large(Box::new(&**b + a)),
            (Large(a), &Small(b)) => Large(Box::new(*a + b)),
            (Large(a), Large(b)) => Large(Box::new(*a + &**b)),
        }
    }

    /// Neither may be zero.
    pub(super) fn times(self, other: &TreeCount) -> TreeCount {
        use TreeCount::*;
        match (self, other) {
            (Infinite, _) | (_, Infinite) => Infinite,
            (Small(a), &Small(b)) => {
                a.checked_mul(b).map_or_else(|| Large(Box::new(BigUint::from(a) * b)), Small)
            }
            (Small(a), Large(b)) => Large(Box::new(&**b * a)),
            (Large(a), &Small(b)) => Large(Box::new(*a * b)),
            (Large(a), Large(b)) => Large(Box::new(*a * &**b)),
        }
    }
}

impl fmt::Display for TreeCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            TreeCount::Small(number) => number.fmt(f),
            TreeCount::Large(number) => number.fmt(f),
            TreeCount::Infinite => f.write_str("infinite"),
        }
    }
}
