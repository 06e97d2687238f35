//! The steppable run, as a JavaScript class.

use wasm_bindgen::prelude::*;

use super::convert::{self, to_js};
use crate::{Result, Scenario};

/// A solve that is driven from outside. Call `free()` when done with it.
#[wasm_bindgen]
pub struct Run(crate::Run);

#[wasm_bindgen]
impl Run {
    /// Checks the scenario, and finds the followers' response to the starting strategy.
    #[wasm_bindgen(constructor)]
    pub fn new(#[wasm_bindgen(unchecked_param_type = "Input<Scenario>")] scenario: &JsValue) -> Result<Self> {
        let (Scenario { solver, .. }, game) = convert::game(scenario)?;
        crate::Run::new(game, &solver).map(Self)
    }

    /// Does a small piece of work, at most one step. Returns whether there is more to do.
    pub fn advance(&mut self) -> Result<bool> {
        self.0.advance()
    }

    /// Takes one step; after the last, does the final scoring. Returns whether there is more to do.
    pub fn step(&mut self) -> Result<bool> {
        self.0.step()
    }

    /// Takes no more steps: what work remains only scores the best so far.
    pub fn stop(&mut self) {
        self.0.stop();
    }

    /// Steps taken so far.
    #[wasm_bindgen(getter)]
    pub fn steps(&self) -> usize {
        self.0.steps()
    }

    /// Where the run is now.
    #[wasm_bindgen(unchecked_return_type = "Snapshot")]
    pub fn snapshot(&self) -> Result<JsValue> {
        to_js(&self.0.snapshot())
    }

    /// The best point so far.
    #[wasm_bindgen(unchecked_return_type = "Snapshot")]
    pub fn best(&self) -> Result<JsValue> {
        to_js(&self.0.best())
    }

    /// The history from entry `first` on.
    #[wasm_bindgen(unchecked_return_type = "Trace")]
    pub fn trace(&self, first: Option<u32>) -> Result<JsValue> {
        to_js(&self.0.trace(first.unwrap_or(0) as usize))
    }

    /// The solution, once the run has ended.
    #[wasm_bindgen(unchecked_return_type = "Solution | undefined")]
    pub fn solution(&self) -> Result<JsValue> {
        self.0.solution().map_or(Ok(JsValue::UNDEFINED), to_js)
    }
}

/// The inside of a run. Internal to the page: it may change in any release.
/// @internal
#[wasm_bindgen]
pub struct PageStep;

#[wasm_bindgen]
impl PageStep {
    /// Takes one step of Algorithm 1, if any is left, and gives its working.
    #[wasm_bindgen(unchecked_return_type = "Working | null")]
    pub fn explain(run: &mut Run) -> Result<JsValue> {
        to_js(&run.0.explained_step()?)
    }
}
