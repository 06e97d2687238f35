//! Pasted text, which is read as a file is, but may also be a part of a matrix.

use serde::{Deserialize, Serialize};

use super::cell::{Holds, Kind};
use super::contents::Table;
use super::grid::{Context, Grid};
use super::layout;
use crate::files::dialogue::Dialogue;
use crate::files::{Answers, Layout, Payoff, Reading, check_size, decode};
use crate::input::check;
use crate::input::number::Parameters;
use crate::{Error, Result};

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

/// Reads one matrix, or a game of two followers in any layout, which gives pairs.
pub fn parse_block(text: &str, options: &BlockOptions) -> Result<Block> {
    read_block(text, options, &Dialogue::default()).map(|(block, _)| block)
}

/// As [`parse_block`], but says how the text was read, or asks.
#[doc(hidden)]
pub fn read_pasted(text: &str, options: &BlockOptions, answers: &Answers) -> Result<Reading<Block>> {
    let dialogue = Dialogue::with(answers);
    let read = read_block(text, options, &dialogue);
    dialogue.into_reading(read)
}

fn read_block(text: &str, options: &BlockOptions, dialogue: &Dialogue) -> Result<(Block, Layout)> {
    check_size(text.len())?;
    check::parameters(&options.parameters)?;
    let context = Context { parameters: &options.parameters, prefer: options.prefer, is_pasted: true, dialogue };
    let text = decode::unwrapped(text);
    let table = match (layout::read(text, &context), one_column(text, &context)) {
        (Ok(table), Some(Ok(column))) if table.draft.cells() > column.draft.cells() => {
            let doubt = Error::new("line 1", "the text is ambiguous: each line may be a row of two cells, or one cell");
            let is_column = match table.layout {
                _ if column.draft.cells() == 1 || options.prefer.is_some() && column.layout == Layout::OneMatrix => {
                    true
                }
                Layout::OneMatrix if options.prefer.is_none() => {
                    dialogue.ask(
                        "column",
                        doubt,
                        "put blanks or tabs between cells",
                        &["Rows of two cells", "One column"],
                    )? == 1
                }
                _ => false,
            };
            if is_column { column } else { table }
        }
        (Err(refusal), Some(column)) if dialogue.question_behind(&refusal).is_none() => column?,
        (table, _) => table?,
    };
    block(table)
}

/// A spreadsheet copies with tabs, so one column of it has no separator at all. It groups no digits with plain blanks.
fn one_column(text: &str, context: &Context) -> Option<Result<Table>> {
    let is_cell = |line: &str| {
        let is_row = line.contains('\t')
            || line.split(' ').filter(|word| word.ends_with(|c: char| c.is_ascii_digit())).count() > 1;
        Kind::of(line, context.parameters).is_value() && !is_row && !line.starts_with('[')
    };
    let cells = text.trim().lines().flat_map(|line| line.split('\r')).all(|line| is_cell(line.trim()));
    let context = Context { prefer: context.prefer.or(Some(Holds::Pair)), ..*context };
    cells.then(|| layout::understand(&Grid::read(text, b'\t', &context)?))
}

fn block(Table { draft, layout, named }: Table) -> Result<(Block, Layout)> {
    let &[_, rows, columns] = &draft.game.payoffs.shape[..] else {
        return Err(Error::plain("the text is a game of more than two followers; save it and open it as a file"));
    };
    let names = |axis: usize| draft.game.action_names.as_ref().filter(|_| named[axis]).map(|names| names[axis].clone());
    let (row_names, column_names) = (names(0), names(1));
    let mut cells = vec![vec![Vec::new(); columns]; rows];
    let followers = if layout == Layout::OneMatrix { 1 } else { 2 };
    for (index, payoff) in draft.into_payoffs().take(followers * rows * columns).enumerate() {
        cells[index / columns % rows][index % columns].push(payoff);
    }
    Ok((Block { cells, row_names, column_names }, layout))
}
