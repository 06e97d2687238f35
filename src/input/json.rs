//! Reads JSON, with errors that name the field.

use std::collections::BTreeMap;

use serde::de::value::MapDeserializer;
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::{check, limits};
use crate::{Error, Result};

/// A JSON object whose values are not yet read.
pub type Fields<'a> = BTreeMap<String, &'a RawValue>;

pub fn fields(text: &str) -> Result<Fields<'_>> {
    check::count("scenario", text.len(), 0, limits::FILE_BYTES, "bytes")?;
    serde_json::from_str(text).map_err(|error| match error.is_data() {
        true => Error::new("scenario", "must be a JSON object with a version and a game"),
        false => Error::new("scenario", format!("is not valid JSON: {error}")),
    })
}

/// Reads any part of the format from JSON text.
pub fn from_text<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    read(&mut serde_json::Deserializer::from_str(text))
}

pub fn from_fields<'a, T: Deserialize<'a>>(fields: Fields<'a>) -> Result<T> {
    read(MapDeserializer::new(fields.into_iter()))
}

fn read<'a, T: Deserialize<'a>>(source: impl Deserializer<'a, Error = serde_json::Error>) -> Result<T> {
    serde_path_to_error::deserialize(source).map_err(|error| explain(&error))
}

/// Puts serde's message in a reader's words, without positions that refer to a fragment.
fn explain(error: &serde_path_to_error::Error<serde_json::Error>) -> Error {
    let message = error.inner().to_string();
    let mut message = message.rsplit_once(" at line ").map_or(&*message, |(start, _)| start).to_owned();
    for (jargon, plain) in [
        ("invalid type: ", "found "),
        ("invalid value: ", "found "),
        ("floating point", "the number"),
        ("expected f64", "expected a finite number"),
        ("expected usize", "expected a whole number, 0 or more"),
        ("expected u32", "expected a whole number from 0 to 4294967295"),
        ("a sequence", "a list"),
        ("sequence", "a list"),
        ("a map", "an object"),
        ("unknown variant", "unknown choice"),
    ] {
        message = message.replace(jargon, plain);
    }
    let clip = |text: &str| text.chars().take(400).collect::<String>();
    let path = error.path().to_string();
    Error::new(if path == "." { String::new() } else { clip(&path) }, clip(&message))
}
