//! The commitment game as a scenario holds it.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::bimatrix;
use crate::game::Layout;
use crate::games::GameData;
use crate::games::mixing::Mixing;
use crate::input::check::{self, Sign};
use crate::input::number::Parameters;
use crate::input::{Tensor, normal_form};
use crate::{Error, Game, Result, Within};

/// The row player commits to a mix, and the column player replies.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct CommitmentGame {
    /// `payoffs[0][row][column]` is the leader's, and `payoffs[1][row][column]` the follower's.
    pub payoffs: Tensor,
    /// With this the follower replies by logit choice, which makes the leader's payoff smooth.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rationality: Option<f64>,
    /// The leader's, and then the follower's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub player_names: Option<Vec<String>>,
    /// The rows', and then the columns'.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub action_names: Option<Vec<Vec<String>>>,
}

impl GameData for CommitmentGame {
    fn numbers(&mut self) -> Vec<(&str, &mut f64)> {
        self.rationality.iter_mut().map(|value| ("rationality", value)).collect()
    }

    fn build(&self) -> Result<Rc<dyn Game>> {
        let refusal =
            "is missing; give one to solve by gradients, or use commitment for a follower who plays a best reply";
        self.build_if_continuous()?.ok_or_else(|| Error::new("rationality", refusal))
    }

    /// Each row is a plan for one follower.
    fn build_if_continuous(&self) -> Result<Option<Rc<dyn Game>>> {
        let (rows, columns) = bimatrix::shape(&self.payoffs).within("payoffs")?;
        let payoffs = self.payoffs.values(&Parameters::new()).within("payoffs")?;
        check::names("playerNames", self.player_names.as_deref(), 2, "player")?;
        normal_form::check_names(None, self.action_names.as_deref(), &[rows, columns])?;
        let Some(rationality) = self.rationality else { return Ok(None) };
        check::number("rationality", rationality, Sign::Positive)?;
        let mut leader: Vec<Vec<f64>> = payoffs.chunks(columns).map(Vec::from).collect();
        let follower = leader.split_off(rows);
        Ok(Some(Rc::new(Mixing::new(&[columns], follower, leader, rationality))))
    }

    fn check_start(&self, start: &[f64]) -> Result<()> {
        Layout::mixing([], bimatrix::shape(&self.payoffs)?.0).check_strategy(start)
    }
}
