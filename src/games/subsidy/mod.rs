//! A normal-form game whose followers respond by logit choice, and whose leader pays a subsidy
//! per follower and cell to raise their total payoff.

mod data;
mod hints;
mod payments;
mod target;
mod target_ascent;
mod target_program;

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::logit::table::{Contraction, add_outer_product, outer_product};
use super::logit::{FINEST_UNIT, Logit};
use crate::game::{Effort, Game, HintSender, Hints, Jacobian, Layout, Outcome, Polytope, Responder, Scales};
use crate::vector::{LEAST_UNIT, add_scaled, dot, largest, range};
use crate::{Random, Result};
pub use data::SubsidyGame;

/// Up to this many payoffs, a search can afford every refinement.
const FEW_PAYOFFS: usize = 500;
/// Payoffs this many times the subsidies would cost the KKT solve its accuracy.
const HUGE_PAYOFFS: f64 = 1e3;

pub struct Subsidy {
    logit: Logit,
    /// Each follower's table in turn, like a strategy.
    payoffs: Vec<f64>,
    /// The followers' total payoff in each cell.
    welfare: Vec<f64>,
    budget: f64,
    /// A tenth of the payoffs' range, which is 1 on the paper's instances.
    welfare_unit: f64,
    /// The size of a subsidy that matters: `welfare_unit`, unless some payoffs dwarf what the leader can pay.
    subsidy_unit: f64,
}

impl Subsidy {
    pub fn new(shape: &[usize], payoffs: Vec<f64>, rationality: f64, budget: f64) -> Self {
        let mut welfare = vec![0.0; payoffs.len() / shape.len()];
        payoffs.chunks_exact(welfare.len()).for_each(|table| add_scaled(&mut welfare, 1.0, table));
        let range = largest(payoffs.chunks_exact(welfare.len()).map(range));
        let welfare_unit = if range > LEAST_UNIT { range / 10.0 } else { 1.0 / rationality };
        let bounds = std::iter::repeat_n((0.0, f64::INFINITY), payoffs.len());
        Self {
            logit: Logit::new(Layout::new(shape.iter().copied(), bounds, 1), rationality),
            payoffs,
            welfare,
            budget,
            welfare_unit,
            subsidy_unit: welfare_unit.min(budget.max(1.0 / rationality)),
        }
    }

    /// What the followers see: payoffs plus subsidies.
    fn subsidised(&self, strategy: &[f64]) -> Vec<f64> {
        self.payoffs.iter().zip(strategy).map(|(payoff, subsidy)| payoff + subsidy).collect()
    }

    /// A follower's expected payoff, with subsidy, for each of its actions.
    fn action_values(&self, follower: usize, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        let (mixes, mut contraction) = (self.logit.mixes(profile), Contraction::default());
        let mut values =
            contraction.keep(self.logit.table(&self.payoffs, follower), &mixes, follower, follower).to_vec();
        add_scaled(
            &mut values,
            1.0,
            contraction.keep(self.logit.table(strategy, follower), &mixes, follower, follower),
        );
        values
    }

    /// The total subsidy paid in each cell.
    fn bill(&self, strategy: &[f64]) -> Vec<f64> {
        let mut bill = self.logit.table(strategy, 0).to_vec();
        strategy.chunks_exact(bill.len()).skip(1).for_each(|table| add_scaled(&mut bill, 1.0, table));
        bill
    }
}

impl Game for Subsidy {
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
        self.logit.payoff(follower, &self.action_values(follower, strategy, profile), profile)
    }

    fn best_response(&self, follower: usize, strategy: &[f64], profile: &[f64], reply: &mut [f64]) -> Result<()> {
        reply.copy_from_slice(&self.action_values(follower, strategy, profile));
        self.logit.choose(reply);
        Ok(())
    }

    fn responder<'a>(&'a self, strategy: &'a [f64]) -> Responder<'a> {
        self.logit.responder(self.subsidised(strategy))
    }

    fn field(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        self.logit.field(|i| self.action_values(i, strategy, profile), profile)
    }

    fn field_jacobian(&self, strategy: &[f64], profile: &[f64]) -> Jacobian {
        let centred = self.welfare_unit > HUGE_PAYOFFS * self.subsidy_unit;
        self.logit.field_jacobian(&self.subsidised(strategy), profile, centred)
    }

    fn field_pullback(&self, _: &[f64], profile: &[f64], weights: &[f64], gradient: &mut [f64]) {
        self.logit.field_pullback(profile, weights, gradient);
    }

    fn outcome(&self, strategy: &[f64], profile: &[f64]) -> Outcome {
        let expected = |table: &[f64]| self.logit.expected(table, profile);
        Outcome { objective: expected(&self.welfare), constraints: vec![expected(&self.bill(strategy)) - self.budget] }
    }

    fn outcome_gradient(
        &self,
        strategy: &[f64],
        profile: &[f64],
        weights: &Outcome,
        by_strategy: &mut [f64],
        by_profile: &mut [f64],
    ) {
        let (mixes, mut contraction, price) =
            (self.logit.mixes(profile), Contraction::default(), weights.constraints[0]);
        let mut worth = self.bill(strategy);
        worth
            .iter_mut()
            .zip(&self.welfare)
            .for_each(|(paid, welfare)| *paid = price * *paid + weights.objective * welfare);
        let mut scratch = Vec::new();
        for (i, table) in by_strategy.chunks_exact_mut(worth.len()).enumerate() {
            add_scaled(&mut by_profile[self.logit.layout.range(i)], 1.0, contraction.keep(&worth, &mixes, i, i));
            add_outer_product(table, price, &mixes, &mut scratch);
        }
    }

    fn scales(&self) -> Scales {
        let payoff = self.subsidy_unit.max(1.0 / self.logit.rationality).max(FINEST_UNIT * self.welfare_unit);
        Scales { objective: self.welfare_unit, payoff, ..Scales::new(&self.logit.layout, self.subsidy_unit) }
    }

    fn fallback(&self, strategy: &[f64]) -> Option<Vec<f64>> {
        self.logit.principal_equilibrium(&self.subsidised(strategy))
    }

    fn hints(&self) -> Hints<'_> {
        HintSender::hints(|out| hints::suggest(self, out))
    }

    fn effort(&self) -> Effort {
        let (steps, refined) = if self.budget == 0.0 { (0, 1) } else { (100, 2) };
        let small = self.budget > 0.0 && self.payoffs.len() <= FEW_PAYOFFS;
        Effort {
            scattered: 0,
            refined,
            steps,
            learning_rate: 0.03,
            polish: small,
            runs_algorithm_1: small,
            avoids_cycles: true,
            hints_come_first: false,
        }
    }

    fn details(&self, strategy: &[f64], profile: &[f64]) -> BTreeMap<String, Vec<f64>> {
        let mut chances = Vec::new();
        outer_product(&self.logit.mixes(profile), &mut chances);
        let expected = |tables: &[f64]| tables.chunks_exact(chances.len()).map(|table| dot(table, &chances)).collect();
        BTreeMap::from([("earned".into(), expected(&self.payoffs)), ("paid".into(), expected(strategy))])
    }
}
