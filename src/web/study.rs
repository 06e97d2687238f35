//! The paper's study, for the page and for `make reproduce`.

use wasm_bindgen::prelude::*;

use super::convert::{self, to_js};
use crate::study::{PaperGame, RunningJob, Study};
use crate::{Error, Result};

/// A study and its findings. Internal to the page: it may change in any release.
/// @internal
#[wasm_bindgen]
pub struct PageStudy {
    study: Study,
    /// The job under way, with its index.
    work: Option<(usize, RunningJob)>,
}

#[wasm_bindgen]
impl PageStudy {
    /// A study with no results yet. Call `free()` when done with it.
    #[wasm_bindgen(constructor)]
    pub fn new(
        #[wasm_bindgen(unchecked_param_type = "PaperGame")] game: &str,
        #[wasm_bindgen(unchecked_param_type = "StudySettings")] settings: &JsValue,
    ) -> Result<Self> {
        let study = Study::new(PaperGame::named(game)?, &convert::argument("study", settings)?);
        Ok(Self { study: study.map_err(|error| error.within("study"))?, work: None })
    }

    #[wasm_bindgen(getter)]
    pub fn jobs(&self) -> usize {
        self.study.job_count()
    }

    /// Starts a job or goes on with it, for about `milliseconds`. Returns its finding once it has ended.
    #[wasm_bindgen(unchecked_return_type = "Finding | undefined")]
    pub fn work(&mut self, job: usize, milliseconds: f64) -> Result<JsValue> {
        let mut work = match self.work.take() {
            Some((index, work)) if index == job => work,
            _ => self.study.start(job)?,
        };
        match work.advance(milliseconds / 1000.0) {
            Some(finding) => to_js(&finding),
            None => {
                self.work = Some((job, work));
                Ok(JsValue::UNDEFINED)
            }
        }
    }

    /// Keeps what a job found, here or in a worker's copy of the study.
    pub fn record(
        &mut self,
        job: usize,
        #[wasm_bindgen(unchecked_param_type = "Finding")] finding: JsValue,
    ) -> Result<()> {
        let finding =
            serde_wasm_bindgen::from_value(finding).map_err(|_| Error::new("finding", "must come from work"))?;
        self.study.record(job, finding)
    }

    #[wasm_bindgen(unchecked_return_type = "Report")]
    pub fn report(&self) -> Result<JsValue> {
        to_js(&self.study.report())
    }

    /// Every finding, under a header.
    #[wasm_bindgen(unchecked_return_type = "(string | number | null)[][]")]
    pub fn rows(&self) -> Result<JsValue> {
        to_js(&self.study.rows())
    }
}
