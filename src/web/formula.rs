//! Formulas, for the page.

use wasm_bindgen::prelude::*;

use super::convert::{self, to_js};
use crate::formula::{Names, Text};
use crate::games::formula::{bound_value, data_names};
use crate::{Error, Result};

/// The typesetting and the pictures of typed games. Internal to the page: it may change in any release.
/// @internal
#[wasm_bindgen]
pub struct PageFormula;

#[wasm_bindgen]
impl PageFormula {
    /// LaTeX for an expression or a relation. Checks the syntax, where `declared` names win over words such as `sum`.
    pub fn typeset(text: &str, declared: Vec<String>, lists: Option<Vec<String>>) -> Result<String> {
        crate::formula::typeset_with(text, &Names::declaring(&declared, &lists.unwrap_or_default()))
    }

    /// What a text writes as entries of lists, such as "c[i]".
    #[wasm_bindgen(js_name = indexedIn)]
    pub fn indexed_in(text: &str, declared: Vec<String>) -> Vec<String> {
        Text::new(text, &declared).indexed()
    }

    /// The names in a text, each as it was declared and with the index of its first character.
    #[wasm_bindgen(js_name = namesIn, unchecked_return_type = "[position: number, name: string][]")]
    pub fn names_in(text: &str, declared: Vec<String>) -> Result<JsValue> {
        to_js(&Text::new(text, &declared).names())
    }

    /// A text with some names replaced.
    pub fn replaced(
        text: &str,
        declared: Vec<String>,
        #[wasm_bindgen(unchecked_param_type = "Record<string, string>")] replacements: &JsValue,
    ) -> Result<String> {
        Ok(Text::new(text, &declared).with_replaced(&convert::argument("replacements", replacements)?))
    }

    /// A player's own formula, once it is one of several.
    #[wasm_bindgen(js_name = withTotals)]
    pub fn with_totals(text: &str, declared: Vec<String>, own: Vec<String>, rivals: Vec<String>) -> String {
        Text::new(text, &declared).with_totals(&own, &rivals)
    }

    /// Any formula, once several like players have become one.
    #[wasm_bindgen(js_name = withoutSums)]
    pub fn without_sums(text: &str, declared: Vec<String>, own: Vec<String>) -> String {
        Text::new(text, &declared).without_sums(&own)
    }

    /// The value of a bound that is a formula.
    #[wasm_bindgen(js_name = boundValue)]
    pub fn bound_value(
        text: &str,
        #[wasm_bindgen(unchecked_param_type = "Record<string, number>")] parameters: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "Record<string, number[]>")] lists: &JsValue,
    ) -> Result<f64> {
        let data = data_names(&convert::argument("parameters", parameters)?, &convert::argument("lists", lists)?)?;
        bound_value(text, &data)
    }

    /// The leader's payoff along its one variable, over a range that holds each of `held`.
    #[wasm_bindgen(js_name = payoffGraph, unchecked_return_type = "PayoffGraph")]
    pub fn payoff_graph(
        #[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "number[][]")] held: &JsValue,
    ) -> Result<JsValue> {
        let held: Vec<f64> = points(held)?.iter().map(|point| point.0).collect();
        to_js(&convert::scenario(scenario)?.payoff_graph(&held)?)
    }

    /// The leader's payoff at `resolution` values of each of its two variables.
    #[wasm_bindgen(unchecked_return_type = "Landscape")]
    pub fn landscape(
        #[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue,
        resolution: usize,
    ) -> Result<JsValue> {
        to_js(&convert::scenario(scenario)?.landscape(resolution)?)
    }

    /// The best responses of the two followers who move first, with one variable each.
    #[wasm_bindgen(js_name = responseCurves, unchecked_return_type = "ResponseCurves")]
    pub fn response_curves(
        #[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] strategy: JsValue,
    ) -> Result<JsValue> {
        let (scenario, game) = convert::game(scenario)?;
        to_js(&scenario.response_curves(&convert::strategy(&*game, strategy)?)?)
    }

    /// An equilibrium when everyone moves at once.
    #[wasm_bindgen(unchecked_return_type = "Simultaneous")]
    pub fn simultaneous(#[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue) -> Result<JsValue> {
        to_js(&convert::scenario(scenario)?.simultaneous()?)
    }

    #[wasm_bindgen(js_name = jointOptimum, unchecked_return_type = "JointOptimum")]
    pub fn joint_optimum(#[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue) -> Result<JsValue> {
        to_js(&convert::scenario(scenario)?.joint_optimum()?)
    }

    /// For a game with one variable a side. Its window holds each of `held`.
    #[wasm_bindgen(unchecked_return_type = "Diagram")]
    pub fn diagram(
        #[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "number[][]")] held: &JsValue,
    ) -> Result<JsValue> {
        to_js(&convert::scenario(scenario)?.diagram(&points(held)?)?)
    }

    /// The leader's, in such a diagram's window.
    #[wasm_bindgen(js_name = levelCurves, unchecked_return_type = "LevelCurves")]
    pub fn level_curves(
        #[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "number[][]")] window: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "number[][]")] through: &JsValue,
    ) -> Result<JsValue> {
        let &[across, up] = &points(window)?[..] else { return Err(Error::new("window", "must have two ranges")) };
        to_js(&convert::scenario(scenario)?.level_curves((across, up), &points(through)?)?)
    }
}

fn points(list: &JsValue) -> Result<Vec<(f64, f64)>> {
    let pair = |point: &Vec<f64>| match point[..] {
        [x, y] => Ok((x, y)),
        _ => Err(Error::new("points", "must each have two entries")),
    };
    convert::argument::<Vec<Vec<f64>>>("points", list)?.iter().map(pair).collect()
}
