//! The game in a workbook: on one sheet, or on one sheet for each player.

use super::{MAX_SHEETS, Sheet, Sink, walk};
use crate::error::quoted;
use crate::files::table::{Context, Grid, Table, cell_name, understand_merged};
use crate::{Error, Result};

/// Reads each sheet as a game's table.
struct Tables<'a> {
    context: &'a Context<'a>,
    grid: Grid<'a>,
    /// Each sheet that seems to hold a game, with its table or the reason that it has none.
    games: Vec<(String, Result<Table>)>,
    /// Why each other sheet that is not empty holds none.
    others: Vec<(String, Error)>,
}

impl Sink for Tables<'_> {
    fn row(&mut self, number: usize, cells: &[(usize, String)]) -> Result<()> {
        self.grid.push_sparse_row(number, cells)
    }

    fn end_sheet(&mut self, Sheet { name, merges, uncalculated }: Sheet) -> Result<()> {
        let grid = std::mem::replace(&mut self.grid, Grid::new(b'\t', self.context));
        let table = (grid.height() > 0).then(|| understand_merged(&grid, &merges));
        let is_asking = |refusal| self.context.dialogue.question_behind(refusal).is_some();
        let holds_game = table.as_ref().is_some_and(|table| table.as_ref().err().is_none_or(is_asking));
        // One formula is likely a date on a cover sheet, and several are likely payoffs.
        let holds_game = holds_game || uncalculated.len() > 1;
        match uncalculated.first().map(|&(row, column)| Err(never_calculated(row, column))).or(table) {
            Some(Err(refusal)) if !holds_game => self.others.push((name, refusal)),
            Some(table) => self.games.push((name, table)),
            None => {}
        }
        if self.games.len() + self.others.len() > MAX_SHEETS {
            return Err(Error::plain(format!("the workbook has too many sheets: the limit is {MAX_SHEETS}")));
        }
        Ok(())
    }
}

fn never_calculated(row: usize, column: usize) -> Error {
    let message = "holds a formula that was never calculated, so the file does not have its value; open the workbook in a \
                   spreadsheet, recalculate it and save it, or have your program write numbers";
    Error::new(format!("cell {}", cell_name(row, column)), message)
}

fn on_sheet(name: &str, refusal: Error) -> Error {
    Error::new(format!("sheet {}, {}", quoted(name), refusal.field), refusal.message)
}

pub fn read(bytes: &[u8], context: &Context) -> Result<Table> {
    let mut sheets = Tables { context, grid: Grid::new(b'\t', context), games: Vec::new(), others: Vec::new() };
    walk(bytes, &mut sheets)?;
    let Tables { mut games, others, .. } = sheets;
    let several = games.len() + others.len() > 1;
    if games.is_empty() {
        // A sheet with a fault in its payoffs says more than a cover sheet with none.
        let first = others.into_iter().min_by_key(|(_, refusal)| !refusal.field.starts_with("cell"));
        return Err(first.map_or(Error::plain("the workbook is empty"), |(name, refusal)| on_sheet(&name, refusal)));
    }
    let halves = halves(&games);
    let pick = if games.len() > 1 { ask_which(&games, halves, context)? } else { 0 };
    let halves = halves.filter(|_| pick == games.len());
    let mut take = |place: usize| {
        let (name, table) = games.remove(place);
        match table {
            Err(refusal) if context.dialogue.question_behind(&refusal).is_none() => Err(on_sheet(&name, refusal)),
            table => Ok((name, table?)),
        }
    };
    match halves {
        Some([first, second]) => {
            let second = take(second)?;
            Table::of_two_sheets(take(first)?, second, context)
        }
        None => {
            let (name, table) = take(pick)?;
            context.dialogue.sheet.replace(several.then_some(name));
            Ok(table)
        }
    }
}

/// The two sheets that could each be one player's half of a game, if only two could.
fn halves(games: &[(String, Result<Table>)]) -> Option<[usize; 2]> {
    let matrices: Vec<(usize, &Table)> = (games.iter().enumerate())
        .filter_map(|(place, (_, table))| Some((place, table.as_ref().ok().filter(|table| table.is_one_matrix())?)))
        .collect();
    let [(first, one), (second, other)] = matrices[..] else { return None };
    one.is_alike(other).then_some([first, second])
}

/// A sheet's place, or one past the last for the two halves together.
fn ask_which(games: &[(String, Result<Table>)], halves: Option<[usize; 2]>, context: &Context) -> Result<usize> {
    let mut options: Vec<&str> = games.iter().map(|(name, _)| name.as_str()).collect();
    let listed = options.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
    let both = halves.map(|[first, second]| format!("{} and {}, one for each player", options[first], options[second]));
    options.extend(both.as_deref());
    let remedy = match halves {
        Some(_) => "keep one, or put both players' matrices on one sheet",
        None => "keep one, or save it as CSV",
    };
    context.dialogue.ask("sheet", Error::plain(format!("several sheets hold a game: {listed}")), remedy, &options)
}
