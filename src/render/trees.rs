//! Parse trees as an outline, and laid out for drawing.

use crate::pipeline::report::Tree;
use crate::util::text::{counted, width};

/// A node a line. Past some depth a line gives its depth as a number, or a deep tree would be
/// mostly indentation.
pub(super) fn outline<'a>(tree: &'a Tree) -> impl Iterator<Item = String> + 'a {
    const DRAWN_DEPTH: usize = 24;
    let mut goes_on = [false; DRAWN_DEPTH + 1];
    let lines = tree.nodes.iter().map(move |node| {
        let depth = node.depth.min(DRAWN_DEPTH + 1);
        let mut line: String = goes_on[..depth]
            .iter()
            .skip(1)
            .map(|&goes_on| if goes_on { "│  " } else { "   " })
            .collect();
        match node.depth {
            0 => {}
            1..=DRAWN_DEPTH => {
                goes_on[depth] = !node.is_last_child;
                line.push_str(if node.is_last_child { "└─ " } else { "├─ " });
            }
            depth => line.push_str(&format!("[{depth}] ")),
        }
        line + node.label
    });
    lines.chain((tree.omitted > 0).then(|| format!("… and {}", counted(tree.omitted, "more node"))))
}

/// A node's place in a drawing: across in characters, down in levels.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub x: f32,
    pub parent: Option<usize>,
}

pub(super) struct Drawing {
    /// For each node of the tree.
    pub places: Vec<Place>,
    pub width: f32,
    pub levels: usize,
}

/// Each subtree gets a strip of its own, and a node stands midway between its outer children.
pub(super) fn lay_out(tree: &Tree) -> Drawing {
    const GAP: f32 = 2.0;
    let count = tree.nodes.len();
    let mut places = Vec::with_capacity(count);
    let mut path: Vec<usize> = Vec::new();
    for (index, node) in tree.nodes.iter().enumerate() {
        path.truncate(node.depth);
        places.push(Place { x: 0.0, parent: path.last().copied() });
        path.push(index);
    }
    let own_width = |index: usize| width(tree.nodes[index].label) as f32 + GAP;
    let mut of_children = vec![0.0f32; count];
    for index in (1..count).rev() {
        of_children[places[index].parent.unwrap_or(0)] += own_width(index).max(of_children[index]);
    }
    let strip = |index: usize| own_width(index).max(of_children[index]);
    let mut next_child_at = vec![0.0; count];
    for index in 0..count {
        let left = places[index].parent.map_or(0.0, |parent| {
            next_child_at[parent] += strip(index);
            next_child_at[parent] - strip(index)
        });
        next_child_at[index] = left + (strip(index) - of_children[index]) / 2.0;
        places[index].x = left + strip(index) / 2.0;
    }
    let mut outer_children: Vec<Option<(f32, f32)>> = vec![None; count];
    for index in (0..count).rev() {
        let (middle, slack) = (places[index].x, (strip(index) - own_width(index)) / 2.0);
        let x = outer_children[index].map_or(middle, |(first, last)| {
            ((first + last) / 2.0).clamp(middle - slack, middle + slack)
        });
        places[index].x = x;
        if let Some(parent) = places[index].parent {
            outer_children[parent] = Some((x, outer_children[parent].map_or(x, |(_, last)| last)));
        }
    }
    Drawing {
        places,
        width: strip(0),
        levels: tree.nodes.iter().map(|node| node.depth + 1).max().unwrap_or(0),
    }
}
