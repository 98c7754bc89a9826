//! Interned sets of numbers. Each distinct set is stored once, so a set is as cheap to copy,
//! compare and hash as an integer.
//!
//! For example, `pool.set(vec![2, 1])` and `pool.set(vec![1, 2, 2])` return the same `Set`. Since a
//! `Set` is itself a number, there can be sets of sets.

use std::rc::Rc;

use rustc_hash::FxHashMap;

/// The index of a set in its `SetPool`. Sets of one pool are equal exactly if their indices are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Set(pub u32);

impl Set {
    pub(super) const EMPTY: Set = Set(0);
}

/// Stores the sets, and caches their unions and intersections.
pub(super) struct SetPool {
    lists: Vec<Rc<[u32]>>,
    ids: FxHashMap<Rc<[u32]>, Set>,
    intersections: FxHashMap<(Set, Set), Set>,
    unions: FxHashMap<(Set, Set), Set>,
}

impl SetPool {
    pub(super) fn new() -> Self {
        let (lists, ids, intersections, unions) = Default::default();
        let mut pool = SetPool { lists, ids, intersections, unions };
        pool.set(Vec::new());
        pool
    }

    /// The set with these members, which may be unsorted and repeated.
    pub(super) fn set(&mut self, mut members: Vec<u32>) -> Set {
        members.sort();
        members.dedup();
        self.ids.get(&members[..]).copied().unwrap_or_else(|| {
            let (set, list) = (Set(self.lists.len() as u32), Rc::from(members));
            self.lists.push(Rc::clone(&list));
            self.ids.insert(list, set);
            set
        })
    }

    /// The members in ascending order.
    pub(super) fn members(&self, set: Set) -> &[u32] {
        &self.lists[set.0 as usize]
    }

    pub(super) fn contains(&self, set: Set, member: u32) -> bool {
        self.members(set).binary_search(&member).is_ok()
    }

    pub(super) fn intersection(&mut self, left: Set, right: Set) -> Set {
        if left == right || left.min(right) == Set::EMPTY {
            return left.min(right);
        }
        self.intersections.get(&(left, right)).copied().unwrap_or_else(|| {
            let members = self.members(left).iter().copied();
            let set = self.set(members.filter(|&member| self.contains(right, member)).collect());
            *self.intersections.entry((left, right)).or_insert(set)
        })
    }

    pub(super) fn union(&mut self, left: Set, right: Set) -> Set {
        if left == right || left.min(right) == Set::EMPTY {
            return left.max(right);
        }
        self.unions.get(&(left, right)).copied().unwrap_or_else(|| {
            let set = self.set([self.members(left), self.members(right)].concat());
            *self.unions.entry((left, right)).or_insert(set)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_sets_are_interned_as_one() {
        let mut pool = SetPool::new();
        let (left, right) = (pool.set(vec![2, 1, 2]), pool.set(vec![3, 2]));
        assert_eq!(pool.members(left), [1, 2]);
        assert_eq!(pool.union(left, right), pool.set(vec![1, 2, 3]));
        assert_eq!(pool.intersection(left, right), pool.set(vec![2]));
        assert_eq!(pool.union(left, Set::EMPTY), left);
        assert_eq!(pool.intersection(left, Set::EMPTY), Set::EMPTY);
    }
}
