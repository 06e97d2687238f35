//! A spreadsheet's merged cells. A merge may only widen a title or a heading, or it may give one value to several cells.

use std::ops::Range;

use super::cell::Kind;
use super::contents::Table;
use super::grid::{Grid, MAX_CELLS};
use super::layout::understand;
use crate::vector::CompactSort;
use crate::{Error, Result};

/// Rows are numbered from 1 and columns from 0. The first cell holds what is shown.
pub struct Merge {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

/// What the cells under a merge are given.
#[derive(Clone, Copy, PartialEq)]
enum Spread {
    Nothing,
    Payoffs,
    /// Names go downwards only, since one that goes across is a heading.
    PayoffsAndNames,
}

/// The first reading that gives a table, with as little spread as it needs.
pub fn understand_merged(grid: &Grid, merges: &[Merge]) -> Result<Table> {
    if merges.is_empty() {
        return understand(grid);
    }
    let covered = covered_cells(grid, merges)?;
    let attempt = |spread| understand(&filled_in(grid, &covered, spread)?);
    [Spread::Payoffs, Spread::PayoffsAndNames].into_iter().fold(attempt(Spread::Nothing), |so_far, spread| match so_far
    {
        Err(refusal) if grid.context.dialogue.question_behind(&refusal).is_none() => attempt(spread),
        _ => so_far,
    })
}

/// A row and a column of the grid.
type Cell = (usize, usize);

/// In order, each cell that a merge hides, with the one that is shown. A row that has no cell of its own only adds height.
fn covered_cells(grid: &Grid, merges: &[Merge]) -> Result<Vec<(Cell, Cell)>> {
    let width = (0..grid.height()).map(|row| grid.width(row)).max().unwrap_or(0);
    let mut covered = Vec::new();
    for Merge { rows, columns } in merges.iter().filter(|merge| merge.columns.start < width) {
        let (own_rows, own_columns) =
            (grid.row_from(rows.start)..grid.row_from(rows.end), columns.start..columns.end.min(width));
        let has_first_row = grid.row_from(rows.start.saturating_add(1)) > own_rows.start;
        let shown = (own_rows.start, if has_first_row { columns.start } else { width });
        if covered.len().saturating_add(own_rows.len().saturating_mul(own_columns.len())) > MAX_CELLS {
            return Err(Error::new("its merged cells", format!("are past the limit of {MAX_CELLS}")));
        }
        for row in own_rows {
            covered.extend(own_columns.clone().map(|column| ((row, column), shown)).filter(|(cell, _)| *cell != shown));
        }
    }
    covered.order_by(|a, b| a.0.cmp(&b.0));
    Ok(covered)
}

/// What a covered cell held before it was merged is never read, since no one sees it.
fn filled_in<'a>(grid: &Grid<'a>, mut covered: &[(Cell, Cell)], spread: Spread) -> Result<Grid<'a>> {
    let mut filled = Grid::new(grid.separator, grid.context);
    for row in 0..grid.height() {
        let mut cells: Vec<&str> = (0..grid.width(row)).map(|column| grid.text(row, column)).collect();
        let own;
        (own, covered) = covered.split_at(covered.partition_point(|(cell, _)| cell.0 == row));
        for &((_, column), shown) in own {
            let is_spread = match grid.kind(shown.0, shown.1) {
                Kind::Text => spread == Spread::PayoffsAndNames && column == shown.1,
                _ => spread != Spread::Nothing,
            };
            cells.resize(cells.len().max(column + 1), "");
            cells[column] = if is_spread { grid.text(shown.0, shown.1) } else { "" };
        }
        filled.push_row_as(grid, row, cells.into_iter().map(String::from))?;
    }
    Ok(filled)
}
