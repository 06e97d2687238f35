//! The rules that pick one equilibrium among many.

use serde::{Deserialize, Serialize};

use super::{Accuracy, Reached, Relaxation};
use crate::game::Game;
use crate::{Random, Result};

/// How many starts the optimistic and pessimistic oracles choose among.
const EXTREME_STARTS: usize = 16;

/// Which equilibrium the followers reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Oracle {
    /// The one reached from a fresh random start.
    Random,
    /// The one reached from the last equilibrium.
    Tracked,
    /// The leader's best among those reached from many starts.
    Optimistic,
    /// The leader's worst among those reached from many starts.
    Pessimistic,
}

/// An oracle at work: its random starts, and its memory of the last equilibrium.
#[derive(Clone)]
pub struct OracleState {
    oracle: Oracle,
    random: Random,
    last: Option<Reached>,
    /// Solves so far.
    pub calls: usize,
}

impl OracleState {
    pub fn new(oracle: Oracle, random: Random) -> Self {
        Self { oracle, random, last: None, calls: 0 }
    }

    /// The same followers, last seen at `profile`.
    pub fn starting_at(mut self, profile: Vec<f64>) -> Self {
        self.last = Some(Reached::at(profile));
        self
    }

    /// The equilibrium at a strategy, accurate enough for a gradient step.
    pub fn step(&mut self, game: &dyn Game, strategy: &[f64]) -> Result<Reached> {
        let tracking = self.oracle == Oracle::Tracked && self.last.is_some();
        let accuracy = if tracking { Accuracy::TRACKING } else { Accuracy::STEP };
        self.reach(&mut Relaxation::new(game, strategy, accuracy))
    }

    /// The next equilibrium under `relaxation`.
    pub fn reach(&mut self, relaxation: &mut Relaxation) -> Result<Reached> {
        let reached = match self.oracle {
            Oracle::Random => return self.random_solve(relaxation),
            Oracle::Tracked => self.tracked_solve(relaxation)?,
            Oracle::Optimistic => self.extreme(relaxation, 1.0)?,
            Oracle::Pessimistic => self.extreme(relaxation, -1.0)?,
        };
        self.last = Some(reached.clone());
        Ok(reached)
    }

    fn random_solve(&mut self, relaxation: &mut Relaxation) -> Result<Reached> {
        self.calls += 1;
        relaxation.settle(relaxation.game.random_start(relaxation.strategy, &mut self.random))
    }

    fn tracked_solve(&mut self, relaxation: &mut Relaxation) -> Result<Reached> {
        self.calls += 1;
        match &self.last {
            Some(last) => relaxation.follow(last),
            None => relaxation.settle(relaxation.game.centre(relaxation.strategy)),
        }
    }

    /// The last pick competes too, so that a rare equilibrium, once found, is not lost again.
    fn extreme(&mut self, relaxation: &mut Relaxation, sign: f64) -> Result<Reached> {
        let Relaxation { game, strategy, .. } = *relaxation;
        let rank = |reached: &Reached| (reached.settled, sign * game.outcome(strategy, &reached.profile).objective);
        let mut pick = match self.last {
            Some(_) => self.tracked_solve(relaxation)?,
            None => self.random_solve(relaxation)?,
        };
        for _ in 1..EXTREME_STARTS {
            let rival = self.random_solve(relaxation)?;
            if rank(&rival) > rank(&pick) {
                pick = rival;
            }
        }
        Ok(pick)
    }
}
