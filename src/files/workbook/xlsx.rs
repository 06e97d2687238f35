//! Office Open XML workbooks (ECMA-376, part 1, chapter 18).

use std::collections::BTreeMap;

use super::archive::Archive;
use super::xml::{Event, walk};
use super::{DATE, MAX_SHEETS, Sheet, Sheets, damaged, shortest, too_large};
use crate::Result;
use crate::files::table::Merge;
use crate::input::limits::{FILE_BYTES, PAYOFF_ENTRIES};

/// What all sheets share.
struct Book {
    strings: Vec<String>,
    /// For each cell style, whether it shows its number as a date or a time.
    dates: Vec<bool>,
    /// Programs that write formulas and cannot calculate them ask the spreadsheet to, when it opens the file.
    awaits_calculation: bool,
}

pub fn read(workbook: &str, archive: &mut Archive, sheets: &mut Sheets) -> Result<()> {
    let mut part = |name: &str| archive.text(&format!("xl/{name}")).map(Option::unwrap_or_default);
    let (strings, dates) = (shared_strings(&part("sharedStrings.xml")?)?, date_styles(&part("styles.xml")?)?);
    let mut targets = BTreeMap::new();
    walk(&part("_rels/workbook.xml.rels")?, &mut |event| {
        if let Event::Open("Relationship", attributes) = event {
            targets.insert(attributes.get("Id"), attributes.get("Target").unwrap_or_default());
        }
        Ok(())
    })?;
    let mut awaits_calculation = false;
    walk(workbook, &mut |event| {
        if let Event::Open("calcPr", attributes) = event {
            awaits_calculation = matches!(attributes.get("fullCalcOnLoad").as_deref(), Some("1" | "true"));
        }
        Ok(())
    })?;
    let (book, mut count) = (Book { strings, dates, awaits_calculation }, 0);
    walk(workbook, &mut |event| {
        let Event::Open("sheet", attributes) = event else { return Ok(()) };
        count += 1;
        if count > 10 * MAX_SHEETS {
            return Err(too_large());
        }
        let target = targets.get(&attributes.get("id")).ok_or_else(damaged)?;
        if attributes.get("state").is_some_and(|state| state != "visible") {
            return Ok(());
        }
        let sheet = read_sheet(&part(target.trim_start_matches("/xl/"))?, &book, sheets)?;
        sheets.sink.end_sheet(Sheet { name: decoded(&attributes.get("name").unwrap_or_default()), ..sheet })
    })
}

/// Gathers a cell's or a shared string's text, without its formula or its phonetic guide.
#[derive(Default)]
struct Content {
    text: String,
    inside: bool,
    phonetic: bool,
}

impl Content {
    fn follow(&mut self, event: &Event) {
        match event {
            Event::Open("t" | "v", _) | Event::Close("t" | "v") => self.inside = matches!(event, Event::Open(..)),
            Event::Open("rPh", _) | Event::Close("rPh") => self.phonetic = matches!(event, Event::Open(..)),
            Event::Text(text) if self.inside && !self.phonetic => self.text += text,
            _ => {}
        }
    }
}

/// What XML cannot hold is written as its UTF-16 code, such as `_x000D_` for a carriage return.
fn decoded(mut text: &str) -> String {
    let mut units: Vec<u16> = Vec::new();
    while let Some((before, after)) = text.split_once("_x") {
        units.extend(before.encode_utf16());
        let digits = after.get(..5).and_then(|code| code.strip_suffix('_')).filter(|digits| !digits.starts_with('+'));
        let code = digits.and_then(|digits| u16::from_str_radix(digits, 16).ok());
        units.extend(code.map_or(vec![b'_'.into(), b'x'.into()], |unit| vec![unit]));
        text = &after[if code.is_some() { 5 } else { 0 }..];
    }
    String::from_utf16_lossy(&units) + text
}

fn shared_strings(xml: &str) -> Result<Vec<String>> {
    let (mut strings, mut content) = (Vec::new(), Content::default());
    walk(xml, &mut |event| {
        content.follow(&event);
        if let Event::Close("si") = event {
            strings.push(decoded(&std::mem::take(&mut content.text)));
        }
        if strings.len() > PAYOFF_ENTRIES { Err(too_large()) } else { Ok(()) }
    })?;
    Ok(strings)
}

fn date_styles(xml: &str) -> Result<Vec<bool>> {
    let (mut custom, mut styles, mut of_cells) = (BTreeMap::new(), Vec::new(), false);
    walk(xml, &mut |event| {
        match event {
            Event::Open("numFmt", format) => {
                custom.insert(format.number("numFmtId"), shows_date(&format.get("formatCode").unwrap_or_default()));
            }
            Event::Open("cellXfs", _) | Event::Close("cellXfs") => of_cells = matches!(event, Event::Open(..)),
            Event::Open("xf", style) if of_cells => {
                let format = style.number("numFmtId");
                styles.push(
                    custom
                        .get(&format)
                        .copied()
                        .unwrap_or(matches!(format, Some(14..=22 | 27..=36 | 45..=47 | 50..=58))),
                );
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(styles)
}

/// Letters in quotes, in brackets or after a backslash are shown as they are.
fn shows_date(code: &str) -> bool {
    let unquoted: String = code.split(['"', '[', ']']).step_by(2).collect();
    let is_field = |(at, _): (usize, &str)| !unquoted[..at].ends_with(['\\', '_', '*']);
    unquoted.match_indices(['d', 'm', 'y', 'h', 'D', 'M', 'Y', 'H']).any(is_field)
}

/// A sheet's formulas, as far as they tell which were calculated.
#[derive(Default)]
struct Formulas {
    /// The row and the column of each that has no value or, with `true`, has a 0 that may only stand in for one.
    doubtful: Vec<(usize, usize, bool)>,
    /// A program that gives values to some formulas of a column is trusted with its zeros too.
    has_values: Vec<bool>,
}

impl Formulas {
    fn note(&mut self, (row, column): (usize, usize), stored: &str, book: &Book) {
        let is_zero = book.awaits_calculation && stored == "0";
        if stored.is_empty() || is_zero {
            self.doubtful.push((row, column, is_zero));
        } else {
            self.has_values.resize(self.has_values.len().max(column + 1), false);
            self.has_values[column] = true;
        }
    }

    fn uncalculated(&self) -> Vec<(usize, usize)> {
        let is_trusted = |column: usize, is_zero: bool| is_zero && self.has_values.get(column) == Some(&true);
        let left = self.doubtful.iter().filter(|&&(_, column, is_zero)| !is_trusted(column, is_zero));
        left.map(|&(row, column, _)| (row, column)).collect()
    }
}

fn read_sheet(xml: &str, book: &Book, sheets: &mut Sheets) -> Result<Sheet> {
    let (Book { strings, dates, .. }, mut merges) = (book, Vec::new());
    let (mut formulas, mut is_formula) = (Formulas::default(), false);
    let (mut content, mut cells, mut bytes) = (Content::default(), Vec::new(), 0);
    let (mut row, mut next_column, mut kind, mut is_date) = (0_usize, 0_usize, None::<String>, false);
    walk(xml, &mut |event| {
        content.follow(&event);
        // Empty text is a value, and what `IF(…, "")` gives.
        if let Event::Close("c") = event
            && std::mem::take(&mut is_formula)
            && !(content.text.is_empty() && kind.as_deref() == Some("str"))
        {
            formulas.note((row, next_column.saturating_sub(1)), &content.text, book);
        }
        match event {
            Event::Open("f", _) => is_formula = true,
            Event::Open("mergeCell", attributes) => merges.extend(attributes.get("ref").as_deref().and_then(merge)),
            Event::Open("row", attributes) => {
                (row, next_column) = (attributes.number("r").unwrap_or(row.saturating_add(1)), 0)
            }
            Event::Open("c", attributes) => {
                next_column = attributes.get("r").map_or(0, |place| column_number(&place)).max(next_column + 1);
                is_date = attributes.number("s").is_some_and(|style| dates.get(style) == Some(&true));
                kind = attributes.get("t");
                content.text.clear();
            }
            Event::Close("c") if !content.text.is_empty() => {
                let text = match kind.as_deref().unwrap_or("n") {
                    "s" => content
                        .text
                        .trim()
                        .parse()
                        .ok()
                        .and_then(|k: usize| strings.get(k))
                        .ok_or_else(damaged)?
                        .clone(),
                    "n" if !is_date => shortest(&content.text),
                    "n" | "d" => DATE.into(),
                    "b" => if content.text == "1" { "TRUE" } else { "FALSE" }.into(),
                    _ => decoded(&content.text),
                };
                bytes += text.len() + size_of::<(usize, String)>();
                if bytes > FILE_BYTES {
                    return Err(too_large());
                }
                cells.push((next_column.saturating_sub(1), text));
            }
            Event::Close("row") => {
                sheets.push_row(row, &std::mem::take(&mut cells))?;
                bytes = 0;
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(Sheet { merges, uncalculated: formulas.uncalculated(), ..Sheet::default() })
}

/// From text such as `B2:C3`.
fn merge(range: &str) -> Option<Merge> {
    let (first, last) = range.split_once(':')?;
    let row = |place: &str| place.trim_start_matches(char::is_alphabetic).parse::<usize>().ok();
    let columns = column_number(first).checked_sub(1)?..column_number(last);
    Some(Merge { rows: row(first)?..row(last)?.saturating_add(1), columns })
}

/// 1 for `A7`, and 27 for `AA7`.
fn column_number(place: &str) -> usize {
    let letters = place.bytes().take_while(u8::is_ascii_uppercase).take(4);
    letters.fold(0, |number, letter| 26 * number + usize::from(letter - b'A') + 1)
}
