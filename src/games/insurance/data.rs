//! The insurance game as a scenario holds it.

use serde::{Deserialize, Serialize};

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
