//! Reads a scenario's JSON, with errors that name the field.
//!
//! serde's own tagged enums buffer their content, which doubles the memory and loses the path
//! to an error. So the game is split into raw fields first, and read once its kind is known.

use std::collections::BTreeMap;

use serde::de::value::MapDeserializer;
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::{AnyGame, Scenario, VERSION, View, check, limits};
use crate::error::quoted;
use crate::{Error, Result, Solver};

/// A JSON object whose values are not yet read.
pub type Fields<'a> = BTreeMap<String, &'a RawValue>;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Outline<'a> {
    title: Option<String>,
    #[serde(borrow)]
    game: Fields<'a>,
    solver: Option<Solver>,
    paper_seed: Option<u32>,
    view: Option<View>,
}

pub fn parse(text: &str) -> Result<Scenario> {
    let mut fields = fields(text)?;
    // The version comes first, since a later one may have keys that are unknown here.
    match fields.remove("version").map(|version| version.get()) {
        Some(version) if version.parse() == Ok(f64::from(VERSION)) => {}
        Some(version) => {
            let found = quoted(version.trim_matches('"'));
            return Err(Error::new(
                "version",
                format!("must be the number {VERSION}, but is {found}; a later format needs a later release"),
            ));
        }
        None => return Err(Error::new("version", format!("is missing; add \"version\": {VERSION}"))),
    }
    let outline: Outline = from_fields(fields)?;
    Ok(Scenario {
        title: outline.title,
        solver: outline.solver.unwrap_or_default(),
        paper_seed: outline.paper_seed,
        view: outline.view.unwrap_or_default(),
        ..Scenario::new(game(outline.game).map_err(|error| error.within("game"))?)
    })
}

fn game(mut fields: Fields) -> Result<AnyGame> {
    const KINDS: &str = "selection, subsidy, security, insurance or formula";
    let kind = fields.remove("kind").ok_or_else(|| Error::new("kind", format!("is missing; it must be {KINDS}")))?;
    match &*read::<String>(kind).map_err(|error| error.within("kind"))? {
        "selection" => from_fields(fields).map(AnyGame::Selection),
        "formula" => from_fields(fields).map(AnyGame::Formula),
        "subsidy" => from_fields(fields).map(AnyGame::Subsidy),
        "security" => from_fields(fields).map(AnyGame::Security),
        "insurance" => from_fields(fields).map(AnyGame::Insurance),
        other => Err(Error::new("kind", format!("must be {KINDS}, but is {}", quoted(other)))),
    }
}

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

fn from_fields<'a, T: Deserialize<'a>>(fields: Fields<'a>) -> Result<T> {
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
