//! The JavaScript functions that every release keeps.

use js_sys::Object;
use wasm_bindgen::prelude::*;

use super::convert::{self, to_js};
use crate::equilibrium::{self, Derivative};
use crate::scenario::{self, Scenario};
use crate::{Error, Result, Run, leader};

/// Finds the leader's best strategy by the scenario's method.
#[wasm_bindgen(unchecked_return_type = "Solution")]
pub fn solve(#[wasm_bindgen(unchecked_param_type = "Input<Scenario>")] scenario: &JsValue) -> Result<JsValue> {
    let (Scenario { solver, .. }, game) = convert::game(scenario)?;
    to_js(&Run::new(game, &solver)?.finish()?)
}

/// The equilibrium that the followers reach from `start`, or from the centre of their spaces.
#[wasm_bindgen(unchecked_return_type = "Response")]
pub fn respond(
    #[wasm_bindgen(unchecked_param_type = "Input<Scenario>")] scenario: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] strategy: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "ArrayLike<number>[]")] start: Option<Object>,
) -> Result<JsValue> {
    let (_, game) = convert::game(scenario)?;
    let strategy = convert::strategy(&*game, strategy)?;
    to_js(&equilibrium::respond(&*game, &strategy, convert::start(&*game, &strategy, start)?.as_deref())?)
}

/// Total derivatives of the objective and the constraints, at the equilibrium reached from `start`.
#[wasm_bindgen(unchecked_return_type = "Gradient")]
pub fn gradient(
    #[wasm_bindgen(unchecked_param_type = "Input<Scenario>")] scenario: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] strategy: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "ArrayLike<number>[]")] start: Option<Object>,
) -> Result<JsValue> {
    differentiate(scenario, strategy, start, |derivative| to_js(&derivative.gradient()?))
}

/// The full dx/dπ at the equilibrium reached from `start`.
#[wasm_bindgen(unchecked_return_type = "Sensitivity")]
pub fn sensitivity(
    #[wasm_bindgen(unchecked_param_type = "Input<Scenario>")] scenario: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] strategy: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "ArrayLike<number>[]")] start: Option<Object>,
) -> Result<JsValue> {
    differentiate(scenario, strategy, start, |derivative| to_js(&derivative.sensitivity()?))
}

/// The differentiated KKT conditions at the equilibrium reached from `start`.
#[wasm_bindgen(unchecked_return_type = "KktSystem")]
pub fn kkt(
    #[wasm_bindgen(unchecked_param_type = "Input<Scenario>")] scenario: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] strategy: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "ArrayLike<number>[]")] start: Option<Object>,
) -> Result<JsValue> {
    differentiate(scenario, strategy, start, |derivative| to_js(&derivative.kkt()?))
}

fn differentiate(
    scenario: &JsValue,
    strategy: JsValue,
    start: Option<Object>,
    work: fn(&Derivative) -> Result<JsValue>,
) -> Result<JsValue> {
    let (_, game) = convert::game(scenario)?;
    let strategy = convert::strategy(&*game, strategy)?;
    let response = equilibrium::respond(&*game, &strategy, convert::start(&*game, &strategy, start)?.as_deref())?;
    if !response.converged {
        return Err(Error::plain("the followers did not settle, so there is no equilibrium to differentiate"));
    }
    work(&Derivative::at(&*game, &strategy, &response.profile.concat()))
}

/// What a strategy earns under the scenario's oracle.
#[wasm_bindgen(unchecked_return_type = "Estimate")]
pub fn score(
    #[wasm_bindgen(unchecked_param_type = "Input<Scenario>")] scenario: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] strategy: JsValue,
) -> Result<JsValue> {
    let (scenario, game) = convert::game(scenario)?;
    let strategy = convert::strategy(&*game, strategy)?;
    to_js(&leader::score(game, &scenario.solver, &strategy)?)
}

/// Every extreme equilibrium for two followers with up to 10 actions each; otherwise the pure ones.
#[wasm_bindgen(unchecked_return_type = "Equilibria")]
pub fn equilibria(#[wasm_bindgen(unchecked_param_type = "Input<Tensor>")] payoffs: &JsValue) -> Result<JsValue> {
    to_js(&scenario::equilibria(&convert::payoffs(payoffs)?)?)
}

/// What the row player of a two-player game gets by committing first: to a row or a mix, with ties for it or against it.
#[wasm_bindgen(unchecked_return_type = "Commitment")]
pub fn commitment(#[wasm_bindgen(unchecked_param_type = "Input<Tensor>")] payoffs: &JsValue) -> Result<JsValue> {
    to_js(&scenario::commitment(&convert::payoffs(payoffs)?)?)
}

/// What each action of a selection game is worth, and what each kind of leader chooses.
#[wasm_bindgen(js_name = compareSelection, unchecked_return_type = "Comparison")]
pub fn compare_selection(
    #[wasm_bindgen(unchecked_param_type = "Input<Scenario>")] scenario: &JsValue,
) -> Result<JsValue> {
    to_js(&convert::scenario(scenario)?.compare_selection()?)
}

/// Marks each hand-in, a link or a scenario's JSON, on the exercise's own game.
#[wasm_bindgen(unchecked_return_type = "Marked[]")]
pub fn mark(
    #[wasm_bindgen(unchecked_param_type = "Input<Scenario>")] exercise: &JsValue,
    #[wasm_bindgen(js_name = handIns, unchecked_param_type = "string[]")] hand_ins: &JsValue,
) -> Result<JsValue> {
    to_js(&scenario::mark(&convert::scenario(exercise)?, &convert::argument::<Vec<String>>("handIns", hand_ins)?)?)
}

/// Marks a course site's export, with one result for each student in it.
#[wasm_bindgen(js_name = markFile, unchecked_return_type = "Marked[]")]
pub fn mark_file(
    #[wasm_bindgen(unchecked_param_type = "Input<Scenario>")] exercise: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "Uint8Array | ArrayBuffer")] bytes: &JsValue,
    #[wasm_bindgen(js_name = fileName, unchecked_param_type = "string")] file_name: &JsValue,
) -> Result<JsValue> {
    let name = file_name.as_string().unwrap_or_default();
    to_js(&convert::scenario(exercise)?.mark_file(&convert::file_bytes(bytes)?, &name)?)
}

/// The scenario that a student gets, with that student's own values of the parameters in `view.vary`.
#[wasm_bindgen(unchecked_return_type = "Scenario")]
pub fn variant(
    #[wasm_bindgen(unchecked_param_type = "Input<Scenario>")] scenario: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "string")] student: &JsValue,
) -> Result<JsValue> {
    to_js(&convert::scenario(scenario)?.variant(&convert::argument::<String>("student", student)?)?)
}

/// One of the paper's random instances, rebuilt from its seed.
#[wasm_bindgen(js_name = paperInstance, unchecked_return_type = "Scenario")]
pub fn paper_instance(
    #[wasm_bindgen(unchecked_param_type = "\"subsidy\" | \"security\" | \"insurance\"")] kind: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "number")] seed: &JsValue,
) -> Result<JsValue> {
    to_js(&scenario::paper_instance(&convert::argument::<String>("kind", kind)?, convert::argument("seed", seed)?)?)
}

/// Returns the scenario in its standard form, or throws what is wrong with it.
#[wasm_bindgen(js_name = checkScenario, unchecked_return_type = "Scenario")]
pub fn check_scenario(#[wasm_bindgen(unchecked_param_type = "unknown")] scenario: &JsValue) -> Result<JsValue> {
    to_js(&convert::scenario(scenario)?)
}

/// The fragment of a link to the scenario, without the `#`.
#[wasm_bindgen(js_name = toLink)]
pub fn to_link(#[wasm_bindgen(unchecked_param_type = "Input<Scenario>")] scenario: &JsValue) -> Result<String> {
    convert::scenario(scenario)?.to_link()
}

/// The scenario in a link, or in its fragment alone.
#[wasm_bindgen(js_name = fromLink, unchecked_return_type = "Scenario")]
pub fn from_link(#[wasm_bindgen(unchecked_param_type = "string")] link: &JsValue) -> Result<JsValue> {
    to_js(&Scenario::from_link(&convert::argument::<String>("link", link)?)?)
}
