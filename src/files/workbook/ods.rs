//! OpenDocument spreadsheets (OpenDocument 1.3, part 3, chapter 9).

use super::xml::{Event, walk};
use super::{DATE, Sheet, Sheets, shortest, too_large};
use crate::Result;
use crate::files::table::Merge;
use crate::input::limits::FILE_BYTES;

pub fn read(content: &str, sheets: &mut Sheets) -> Result<()> {
    let (mut sheet, mut cells, mut bytes) = (Sheet::default(), Vec::new(), 0_usize);
    // Where the row and the cell that are open start, and how often each is repeated.
    let (mut row, mut rows, mut column, mut columns) = (1_usize, 1, 0_usize, 1);
    let (mut value, mut text, mut in_paragraph, mut in_comment) = (None, String::new(), false, false);
    let mut is_formula_alone = false;
    walk(content, &mut |event| {
        match event {
            Event::Open("annotation", _) | Event::Close("annotation") => in_comment = matches!(event, Event::Open(..)),
            _ if in_comment => {}
            Event::Open("table", attributes) => (sheet.name, row) = (attributes.get("name").unwrap_or_default(), 1),
            Event::Open("table-row", attributes) => {
                (rows, column) = (attributes.number("number-rows-repeated").unwrap_or(1), 0)
            }
            Event::Open("table-cell" | "covered-table-cell", attributes) => {
                columns = attributes.number("number-columns-repeated").unwrap_or(1);
                let [down, across] =
                    ["number-rows-spanned", "number-columns-spanned"].map(|span| attributes.number(span).unwrap_or(1));
                if down > 1 || across > 1 {
                    let (rows, columns) = (row..row.saturating_add(down), column..column.saturating_add(across));
                    sheet.merges.push(Merge { rows, columns });
                }
                is_formula_alone =
                    attributes.get("formula").is_some() && attributes.get("value-type").as_deref() != Some("string");
                value = match attributes.get("value-type").as_deref() {
                    Some("float" | "percentage" | "currency") => {
                        attributes.get("value").map(|number| shortest(&number))
                    }
                    Some("date" | "time") => Some(DATE.into()),
                    _ => None,
                };
                text.clear();
            }
            Event::Open("p", _) | Event::Close("p") => {
                in_paragraph = matches!(event, Event::Open(..));
                text.extend((in_paragraph && !text.is_empty()).then_some('\n'));
            }
            Event::Open("s" | "tab" | "line-break", _) => text.push(' '),
            Event::Text(more) if in_paragraph => text += more,
            Event::Close("table-cell" | "covered-table-cell") => {
                let (cell, end) = (value.as_ref().unwrap_or(&text), column.saturating_add(columns));
                if !cell.is_empty() {
                    bytes = bytes.saturating_add(columns.saturating_mul(cell.len() + size_of::<(usize, String)>()));
                    if bytes > FILE_BYTES {
                        return Err(too_large());
                    }
                    cells.extend((column..end).map(|column| (column, cell.clone())));
                } else if is_formula_alone {
                    sheet.uncalculated.push((row, column));
                }
                column = end;
            }
            Event::Close("table-row") => {
                let (filled, end) = (std::mem::take(&mut cells), row.saturating_add(rows));
                if !filled.is_empty() {
                    (row..end).try_for_each(|number| sheets.push_row(number, &filled))?;
                }
                (row, bytes) = (end, 0);
            }
            Event::Close("table") => sheets.sink.end_sheet(std::mem::take(&mut sheet))?,
            _ => {}
        }
        Ok(())
    })
}
