//! Shows tables in HTML.
//!
//! A [`Table`], such as a parser's trace, is an ordinary HTML table. A [`Matrix`] is a sparse LL or
//! LR parsing table. It is a grid if that is narrow enough, and otherwise each row is a collapsible
//! list of entries. Cells with a conflict are highlighted.

use maud::{Markup, html};

use super::{LONG_LIST, scrolling};
use crate::pipeline::report::{Matrix, MatrixEntry, MatrixRow, Table};
use crate::render::columns::Leads;
use crate::util::text::counted;

/// A parsing table wider than this many characters is listed row by row.
const WIDEST_GRID: usize = 200;
const WIDEST_CLIPPED_CELL: usize = 60;

pub(super) fn table(table: &Table) -> Markup {
    let markup = html! {
        table.wrapped {
            thead { tr { @for title in table.header { th scope="col" { (title) } } } }
            tbody {
                @for row in table.rows_within(|_| WIDEST_CLIPPED_CELL) {
                    tr { @for cell in row { td { (cell) } } }
                }
            }
        }
    };
    scrolling(&table.header.join(", "), markup)
}

/// One cell of a parsing table. A conflict links to the diagnostic that explains it, if there is
/// one.
fn cell(row: &MatrixRow, entry: &MatrixEntry, leads: Leads) -> Markup {
    let is_conflict = entry.is_conflict();
    html! {
        td.conflict[is_conflict] {
            (row.lines(entry, leads).join("\n"))
            @match entry.diagnostic {
                Some(index) => { "\n" a href={ "#d" (index) } { "conflict" } },
                None if is_conflict => { "\n" strong { "conflict" } },
                None => {},
            }
        }
    }
}

pub(super) fn matrix(matrix: &Matrix) -> Markup {
    let Some(grid) = matrix.grid(WIDEST_GRID) else { return by_rows(matrix) };
    let markup = html! {
        table {
            thead { tr { td {} @for title in &matrix.columns { th scope="col" { (title) } } } }
            tbody {
                @for row in matrix.rows() {
                    tr {
                        th scope="row" { (row.name) }
                        @for entry in row.cells(matrix.columns.len()) {
                            @if let Some(entry) = entry {
                                (cell(&row, entry, grid.leads))
                            } @else { td {} }
                        }
                    }
                }
            }
        }
    };
    scrolling("Table", markup)
}

fn by_rows(matrix: &Matrix) -> Markup {
    let rows = html! {
        @for row in matrix.rows() {
            @let conflicts: usize = row.entries.iter()
                .filter(|entry| entry.is_conflict())
                .map(|entry| entry.columns.len()).sum();
            details open[matrix.row_count <= LONG_LIST] {
                summary {
                    code { (row.name) } @if conflicts > 0 {
                        " " span.flag { (counted(conflicts, "conflict")) }
                    }
                }
                table.listed {
                    @for entry in &row.entries {
                        tr { td { (matrix.titles(entry)) } (cell(&row, entry, Leads::Shown)) }
                    }
                }
            }
        }
    };
    if matrix.row_count > LONG_LIST { scrolling("Table, row by row", rows) } else { rows }
}
