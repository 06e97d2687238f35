//! Grids whose cells hold half of what a layout expects, or two of them.

use super::cell::{Holds, Kind, pair};
use super::columns::standard_header;
use super::grid::Grid;
use super::stack;
use crate::Result;
use crate::files::draft::{FOLLOWER, numbered};

/// `None` where the grid needs no regrouping.
pub fn regrouped<'a>(grid: &Grid<'a>) -> Result<Option<Grid<'a>>> {
    Ok(joined_pairs(grid)?.or(listed_outcomes(grid)?))
}

/// Each pair lies in two cells, under a heading that is merged over both.
fn joined_pairs<'a>(grid: &Grid<'a>) -> Result<Option<Grid<'a>>> {
    let Ok(rows) = stack::extent(grid, Holds::One) else { return Ok(None) };
    let is_merged = |&header: &usize| {
        let (body, width) = (rows.start.max(header + 1), grid.width(rows.end - 1));
        let left = (0..width).rev().take_while(|&column| grid.kind(rows.end - 1, column).is_value()).last()?;
        let left = left + (width - left) % 2;
        let spans = |column: usize| {
            let name = grid.text(header, column);
            !name.is_empty()
                && (grid.text(header, column + 1).is_empty()
                    || header < rows.start && grid.text(header, column + 1) == name)
        };
        let is_whole = body < rows.end
            && (body + 1..rows.end).all(|row| grid.gap_above(row) == 0 && grid.has_payoffs(row, Holds::One));
        (is_whole && width >= left + 4 && grid.width(header) <= width && (left..width).step_by(2).all(spans))
            .then_some((header, body, left))
    };
    // A row that names the players may lie between, and numbers may be the columns' names.
    let Some((header, body, left)) = (rows.start.saturating_sub(2)..=rows.start).find_map(|row| is_merged(&row)) else {
        return Ok(None);
    };
    let mut joined = Grid::new(grid.separator, grid.context);
    for row in (0..=header).chain(body..rows.end) {
        let cell = |column: usize| match row >= body && column >= left {
            true => format!("{}; {}", grid.text(row, column), grid.text(row, column + 1)),
            false => grid.text(row, column).into(),
        };
        let stride = if row < header { 1 } else { 2 };
        joined.push_row_as(grid, row, (0..left).chain((left..grid.width(row)).step_by(stride)).map(cell))?;
    }
    Ok(Some(joined))
}

/// Rows such as `C, D | (0, 5)` or `C | D | (0, 5)`: a profile, and its pair.
fn listed_outcomes<'a>(grid: &Grid<'a>) -> Result<Option<Grid<'a>>> {
    let Ok(rows) = stack::extent(grid, Holds::Pair) else { return Ok(None) };
    let outcome = |row: usize| {
        let cells: Vec<usize> = grid.filled(row).take(4).collect();
        let (&last, names) =
            cells.split_last().filter(|(_, names)| names.iter().all(|&name| grid.kind(row, name) == Kind::Text))?;
        let [first, second] = match *names {
            [first, second] => [first, second].map(|column| grid.text(row, column)),
            [both] => {
                let both = grid.text(row, both);
                let both = both.strip_prefix('(').and_then(|inside| inside.strip_suffix(')')).unwrap_or(both);
                both.split_once([',', ';', '/'])?.into()
            }
            _ => return None,
        };
        let [own, other] = pair(grid.text(row, last), grid.context.parameters)?;
        Some([first, second, own, other])
    };
    if rows.len() < 3 || !rows.clone().all(|row| outcome(row).is_some()) {
        return Ok(None);
    }
    let mut listed = Grid::new(grid.separator, grid.context);
    let header =
        rows.start.checked_sub(1).filter(|&row| grid.filled(row).count() == 3 && grid.filled(rows.start).count() == 3);
    let followers = header.map_or_else(
        || numbered(FOLLOWER, 2),
        |row| grid.filled(row).take(2).map(|column| grid.text(row, column).into()).collect(),
    );
    listed.push_row_as(grid, rows.start.saturating_sub(1), standard_header(&followers))?;
    for row in rows {
        listed.push_row_as(grid, row, outcome(row).into_iter().flatten().map(String::from))?;
    }
    Ok(Some(listed))
}
