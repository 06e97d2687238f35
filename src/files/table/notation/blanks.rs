//! Pairs with blanks between them, as in `3,3 0,5` or `3, 3  0, 5`. Their commas must not be taken to separate cells.

use super::lines;
use crate::Result;
use crate::files::table::cell::{Holds, Kind};
use crate::files::table::grid::Grid;

const MOST_TITLE_LINES: usize = 20;

pub fn read(text: &str, grid: &mut Grid) -> Result<bool> {
    if text.contains(['\t', ';', '|', '"']) || text.starts_with("sep=") {
        return Ok(false);
    }
    let (mut found, parameters) = (false, grid.context.parameters);
    for (number, line) in lines(text) {
        let closed_up = line.replace(", ", ",");
        let words: Vec<&str> = closed_up.split(' ').filter(|word| !word.is_empty()).collect();
        let is_pair = |word: &&&str| word.contains(',') && Kind::of(word, parameters).fits(Holds::Pair);
        let (name, pairs) = words.split_at(words.len() - words.iter().rev().take_while(is_pair).count());
        let is_torn = |word: &&str| word.contains(',') && word.contains(|c: char| c.is_ascii_digit());
        // A title above the pairs may hold anything.
        if (found || pairs.len() > 1) && (pairs.len() == 1 || name.iter().any(is_torn)) {
            return Ok(false);
        }
        if !found && number > MOST_TITLE_LINES {
            return Ok(false);
        }
        if pairs.len() < 2 {
            grid.push_row(number, line.split(' ').filter(|word| !word.is_empty()).map(String::from))?;
        } else {
            let name = (!name.is_empty()).then(|| name.join(" "));
            grid.push_row(number, name.into_iter().chain(pairs.iter().map(|&pair| pair.into())))?;
            found = true;
        }
    }
    Ok(found)
}
