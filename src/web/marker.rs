//! Exercises, for the page: setting them, and marking attempts a few at a time.

use wasm_bindgen::prelude::*;

use super::convert::{self, file_bytes, to_js};
use crate::Result;
use crate::files::read_class;
use crate::input::answer::readings;
use crate::scenario::homework::marker::Marker;
use crate::scenario::homework::rounding::is_right;
use crate::scenario::homework::submission::by_student;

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

    #[wasm_bindgen(unchecked_return_type = "Graded")]
    pub fn mark(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "Submission")] submission: &JsValue,
    ) -> Result<JsValue> {
        to_js(&self.0.mark(&convert::argument("submission", submission)?))
    }

    /// The name is empty for pasted text.
    #[wasm_bindgen(js_name = readClass, unchecked_return_type = "Class")]
    pub fn read_class(
        #[wasm_bindgen(unchecked_param_type = "Uint8Array")] bytes: &JsValue,
        name: &str,
    ) -> Result<JsValue> {
        to_js(&read_class(&file_bytes(bytes)?, name)?)
    }

    /// Puts together what several files hold of each student.
    #[wasm_bindgen(js_name = byStudent, unchecked_return_type = "Submission[]")]
    pub fn by_student(#[wasm_bindgen(unchecked_param_type = "Submission[]")] all: &JsValue) -> Result<JsValue> {
        to_js(&by_student(convert::argument("submissions", all)?)?)
    }

    /// The names that a question's formula may use.
    #[wasm_bindgen(unchecked_return_type = "Offered[]")]
    pub fn names(#[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue) -> Result<JsValue> {
        to_js(&convert::scenario(scenario)?.offered_names()?)
    }

    /// How many variants there are, and the numbers of all or, if they are many, of some.
    #[wasm_bindgen(unchecked_return_type = "[total: number, listed: Record<string, number>[]]")]
    pub fn variants(#[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue) -> Result<JsValue> {
        to_js(&convert::scenario(scenario)?.variants()?)
    }

    #[wasm_bindgen(js_name = numbersFor, unchecked_return_type = "Record<string, number>")]
    pub fn numbers_for(
        #[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue,
        student: &str,
    ) -> Result<JsValue> {
        to_js(&convert::scenario(scenario)?.numbers_for(student)?)
    }

    /// The answer to each question, in the variant that has these numbers.
    #[wasm_bindgen(unchecked_return_type = "KeyEntry[]")]
    pub fn key(
        #[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "Record<string, number>")] numbers: &JsValue,
    ) -> Result<JsValue> {
        to_js(&Marker::entries(&convert::scenario(scenario)?, &convert::argument("numbers", numbers)?)?)
    }

    #[wasm_bindgen(js_name = isRounding)]
    pub fn is_rounding(typed: f64, right: f64) -> bool {
        is_right(typed, right, 0.0)
    }

    /// What a student's text may mean, likeliest first.
    pub fn readings(typed: &str) -> Result<Vec<f64>> {
        readings(typed)
    }
}
