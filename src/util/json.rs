//! Adapters that serialise an iterator as a JSON array or object without collecting it first.
//!
//! A result, such as all FIRST sets, can be far larger than its grammar, so it is streamed. The
//! iterators must be `Clone` because serde serialises through a shared reference.

use serde::ser::{Serialize, SerializeMap, Serializer};

/// Serialises the items of an iterator as an array: `Array(1..3)` is `[1,2]`.
pub(crate) struct Array<I>(pub I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Array<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

/// Serialises an iterator of `(key, value)` pairs as an object, in the iterator's order.
pub(crate) struct Object<I>(pub I);

impl<K: Serialize, V: Serialize, I: Iterator<Item = (K, V)> + Clone> Serialize for Object<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for (key, value) in self.0.clone() {
            map.serialize_entry(&key, &value)?;
        }
        map.end()
    }
}
