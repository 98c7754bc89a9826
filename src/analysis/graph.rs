//! Algorithms on directed graphs: strongly connected components, reachability and shortest paths.
//!
//! ```text
//! edges 0 → 1, 1 → 0 and 1 → 2      components {2} and {0, 1}, in that order
//! ```
//!
//! Components are found as in Tarjan, *Depth-First Search and Linear Graph Algorithms* (1972). No
//! function here is recursive, because a grammar can have a chain of a million non-terminals, which
//! would overflow the call stack.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::util::multimap::Multimap;

/// The successors of each node. Nodes are numbered from 0.
pub(crate) type Graph = Multimap<u32>;

/// The strongly connected components of a graph.
#[derive(Clone, Debug)]
pub(crate) struct Components {
    /// The nodes of each component. A component comes after all the components that it reaches.
    pub members: Multimap<u32>,
    /// The component of each node.
    pub of_node: Vec<u32>,
}

impl Components {
    pub(crate) fn of(graph: &Graph) -> Self {
        let mut members = Multimap::default();
        let mut of_node = vec![0; graph.key_count()];
        for_each_component(graph, |nodes| {
            let component = members.key_count() as u32;
            for &node in nodes {
                of_node[node as usize] = component;
            }
            members.push(nodes.iter().copied());
        });
        Components { members, of_node }
    }
}

/// The components that contain a cycle, which may be an edge from a node to itself. A component
/// comes after all the components that it reaches.
pub(crate) fn cyclic_components(graph: &Graph) -> Multimap<u32> {
    let mut cyclic = Multimap::default();
    for_each_component(graph, |nodes| {
        if nodes.len() > 1 || graph.get(nodes[0] as usize).contains(&nodes[0]) {
            cyclic.push(nodes.iter().copied());
        }
    });
    cyclic
}

/// Calls `visit` with the nodes of each strongly connected component, in reverse topological order.
///
/// This is Tarjan's algorithm with an explicit call stack. A node's height on Tarjan's stack,
/// counted from 1, serves as its depth-first number.
fn for_each_component(graph: &Graph, mut visit: impl FnMut(&[u32])) {
    const UNSEEN: u32 = 0;
    const DONE: u32 = u32::MAX;
    let targets = graph.values();
    // The lowest height that each node is known to reach, or `DONE` once its component is complete.
    let mut low = vec![UNSEEN; graph.key_count()];
    // The visited nodes whose component is not yet complete.
    let mut stack: Vec<u32> = Vec::new();
    // The call stack: for each ancestor of the current node, its height and the edge taken from it.
    let mut path: Vec<(u32, u32)> = Vec::new();
    for root in 0..graph.key_count() {
        if low[root] != UNSEEN {
            continue;
        }
        stack.push(root as u32);
        low[root] = 1;
        // The current node, its height, and those of its edges that are still to be followed.
        let mut node = root;
        let mut height = 1;
        let mut edges = graph.range(root);
        loop {
            if let Some(edge) = edges.next() {
                let next = targets[edge as usize] as usize;
                if low[next] == UNSEEN {
                    // Descend into `next`.
                    path.push((height, edge));
                    stack.push(next as u32);
                    node = next;
                    height = stack.len() as u32;
                    edges = graph.range(next);
                    low[node] = height;
                } else {
                    low[node] = low[node].min(low[next]);
                }
                continue;
            }
            // A node that reaches nothing lower forms a component with all the nodes above it.
            if low[node] == height {
                let members = &stack[height as usize - 1..];
                members.iter().for_each(|&member| low[member as usize] = DONE);
                visit(members);
                stack.truncate(height as usize - 1);
            }
            // Return to the parent and take the same edge again, this time to read the child's
            // `low`.
            let Some((parent_height, edge)) = path.pop() else { break };
            node = stack[parent_height as usize - 1] as usize;
            height = parent_height;
            edges = edge..graph.range(node).end;
        }
    }
}

/// For each node, whether it is a root or can be reached from a root.
pub(crate) fn reached(graph: &Graph, roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut seen = vec![false; graph.key_count()];
    let mut pending: Vec<usize> = roots.into_iter().collect();
    while let Some(node) = pending.pop() {
        if seen[node] {
            continue;
        }
        seen[node] = true;
        let successors = graph.get(node).iter().map(|&next| next as usize);
        pending.extend(successors.filter(|&next| !seen[next]));
    }
    seen
}

/// The edges of a shortest non-empty path from `from` to a node for which `is_goal` holds, or
/// `None` if there is no such path. `edges` lists the outgoing edges of a node, each with its
/// target.
pub(crate) fn shortest_path<N, E, I>(
    from: N,
    is_goal: impl Fn(N) -> bool,
    edges: impl Fn(N) -> I,
) -> Option<Vec<E>>
where
    N: Copy + Eq + std::hash::Hash,
    E: Copy,
    I: Iterator<Item = (E, N)>,
{
    // For each node that has been reached, the node and the edge that first led to it.
    let mut came_by: FxHashMap<N, (N, E)> = FxHashMap::default();
    let mut pending = VecDeque::from([from]);
    while let Some(node) = pending.pop_front() {
        for (edge, next) in edges(node) {
            if is_goal(next) {
                let mut path = vec![edge];
                let mut at = node;
                while at != from {
                    let (previous, edge) = came_by[&at];
                    path.push(edge);
                    at = previous;
                }
                path.reverse();
                return Some(path);
            }
            if let Entry::Vacant(entry) = came_by.entry(next) {
                entry.insert((node, edge));
                pending.push_back(next);
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_component_comes_after_the_components_that_it_reaches() {
        let graph = Graph::from_pairs(3, [(0, 1), (1, 0), (1, 2)].into_iter());
        assert_eq!(Components::of(&graph).of_node, [1, 1, 0]);
    }

    #[test]
    fn a_single_node_is_cyclic_only_with_an_edge_to_itself() {
        let graph = Graph::from_pairs(2, [(0, 1), (1, 1)].into_iter());
        assert_eq!(cyclic_components(&graph).values(), [1]);
    }
}
