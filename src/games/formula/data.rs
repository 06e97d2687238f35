//! The formula game as a scenario holds it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::input::number::Parameters;

pub type Lists = BTreeMap<String, Vec<f64>>;

/// A game that is typed as formulas.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub struct FormulaGame {
    /// Named numbers that any formula may use.
    #[serde(default)]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number>"))]
    pub parameters: Parameters,
    /// Named lists of numbers. `c[2]` is the second of `c`, and `c[i]` a like follower's own.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number[]>"))]
    pub lists: Lists,
    /// Named expressions, which may use one another.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, string>"))]
    pub define: BTreeMap<String, String>,
    /// Without one, this is a plain Nash game.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub leader: Option<Player>,
    pub followers: Vec<Player>,
    /// Constraints on all followers, each with one price for them all.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub shared: Vec<String>,
}

/// The leader or a follower of a formula game. It has `maximize` or `minimize`, unless it is a later move of the player of that name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub struct Player {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// For a follower that stands for several like ones.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<Count>,
    /// When a follower moves, from 1, which is the default. It sees the moves of all lower stages.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stage: Option<usize>,
    pub variables: Vec<Variable>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub maximize: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minimize: Option<String>,
    /// Relations such as "x + y <= 1".
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub constraints: Vec<String>,
}

/// How many like followers there are: a number, or a parameter's name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(untagged, expecting = "must be a number or a parameter's name")]
pub enum Count {
    Number(f64),
    Parameter(String),
}

/// A number that a player chooses. A bound that is left out is infinite.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Variable {
    pub name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    /// In place of `min`: a parameter, or a formula of parameters.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_formula: Option<String>,
    /// The same in place of `max`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_formula: Option<String>,
    /// Whether it is a whole number. From 0 to 1, that makes it a yes or a no.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub integer: bool,
}
