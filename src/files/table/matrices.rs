//! The matrix layouts: one matrix of pairs, or one or two of single payoffs.

use std::ops::Range;

use super::cell::Holds;
use super::contents::Table;
use super::grid::Grid;
use super::matrix::{Matrix, numbers_are_names};
use super::values::Values;
use super::{names, owners, stack};
use crate::files::draft::{ACTION, Draft, numbered};
use crate::files::{Layout, Payoff};
use crate::{Error, Result};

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
        Self::in_rows(grid, holds, 0, &parts)
    }

    /// Two matrices under a row with their size, as lrsnash reads them.
    pub fn after_sizes(grid: &'a Grid) -> Result<Option<Self>> {
        let size = |column| grid.text(0, column).parse::<usize>().ok().filter(|_| grid.width(0) == 2);
        let Some((rows, columns)) = (grid.height() > 0).then(|| size(0).zip(size(1))).flatten() else {
            return Ok(None);
        };
        let fits = |row| grid.width(row) == columns && grid.kinds(row).iter().all(|kind| kind.fits(Holds::One));
        if rows == 0 || grid.height() - 1 != rows.saturating_mul(2) || !(1..grid.height()).all(fits) {
            return Ok(None);
        }
        if columns == 2 && (1..grid.height()).all(|row| grid.gap_above(row) == 0) {
            let doubt = Error::new(
                grid.line(0),
                "the table is ambiguous: its first row may be the size of two matrices, or payoffs",
            );
            if grid.context.dialogue.ask("sizes", doubt, "put an empty row under a size", &["The size", "Payoffs"])?
                == 1
            {
                return Ok(None);
            }
        }
        Self::in_rows(grid, Holds::One, 1, &[1..1 + rows, 1 + rows..grid.height()]).map(Some)
    }

    /// Names and captions lie no higher than `top`.
    fn in_rows(grid: &'a Grid, holds: Holds, top: usize, parts: &[Range<usize>]) -> Result<Self> {
        let header_rows = usize::from(numbers_are_names(grid, parts));
        let frame = |top, rows: &Range<usize>| Matrix::frame(grid, top, rows.start + header_rows..rows.end, holds);
        let mut first = frame(top, &parts[0])?;
        if parts.len() == 1 {
            first.leave_out_summaries(grid)?;
        }
        let second = parts.get(1).map(|rows| frame(parts[0].end, rows)).transpose()?;
        let columns = first.columns.clone();
        let second = second
            .or_else(|| (holds == Holds::One && grid.context.prefer.is_none()).then(|| first.split_off_right())?);
        let rows = first.rows.start..second.as_ref().unwrap_or(&first).rows.end;
        let matrices = Self { grid, holds, values: Values::new(grid, holds, rows, &columns), first, second };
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
    fn tables(&self) -> Vec<(&Matrix, usize)> {
        match (&self.second, self.holds) {
            (Some(second), _) => vec![(&self.first, 0), (second, 0)],
            (None, Holds::Pair) => vec![(&self.first, 0), (&self.first, 1)],
            (None, Holds::One) => vec![(&self.first, 0)],
        }
    }

    fn each_payoff(
        &self,
        matrix: &Matrix,
        half: usize,
        take: &mut dyn FnMut(usize, Payoff) -> Result<()>,
    ) -> Result<()> {
        let cells = matrix.rows.clone().flat_map(|row| matrix.columns.iter().map(move |&column| (row, column)));
        cells.enumerate().try_for_each(|(cell, (row, column))| take(cell, self.values.get(row, column, half)?))
    }

    /// The names of the rows (axis 0) or the columns, from whichever matrix has them.
    fn names(&self, axis: usize) -> Result<Option<Vec<String>>> {
        let cells = self.tables().into_iter().find_map(|(matrix, _)| matrix.name_cells()[axis].take());
        cells.map(|cells| cells.into_iter().map(|(row, column)| self.grid.name(row, column)).collect()).transpose()
    }

    fn shape(&self) -> [usize; 2] {
        [self.first.rows.len(), self.first.columns.len()]
    }

    pub fn table(&self) -> Result<Table> {
        let (grid, shape, mut tables) = (self.grid, self.shape(), self.tables());
        let (mut followers, uses_caption) = self.followers();
        if let Some(second) = &self.second {
            let heading = |matrix: &Matrix| matrix.caption(grid).or(matrix.corner(grid)).unwrap_or_default();
            let own = followers.filter(|_| self.first.corner(grid) != second.corner(grid));
            let headings = own.unwrap_or([heading(&self.first), heading(second)]);
            if headings[0] != headings[1]
                && owners::column_comes_first(headings, grid.line(self.first.rows.start), grid.context)?
            {
                tables.reverse();
                followers.iter_mut().filter(|names| **names == headings).for_each(|names| names.reverse());
            }
        }
        let mut draft = Draft::new(&shape)?;
        for (follower, &(matrix, half)) in tables.iter().enumerate() {
            self.each_payoff(matrix, half, &mut |cell, payoff| draft.set(follower, cell, payoff))?;
        }
        let layout = match (self.holds, &self.second) {
            (Holds::Pair, _) => Layout::Pairs,
            (_, Some(_)) => Layout::TwoMatrices,
            (_, None) => Layout::OneMatrix,
        };
        if layout == Layout::OneMatrix && grid.context.prefer.is_none() {
            self.check_slashes()?;
        }
        if layout == Layout::OneMatrix && shape.contains(&1) && !grid.context.is_pasted {
            return Err(only_one_line(grid, self.first.rows.end - 1));
        }
        let names = [self.names(0)?, self.names(1)?];
        let named = names.each_ref().map(Option::is_some);
        if named.contains(&true) {
            let lists = names.into_iter().zip(shape);
            draft.game.action_names =
                Some(lists.map(|(names, count)| names.unwrap_or_else(|| numbered(ACTION, count))).collect());
        }
        draft.game.follower_names =
            followers.map(|followers| followers.map(|name| names::follower(name.trim())).into());
        draft.title =
            grid.title(self.first.above.end - usize::from(uses_caption)).filter(|_| self.first.above.start == 0);
        Ok(Table { draft, layout, named })
    }

    /// Some write a pair as `5/1`, which no one would write as a fraction.
    fn check_slashes(&self) -> Result<()> {
        let (grid, Matrix { rows, columns, .. }) = (self.grid, &self.first);
        let cells =
            || rows.clone().flat_map(|row| columns.iter().map(move |&column| (row, column, grid.text(row, column))));
        let is_odd = |text: &str| {
            text.split_once('/').is_some_and(|(above, below)| above == "0" || below == "1" || above == below)
        };
        match cells().all(|(.., text)| text.contains('/')).then(|| cells().find(|(.., text)| is_odd(text))).flatten() {
            Some((row, column, _)) => {
                let doubt = grid.error(row, column, "the table is ambiguous: its cells may be fractions, or pairs");
                grid.context.dialogue.ask("slashes", doubt, "write a pair with a comma", &["Fractions"]).map(drop)
            }
            None => Ok(()),
        }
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

fn only_one_line(grid: &Grid, last_row: usize) -> Error {
    Error::new(
        grid.line(last_row),
        "the table ends after one row or column of single numbers, which is no game; write a matrix, with a pair such \
         as \"3, -1\" in each cell unless the game is zero-sum",
    )
}
