//! An exercise that is solved once, to mark attempts a few at a time.

use wasm_bindgen::prelude::*;

use super::convert::{self, to_js};
use crate::Result;
use crate::scenario::marking::Marker;

/// Internal to the page: it may change in any release.
/// @internal
#[wasm_bindgen]
pub struct PageMarker(Marker);

#[wasm_bindgen]
impl PageMarker {
    #[wasm_bindgen(constructor)]
    pub fn new(#[wasm_bindgen(unchecked_param_type = "Scenario")] exercise: &JsValue) -> Result<Self> {
        Marker::new(&convert::scenario(exercise)?).map(Self)
    }

    #[wasm_bindgen(unchecked_return_type = "MarkScale")]
    pub fn scale(&self) -> Result<JsValue> {
        to_js(&self.0.scale)
    }

    /// Takes a link, or a scenario's JSON.
    #[wasm_bindgen(unchecked_return_type = "Marked")]
    pub fn mark(&self, hand_in: &str) -> Result<JsValue> {
        to_js(&self.0.mark_text(hand_in))
    }
}
