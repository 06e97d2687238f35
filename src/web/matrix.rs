//! Games given as payoff matrices, for the page.

use wasm_bindgen::prelude::*;

use super::convert::{self, to_js};
use crate::Result;
use crate::games::commitment::pictures;
use crate::input::equilibrium_list::list_equilibria;
use crate::input::normal_form;

/// Answers questions about matrix games. Internal to the page: it may change in any release.
/// @internal
#[wasm_bindgen]
pub struct PageMatrix;

#[wasm_bindgen]
impl PageMatrix {
    /// For each entry of the payoffs, flat: whether it is a best response.
    #[wasm_bindgen(js_name = bestResponses, unchecked_return_type = "boolean[]")]
    pub fn best_responses(
        #[wasm_bindgen(unchecked_param_type = "Tensor")] payoffs: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "Record<string, number>")] parameters: &JsValue,
    ) -> Result<JsValue> {
        let payoffs = convert::payoffs(payoffs)?;
        to_js(&normal_form::best_responses(&payoffs, &convert::argument("parameters", parameters)?)?)
    }

    #[wasm_bindgen(js_name = listEquilibria, unchecked_return_type = "EquilibriumList")]
    pub fn list_equilibria(
        #[wasm_bindgen(unchecked_param_type = "Tensor")] payoffs: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "Record<string, number>")] parameters: &JsValue,
    ) -> Result<JsValue> {
        let payoffs = convert::payoffs(payoffs)?;
        to_js(&list_equilibria(&payoffs, &convert::argument("parameters", parameters)?)?)
    }

    /// For each plan of an edited selection game: its weights, moved along with their equilibria.
    #[wasm_bindgen(js_name = carriedWeights, unchecked_return_type = "(number[] | null)[]")]
    pub fn carried_weights(
        #[wasm_bindgen(unchecked_param_type = "Scenario")] edited: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "Scenario")] before: &JsValue,
    ) -> Result<JsValue> {
        to_js(&convert::scenario(edited)?.selection()?.carried_weights(convert::scenario(before)?.selection()?)?)
    }

    #[wasm_bindgen(js_name = totalPayoffs, unchecked_return_type = "Tensor")]
    pub fn total_payoffs(#[wasm_bindgen(unchecked_param_type = "Tensor")] payoffs: &JsValue) -> Result<JsValue> {
        to_js(&normal_form::total_payoffs(&convert::payoffs(payoffs)?)?)
    }

    #[wasm_bindgen(js_name = analyseCommitment, unchecked_return_type = "CommitmentAnalysis")]
    pub fn analyse_commitment(#[wasm_bindgen(unchecked_param_type = "Tensor")] payoffs: &JsValue) -> Result<JsValue> {
        to_js(&pictures::analyse(&convert::payoffs(payoffs)?)?)
    }

    /// The column player's best replies to a mix of rows, from the worst for the row player to the best.
    #[wasm_bindgen(unchecked_return_type = "[column: number, value: number][]")]
    pub fn replies(#[wasm_bindgen(unchecked_param_type = "Tensor")] payoffs: &JsValue, mix: &[f64]) -> Result<JsValue> {
        to_js(&pictures::replies(&convert::payoffs(payoffs)?, mix)?)
    }

    #[wasm_bindgen(js_name = freshSeed)]
    pub fn fresh_seed() -> u32 {
        crate::fresh_seed()
    }

    /// What the optimistic, pessimistic and stochastic leader really earn at each value of a parameter.
    #[wasm_bindgen(js_name = sweepSelection, unchecked_return_type = "[number, number, number][]")]
    pub fn sweep_selection(
        #[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue,
        parameter: &str,
        values: &[f64],
    ) -> Result<JsValue> {
        to_js(&convert::scenario(scenario)?.selection()?.sweep(parameter, values)?)
    }

    /// Those three leaders' average payoffs after each round of play.
    #[wasm_bindgen(js_name = playSelection, unchecked_return_type = "[number[], number[], number[]]")]
    pub fn play_selection(
        #[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue,
        rounds: usize,
        seed: u32,
    ) -> Result<JsValue> {
        to_js(&convert::scenario(scenario)?.selection()?.play(rounds, seed)?)
    }
}
