//! Workbooks: `.xlsx` and `.ods`.
//!
//! calamine would add the legacy formats and every code page to the page's download. A sheet's values need only a zip
//! reader and an XML tokenizer.

mod archive;
mod ods;
mod tables;
mod xlsx;
mod xml;

use super::table::Merge;
use crate::input::limits::{FILE_BYTES, PAYOFF_ENTRIES};
use crate::{Error, Result};
pub use archive::{Archive, Terms};
pub use tables::read;

const MAX_SHEETS: usize = 100;
/// A few bytes can repeat a cell a billion times, so all sheets together have limits on cells and on their text.
const MAX_CELLS: usize = 3 * PAYOFF_ENTRIES;
const MAX_TEXT_BYTES: usize = FILE_BYTES;
const WORKBOOK: Terms = Terms { room: FILE_BYTES as u64, too_large, damaged };
/// Stands in a cell that holds a date, which is usually a fraction that the spreadsheet has mistaken.
const DATE: &str = "#DATE!";

pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

pub fn is_workbook(bytes: &[u8]) -> bool {
    let has = |path: &str| Archive::open(bytes, WORKBOOK).and_then(|mut archive| archive.text(path)).ok().flatten();
    has("xl/workbook.xml").is_some() || has("mimetype").is_some_and(|kind| kind.contains("spreadsheet"))
}

/// Takes a workbook's cells, sheet by sheet.
pub trait Sink {
    /// `number` counts from 1, and `cells` pairs each filled column with its text.
    fn row(&mut self, number: usize, cells: &[(usize, String)]) -> Result<()>;

    fn end_sheet(&mut self, sheet: Sheet) -> Result<()>;
}

/// What a sheet has besides its cells' texts.
#[derive(Default)]
pub struct Sheet {
    pub name: String,
    pub merges: Vec<Merge>,
    /// In order, the row's number and the column of each formula whose value is not in the file.
    pub uncalculated: Vec<(usize, usize)>,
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
    let (mut archive, mut sheets) = (Archive::open(bytes, WORKBOOK)?, Sheets { sink, cells: 0, bytes: 0 });
    if let Some(workbook) = archive.text("xl/workbook.xml")? {
        xlsx::read(&workbook, &mut archive, &mut sheets)
    } else if let Some(content) = archive.text("content.xml")? {
        ods::read(&content, &mut sheets)
    } else {
        Err(Error::plain("the file is an archive, but no .xlsx or .ods workbook; save the sheet as CSV"))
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
