//! A game that is read once and asked about many times.

use std::rc::Rc;

use wasm_bindgen::prelude::*;

use super::convert::{self, to_js};
use crate::equilibrium::{Derivative, Oracle, respond};
use crate::flow::mix_responses::mix_responses;
use crate::flow::prospects::prospects;
use crate::inspect::{advise, inspect};
use crate::{Error, Game, Result};

/// A built game, whose profiles are flat. Internal to the page: it may change in any release.
/// @internal
#[wasm_bindgen]
pub struct PageModel(Rc<dyn Game>, Oracle);

#[wasm_bindgen]
impl PageModel {
    #[wasm_bindgen(constructor)]
    pub fn new(#[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue) -> Result<Self> {
        let (scenario, game) = convert::game(scenario)?;
        Ok(Self(game, scenario.solver.oracle()))
    }

    #[wasm_bindgen(js_name = idleStrategy)]
    pub fn idle_strategy(&self) -> Vec<f64> {
        self.0.layout().idle_strategy()
    }

    #[wasm_bindgen(unchecked_return_type = "Response")]
    pub fn respond(&self, strategy: &[f64]) -> Result<JsValue> {
        self.0.layout().check_strategy(strategy)?;
        to_js(&respond(&*self.0, strategy, self.1.exact_pick(&*self.0, strategy).as_deref())?)
    }

    #[wasm_bindgen(unchecked_return_type = "Inspection")]
    pub fn inspect(&self, strategy: &[f64], profile: &[f64]) -> Result<JsValue> {
        to_js(&inspect(self.checked(strategy, profile)?, strategy, profile)?)
    }

    #[wasm_bindgen(unchecked_return_type = "Advice | null")]
    pub fn advise(&self, strategy: &[f64], profile: &[f64]) -> Result<JsValue> {
        to_js(&advise(self.checked(strategy, profile)?, strategy, profile)?)
    }

    #[wasm_bindgen(unchecked_return_type = "Sensitivity")]
    pub fn sensitivity(&self, strategy: &[f64], profile: &[f64]) -> Result<JsValue> {
        to_js(&Derivative::at(self.checked(strategy, profile)?, strategy, profile).sensitivity()?)
    }

    #[wasm_bindgen(unchecked_return_type = "KktSystem")]
    pub fn kkt(&self, strategy: &[f64], profile: &[f64]) -> Result<JsValue> {
        to_js(&Derivative::at(self.checked(strategy, profile)?, strategy, profile).kkt()?)
    }

    /// The typical sizes of the leader's payoff, of a follower's, and of the strategy's smallest entry.
    #[wasm_bindgen(unchecked_return_type = "[objective: number, payoff: number, strategy: number]")]
    pub fn scales(&self) -> Result<JsValue> {
        let scales = self.0.scales();
        to_js(&[scales.objective, scales.payoff, scales.strategy.iter().copied().reduce(f64::min).unwrap_or(0.0)])
    }

    #[wasm_bindgen(js_name = mixResponses, unchecked_return_type = "[[number, number][], [number, number][]]")]
    pub fn mix_responses(&self, strategy: &[f64]) -> Result<JsValue> {
        to_js(&mix_responses(&*self.0, strategy)?)
    }

    #[wasm_bindgen(unchecked_return_type = "Prospects")]
    pub fn prospects(&self, strategy: &[f64], starts: usize, seed: u32) -> Result<JsValue> {
        self.0.layout().check_strategy(strategy)?;
        to_js(&prospects(&*self.0, strategy, starts, seed)?)
    }

    fn checked(&self, strategy: &[f64], profile: &[f64]) -> Result<&dyn Game> {
        self.0.layout().check_strategy(strategy)?;
        if profile.len() != self.0.layout().profile_len() {
            return Err(Error::new("profile", "belongs to another game"));
        }
        Ok(&*self.0)
    }
}
