//! The fields of `view` that make a scenario a figure. The page knows which pictures, sliders and curves a lab has.

use serde::{Deserialize, Serialize};

use super::View;
use crate::input::{check, limits};
use crate::{Error, Result};

/// More would leave the picture no room.
const MAX_SLIDERS: usize = 8;
const MAX_CURVES: usize = 100;

/// Which of a lab's pictures stands alone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(untagged, expecting = "must be true, or the name of a picture")]
pub enum FigureChoice {
    Main(bool),
    Named(String),
}

pub fn check(view: &View) -> Result<()> {
    if let Some(FigureChoice::Named(name)) = &view.figure {
        check::count("figure", name.chars().count(), 1, limits::NAME_CHARS, "characters")?;
    }
    if view.exercise && view.figure.as_ref().is_some_and(|figure| *figure != FigureChoice::Main(false)) {
        return Err(Error::new("figure", "shows the answer, so it cannot be an exercise too"));
    }
    for (field, names, most) in [("sliders", &view.sliders, MAX_SLIDERS), ("curves", &view.curves, MAX_CURVES)] {
        check::count(field, names.len(), 0, most, "names")?;
        // A curve's name may hold a player's and an action's.
        names.iter().try_for_each(|name| check::text(field, Some(name), limits::TITLE_CHARS))?;
    }
    check::text("caption", view.caption.as_deref(), limits::TITLE_CHARS)?;
    check::text("group", view.group.as_deref(), limits::NAME_CHARS)
}
