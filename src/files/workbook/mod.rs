//! Workbooks: `.xlsx` and `.ods`.
//!
//! calamine would add the legacy formats and every code page to the page's download. A sheet's values need only a zip
//! reader and an XML tokenizer.

mod archive;
mod ods;
mod xlsx;
mod xml;

use super::table::{Context, Grid, Table, understand};
use crate::error::quoted;
use crate::input::limits::{FILE_BYTES, PAYOFF_ENTRIES};
use crate::{Error, Result};
pub use archive::Archive;

const MAX_SHEETS: usize = 100;
/// A few bytes can repeat a cell a billion times, so all sheets together have limits on cells and on their text.
const MAX_CELLS: usize = 3 * PAYOFF_ENTRIES;
const MAX_TEXT_BYTES: usize = FILE_BYTES;
/// Stands in a cell that holds a date, which is usually a fraction that the spreadsheet has mistaken.
const DATE: &str = "#DATE!";

pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

pub fn is_workbook(bytes: &[u8]) -> bool {
    let has = |path: &str| Archive::open(bytes).and_then(|mut archive| archive.text(path)).ok().flatten();
    has("xl/workbook.xml").is_some() || has("mimetype").is_some_and(|kind| kind.contains("spreadsheet"))
}

/// Takes a workbook's cells, sheet by sheet.
pub trait Sink {
    /// `number` counts from 1, and `cells` pairs each filled column with its text.
    fn row(&mut self, number: usize, cells: &[(usize, String)]) -> Result<()>;

    fn end_sheet(&mut self, name: &str) -> Result<()>;
}

/// Keeps the sheets of a workbook within the limits, on their way to a sink.
struct Sheets<'a> {
    sink: &'a mut dyn Sink,
    cells: usize,
    bytes: usize,
}

impl Sheets<'_> {
    fn push_row(&mut self, number: usize, cells: &[(usize, String)]) -> Result<()> {
        let Some((last, _)) = cells.last() else { return Ok(()) };
        self.cells = self.cells.saturating_add(*last).saturating_add(1);
        self.bytes += cells.iter().map(|(_, text)| text.len()).sum::<usize>();
        if self.cells > MAX_CELLS || self.bytes > MAX_TEXT_BYTES {
            return Err(too_large());
        }
        self.sink.row(number, cells)
    }
}

pub fn walk(bytes: &[u8], sink: &mut dyn Sink) -> Result<()> {
    let (mut archive, mut sheets) = (Archive::open(bytes)?, Sheets { sink, cells: 0, bytes: 0 });
    if let Some(workbook) = archive.text("xl/workbook.xml")? {
        xlsx::read(&workbook, &mut archive, &mut sheets)
    } else if let Some(content) = archive.text("content.xml")? {
        ods::read(&content, &mut sheets)
    } else {
        Err(Error::plain("the file is an archive, but no .xlsx or .ods workbook; save the sheet as CSV"))
    }
}

/// Reads each sheet as a game's table.
struct Tables<'a> {
    context: &'a Context<'a>,
    grid: Grid<'a>,
    /// Each sheet that is not empty, with its table or the reason that it has none.
    read: Vec<(String, Result<Table>)>,
}

impl Sink for Tables<'_> {
    fn row(&mut self, number: usize, cells: &[(usize, String)]) -> Result<()> {
        self.grid.push_sparse_row(number, cells)
    }

    fn end_sheet(&mut self, name: &str) -> Result<()> {
        let grid = std::mem::replace(&mut self.grid, Grid::new(b'\t', self.context));
        if grid.height() > 0 {
            self.read.push((name.into(), understand(&grid)));
        }
        if self.read.len() > MAX_SHEETS {
            return Err(Error::plain(format!("the workbook has too many sheets: the limit is {MAX_SHEETS}")));
        }
        Ok(())
    }
}

fn too_large() -> Error {
    Error::plain(format!(
        "the workbook is too large: unpacked, the limit is {} MB and {} cells",
        FILE_BYTES >> 20,
        MAX_CELLS
    ))
}

fn damaged() -> Error {
    Error::plain("the workbook is damaged; save it again, or save the sheet as CSV")
}

/// A spreadsheet writes 0.1 with 17 digits.
fn shortest(number: &str) -> String {
    number.trim().parse().map_or_else(|_| number.into(), |value| super::Payoff::Number(value).to_string())
}

/// The table on the one sheet that holds a game.
pub fn read(bytes: &[u8], context: &Context) -> Result<Table> {
    let mut sheets = Tables { context, grid: Grid::new(b'\t', context), read: Vec::new() };
    walk(bytes, &mut sheets)?;
    let several = sheets.read.len() > 1;
    let holds_game = |(_, table): &(String, Result<Table>)| {
        table.as_ref().err().is_none_or(|refusal| context.dialogue.question_behind(refusal).is_some())
    };
    let (mut games, others): (Vec<_>, Vec<_>) = sheets.read.into_iter().partition(holds_game);
    let names: Vec<&str> = games.iter().map(|(name, _)| name.as_str()).collect();
    let pick = match names[..] {
        [] => {
            // A sheet with a fault in its payoffs says more than a cover sheet with none.
            let refusals = others.into_iter().filter_map(|(name, table)| Some((name, table.err()?)));
            let first = refusals.min_by_key(|(_, refusal)| !refusal.field.starts_with("cell"));
            let (name, refusal) = first.ok_or_else(|| Error::plain("the workbook is empty"))?;
            return Err(Error::new(format!("sheet {}, {}", quoted(&name), refusal.field), refusal.message));
        }
        [_] => 0,
        _ => {
            let listed = names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
            let doubt = Error::plain(format!("several sheets hold a game: {listed}"));
            context.dialogue.ask("sheet", doubt, "keep one, or save it as CSV", &names)?
        }
    };
    let (name, table) = games.swap_remove(pick);
    context.dialogue.sheet.replace(several.then_some(name));
    table
}
