//! A scenario as an address's fragment: `v1.`, then its JSON, compressed with zlib, in URL-safe base64.
//!
//! A game made from one of the paper's instances leaves out each field that still equals the instance's.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

use super::{Scenario, paper_instance};
use crate::input::json::{Fields, fields, from_text};
use crate::input::limits::LINK_BYTES;
use crate::{Error, Result};

const PREFIX: &str = "v1.";

impl Scenario {
    /// The fragment of a link to this scenario, without the `#`.
    pub fn to_link(&self) -> Result<String> {
        let json = with_paper_fields(&self.to_json(), |game, paper| {
            game.retain(|key, value| {
                key == "kind" || paper.get(key).is_none_or(|original| original.get() != value.get())
            });
        })?;
        if json.len() > LINK_BYTES {
            return Err(too_large());
        }
        Ok(format!("{PREFIX}{}", URL_SAFE_NO_PAD.encode(compress_to_vec_zlib(json.as_bytes(), 6))))
    }

    /// Reads and checks the scenario in a link, or in its fragment alone.
    pub fn from_link(link: &str) -> Result<Self> {
        let body = body_of(link.rsplit('#').next().unwrap_or(link).trim())?;
        Self::from_json(&unpacked(&URL_SAFE_NO_PAD.decode(body).map_err(|_| damaged())?, LINK_BYTES)?)
    }

    /// The JSON in a fragment, of up to `room` bytes. zlib knows where its data ends, so other words may follow it.
    pub(crate) fn json_in_hand_in(fragment: &str, room: usize) -> Result<String> {
        let body = body_of(fragment)?;
        let padded = [body, &"AAA"[..body.len().next_multiple_of(4) - body.len()]].concat();
        unpacked(&URL_SAFE_NO_PAD.decode(padded).map_err(|_| damaged())?, room)
    }
}

fn body_of(fragment: &str) -> Result<&str> {
    let version = fragment.strip_prefix('v').and_then(|rest| rest.split_once('.')).map(|(version, _)| version);
    match fragment.strip_prefix(PREFIX) {
        Some(body) if body.len() > 2 * LINK_BYTES => Err(too_large()),
        Some(body) => Ok(body),
        None if version.is_some_and(|version| version.parse::<u32>().is_ok()) => {
            Err(Error::new("link", "has a later format version, and needs a later release"))
        }
        None => Err(damaged()),
    }
}

fn unpacked(packed: &[u8], room: usize) -> Result<String> {
    let bytes = decompress_to_vec_zlib_with_limit(packed, room).map_err(|error| match error.status {
        TINFLStatus::HasMoreOutput if room < LINK_BYTES => {
            Error::new("link", "holds far more than any attempt at this exercise")
        }
        TINFLStatus::HasMoreOutput => too_large(),
        _ => damaged(),
    })?;
    with_paper_fields(str::from_utf8(&bytes).map_err(|_| damaged())?, |game, paper| {
        paper.into_iter().for_each(|(key, value)| _ = game.entry(key).or_insert(value));
    })
}

/// Lets `edit` change the game's fields, given those of the paper's instance that the scenario names.
fn with_paper_fields(json: &str, edit: impl for<'a> FnOnce(&mut Fields<'a>, Fields<'a>)) -> Result<String> {
    let mut top = fields(json)?;
    let (Some(seed), Some(game)) = (top.get("paperSeed"), top.get("game")) else { return Ok(json.into()) };
    let mut game = fields(game.get())?;
    let kind = game.get("kind").and_then(|kind| from_text::<String>(kind.get()).ok()).unwrap_or_default();
    let Ok(paper) = from_text(seed.get()).and_then(|seed| paper_instance(&kind, seed)) else { return Ok(json.into()) };
    let paper = serde_json::to_string(&paper.game).map_err(|_| damaged())?;
    edit(&mut game, fields(&paper)?);
    let game = serde_json::value::to_raw_value(&game).map_err(|_| damaged())?;
    top.insert("game".into(), &game);
    serde_json::to_string(&top).map_err(|_| damaged())
}

fn damaged() -> Error {
    Error::new("link", "is cut off or damaged; ask for the whole link again")
}

fn too_large() -> Error {
    Error::new(
        "link",
        format!("the scenario is past the limit of {} MB for a link; save it as a file instead", LINK_BYTES >> 20),
    )
}
