//! The leader's problem near one strategy, in lengths that do not depend on the game's units.

use crate::game::Outcome;
use crate::leader::local_model::{Evaluation, LocalModel, mean_gradients};
use crate::leader::measured::{Measured, WIDER_MARGIN};
use crate::leader::restore::step_inside;
use crate::leader::state::RunState;
use crate::vector::{add_scaled, dot};

/// A gain is negligible below this share of what is at stake. The page shows three digits.
const NEGLIGIBLE_GAIN: f64 = 1e-4;
/// What is at stake is no more than the objective's own size, so that one dreadful strategy does not loosen the test.
/// Where the objective is near zero, it is this share of its range.
const LEAST_STAKE: f64 = 1e-3;
/// How far away a poll looks. It is far enough that a cubic's rise is not negligible, and moves a whole number by 1.
pub const POLL_RADIUS: f64 = 0.1;
/// Gauss-Newton steps that a neighbour gets, to come back inside the constraints.
const REPAIRS: usize = 6;

pub struct Neighbourhood<'a> {
    pub run: &'a RunState,
    model: LocalModel<'a>,
    pub centre: Evaluation,
    /// For each entry of the strategy: the move that counts as length 1.
    pub units: Vec<f64>,
    /// The largest gain that is negligible, and so the largest slope.
    pub tolerance: f64,
    /// Added to the model's constraints, so that a sampled one with no room beyond its margin reads as 0.
    margins: Vec<f64>,
}

impl<'a> Neighbourhood<'a> {
    /// `None` if the equilibria that were measured cannot be found again.
    pub fn new(run: &'a RunState, Measured { strategy, sample, value }: &Measured) -> Option<Self> {
        let (layout, scales, model) = (run.game.layout(), &run.scales, LocalModel::around(run, sample));
        let centre = model.evaluate(strategy.clone()).ok()??;
        let unit = |k: usize| match layout.whole.contains(&k) {
            true => 1.0 / POLL_RADIUS,
            false => scales.strategy[k].max(strategy[k].abs().min(layout.upper()[k] - layout.lower()[k])),
        };
        let gain = run.progress.borrow().idle_objective.map_or(0.0, |idle| value.objective - idle);
        let range = gain.max(scales.objective);
        let margin = |c: usize| {
            let with_margin = value.constraints[c] + (WIDER_MARGIN + 1.0) * value.constraint_errors[c];
            let margin = with_margin.min(0.0) - centre.point.outcome.constraints[c];
            // Rounding is no margin, and would keep the two sides of an equation from matching.
            if scales.is_rounding(c, margin) { 0.0 } else { margin }
        };
        Some(Self {
            units: (0..strategy.len()).map(unit).collect(),
            tolerance: NEGLIGIBLE_GAIN * value.objective.abs().clamp(LEAST_STAKE * range, range),
            margins: (0..layout.constraints()).map(margin).collect(),
            run,
            model,
            centre,
        })
    }

    /// `None` where the game is undefined or the followers do not settle.
    pub fn evaluate(&self, strategy: Vec<f64>) -> Option<Evaluation> {
        self.model.evaluate(strategy).ok()?
    }

    /// At `length` times `offset` from the centre, or the nearest strategy within the bounds.
    pub fn at(&self, length: f64, offset: &[f64]) -> Option<Evaluation> {
        let entries = self.centre.point.strategy.iter().zip(offset).zip(&self.units);
        self.evaluate(entries.map(|((centre, offset), unit)| centre + length * offset * unit).collect())
    }

    /// Each entry's least and greatest offset.
    pub fn limits(&self) -> Vec<(f64, f64)> {
        let layout = self.run.game.layout();
        let offset = |k: usize, bounds: &[f64]| (bounds[k] - self.centre.point.strategy[k]) / self.units[k];
        (0..self.units.len()).map(|k| (offset(k, layout.lower()), offset(k, layout.upper()))).collect()
    }

    /// The constraints with their margins.
    pub fn excess(&self, at: &Evaluation) -> Vec<f64> {
        let mut excess = self.margins.clone();
        add_scaled(&mut excess, 1.0, &at.point.outcome.constraints);
        excess
    }

    /// The gain over the centre, less what it takes from the constraints at their `prices`.
    pub fn net_gain(&self, at: &Evaluation, prices: &[f64]) -> f64 {
        let lagrangian = |Outcome { objective, constraints }: &Outcome| objective - dot(prices, constraints);
        lagrangian(&at.point.outcome) - lagrangian(&self.centre.point.outcome)
    }

    /// The gradient of the objective, and then of each of `constraints`.
    pub fn gradients(&self, at: &Evaluation, constraints: &[usize]) -> Option<Vec<Vec<f64>>> {
        let game = &*self.run.game;
        let functions = [None].into_iter().chain(constraints.iter().copied().map(Some));
        let sums: Vec<Outcome> = functions.map(|function| Outcome::picking(game.layout(), function)).collect();
        let mut gradients = mean_gradients(game, &at.point.strategy, &at.equilibria, &sums).ok()?;
        for gradient in &mut gradients {
            gradient.iter_mut().zip(&self.units).for_each(|(slope, unit)| *slope *= unit);
        }
        Some(gradients)
    }

    /// A feasible point near `at`, if one is found.
    pub fn repaired(&self, mut at: Evaluation) -> Option<Evaluation> {
        for round in 0..REPAIRS {
            let excess = self.excess(&at);
            if self.run.scales.feasible(&excess) {
                return Some(at);
            }
            step_inside(self.run, &mut at.point.strategy, &at.equilibria, &excess, round).ok()?;
            at = self.evaluate(at.point.strategy)?;
        }
        None
    }
}
