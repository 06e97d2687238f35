//! Equilibrium flow, for JavaScript.

use wasm_bindgen::prelude::*;

use super::convert::{self, to_js};
use crate::{Error, Result, flow};

/// The gradient of the leader's expected payoff over random starts: the term that Algorithm 1 follows,
/// and the term from the change in which equilibrium is reached.
#[wasm_bindgen(js_name = expectedGradient, unchecked_return_type = "ExpectedGradient")]
pub fn expected_gradient(
    #[wasm_bindgen(unchecked_param_type = "Input<Scenario>")] scenario: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] strategy: JsValue,
    #[wasm_bindgen(unchecked_param_type = "number")] samples: &JsValue,
) -> Result<JsValue> {
    let (scenario, game) = convert::game(scenario)?;
    let (strategy, samples) = (convert::strategy(&*game, strategy)?, convert::argument::<u32>("samples", samples)?);
    to_js(&flow::expected_gradient(&*game, &strategy, samples as usize, scenario.solver.seed())?)
}

/// Whether the KKT gradient is the true one at a strategy: is the KKT matrix invertible,
/// and do the chances of the equilibria stay fixed nearby?
#[wasm_bindgen(js_name = checkConditions, unchecked_return_type = "Conditions")]
pub fn check_conditions(
    #[wasm_bindgen(unchecked_param_type = "Input<Scenario>")] scenario: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] strategy: JsValue,
) -> Result<JsValue> {
    let (scenario, game) = convert::game(scenario)?;
    to_js(&flow::check_conditions(&*game, &convert::strategy(&*game, strategy)?, scenario.solver.seed())?)
}

/// The pictures of equilibrium flow. Internal to the page: it may change in any release.
/// @internal
#[wasm_bindgen]
pub struct PageFlow;

#[wasm_bindgen]
impl PageFlow {
    /// For a formula game with one leader variable: the flow of the density in `view.flow`, and of the game's oracle.
    #[wasm_bindgen(unchecked_return_type = "Continuum")]
    pub fn continuum(
        #[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] strategy: &[f64],
    ) -> Result<JsValue> {
        to_js(&convert::scenario(scenario)?.continuum(strategy)?)
    }

    /// For a 2 × 2 subsidy game: where each start of a `resolution` × `resolution` grid leads.
    #[wasm_bindgen(unchecked_return_type = "Basins")]
    pub fn basins(
        #[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] strategy: &[f64],
        resolution: usize,
    ) -> Result<JsValue> {
        to_js(&convert::scenario(scenario)?.basins(strategy, resolution)?)
    }

    /// For a 2 × 2 subsidy game: relaxation's rounds from each follower's chance of its first action.
    #[wasm_bindgen(unchecked_return_type = "[number, number][]")]
    pub fn path(
        #[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] strategy: &[f64],
        #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] start: &[f64],
    ) -> Result<JsValue> {
        let &[first, second] = start else { return Err(Error::new("start", "must have two entries")) };
        to_js(&convert::scenario(scenario)?.path(strategy, (first, second))?)
    }

    /// For a 2 × 2 subsidy game: the leader's expected payoff as the subsidy `entry` takes each of `values`.
    #[wasm_bindgen(js_name = payoffCurve, unchecked_return_type = "PayoffCurve")]
    pub fn payoff_curve(
        #[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] strategy: &[f64],
        entry: usize,
        #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] values: &[f64],
    ) -> Result<JsValue> {
        to_js(&convert::scenario(scenario)?.payoff_curve(strategy, entry, values)?)
    }
}
