//! Tables in plain text, fitted to a width.

use std::io::{self, Write};

use super::text::set_member;
use crate::pipeline::report::{Matrix, MatrixEntry, MatrixRow};
use crate::text::{clipped, width};

const NARROWEST_COLUMN: usize = 12;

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

/// Clips the widest columns until the table fits.
pub(super) fn write_table(
    header: &[&str],
    rows: &[Vec<String>],
    room: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    let widest = |(column, title): (usize, &&str)| {
        rows.iter().map(|row| width(&row[column])).fold(width(title), usize::max).min(room)
    };
    let mut widths: Vec<usize> = header.iter().enumerate().map(widest).collect();
    while widths.iter().sum::<usize>() + 2 * (widths.len() - 1) > room
        && let Some(widest) = widths.iter_mut().max().filter(|widest| **widest > NARROWEST_COLUMN)
    {
        *widest -= 1;
    }
    write_line(header.iter(), &widths, "  ", out)?;
    rows.iter().try_for_each(|row| write_line(row.iter(), &widths, "  ", out))
}

impl MatrixRow<'_> {
    /// The entry in each column.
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

    /// The widths of the names and of each column, if a grid fits in so many characters.
    pub(super) fn grid_widths(&self, room: usize) -> Option<Vec<usize>> {
        let mut widths: Vec<usize> =
            [""].iter().chain(&self.columns).map(|title| width(title)).collect();
        let fits = |widths: &[usize]| widths.iter().sum::<usize>() + 3 * self.columns.len() <= room;
        for row in self.rows() {
            widths[0] = widths[0].max(width(row.name));
            for entry in &row.entries {
                let widest = entry.lines.iter().map(|line| width(line)).max().unwrap_or(0);
                entry
                    .columns
                    .iter()
                    .for_each(|&column| widths[column + 1] = widths[column + 1].max(widest));
            }
            if !fits(&widths) {
                return None;
            }
        }
        Some(widths)
    }

    /// The titles of an entry's columns, as a list.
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
    let Some(widths) = matrix.grid_widths(room) else { return write_matrix_by_rows(matrix, out) };
    write_line([""].iter().chain(&matrix.columns), &widths, " │ ", out)?;
    write_line(widths.iter().map(|&columns| "─".repeat(columns)), &widths, "─┼─", out)?;
    for row in matrix.rows() {
        let cells = row.cells(matrix.columns.len());
        for line in 0..row.entries.iter().map(|entry| entry.lines.len()).max().unwrap_or(1) {
            let texts = cells.iter().map(|cell| {
                cell.and_then(|entry| entry.lines.get(line)).map_or("", String::as_str)
            });
            write_line(
                [if line == 0 { row.name } else { "" }].into_iter().chain(texts),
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
            entry.lines.iter().try_for_each(|line| writeln!(out, "    {line}"))?;
        }
    }
    Ok(())
}
