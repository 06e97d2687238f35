//! The examples that the labs offer: one scenario file each, in the folder beside this file.

use super::Scenario;
use crate::Result;

macro_rules! presets {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("presets/", $name, ".json")))),*]
    };
}

/// A lab opens on the first that belongs to it.
const PRESETS: &[(&str, &str)] = presets![
    "counterexample",
    "standards",
    "prisoners-dilemma",
    "stag-hunt",
    "public-good",
    "park",
    "firms",
    "cournot-tax",
    "first-mover",
    "road-toll",
    "shared-good",
    "basins",
    "continuum",
    "bell",
];

/// Every example, with its name.
pub fn all() -> Result<Vec<(&'static str, Scenario)>> {
    PRESETS.iter().map(|&(name, json)| Ok((name, Scenario::from_json(json)?))).collect()
}
