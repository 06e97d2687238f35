//! Decides which layout a table has, or says why that cannot be told.

use super::cell::{Holds, Kind};
use super::columns::Columns;
use super::grid::Grid;
use super::matrices::Matrices;
use super::{profiles, separator};
use crate::error::quoted;
use crate::input::number::Parameters;
use crate::scenario::Scenario;
use crate::{Error, Result};

pub fn read(text: &str) -> Result<Scenario> {
    let parameters = Parameters::new();
    let (text, separators) = separator::find(text, &parameters);
    by_any_separator(text, &separators, &parameters, &scenario)
}

/// Reads with each separator, of which only one may work. If none does, the first gives the refusal.
pub fn by_any_separator<T>(
    text: &str,
    separators: &[u8],
    parameters: &Parameters,
    read: &dyn Fn(&Grid) -> Result<T>,
) -> Result<T> {
    let attempt = |separator| read(&Grid::read(text, separator, parameters)?);
    let (mut used, mut result) = (separators[0], attempt(separators[0]));
    for &separator in &separators[1..] {
        match attempt(separator) {
            Ok(_) if result.is_ok() => {
                let [first, second] = [used, separator].map(char::from);
                let cause = format!("the table is ambiguous: either {first:?} or {second:?} may separate its cells");
                return Err(Error::new("line 1", format!("{cause}; say which in a first line such as sep={second}")));
            }
            Ok(value) => (used, result) = (separator, Ok(value)),
            Err(_) => {}
        }
    }
    result
}

fn scenario(grid: &Grid) -> Result<Scenario> {
    let matrices = |holds| Matrices::find(grid, holds)?.scenario();
    if let Some(columns) = Columns::standard(grid) {
        return profiles::read(grid, &columns);
    }
    if holds_pairs(grid) {
        return matrices(Holds::Pair);
    }
    let columns = Columns::infer(grid)?;
    let by_profile = columns.as_ref().map(|columns| (columns.are_evident, profiles::read(grid, columns)));
    let single = match (by_profile, matrices(Holds::One)) {
        (Some((false, Ok(_))), Ok(_)) => {
            let cause = "the table is ambiguous: it reads as two matrices, and as one row per profile";
            Err(Error::new(grid.line(0), format!("{cause}; name the matrices' rows, or remove the empty row")))
        }
        (Some((_, Ok(scenario))), _) | (_, Ok(scenario)) => Ok(scenario),
        (Some((true, refusal)), _) | (_, refusal) => refusal,
    };
    if grid.count(Kind::Either) == 0 {
        return single;
    }
    match (single, matrices(Holds::Pair)) {
        (Ok(single), Ok(_)) if commas_are_decimal(grid) => Ok(single),
        (Ok(_), Ok(_)) => Err(comma_is_ambiguous(grid)),
        (Ok(scenario), _) | (_, Ok(scenario)) => Ok(scenario),
        (_, refusal) if grid.count(Kind::Either) > grid.count(Kind::One) && !has_gap(grid) => refusal,
        (refusal, _) => refusal,
    }
}

/// Whether the table is one of pairs. Its single numbers may name rows and columns.
pub fn holds_pairs(grid: &Grid) -> bool {
    let pairs = grid.count(Kind::Pair);
    pairs > 0 && 2 * (pairs + grid.count(Kind::Either)) >= grid.count(Kind::One)
}

fn has_gap(grid: &Grid) -> bool {
    (1..grid.height()).any(|row| grid.gap_above(row) > 0 && grid.has_payoffs(row - 1, Holds::One))
}

/// For two matrices that would also pass for one of pairs with an empty row in it. Either
/// their rows' names repeat, or they have several rows and the semicolons that go with decimal commas.
fn commas_are_decimal(grid: &Grid) -> bool {
    let rows: Vec<usize> = (0..grid.height()).filter(|&row| grid.has_payoffs(row, Holds::One)).collect();
    rows.iter().all(|&row| grid.kind(row, grid.first_filled(row)) == Kind::Text)
        || grid.separator == b';' && rows.len() > 2
}

pub fn comma_is_ambiguous(grid: &Grid) -> Error {
    let in_row = |row| Some((row, grid.kinds(row).iter().position(|&kind| kind == Kind::Either)?));
    let (row, column) = (0..grid.height()).find_map(in_row).unwrap_or_default();
    let text = grid.text(row, column);
    let (pair, number) = (quoted(&text.replace(',', ", ")), text.replace(',', "."));
    let cause =
        format!("{} is ambiguous: every cell could be a pair, or one number with a decimal comma", quoted(text));
    grid.error(row, column, format!("{cause}; write {pair} or {number}"))
}
