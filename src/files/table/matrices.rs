//! The two matrix layouts: one matrix of pairs, or two of single payoffs.

use std::ops::Range;

use super::cell::Holds;
use super::grid::Grid;
use super::matrix::{Matrix, numbers_are_names};
use super::values::Values;
use super::{names, stack};
use crate::files::Payoff;
use crate::files::draft::{ACTION, Draft, numbered};
use crate::{Error, Result, Scenario};

/// One matrix, or two that are alike.
pub struct Matrices<'a> {
    grid: &'a Grid<'a>,
    holds: Holds,
    values: Values<'a>,
    first: Matrix,
    second: Option<Matrix>,
}

impl<'a> Matrices<'a> {
    pub fn find(grid: &'a Grid, holds: Holds) -> Result<Self> {
        let extent = stack::extent(grid, holds)?;
        let parts = if holds == Holds::Pair { vec![extent] } else { stack::matrices(grid, extent)? };
        let header_rows = usize::from(numbers_are_names(grid, &parts));
        let frame = |top, rows: &Range<usize>| Matrix::frame(grid, top, rows.start + header_rows..rows.end, holds);
        let first = frame(0, &parts[0])?;
        let second = parts.get(1).map(|rows| frame(parts[0].end, rows)).transpose()?;
        let rows = first.rows.start..second.as_ref().unwrap_or(&first).rows.end;
        let matrices = Self { grid, holds, values: Values::new(grid, holds, rows, &first.columns), first, second };
        if let Some(second) = &matrices.second {
            // A cell that is not a payoff says more than the mismatch that it causes.
            matrices.first.check_alike(grid, second).or_else(|mismatch| {
                for matrix in [&matrices.first, second] {
                    matrices.each_payoff(matrix, 0, &mut |_, _| Ok(()))?;
                }
                Err(mismatch)
            })?;
        }
        Ok(matrices)
    }

    /// Each follower's matrix, and which half of its cells is theirs.
    pub fn tables(&self) -> Vec<(&Matrix, usize)> {
        match (&self.second, self.holds) {
            (Some(second), _) => vec![(&self.first, 0), (second, 0)],
            (None, Holds::Pair) => vec![(&self.first, 0), (&self.first, 1)],
            (None, Holds::One) => vec![(&self.first, 0)],
        }
    }

    pub fn each_payoff(
        &self,
        matrix: &Matrix,
        half: usize,
        take: &mut dyn FnMut(usize, Payoff) -> Result<()>,
    ) -> Result<()> {
        let cells = matrix.rows.clone().flat_map(|row| matrix.columns.iter().map(move |&column| (row, column)));
        cells.enumerate().try_for_each(|(cell, (row, column))| take(cell, self.values.get(row, column, half)?))
    }

    /// The names of the rows (axis 0) or the columns, from whichever matrix has them.
    pub fn names(&self, axis: usize) -> Result<Option<Vec<String>>> {
        let cells = self.tables().into_iter().find_map(|(matrix, _)| matrix.name_cells()[axis].take());
        cells.map(|cells| cells.into_iter().map(|(row, column)| self.grid.name(row, column)).collect()).transpose()
    }

    pub fn shape(&self) -> [usize; 2] {
        [self.first.rows.len(), self.first.columns.len()]
    }

    pub fn scenario(&self) -> Result<Scenario> {
        let (grid, shape, tables) = (self.grid, self.shape(), self.tables());
        let mut draft = Draft::new(&shape)?;
        for (follower, &(matrix, half)) in tables.iter().enumerate() {
            self.each_payoff(matrix, half, &mut |cell, payoff| draft.set(follower, cell, payoff))?;
        }
        if tables.len() < 2 {
            return Err(only_one_matrix(grid, self.first.rows.end - 1));
        }
        let names = [self.names(0)?, self.names(1)?];
        if names.iter().any(Option::is_some) {
            let lists = names.into_iter().zip(shape);
            draft.game.action_names =
                Some(lists.map(|(names, count)| names.unwrap_or_else(|| numbered(ACTION, count))).collect());
        }
        let (followers, uses_caption) = self.followers();
        draft.game.follower_names =
            followers.map(|followers| followers.map(|name| names::follower(name.trim())).into());
        draft.title = grid.title(self.first.above.end - usize::from(uses_caption));
        draft.finish()
    }

    /// What the table calls the followers, and whether the first matrix's caption is taken by them.
    fn followers(&self) -> (Option<[&str; 2]>, bool) {
        let (grid, first) = (self.grid, &self.first);
        let of_both = |text: fn(&Matrix, &'a Grid) -> Option<&'a str>| {
            Some([text(first, grid)?, text(self.second.as_ref()?, grid)?]).filter(|[first, second]| first != second)
        };
        let captions = first.margins(grid).or_else(|| of_both(Matrix::caption));
        let corner = first.corner(grid).and_then(|corner| corner.split_once(['\\', '/'])).map(<[_; 2]>::from);
        (of_both(Matrix::corner).or(corner).or(captions), captions.is_some())
    }
}

fn only_one_matrix(grid: &Grid, last_row: usize) -> Error {
    Error::new(
        grid.line(last_row),
        "the table ends after one matrix of single numbers, but a game needs each follower's payoffs; add a second \
         matrix below an empty row, put a pair such as \"3, -1\" in each cell, or write one row per profile",
    )
}
