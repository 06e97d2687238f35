//! What the engine needs to know about a game.
//!
//! The leader's *strategy* π is a flat vector inside a box. A *profile* x holds every
//! follower's variables, end to end. Everyone maximises.

mod advice;
mod jacobian;
mod units;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

pub use nalgebra::DMatrix;

use crate::vector::clamp;
use crate::{Error, Random, Result};
pub use advice::{Effort, Hint, Hints};
pub(crate) use advice::{Hinter, pause};
pub use jacobian::{Block, Jacobian, Tile};
pub use units::FollowerUnits;

/// No number in a game or a strategy may be larger than this, so that products stay finite.
pub(crate) const MAX_MAGNITUDE: f64 = 1e15;
/// The most that a constraint may be broken by, in its unit. Equilibria are solved a thousand times finer.
const FEASIBILITY_TOLERANCE: f64 = 1e-9;

/// A leader-follower game. A new game is one type that implements this.
pub trait Game {
    /// The sizes of the game's parts, and the leader's bounds.
    fn layout(&self) -> &Layout;

    /// The set that a follower chooses from.
    fn space(&self, follower: usize, strategy: &[f64]) -> Cow<'_, Polytope>;

    /// The profile that the followers start from when none is given.
    fn centre(&self, strategy: &[f64]) -> Vec<f64>;

    /// A random profile to start from. This defines which equilibria are reached how often.
    fn random_start(&self, strategy: &[f64], random: &mut Random) -> Vec<f64>;

    /// A follower's payoff f_i, up to a term that its own choice does not affect.
    fn payoff(&self, follower: usize, strategy: &[f64], profile: &[f64]) -> f64;

    /// Writes a follower's global best response to the others' part of `profile`.
    fn best_response(&self, follower: usize, strategy: &[f64], profile: &[f64], reply: &mut [f64]) -> Result<()>;

    /// The field F: each follower's gradient in its own variables, end to end.
    fn field(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64>;

    /// ∂F/∂x.
    fn field_jacobian(&self, strategy: &[f64], profile: &[f64]) -> Jacobian;

    /// Adds `weights`ᵀ ∂F/∂π to `gradient`.
    fn field_pullback(&self, strategy: &[f64], profile: &[f64], weights: &[f64], gradient: &mut [f64]);

    /// The leader's objective f and constraints g.
    fn outcome(&self, strategy: &[f64], profile: &[f64]) -> Outcome;

    /// Adds the partial derivatives of `weights.objective` f + `weights.constraints`ᵀ g to the last two arguments.
    fn outcome_gradient(
        &self,
        strategy: &[f64],
        profile: &[f64],
        weights: &Outcome,
        by_strategy: &mut [f64],
        by_profile: &mut [f64],
    );

    /// Every follower's best response at once, for repeated use at one strategy.
    /// Override it to share work between followers or rounds.
    fn responder<'a>(&'a self, strategy: &'a [f64]) -> Responder<'a> {
        Box::new(move |profile, replies| {
            let layout = self.layout();
            (0..layout.followers())
                .try_for_each(|i| self.best_response(i, strategy, profile, &mut replies[layout.range(i)]))
        })
    }

    /// Typical sizes, which make the solvers indifferent to units.
    fn scales(&self) -> Scales {
        Scales::new(self.layout(), 1.0)
    }

    /// The units of the followers' variables and payoffs, if any of those are far from 1.
    fn follower_units(&self) -> Option<&FollowerUnits> {
        None
    }

    /// Whether any [`Row`] of a follower's space depends on the leader's strategy.
    fn spaces_move(&self) -> bool {
        false
    }

    /// Where spaces move: adds to `gradient` the derivative in π of
    /// `weights.coefficients`ᵀ coefficients + `weights.bound` × bound, for one row of one follower.
    fn row_pullback(&self, _follower: usize, _row: usize, _strategy: &[f64], _weights: &Row, _gradient: &mut [f64]) {}

    /// An equilibrium by the game's own means, for when relaxation cycles. Its regret is checked.
    fn fallback(&self, _strategy: &[f64]) -> Option<Vec<f64>> {
        None
    }

    /// For the method `search`: strategies worth trying, and what none can beat.
    fn hints(&self) -> Hints<'_> {
        Box::new(std::iter::empty())
    }

    /// For the method `search`: how to spend its effort, if the hints do not earn what they promise.
    fn effort(&self) -> Effort {
        Effort::new(self.layout())
    }

    /// Named quantities worth showing at a profile, such as each target's chance of attack.
    fn details(&self, _strategy: &[f64], _profile: &[f64]) -> BTreeMap<String, Vec<f64>> {
        BTreeMap::new()
    }
}

/// Maps a profile (the first argument) to everyone's best response (the second).
pub type Responder<'a> = Box<dyn FnMut(&[f64], &mut [f64]) -> Result<()> + 'a>;

/// The leader's objective and constraints, or one number for each of them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outcome {
    /// To be maximised.
    pub objective: f64,
    /// Each holds when it is at most 0.
    pub constraints: Vec<f64>,
}

impl Outcome {
    /// The weights that pick out one constraint, or the objective for `None`.
    pub(crate) fn picking(layout: &Layout, constraint: Option<usize>) -> Self {
        let mut weights = Self { objective: 0.0, constraints: vec![0.0; layout.constraints()] };
        *constraint.map_or(&mut weights.objective, |c| &mut weights.constraints[c]) = 1.0;
        weights
    }
}

/// A follower's strategy space: a box, cut by linear equalities and inequalities.
#[derive(Clone, Debug, PartialEq)]
pub struct Polytope {
    /// May hold −∞.
    pub lower: Vec<f64>,
    /// May hold +∞.
    pub upper: Vec<f64>,
    /// The constraints that are not plain bounds.
    pub rows: Vec<Row>,
}

/// The constraint `coefficients`ᵀ x ≤ `bound`, or = `bound`.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// One for each of the follower's variables.
    pub coefficients: Vec<f64>,
    /// The right-hand side.
    pub bound: f64,
    /// Whether it holds with equality.
    pub equality: bool,
}

impl Polytope {
    /// The probability distributions over `size` actions.
    pub fn simplex(size: usize) -> Self {
        let total = Row { coefficients: vec![1.0; size], bound: 1.0, equality: true };
        Self { lower: vec![0.0; size], upper: vec![f64::INFINITY; size], rows: vec![total] }
    }
}

/// The sizes of a game's parts, and the box that holds the leader's strategy.
#[derive(Clone, Debug)]
pub struct Layout {
    offsets: Vec<usize>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    constraints: usize,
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
        Self { offsets, lower, upper, constraints }
    }

    /// The number of followers.
    pub fn followers(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Where a follower's variables lie in a profile.
    pub fn range(&self, follower: usize) -> Range<usize> {
        self.offsets[follower]..self.offsets[follower + 1]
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

    /// Moves a strategy to the nearest point of its box.
    pub fn project(&self, strategy: &mut [f64]) {
        for ((value, &lower), &upper) in strategy.iter_mut().zip(&self.lower).zip(&self.upper) {
            *value = clamp(*value, lower, upper);
        }
    }

    /// Doing nothing: the strategy nearest to π = 0.
    pub fn idle_strategy(&self) -> Vec<f64> {
        let mut strategy = vec![0.0; self.strategy_len()];
        self.project(&mut strategy);
        strategy
    }

    /// Refuses a strategy of the wrong length, or one outside its box.
    pub fn check_strategy(&self, strategy: &[f64]) -> Result<()> {
        if strategy.len() != self.strategy_len() {
            return Err(Error::plain(format!("must have {} entries, but has {}", self.strategy_len(), strategy.len())));
        }
        for (k, value) in strategy.iter().enumerate() {
            let (lower, upper) = (self.lower[k], self.upper[k]);
            let wanted = match value {
                value if value.is_nan() || value.abs() > MAX_MAGNITUDE => {
                    format!("a number no larger than {MAX_MAGNITUDE:e}")
                }
                value if *value < lower => format!("at least {lower}"),
                value if *value > upper => format!("at most {upper}"),
                _ => continue,
            };
            return Err(Error::new(format!("[{k}]"), format!("must be {wanted}")));
        }
        Ok(())
    }

    /// A flat profile as one vector per follower.
    pub fn split(&self, profile: &[f64]) -> Vec<Vec<f64>> {
        (0..self.followers()).map(|i| profile[self.range(i)].to_vec()).collect()
    }
}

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

    /// Whether an amount of one constraint is too small to count.
    pub(crate) fn is_rounding(&self, constraint: usize, amount: f64) -> bool {
        amount.abs() <= FEASIBILITY_TOLERANCE * self.constraints[constraint]
    }
}
