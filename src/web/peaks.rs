//! The search for the best mixes, a piece at a time.

use std::pin::Pin;

use wasm_bindgen::prelude::*;

use super::convert::{self, to_js};
use crate::games::mixing::peaks::{self, Peaks};
use crate::resumable::resume;
use crate::{Error, Result};

/// For a leader who mixes its plans. Internal to the page: it may change in any release.
/// @internal
#[wasm_bindgen]
pub struct PagePeaks(Option<Pin<Box<dyn Future<Output = Result<Peaks>>>>>);

#[wasm_bindgen]
impl PagePeaks {
    #[wasm_bindgen(constructor)]
    pub fn new(#[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue) -> Result<Self> {
        let (scenario, game) = convert::game(scenario)?;
        Ok(Self(Some(Box::pin(async move { peaks::find(&*game, scenario.solver.seed()).await }))))
    }

    /// Does a small piece of work. At the end it gives the best mixes for an optimist, a pessimist and a stochastic leader.
    #[wasm_bindgen(unchecked_return_type = "number[][] | undefined")]
    pub fn advance(&mut self) -> Result<JsValue> {
        let work = self.0.as_mut().ok_or_else(|| Error::plain("the search has ended"))?;
        let Some(found) = resume(work.as_mut()) else { return Ok(JsValue::UNDEFINED) };
        self.0 = None;
        to_js(&found?)
    }
}
