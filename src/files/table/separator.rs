//! Finds the character between a table's cells.

use super::cell::{Holds, Kind, trimmed};
use super::columns;
use super::markup::without_markdown;
use super::records::Records;
use crate::input::number::Parameters;

const SEPARATORS: [u8; 4] = *b"\t;,|";
const SAMPLE_BYTES: usize = 1 << 18;
const SAMPLE_ROWS: usize = 60;
const CLEAN_ROW: usize = 4;

/// The text without any `sep=` line, and the separators that suit it best, likeliest first.
pub fn find<'a>(text: &'a str, parameters: &Parameters) -> (&'a str, Vec<u8>) {
    if let [b's', b'e', b'p', b'=', separator @ (b'\t' | b' ' | b'#'..=b'~'), b'\r' | b'\n', ..] = text.as_bytes() {
        return (&text[5..], vec![*separator]);
    }
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    // R prints commas in the names of a matrix's columns, and blanks between them.
    if sample.contains(" [,1] ") {
        return (text, vec![b' ']);
    }
    let scores = SEPARATORS.map(|separator| score(sample, separator, parameters));
    let best = scores.into_iter().max().unwrap_or(0);
    let separators = match best {
        0 if score(sample, b' ', parameters) >= CLEAN_ROW => vec![b' '],
        0 => vec![SEPARATORS.into_iter().find(|separator| sample.as_bytes().contains(separator)).unwrap_or(b',')],
        _ => (0..SEPARATORS.len()).filter(|&k| scores[k] == best).map(|k| SEPARATORS[k]).collect(),
    };
    (text, separators)
}

/// Whether the first row is that of a game as the page saves it, whose names may look like any notation.
pub fn starts_as_saved(text: &str, separator: u8) -> bool {
    is_standard_header(&next_row(&mut Records::new(&text[..text.floor_char_boundary(SAMPLE_BYTES)], separator)))
}

fn is_standard_header(row: &[String]) -> bool {
    columns::standard_followers(&row.iter().map(String::as_str).collect::<Vec<_>>()).is_some()
}

fn next_row(records: &mut Records) -> Vec<String> {
    let mut row = Vec::new();
    while let Ok((field, ends_row)) = records.field() {
        row.push(trimmed(field).to_owned());
        if ends_row {
            break;
        }
    }
    row
}

/// How well the first rows split into payoffs.
fn score(sample: &str, separator: u8, parameters: &Parameters) -> usize {
    let (mut records, mut score) = (Records::new(sample, separator), 0);
    for _ in 0..SAMPLE_ROWS {
        let mut row = next_row(&mut records);
        if separator == b'|' {
            row.iter_mut().for_each(|cell| *cell = without_markdown(cell, parameters));
        }
        if is_standard_header(&row) {
            return usize::MAX;
        }
        score += row_score(&row, parameters);
    }
    score
}

/// 0 for a row without payoffs, 1 for one with signs of being cut in the wrong places, and more for a clean one.
fn row_score(row: &[String], parameters: &Parameters) -> usize {
    let kinds: Vec<Kind> = row.iter().map(|text| Kind::of(text, parameters)).collect();
    if row.len() < 2 || !kinds.iter().any(|kind| kind.is_value()) {
        return 0;
    }
    let is_torn = |text: &str| text.contains(['\t', ';', ',', '|', '"']) && text.contains(|c: char| c.is_ascii_digit());
    let torn = row.iter().zip(&kinds).any(|(text, &kind)| kind == Kind::Text && is_torn(text));
    // The first cell may be a number that names the row.
    let all_fit = |holds| kinds[1..].iter().all(|kind| !kind.is_value() || kind.fits(holds));
    if !torn && (all_fit(Holds::Pair) || all_fit(Holds::One) && kinds[0] != Kind::Pair) { CLEAN_ROW } else { 1 }
}
