//! What the engine needs to know about a game.
//!
//! The leader's *strategy* π is a flat vector inside a box. A *profile* x holds every
//! follower's variables, end to end. Everyone maximises.

mod advice;
mod followers;
mod jacobian;
mod kkt_system;
mod layout;
mod spread;
mod units;

use std::borrow::Cow;
use std::collections::BTreeMap;

pub use nalgebra::DMatrix;

pub use crate::numerics::polytope::{Polytope, Row};
use crate::vector::dot;
use crate::{Random, Result};
pub use advice::{Effort, Hint, Hints};
pub(crate) use advice::{HintSender, Neighbours, Ties};
pub(crate) use followers::{Agreement, Followers, Linearised, Proof, Settling};
pub use jacobian::{Block, Jacobian, Tile};
pub use kkt_system::{KktSystem, Unknown};
pub use layout::Layout;
pub(crate) use spread::latin_hypercube;
pub use units::{FollowerUnits, Scales};
pub(crate) use units::{relative_distance, same_equilibrium};

/// No number in a game or a strategy may be larger than this, so that products stay finite.
pub(crate) const MAX_MAGNITUDE: f64 = 1e15;

/// A leader-follower game. A new game is one type that implements this, as in `examples/own-game`.
///
/// A game must write the first three groups. The rest have defaults, and most games need none of them.
///
/// | Group | Methods |
/// | --- | --- |
/// | Who chooses what | [`layout`](Self::layout), [`space`](Self::space), [`centre`](Self::centre), [`random_start`](Self::random_start) |
/// | Who gets what | [`payoff`](Self::payoff), [`best_response`](Self::best_response), [`outcome`](Self::outcome) |
/// | Derivatives | [`field`](Self::field), [`field_jacobian`](Self::field_jacobian), [`field_pullback`](Self::field_pullback), [`outcome_gradient`](Self::outcome_gradient) |
/// | If its numbers are far from 1 | [`scales`](Self::scales), [`follower_units`](Self::follower_units) |
/// | If the leader moves a follower's constraints | [`spaces_move`](Self::spaces_move), [`row_pullback`](Self::row_pullback) |
/// | To find equilibria faster or more surely | [`responder`](Self::responder), [`fallback`](Self::fallback) |
/// | To help the search | [`hints`](Self::hints), [`effort`](Self::effort) |
/// | If its best responses are proved | [`replies_are_exact`](Self::replies_are_exact) |
/// | For display | [`details`](Self::details) |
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

    /// The leader's objective f and constraints g.
    fn outcome(&self, strategy: &[f64], profile: &[f64]) -> Outcome;

    /// The field F: each follower's gradient in its own variables, end to end.
    fn field(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64>;

    /// ∂F/∂x.
    fn field_jacobian(&self, strategy: &[f64], profile: &[f64]) -> Jacobian;

    /// Adds `weights`ᵀ ∂F/∂π to `gradient`.
    fn field_pullback(&self, strategy: &[f64], profile: &[f64], weights: &[f64], gradient: &mut [f64]);

    /// Adds the partial derivatives of `weights.objective` f + `weights.constraints`ᵀ g to the last two arguments.
    fn outcome_gradient(
        &self,
        strategy: &[f64],
        profile: &[f64],
        weights: &Outcome,
        by_strategy: &mut [f64],
        by_profile: &mut [f64],
    );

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

    /// Every follower's best response at once, for repeated use at one strategy.
    /// Override it to share work between followers or rounds.
    fn responder<'a>(&'a self, strategy: &'a [f64]) -> Responder<'a> {
        Box::new(move |profile, replies| {
            let layout = self.layout();
            (0..layout.followers())
                .try_for_each(|i| self.best_response(i, strategy, profile, &mut replies[layout.range(i)]))
        })
    }

    /// An equilibrium by the game's own means, for when relaxation cycles. Its regret is checked.
    fn fallback(&self, _strategy: &[f64]) -> Option<Vec<f64>> {
        None
    }

    /// For the method `search`: strategies worth trying, and what none can beat.
    fn hints(&self) -> Hints<'_> {
        Box::new(std::iter::empty())
    }

    /// For the method `search`: how to spend its effort, if the hints earn less than they predict.
    fn effort(&self) -> Effort {
        Effort::new(self.layout())
    }

    /// Whether [`best_response`](Self::best_response) is global by proof, and not by sampling. Results then say `certified`.
    fn replies_are_exact(&self) -> bool {
        false
    }

    /// [`Self::hints`], for a game that can use the leader's outlook on ties.
    #[doc(hidden)]
    fn hints_with(&self, _ties: Ties) -> Hints<'_> {
        self.hints()
    }

    /// How the followers settle, break ties and are certified. The default goes by the methods above.
    #[doc(hidden)]
    fn followers(&self) -> &dyn Followers {
        &followers::BestResponding
    }

    /// Whether some strategy within `radii` earns `gain` more, on this equilibrium or on one that borders on it.
    #[doc(hidden)]
    fn neighbours(&self, _strategy: &[f64], _profile: &[f64], _radii: &[f64], _gain: f64) -> Neighbours {
        Neighbours::MayBeBetter(Vec::new())
    }

    /// What a typed game reports beside a profile: each follower's payoff, and each named expression's value.
    #[doc(hidden)]
    fn payoffs_and_values(&self, _strategy: &[f64], _profile: &[f64]) -> (Vec<f64>, BTreeMap<String, f64>) {
        Default::default()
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

    /// The sum of an outcome's parts, with these as their weights.
    pub(crate) fn dot(&self, outcome: &Self) -> f64 {
        self.objective * outcome.objective + dot(&self.constraints, &outcome.constraints)
    }
}
