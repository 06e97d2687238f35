//! What the engine asks of any game's followers: to settle, measure regret, certify, break ties and linearise.

use super::{Game, Layout, Unknown};
use crate::{Error, Result};

/// The defaults are for followers who are known only by their best responses on polytopes. The engine measures the regret
/// of every equilibrium that it is given here.
pub trait Followers {
    fn settling(&self) -> Settling {
        Settling::Relaxation
    }

    /// For [`Settling::Newton`]: where the followers end up from `start`, and whether that is an equilibrium.
    fn solve_conditions(&self, _strategy: &[f64], start: &[f64]) -> Result<(Vec<f64>, bool)> {
        Ok((start.to_vec(), false))
    }

    /// A sentence on why they do not settle near `profile`.
    fn why_unsettled(&self, _strategy: &[f64], _profile: &[f64]) -> Option<String> {
        None
    }

    /// How sure it is that all starts reach one equilibrium, once some have.
    fn agreement(&self) -> Agreement {
        Agreement::Unknown
    }

    /// Starts that lie far from the random ones, and so show equilibria that those seldom reach.
    fn far_starts(&self, _strategy: &[f64]) -> Vec<Vec<f64>> {
        Vec::new()
    }

    /// The most that any follower gains by deviating alone.
    fn regret(&self, game: &dyn Game, strategy: &[f64], profile: &[f64]) -> Result<f64> {
        let layout = game.layout();
        let mut deviation = profile.to_vec();
        let mut most = 0.0_f64;
        for i in 0..layout.followers() {
            let own = layout.range(i);
            game.best_response(i, strategy, profile, &mut deviation[own.clone()])?;
            let gain = game.payoff(i, strategy, &deviation) - game.payoff(i, strategy, profile);
            if !gain.is_finite() {
                return Err(Error::plain(format!(
                    "follower {}'s payoff is undefined where the followers end up",
                    i + 1
                )));
            }
            most = most.max(gain);
            deviation[own.clone()].copy_from_slice(&profile[own]);
        }
        Ok(most)
    }

    /// Tries to prove that no follower can gain more than `regret`.
    fn certify(&self, game: &dyn Game, _strategy: &[f64], _profile: &[f64], _regret: f64) -> Proof {
        if game.replies_are_exact() { Proof::Proved } else { Proof::Open }
    }

    /// The leader's best (`sign` 1) or worst (−1) among all the equilibria, if that can be found exactly.
    fn extreme(&self, _strategy: &[f64], _sign: f64) -> Option<Vec<f64>> {
        None
    }

    /// The same among those that followers who are indifferent at `profile` may move to, if that is another.
    fn break_ties(&self, _strategy: &[f64], _profile: &[f64], _sign: f64) -> Option<Vec<f64>> {
        None
    }

    /// Whether they may be indifferent at `profile` in a game that is too large for that to be followed up.
    fn leaves_ties_open(&self, _strategy: &[f64], _profile: &[f64]) -> bool {
        false
    }

    /// A sentence on the methods that the game is too large for.
    fn ruled_out(&self) -> Option<String> {
        None
    }

    /// Whether [`Game::field`] and [`Game::space`] say all that there is to their conditions.
    fn are_on_polytopes(&self) -> bool {
        true
    }

    /// The conditions of an equilibrium that is not on polytopes.
    fn linearise(&self, _strategy: &[f64], _profile: &[f64]) -> Option<Box<dyn Linearised>> {
        None
    }

    /// One for each constraint that they share.
    fn prices(&self, _strategy: &[f64], _profile: &[f64]) -> Vec<f64> {
        Vec::new()
    }
}

/// The followers of every game that does not bring its own.
pub struct BestResponding;

impl Followers for BestResponding {}

/// How an equilibrium is found from a start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Settling {
    Relaxation,
    /// Relaxation gets fewer rounds, since a start from which Newton's method fails too is hopeless.
    RelaxationThenNewton,
    Newton,
    /// The followers do not affect each other, so their replies are an equilibrium.
    OneRound,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Agreement {
    /// Every start that the settings allow is taken.
    Unknown,
    /// Starts are costly. If this many agree, and the far starts do too, no more are taken unless the settings ask.
    After(usize),
    /// No strategy has two equilibria.
    Proved,
}

impl Agreement {
    /// How many starts that agree will do.
    pub fn starts(self) -> usize {
        match self {
            Self::Unknown => usize::MAX,
            Self::After(starts) => starts,
            Self::Proved => 1,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    Proved,
    /// Nothing better was found, but the work ran out.
    Open,
    /// A better reply was found, and the followers know of it from now on.
    Refuted,
}

impl Proof {
    /// Of two claims together.
    pub fn and(self, other: Self) -> Self {
        if self == Self::Refuted || other == Self::Proved { self } else { other }
    }
}

/// An equilibrium's conditions, ready for derivatives.
pub trait Linearised {
    fn is_singular(&self) -> bool;

    /// Adds `by_profile`ᵀ dx/dπ to `gradient`. `None` if that is undefined.
    fn pull_back(&self, by_profile: &[f64], gradient: &mut [f64]) -> Option<()>;

    fn unknowns(&self, layout: &Layout) -> Vec<Unknown>;

    /// Adds the conditions' derivatives in the unknowns and in the strategy to rows of zeros. `None` if they are undefined.
    fn write_out(&self, by_unknowns: &mut [Vec<f64>], by_strategy: &mut [Vec<f64>]) -> Option<()>;
}
