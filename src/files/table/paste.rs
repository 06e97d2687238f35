//! Cells pasted out of a spreadsheet.

use serde::{Deserialize, Serialize};

use super::cell::{Holds, Kind};
use super::matrices::Matrices;
use super::{layout, separator};
use crate::Result;
use crate::files::{Payoff, check_size, decode};
use crate::input::check;
use crate::input::number::Parameters;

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
    check::parameters(&options.parameters)?;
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

impl Matrices<'_> {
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
}
