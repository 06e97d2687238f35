//! Examples and the checking of edits, for the page.

use wasm_bindgen::prelude::*;

use super::convert::{self, to_js};
use crate::input::number::{parse_chance, parse_number};
use crate::{Result, Scenario};

/// Gives the examples, and checks what is typed. Internal to the page: it may change in any release.
/// @internal
#[wasm_bindgen]
pub struct PageScenario;

#[wasm_bindgen]
impl PageScenario {
    #[wasm_bindgen(unchecked_return_type = "[name: string, scenario: Scenario][]")]
    pub fn presets() -> Result<JsValue> {
        to_js(&Scenario::examples()?)
    }

    /// Throws what is wrong with a scenario.
    pub fn check(#[wasm_bindgen(unchecked_param_type = "unknown")] scenario: &JsValue) -> Result<()> {
        convert::scenario(scenario).map(drop)
    }

    /// Reads a decimal or a fraction.
    #[wasm_bindgen(js_name = parseNumber)]
    pub fn parse_number(text: &str) -> Result<f64> {
        parse_number(text)
    }

    /// Reads a percentage too.
    #[wasm_bindgen(js_name = parseChance)]
    pub fn parse_chance(text: &str) -> Result<f64> {
        parse_chance(text)
    }
}
