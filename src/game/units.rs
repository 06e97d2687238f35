//! The units of the followers' variables and payoffs.

/// Sizes within this factor of each other share a unit. Tolerances have that much room, and a minimum-norm solution
/// then is the shortest in the user's own numbers.
const SAME_UNIT: f64 = 256.0;
/// Where the largest size is in this range, its unit is 1.
const ORDINARY: (f64, f64) = (1.0 / 16.0, 256.0);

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

fn units_for(sizes: &[f64]) -> Vec<f64> {
    let usable = |size: &f64| size.is_normal() && *size > 0.0;
    let largest = sizes.iter().copied().filter(usable).reduce(f64::max).unwrap_or(1.0);
    let top = if (ORDINARY.0..ORDINARY.1).contains(&largest) { 1.0 } else { 2.0_f64.powi(largest.log2() as i32 - 1) };
    let steps_down = |size: &f64| if usable(size) { (largest / size).log(SAME_UNIT) as i32 } else { 0 };
    sizes.iter().map(|size| top / SAME_UNIT.powi(steps_down(size))).collect()
}
