//! Directed graphs over dense nodes. Nothing here recurses: a chain may be a million long.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::multimap::Multimap;

/// The successors of each node.
pub(crate) type Graph = Multimap<u32>;

/// The strongly connected components of a graph.
#[derive(Clone, Debug)]
pub(crate) struct Components {
    /// The nodes of each component. A component comes after all those that it reaches.
    pub members: Multimap<u32>,
    /// The component of each node.
    pub of_node: Vec<u32>,
}

impl Components {
    /// Tarjan's algorithm, with its call stack on the heap.
    pub(crate) fn of(graph: &Graph) -> Self {
        const UNSEEN: u32 = 0;
        const DONE: u32 = u32::MAX;
        let mut low = vec![UNSEEN; graph.keys()];
        let mut result =
            Components { members: Multimap::default(), of_node: vec![0; graph.keys()] };
        let mut open: Vec<u32> = Vec::new();
        // A node, its height on `open`, and the successors still to visit.
        let mut path: Vec<(usize, u32, &[u32])> = Vec::new();
        for root in 0..graph.keys() {
            let mut entering = (low[root] == UNSEEN).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    open.push(node as u32);
                    low[node] = open.len() as u32;
                    path.push((node, low[node], graph.get(node)));
                }
                let Some((node, height, successors)) = path.last_mut() else { break };
                // An edge is passed only once its target has been visited, to take the target's low.
                while let Some((&next, rest)) = successors.split_first() {
                    if low[next as usize] == UNSEEN {
                        entering = Some(next as usize);
                        break;
                    }
                    low[*node] = low[*node].min(low[next as usize]);
                    *successors = rest;
                }
                if entering.is_some() {
                    continue;
                }
                if low[*node] == *height {
                    let first = *height as usize - 1;
                    for &member in &open[first..] {
                        low[member as usize] = DONE;
                        result.of_node[member as usize] = result.members.keys() as u32;
                    }
                    result.members.push(open.drain(first..));
                }
                path.pop();
            }
        }
        result
    }

    /// The components that hold a cycle.
    pub(crate) fn cyclic<'a>(&'a self, graph: &'a Graph) -> impl Iterator<Item = &'a [u32]> {
        self.members
            .lists()
            .filter(|nodes| nodes.len() > 1 || graph.get(nodes[0] as usize).contains(&nodes[0]))
    }
}

/// Which nodes can be reached from the roots, those included.
pub(crate) fn reached(graph: &Graph, roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut seen = vec![false; graph.keys()];
    let mut pending: Vec<usize> = roots.into_iter().collect();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            pending.extend(
                graph.get(node).iter().map(|&next| next as usize).filter(|&next| !seen[next]),
            );
        }
    }
    seen
}

/// The edges of a shortest way from `from` to a node for which `is_goal` holds, at least one edge
/// long. `edges` gives a node's outgoing edges with their targets.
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
