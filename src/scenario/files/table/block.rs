//! The two matrix layouts, from a file or from cells pasted out of a spreadsheet.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::super::draft::{ACTION, Draft, numbered};
use super::super::{Payoff, check_size, decode};
use super::cell::{Holds, Kind};
use super::grid::Grid;
use super::matrix::{Matrix, numbers_are_names};
use super::values::Values;
use super::{layout, names, separator, stack};
use crate::Result;
use crate::scenario::Scenario;
use crate::scenario::number::Parameters;
use crate::scenario::selection::check_parameters;

/// How to read pasted cells.
#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BlockOptions {
    /// Names that payoffs may use, as in `C - ε`. Such a payoff stays text.
    #[serde(default)]
    pub parameters: Parameters,
    /// How to read a block in which every cell, like `2,5`, could be one number or a pair.
    pub prefer: Option<Holds>,
}

/// Pasted cells.
#[derive(Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Block {
    /// `cells[row][column]` holds one payoff, or a pair, alike throughout.
    pub cells: Vec<Vec<Vec<Payoff>>>,
    /// From a column of names on the left.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub row_names: Option<Vec<String>>,
    /// From a row of names on top.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column_names: Option<Vec<String>>,
}

/// Reads one matrix, one matrix of pairs, or two stacked matrices, which give pairs.
pub fn parse_block(text: &str, options: &BlockOptions) -> Result<Block> {
    check_size(text.len())?;
    check_parameters(&options.parameters)?;
    let (text, parameters) = (decode::unwrapped(text), &options.parameters);
    // A spreadsheet copies with tabs, so one column of it has no separator at all.
    let is_cell = |line: &str| line.trim().is_empty() || Kind::of(line.trim(), parameters).is_value();
    let (text, separators) = match text.contains('\t') || text.split(['\r', '\n']).all(is_cell) {
        true => (text, vec![b'\t']),
        false => separator::find(text, parameters),
    };
    layout::by_any_separator(text, &separators, parameters, &|grid| {
        let read = |holds| Matrices::find(grid, holds)?.block();
        match (grid.count(Kind::Pair), grid.count(Kind::Either)) {
            (0, 0) => read(Holds::One),
            (0, _) => match (read(Holds::One), read(Holds::Pair), options.prefer) {
                (Ok(_), Ok(_), None) => Err(layout::comma_is_ambiguous(grid)),
                (Err(_), Ok(block), _) | (_, Ok(block), Some(Holds::Pair)) => Ok(block),
                (block, ..) => block,
            },
            _ => read(if layout::holds_pairs(grid) { Holds::Pair } else { Holds::One }),
        }
    })
}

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

    fn block(&self) -> Result<Block> {
        let [rows, columns] = self.shape();
        let mut cells = vec![vec![Vec::new(); columns]; rows];
        for (matrix, half) in self.tables() {
            self.each_payoff(matrix, half, &mut |cell, payoff| {
                cells[cell / columns][cell % columns].push(payoff);
                Ok(())
            })?;
        }
        Ok(Block { cells, row_names: self.names(0)?, column_names: self.names(1)? })
    }

    pub fn scenario(&self) -> Result<Scenario> {
        let (grid, shape, tables) = (self.grid, self.shape(), self.tables());
        let mut draft = Draft::new(&shape)?;
        for (follower, &(matrix, half)) in tables.iter().enumerate() {
            self.each_payoff(matrix, half, &mut |cell, payoff| draft.set(follower, cell, payoff))?;
        }
        if tables.len() < 2 {
            return Err(layout::only_one_matrix(grid, self.first.rows.end - 1));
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
