//! One defender's global best response.
//!
//! Its loss is a ratio r = N / D. A plan is the best one if it minimises N − r D at its own r
//! (Dinkelbach, "On nonlinear fractional programming", 1967). That problem separates by target once
//! effort has a price, and each part has one minimum. So a plan that meets the first-order conditions
//! is the global optimum, and Newton's method may look for it. Where Newton's method fails,
//! Dinkelbach's iteration with [`water_fill`] is slower and sure.

use super::water_filling::{COVERED, EFFORT_TOLERANCE, LINEAR_BELOW, Posts, water_fill};
use super::{Coverage, Security};
use crate::numerics::root::{Root, falling_root};
use crate::vector::{clamp, distance, dot, exp_all, sum};
use crate::{Error, Result};

const NEWTON_ROUNDS: usize = 25;
const DINKELBACH_ROUNDS: usize = 400;
/// A plan has converged when its error is below this, which is ten times finer than any equilibrium.
const PLAN_TOLERANCE: f64 = 1e-13;
/// Far from an equilibrium, the error need only be this share of the way from the defender's present plan.
const INEXACTNESS: f64 = 1e-4;
/// A curvature below this has no finite inverse to speak of.
const LEAST_CURVATURE: f64 = 1e-280;

/// A defender's problem at one strategy, with its last answer to start from.
pub struct BestResponder<'a> {
    game: &'a Security,
    defender: usize,
    posts: Posts,
    /// The attack's weight on the targets where this defender has no post.
    beyond: f64,
    plan: Vec<f64>,
    /// What one more unit of effort would take off N − r D.
    price: f64,
    open: Vec<f64>,
    weights: Vec<f64>,
    /// Newton's model: at a price, each post wants `wanted` − price × `responsiveness`, within its bounds.
    wanted: Vec<f64>,
    responsiveness: Vec<f64>,
}

impl<'a> BestResponder<'a> {
    pub fn new(game: &'a Security, defender: usize, strategy: &[f64]) -> Self {
        let own = game.layout.range(defender);
        let zeros = || vec![0.0; own.len()];
        Self {
            game,
            defender,
            posts: Posts {
                deterrence: game.deterrence,
                effort: game.effort(defender),
                stakes: own.clone().map(|k| game.stake(strategy, k)).collect(),
                attractiveness: own.clone().map(|k| game.attractiveness[game.targets[k]]).collect(),
                others: zeros(),
            },
            beyond: 0.0,
            plan: zeros(),
            price: 0.0,
            open: zeros(),
            weights: zeros(),
            wanted: zeros(),
            responsiveness: zeros(),
        }
    }

    /// `current` is this defender's part of the profile.
    pub fn respond(&mut self, coverage: &Coverage, current: &[f64], reply: &mut [f64]) -> Result<()> {
        self.posts.others.copy_from_slice(&coverage.others[self.game.layout.range(self.defender)]);
        self.beyond = self.game.beyond[self.defender].iter().map(|&target| coverage.attack[target]).sum();
        if self.posts.effort > 0.0 && !self.newton(current, reply) && !self.dinkelbach() {
            return Err(Error::plain(format!("defender {}'s best response was not found", self.defender + 1)));
        }
        reply.copy_from_slice(&self.plan);
        Ok(())
    }

    /// Returns whether the plan converged.
    fn dinkelbach(&mut self) -> bool {
        let (mut last, mut log_price) = (f64::INFINITY, 0.0);
        for round in 0..DINKELBACH_ROUNDS {
            let (lost, total) = self.loss();
            let Some(plan) = water_fill(&self.posts, lost / total, &mut log_price) else { return false };
            let moved = distance(&std::mem::replace(&mut self.plan, plan), &self.plan);
            // The first ratio may come from a plan that overspends; after it they can only fall.
            if moved < PLAN_TOLERANCE || (round > 1 && lost / total >= last) || self.posts.deterrence < LINEAR_BELOW {
                return true;
            }
            last = lost / total;
        }
        false
    }

    /// N and D at the plan.
    fn loss(&mut self) -> (f64, f64) {
        let size = self.plan.len();
        let (open, weights) = (&mut self.open[..size], &mut self.weights[..size]);
        let (others, attractiveness) = (&self.posts.others[..size], &self.posts.attractiveness[..size]);
        for k in 0..size {
            open[k] = others[k] * (1.0 - self.plan[k]);
            weights[k] = self.posts.deterrence * open[k] + attractiveness[k];
        }
        exp_all(weights);
        let risks = self.wanted.iter_mut().zip(&*open).zip(&self.posts.stakes);
        risks.for_each(|((risked, open), stake)| *risked = open * stake);
        (dot(&self.wanted, weights), sum(weights) + self.beyond)
    }

    /// Returns whether the plan converged.
    fn newton(&mut self, current: &[f64], next: &mut [f64]) -> bool {
        if self.posts.deterrence < LINEAR_BELOW {
            return false;
        }
        for _ in 0..NEWTON_ROUNDS {
            let (lost, total) = self.loss();
            self.linearise(lost / total);
            if !self.find_price(next) {
                return false;
            }
            let moved = self.posts.deterrence.max(1.0) * distance(&self.plan, next);
            self.plan.copy_from_slice(next);
            // The error left is about the square of the move.
            if moved * moved <= PLAN_TOLERANCE / 10.0 + INEXACTNESS * distance(current, next) {
                return true;
            }
        }
        false
    }

    fn linearise(&mut self, ratio: f64) {
        let (size, deterrence) = (self.plan.len(), self.posts.deterrence);
        let (wanted, responsiveness) = (&mut self.wanted[..size], &mut self.responsiveness[..size]);
        let (others, stakes) = (&self.posts.others[..size], &self.posts.stakes[..size]);
        let (open, weights) = (&self.open[..size], &self.weights[..size]);
        for k in 0..size {
            let (worth, reach) = (stakes[k] + deterrence * (stakes[k] * open[k] - ratio), others[k] * weights[k]);
            let curvature = deterrence * others[k] * reach * (stakes[k] + if worth > 0.0 { worth } else { 0.0 });
            let (useful, inverse) = ((others[k] > COVERED) & (curvature > LEAST_CURVATURE), 1.0 / curvature);
            let target = self.plan[k] + reach * worth * inverse;
            responsiveness[k] = if useful { inverse } else { 0.0 };
            wanted[k] = if useful { target } else { 0.0 };
        }
    }

    /// Finds the price at which the model's plan uses the effort there is, or is 0. Returns whether it did.
    fn find_price(&mut self, plan: &mut [f64]) -> bool {
        let (Posts { effort, stakes, .. }, last) = (&self.posts, self.price);
        let stride = if last > 0.0 { last } else { dot(stakes, &self.weights) / plan.len() as f64 };
        let root = falling_root((0.0, f64::INFINITY), last, stride, EFFORT_TOLERANCE * effort, |price| {
            let models = self.wanted.iter().zip(&self.responsiveness);
            for ((share, slope), (wanted, &responsiveness)) in plan.iter_mut().zip(&mut self.open).zip(models) {
                let free = wanted - price * responsiveness;
                *share = clamp(free, 0.0, 1.0);
                *slope = if *share == free { responsiveness } else { 0.0 };
            }
            // The root itself needs no slope, and this is the solver's hottest loop.
            let excess = sum(plan) - effort;
            (excess, if excess.abs() > EFFORT_TOLERANCE * effort { -sum(&self.open) } else { 0.0 })
        });
        let price = if let Root::At(price) | Root::AtEnd(price) = root { Some(price) } else { None };
        self.price = price.unwrap_or(0.0);
        price.is_some()
    }
}
