//! Fits tables to a width, and writes them as plain text. Other formats reuse the measurements.
//!
//! A [`Table`], such as a parser's trace, is made to fit by clipping its widest columns. A
//! [`Matrix`] is a sparse parsing table. It is a grid if that fits, and is otherwise listed row by
//! row. For `S -> a S | b`, without the empty `$` column:
//!
//! ```text
//!   │ a        │ b             S
//! ──┼──────────┼───────          on a
//! S │ S -> a S │ S -> b            S -> a S
//!                                on b
//!                                  S -> b
//! ```
//!
//! A row's *lead* is the prefix that all its cells share, here `S -> `. A grid omits the leads if
//! it fits only without them.

use std::borrow::Cow;
use std::io::{self, Write};

use super::prose::set_member;
use crate::pipeline::report::{Clipping, Matrix, MatrixEntry, MatrixRow, Table};
use crate::util::text::{clipped, clipped_at_start, width};

/// Columns are not narrowed below this, even if the table then does not fit.
const NARROWEST_COLUMN: usize = 12;

/// The text, clipped or padded with spaces to `columns`.
fn padded(text: &str, columns: usize) -> String {
    let text = clipped(text, columns);
    format!("{text}{}", " ".repeat(columns.saturating_sub(width(&text))))
}

fn write_line(
    cells: impl Iterator<Item: AsRef<str>>,
    widths: &[usize],
    separator: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let cells: Vec<String> =
        cells.zip(widths).map(|(cell, &columns)| padded(cell.as_ref(), columns)).collect();
    writeln!(out, "{}", cells.join(separator).trim_end())
}

/// Writes a table, clipped to `room` columns if the table allows clipping.
pub(super) fn write_table(table: &Table, room: usize, out: &mut dyn Write) -> io::Result<()> {
    let widths =
        table.column_widths(if table.clipping == Clipping::Never { usize::MAX } else { room });
    write_line(table.header.iter(), &widths, "  ", out)?;
    let mut rows = table.rows_within(|column| widths[column]);
    rows.try_for_each(|row| write_line(row.iter(), &widths, "  ", out))
}

impl Table {
    /// The rows, with each cell clipped to `room(column)` if the table allows clipping.
    pub(super) fn rows_within(
        &self,
        room: impl Fn(usize) -> usize,
    ) -> impl Iterator<Item = Vec<Cow<'_, str>>> {
        let cell = move |column: usize, text| match self.clipping {
            Clipping::Never => Cow::Borrowed(text),
            Clipping::EndsExcept(it) if it == column => clipped_at_start(text, room(column)).into(),
            _ => clipped(text, room(column)),
        };
        self.rows
            .iter()
            .map(move |row| (0..).zip(row).map(|(column, it)| cell(column, it)).collect())
    }

    /// The width of each column. The widest are narrowed until the table fits in `room`, allowing
    /// two spaces between columns.
    pub(super) fn column_widths(&self, room: usize) -> Vec<usize> {
        let widest = |(column, title): (usize, &&str)| {
            self.rows.iter().map(|row| width(&row[column])).fold(width(title), usize::max).min(room)
        };
        let mut widths: Vec<usize> = self.header.iter().enumerate().map(widest).collect();
        while widths.iter().sum::<usize>() + 2 * (widths.len() - 1) > room
            && let Some(widest) =
                widths.iter_mut().max().filter(|widest| **widest > NARROWEST_COLUMN)
        {
            *widest -= 1;
        }
        widths
    }
}

/// The layout of a [`Matrix`] as a grid.
pub(super) struct Grid {
    /// The width of the row names, followed by the width of each column.
    pub widths: Vec<usize>,
    /// Whether there is room to start each line of a cell with its row's lead.
    pub has_leads: bool,
}

impl MatrixRow<'_> {
    /// An entry's lines, each prefixed with the row's lead if `has_leads`.
    pub(super) fn lines(&self, entry: &MatrixEntry, has_leads: bool) -> Vec<String> {
        entry
            .lines
            .iter()
            .map(|line| if has_leads { format!("{}{line}", self.lead) } else { line.clone() })
            .collect()
    }

    /// The entry in each column, or `None` for an empty cell.
    pub(super) fn cells(&self, columns: usize) -> Vec<Option<&MatrixEntry>> {
        let mut cells = vec![None; columns];
        self.entries
            .iter()
            .for_each(|entry| entry.columns.iter().for_each(|&column| cells[column] = Some(entry)));
        cells
    }
}

impl<'a> Matrix<'a> {
    pub(super) fn rows(&self) -> impl Iterator<Item = MatrixRow<'a>> {
        (0..self.row_count).map(&self.row)
    }

    /// A grid layout that is at most `room` characters wide, with leads if possible. `None` if the
    /// grid is too wide even without them.
    pub(super) fn grid(&self, room: usize) -> Option<Grid> {
        [true, false].into_iter().find_map(|has_leads| {
            let mut widths: Vec<usize> =
                [""].iter().chain(&self.columns).map(|title| width(title)).collect();
            for row in self.rows() {
                widths[0] = widths[0].max(width(&row.name));
                for entry in &row.entries {
                    let widest = entry.lines.iter().map(|line| width(line)).max().unwrap_or(0)
                        + if has_leads { width(&row.lead) } else { 0 };
                    entry
                        .columns
                        .iter()
                        .for_each(|&column| widths[column + 1] = widths[column + 1].max(widest));
                }
                if widths.iter().sum::<usize>() + 3 * self.columns.len() > room {
                    return None;
                }
            }
            Some(Grid { widths, has_leads })
        })
    }

    /// The titles of the columns that an entry occupies, separated by commas.
    pub(super) fn titles(&self, entry: &MatrixEntry) -> String {
        entry
            .columns
            .iter()
            .map(|&column| set_member(self.columns[column]))
            .collect::<Vec<_>>()
            .join(", ")
    }
}

pub(super) fn write_matrix(matrix: &Matrix, room: usize, out: &mut dyn Write) -> io::Result<()> {
    let Some(Grid { widths, has_leads }) = matrix.grid(room) else {
        return write_matrix_by_rows(matrix, out);
    };
    write_line([""].iter().chain(&matrix.columns), &widths, " │ ", out)?;
    write_line(widths.iter().map(|&columns| "─".repeat(columns)), &widths, "─┼─", out)?;
    for row in matrix.rows() {
        let cells: Vec<_> = row
            .cells(matrix.columns.len())
            .into_iter()
            .map(|cell| cell.map(|entry| row.lines(entry, has_leads)))
            .collect();
        for line in 0..row.entries.iter().map(|entry| entry.lines.len()).max().unwrap_or(1) {
            let texts = cells.iter().map(|cell| {
                cell.as_ref().and_then(|lines| lines.get(line)).map_or("", String::as_str)
            });
            write_line(
                [if line == 0 { &*row.name } else { "" }].into_iter().chain(texts),
                &widths,
                " │ ",
                out,
            )?;
        }
    }
    Ok(())
}

fn write_matrix_by_rows(matrix: &Matrix, out: &mut dyn Write) -> io::Result<()> {
    for row in matrix.rows() {
        writeln!(out, "{}", row.name)?;
        for entry in &row.entries {
            writeln!(
                out,
                "  {}on {}",
                if entry.lines.len() > 1 { "conflict " } else { "" },
                matrix.titles(entry)
            )?;
            row.lines(entry, true).iter().try_for_each(|line| writeln!(out, "    {line}"))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_widest_column_is_narrowed_first() {
        let rows = vec![vec!["x".repeat(30), "y".repeat(14)]];
        let table = Table { header: &["a", "b"], rows, clipping: Clipping::Ends };
        assert_eq!(table.column_widths(36), [20, 14]);
        assert_eq!(table.column_widths(20), [NARROWEST_COLUMN; 2]);
    }
}
