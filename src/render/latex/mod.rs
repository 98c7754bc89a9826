//! Writes reports as a complete LaTeX document for `pdflatex`.
//!
//! Each pass gets a section. Grammars and tables are `longtable`s, which can span pages, and parse
//! trees are `picture`s. The rule `S -> a | b` becomes this table row:
//!
//! ```text
//! \texttt{\frenchspacing S} & $\to$ & \texttt{\frenchspacing a $\mid$ b} \\
//! ```
//!
//! The document defines no macros, so any part can be pasted into another document that loads the
//! same packages.

mod escape;

use std::borrow::Cow;
use std::io::{self, Write};

use escape::{prose, symbols, symbols_within};

use super::columns::Grid;
use super::text::set_line;
use super::trees;
use crate::grammar::Grammar;
use crate::pipeline::Outcome;
use crate::pipeline::report::{Block, Matrix, Table, Tree};
use crate::transform::Step;
use crate::util::text::{counted, width};
use crate::write::listing;
use crate::write::listing::ListingOptions;

const PREAMBLE: &str = "\\documentclass{article}
\\usepackage[a4paper,margin=2cm]{geometry}
\\usepackage{array,graphicx,longtable}
\\setlength{\\parindent}{0pt}
\\setlength{\\parskip}{0.6em}
\\begin{document}
\\raggedright";

/// How many characters of the small typewriter font fit on a line.
const LINE_WIDTH: usize = 96;
/// A tree with more nodes or levels than these is written as an indented outline, not drawn.
const MOST_DRAWN_NODES: usize = 200;
const MOST_DRAWN_LEVELS: usize = 20;

pub(super) fn write(outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{PREAMBLE}")?;
    for result in &outcome.results {
        writeln!(out, "\n\\section*{{{}}}", result.name)?;
        for block in result.report.blocks() {
            writeln!(out)?;
            match block {
                Block::Note(text) => writeln!(out, "{}", prose(&text))?,
                Block::Sets(sets) => {
                    write_lines(sets.map(|set| symbols(set_line(&set).trim_end())), out)?
                }
                Block::Grammar { grammar, .. } => {
                    write_grammar(grammar, outcome.listing_options(), out)?
                }
                Block::Steps(steps) => write_steps(steps, out)?,
                Block::Lines(lines) => write_lines(lines.map(|line| symbols(&line)), out)?,
                Block::Automaton(states) => {
                    let line = |line: String| match line.strip_prefix("  ") {
                        Some(item) => format!("\\hspace*{{2em}}{}", symbols(item)),
                        None => symbols(&line),
                    };
                    write_lines(states.into_lines().map(line), out)?
                }
                Block::Table(table) => write_table(&table, out)?,
                Block::Matrix(matrix) => write_matrix(&matrix, out)?,
                Block::Tree(tree) => write_tree(&tree, out)?,
            }
        }
    }
    writeln!(out, "\n\\end{{document}}")
}

/// Writes each line as a paragraph with a hanging indent.
fn write_lines(mut lines: impl Iterator<Item = String>, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "\\begingroup\\setlength{{\\parskip}}{{0pt}}\\medskip")?;
    lines.try_for_each(|line| writeln!(out, "\\hangindent=2em {line}\\par"))?;
    writeln!(out, "\\endgroup")
}

/// The specification of a table column that is `characters` wide and wraps its text. With fixed
/// widths, `longtable` does not need a second run of LaTeX.
fn wrapping_column(characters: usize) -> String {
    format!(
        ">{{\\raggedright\\arraybackslash}}p{{{:.3}\\linewidth}}",
        characters as f32 / LINE_WIDTH as f32
    )
}

fn write_row(cells: impl Iterator<Item = String>, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{} \\\\", cells.collect::<Vec<_>>().join(" & "))
}

/// Writes a table with three columns: the left side, `→` or `|`, and the alternatives.
fn write_grammar(
    grammar: &Grammar,
    ListingOptions { style, folds }: ListingOptions,
    out: &mut dyn Write,
) -> io::Result<()> {
    let folded = folds.then(|| listing::folded(grammar));
    let grammar = folded.as_ref().map_or(grammar, |folded| &folded.grammar);
    let texts = |lhs| {
        listing::rules(grammar, lhs, style)
            .iter()
            .map(|it| grammar.shown_sequence(it.rhs))
            .collect()
    };
    let rules: Vec<(_, Vec<String>)> = match &folded {
        Some(folded) => listing::folded_rules(folded).collect(),
        None => listing::order(grammar, style).into_iter().map(|lhs| (lhs, texts(lhs))).collect(),
    };
    const WIDEST_NAME: usize = 30;
    let name_width = grammar
        .nonterminals()
        .map(|id| width(grammar.shown(id)))
        .max()
        .unwrap_or(0)
        .min(WIDEST_NAME);
    let room = LINE_WIDTH - 16 - name_width;
    if rules.first().map(|rule| rule.0) != Some(grammar.start()) {
        writeln!(out, "The start symbol is {}.\n", symbols(grammar.shown(grammar.start())))?;
    }
    writeln!(
        out,
        "\\begin{{longtable}}[l]{{@{{}}{}p{{1em}}{}@{{}}}}",
        wrapping_column(name_width + 2),
        wrapping_column(room + 6)
    )?;
    for (lhs, alternatives) in rules {
        let alternatives = pack_into_lines(alternatives, room);
        let mut name = symbols(grammar.shown(lhs));
        if width(grammar.shown(lhs)) > WIDEST_NAME {
            writeln!(out, "\\multicolumn{{3}}{{@{{}}l}}{{{}}} \\\\", std::mem::take(&mut name))?;
        }
        for (index, alternative) in alternatives.iter().enumerate() {
            let right =
                if grammar.has_rules(lhs) { symbols(alternative) } else { "no rules".to_owned() };
            write_row(
                [
                    std::mem::take(&mut name),
                    if index == 0 { "$\\to$" } else { "$\\mid$" }.to_owned(),
                    right,
                ]
                .into_iter(),
                out,
            )?;
        }
    }
    writeln!(out, "\\end{{longtable}}")
}

/// Arranges a non-terminal's alternatives in lines of `room` characters. They share one line if
/// they all fit. Otherwise each gets its own line, unless all are single symbols (a list of
/// keywords, say), which are packed into as few lines as possible.
fn pack_into_lines(alternatives: Vec<String>, room: usize) -> Vec<String> {
    if alternatives.iter().map(|alternative| width(alternative) + 3).sum::<usize>() <= room {
        return vec![alternatives.join(" | ")];
    } else if alternatives.iter().any(|alternative| alternative.contains(' ')) {
        return alternatives;
    }
    let mut lines: Vec<String> = Vec::new();
    for word in alternatives {
        match lines.last_mut().filter(|line| width(line) + 3 + width(&word) <= room) {
            Some(line) => line.extend([" | ", &word]),
            None => lines.push(word),
        }
    }
    lines
}

fn write_steps(steps: &[Step], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "\\begin{{enumerate}}")?;
    for step in steps {
        write!(out, "\\item {}.", prose(&step.action))?;
        for (title, lines) in [("before", &step.before), ("after", &step.after)] {
            for (index, line) in lines.iter().enumerate() {
                write!(
                    out,
                    "\\\\\n\\makebox[4em][l]{{\\emph{{{}}}}}{}",
                    if index == 0 { title } else { "" },
                    symbols(line)
                )?;
            }
        }
        writeln!(out)?;
    }
    writeln!(out, "\\end{{enumerate}}")
}

/// Writes a `longtable` whose header repeats on each page. `columns` is its column specification,
/// and `rule` is the LaTeX to put after each row: `\hline` or nothing.
fn write_tabular(
    columns: &str,
    header: Vec<String>,
    mut rows: impl Iterator<Item = Vec<String>>,
    rule: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "\\begingroup\\small\n\\begin{{longtable}}[l]{{{columns}}}\n\\hline")?;
    write_row(header.into_iter(), out)?;
    writeln!(out, "\\hline\\endhead")?;
    rows.try_for_each(|row| write_row(row.into_iter(), out).and_then(|()| write!(out, "{rule}")))?;
    writeln!(
        out,
        "{}\\end{{longtable}}\n\\endgroup",
        if rule.is_empty() { "\\hline\n" } else { "" }
    )
}

fn write_table(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let widths = table.column_widths(LINE_WIDTH - 2 * table.header.len() - 1);
    let columns: String =
        widths.iter().map(|&characters| wrapping_column(characters + 1)).collect();
    let row = |row: Vec<Cow<str>>| {
        row.iter().zip(&widths).map(|(cell, &room)| symbols_within(cell, room)).collect()
    };
    let header = table.header.iter().map(|title| format!("\\textbf{{{title}}}")).collect();
    write_tabular(
        &columns,
        header,
        table.rows_within(|column| 2 * widths[column]).map(row),
        "",
        out,
    )
}

/// Writes a parsing table as a grid if it fits the page, and otherwise as a list of entries.
fn write_matrix(matrix: &Matrix, out: &mut dyn Write) -> io::Result<()> {
    const CONFLICT: &str = "\\textbf{conflict}";
    let with_room_for_conflicts = |mut grid: Grid| {
        const CONFLICT_WIDTH: usize = 7;
        let entries = matrix.rows().flat_map(|row| row.entries);
        for column in entries.filter(|entry| entry.lines.len() > 1).flat_map(|entry| entry.columns)
        {
            grid.widths[column + 1] = grid.widths[column + 1].max(CONFLICT_WIDTH);
        }
        let total = grid.widths.iter().sum::<usize>() + 3 * matrix.columns.len();
        (total <= LINE_WIDTH).then_some(grid)
    };
    let Some(grid) = matrix.grid(LINE_WIDTH - 4).and_then(with_room_for_conflicts) else {
        // Use paragraphs instead of a table, because a table row cannot break across pages.
        let mut lines = Vec::new();
        for row in matrix.rows() {
            for entry in &row.entries {
                let mark = if entry.lines.len() > 1 { CONFLICT } else { "" };
                lines.push(format!(
                    "{}, {mark} on {}:",
                    symbols(&row.name),
                    symbols(&matrix.titles(entry))
                ));
                lines.extend(
                    row.lines(entry, true)
                        .iter()
                        .map(|line| format!("\\hspace*{{2em}}{}", symbols(line))),
                );
            }
        }
        return write_lines(lines.into_iter(), out);
    };
    let cell = |lines: Vec<String>| match &lines[..] {
        [only] => symbols(only),
        _ => lines.iter().map(|line| symbols(line) + "\\newline").collect::<String>() + CONFLICT,
    };
    let rows = matrix.rows().map(|row| {
        let cells = row.cells(matrix.columns.len()).into_iter().map(|entry| {
            entry.map_or(String::new(), |entry| cell(row.lines(entry, grid.has_leads)))
        });
        [symbols(&row.name)].into_iter().chain(cells).collect()
    });
    let header = [""].iter().chain(&matrix.columns).map(|title| symbols(title)).collect();
    let columns: String =
        grid.widths.iter().map(|&characters| wrapping_column(characters + 1) + "|").collect();
    write_tabular(&format!("|{columns}"), header, rows, "\\hline\n", out)
}

/// Draws a parse tree, scaled down to fit the page. A large tree is written as an outline instead.
fn write_tree(tree: &Tree, out: &mut dyn Write) -> io::Result<()> {
    // In points.
    const CHARACTER_WIDTH: f32 = 5.25;
    const LEVEL_HEIGHT: f32 = 28.0;
    let drawing = trees::lay_out(tree);
    if tree.nodes.len() > MOST_DRAWN_NODES
        || drawing.levels > MOST_DRAWN_LEVELS
        || drawing.width > 2.5 * LINE_WIDTH as f32
    {
        let lines = tree
            .nodes
            .iter()
            .map(|node| format!("\\hspace*{{{}em}}{}", node.depth.min(30), symbols(node.label)));
        return write_lines(
            lines.chain(
                (tree.omitted > 0)
                    .then(|| prose(&format!("… and {}.", counted(tree.omitted, "more node")))),
            ),
            out,
        );
    }
    let point = |index: usize| {
        (
            drawing.positions[index].x * CHARACTER_WIDTH,
            (drawing.levels - 1 - tree.nodes[index].depth) as f32 * LEVEL_HEIGHT + 6.0,
        )
    };
    let scale = (0.92 * LINE_WIDTH as f32 / drawing.width).min(1.0);
    writeln!(out, "\\scalebox{{{scale:.2}}}{{\\setlength{{\\unitlength}}{{1pt}}%")?;
    writeln!(
        out,
        "\\begin{{picture}}({:.0},{:.0})",
        drawing.width * CHARACTER_WIDTH,
        point(0).1 + 8.0
    )?;
    for (index, node) in tree.nodes.iter().enumerate() {
        let (x, y) = point(index);
        writeln!(out, "\\put({x:.1},{y:.1}){{\\makebox(0,0){{\\strut{}}}}}", symbols(node.label))?;
        if let Some((above_x, above_y)) = drawing.positions[index].parent.map(point) {
            // `\line` supports only a few slopes, so draw a straight Bézier curve. It is made of
            // dots, which use TeX's memory, so their number is limited.
            let dots = (2.5 * (x - above_x).abs()).clamp(80.0, 500.0);
            writeln!(
                out,
                "\\qbezier[{dots:.0}]({above_x:.1},{:.1})({:.1},{:.1})({x:.1},{:.1})",
                above_y - 7.0,
                (x + above_x) / 2.0,
                (y + above_y) / 2.0,
                y + 7.0
            )?;
        }
    }
    writeln!(out, "\\end{{picture}}}}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_single_symbols_share_lines_when_a_rule_is_too_long() {
        let pack = |texts: [&str; 3]| pack_into_lines(texts.map(String::from).into(), 10);
        assert_eq!(pack(["if", "do", "while"]), ["if | do", "while"]);
        assert_eq!(pack(["if", "do", "a b"]), ["if", "do", "a b"]);
    }
}
