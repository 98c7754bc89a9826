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
/// The text between the columns of a [`Table`].
const TABLE_SEPARATOR: &str = "  ";
/// The width of the ` │ ` between the columns of a [`Grid`].
const GRID_SEPARATOR_WIDTH: usize = 3;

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
    write_line(table.header.iter(), &widths, TABLE_SEPARATOR, out)?;
    let mut rows = table.rows_within(|column| widths[column]);
    rows.try_for_each(|row| write_line(row.iter(), &widths, TABLE_SEPARATOR, out))
}

impl Table {
    /// The rows, with each cell clipped to `room(column)` if the table allows clipping.
    pub(super) fn rows_within(
        &self,
        room: impl Fn(usize) -> usize,
    ) -> impl Iterator<Item = Vec<Cow<'_, str>>> {
        let cell = move |column: usize, text| match self.clipping {
            Clipping::Never => Cow::Borrowed(text),
            Clipping::EndsExcept(exception) if exception == column => {
                clipped_at_start(text, room(column)).into()
            }
            _ => clipped(text, room(column)),
        };
        self.rows.iter().map(move |row| {
            row.iter().enumerate().map(|(column, text)| cell(column, text)).collect()
        })
    }

    /// The width of each column. The widest are narrowed until the table fits in `room`, allowing
    /// two spaces between columns.
    pub(super) fn column_widths(&self, room: usize) -> Vec<usize> {
        let mut widths = Vec::new();
        for (column, title) in self.header.iter().enumerate() {
            let cell_widths = self.rows.iter().map(|row| width(&row[column]));
            widths.push(cell_widths.fold(width(title), usize::max).min(room));
        }
        let separators = TABLE_SEPARATOR.len() * (widths.len() - 1);
        while widths.iter().sum::<usize>() + separators > room
            && let Some(widest) = widths.iter_mut().max()
            && *widest > NARROWEST_COLUMN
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
    pub leads: Leads,
}

/// Whether each line of a cell starts with its row's lead, such as `S -> `.
#[derive(Clone, Copy)]
pub(super) enum Leads {
    Shown,
    Omitted,
}

impl Grid {
    /// Makes these columns of the matrix at least `width` wide.
    pub(super) fn widen_columns(&mut self, columns: &[usize], width: usize) {
        for &column in columns {
            self.widths[column + 1] = self.widths[column + 1].max(width);
        }
    }

    pub(super) fn total_width(&self) -> usize {
        self.widths.iter().sum::<usize>() + GRID_SEPARATOR_WIDTH * (self.widths.len() - 1)
    }
}

impl MatrixEntry {
    pub(super) fn is_conflict(&self) -> bool {
        self.lines.len() > 1
    }
}

impl MatrixRow<'_> {
    fn shown_lead(&self, leads: Leads) -> &str {
        match leads {
            Leads::Shown => &self.lead,
            Leads::Omitted => "",
        }
    }

    /// An entry's lines, with or without the row's lead.
    pub(super) fn lines(&self, entry: &MatrixEntry, leads: Leads) -> Vec<String> {
        let lead = self.shown_lead(leads);
        entry.lines.iter().map(|line| [lead, line].concat()).collect()
    }

    /// The entry in each column, or `None` for an empty cell.
    pub(super) fn cells(&self, columns: usize) -> Vec<Option<&MatrixEntry>> {
        let mut cells = vec![None; columns];
        for entry in &self.entries {
            for &column in &entry.columns {
                cells[column] = Some(entry);
            }
        }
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
        self.grid_with(Leads::Shown, room).or_else(|| self.grid_with(Leads::Omitted, room))
    }

    /// Measures the rows one by one, and gives up as soon as the grid is wider than `room`.
    fn grid_with(&self, leads: Leads, room: usize) -> Option<Grid> {
        let widths = [""].iter().chain(&self.columns).map(|title| width(title)).collect();
        let mut grid = Grid { widths, leads };
        for row in self.rows() {
            grid.widths[0] = grid.widths[0].max(width(&row.name));
            let lead_width = width(row.shown_lead(leads));
            for entry in &row.entries {
                let widest_line = entry.lines.iter().map(|line| width(line)).max().unwrap_or(0);
                grid.widen_columns(&entry.columns, lead_width + widest_line);
            }
            if grid.total_width() > room {
                return None;
            }
        }
        Some(grid)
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
    let Some(Grid { widths, leads }) = matrix.grid(room) else {
        return write_matrix_by_rows(matrix, out);
    };
    write_line([""].iter().chain(&matrix.columns), &widths, " │ ", out)?;
    write_line(widths.iter().map(|&columns| "─".repeat(columns)), &widths, "─┼─", out)?;
    for row in matrix.rows() {
        // The lines of each cell. An empty cell has none.
        let cells: Vec<Vec<String>> = row
            .cells(matrix.columns.len())
            .into_iter()
            .map(|cell| cell.map_or(Vec::new(), |entry| row.lines(entry, leads)))
            .collect();
        let height = row.entries.iter().map(|entry| entry.lines.len()).max().unwrap_or(1);
        for line in 0..height {
            let name = if line == 0 { &*row.name } else { "" };
            let texts = cells.iter().map(|lines| lines.get(line).map_or("", String::as_str));
            write_line([name].into_iter().chain(texts), &widths, " │ ", out)?;
        }
    }
    Ok(())
}

fn write_matrix_by_rows(matrix: &Matrix, out: &mut dyn Write) -> io::Result<()> {
    for row in matrix.rows() {
        writeln!(out, "{}", row.name)?;
        for entry in &row.entries {
            let mark = if entry.is_conflict() { "conflict " } else { "" };
            writeln!(out, "  {mark}on {}", matrix.titles(entry))?;
            for line in row.lines(entry, Leads::Shown) {
                writeln!(out, "    {line}")?;
            }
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
