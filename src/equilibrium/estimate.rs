//! What a strategy earns on average over the equilibria that an oracle reaches.

use serde::Serialize;

use super::relax::negligible;
use super::{Reached, regret};
use crate::Result;
use crate::game::{Game, Outcome, Scales};
use crate::vector::{distance, magnitude, mean_and_error};

/// A strategy's value, measured over one or more equilibria.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Estimate {
    /// The commonest equilibrium, one vector per follower.
    pub profile: Vec<Vec<f64>>,
    /// The leader's mean payoff.
    pub objective: f64,
    /// Its standard error.
    pub objective_error: f64,
    /// The mean of each constraint.
    pub constraints: Vec<f64>,
    /// Their standard errors.
    pub constraint_errors: Vec<f64>,
    /// Whether every mean constraint holds, up to rounding.
    pub feasible: bool,
    /// The most that any follower gains by deviating alone from `profile`.
    pub regret: f64,
    /// The leader's payoff from each start.
    pub samples: Vec<f64>,
    /// How many different equilibria were reached.
    pub distinct: usize,
    /// From how many starts the followers reached no equilibrium.
    pub unsettled: usize,
    /// Whether relaxation cycled from any start, so that another method found the equilibrium.
    pub fallback: bool,
}

/// Equilibria gathered one at a time, so that the gathering can be paused.
#[derive(Default)]
pub struct Sample {
    outcomes: Vec<Outcome>,
    groups: Vec<Group>,
    fallback: bool,
}

/// Solves that ended at the same point.
struct Group {
    profile: Vec<f64>,
    count: usize,
    regret: f64,
    settled: bool,
}

impl Sample {
    /// Returns the outcome of the new equilibrium.
    pub fn add(&mut self, game: &dyn Game, scales: &Scales, strategy: &[f64], reached: Reached) -> Result<&Outcome> {
        self.outcomes.push(reached.outcome(game, strategy)?);
        self.fallback |= reached.fallback;
        let Reached { profile, settled, .. } = reached;
        let near = 1e-5 * magnitude(&profile).max(1.0);
        match self.groups.iter_mut().find(|group| distance(&group.profile, &profile) < near) {
            Some(group) => group.count += 1,
            None => {
                let regret = regret(game, strategy, &profile)?;
                self.groups.push(Group {
                    profile,
                    count: 1,
                    regret,
                    settled: settled && negligible(regret, scales.payoff),
                });
            }
        }
        Ok(&self.outcomes[self.outcomes.len() - 1])
    }

    /// The different flat profiles reached, each with its number of starts.
    pub fn profiles(&self) -> impl Iterator<Item = (&[f64], usize)> {
        self.groups.iter().map(|group| (&group.profile[..], group.count))
    }

    pub fn estimate(&self, game: &dyn Game, scales: &Scales) -> Estimate {
        let (objective, objective_error) = mean_and_error(self.outcomes.iter().map(|outcome| outcome.objective));
        let (constraints, constraint_errors): (Vec<f64>, Vec<f64>) = (0..game.layout().constraints())
            .map(|c| mean_and_error(self.outcomes.iter().map(|outcome| outcome.constraints[c])))
            .unzip();
        let commonest = self.groups.iter().rev().max_by_key(|group| (group.settled, group.count));
        Estimate {
            profile: commonest.map_or_else(Vec::new, |group| game.layout().split(&group.profile)),
            objective,
            objective_error,
            feasible: scales.feasible(&constraints),
            constraints,
            constraint_errors,
            regret: commonest.map_or(0.0, |group| group.regret),
            samples: self.outcomes.iter().map(|outcome| outcome.objective).collect(),
            distinct: self.groups.iter().filter(|group| group.settled).count(),
            unsettled: self.groups.iter().filter(|group| !group.settled).map(|group| group.count).sum(),
            fallback: self.fallback,
        }
    }
}
