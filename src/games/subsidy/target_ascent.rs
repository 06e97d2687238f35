//! A local search for the best target profile within the budget, at any size: Adam on the logits, with the maximum in the
//! payments smoothed, and the budget priced so that each step closes part of the gap to it.

use super::Subsidy;
use super::target::{BUDGET_SHARE, TargetProfile, Workspace};
use crate::numerics::adam::{ConstrainedAdam, Tuning};
use crate::vector::{add_scaled, dot, softmax};

/// The gradients are exact, so memories are short. A rare action's slope is tiny, so each logit has a scale of its own.
const TUNING: Tuning = Tuning { momentum: (0.5, 0.9), pooling: 0.0, longest_move: 1.5, max_multiplier: 100.0 };

pub struct Ascent {
    pub current: TargetProfile,
    /// The best affordable point on the way.
    pub best: Option<TargetProfile>,
    adam: ConstrainedAdam,
    binding: Vec<f64>,
    /// Of the welfare and of the cost.
    gradients: [Vec<f64>; 2],
}

impl Ascent {
    pub fn new(start: TargetProfile) -> Self {
        let adam = ConstrainedAdam::new(start.logits.len(), 1, TUNING);
        Self { adam, current: start, best: None, binding: Vec::new(), gradients: Default::default() }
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
        let (target, binding, [by_welfare, by_cost]) = (&mut self.current, &mut self.binding, &mut self.gradients);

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

        // From the chances to the logits, and into the game's units.
        let unit = 1.0 / game.subsidy_unit;
        for own in game.logit.layout.ranges() {
            let mix = &target.profile[own.clone()];
            let means = (dot(mix, &by_welfare[own.clone()]), dot(mix, &by_cost[own.clone()]));
            for k in own {
                by_welfare[k] = target.profile[k] * (by_welfare[k] - means.0) / game.welfare_unit;
                by_cost[k] = unit * (target.profile[k] * (by_cost[k] - means.1) - binding[k] / game.logit.rationality);
            }
        }
        let excess = unit * (target.cost - BUDGET_SHARE * game.budget);
        let changes = self.adam.step(&self.gradients, &mut [excess], rate, |_| (f64::NEG_INFINITY, f64::INFINITY));
        add_scaled(&mut target.logits, 1.0, changes);
        target.evaluate(game, work);
        if target.cost <= game.budget && self.best.as_ref().is_none_or(|best| target.welfare > best.welfare) {
            self.best.get_or_insert_default().set(target);
        }
    }
}
