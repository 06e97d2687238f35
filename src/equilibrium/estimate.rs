//! What a strategy earns on average over the equilibria that an oracle reaches.

use std::collections::BTreeMap;

use serde::Serialize;

use super::relax::{negligible, prices};
use super::{Reached, regret, same_equilibrium};
use crate::Result;
use crate::game::{Game, Layout, Outcome, Proof, Scales};
use crate::numerics::statistics::mean_and_error;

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
    /// Whether it is proved, and not only sampled, that no follower can gain more than `regret` from `profile`.
    pub certified: bool,
    /// At `profile`: one for each constraint that the followers share.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub prices: Vec<f64>,
    /// In a typed game: each follower's payoff at `profile`, as typed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub payoffs: Vec<f64>,
    /// In a typed game: each named expression that has one value at `profile`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number>"))]
    pub values: BTreeMap<String, f64>,
    /// Where the followers did not settle and the game can tell: why, as a sentence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why_unsettled: Option<String>,
    /// Where the game is too large for a method that would otherwise have been used: which, as a sentence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ruled_out: Option<String>,
}

impl Estimate {
    /// At a profile that breaks a follower's constraints, and so is no equilibrium.
    pub(crate) fn without_a_choice(game: &dyn Game, strategy: &[f64], profile: Vec<f64>) -> Result<Self> {
        let reached = Reached::at(profile);
        let outcomes = vec![reached.outcome(game, strategy)?];
        let sample = Sample { outcomes, groups: vec![Group { reached, count: 1, regret: 0.0 }], ..Sample::default() };
        Ok(Self { feasible: false, distinct: 0, ..sample.estimate(game, &game.scales()) })
    }

    /// See [`Layout::as_typed`].
    pub(crate) fn into_typed(mut self, layout: &Layout) -> Self {
        self.samples.iter_mut().chain([&mut self.objective]).for_each(|value| *value = layout.as_typed(*value));
        self
    }
}

/// Equilibria gathered one at a time, so that the gathering can be paused.
#[derive(Clone, Default)]
pub struct Sample {
    outcomes: Vec<Outcome>,
    last_end: Vec<f64>,
    groups: Vec<Group>,
    fallback: bool,
    /// Whether an oracle that picks the best or the worst found only one to pick.
    pub uncontested: bool,
    /// The leader's payoff at an equilibrium that is known to exist, though no random start may reach it.
    pub rival: Option<f64>,
    /// What [`Self::examine`] found.
    certified: bool,
    prices: Vec<f64>,
    payoffs_and_values: (Vec<f64>, BTreeMap<String, f64>),
    why_unsettled: Option<String>,
}

/// Solves that ended at the same point.
#[derive(Clone)]
struct Group {
    /// It counts as settled only if its regret is negligible too.
    reached: Reached,
    count: usize,
    regret: f64,
}

impl Sample {
    /// Returns the outcome of the new equilibrium.
    pub fn add(
        &mut self,
        game: &dyn Game,
        scales: &Scales,
        strategy: &[f64],
        mut reached: Reached,
    ) -> Result<&Outcome> {
        // Most solves end exactly where the last one did.
        let repeated = self.outcomes.last().filter(|_| self.last_end == reached.profile).cloned();
        self.outcomes.push(repeated.map_or_else(|| reached.outcome(game, strategy), Ok)?);
        self.last_end.clone_from(&reached.profile);
        self.fallback |= reached.fallback;
        match self.groups.iter_mut().find(|group| same_equilibrium(game, &group.reached.profile, &reached.profile)) {
            Some(group) => group.count += 1,
            None => {
                let regret = regret(game, strategy, &reached.profile)?;
                reached.settled &= negligible(regret, scales.payoff);
                self.groups.push(Group { reached, count: 1, regret });
            }
        }
        Ok(&self.outcomes[self.outcomes.len() - 1])
    }

    pub fn unsettled(&self) -> usize {
        self.groups.iter().filter(|group| !group.reached.settled).map(|group| group.count).sum()
    }

    /// Where every start ended, if that is one place.
    pub fn only_end(&self) -> Option<&[f64]> {
        if let [only] = &self.groups[..] { Some(&only.reached.profile) } else { None }
    }

    fn commonest(&self) -> Option<&Group> {
        self.groups.iter().rev().max_by_key(|group| (group.reached.settled, group.count))
    }

    /// The slower questions, for a sample that is to be reported. One that is refuted must be taken again, and until then
    /// counts as unsettled.
    pub fn examine(&mut self, game: &dyn Game, strategy: &[f64]) -> Proof {
        let Some(Group { reached, regret, .. }) = self.commonest().cloned() else { return Proof::Open };
        let proof = game.followers().certify(game, strategy, &reached.profile, regret);
        (self.certified, self.prices) = (proof == Proof::Proved, prices(game, strategy, &reached));
        self.payoffs_and_values = game.payoffs_and_values(strategy, &reached.profile);
        let unsettled = self.groups.iter().find(|group| !group.reached.settled);
        self.why_unsettled =
            unsettled.and_then(|group| game.followers().why_unsettled(strategy, &group.reached.profile));
        self.groups.iter_mut().for_each(|group| group.reached.settled &= proof != Proof::Refuted);
        proof
    }

    /// Up to `most` of the different equilibria, each with its share of the starts that reached those.
    pub fn shares(&self, most: usize) -> Vec<(Reached, f64)> {
        let groups = &self.groups[..most.min(self.groups.len())];
        let total: usize = groups.iter().map(|group| group.count).sum();
        groups.iter().map(|group| (group.reached.clone(), group.count as f64 / total as f64)).collect()
    }

    pub fn estimate(&self, game: &dyn Game, scales: &Scales) -> Estimate {
        let (objective, objective_error) = mean_and_error(self.outcomes.iter().map(|outcome| outcome.objective));
        // One more start might have reached it.
        let unseen = self.rival.map_or(0.0, |rival| (rival - objective).abs() / self.outcomes.len() as f64);
        let (constraints, constraint_errors): (Vec<f64>, Vec<f64>) = (0..game.layout().constraints())
            .map(|c| mean_and_error(self.outcomes.iter().map(|outcome| outcome.constraints[c])))
            .unzip();
        let commonest = self.commonest();
        Estimate {
            profile: commonest.map_or_else(Vec::new, |group| game.layout().split(&group.reached.profile)),
            objective,
            objective_error: objective_error.max(unseen),
            feasible: scales.feasible(&constraints),
            constraints,
            constraint_errors,
            regret: commonest.map_or(0.0, |group| group.regret),
            samples: self.outcomes.iter().map(|outcome| outcome.objective).collect(),
            distinct: self.groups.iter().filter(|group| group.reached.settled).count(),
            unsettled: self.unsettled(),
            fallback: self.fallback,
            certified: self.certified,
            prices: self.prices.clone(),
            payoffs: self.payoffs_and_values.0.clone(),
            values: self.payoffs_and_values.1.clone(),
            why_unsettled: self.why_unsettled.clone(),
            ruled_out: game.followers().ruled_out(),
        }
    }
}
