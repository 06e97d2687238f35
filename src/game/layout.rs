//! Where each player's variables lie, and the bounds on the leader's.

use std::ops::Range;

use super::MAX_MAGNITUDE;
use crate::error::entries;
use crate::vector::{clamp, sum};
use crate::{Error, Result};

/// A mix this near to adding up to 1 is left alone, so that normalising it twice changes nothing.
const MIX_ROUNDING: f64 = 1e-13;
/// A given mix may be off by this much, as one printed to six places is.
const MIX_SLACK: f64 = 1e-5;

/// The sizes of a game's parts, and the box that holds the leader's strategy.
#[derive(Clone, Debug)]
pub struct Layout {
    offsets: Vec<usize>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    constraints: usize,
    is_mix: bool,
    /// The entries of a strategy that are whole numbers. Their bounds are whole too.
    pub(crate) whole: Vec<usize>,
    /// 1, or −1 for a leader who minimises. The engine maximises, and what it reports is multiplied by this.
    pub(crate) sense: f64,
}

impl Layout {
    /// From each follower's number of variables, the leader's (lower, upper) bounds and its number of constraints.
    pub fn new(
        follower_sizes: impl IntoIterator<Item = usize>,
        bounds: impl IntoIterator<Item = (f64, f64)>,
        constraints: usize,
    ) -> Self {
        let mut offsets = vec![0];
        for size in follower_sizes {
            offsets.push(offsets[offsets.len() - 1] + size);
        }
        let (lower, upper) = bounds.into_iter().unzip();
        Self { offsets, lower, upper, constraints, is_mix: false, whole: Vec::new(), sense: 1.0 }
    }

    /// For a leader whose strategy is a chance for each of its `actions`. The game must depend on their proportions alone,
    /// so that the methods can work in a box and need no equation.
    pub(crate) fn mixing(follower_sizes: impl IntoIterator<Item = usize>, actions: usize) -> Self {
        Self { is_mix: true, ..Self::new(follower_sizes, std::iter::repeat_n((0.0, 1.0), actions), 0) }
    }

    pub(crate) fn is_mix(&self) -> bool {
        self.is_mix
    }

    /// Makes a mix add up to 1. Any other strategy stays as it is.
    pub(crate) fn normalise(&self, strategy: &mut [f64]) {
        let total = if self.is_mix { sum(strategy) } else { 1.0 };
        if total < f64::MIN_POSITIVE {
            strategy.fill(1.0 / self.strategy_len() as f64);
        } else if (total - 1.0).abs() > MIX_ROUNDING {
            strategy.iter_mut().for_each(|chance| *chance /= total);
        }
    }

    /// The number of followers.
    pub fn followers(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Where a follower's variables lie in a profile.
    pub fn range(&self, follower: usize) -> Range<usize> {
        self.offsets[follower]..self.offsets[follower + 1]
    }

    pub(crate) fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.offsets.windows(2).map(|ends| ends[0]..ends[1])
    }

    /// The length of a profile.
    pub fn profile_len(&self) -> usize {
        self.offsets[self.followers()]
    }

    /// The length of a strategy.
    pub fn strategy_len(&self) -> usize {
        self.lower.len()
    }

    /// The number of the leader's constraints.
    pub fn constraints(&self) -> usize {
        self.constraints
    }

    /// The least value of each entry of a strategy.
    pub fn lower(&self) -> &[f64] {
        &self.lower
    }

    /// The greatest value of each entry of a strategy.
    pub fn upper(&self) -> &[f64] {
        &self.upper
    }

    /// The length of each entry's range.
    pub(crate) fn widths(&self) -> Vec<f64> {
        self.upper.iter().zip(&self.lower).map(|(upper, lower)| upper - lower).collect()
    }

    /// Moves a strategy to the nearest point of its box.
    pub fn project(&self, strategy: &mut [f64]) {
        for ((value, &lower), &upper) in strategy.iter_mut().zip(&self.lower).zip(&self.upper) {
            *value = clamp(*value, lower, upper);
        }
        self.whole.iter().for_each(|&k| strategy[k] = strategy[k].round() + 0.0);
    }

    /// Doing nothing: the strategy nearest to π = 0. For a mix, that gives each action the same chance.
    pub fn idle_strategy(&self) -> Vec<f64> {
        let mut strategy = vec![0.0; self.strategy_len()];
        self.project(&mut strategy);
        self.normalise(&mut strategy);
        strategy
    }

    /// The leader's payoff as it was typed, from the one that the engine maximises, or the other way round.
    pub(crate) fn as_typed(&self, objective: f64) -> f64 {
        // Adding zero keeps a minimum of 0 from reading −0.
        self.sense * objective + 0.0
    }

    /// Refuses a strategy of the wrong length, or one outside its box.
    pub fn check_strategy(&self, strategy: &[f64]) -> Result<()> {
        if strategy.len() != self.strategy_len() {
            return Err(Error::plain(format!(
                "must have {}, but has {}",
                entries(self.strategy_len()),
                strategy.len()
            )));
        }
        for (k, value) in strategy.iter().enumerate() {
            let (lower, upper) = (self.lower[k], self.upper[k]);
            let wanted = match value {
                value if value.is_nan() || value.abs() > MAX_MAGNITUDE => {
                    format!("a number no larger than {MAX_MAGNITUDE:e}")
                }
                value if *value < lower => format!("at least {lower}"),
                value if *value > upper => format!("at most {upper}"),
                value if value.fract() != 0.0 && self.whole.contains(&k) => "a whole number".into(),
                _ => continue,
            };
            return Err(Error::new(format!("[{k}]"), format!("must be {wanted}")));
        }
        if self.is_mix && (sum(strategy) - 1.0).abs() > MIX_SLACK {
            return Err(Error::plain(format!(
                "must be chances that add up to 1, but they add up to {}",
                sum(strategy)
            )));
        }
        Ok(())
    }

    /// A flat profile as one vector per follower.
    pub fn split(&self, profile: &[f64]) -> Vec<Vec<f64>> {
        self.ranges().map(|own| profile[own].to_vec()).collect()
    }
}
