//! A scenario's `view.study` section: which part of the paper's study to run.

use serde::{Deserialize, Serialize};

use crate::error::check_range;
use crate::input::check::{self, Sign};
use crate::leader::Method;
use crate::scenario::paper::PaperGame;
use crate::{Error, Result};

const MOST_SEEDS: usize = 200;
const LAST_SEED: usize = 1_000_000_000;
const MOST_VALUES: usize = 20;
const LARGEST_VALUE: f64 = 1000.0;
const MOST_STEPS: usize = 50_000;

/// What a study runs. Whatever is left out is as in the paper.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct StudySettings {
    /// Actions per follower, targets or customers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub size: Option<usize>,
    /// How many random instances to run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seeds: Option<usize>,
    /// The seed that they count from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_seed: Option<u32>,
    /// The budgets or risk aversions, in rising order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sweep: Option<Vec<f64>>,
    /// The default is all of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub methods: Option<Vec<Method>>,
    /// Each run's `solver.steps`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps: Option<usize>,
}

impl StudySettings {
    pub(crate) fn check(&self, game: PaperGame) -> Result<()> {
        check_range("size", self.size.unwrap_or(2), 2, game.design().largest_size)?;
        check_range("seeds", self.seeds.unwrap_or(1), 1, MOST_SEEDS)?;
        check_range("firstSeed", self.first_seed.unwrap_or(0) as usize, 0, LAST_SEED)?;
        check_range("steps", self.steps.unwrap_or(0), 0, MOST_STEPS)?;
        if let Some(sweep) = &self.sweep {
            check::count("sweep", sweep.len(), 1, MOST_VALUES, "values")?;
            check::numbers("sweep", sweep, Sign::Within(0.0, LARGEST_VALUE))?;
            if sweep.windows(2).any(|pair| pair[0] >= pair[1]) {
                return Err(Error::new("sweep", "must be in rising order, with each value once"));
            }
        }
        let Some(methods) = &self.methods else { return Ok(()) };
        if methods.is_empty() || (0..methods.len()).any(|k| methods[..k].contains(&methods[k])) {
            return Err(Error::new("methods", "must name at least one method, and none twice"));
        }
        Ok(())
    }
}
