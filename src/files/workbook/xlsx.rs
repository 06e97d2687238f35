//! Office Open XML workbooks (ECMA-376, part 1, chapter 18).

use std::collections::BTreeMap;

use super::archive::Archive;
use super::xml::{Event, walk};
use super::{DATE, MAX_SHEETS, Sheets, damaged, shortest, too_large};
use crate::Result;
use crate::input::limits::{FILE_BYTES, PAYOFF_ENTRIES};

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
    let mut count = 0;
    walk(workbook, &mut |event| {
        let Event::Open("sheet", attributes) = event else { return Ok(()) };
        count += 1;
        if count > 10 * MAX_SHEETS {
            return Err(too_large());
        }
        let target = targets.get(&attributes.get("id")).ok_or_else(damaged)?;
        if attributes.get("state").is_none_or(|state| state == "visible") {
            read_sheet(&part(target.trim_start_matches("/xl/"))?, &strings, &dates, sheets)?;
        }
        sheets.sink.end_sheet(&attributes.get("name").unwrap_or_default())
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

fn shared_strings(xml: &str) -> Result<Vec<String>> {
    let (mut strings, mut content) = (Vec::new(), Content::default());
    walk(xml, &mut |event| {
        content.follow(&event);
        if let Event::Close("si") = event {
            strings.push(std::mem::take(&mut content.text));
        }
        if strings.len() > PAYOFF_ENTRIES { Err(too_large()) } else { Ok(()) }
    })?;
    Ok(strings)
}

/// For each cell style, whether it shows its number as a date or a time.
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

fn read_sheet(xml: &str, strings: &[String], dates: &[bool], sheets: &mut Sheets) -> Result<()> {
    let (mut content, mut cells, mut bytes) = (Content::default(), Vec::new(), 0);
    let (mut row, mut next_column, mut kind, mut is_date) = (0_usize, 0_usize, None, false);
    walk(xml, &mut |event| {
        content.follow(&event);
        match event {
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
                    _ => content.text.clone(),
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
    })
}

/// 1 for `A7`, and 27 for `AA7`.
fn column_number(place: &str) -> usize {
    let letters = place.bytes().take_while(u8::is_ascii_uppercase).take(4);
    letters.fold(0, |number, letter| 26 * number + usize::from(letter - b'A') + 1)
}
