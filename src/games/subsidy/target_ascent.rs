//! A local search for the best target profile within the budget, at any size: Adam on the logits, with the maximum in the
//! payments smoothed, and the budget priced so that each step closes part of the gap to it.
//!
//! The price is solved for between Adam's means and its step, so the two cannot be the core's one call.

use super::Subsidy;
use super::target::{BUDGET_SHARE, TargetProfile, Workspace};
use crate::vector::{LEAST_UNIT, add_scaled, clamp, dot, softmax};

/// The share of the gap to the budget that a step closes.
const CLOSING: f64 = 0.3;
/// The price of spending where the budget is out of reach.
const MAX_PRICE: f64 = 100.0;
/// A slope whose square is far below this is rounding, and is not scaled up to a full step.
const LEAST_SQUARE: f64 = 1e-25;

pub struct Ascent {
    pub current: TargetProfile,
    /// The best affordable point on the way.
    pub best: Option<TargetProfile>,
    /// What one more unit of spending is charged.
    price: f64,
    moments: Vec<Moments>,
    buffers: [Vec<f64>; 3],
}

/// Adam's running means, for one logit.
#[derive(Clone, Copy, Default)]
struct Moments {
    welfare: f64,
    cost: f64,
    square: f64,
    gain: f64,
}

impl Ascent {
    pub fn new(start: TargetProfile) -> Self {
        let moments = vec![Moments::default(); start.logits.len()];
        Self { moments, current: start, best: None, price: 0.5, buffers: Default::default() }
    }

    /// An estimate of the welfare that this ascent will end on.
    pub fn expected_welfare(&self, game: &Subsidy) -> f64 {
        let left = (game.budget - self.current.cost) * game.welfare_unit / game.subsidy_unit;
        let estimate = self.current.welfare + if left > 0.0 { left.min(game.welfare_unit) } else { 2.0 * left };
        self.best.as_ref().map_or(estimate, |best| best.welfare.max(estimate))
    }

    /// Readies the shared buffers for this ascent's steps.
    pub fn resume(&mut self, game: &Subsidy, work: &mut Workspace) {
        self.current.evaluate(game, work);
    }

    /// Moves each logit by about `rate`.
    pub fn step(&mut self, game: &Subsidy, rate: f64, work: &mut Workspace) {
        let (target, [binding, by_welfare, by_cost]) = (&mut self.current, &mut self.buffers);

        // The unpaid actions set each follower's level. A step's worth of smoothing lets them share that role.
        binding.clear();
        let sharpness = 2.0 * game.logit.rationality / rate;
        binding.extend(target.payments.iter().map(|payment| -payment * sharpness));
        game.logit.layout.ranges().for_each(|own| _ = softmax(&mut binding[own]));
        add_scaled(binding, -1.0, &target.profile);
        by_welfare.clone_from(&target.values);
        by_cost.clone_from(&target.payments);
        for tile in &work.tiles {
            tile.add_transposed_product(&target.profile, by_welfare);
            tile.add_transposed_product(binding, by_cost);
        }

        // At a price ν, the step raises the cost by `along` − ν `across`.
        let (mut along, mut across, unit) = (0.0, 0.0, 1.0 / game.subsidy_unit);
        for own in game.logit.layout.ranges() {
            let mix = &target.profile[own.clone()];
            let means = (dot(mix, &by_welfare[own.clone()]), dot(mix, &by_cost[own.clone()]));
            for (k, old) in own.clone().zip(&mut self.moments[own]) {
                let welfare = target.profile[k] * (by_welfare[k] - means.0) / game.welfare_unit;
                let cost = unit * (target.profile[k] * (by_cost[k] - means.1) - binding[k] / game.logit.rationality);
                // The tiny terms keep dying means from turning subnormal, and slow.
                (old.welfare, old.cost) =
                    ((old.welfare + welfare) / 2.0 + LEAST_UNIT, (old.cost + cost) / 2.0 + LEAST_UNIT);
                old.square = 0.9 * old.square + 0.1 * (welfare - self.price * cost).powi(2) + LEAST_SQUARE;
                old.gain = rate / old.square.sqrt();
                along += old.gain * old.cost * old.welfare;
                across += old.gain * old.cost * old.cost;
            }
        }
        self.price =
            clamp((along + CLOSING * unit * (target.cost - BUDGET_SHARE * game.budget)) / across, 0.0, MAX_PRICE);
        for (logit, own) in target.logits.iter_mut().zip(&self.moments) {
            *logit += clamp(own.gain * (own.welfare - self.price * own.cost), -1.5 * rate, 1.5 * rate);
        }
        target.evaluate(game, work);
        if target.cost <= game.budget && self.best.as_ref().is_none_or(|best| target.welfare > best.welfare) {
            self.best.get_or_insert_default().set(target);
        }
    }
}
