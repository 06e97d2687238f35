//! The rules that pick one equilibrium among many.

use serde::{Deserialize, Serialize};

use super::{Accuracy, Reached, Relaxation, same_equilibrium};
use crate::game::{Agreement, Game, Settling, Ties};
use crate::{Random, Result};

/// How many starts the optimistic and pessimistic oracles choose among.
const EXTREME_STARTS: usize = 16;
/// At how many of the equilibria that those reach ties are broken.
const MOST_TIE_BREAKS: usize = 4;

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
    /// The leader's best: of all in a linear-quadratic game, and otherwise of those reached from many starts.
    Optimistic,
    /// The leader's worst, among the same.
    Pessimistic,
}

impl Oracle {
    /// The optimist's or the pessimist's equilibrium, where the game can name it exactly.
    pub(crate) fn exact_pick(self, game: &dyn Game, strategy: &[f64]) -> Option<Vec<f64>> {
        match self.ties() {
            Ties::For => game.followers().extreme(strategy, 1.0),
            Ties::Against => game.followers().extreme(strategy, -1.0),
            Ties::Either => None,
        }
    }

    pub(crate) fn ties(self) -> Ties {
        match self {
            Self::Optimistic => Ties::For,
            Self::Pessimistic => Ties::Against,
            Self::Random | Self::Tracked => Ties::Either,
        }
    }
}

/// An oracle at work: its random starts, and its memory of the last equilibrium.
#[derive(Clone)]
pub struct OracleState {
    oracle: Oracle,
    random: Random,
    last: Option<Reached>,
    start: Vec<f64>,
    /// Solves so far.
    pub calls: usize,
    /// Whether the last pick of the best or the worst may have had rivals.
    pub contested: bool,
}

impl OracleState {
    pub fn new(oracle: Oracle, random: Random) -> Self {
        Self { oracle, random, last: None, start: Vec::new(), calls: 0, contested: true }
    }

    /// The same followers, last seen at `profile`.
    pub fn starting_at(mut self, profile: Vec<f64>) -> Self {
        self.last = Some(Reached::at(profile));
        self
    }

    /// Where the last solve began. The optimist and the pessimist have no one start.
    pub fn start(&self) -> Option<&[f64]> {
        (self.oracle.ties() == Ties::Either).then_some(&self.start)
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
        self.start = relaxation.game.random_start(relaxation.strategy, &mut self.random);
        relaxation.settle(self.start.clone())
    }

    fn tracked_solve(&mut self, relaxation: &mut Relaxation) -> Result<Reached> {
        self.calls += 1;
        let Some(last) = &self.last else {
            self.start = relaxation.game.centre(relaxation.strategy);
            return relaxation.settle(self.start.clone());
        };
        self.start.clone_from(&last.profile);
        relaxation.follow(last)
    }

    /// The last pick competes too, so that a rare equilibrium, once found, is not lost again.
    fn extreme(&mut self, relaxation: &mut Relaxation, sign: f64) -> Result<Reached> {
        let Relaxation { game, strategy, .. } = *relaxation;
        let (followers, settling) = (game.followers(), game.followers().settling());
        if let Some(profile) = followers.extreme(strategy, sign) {
            (self.calls, self.contested) = (self.calls + 1, followers.agreement() != Agreement::Proved);
            return Ok(Reached::at(profile));
        }
        // Where the followers do not affect each other, their equilibria are all ties.
        let starts =
            if settling == Settling::OneRound { 1 } else { followers.agreement().starts().min(EXTREME_STARTS) };
        let mut found: Vec<Reached> = Vec::new();
        let add = |found: &mut Vec<Reached>, reached: Reached| {
            if found.iter().all(|known| !same_equilibrium(game, &known.profile, &reached.profile)) {
                found.push(reached);
            }
        };
        for start in 0..EXTREME_STARTS {
            let hopeless =
                settling != Settling::Relaxation && start > 1 && found.iter().all(|reached| !reached.settled);
            if hopeless || (start >= starts && found.len() == 1) {
                break;
            }
            let tracks = start == 0 && self.last.is_some();
            add(&mut found, if tracks { self.tracked_solve(relaxation)? } else { self.random_solve(relaxation)? });
        }
        if starts > 1 && found.iter().any(|reached| reached.settled) {
            let far = followers.far_starts(strategy);
            self.calls += far.len();
            far.into_iter().filter_map(|start| relaxation.settle(start).ok()).for_each(|end| add(&mut found, end));
        }
        for k in 0..found.len().min(MOST_TIE_BREAKS) {
            let other = found[k].settled.then(|| followers.break_ties(strategy, &found[k].profile, sign)).flatten();
            found.extend(other.map(Reached::at));
        }
        self.contested = found.len() > 1 || starts == 1 || followers.agreement() == Agreement::Unknown;
        let rank = |reached: &Reached| {
            let outcome = game.outcome(strategy, &reached.profile);
            // An optimist counts on an equilibrium that keeps to its constraints.
            let allowed = sign < 0.0 || outcome.constraints.is_empty() || game.scales().feasible(&outcome.constraints);
            (reached.settled, allowed, sign * outcome.objective)
        };
        let first = found.remove(0);
        Ok(found.into_iter().fold(first, |pick, rival| if rank(&rival) > rank(&pick) { rival } else { pick }))
    }
}
