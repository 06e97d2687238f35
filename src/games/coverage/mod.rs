//! The textbook security game. The strategy is each target's chance of being covered, and each type of attacker is a follower.
//! An attacker who is indifferent attacks the target that is best for the defender.

mod data;
mod levelling;
mod patrols;
mod type_tree;

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::game::{
    Agreement, Effort, Followers, Game, Hint, HintSender, Hints, Jacobian, Layout, Outcome, Polytope, Scales, Settling,
};
use crate::vector::{dot, largest, magnitude, sum};
use crate::{Random, Result};
pub use data::CoverageGame;
use data::{AttackerType, Stakes};

/// An attacker is indifferent within this share of the spread of its payoffs, and within their own rounding.
const TIE: f64 = 1e-9;
const ROUNDING: f64 = 1e-15;

pub struct Coverage {
    layout: Layout,
    resources: f64,
    types: Vec<AttackerType>,
    /// For each type, the most that it overlooks.
    ties: Vec<f64>,
    targets: Polytope,
}

impl Coverage {
    fn new(CoverageGame { resources, types, .. }: &CoverageGame) -> Self {
        let count = types[0].defender.covered.len();
        let tie = |Stakes { covered, uncovered }: &Stakes| ROUNDING * magnitude(covered).max(magnitude(uncovered));
        Self {
            layout: Layout::new(types.iter().map(|_| count), std::iter::repeat_n((0.0, 1.0), count), 1),
            resources: *resources,
            ties: types.iter().map(|kind| TIE * kind.attacker.spread() + tie(&kind.attacker)).collect(),
            types: types.clone(),
            targets: Polytope::simplex(count),
        }
    }

    fn count(&self) -> usize {
        self.layout.strategy_len()
    }

    fn values(&self, stakes: &Stakes, coverage: &[f64]) -> Vec<f64> {
        (0..self.count()).map(|target| stakes.at(target, coverage)).collect()
    }

    fn attacked(&self, kind: usize, coverage: &[f64]) -> usize {
        let (AttackerType { attacker, defender, .. }, tie) = (&self.types[kind], self.ties[kind]);
        let values = self.values(attacker, coverage);
        let best = largest(values.iter().copied());
        let tied = (0..self.count()).filter(|&target| values[target] >= best - tie);
        let better = |pick: usize, next: usize| {
            if defender.at(next, coverage) > defender.at(pick, coverage) { next } else { pick }
        };
        tied.reduce(better).unwrap_or_default()
    }

    /// The defender's mean payoff.
    fn earns(&self, coverage: &[f64]) -> f64 {
        let part =
            |(k, kind): (usize, &AttackerType)| kind.chance * kind.defender.at(self.attacked(k, coverage), coverage);
        self.types.iter().enumerate().map(part).sum()
    }

    fn defenders_spread(&self) -> f64 {
        largest(self.types.iter().map(|kind| kind.defender.spread()))
    }
}

impl Game for Coverage {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn space(&self, _: usize, _: &[f64]) -> Cow<'_, Polytope> {
        Cow::Borrowed(&self.targets)
    }

    fn centre(&self, _: &[f64]) -> Vec<f64> {
        vec![1.0 / self.count() as f64; self.layout.profile_len()]
    }

    fn random_start(&self, strategy: &[f64], _: &mut Random) -> Vec<f64> {
        self.centre(strategy)
    }

    fn payoff(&self, kind: usize, strategy: &[f64], profile: &[f64]) -> f64 {
        dot(&self.values(&self.types[kind].attacker, strategy), &profile[self.layout.range(kind)])
    }

    fn best_response(&self, kind: usize, strategy: &[f64], _: &[f64], reply: &mut [f64]) -> Result<()> {
        reply.fill(0.0);
        reply[self.attacked(kind, strategy)] = 1.0;
        Ok(())
    }

    fn outcome(&self, strategy: &[f64], profile: &[f64]) -> Outcome {
        let part =
            |(kind, own): (&AttackerType, &[f64])| kind.chance * dot(&self.values(&kind.defender, strategy), own);
        let objective = self.types.iter().zip(profile.chunks(self.count())).map(part).sum();
        Outcome { objective, constraints: vec![sum(strategy) - self.resources] }
    }

    fn field(&self, strategy: &[f64], _: &[f64]) -> Vec<f64> {
        self.types.iter().flat_map(|kind| self.values(&kind.attacker, strategy)).collect()
    }

    fn field_jacobian(&self, _: &[f64], profile: &[f64]) -> Jacobian {
        Jacobian::Tiles { diagonal: vec![0.0; profile.len()], tiles: Vec::new() }
    }

    fn field_pullback(&self, _: &[f64], _: &[f64], weights: &[f64], gradient: &mut [f64]) {
        for (kind, weights) in self.types.iter().zip(weights.chunks(self.count())) {
            (0..self.count()).for_each(|target| gradient[target] += weights[target] * kind.attacker.slope(target));
        }
    }

    fn outcome_gradient(
        &self,
        strategy: &[f64],
        profile: &[f64],
        weights: &Outcome,
        by_strategy: &mut [f64],
        by_profile: &mut [f64],
    ) {
        by_strategy.iter_mut().for_each(|slope| *slope += weights.constraints[0]);
        for (entry, attack) in profile.iter().enumerate() {
            let (AttackerType { chance, defender, .. }, target) =
                (&self.types[entry / self.count()], entry % self.count());
            by_strategy[target] += weights.objective * chance * attack * defender.slope(target);
            by_profile[entry] += weights.objective * chance * defender.at(target, strategy);
        }
    }

    fn scales(&self) -> Scales {
        let payoff = largest(self.types.iter().map(|kind| kind.attacker.spread()));
        Scales { objective: self.defenders_spread(), payoff, ..Scales::new(&self.layout, 1.0) }
    }

    fn hints(&self) -> Hints<'_> {
        HintSender::hints(move |sender| async move {
            let (strategy, bound) =
                if self.can_be_levelled() { self.level() } else { self.branch_over_types(&sender).await };
            sender.give(Hint::Bound { value: bound, proved: true }).await;
            sender.give(Hint::Start { promise: Some(self.earns(&strategy)), strategy }).await;
        })
    }

    fn effort(&self) -> Effort {
        Effort { scattered: 0, polish: false, runs_algorithm_1: false, ..Effort::new(&self.layout) }
    }

    fn replies_are_exact(&self) -> bool {
        true
    }

    fn followers(&self) -> &dyn Followers {
        &Attackers
    }

    fn details(&self, strategy: &[f64], _: &[f64]) -> BTreeMap<String, Vec<f64>> {
        let defender = self.types.iter().flat_map(|kind| self.values(&kind.defender, strategy));
        let details = [
            ("attackerValues", self.field(strategy, &[])),
            ("defenderValues", defender.collect()),
            ("levelled", vec![f64::from(self.can_be_levelled())]),
            ("week", patrols::week(strategy)),
            ("evenly", vec![self.earns(&self.even_coverage())]),
            ("mostValuable", vec![self.earns(&self.most_valuable_coverage())]),
        ];
        details.into_iter().map(|(name, values)| (name.into(), values)).collect()
    }
}

/// They do not affect each other, and their ties have one rule.
struct Attackers;

impl Followers for Attackers {
    fn settling(&self) -> Settling {
        Settling::OneRound
    }

    fn agreement(&self) -> Agreement {
        Agreement::Proved
    }
}
