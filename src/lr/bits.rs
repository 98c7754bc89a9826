//! Bit sets, used for sets of lookaheads.
//!
//! A set is a *row*: a slice of 64-bit words in which bit `c` is set if column `c` of the parse
//! table is a member. For example, the row `[0b101]` is the set {0, 2}. `Rows` stores many rows of
//! equal width in one allocation.

use crate::limits::{LimitError, MAX_LR_STEPS, TOO_MANY_LR_STEPS};

/// A matrix of bits, in which each row is one set.
#[derive(Clone, Debug)]
pub(crate) struct Rows {
    /// The number of words in a row.
    width: usize,
    words: Vec<u64>,
}

impl Rows {
    /// Makes a matrix of empty sets. Fails if it would take more than `MAX_LR_STEPS` words.
    pub(crate) fn new(rows: usize, columns: usize) -> Result<Self, LimitError> {
        let width = columns.div_ceil(64);
        if rows.saturating_mul(width) > MAX_LR_STEPS {
            return Err(TOO_MANY_LR_STEPS);
        }
        Ok(Rows { width, words: vec![0; rows * width] })
    }

    /// Appends empty rows until there are `rows` in all.
    pub(crate) fn grow_to(&mut self, rows: usize) {
        self.words.resize(rows * self.width, 0);
    }

    pub(crate) fn get(&self, row: usize) -> &[u64] {
        &self.words[row * self.width..][..self.width]
    }

    pub(crate) fn get_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.words[row * self.width..][..self.width]
    }

    /// Adds the members of row `other` to row `row`, and returns whether `row` grew.
    pub(crate) fn include(&mut self, row: usize, other: usize) -> bool {
        let ranges = [row, other].map(|row| row * self.width..(row + 1) * self.width);
        // The ranges overlap only if the two rows are the same, and then nothing is added.
        self.words.get_disjoint_mut(ranges).is_ok_and(|[row, other]| unite(row, other))
    }

    pub(crate) fn empty_row(&self) -> Vec<u64> {
        vec![0; self.width]
    }
}

/// Adds the members of `other` to `row`, and returns whether `row` grew.
pub(crate) fn unite(row: &mut [u64], other: &[u64]) -> bool {
    let mut new = 0;
    for (word, other) in row.iter_mut().zip(other) {
        new |= other & !*word;
        *word |= other;
    }
    new != 0
}

pub(crate) fn insert(row: &mut [u64], column: usize) {
    row[column / 64] |= 1 << (column % 64);
}

pub(crate) fn remove(row: &mut [u64], column: usize) {
    row[column / 64] &= !(1 << (column % 64));
}

pub(crate) fn contains(row: &[u64], column: usize) -> bool {
    row[column / 64] >> (column % 64) & 1 == 1
}

pub(crate) fn is_empty(row: &[u64]) -> bool {
    row.iter().all(|&word| word == 0)
}

/// The columns in the set, in ascending order.
pub(crate) fn members(row: &[u64]) -> impl Iterator<Item = usize> + Clone {
    row.iter().enumerate().flat_map(|(index, &word)| {
        // Each step clears the lowest bit that is set.
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(move |rest| index * 64 + rest.trailing_zeros() as usize)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_are_listed_in_order_across_words() {
        let mut row = [0; 2];
        for column in [70, 0, 63, 64] {
            insert(&mut row, column);
        }
        remove(&mut row, 63);
        assert_eq!(Vec::from_iter(members(&row)), [0, 64, 70]);
    }

    #[test]
    fn including_a_row_reports_whether_the_target_grew() {
        let mut rows = Rows::new(2, 10).unwrap();
        insert(rows.get_mut(1), 2);
        assert!(rows.include(0, 1));
        assert!(!rows.include(0, 1));
        assert!(!rows.include(0, 0));
        assert_eq!(rows.get(0), [0b100]);
    }
}
