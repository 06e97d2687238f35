//! Which rows of a grid hold its table, and where two stacked matrices part.

use std::ops::Range;

use super::cell::{Holds, Kind};
use super::grid::{Grid, MAX_COLUMNS};
use crate::{Error, Result};

/// From the first row of payoffs to the last row, without details above or footnotes below.
pub fn extent(grid: &Grid, holds: Holds) -> Result<Range<usize>> {
    let with_payoffs = || (0..grid.height()).filter(|&row| grid.has_payoffs(row, holds));
    let mut rows_by_width = [0_u32; MAX_COLUMNS + 1];
    with_payoffs().for_each(|row| rows_by_width[grid.width(row)] += 1);
    let usual = (0..=MAX_COLUMNS).max_by_key(|&width| rows_by_width[width]).unwrap_or(0);
    let Some(mut start) = with_payoffs().find(|&row| grid.width(row) >= usual) else {
        let place = (0..grid.height()).next_back().map(|row| grid.line(row)).unwrap_or_default();
        return Err(Error::new(place, "the table ends with no payoffs in it; they are numbers such as 2, -0.5 or 1/3"));
    };
    // A short row is a row with payoffs missing, unless it is a detail such as "Year, 2024" set apart above.
    let is_detail = |row: usize| {
        holds == Holds::One && grid.gap_above(row + 1) > 0 && grid.kind(row, 0) == Kind::Text && grid.width(row) == 2
    };
    while start > 0 && grid.has_payoffs(start - 1, holds) && !is_detail(start - 1) {
        start -= 1;
    }
    Ok(start..end(grid, start))
}

/// Where the footnotes start: lone texts after an empty row, or `#` comments.
pub fn end(grid: &Grid, start: usize) -> usize {
    let lone = (start + 1..grid.height()).rev().take_while(|&row| grid.lone_text(row).is_some());
    lone.filter(|&row| grid.gap_above(row) > 0 || grid.text(row, 0).starts_with('#')).last().unwrap_or(grid.height())
}

/// The rows of one matrix, or of two of equal height with an empty row or a heading between.
pub fn matrices(grid: &Grid, extent: Range<usize>) -> Result<Vec<Range<usize>>> {
    let rows: Vec<usize> = extent.clone().filter(|&row| grid.has_payoffs(row, Holds::One)).collect();
    let space_above = |k: usize| (rows[k - 1] + 1..=rows[k]).map(|row| grid.gap_above(row) + 1).sum::<usize>() - 1;
    let breaks: Vec<usize> = (1..rows.len()).filter(|&k| space_above(k) > 0).collect();
    let Some(&first_break) = breaks.first() else { return Ok(vec![extent]) };

    let (middle, blocks) = (rows.len() / 2, breaks.len() + 1);
    if rows.len().is_multiple_of(2) && breaks.contains(&middle) {
        // Four blocks that are all alike are not two matrices with stray empty rows.
        let evenly_spaced = blocks > 2 && blocks * first_break == rows.len();
        if !evenly_spaced || breaks.iter().all(|&k| k == middle || space_above(k) < space_above(middle)) {
            return Ok(vec![extent.start..rows[middle - 1] + 1, rows[middle]..extent.end]);
        }
    }
    let message = match blocks {
        2 => format!(
            "the matrix that starts here has {} rows of numbers, but the one above has {first_break}",
            rows.len() - first_break
        ),
        _ => {
            format!("the numbers fall into {blocks} blocks; leave empty rows only between the two followers' matrices")
        }
    };
    Err(Error::new(grid.line(rows[first_break]), message))
}
