//! What a run ends with.

use serde::{Deserialize, Serialize};

use crate::equilibrium::Estimate;
use crate::game::Layout;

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
    /// Whether the status rests on a proof: that no strategy is better, that none is feasible, or that none is best.
    pub proved: bool,
    /// For a search that ends with no such proof, if the game can tell: why, as a clause.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why_unproved: Option<String>,
    /// Where a follower never has a choice: which, as a clause. `profile` is then no equilibrium.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why_infeasible: Option<String>,
    /// False if the best value is only approached, so that the strategy lies just beside a jump.
    pub attained: bool,
    /// The value of doing nothing, under the same oracle. It means nothing unless `baseline_scored`.
    pub baseline: Estimate,
    /// False where the game is undefined at doing nothing. `baseline` is then a copy of the value above.
    pub baseline_scored: bool,
    /// Steps taken.
    pub steps: usize,
    /// For Algorithm 1: the step that `strategy` comes from. Absent if it is doing nothing and no step led there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub found_at: Option<usize>,
    /// How many starting strategies were tried.
    pub starts: usize,
    /// The strategies that were passed over because the game is undefined there, if any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skipped: Option<Skipped>,
    /// Equilibria solved for, scoring included.
    pub oracle_calls: usize,
    /// Whether the KKT matrix is singular at `profile`, so that the gradient there is a least-squares value.
    pub singular: bool,
    /// The most that any strategy can earn, where the method and the game know of such a limit. See [`Bound::proved`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound: Option<Bound>,
    /// What a baseline expected its strategy to earn.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub claimed: Option<Claim>,
}

impl Solution {
    /// See [`Layout::as_typed`].
    pub(super) fn into_typed(self, layout: &Layout) -> Self {
        let claimed = self.claimed.map(|claim| Claim { objective: layout.as_typed(claim.objective), ..claim });
        let bound = self.bound.map(|bound| bound.into_typed(layout));
        Self {
            bound,
            value: self.value.into_typed(layout),
            baseline: self.baseline.into_typed(layout),
            claimed,
            ..self
        }
    }
}

/// Strategies that a run tried and could not score, such as those at which a follower's payoff has no maximum.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Skipped {
    /// How many.
    pub count: usize,
    /// What was wrong at the first.
    pub reason: String,
}

/// The leader's outcome at the profile that a method counted on, which the followers may never reach.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Claim {
    /// The leader's payoff.
    pub objective: f64,
    /// Each holds when it is at most 0.
    pub constraints: Vec<f64>,
}

/// An upper bound on the leader's objective, or a lower one if it minimises.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Bound {
    /// The bound.
    pub value: f64,
    /// False if it is only an estimate, and so no bound. The built-in games give only proved ones.
    pub proved: bool,
    /// How far the solution's objective falls short of it.
    pub gap: f64,
}

impl Bound {
    pub(super) fn new(value: f64, proved: bool, objective: f64, feasible: bool) -> Self {
        // A bound that was only the best found gives way to a better find, and a proved one to rounding.
        let is_rounding = objective - value <= 1e-9 * value.abs();
        let value = if feasible && (!proved || is_rounding) { value.max(objective) } else { value };
        Self { value, proved, gap: (value - objective).max(0.0) }
    }

    /// See [`Layout::as_typed`].
    pub(super) fn into_typed(self, layout: &Layout) -> Self {
        Self { value: layout.as_typed(self.value), ..self }
    }
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Status {
    /// The strategy is proved best, or passed the test of a local optimum. [`Solution::proved`] says which.
    Converged,
    /// The steps ran out, and the strategy does not pass that test.
    StepLimit,
    /// It was asked to stop.
    Stopped,
    /// The strategy breaks a constraint, or leaves a follower no choice.
    Infeasible,
    /// The objective is proved to have no maximum, or keeps rising along a feasible ray out to the limit on numbers.
    Unbounded,
    /// The followers reached no equilibrium, from one start or more.
    Unsettled,
    /// The method could go no further, and the strategy does not pass the test of a local optimum.
    Stalled,
}
