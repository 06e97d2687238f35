//! What a run ends with.

use serde::Serialize;

use crate::equilibrium::Estimate;

/// The leader's strategy, and what it was measured to earn.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Solution {
    /// The best strategy found.
    pub strategy: Vec<f64>,
    /// Its value under the run's oracle. Random starts here are ones that the run did not select on.
    #[serde(flatten)]
    pub value: Estimate,
    /// How the run ended.
    pub status: Status,
    /// The value of doing nothing, under the same oracle. Equals the value above where that is undefined.
    pub baseline: Estimate,
    /// Steps taken.
    pub steps: usize,
    /// Equilibria solved for, scoring included.
    pub oracle_calls: usize,
    /// Whether the KKT matrix is singular at `profile`, so that the gradient there is a least-squares value.
    pub singular: bool,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Status {
    /// The method stopped improving. This is no proof of a global optimum.
    Converged,
    /// It was still moving when its steps ran out.
    StepLimit,
    /// It was asked to stop.
    Stopped,
    /// The strategy breaks a constraint.
    Infeasible,
    /// The followers reached no equilibrium, from one start or more.
    Unsettled,
}
