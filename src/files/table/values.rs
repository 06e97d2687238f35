//! Reads payoffs from a grid's cells, with one decimal mark for the whole table.

use std::cell::OnceCell;
use std::ops::Range;

use super::cell::{Holds, Kind, Number, pair};
use super::grid::Grid;
use crate::error::quoted;
use crate::files::Payoff;
use crate::files::draft::placed;
use crate::input::number::parse_exact;
use crate::{Error, Result};

pub struct Values<'a> {
    grid: &'a Grid<'a>,
    holds: Holds,
    /// Where the payoffs are. A name that looks like a number says nothing about their decimal mark.
    rows: Range<usize>,
    columns: Vec<usize>,
    /// Whether some number needs a decimal point, and whether some number needs a decimal comma.
    marks: OnceCell<(bool, bool)>,
}

impl<'a> Values<'a> {
    pub fn new(grid: &'a Grid, holds: Holds, rows: Range<usize>, columns: &[usize]) -> Self {
        Self { grid, holds, rows, columns: columns.to_vec(), marks: OnceCell::new() }
    }

    /// A cell's one payoff, or one half of its pair.
    pub fn get(&self, row: usize, column: usize, half: usize) -> Result<Payoff> {
        let text = self.grid.text(row, column);
        let payoff = match self.halves(text) {
            _ if text.is_empty() => Err(Error::plain("is empty, but needs a payoff")),
            Some(halves) => self.payoff(halves[half]),
            None => Err(Error::plain(format!(
                "{} is not a pair of payoffs; write one such as \"3, -1\" or \"2,5; 1/3\"",
                quoted(text)
            ))),
        };
        payoff.map_err(|error| placed(self.grid.place(row, column), &error))
    }

    fn halves<'t>(&self, text: &'t str) -> Option<[&'t str; 2]> {
        match self.holds {
            Holds::One => Some([text, ""]),
            Holds::Pair => pair(text, self.grid.context.parameters),
        }
    }

    fn payoff(&self, text: &str) -> Result<Payoff> {
        match Number::read(text) {
            Some(Number::Sure(plain, _)) => Payoff::read(&plain),
            Some(Number::Unsure(written, mark)) => {
                let (decimal, whole) = (written.replace(mark, "."), written.replace(mark, ""));
                match self.decimal_mark(mark) {
                    Some(used) => Payoff::read(if used == mark { &decimal } else { &whole }),
                    None => Err(Error::plain(format!(
                        "{} is ambiguous: its \"{mark}\" may mark decimals or thousands; write {written}0 or {whole}",
                        quoted(text)
                    ))),
                }
            }
            None => parse_exact(text, self.grid.context.parameters).map(|_| Payoff::Text(text.into())),
        }
    }

    /// The table's decimal mark: the one that its other numbers show, or else `written` if that goes with its separator.
    fn decimal_mark(&self, written: char) -> Option<char> {
        match self.marks.get_or_init(|| self.find_marks()) {
            (true, false) => Some('.'),
            (false, true) => Some(','),
            (true, true) => None,
            (false, false) => ((written == ',') == (self.grid.separator == b';')).then_some(written),
        }
    }

    fn find_marks(&self) -> (bool, bool) {
        let (grid, mut point, mut comma) = (self.grid, false, false);
        for row in self.rows.clone().filter(|&row| grid.has_payoffs(row, self.holds)) {
            for &column in self.columns.iter().filter(|&&column| grid.kind(row, column).fits(self.holds)) {
                point |= self.holds == Holds::Pair && grid.kind(row, column) == Kind::Either;
                for half in self.halves(grid.text(row, column)).into_iter().flatten().filter(|half| !half.is_empty()) {
                    if let Some(Number::Sure(_, Some(mark))) = Number::read(half) {
                        *(if mark == '.' { &mut point } else { &mut comma }) = true;
                    }
                }
            }
        }
        (point, comma)
    }
}
