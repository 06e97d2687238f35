//! The best profile that the budget can hold in equilibrium, as a smooth program for SLSQP.
//!
//! Logits z are an equilibrium when each action is paid z / λ less its expected payoff. So the program is to maximise
//! welfare over z, with every such payment at least 0, and their mean within the budget.

use std::cell::{Ref, RefCell};

use super::Subsidy;
use super::target::{TargetProfile, Workspace};
use crate::numerics::nonlinear_program::{Functions, Problem};
use crate::resumable::pause;
use crate::vector::{add_scaled, dot, negated};

/// What SLSQP stops at, in the game's unit of welfare.
const ACCURACY: f64 = 1e-10;
/// SLSQP nears the budget from outside, so it stays this far under, in the game's unit of spending.
const MARGIN: f64 = 1e-8;

/// A local optimum near `logits`, if the solver ends within the budget.
pub async fn optimise(game: &Subsidy, logits: Vec<f64>, iterations: usize) -> Option<TargetProfile> {
    let mut work = Workspace::default();
    let first = TargetProfile::new(game, logits, &mut work);
    // Each follower's logits are shifted so that they say what the actions are paid.
    let mut point: Vec<f64> =
        first.values.iter().zip(&first.payments).map(|(value, paid)| game.logit.rationality * (value + paid)).collect();
    let program = Program { game, last: RefCell::new((TargetProfile::default(), work)) };
    let bounds = (vec![f64::NEG_INFINITY; point.len()], vec![f64::INFINITY; point.len()]);
    let problem = Problem { functions: &program, bounds: &bounds, constraints: point.len() + 1 };
    let mut iterate = problem.slsqp(point.clone(), ACCURACY)?;
    // However it ended, the point is judged by its own cost and welfare.
    for _ in 0..iterations {
        if iterate(&mut point).is_some() {
            break;
        }
        pause().await;
    }
    Some(TargetProfile::new(game, point, &mut Workspace::default())).filter(|target| target.cost <= game.budget)
}

/// Constraint k is action k's payment, and the last is the budget.
struct Program<'a> {
    game: &'a Subsidy,
    last: RefCell<(TargetProfile, Workspace)>,
}

impl Program<'_> {
    fn at(&self, logits: &[f64]) -> Ref<'_, (TargetProfile, Workspace)> {
        if self.last.borrow().0.logits != logits {
            let (target, work) = &mut *self.last.borrow_mut();
            *target = TargetProfile::new(self.game, logits.to_vec(), work);
        }
        self.last.borrow()
    }

    fn payments(&self, target: &TargetProfile) -> Vec<f64> {
        target
            .logits
            .iter()
            .zip(&target.values)
            .map(|(logit, value)| logit / self.game.logit.rationality - value)
            .collect()
    }
}

impl Functions for Program<'_> {
    fn value(&self, logits: &[f64], constraint: Option<usize>) -> f64 {
        let (game, (target, _)) = (self.game, &*self.at(logits));
        match constraint {
            None => -target.welfare / game.welfare_unit,
            Some(k) if k < logits.len() => (target.values[k] - logits[k] / game.logit.rationality) / game.subsidy_unit,
            Some(_) => (dot(&target.profile, &self.payments(target)) - game.budget) / game.subsidy_unit + MARGIN,
        }
    }

    fn gradient(&self, logits: &[f64], constraint: Option<usize>) -> Vec<f64> {
        let (game, (target, work)) = (self.game, &*self.at(logits));
        // Each function is a weighted sum of the actions' payoffs, of their chances, and of the logits themselves.
        let zeros = || vec![0.0; logits.len()];
        let (by_value, mut by_chance, by_logit, unit) = match constraint {
            None => (target.profile.clone(), target.values.clone(), 0.0, -game.welfare_unit),
            Some(k) if k < logits.len() => {
                let mut only = zeros();
                only[k] = 1.0;
                (only, zeros(), -1.0 / game.logit.rationality, game.subsidy_unit)
            }
            Some(_) => {
                let refunds = negated(&self.payments(target));
                (target.profile.clone(), refunds, -1.0 / game.logit.rationality, -game.subsidy_unit)
            }
        };
        work.tiles.iter().for_each(|tile| tile.add_transposed_product(&by_value, &mut by_chance));
        let mut gradient = zeros();
        for own in game.logit.layout.ranges() {
            let mean = dot(&target.profile[own.clone()], &by_chance[own.clone()]);
            own.for_each(|k| gradient[k] = target.profile[k] * (by_chance[k] - mean) / unit);
        }
        add_scaled(&mut gradient, by_logit / unit, &by_value);
        gradient
    }
}
