//! The insurance game as a scenario holds it.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::Insurance;
use crate::games::GameData;
use crate::input::check::{self, Sign};
use crate::input::limits;
use crate::{Game, Result};

/// Customers on a network buy protection; the leader sells them insurance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct InsuranceGame {
    /// `weights[i][j]` is how much a unit of j's protection lowers the log odds of an attack on i.
    pub weights: Vec<Vec<f64>>,
    /// What an attack costs each customer.
    pub losses: Vec<f64>,
    /// What a unit of protection costs each customer.
    pub costs: Vec<f64>,
    /// γ: what a customer would pay to be rid of one standard deviation of loss.
    pub risk_aversion: f64,
    /// v: how much each unit of loss raises the log odds of an attack.
    pub attack_bias: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub follower_names: Option<Vec<String>>,
}

impl GameData for InsuranceGame {
    fn numbers(&mut self) -> Vec<(&str, &mut f64)> {
        vec![("riskAversion", &mut self.risk_aversion), ("attackBias", &mut self.attack_bias)]
    }

    fn build(&self) -> Result<Rc<dyn Game>> {
        let (count, each) = (self.losses.len(), "customer in losses");
        check::count("losses", count, 1, limits::CUSTOMERS, "customers")?;
        check::numbers("losses", &self.losses, Sign::NotNegative)?;
        check::length("costs", self.costs.len(), count, each)?;
        check::numbers("costs", &self.costs, Sign::Positive)?;
        check::length("weights", self.weights.len(), count, each)?;
        for (i, row) in self.weights.iter().enumerate() {
            let field = format!("weights[{i}]");
            check::length(&field, row.len(), count, each)?;
            check::numbers(&field, row, Sign::Any)?;
            check::number(&format!("{field}[{i}]"), row[i], Sign::NotNegative)?;
        }
        check::number("riskAversion", self.risk_aversion, Sign::NotNegative)?;
        check::number("attackBias", self.attack_bias, Sign::Any)?;
        check::names("followerNames", self.follower_names.as_deref(), count, "customer")?;
        Ok(Rc::new(Insurance::new(self)))
    }
}
