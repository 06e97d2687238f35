//! Customers buy protection that also shields their neighbours. The insurer offers each a cover
//! and a premium, which must leave it no worse off than going uninsured.

mod data;
mod hints;
mod risk;

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::game::{
    DMatrix, Effort, FollowerUnits, Game, HintSender, Hints, Jacobian, Layout, Outcome, Polytope, Responder, Scales,
};
use crate::vector::{add_dots, add_scaled, dot, typical};
use crate::{Random, Result};
pub use data::InsuranceGame;
use risk::{Customer, Risk};

/// With more customers than this, Algorithm 1 takes ten times as long as the rest of a search.
const FEW_CUSTOMERS: usize = 8;

/// A strategy holds all covers, then all premiums.
pub struct Insurance {
    layout: Layout,
    space: Polytope,
    /// Row i is how much each customer's protection lowers the log odds of an attack on i.
    weights: Vec<Vec<f64>>,
    losses: Vec<f64>,
    costs: Vec<f64>,
    aversion: f64,
    attack_bias: f64,
    units: Option<FollowerUnits>,
}

impl Insurance {
    pub fn new(game: &InsuranceGame) -> Self {
        let count = game.losses.len();
        let bounds = game.losses.iter().copied().chain(std::iter::repeat_n(f64::INFINITY, count));
        // A unit of protection lowers its buyer's log odds by about 1. The KKT solve balances the payoffs by itself.
        let protections: Vec<f64> = (0..count).map(|i| 1.0 / game.weights[i][i]).collect();
        Self {
            units: Some(FollowerUnits::new(&protections, &vec![1.0; count])).filter(|units| !units.are_ordinary()),
            layout: Layout::new(std::iter::repeat_n(1, count), bounds.map(|upper| (0.0, upper)), count),
            space: Polytope { lower: vec![0.0], upper: vec![f64::INFINITY], rows: Vec::new() },
            weights: game.weights.clone(),
            losses: game.losses.clone(),
            costs: game.costs.clone(),
            aversion: game.risk_aversion,
            attack_bias: game.attack_bias,
        }
    }

    fn log_odds(&self, i: usize, profile: &[f64]) -> f64 {
        self.attack_bias * self.losses[i] - dot(&self.weights[i], profile)
    }

    fn risk(&self, i: usize, profile: &[f64]) -> Risk {
        Risk::new(self.log_odds(i, profile), self.aversion)
    }

    fn risks(&self, profile: &[f64]) -> impl Iterator<Item = (usize, Risk)> {
        (0..profile.len()).map(move |i| (i, self.risk(i, profile)))
    }

    fn customer(&self, i: usize, cover: f64) -> Customer {
        Customer::new(self.losses[i] - cover, self.costs[i], self.weights[i][i], self.aversion)
    }
}

impl Game for Insurance {
    fn replies_are_exact(&self) -> bool {
        true
    }

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn space(&self, _: usize, _: &[f64]) -> Cow<'_, Polytope> {
        Cow::Borrowed(&self.space)
    }

    fn centre(&self, _: &[f64]) -> Vec<f64> {
        vec![0.0; self.losses.len()]
    }

    fn random_start(&self, _: &[f64], random: &mut Random) -> Vec<f64> {
        self.losses.iter().map(|_| random.uniform()).collect()
    }

    /// Leaves out the premium, which is paid whatever the customer does.
    fn payoff(&self, i: usize, strategy: &[f64], profile: &[f64]) -> f64 {
        -self.costs[i] * profile[i] - (self.losses[i] - strategy[i]) * self.risk(i, profile).burden()
    }

    fn best_response(&self, i: usize, strategy: &[f64], profile: &[f64], reply: &mut [f64]) -> Result<()> {
        let unprotected = self.log_odds(i, profile) + self.weights[i][i] * profile[i];
        reply[0] = self.customer(i, strategy[i]).protection(unprotected);
        Ok(())
    }

    fn responder<'a>(&'a self, strategy: &'a [f64]) -> Responder<'a> {
        let mut customers: Vec<Customer> = (0..self.losses.len()).map(|i| self.customer(i, strategy[i])).collect();
        // For each customer who may buy protection: the others' weights on it, and what they shield it by.
        let (mut weights, mut shields) = (Vec::new(), Vec::new());
        for i in (0..customers.len()).filter(|&i| customers[i].may_protect()) {
            weights.extend(self.weights[i].iter().enumerate().map(|(j, &weight)| if j == i { 0.0 } else { weight }));
            shields.push(0.0);
        }
        Box::new(move |profile, replies| {
            add_dots(&mut shields, &weights, profile);
            let mut shields = shields.iter_mut().map(std::mem::take);
            for ((reply, customer), loss) in replies.iter_mut().zip(&mut customers).zip(&self.losses) {
                let shield = customer.may_protect().then(|| shields.next()).flatten();
                *reply = shield.map_or(0.0, |shield| customer.protection(self.attack_bias * loss - shield));
            }
            Ok(())
        })
    }

    fn field(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        let saved = |i: usize, risk: Risk| (self.losses[i] - strategy[i]) * self.weights[i][i] * risk.slope();
        self.risks(profile).map(|(i, risk)| saved(i, risk) - self.costs[i]).collect()
    }

    fn field_jacobian(&self, strategy: &[f64], profile: &[f64]) -> Jacobian {
        let curvature =
            |(i, risk): (usize, Risk)| (strategy[i] - self.losses[i]) * self.weights[i][i] * risk.curvature();
        let curvatures: Vec<f64> = self.risks(profile).map(curvature).collect();
        Jacobian::Dense(DMatrix::from_fn(curvatures.len(), curvatures.len(), |i, j| curvatures[i] * self.weights[i][j]))
    }

    fn field_pullback(&self, _: &[f64], profile: &[f64], weights: &[f64], gradient: &mut [f64]) {
        self.risks(profile).for_each(|(i, risk)| gradient[i] -= weights[i] * self.weights[i][i] * risk.slope());
    }

    fn outcome(&self, strategy: &[f64], profile: &[f64]) -> Outcome {
        let (covers, premiums) = strategy.split_at(profile.len());
        let mut outcome = Outcome { objective: 0.0, constraints: Vec::with_capacity(profile.len()) };
        for (i, risk) in self.risks(profile) {
            outcome.objective += premiums[i] - covers[i] * risk.chance;
            outcome.constraints.push(premiums[i] - covers[i] * risk.burden());
        }
        outcome
    }

    fn outcome_gradient(
        &self,
        strategy: &[f64],
        profile: &[f64],
        weights: &Outcome,
        by_strategy: &mut [f64],
        by_profile: &mut [f64],
    ) {
        for (i, risk) in self.risks(profile) {
            let price = weights.constraints[i];
            by_strategy[i] -= weights.objective * risk.chance + price * risk.burden();
            by_strategy[profile.len() + i] += weights.objective + price;
            let by_odds = strategy[i] * (weights.objective * risk.deviation.powi(2) + price * risk.slope());
            add_scaled(by_profile, by_odds, &self.weights[i]);
        }
    }

    fn scales(&self) -> Scales {
        let loss = typical(&self.losses);
        Scales { strategy: vec![loss / 20.0; self.layout.strategy_len()], ..Scales::new(&self.layout, loss / 75.0) }
    }

    fn follower_units(&self) -> Option<&FollowerUnits> {
        self.units.as_ref()
    }

    fn hints(&self) -> Hints<'_> {
        HintSender::hints(|out| hints::suggest(self, out))
    }

    fn effort(&self) -> Effort {
        // A stochastic step takes one gradient per constraint, which is too dear with one constraint per customer.
        let runs_algorithm_1 = self.losses.len() <= FEW_CUSTOMERS;
        Effort { scattered: 0, refined: 3, steps: 0, runs_algorithm_1, ..Effort::new(&self.layout) }
    }

    fn details(&self, strategy: &[f64], profile: &[f64]) -> BTreeMap<String, Vec<f64>> {
        let gains = self.outcome(strategy, profile).constraints.iter().map(|shortfall| 0.0 - shortfall).collect();
        let chances = self.risks(profile).map(|(_, risk)| risk.chance).collect();
        BTreeMap::from([("risk".into(), chances), ("gain".into(), gains)])
    }
}
