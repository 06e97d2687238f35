//! The units that a game's numbers are measured in.

use super::Layout;
use crate::vector::{all_finite, distance_beside};

/// The most that a constraint may be broken by, in its unit. Equilibria are solved a thousand times finer.
const FEASIBILITY_TOLERANCE: f64 = 1e-9;
/// Solves that end this near each other reached the same equilibrium. Slow relaxation stops up to about this far short.
const SAME_EQUILIBRIUM: f64 = 1e-6;
/// Sizes within this factor of each other share a unit. Tolerances have that much room, and a minimum-norm solution
/// then is the shortest in the user's own numbers.
const SAME_UNIT: f64 = 256.0;
/// Where the largest size is in this range, its unit is 1.
const ORDINARY: (f64, f64) = (1.0 / 16.0, 256.0);

/// A game's units. Steps, penalties and tolerances are all measured in them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scales {
    /// For each entry of the strategy: a default step moves it by a hundredth of this.
    pub strategy: Vec<f64>,
    /// A change in the objective that matters.
    pub objective: f64,
    /// For each constraint: a violation of this size costs about one unit of the objective.
    pub constraints: Vec<f64>,
    /// A change in a follower's payoff that matters. Regret is judged against it.
    pub payoff: f64,
    /// Whether Adam should use one scale for all entries, and so keep the gradient's direction.
    pub shared_step: bool,
}

impl Scales {
    /// For a game in which the strategy, the payoffs and the constraints are all in one unit.
    pub fn new(layout: &Layout, unit: f64) -> Self {
        Self {
            strategy: vec![unit; layout.strategy_len()],
            objective: unit,
            constraints: vec![unit; layout.constraints()],
            payoff: unit,
            shared_step: false,
        }
    }

    /// The worst of the constraints, each in its own unit; 0 when all hold.
    pub(crate) fn violation(&self, constraints: &[f64]) -> f64 {
        constraints.iter().zip(&self.constraints).map(|(value, unit)| value / unit).fold(0.0, f64::max)
    }

    /// Whether the constraints hold, up to rounding.
    pub(crate) fn feasible(&self, constraints: &[f64]) -> bool {
        self.violation(constraints) <= FEASIBILITY_TOLERANCE
    }

    /// Orders outcomes from worst to best: feasible ones by objective, ahead of the others by violation.
    pub(crate) fn rank(&self, objective: f64, constraints: &[f64]) -> (bool, f64) {
        self.rank_within(FEASIBILITY_TOLERANCE, objective, constraints)
    }

    /// As [`Self::rank`], where a violation up to `tolerance` counts as none.
    pub(crate) fn rank_within(&self, tolerance: f64, objective: f64, constraints: &[f64]) -> (bool, f64) {
        let violation = self.violation(constraints);
        if violation <= tolerance { (true, objective) } else { (false, -violation) }
    }

    /// Whether an amount of one constraint is too small to count.
    pub(crate) fn is_rounding(&self, constraint: usize, amount: f64) -> bool {
        amount.abs() <= FEASIBILITY_TOLERANCE * self.constraints[constraint]
    }
}

/// What the followers' numbers are measured in. Tolerances are relative to these, so that a change of units changes no
/// verdict.
#[derive(Clone, Debug)]
pub struct FollowerUnits {
    /// One for each entry of a profile. Each is a power of two, so dividing by it is exact.
    pub(crate) variables: Vec<f64>,
    /// One for each follower.
    pub(crate) payoffs: Vec<f64>,
}

impl FollowerUnits {
    /// From the usual size of each entry of a profile, and of a change in each follower's payoff that matters.
    /// The order of magnitude is enough. A size that is not a positive number stands for "like the largest".
    pub fn new(variable_sizes: &[f64], payoff_sizes: &[f64]) -> Self {
        Self { variables: units_for(variable_sizes), payoffs: units_for(payoff_sizes) }
    }

    /// Whether all are 1. A game that then gives none saves the solvers some work.
    pub(crate) fn are_ordinary(&self) -> bool {
        self.variables.iter().chain(&self.payoffs).all(|&unit| unit == 1.0)
    }
}

/// The largest difference between two profiles, in the followers' units, or beside `to` if that is larger. NaN unless `to`
/// is finite.
#[inline]
pub fn relative_distance(units: Option<&FollowerUnits>, from: &[f64], to: &[f64]) -> f64 {
    let Some(units) = units else { return distance_beside(from, to) };
    if !all_finite(to) {
        return f64::NAN;
    }
    let entries = from.iter().zip(to).zip(&units.variables);
    entries.map(|((from, to), unit)| (from - to).abs() / to.abs().max(*unit)).fold(0.0, f64::max)
}

/// Whether two solves ended at the same equilibrium.
pub fn same_equilibrium(units: Option<&FollowerUnits>, a: &[f64], b: &[f64]) -> bool {
    relative_distance(units, a, b) < SAME_EQUILIBRIUM
}

fn units_for(sizes: &[f64]) -> Vec<f64> {
    let usable = |size: &f64| size.is_normal() && *size > 0.0;
    let largest = sizes.iter().copied().filter(usable).reduce(f64::max).unwrap_or(1.0);
    let top = if (ORDINARY.0..ORDINARY.1).contains(&largest) { 1.0 } else { 2.0_f64.powi(largest.log2() as i32 - 1) };
    let steps_down = |size: &f64| if usable(size) { (largest / size).log(SAME_UNIT) as i32 } else { 0 };
    sizes.iter().map(|size| top / SAME_UNIT.powi(steps_down(size))).collect()
}
