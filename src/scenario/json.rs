//! Reads a scenario's JSON.

use serde::Deserialize;

use super::{Scenario, VERSION, View};
use crate::error::quoted;
use crate::games::AnyGame;
use crate::input::json::{Fields, fields, from_fields};
use crate::{Error, Result, Solver, Within};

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
        None if fields.contains_key("kind") => {
            let wrapped = format!("is missing; this is a bare game, so write {{\"version\": {VERSION}, \"game\": …}}");
            return Err(Error::new("version", wrapped));
        }
        None => return Err(Error::new("version", format!("is missing; add \"version\": {VERSION}"))),
    }
    let outline: Outline = from_fields(fields)?;
    Ok(Scenario {
        title: outline.title,
        solver: outline.solver.unwrap_or_default(),
        paper_seed: outline.paper_seed,
        view: outline.view.unwrap_or_default(),
        ..Scenario::new(AnyGame::read(outline.game).within("game")?)
    })
}
