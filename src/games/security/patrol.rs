//! One defender's global best response.
//!
//! Its loss is a ratio r = N / D. A plan is the best one if it minimises N − r D at its own r
//! (Dinkelbach, "On nonlinear fractional programming", 1967). That problem separates by target once
//! effort has a price, and each part has one minimum. So a plan that meets the first-order conditions
//! is the global optimum, and Newton's method may look for it. Where Newton's method fails,
//! [`water_filling`] is slower and sure.

use super::{Coverage, Security, water_filling};
use crate::vector::{clamp, distance, dot, exp_all, sum};

const NEWTON_ROUNDS: usize = 25;
const PRICE_ROUNDS: usize = 40;
/// A target that others leave less open than this is not worth any effort.
pub const COVERED: f64 = 1e-14;

/// A defender's problem at one strategy, with its last answer to start from.
pub struct Patrol<'a> {
    game: &'a Security,
    defender: usize,
    pub deterrence: f64,
    pub effort: f64,
    pub stakes: Vec<f64>,
    pub attractiveness: Vec<f64>,
    /// For each post, the chance that no other defender protects its target.
    pub others: Vec<f64>,
    /// The attack's weight on the targets where this defender has no post.
    beyond: f64,
    pub plan: Vec<f64>,
    /// What one more unit of effort would take off N − r D.
    price: f64,
    open: Vec<f64>,
    weights: Vec<f64>,
    /// Newton's model: at a price, each post wants `wanted` − price × `yielding`, within its bounds.
    wanted: Vec<f64>,
    yielding: Vec<f64>,
}

impl<'a> Patrol<'a> {
    pub fn new(game: &'a Security, defender: usize, strategy: &[f64]) -> Self {
        let own = game.layout.range(defender);
        let zeros = || vec![0.0; own.len()];
        Self {
            game,
            defender,
            deterrence: game.deterrence,
            effort: game.effort(defender),
            stakes: own.clone().map(|k| game.stake(strategy, k)).collect(),
            attractiveness: own.clone().map(|k| game.attractiveness[game.targets[k]]).collect(),
            others: zeros(),
            beyond: 0.0,
            plan: zeros(),
            price: 0.0,
            open: zeros(),
            weights: zeros(),
            wanted: zeros(),
            yielding: zeros(),
        }
    }

    /// `current` is this defender's part of the profile.
    pub fn respond(&mut self, coverage: &Coverage, current: &[f64], reply: &mut [f64]) {
        self.others.copy_from_slice(&coverage.others[self.game.layout.range(self.defender)]);
        self.beyond = self.game.beyond[self.defender].iter().map(|&target| coverage.attack[target]).sum();
        if self.effort > 0.0 && !self.newton(current, reply) {
            water_filling::solve(self);
        }
        reply.copy_from_slice(&self.plan);
    }

    /// N and D at the plan.
    pub fn loss(&mut self) -> (f64, f64) {
        let size = self.plan.len();
        let (open, weights) = (&mut self.open[..size], &mut self.weights[..size]);
        let (others, attractiveness) = (&self.others[..size], &self.attractiveness[..size]);
        for k in 0..size {
            open[k] = others[k] * (1.0 - self.plan[k]);
            weights[k] = self.deterrence * open[k] + attractiveness[k];
        }
        exp_all(weights);
        self.wanted.iter_mut().zip(&*open).zip(&self.stakes).for_each(|((risked, open), stake)| *risked = open * stake);
        (dot(&self.wanted, weights), sum(weights) + self.beyond)
    }

    /// Returns whether the plan converged.
    fn newton(&mut self, current: &[f64], next: &mut [f64]) -> bool {
        if self.deterrence < water_filling::LINEAR_BELOW {
            return false;
        }
        for _ in 0..NEWTON_ROUNDS {
            let (lost, total) = self.loss();
            self.linearise(lost / total);
            if !self.clear_market(next) {
                return false;
            }
            let moved = self.deterrence.max(1.0) * distance(&self.plan, next);
            self.plan.copy_from_slice(next);
            // The error left is about the square of the move, and need only be small beside the way still to go.
            if moved * moved <= 1e-14 + 1e-4 * distance(current, next) {
                return true;
            }
        }
        false
    }

    fn linearise(&mut self, ratio: f64) {
        let (size, deterrence) = (self.plan.len(), self.deterrence);
        let (wanted, yielding) = (&mut self.wanted[..size], &mut self.yielding[..size]);
        let (others, stakes) = (&self.others[..size], &self.stakes[..size]);
        let (open, weights) = (&self.open[..size], &self.weights[..size]);
        for k in 0..size {
            let (worth, reach) = (stakes[k] + deterrence * (stakes[k] * open[k] - ratio), others[k] * weights[k]);
            let curvature = deterrence * others[k] * reach * (stakes[k] + if worth > 0.0 { worth } else { 0.0 });
            let (useful, give) = ((others[k] > COVERED) & (curvature > 1e-280), 1.0 / curvature);
            let aim = self.plan[k] + reach * worth * give;
            yielding[k] = if useful { give } else { 0.0 };
            wanted[k] = if useful { aim } else { 0.0 };
        }
    }

    /// Finds the price at which the model's plan uses the effort there is, or is 0. Returns whether it did.
    fn clear_market(&mut self, plan: &mut [f64]) -> bool {
        let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
        for _ in 0..PRICE_ROUNDS {
            let price = self.price;
            for (((share, slope), wanted), &yielding) in
                plan.iter_mut().zip(&mut self.open).zip(&self.wanted).zip(&self.yielding)
            {
                let free = wanted - price * yielding;
                *share = clamp(free, 0.0, 1.0);
                *slope = if *share == free { yielding } else { 0.0 };
            }
            let excess = sum(plan) - self.effort;
            if excess.abs() <= 1e-13 * self.effort || (price == 0.0 && excess < 0.0) {
                return true;
            }
            *(if excess > 0.0 { &mut low } else { &mut high }) = price;
            self.price = match (price + excess / sum(&self.open)).max(0.0) {
                newton if newton > low && newton < high => newton,
                _ if high.is_finite() => (low + high) / 2.0,
                _ => (4.0 * price).max(dot(&self.stakes, &self.weights) / plan.len() as f64),
            };
        }
        self.price = 0.0;
        false
    }
}
