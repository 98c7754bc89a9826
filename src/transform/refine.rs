//! Partition refinement: which non-terminals have the same rules, recursive ones too.

use crate::util::multimap::Multimap;

/// Splits classes until the `live` members of each have one signature. That is made from the
/// classes so far, and `None` gives up. Only the users of a member that has changed class are
/// looked at again.
pub(super) fn refine<S: Ord>(
    mut class_of: Vec<usize>,
    live: Vec<usize>,
    users: &Multimap<u32>,
    mut signature: impl FnMut(usize, &[usize]) -> Option<S>,
) -> Option<Vec<usize>> {
    let mut sizes = vec![0; class_of.iter().max().map_or(0, |last| last + 1)];
    live.iter().for_each(|&member| sizes[class_of[member]] += 1);
    let mut stale = live;
    while !stale.is_empty() {
        stale.retain(|&member| sizes[class_of[member]] > 1);
        let sign = |member: usize| Some((class_of[member], signature(member, &class_of)?, member));
        let mut signed: Vec<(usize, S, usize)> =
            stale.drain(..).map(sign).collect::<Option<_>>()?;
        signed.sort_unstable();
        for class in signed.chunk_by(|a, b| a.0 == b.0) {
            let mut parts: Vec<_> = class.chunk_by(|a, b| a.1 == b.1).collect();
            // A stale signature names a new class, so it differs from that of every other member.
            // If there is no other, the largest part stays.
            if class.len() == sizes[class[0].0] {
                parts.sort_by_key(|part| part.len());
                parts.pop();
            }
            for part in parts {
                sizes[class[0].0] -= part.len();
                for &(_, _, member) in part {
                    class_of[member] = sizes.len();
                    stale.extend(users.get(member).iter().map(|&user| user as usize));
                }
                sizes.push(part.len());
            }
        }
        stale.sort_unstable();
        stale.dedup();
    }
    Some(class_of)
}
