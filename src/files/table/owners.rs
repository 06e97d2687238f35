//! Whose payoffs a matrix or a column holds, where its heading says so by a number or a side.

use super::grid::Context;
use super::names::words;
use crate::error::quoted;
use crate::{Error, Result};

/// 0 for `Row player`, and 1 for `Column player`.
fn side(heading: &str) -> Option<usize> {
    let words = words(heading);
    let has = |names: &[&str]| words.iter().any(|word| names.contains(&word.as_str()));
    let [row, column] = [has(&["row", "rows", "rowena"]), has(&["column", "columns", "col", "colin"])];
    (row != column).then_some(usize::from(column))
}

/// A player's place, from 0: `Payoff P2`, `u2`, `Player II` and `Column` are all 1.
pub fn seat(heading: &str) -> Option<usize> {
    let ordinals = [["i", "one", "first"], ["ii", "two", "second"], ["iii", "three", "third"]];
    let number = |word: &String| {
        let digits = word.trim_start_matches(char::is_alphabetic).parse::<usize>().ok();
        digits.and_then(|number| number.checked_sub(1)).or(ordinals.iter().position(|names| names.contains(&&**word)))
    };
    let seats: Vec<usize> = words(heading).iter().filter_map(number).collect();
    side(heading).or(if let [seat] = seats[..] { Some(seat) } else { None })
}

/// Whether the first of two matrices with these headings is the column player's.
pub fn column_comes_first(headings: [&str; 2], place: String, context: &Context) -> Result<bool> {
    if let [Some(1), Some(0) | None] | [None, Some(0)] = headings.map(side) {
        return Ok(true);
    }
    if headings.map(seat) != [Some(1), Some(0)] {
        return Ok(false);
    }
    let doubt = format!(
        "the table is ambiguous: {} comes first, so either matrix may be the row player's",
        quoted(headings[0])
    );
    let options = ["The first matrix is the row player’s", "The second matrix is the row player’s"];
    let remedy = "head the matrices \"Row player\" and \"Column player\"";
    Ok(context.dialogue.ask("owners", Error::new(place, doubt), remedy, &options)? == 1)
}
