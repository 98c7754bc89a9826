//! Partition refinement, which finds the non-terminals that have the same rules up to renaming.
//!
//! ```text
//! A -> x A | y
//! B -> x B | y
//! ```
//!
//! `A` and `B` have the same rules only if they are already assumed to be equal. So refinement
//! starts from classes of members that may be equal, and splits a class whenever its members' rules
//! differ under the current classes. A finite automaton is minimised in the same way.

use crate::util::multimap::Multimap;

/// A member with its signature. Sorting these groups them by class, and then by signature.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Signed<S> {
    class: usize,
    signature: S,
    member: usize,
}

/// Splits classes until all `live` members of a class have the same signature, and returns the
/// final class of each member.
///
/// - `class_of` gives the initial class of each member.
/// - `users` lists, for each member, the members whose signature depends on its class. Only those
///   are examined again when the member moves to another class.
/// - `signature` computes a member's signature from the current classes. If it returns `None`,
///   refinement gives up and returns `None`.
pub(super) fn refine<S: Ord>(
    mut class_of: Vec<usize>,
    live: Vec<usize>,
    users: &Multimap<u32>,
    mut signature: impl FnMut(usize, &[usize]) -> Option<S>,
) -> Option<Vec<usize>> {
    // The number of live members in each class.
    let mut sizes = vec![0; class_of.iter().max().map_or(0, |last| last + 1)];
    for &member in &live {
        sizes[class_of[member]] += 1;
    }
    // The members whose signature may have changed since it was last computed.
    let mut stale = live;
    while !stale.is_empty() {
        // A class with one member cannot be split.
        stale.retain(|&member| sizes[class_of[member]] > 1);
        let mut signed = Vec::with_capacity(stale.len());
        for member in stale.drain(..) {
            let signature = signature(member, &class_of)?;
            signed.push(Signed { class: class_of[member], signature, member });
        }
        signed.sort_unstable();
        for classmates in signed.chunk_by(|a, b| a.class == b.class) {
            let old_class = classmates[0].class;
            let mut parts: Vec<_> =
                classmates.chunk_by(|a, b| a.signature == b.signature).collect();
            // A recomputed signature mentions a new class, so it differs from the signatures of the
            // members that were not stale, and every part must move out. If the whole class was
            // stale, the largest part keeps the class number, which saves work.
            if classmates.len() == sizes[old_class] {
                parts.sort_by_key(|part| part.len());
                parts.pop();
            }
            for part in parts {
                let new_class = sizes.len();
                sizes.push(part.len());
                sizes[old_class] -= part.len();
                for &Signed { member, .. } in part {
                    class_of[member] = new_class;
                    stale.extend(users.get(member).iter().map(|&user| user as usize));
                }
            }
        }
        stale.sort_unstable();
        stale.dedup();
    }
    Some(class_of)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_split_spreads_to_the_users_of_the_member_that_moved() {
        // 0 -> 1 -> 2 is a chain that ends, while 3 and 4 point at each other for ever.
        let next = [Some(1), Some(2), None, Some(4), Some(3)];
        let users = Multimap::from_pairs(5, [(1, 0), (2, 1), (4, 3), (3, 4)].into_iter());
        let signature =
            |member: usize, class_of: &[usize]| Some(next[member].map(|to: usize| class_of[to]));
        let class_of = refine(vec![0; 5], (0..5).collect(), &users, signature).unwrap();
        assert_eq!(class_of[3], class_of[4]);
        assert_eq!(std::collections::BTreeSet::from_iter(class_of).len(), 4);
    }
}
