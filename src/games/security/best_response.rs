//! One defender's global best response.
//!
//! Its loss is a ratio r = N / D. A plan is the best one if it minimises N − r D at its own r
//! (Dinkelbach, "On nonlinear fractional programming", 1967). That problem separates by target once
//! effort has a price, and each part has one minimum. So a plan that meets the first-order conditions
//! is the global optimum, and Newton's method may look for it. Where Newton's method fails,
//! Dinkelbach's iteration with [`water_fill`] is slower and sure.

use super::newton_model::{demand, linearise};
use super::water_filling::{EFFORT_TOLERANCE, LINEAR_BELOW, Posts, water_fill};
use super::{Coverage, Security};
use crate::numerics::root::{Root, falling_root};
use crate::vector::{distance, dot, exp_all, sum};
use crate::{Error, Result};

const NEWTON_ROUNDS: usize = 25;
const DINKELBACH_ROUNDS: usize = 400;
/// A plan has converged when its error is below this, which is ten times finer than any equilibrium.
const PLAN_TOLERANCE: f64 = 1e-13;
/// In a round of relaxation, the error need only be this share of the way from the defender's present plan.
const INEXACTNESS: f64 = 1e-3;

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
    /// How open the others left its posts, in all.
    openness: f64,
    earlier: Answer,
    open: Vec<f64>,
    weights: Vec<f64>,
    /// Newton's model.
    wanted: Vec<f64>,
    responsiveness: Vec<f64>,
}

/// The answer before the last.
struct Answer {
    plan: Vec<f64>,
    price: f64,
    openness: f64,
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
            openness: f64::INFINITY,
            earlier: Answer { plan: zeros(), price: 0.0, openness: f64::INFINITY },
            open: zeros(),
            weights: zeros(),
            wanted: zeros(),
            responsiveness: zeros(),
        }
    }

    /// With `current`, which is this defender's part of the profile, a reply that is far from that may be inexact.
    pub fn respond(&mut self, coverage: &Coverage, current: Option<&[f64]>, reply: &mut [f64]) -> Result<()> {
        self.posts.others.copy_from_slice(&coverage.others[self.game.layout.range(self.defender)]);
        self.beyond = self.game.beyond[self.defender].iter().map(|&target| coverage.attack[target]).sum();
        self.start_from_the_nearer_answer();
        if self.posts.effort > 0.0 && !self.newton(current, reply) && !self.dinkelbach() {
            return Err(Error::plain(format!("defender {}'s best response was not found", self.defender + 1)));
        }
        reply.copy_from_slice(&self.plan);
        Ok(())
    }

    /// Defenders who overreact swing to and fro, and the answer before the last is then the better start.
    fn start_from_the_nearer_answer(&mut self) {
        let (now, last, earlier) = (sum(&self.posts.others), self.openness, &mut self.earlier);
        if (now - earlier.openness).abs() < (now - last).abs() / 2.0 {
            std::mem::swap(&mut earlier.plan, &mut self.plan);
            std::mem::swap(&mut earlier.price, &mut self.price);
        } else {
            earlier.plan.copy_from_slice(&self.plan);
            earlier.price = self.price;
        }
        (earlier.openness, self.openness) = (last, now);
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
    fn newton(&mut self, current: Option<&[f64]>, next: &mut [f64]) -> bool {
        if self.posts.deterrence < LINEAR_BELOW {
            return false;
        }
        for _ in 0..NEWTON_ROUNDS {
            let (lost, total) = self.loss();
            let (wanted, responsiveness) = (&mut self.wanted, &mut self.responsiveness);
            linearise(&self.posts, lost / total, [&self.plan, &self.open, &self.weights], wanted, responsiveness);
            if !self.find_price(next) {
                return false;
            }
            let moved = self.posts.deterrence.max(1.0) * distance(&self.plan, next);
            self.plan.copy_from_slice(next);
            // The error left is about the square of the move.
            if moved * moved
                <= PLAN_TOLERANCE / 10.0 + current.map_or(0.0, |current| INEXACTNESS * distance(current, next))
            {
                return true;
            }
        }
        false
    }

    /// Finds the price at which the model's plan uses the effort there is, or is 0. Returns whether it did.
    fn find_price(&mut self, plan: &mut [f64]) -> bool {
        let (Posts { effort, stakes, .. }, last) = (&self.posts, self.price);
        let stride = if last > 0.0 { last } else { dot(stakes, &self.weights) / plan.len() as f64 };
        let root = falling_root((0.0, f64::INFINITY), last, stride, EFFORT_TOLERANCE * effort, |price| {
            let (used, slope) = demand(&self.wanted, &self.responsiveness, price, plan);
            (used - effort, slope)
        });
        let price = if let Root::At(price) | Root::AtEnd(price) = root { Some(price) } else { None };
        self.price = price.unwrap_or(0.0);
        price.is_some()
    }
}
