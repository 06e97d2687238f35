//! One matrix in a grid: its payoff cells, and the names around them.

use std::ops::Range;

use super::cell::{Holds, Kind};
use super::grid::Grid;
use super::names;
use crate::error::quoted;
use crate::files::draft::{check_shape, placed};
use crate::{Error, Result};

#[derive(Clone)]
pub struct Matrix {
    pub rows: Range<usize>,
    pub columns: Vec<usize>,
    /// The row of column names, and how far left of their columns they stand.
    header: Option<(usize, usize)>,
    /// The column of row names.
    labels: Option<usize>,
    /// A cell left of the row names, which names their follower.
    side: Option<(usize, usize)>,
    /// The rows above the header that belong to no earlier matrix.
    pub above: Range<usize>,
}

impl Matrix {
    /// The matrix in `rows`. Its header is the row just above, if that is not before `top` and suits.
    pub fn frame(grid: &Grid, top: usize, rows: Range<usize>, holds: Holds) -> Result<Self> {
        let width = rows.clone().map(|row| grid.width(row)).max().unwrap_or(0);
        // Loose by the columns of names, which are not known yet. It keeps the scans below short.
        check_shape(&[rows.len(), width.saturating_sub(3).max(1)])
            .map_err(|error| placed(grid.line(rows.start), &error))?;
        let over = (top..rows.start).next_back().filter(|&row| could_be_header(grid, row));
        let heading = |column: usize| over.map_or("", |row| grid.text(row, column));
        let filled_rows = |column: usize| rows.clone().filter(move |&row| grid.kind(row, column) != Kind::Empty);
        let has_payoffs = |column: usize| rows.clone().any(|row| grid.kind(row, column).fits(holds));

        let wide_header = over.filter(|&row| grid.filled(row).count() > 1);
        let mut columns: Vec<usize> = (0..width.max(wide_header.map_or(0, |row| grid.width(row))))
            .filter(|&column| {
                filled_rows(column).next().is_some() || wide_header.is_some() && !heading(column).is_empty()
            })
            .filter(|&column| has_payoffs(column) || column == 0 || !names::is_notes(heading(column)))
            .collect();
        let names_rows = |columns: &[usize]| {
            let [first, next, ..] = *columns else { return false };
            let all_text = rows.clone().all(|row| !grid.kind(row, first).is_value());
            // Numbers name the rows only where the header shows it.
            let is_corner = heading(first).is_empty() || heading(first).contains('\\');
            let beside_pairs = grid.kind(rows.start, next) == Kind::Pair && !has_payoffs(first);
            let numbered =
                over.is_some_and(|row| grid.kind(row, next).is_value() && grid.kind(row, first) == Kind::Text);
            let full_header = columns[1..].iter().all(|&column| !heading(column).is_empty());
            // pandas and R number the rows, and write no corner.
            let counts_from =
                |start: usize| rows.clone().zip(start..).all(|(row, k)| grid.text(row, first).parse() == Ok(k));
            let is_index = rows.len() > 1
                && wide_header.is_some_and(|row| grid.filled(row).eq(0..columns.len() - 1))
                && (counts_from(0) || counts_from(1));
            all_text || is_index || full_header && (is_corner || beside_pairs || numbered)
        };
        let side = match columns[..] {
            [first, ..] if filled_rows(first).count() == 1 && !has_payoffs(first) && names_rows(&columns[1..]) => {
                filled_rows(columns.remove(0)).next().map(|row| (row, first))
            }
            _ => None,
        };
        let names_on_right =
            |&mut last: &mut usize| wide_header.is_some() && heading(last).is_empty() && !has_payoffs(last);
        let labels = match names_rows(&columns) {
            true => Some(columns.remove(0)),
            false if columns.len() > 1 => columns.pop_if(names_on_right),
            false => None,
        };
        let mut matrix = Self { above: top..rows.start, rows, columns, header: None, labels, side };
        if let Some(row) = over {
            matrix.take_header(grid, row)?;
        }
        // A row or a column with no finite payoff in it would pass for names.
        for cells in matrix.name_cells().into_iter().flatten() {
            if let Some(&(row, column)) =
                cells.first().filter(|_| cells.iter().all(|&(row, column)| names::is_no_number(grid.text(row, column))))
            {
                return Err(grid.error(
                    row,
                    column,
                    format!("{} is not a payoff; write a finite number", quoted(grid.text(row, column))),
                ));
            }
        }
        Ok(matrix)
    }

    fn take_header(&mut self, grid: &Grid, row: usize) -> Result<()> {
        let named = |row: usize, shift: usize| {
            self.columns.iter().filter(|&&column| grid.kind(row, column - shift) != Kind::Empty).count()
        };
        let all = self.columns.len();
        // R writes no cell for the corner, which puts each name one column to the left.
        let shift = usize::from(self.labels == Some(0) && all > 1 && named(row, 0) < all && named(row, 1) == all);
        let has_corner = self.labels.is_some_and(|labels| grid.kind(row, labels) == Kind::Empty);
        let is_full = named(row, shift) == all;
        // Either of these makes it a row of payoffs gone wrong.
        let under_header = row > self.above.start && grid.gap_above(row) == 0 && all > 1 && named(row - 1, 0) == all;
        let bare_numbers = self.labels.is_none() && grid.kind(row, self.columns[0]).is_value();
        if under_header && !has_corner || bare_numbers {
            let message = "this row is neither the columns' names nor payoffs like those below";
            return Err(grid.error(row, self.columns[0], message));
        }
        // A title, which may have been cut at its commas.
        if !is_full && (self.labels.is_none() || grid.filled(row).count() == 1) {
            return Ok(());
        }
        (self.header, self.above.end) = (Some((row, shift)), row);
        Ok(())
    }

    /// The right half, where an empty column parts two matrices that stand side by side.
    pub fn split_off_right(&mut self) -> Option<Self> {
        let (half, gaps) = (self.columns.len() / 2, self.columns.windows(2).map(|pair| pair[1] > pair[0] + 1));
        let is_parted = half > 1 && gaps.eq((1..2 * half).map(|k| k == half));
        is_parted.then(|| Self { columns: self.columns.split_off(half), ..self.clone() })
    }

    /// Asks about a last row or column with a name such as `Total` or `Row min`.
    pub fn leave_out_summaries(&mut self, grid: &Grid) -> Result<()> {
        for (axis, cells) in self.name_cells().into_iter().enumerate() {
            let Some(&[_, _, .., (row, column)]) = cells.as_deref() else { continue };
            if !names::is_summary(grid.text(row, column)) {
                continue;
            }
            let doubt =
                format!("{} is ambiguous: it may be an action, or sum up the others", quoted(grid.text(row, column)));
            let (topic, doubt) = (["last row", "last column"][axis], grid.error(row, column, doubt));
            match grid.context.dialogue.ask(
                topic,
                doubt,
                "remove it, or rename it",
                &["Leave it out", "It is an action"],
            )? {
                0 if axis == 0 => self.rows.end -= 1,
                0 => _ = self.columns.pop(),
                _ => {}
            }
        }
        Ok(())
    }

    /// The cells of the row names and of the column names, where there are any.
    pub fn name_cells(&self) -> [Option<Vec<(usize, usize)>>; 2] {
        [
            self.labels.map(|column| self.rows.clone().map(|row| (row, column)).collect()),
            self.header.map(|(row, shift)| self.columns.iter().map(|column| (row, column - shift)).collect()),
        ]
    }

    pub fn corner<'a>(&self, grid: &'a Grid) -> Option<&'a str> {
        let ((row, 0), column) = self.header.zip(self.labels)? else { return None };
        Some(grid.text(row, column)).filter(|text| !text.is_empty())
    }

    /// The lone text just above the matrix.
    pub fn caption<'a>(&self, grid: &'a Grid) -> Option<&'a str> {
        grid.lone_text(self.above.clone().next_back()?).filter(|text| !text.starts_with('#'))
    }

    /// The followers named left of the rows and over the columns, as textbooks print them.
    pub fn margins<'a>(&self, grid: &'a Grid) -> Option<[&'a str; 2]> {
        let (row, column) = self.side?;
        Some([grid.text(row, column), self.caption(grid)?])
    }

    /// Refuses a second matrix whose size or names are not this one's.
    pub fn check_alike(&self, grid: &Grid, second: &Self) -> Result<()> {
        let size = |matrix: &Self| format!("{} × {}", matrix.rows.len(), matrix.columns.len());
        if size(self) != size(second) {
            let message =
                format!("the matrix that starts here is {}, but the one above is {}", size(second), size(self));
            return Err(Error::new(grid.line(second.rows.start), message));
        }
        let lists =
            self.name_cells().into_iter().zip(second.name_cells()).filter_map(|(first, second)| first.zip(second));
        for (first, (row, column)) in lists.flat_map(|(first, second)| first.into_iter().zip(second)) {
            if names::folded(grid.text(first.0, first.1)) != names::folded(grid.text(row, column)) {
                let other = grid.place(first.0, first.1);
                let rule = "both matrices need the same rows and columns, in the same order";
                return Err(grid.error(row, column, format!("differs from {other}; {rule}")));
            }
        }
        Ok(())
    }
}

/// A comment is not. Nor is a row set apart by an empty one, unless it has a corner over the rows' names.
fn could_be_header(grid: &Grid, row: usize) -> bool {
    let fits_below = grid.width(row) == grid.width(row + 1) && grid.kind(row + 1, 0) == Kind::Text;
    let is_near = grid.gap_above(row + 1) == 0 || grid.kind(row, 0) == Kind::Empty || fits_below;
    is_near && !grid.text(row, 0).starts_with("# ")
}

/// Whether the first row of each matrix names its columns with numbers, as its corner shows.
pub fn numbers_are_names(grid: &Grid, matrices: &[Range<usize>]) -> bool {
    let corner = |rows: &Range<usize>| {
        let (row, has_header) =
            (rows.start, |above: usize| grid.filled(above).count() > 1 && !grid.has_payoffs(above, Holds::One));
        let column = rows.clone().skip(1).map(|row| grid.first_filled(row)).max()?;
        let under_header = row > 0 && grid.gap_above(row) == 0 && has_header(row - 1);
        (!under_header && !grid.kind(row, column).is_value() && !grid.kinds(row).contains(&Kind::Pair))
            .then_some((row, column))
    };
    let Some(corners) = matrices.iter().map(corner).collect::<Option<Vec<_>>>() else { return false };
    let is_marked = |&(row, column): &(usize, usize)| {
        let text = grid.text(row, column);
        text.is_empty() || text.contains('\\')
    };
    corners.iter().all(is_marked)
        || matches!(corners[..], [(first, column), (second, _)]
            if (column + 1..grid.width(first)).all(|column| grid.text(first, column) == grid.text(second, column))
                && (grid.kind(first + 1, column).is_value() || !grid.text(first, column).eq_ignore_ascii_case(grid.text(second, column))))
}
