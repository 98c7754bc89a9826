//! Sets of lookaheads, as the rows of one matrix of bits.

use crate::limits::{LimitError, MAX_LR_STEPS, TOO_MANY_LR_STEPS};

#[derive(Clone, Debug)]
pub(crate) struct Rows {
    /// In words.
    width: usize,
    words: Vec<u64>,
}

impl Rows {
    pub(crate) fn new(rows: usize, columns: usize) -> Result<Self, LimitError> {
        let width = columns.div_ceil(64);
        if rows.saturating_mul(width) > MAX_LR_STEPS {
            return Err(TOO_MANY_LR_STEPS);
        }
        Ok(Rows { width, words: vec![0; rows * width] })
    }

    pub(crate) fn grow_to(&mut self, rows: usize) {
        self.words.resize(rows * self.width, 0);
    }

    pub(crate) fn get(&self, row: usize) -> &[u64] {
        &self.words[row * self.width..][..self.width]
    }

    pub(crate) fn get_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.words[row * self.width..][..self.width]
    }

    /// Adds the members of one row to another, and says whether any was new.
    pub(crate) fn include(&mut self, row: usize, other: usize) -> bool {
        let ranges = [row, other].map(|row| row * self.width..(row + 1) * self.width);
        self.words.get_disjoint_mut(ranges).is_ok_and(|[row, other]| unite(row, other))
    }

    pub(crate) fn empty_row(&self) -> Vec<u64> {
        vec![0; self.width]
    }
}

/// Says whether any member was new.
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

pub(crate) fn members(row: &[u64]) -> impl Iterator<Item = usize> + Clone {
    row.iter().enumerate().flat_map(|(index, &word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(move |rest| index * 64 + rest.trailing_zeros() as usize)
    })
}
