//! Notations other than separated cells. Each is brought to a grid, so that layouts are understood in one place.

mod arrays;
mod blanks;
mod brackets;
mod gamut;
mod latex;

use super::grid::{Context, Grid};
use crate::{Error, Result};

/// Enough to reach the second of two printed matrices.
const OPENING_LINES: usize = 200;

/// `None` if the text is in none of them.
pub fn read<'a>(text: &str, context: &'a Context<'a>) -> Result<Option<Grid<'a>>> {
    refuse_unread(text)?;
    for notation in [latex::read, gamut::read, arrays::read, blanks::read] {
        let mut grid = Grid::new(b' ', context);
        if notation(text, &mut grid)? {
            return Ok(Some(grid));
        }
    }
    Ok(None)
}

/// Notations that hold a matrix in a form that is not read. Any other refusal of them would name the wrong cause.
fn refuse_unread(text: &str) -> Result<()> {
    for (number, line) in lines(text).take(OPENING_LINES) {
        let is_factor = |factor: &str| factor.contains('e') && factor.trim().parse::<f64>().is_ok();
        let cause = match line.trim_end().strip_suffix('*') {
            Some(factor) if is_factor(factor) => {
                "MATLAB has taken out a common factor; print the matrix after \"format long g\""
            }
            _ if ["matrix(c(", "bind(c("].iter().any(|call| line.contains(call)) => {
                "this is R code; paste what R prints for the matrix"
            }
            _ => continue,
        };
        return Err(Error::new(format!("line {number}"), cause));
    }
    Ok(())
}

/// Each line with its number, for any kind of line ending.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().flat_map(|line| line.split('\r')))
}
