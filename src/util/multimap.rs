//! A compact map from the keys `0..n` to lists of values, such as the rules of each non-terminal.
//!
//! All lists share one array, and a second array says where each begins. This is the compressed
//! sparse row (CSR) layout, and needs two allocations however many keys there are.
//!
//! ```text
//! 0 -> [a, b]   1 -> []   2 -> [c]      starts: [0, 2, 2, 3]   values: [a, b, c]
//! ```

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub(crate) struct Multimap<T> {
    /// The values of key `k` are `values[starts[k]..starts[k + 1]]`.
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T> Default for Multimap<T> {
    fn default() -> Self {
        Multimap { starts: vec![0], values: Vec::new() }
    }
}

impl<T: Copy> Multimap<T> {
    /// Groups `(key, value)` pairs by key, with a counting sort. Every key must be less than
    /// `key_count`. The values of a key keep their order.
    pub(crate) fn from_pairs(
        key_count: usize,
        pairs: impl Iterator<Item = (usize, T)> + Clone,
    ) -> Self {
        // Count the values of each key, in `starts[key + 2]`.
        let mut starts = vec![0u32; key_count + 2];
        let mut any_value = None;
        pairs.clone().for_each(|(key, value)| {
            starts[key + 2] += 1;
            any_value = Some(value);
        });

        // Sum the counts, so that `starts[key + 1]` is where the key's list begins.
        for index in 2..starts.len() {
            starts[index] += starts[index - 1];
        }

        // `T` has no default, so any value serves to initialise the array. All are overwritten.
        let value_count = starts[key_count + 1] as usize;
        let mut values = match any_value {
            Some(value) => vec![value; value_count],
            None => Vec::new(),
        };

        // Filling a list advances `starts[key + 1]` to where the list of `key + 1` begins.
        pairs.for_each(|(key, value)| {
            values[starts[key + 1] as usize] = value;
            starts[key + 1] += 1;
        });
        starts.pop();
        Multimap { starts, values }
    }

    /// Adds the next key with its values, one at a time. This suits filtered and nested iterators.
    #[inline]
    pub(crate) fn push(&mut self, values: impl IntoIterator<Item = T>) {
        // For short lists, and nested iterators, this is far quicker than `extend`.
        values.into_iter().for_each(|value| self.values.push(value));
        self.starts.push(self.values.len() as u32);
    }

    /// Has the same effect as [`push`](Self::push), but adds the values in bulk. This is faster if
    /// the iterator knows its length, as that of a slice does.
    #[inline]
    pub(crate) fn push_counted(&mut self, values: impl IntoIterator<Item = T>) {
        self.values.extend(values);
        self.starts.push(self.values.len() as u32);
    }

    pub(crate) fn reserve(&mut self, key_count: usize, value_count: usize) {
        self.starts.reserve_exact(key_count);
        self.values.reserve_exact(value_count);
    }

    /// The indices of a key's values within [`values`](Self::values).
    #[inline]
    pub(crate) fn range(&self, key: usize) -> Range<u32> {
        let ends = &self.starts[key..key + 2];
        ends[0]..ends[1]
    }

    #[inline]
    pub(crate) fn get(&self, key: usize) -> &[T] {
        let Range { start, end } = self.range(key);
        &self.values[start as usize..end as usize]
    }

    /// The number of keys, including those without values.
    pub(crate) fn key_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of keys that have at least one value.
    pub(crate) fn non_empty_key_count(&self) -> usize {
        self.starts.iter().zip(&self.starts[1..]).filter(|(start, end)| start != end).count()
    }

    /// All values, in the order of their keys.
    pub(crate) fn values(&self) -> &[T] {
        &self.values
    }

    pub(crate) fn values_mut(&mut self) -> &mut [T] {
        &mut self.values
    }

    /// The list of each key, in order.
    pub(crate) fn lists(
        &self,
    ) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator + Clone {
        self.starts.windows(2).map(|ends| &self.values[ends[0] as usize..ends[1] as usize])
    }
}

/// Groups the items that have equal keys. Groups are in the order of their first items, and an item
/// whose key is `None` forms a group of its own.
pub(crate) fn grouped<T, K: Eq + std::hash::Hash>(
    items: impl IntoIterator<Item = T>,
    key_of: impl Fn(&T) -> Option<K>,
) -> Vec<Vec<T>> {
    let mut groups: Vec<Vec<T>> = Vec::new();
    let mut group_of_key: FxHashMap<K, usize> = FxHashMap::default();
    for item in items {
        let Some(key) = key_of(&item) else {
            groups.push(vec![item]);
            continue;
        };
        match group_of_key.entry(key) {
            Entry::Occupied(known) => groups[*known.get()].push(item),
            Entry::Vacant(new) => {
                new.insert(groups.len());
                groups.push(vec![item]);
            }
        }
    }
    groups
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairs_are_grouped_by_key_in_their_original_order() {
        let map = Multimap::from_pairs(3, [(2, 'c'), (0, 'b'), (0, 'a')].into_iter());
        assert_eq!(map.lists().map(String::from_iter).collect::<Vec<_>>(), ["ba", "", "c"]);
        assert_eq!((map.key_count(), map.non_empty_key_count()), (3, 2));
    }

    #[test]
    fn items_without_a_key_are_never_grouped() {
        let last_digit_if_odd = |n: &u32| (n % 2 == 1).then_some(n % 10);
        assert_eq!(grouped([1, 2, 11, 2], last_digit_if_odd), [vec![1, 11], vec![2], vec![2]]);
    }
}
