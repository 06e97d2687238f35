//! A table's cells, trimmed and sorted by kind. Empty rows are left out, and show as gaps.

use std::ops::Range;

use super::cell::{Holds, Kind, trimmed};
use super::markup::without_markdown;
use super::names;
use super::records::Records;
use crate::files::dialogue::Dialogue;
use crate::files::draft::{check_name, placed};
use crate::input::limits::{PAYOFF_ENTRIES, TOTAL_ACTIONS};
use crate::input::number::Parameters;
use crate::{Error, Result};

/// One row per profile takes two cells for each payoff. The rest is room for notes.
pub const MAX_CELLS: usize = 3 * PAYOFF_ENTRIES;
const MAX_ROWS: usize = PAYOFF_ENTRIES;
pub const MAX_COLUMNS: usize = TOTAL_ACTIONS + 100;

/// What a table is read for.
pub struct Context<'a> {
    /// The names that a payoff may use.
    pub parameters: &'a Parameters,
    /// How to read cells that could be one number or a pair.
    pub prefer: Option<Holds>,
    /// Pasted cells may be any part of a matrix, but a file holds a game.
    pub is_pasted: bool,
    pub dialogue: &'a Dialogue,
}

pub struct Grid<'a> {
    pub separator: u8,
    pub context: &'a Context<'a>,
    /// The last row's number, filled or not.
    last_number: u32,
    /// Every cell's text, end to end.
    text: String,
    /// Where each cell starts in `text`, and where the last one ends.
    bounds: Vec<u32>,
    kinds: Vec<Kind>,
    rows: Vec<Row>,
}

struct Row {
    /// Up to the last that is filled.
    cells: Range<u32>,
    /// As a spreadsheet shows it.
    number: u32,
    line: u32,
}

impl<'a> Grid<'a> {
    pub fn new(separator: u8, context: &'a Context<'a>) -> Self {
        let (kinds, rows) = (Vec::new(), Vec::new());
        Self { separator, context, last_number: 0, text: String::new(), bounds: vec![0], kinds, rows }
    }

    pub fn read(text: &str, separator: u8, context: &'a Context<'a>) -> Result<Self> {
        let (mut grid, mut records) = (Self::new(separator, context), Records::new(text, separator));
        while !records.is_done() {
            let (first, line) = (grid.kinds.len(), records.line);
            // Blanks part the cells of a row, but not the words of a caption.
            if let Some(caption) = (separator == b' ').then(|| records.caption()).flatten() {
                grid.push_cell(line, 0, caption)?;
            }
            for column in 0.. {
                let (field, ends_row) = records.field()?;
                match separator {
                    b'|' => grid.push_cell(line, column, &without_markdown(trimmed(field), context.parameters))?,
                    _ => grid.push_cell(line, column, field)?,
                }
                if ends_row {
                    break;
                }
            }
            // A Markdown table's rule is no row at all.
            let row = &grid.text[grid.bounds[first] as usize..];
            if separator == b'|' && (row.contains("---") || !row.is_empty() && row.trim_matches(['-', ':']).is_empty())
            {
                grid.text.truncate(grid.bounds[first] as usize);
                grid.kinds.truncate(first);
                grid.bounds.truncate(first + 1);
            } else {
                grid.end_row(line);
            }
        }
        Ok(grid)
    }

    /// Where the row that is being added starts.
    fn open_row(&self) -> usize {
        self.rows.last().map_or(0, |row| row.cells.end as usize)
    }

    /// Columns must come in order.
    fn push_cell(&mut self, line: usize, column: usize, text: &str) -> Result<()> {
        let (text, cell) = (trimmed(text), self.open_row().saturating_add(column));
        if text.is_empty() {
            return Ok(());
        }
        if column >= MAX_COLUMNS || cell >= MAX_CELLS || self.rows.len() >= MAX_ROWS {
            let limits = format!("{TOTAL_ACTIONS} actions and {PAYOFF_ENTRIES} payoffs");
            return Err(Error::new(format!("line {line}"), format!("the table is past the limits of {limits}")));
        }
        self.kinds.resize(cell.max(self.kinds.len()), Kind::Empty);
        self.bounds.resize(self.kinds.len() + 1, self.text.len() as u32);
        self.text.push_str(text);
        self.kinds.push(Kind::of(text, self.context.parameters));
        self.bounds.push(self.text.len() as u32);
        Ok(())
    }

    fn end_row(&mut self, line: usize) {
        self.skip_rows(1);
        let cells = self.open_row() as u32..self.kinds.len() as u32;
        if !cells.is_empty() {
            self.rows.push(Row { cells, number: self.last_number, line: line as u32 });
        }
    }

    pub fn skip_rows(&mut self, count: usize) {
        self.last_number = self.last_number.saturating_add(count.try_into().unwrap_or(u32::MAX));
    }

    pub fn push_row(&mut self, line: usize, cells: impl Iterator<Item = String>) -> Result<()> {
        cells.enumerate().try_for_each(|(column, text)| self.push_cell(line, column, &text))?;
        self.end_row(line);
        Ok(())
    }

    /// A row that takes the place of one in another grid.
    pub fn push_row_as(&mut self, other: &Self, row: usize, cells: impl Iterator<Item = String>) -> Result<()> {
        let Row { number, line, .. } = other.rows[row];
        self.skip_rows(if self.last_number == 0 { number as usize - 1 } else { other.gap_above(row) });
        self.push_row(line as usize, cells)
    }

    /// A spreadsheet's row, as its filled columns and their texts.
    pub fn push_sparse_row(&mut self, number: usize, cells: &[(usize, String)]) -> Result<()> {
        self.skip_rows(number.saturating_sub(self.last_number as usize).saturating_sub(1));
        cells.iter().try_for_each(|(column, text)| self.push_cell(number, *column, text))?;
        self.end_row(number);
        Ok(())
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// The first row whose number in the spreadsheet is at least this.
    pub fn row_from(&self, number: usize) -> usize {
        self.rows.partition_point(|row| (row.number as usize) < number)
    }

    pub fn kinds(&self, row: usize) -> &[Kind] {
        let Range { start, end } = self.rows[row].cells;
        &self.kinds[start as usize..end as usize]
    }

    pub fn width(&self, row: usize) -> usize {
        self.kinds(row).len()
    }

    pub fn kind(&self, row: usize, column: usize) -> Kind {
        self.kinds(row).get(column).copied().unwrap_or(Kind::Empty)
    }

    pub fn text(&self, row: usize, column: usize) -> &str {
        if column >= self.width(row) {
            return "";
        }
        let cell = self.rows[row].cells.start as usize + column;
        &self.text[self.bounds[cell] as usize..self.bounds[cell + 1] as usize]
    }

    /// The name of a follower or an action.
    pub fn name(&self, row: usize, column: usize) -> Result<String> {
        if self.kind(row, column) == Kind::Empty {
            return Err(self.error(row, column, "is empty, but needs a name like the cells beside it"));
        }
        let name = names::read(self.text(row, column));
        check_name(&name).map_err(|error| placed(self.place(row, column), &error)).map(|()| name)
    }

    pub fn count(&self, kind: Kind) -> usize {
        self.kinds.iter().filter(|&&own| own == kind).count()
    }

    /// The columns of a row's filled cells. There is at least one.
    pub fn filled(&self, row: usize) -> impl Iterator<Item = usize> {
        (0..self.width(row)).filter(move |&column| self.kind(row, column) != Kind::Empty)
    }

    pub fn first_filled(&self, row: usize) -> usize {
        self.filled(row).next().unwrap_or(0)
    }

    /// The text of a row that has only one cell, such as a title.
    pub fn lone_text(&self, row: usize) -> Option<&str> {
        let column = self.first_filled(row);
        (column + 1 == self.width(row) && self.kind(row, column) == Kind::Text).then(|| self.text(row, column))
    }

    /// The first line of text above a row that is not a `#` comment. Its commas may have cut it into cells.
    pub fn title(&self, below: usize) -> Option<String> {
        let line = |row: usize| {
            let cells: Vec<&str> =
                (self.first_filled(row)..self.width(row)).map(|column| self.text(row, column)).collect();
            let is_whole = cells.len() == 1 || self.separator == b',' && !cells.contains(&"");
            (is_whole && !cells[0].starts_with('#')).then(|| names::read(&cells.join(", ")))
        };
        (0..below).find_map(line)
    }

    pub fn has_payoffs(&self, row: usize, holds: Holds) -> bool {
        self.kinds(row).iter().any(|kind| kind.fits(holds))
    }

    /// How many empty rows lie just above a row.
    pub fn gap_above(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |above| (self.rows[row].number - self.rows[above].number).saturating_sub(1))
            as usize
    }

    pub fn line(&self, row: usize) -> String {
        format!("line {}", self.rows[row].line)
    }

    /// As in `cell B2 (line 2)`.
    pub fn place(&self, row: usize, column: usize) -> String {
        format!("cell {} ({})", cell_name(self.rows[row].number as usize, column), self.line(row))
    }

    pub fn error(&self, row: usize, column: usize, message: impl Into<String>) -> Error {
        Error::new(self.place(row, column), message)
    }
}

/// As in `B2`.
pub fn cell_name(row_number: usize, column: usize) -> String {
    format!("{}{row_number}", letters(column))
}

fn letters(column: usize) -> String {
    let before = if column < 26 { String::new() } else { letters(column / 26 - 1) };
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}
