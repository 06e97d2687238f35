//! A leader who mixes its plans, and followers who answer the mix by logit choice. Selection and commitment games become
//! this when they have a rationality.
//!
//! Only the proportions of a strategy count. So entry k of a gradient is the slope on the way from the mix to plan k.

pub mod peaks;

use std::borrow::Cow;

use super::logit::table::{Contraction, outer_product};
use super::logit::{FINEST_UNIT, Logit};
use crate::game::{Effort, Game, Hint, HintSender, Hints, Jacobian, Layout, Outcome, Polytope, Responder, Scales};
use crate::vector::{LEAST_UNIT, add_scaled, dot, largest, range, sum};
use crate::{Random, Result};

/// Up to this many payoffs, a search can afford all of Algorithm 1.
const FEW_PAYOFFS: usize = 2000;
/// The starts by which the game compares its own hints.
const HINT_SEED: u32 = 0;

pub struct Mixing {
    logit: Logit,
    /// For each plan: each follower's table in turn.
    followers: Vec<Vec<f64>>,
    /// For each plan: the leader's table.
    leader: Vec<Vec<f64>>,
}

impl Mixing {
    /// Requires at least one plan, and tables of the given shape.
    pub fn new(shape: &[usize], followers: Vec<Vec<f64>>, leader: Vec<Vec<f64>>, rationality: f64) -> Self {
        Self { logit: Logit::new(Layout::mixing(shape.iter().copied(), leader.len()), rationality), followers, leader }
    }

    fn blend(&self, plans: &[Vec<f64>], strategy: &[f64]) -> Vec<f64> {
        let mut blend = vec![0.0; plans[0].len()];
        plans.iter().zip(self.chances(strategy)).for_each(|(plan, chance)| add_scaled(&mut blend, chance, plan));
        blend
    }

    fn chances(&self, strategy: &[f64]) -> Vec<f64> {
        let mut chances = strategy.to_vec();
        self.logit.layout.normalise(&mut chances);
        chances
    }

    /// Turns a derivative in the entries of the blend into one in the strategy, and adds that to `gradient`.
    fn pull_back(&self, plans: &[Vec<f64>], strategy: &[f64], by_blend: &[f64], gradient: &mut [f64]) {
        let slopes: Vec<f64> = plans.iter().map(|plan| dot(plan, by_blend)).collect();
        let (mean, total) = (dot(&slopes, &self.chances(strategy)), sum(strategy));
        let total = if total < f64::MIN_POSITIVE { 1.0 } else { total };
        gradient.iter_mut().zip(slopes).for_each(|(entry, slope)| *entry += (slope - mean) / total);
    }

    fn action_values(&self, follower: usize, tables: &[f64], profile: &[f64]) -> Vec<f64> {
        let (table, mixes) = (self.logit.table(tables, follower), self.logit.mixes(profile));
        Contraction::default().keep(table, &mixes, follower, follower).to_vec()
    }
}

impl Game for Mixing {
    fn replies_are_exact(&self) -> bool {
        true
    }

    fn layout(&self) -> &Layout {
        &self.logit.layout
    }

    fn space(&self, follower: usize, _: &[f64]) -> Cow<'_, Polytope> {
        Cow::Borrowed(&self.logit.spaces[follower])
    }

    fn centre(&self, _: &[f64]) -> Vec<f64> {
        self.logit.uniform_play()
    }

    fn random_start(&self, _: &[f64], random: &mut Random) -> Vec<f64> {
        self.logit.random_play(random)
    }

    fn payoff(&self, follower: usize, strategy: &[f64], profile: &[f64]) -> f64 {
        let values = self.action_values(follower, &self.blend(&self.followers, strategy), profile);
        self.logit.payoff(follower, &values, profile)
    }

    fn best_response(&self, follower: usize, strategy: &[f64], profile: &[f64], reply: &mut [f64]) -> Result<()> {
        reply.copy_from_slice(&self.action_values(follower, &self.blend(&self.followers, strategy), profile));
        self.logit.choose(reply);
        Ok(())
    }

    fn responder<'a>(&'a self, strategy: &'a [f64]) -> Responder<'a> {
        self.logit.responder(self.blend(&self.followers, strategy))
    }

    fn field(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        let tables = self.blend(&self.followers, strategy);
        self.logit.field(|i| self.action_values(i, &tables, profile), profile)
    }

    fn field_jacobian(&self, strategy: &[f64], profile: &[f64]) -> Jacobian {
        self.logit.field_jacobian(&self.blend(&self.followers, strategy), profile, true)
    }

    fn field_pullback(&self, strategy: &[f64], profile: &[f64], weights: &[f64], gradient: &mut [f64]) {
        let mut by_blend = vec![0.0; self.followers[0].len()];
        self.logit.field_pullback(profile, weights, &mut by_blend);
        self.pull_back(&self.followers, strategy, &by_blend, gradient);
    }

    fn outcome(&self, strategy: &[f64], profile: &[f64]) -> Outcome {
        Outcome {
            objective: self.logit.expected(&self.blend(&self.leader, strategy), profile),
            constraints: Vec::new(),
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
        let (table, mixes) = (self.blend(&self.leader, strategy), self.logit.mixes(profile));
        let (mut contraction, mut by_blend) = (Contraction::default(), Vec::new());
        for (i, own) in self.logit.layout.ranges().enumerate() {
            add_scaled(&mut by_profile[own], weights.objective, contraction.keep(&table, &mixes, i, i));
        }
        outer_product(&mixes, &mut by_blend);
        by_blend.iter_mut().for_each(|chance| *chance *= weights.objective);
        self.pull_back(&self.leader, strategy, &by_blend, by_strategy);
    }

    fn scales(&self) -> Scales {
        let (stake, spread) = (range(&self.leader.concat()), largest(self.followers.iter().map(|plan| range(plan))));
        Scales {
            objective: if stake > LEAST_UNIT { stake / 10.0 } else { 1.0 },
            payoff: (1.0 / self.logit.rationality).max(FINEST_UNIT * spread),
            // A step that is scaled entry by entry would not keep to the gradient's direction among the mixes.
            shared_step: true,
            ..Scales::new(&self.logit.layout, 1.0)
        }
    }

    fn fallback(&self, strategy: &[f64]) -> Option<Vec<f64>> {
        self.logit.principal_equilibrium(&self.blend(&self.followers, strategy))
    }

    /// A hint does not know the oracle, so it offers the best mix for each kind of leader.
    fn hints(&self) -> Hints<'_> {
        HintSender::hints(|out| async move {
            let mut peaks = peaks::find(self, HINT_SEED).await.map_or(Vec::new(), Vec::from);
            peaks.dedup();
            for peak in peaks {
                out.give(Hint::Finalist(peak)).await;
            }
        })
    }

    fn effort(&self) -> Effort {
        let runs_algorithm_1 = self.followers.len() * self.followers[0].len() <= FEW_PAYOFFS;
        Effort { scattered: 0, refined: 3, runs_algorithm_1, ..Effort::new(&self.logit.layout) }
    }
}
