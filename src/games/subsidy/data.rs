//! The subsidy game as a scenario holds it.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::Subsidy;
use crate::games::GameData;
use crate::input::check::{self, Sign};
use crate::input::number::Parameters;
use crate::input::{Tensor, normal_form};
use crate::{Game, Result, Within};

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
}

impl GameData for SubsidyGame {
    fn numbers(&mut self) -> Vec<(&str, &mut f64)> {
        vec![("budget", &mut self.budget), ("rationality", &mut self.rationality)]
    }

    fn build(&self) -> Result<Rc<dyn Game>> {
        let shape = normal_form::shape(&self.payoffs).within("payoffs")?;
        let payoffs = self.payoffs.values(&Parameters::new()).within("payoffs")?;
        check::number("rationality", self.rationality, Sign::Positive)?;
        check::number("budget", self.budget, Sign::NotNegative)?;
        normal_form::check_names(self.follower_names.as_deref(), self.action_names.as_deref(), shape)?;
        Ok(Rc::new(Subsidy::new(shape, payoffs, self.rationality, self.budget)))
    }
}
