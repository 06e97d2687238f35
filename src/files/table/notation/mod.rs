//! Notations other than separated cells. Each is brought to a grid, so that layouts are understood in one place.

mod arrays;
mod blanks;
mod brackets;
mod gamut;
mod latex;

use super::grid::{Context, Grid};
use crate::Result;

/// `None` if the text is in none of them.
pub fn read<'a>(text: &str, context: &'a Context<'a>) -> Result<Option<Grid<'a>>> {
    for notation in [latex::read, gamut::read, arrays::read, blanks::read] {
        let mut grid = Grid::new(b' ', context);
        if notation(text, &mut grid)? {
            return Ok(Some(grid));
        }
    }
    Ok(None)
}

/// Each line with its number, for any kind of line ending.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().flat_map(|line| line.split('\r')))
}
