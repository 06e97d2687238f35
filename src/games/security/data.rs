//! The security game as a scenario holds it.

use serde::{Deserialize, Serialize};

/// Defenders patrol overlapping targets; the leader refunds part of their penalties.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SecurityGame {
    /// The leader's payoff from a breach at each target: 0 or less.
    pub leader_penalties: Vec<f64>,
    /// How much each target draws the attacker.
    pub attractiveness: Vec<f64>,
    /// ω: how strongly the attacker prefers unprotected targets.
    pub deterrence: f64,
    pub defenders: Vec<Defender>,
    pub budget: f64,
    pub budget_rule: BudgetRule,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target_names: Option<Vec<String>>,
}

/// One follower of a security game.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub struct Defender {
    /// The targets that it can patrol, counted from 0.
    pub targets: Vec<usize>,
    /// Its payoff from a breach at each of those: 0 or less.
    pub penalties: Vec<f64>,
    /// The most effort that it has in all. One target takes at most 1.
    pub effort: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
}

/// How refunds count against the budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum BudgetRule {
    /// By the chance that they are paid.
    Expected,
    /// By the share of the target that their defender leaves open.
    Exposure,
}
