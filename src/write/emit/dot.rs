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

use std::collections::BTreeMap;
use std::io::{self, Write};

use crate::analysis::{LeftRecursion, Nullable};
use crate::grammar::{Grammar, NonterminalId};
use crate::util::text::{clipped, printable};

const RED: &str = "\"#c62828\"";

pub(super) fn write(grammar: &Grammar, out: &mut dyn Write) -> io::Result<()> {
    let nullable = Nullable::of(grammar);
    let recursion = LeftRecursion::of(grammar, &nullable);
    let node = |id: NonterminalId| {
        // Graphviz interprets HTML entities and backslash escapes in a label, so both are escaped.
        let label = printable(&clipped(grammar.name(id), 200))
            .replace('&', "&amp;")
            .replace('\\', "\\\\")
            .replace('"', "\\\"");
        format!(
            "n{} [label=\"{label}\"{}];",
            id.index(),
            if id == grammar.start() { ", peripheries=2" } else { "" }
        )
    };
    writeln!(
        out,
        "digraph grammar {{\n  fontname=\"Helvetica\";\n  node [shape=box, style=rounded, fontname=\"Helvetica\"];"
    )?;
    let order = grammar.in_source_order();
    order
        .iter()
        .filter(|&&id| !recursion.contains(id))
        .try_for_each(|&id| writeln!(out, "  {}", node(id)))?;
    for (index, group) in recursion.groups().enumerate() {
        writeln!(
            out,
            "  subgraph cluster_{index} {{\n    label=\"left-recursive\"; fontsize=10; style=dashed; color={RED}; fontcolor={RED};"
        )?;
        group.iter().try_for_each(|&id| writeln!(out, "    {}", node(id)))?;
        writeln!(out, "  }}")?;
    }
    for lhs in order {
        let mut is_recursive: BTreeMap<NonterminalId, bool> = BTreeMap::new();
        for rule in grammar.rules_of(lhs) {
            let corners = nullable.left_corners(rule.rhs).len();
            for (position, used) in rule
                .rhs
                .iter()
                .enumerate()
                .filter_map(|(position, symbol)| Some((position, symbol.nonterminal()?)))
            {
                *is_recursive.entry(used).or_default() |=
                    position < corners && recursion.0.together(lhs, used);
            }
        }
        for (used, is_recursive) in is_recursive {
            let style =
                if is_recursive { format!(" [color={RED}, penwidth=2]") } else { String::new() };
            writeln!(out, "  n{} -> n{}{style};", lhs.index(), used.index())?;
        }
    }
    writeln!(out, "}}")
}
