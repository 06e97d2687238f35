//! Splits text into fields. csv-core does the quoting; this adds what typed files need: blanks
//! before a quote, a separator inside brackets, and the place of every field.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use super::names;
use crate::files::decode::line_ends;
use crate::input::limits::{NAME_CHARS, PAYOFF_CHARS};
use crate::{Error, Result};

pub struct Records<'a> {
    reader: Reader,
    separator: u8,
    rest: &'a [u8],
    field: Vec<u8>,
    /// Where the next field starts, counted from 1.
    pub line: usize,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, separator: u8) -> Self {
        let reader = ReaderBuilder::new().delimiter(separator).build();
        Self { reader, separator, rest: text.as_bytes(), field: Vec::new(), line: 1 }
    }

    pub fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    /// Takes the next line whole, up to its ending, if it is a caption such as `Row player` or `Payoffs to Ann:`.
    pub fn caption(&mut self) -> Option<&'a str> {
        let length = self.rest.iter().take(NAME_CHARS).position(|byte| matches!(byte, b'\r' | b'\n'))?;
        let line = str::from_utf8(&self.rest[..length]).ok().filter(|line| names::is_caption(line))?;
        self.rest = &self.rest[length..];
        Some(line)
    }

    /// The next field, and whether it ends its record.
    pub fn field(&mut self) -> Result<(&str, bool)> {
        let blanks = self.rest.iter().take_while(|&&byte| byte == b' ' || byte == b'\t' && byte != self.separator);
        let rest = &self.rest[blanks.count()..];
        let (bracketed, rest) = rest.split_at(bracketed_length(rest));
        self.field.clear();
        self.field.extend(bracketed);
        self.rest = rest;
        let ends_record = matches!(rest, [] | [b'\r' | b'\n', ..]) || self.read()?;
        if let (true, [b'\r', b'\n', rest @ ..] | [b'\r' | b'\n', rest @ ..]) = (ends_record, self.rest) {
            self.rest = rest;
            self.line += 1;
        }
        Ok((str::from_utf8(&self.field).unwrap_or_default(), ends_record))
    }

    /// Leaves a record's line ending unread, since csv-core would skip the empty lines after it.
    fn read(&mut self) -> Result<bool> {
        let (mut used, mut buffer) = (0, [0; 64]);
        let (ends_record, ends_text) = loop {
            let (result, read, written) = self.reader.read_field(&self.rest[used..], &mut buffer);
            used += read;
            self.field.extend(&buffer[..written]);
            match result {
                ReadFieldResult::Field { record_end } => break (record_end, read == 0),
                ReadFieldResult::End => break (true, true),
                _ => {}
            }
        };
        let (raw, rest) = self.rest.split_at(used - usize::from(ends_record && !ends_text));
        if raw.starts_with(b"\"") {
            if ends_text && raw.iter().filter(|&&byte| byte == b'"').count() % 2 == 1 {
                return Err(Error::new(format!("line {}", self.line), "a quote opens here and never closes"));
            }
            self.line += line_ends(raw);
        }
        self.rest = rest;
        Ok(ends_record)
    }
}

/// The length of a leading `(4, 4)`, which is one cell even without quotes; otherwise 0.
fn bracketed_length(text: &[u8]) -> usize {
    let [b'(' | b'[', inside @ ..] = text else { return 0 };
    let in_pair = |byte: &u8| byte.is_ascii_digit() || b" ,;./+-eE".contains(byte) || !byte.is_ascii();
    let length = inside.iter().take(2 * PAYOFF_CHARS).take_while(|byte| in_pair(byte)).count();
    if matches!(inside.get(length), Some(b')' | b']')) { length + 2 } else { 0 }
}
