//! Writes a Graphviz graph with a node for each non-terminal, and an edge from each non-terminal to
//! those that its rules use.
//!
//! ```text
//! E -> E + T | T    gives the edges    E -> E (red)
//! T -> id                              E -> T
//! ```
//!
//! The start symbol has a double border. Each group of mutually left-recursive non-terminals is
//! framed, and the edges that cause its left recursion are red.
//!
//! The *left corners* of a sequence are its symbols up to and including the first that is not
//! nullable.

use std::collections::BTreeMap;
use std::io::{self, Write};

use crate::analysis::{LeftRecursion, Nullable};
use crate::grammar::{Grammar, NonterminalId};
use crate::util::text::{clipped, printable};

const RED: &str = "\"#c62828\"";
const MAX_LABEL_WIDTH: usize = 200;

pub(super) fn write(grammar: &Grammar, out: &mut dyn Write) -> io::Result<()> {
    let nullable = Nullable::of(grammar);
    let recursion = LeftRecursion::of(grammar, &nullable);
    let node = |id: NonterminalId| {
        // Graphviz interprets HTML entities and backslash escapes in a label, so both are escaped.
        let label = printable(&clipped(grammar.name(id), MAX_LABEL_WIDTH))
            .replace('&', "&amp;")
            .replace('\\', "\\\\")
            .replace('"', "\\\"");
        let border = if id == grammar.start() { ", peripheries=2" } else { "" };
        format!("n{} [label=\"{label}\"{border}];", id.index())
    };
    writeln!(
        out,
        "digraph grammar {{\n  fontname=\"Helvetica\";\n  node [shape=box, style=rounded, fontname=\"Helvetica\"];"
    )?;

    // The nodes: first those that are not left-recursive, then a frame for each group that is.
    let order = grammar.in_source_order();
    for &id in order.iter().filter(|&&id| !recursion.contains(id)) {
        writeln!(out, "  {}", node(id))?;
    }
    for (index, group) in recursion.groups().enumerate() {
        writeln!(
            out,
            "  subgraph cluster_{index} {{\n    label=\"left-recursive\"; fontsize=10; style=dashed; color={RED}; fontcolor={RED};"
        )?;
        for &id in group {
            writeln!(out, "    {}", node(id))?;
        }
        writeln!(out, "  }}")?;
    }

    // The edges.
    let groups = recursion.as_groups();
    for lhs in order {
        // For each non-terminal that `lhs` uses, whether some use of it is left-recursive.
        let mut edges: BTreeMap<NonterminalId, bool> = BTreeMap::new();
        for rule in grammar.rules_of(lhs) {
            let corner_count = nullable.left_corners(rule.rhs).len();
            for (position, symbol) in rule.rhs.iter().enumerate() {
                let Some(used) = symbol.nonterminal() else { continue };
                let can_come_first = position < corner_count;
                *edges.entry(used).or_default() |= can_come_first && groups.together(lhs, used);
            }
        }
        for (used, is_recursive) in edges {
            let style =
                if is_recursive { format!(" [color={RED}, penwidth=2]") } else { String::new() };
            writeln!(out, "  n{} -> n{}{style};", lhs.index(), used.index())?;
        }
    }
    writeln!(out, "}}")
}
