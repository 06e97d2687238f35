//! A profile that the leader would like the followers to play, and what it costs to hold in equilibrium.
//!
//! With t = U − ln x / λ for each action, a follower stays at x if each action is paid the most t less its own.
//! That is the cheapest way, so the leader's problem shrinks to one over x alone.

use super::Subsidy;
use crate::game::Tile;
use crate::games::logit::table::Contraction;
use crate::vector::{add_scaled, distance, dot, largest, softmax};

/// The share of the budget that a search plans to spend, since its steps swing about that.
pub const BUDGET_SHARE: f64 = 0.999;
/// Profiles whose chances are all this near stand for one optimum.
const SAME_OPTIMUM: f64 = 0.05;
/// A loss of welfare below this, in its unit, is rounding.
const NEGLIGIBLE_LOSS: f64 = 1e-9;

#[derive(Default)]
pub struct TargetProfile {
    pub logits: Vec<f64>,
    pub profile: Vec<f64>,
    /// What each action must be paid, in expectation.
    pub payments: Vec<f64>,
    pub welfare: f64,
    pub cost: f64,
    /// Each action's expected payoff.
    pub values: Vec<f64>,
}

/// Buffers that all evaluations share. `tiles` is the interaction at the last profile.
#[derive(Default)]
pub struct Workspace {
    contraction: Contraction,
    pub tiles: Vec<Tile>,
}

impl TargetProfile {
    pub fn new(game: &Subsidy, logits: Vec<f64>, work: &mut Workspace) -> Self {
        let zeros = vec![0.0; logits.len()];
        let mut target = Self { payments: zeros.clone(), values: zeros, logits, ..Self::default() };
        target.evaluate(game, work);
        target
    }

    /// Copies `other` without allocating, but for the values.
    pub fn set(&mut self, other: &Self) {
        self.logits.clone_from(&other.logits);
        self.profile.clone_from(&other.profile);
        self.payments.clone_from(&other.payments);
        (self.welfare, self.cost) = (other.welfare, other.cost);
    }

    pub fn evaluate(&mut self, game: &Subsidy, work: &mut Workspace) {
        let (layout, others) = (&game.logit.layout, game.logit.layout.followers() - 1);
        self.profile.clone_from(&self.logits);
        (0..=others).for_each(|i| _ = softmax(&mut self.profile[layout.range(i)]));
        game.logit.interaction(&game.payoffs, &self.profile, &mut work.contraction, &mut work.tiles);
        self.values.fill(0.0);
        for (i, tile) in work.tiles.iter().step_by(others).enumerate() {
            tile.add_product(&self.profile, &mut self.values);
            let own = layout.range(i);
            let payments = &mut self.payments[own.clone()];
            payments.copy_from_slice(&self.values[own.clone()]);
            add_scaled(payments, -1.0 / game.logit.rationality, &self.logits[own]);
            let level = largest(payments.iter().copied());
            payments.iter_mut().for_each(|payment| *payment = level - *payment);
        }
        (self.welfare, self.cost) = (dot(&self.profile, &self.values), dot(&self.profile, &self.payments));
    }

    pub fn is_near(&self, other: &Self) -> bool {
        distance(&self.profile, &other.profile) < SAME_OPTIMUM
    }

    /// Spends what is left of the budget on each follower's likeliest action, if that loses no welfare.
    /// The extra pay is what drives out rival equilibria.
    pub fn spend_the_rest(&mut self, game: &Subsidy, work: &mut Workspace) {
        let mut part = 1.0;
        for _ in 0..8 {
            let mut logits = self.logits.clone();
            let raise = part * game.logit.rationality * (BUDGET_SHARE * game.budget - self.cost).max(0.0)
                / game.logit.layout.followers() as f64;
            for own in game.logit.layout.ranges() {
                let likeliest = own.max_by(|&a, &b| logits[a].total_cmp(&logits[b])).unwrap_or_default();
                logits[likeliest] += raise.min(10.0 * game.logit.rationality * game.subsidy_unit);
            }
            let raised = Self::new(game, logits, work);
            if raised.cost <= game.budget && raised.welfare >= self.welfare - NEGLIGIBLE_LOSS * game.welfare_unit {
                return *self = raised;
            }
            part /= 2.0;
        }
    }
}
