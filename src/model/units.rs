//! What a typed game's variables are measured in. It states no units, so they are fitted to it.

use std::borrow::Cow;

use super::Model;
use super::follower::Follower;
use crate::formula::Formula;
use crate::game::{FollowerUnits, Polytope};
use crate::numerics::projection::project;
use crate::vector::clamp;

/// The strategies that scales are measured at, as shares of the leader's units.
pub const SHARES: [f64; 5] = [0.0, 0.05, 0.2, 0.45, 0.7];

/// What a game's variables are measured in.
#[derive(Clone)]
pub struct Units {
    pub followers: FollowerUnits,
    /// Whether all of those are 1.
    pub ordinary: bool,
    /// Each follower's split objective, with its own variables and its value divided by their units.
    pub objectives: Vec<Formula>,
    /// The largest change in a follower's payoff that was seen.
    pub payoff: f64,
    pub strategy: Vec<f64>,
}

impl Model {
    /// Until the leader's are known, the followers' are those that fit doing nothing.
    pub fn units(&self) -> &Units {
        self.units.get_or_init(|| self.fit_units(&[self.layout.idle_strategy()], Vec::new()))
    }

    /// The same game, with the leader's units given and the followers' fitted to them.
    pub fn with_units(&self, strategy: Vec<f64>) -> Self {
        let strategies: Vec<_> = SHARES.iter().step_by(2).map(|&share| self.strategy_at(share, &strategy)).collect();
        Self { units: self.fit_units(&strategies, strategy).into(), ..self.clone() }
    }

    /// `None` if all are 1.
    pub fn follower_units(&self) -> Option<&FollowerUnits> {
        Some(self.units()).filter(|units| !units.ordinary).map(|units| &units.followers)
    }

    fn fit_units(&self, strategies: &[Vec<f64>], strategy: Vec<f64>) -> Units {
        let (followers, payoff) = self.measure_follower_units(strategies);
        let rescaled = |follower: &Follower| {
            follower.split.inner.in_units(
                &followers.variables[self.layout.range(follower.first_member)],
                followers.payoffs[follower.first_member],
            )
        };
        let objectives = self.followers.iter().map(rescaled).collect();
        Units { ordinary: followers.are_ordinary(), followers, objectives, payoff, strategy }
    }

    /// Doing nothing, with each entry moved by a share of its unit.
    pub fn strategy_at(&self, share: f64, units: &[f64]) -> Vec<f64> {
        let mut strategy = self.layout.idle_strategy();
        for ((entry, unit), upper) in strategy.iter_mut().zip(units).zip(self.layout.upper()) {
            *entry += share * if *entry < *upper { *unit } else { -unit };
        }
        self.layout.project(&mut strategy);
        strategy
    }

    /// A strategy and a profile that are off zero and off the bounds, found without solving anything.
    pub fn typical_point(&self) -> (Vec<f64>, Vec<f64>) {
        let Units { strategy, followers, .. } = self.units();
        let strategy = self.strategy_at(SHARES[3], strategy);
        let inside = |(ends, unit): ((f64, f64), &f64)| {
            let (low, high) = finite_part(ends, *unit);
            low + SHARES[4] * (high - low)
        };
        let profile = self.ranges(&strategy).into_iter().zip(&followers.variables).map(inside).collect();
        (strategy, profile)
    }

    /// An empty space leaves its part where it is. The follower's first reply reports that.
    pub fn nearest_profile(&self, strategy: &[f64], mut profile: Vec<f64>) -> Vec<f64> {
        let units = &self.units().followers.variables;
        profile.iter_mut().zip(units).for_each(|(entry, unit)| *entry /= unit);
        for (member, own) in self.layout.ranges().enumerate() {
            project(&in_units(self.space(member, strategy), &units[own.clone()]), &mut profile[own]);
        }
        profile.iter_mut().zip(units).for_each(|(entry, unit)| *entry *= unit);
        profile
    }
}

/// A follower's space, with each variable divided by its unit.
pub fn in_units<'a>(mut space: Cow<'a, Polytope>, units: &[f64]) -> Cow<'a, Polytope> {
    for (k, unit) in units.iter().enumerate().filter(|(_, unit)| **unit != 1.0) {
        let Polytope { lower, upper, rows } = space.to_mut();
        (lower[k], upper[k]) = (lower[k] / unit, upper[k] / unit);
        rows.iter_mut().for_each(|row| row.coefficients[k] *= unit);
    }
    space
}

/// An interval, with an open end cut off at `reach` from its point closest to zero.
pub fn finite_part((lower, upper): (f64, f64), reach: f64) -> (f64, f64) {
    let anchor = clamp(0.0, lower, upper);
    (if lower.is_finite() { lower } else { anchor - reach }, if upper.is_finite() { upper } else { anchor + reach })
}
