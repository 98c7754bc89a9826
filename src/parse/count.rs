//! The exact number of parse trees of a sentence, however large.
//!
//! With `E -> E + E | x`, a sum of 4 terms has 5 trees, and a sum of 40 terms has more than fit in
//! a `u64`. With a cycle, as in `S -> S | a`, a sentence has infinitely many.

use std::fmt;

use num_bigint::BigUint;

/// A natural number of any size, or infinity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TreeCount {
    /// A count that fits in 64 bits. Nearly all do, and they need no allocation.
    Small(u64),
    Large(Box<BigUint>),
    Infinite,
}

impl TreeCount {
    pub(crate) const ZERO: TreeCount = TreeCount::Small(0);
    pub(crate) const ONE: TreeCount = TreeCount::Small(1);

    /// Roughly the number of 64-bit words that the count occupies beyond the first. It measures the
    /// cost of arithmetic on the count.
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

    /// The product. Neither factor may be zero, since infinity times zero would give infinity.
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_stay_exact_beyond_64_bits() {
        let sum = TreeCount::Small(u64::MAX).plus(&TreeCount::ONE);
        let product = TreeCount::Small(1 << 32).times(&TreeCount::Small(1 << 32));
        assert_eq!(sum.to_string(), "18446744073709551616");
        assert_eq!(product, sum);
    }
}
