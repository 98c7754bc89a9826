//! Lists of values under dense keys, in two flat arrays.

use std::ops::Range;

#[derive(Clone, Debug)]
pub(crate) struct Multimap<T> {
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T> Default for Multimap<T> {
    fn default() -> Self {
        Multimap { starts: vec![0], values: Vec::new() }
    }
}

impl<T: Copy> Multimap<T> {
    /// Groups pairs by their key, which is below `keys`. Values keep their order.
    pub(crate) fn from_pairs(keys: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0u32; keys + 2];
        let mut filler = None;
        pairs.clone().for_each(|(key, value)| {
            starts[key + 2] += 1;
            filler = Some(value);
        });
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut values = filler.map_or(Vec::new(), |value| vec![value; starts[keys + 1] as usize]);
        pairs.for_each(|(key, value)| {
            values[starts[key + 1] as usize] = value;
            starts[key + 1] += 1;
        });
        starts.pop();
        Multimap { starts, values }
    }

    /// Adds the next key with its values.
    #[inline]
    pub(crate) fn push(&mut self, values: impl IntoIterator<Item = T>) {
        // For short lists, and nested iterators, this is far quicker than `extend`.
        values.into_iter().for_each(|value| self.values.push(value));
        self.starts.push(self.values.len() as u32);
    }

    /// As [`push`](Self::push), and quicker where the number of values is known.
    #[inline]
    pub(crate) fn push_counted(&mut self, values: impl IntoIterator<Item = T>) {
        self.values.extend(values);
        self.starts.push(self.values.len() as u32);
    }

    pub(crate) fn reserve(&mut self, keys: usize, values: usize) {
        self.starts.reserve_exact(keys);
        self.values.reserve_exact(values);
    }

    /// Where a key's values lie among [all](Self::values).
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

    pub(crate) fn keys(&self) -> usize {
        self.starts.len() - 1
    }

    /// How many have a value.
    pub(crate) fn filled_keys(&self) -> usize {
        self.starts.iter().zip(&self.starts[1..]).filter(|(start, end)| start != end).count()
    }

    pub(crate) fn values(&self) -> &[T] {
        &self.values
    }

    pub(crate) fn values_mut(&mut self) -> &mut [T] {
        &mut self.values
    }

    pub(crate) fn lists(
        &self,
    ) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator + Clone {
        self.starts.windows(2).map(|ends| &self.values[ends[0] as usize..ends[1] as usize])
    }
}

/// Items with one key together, in the order of each group's first. One without a key is alone.
pub(crate) fn grouped<T, K: Eq + std::hash::Hash>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> Option<K>,
) -> Vec<Vec<T>> {
    let (mut groups, mut places) = (Vec::<Vec<T>>::new(), rustc_hash::FxHashMap::default());
    for item in items {
        let place = key(&item).map(|key| *places.entry(key).or_insert(groups.len()));
        match place.and_then(|place| groups.get_mut(place)) {
            Some(group) => group.push(item),
            None => groups.push(vec![item]),
        }
    }
    groups
}
