//! The `subsidy` kind.

use serde::{Deserialize, Serialize};

use super::check::{self, Sign};
use super::number::Parameters;
use super::{Tensor, normal_form};
use crate::Result;
use crate::games::subsidy::Subsidy;

/// Followers play a normal-form game by logit choice; the leader subsidises its cells.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SubsidyGame {
    /// `payoffs[i][a1][a2]…` is follower i's payoff.
    pub payoffs: Tensor,
    pub rationality: f64,
    pub budget: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub follower_names: Option<Vec<String>>,
    /// One list per follower.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub action_names: Option<Vec<Vec<String>>>,
}

impl SubsidyGame {
    /// With rationality 1, budget 1 and no names.
    pub fn new(payoffs: Tensor) -> Self {
        Self { payoffs, rationality: 1.0, budget: 1.0, follower_names: None, action_names: None }
    }

    pub fn build(&self) -> Result<Subsidy> {
        let shape = normal_form::shape(&self.payoffs).map_err(|error| error.within("payoffs"))?;
        let payoffs = self.payoffs.values(&Parameters::new()).map_err(|error| error.within("payoffs"))?;
        check::number("rationality", self.rationality, Sign::Positive)?;
        check::number("budget", self.budget, Sign::NotNegative)?;
        normal_form::check_names(self.follower_names.as_deref(), self.action_names.as_deref(), shape)?;
        Ok(Subsidy::new(shape, payoffs, self.rationality, self.budget))
    }
}
