//! From a file's bytes to its text: UTF-8, UTF-16 or Windows-1252.
//!
//! encoding_rs would link its Chinese, Japanese and Korean tables whichever decoder is used, and
//! weigh 135 KB gzipped. The tests compare this module with it instead.

use std::borrow::Cow;

use crate::{Error, Result};

const SAVE_AS_UTF8: &str = "save the file as UTF-8 (in Excel, \"CSV UTF-8\")";
const SAVE_AS_CSV: &str = "save the sheet as CSV, or copy its cells and paste them into the matrix";

/// Windows-1252 from 0x80 to 0x9F. Every other byte is its own code point.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}', '‘', '’',
    '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

pub fn text(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let refuse = |what: &str, remedy: &str| Err(Error::plain(format!("the file is {what}; {remedy}")));
    let text: Cow<str> = match bytes {
        [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            return refuse("an old or encrypted Office document (.xls), not text", SAVE_AS_CSV);
        }
        [b'%', b'P', b'D', b'F', b'-', ..] => return refuse("a PDF, not text", SAVE_AS_CSV),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return refuse("in UTF-32", SAVE_AS_UTF8),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?.into(),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?.into(),
        _ if mostly_zero(bytes, 1) && !mostly_zero(bytes, 0) => utf16(bytes, u16::from_le_bytes)?.into(),
        _ if mostly_zero(bytes, 0) && !mostly_zero(bytes, 1) => utf16(bytes, u16::from_be_bytes)?.into(),
        _ if is_binary(bytes) => return refuse("binary, not text", "open a .json, .nfg, .csv, .xlsx or text file"),
        _ => str::from_utf8(bytes).map(Cow::from).or_else(|_| windows_1252(bytes).map(Cow::from))?,
    };
    Ok(text)
}

/// The text without its byte-order mark, padding at its end, or a Markdown code fence. Lines keep their numbers.
pub fn unwrapped(text: &str) -> &str {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    let fenced = text.trim_end().strip_prefix("```").and_then(|inside| inside.strip_suffix("```"));
    fenced.and_then(|inside| Some(&inside[inside.find(['\r', '\n'])?..])).unwrap_or(text)
}

/// How many lines end in `bytes`, with any kind of line ending.
pub fn line_ends(bytes: &[u8]) -> usize {
    (0..bytes.len()).filter(|&at| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')).count()
}

/// An error on the line that follows `before`.
pub fn error_after(before: &[u8], message: impl Into<String>) -> Error {
    Error::new(format!("line {}", line_ends(before) + 1), message)
}

/// In UTF-16 without a byte-order mark, digits and separators leave every second byte zero.
fn mostly_zero(bytes: &[u8], parity: usize) -> bool {
    let start = &bytes[..bytes.len().min(1024)];
    4 * start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() > start.len()
}

fn is_binary(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(1024)];
    let controls = start.iter().filter(|byte| matches!(byte, 0..=8 | 14..=26 | 28..=31)).count();
    controls > 3 && 16 * controls > start.len()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let damaged = |before: &str| error_after(before.as_bytes(), format!("the UTF-16 text is damaged; {SAVE_AS_UTF8}"));
    let (units, odd) = bytes.as_chunks();
    let mut text = String::with_capacity(units.len());
    for character in char::decode_utf16(units.iter().map(|&pair| unit(pair))) {
        text.push(character.map_err(|_| damaged(&text))?);
    }
    if odd.is_empty() { Ok(text) } else { Err(damaged(&text)) }
}

fn windows_1252(bytes: &[u8]) -> Result<String> {
    let mut text = String::with_capacity(bytes.len());
    for run in bytes.chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
        let start = text.len();
        text.extend(run.iter().map(|&byte| match byte {
            0x80..=0x9F => WINDOWS_1252[usize::from(byte - 0x80)],
            _ => char::from(byte),
        }));
        if !run.is_ascii() && (str::from_utf8(run).is_ok() || !is_western(&text[start..])) {
            let cause = "the text is neither UTF-8 nor Windows-1252 throughout, so its encoding is unknown";
            return Err(error_after(&text.as_bytes()[..start], format!("{cause}; {SAVE_AS_UTF8}")));
        }
    }
    Ok(text)
}

/// Whether neighbouring non-ASCII characters could be Western text, and not another code page misread.
fn is_western(run: &str) -> bool {
    let visible = run.chars().filter(|character| !character.is_whitespace()).count();
    let odd_sign = run.chars().count() > 1 && run.contains(|character| "ƒ†‡ˆ‰˜¤¦¨¬¯¸¶ª¹".contains(character));
    visible <= 3 && !odd_sign && !run.contains(char::is_control)
}
