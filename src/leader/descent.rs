//! One step of Algorithm 1: projected gradient ascent on the augmented Lagrangian.
//!
//! With the slack eliminated, a constraint's weight in the gradient is max(0, λ + μ g).
//! Everything is measured in the game's [`Scales`](crate::game::Scales).

use super::Optimizer;
use super::state::{Point, RunState};
use crate::equilibrium::{Derivative, Oracle, OracleState};
use crate::flow::expected::{Plan, estimate};
use crate::game::{MAX_MAGNITUDE, Outcome};
use crate::numerics::adam::Adam;
use crate::random::Stream;
use crate::vector::{add_scaled, all_finite, clamp};
use crate::{Random, Result};

/// The paper's K: steps between updates of the multipliers.
pub const ROUND: usize = 100;
/// How much of the running mean of g each new sample replaces.
const SAMPLE_WEIGHT: f64 = 0.2;
/// What stands for an infinite slope, in the game's units.
const STEEP: f64 = 100.0;
/// Circling an optimum stays within this many steps of it, which is a tenth of how far a round can go.
const FEW_STEPS: f64 = 10.0;

/// Few starts lie near a basin's edge, so a selection-aware step needs several.
const SELECTION_STARTS: usize = 8;

pub struct Descent<'a> {
    run: &'a RunState,
    followers: OracleState,
    /// `None` for plain steps.
    adam: Option<Adam>,
    /// The current iterate.
    pub point: Point,
    /// Whether the followers settled there.
    pub settled: bool,
    checkpoint: Vec<f64>,
    rate: f64,
    penalty: f64,
    multipliers: Vec<f64>,
    /// What stands for E g in the weights. Under random starts it leaves out the current
    /// sample, since using one sample for both g and its gradient biases their product.
    expected_constraints: Vec<f64>,
    noisy: bool,
    /// For a selection-aware run: how each step samples both terms of the gradient.
    selection: Option<(Plan, Random)>,
    /// The gradient, and then the next strategy.
    scratch: (Vec<f64>, Vec<f64>),
    taken: usize,
}

impl<'a> Descent<'a> {
    pub fn new(run: &'a RunState, strategy: Vec<f64>) -> Result<Self> {
        let solver = &run.solver;
        let mut descent = Self {
            run,
            followers: OracleState::new(solver.oracle(), run.random(Stream::Steps)),
            adam: (solver.optimizer != Some(Optimizer::Plain))
                .then(|| Adam::new(strategy.len(), run.scales.shared_step)),
            point: Point::default(),
            settled: false,
            checkpoint: strategy.clone(),
            rate: solver.learning_rate.unwrap_or(0.01),
            penalty: solver.penalty.unwrap_or(1.0),
            multipliers: vec![0.0; run.game.layout().constraints()],
            expected_constraints: Vec::new(),
            noisy: solver.oracle() == Oracle::Random,
            selection: solver
                .selection_aware()
                .then(|| (Plan::new(&*run.game, SELECTION_STARTS), run.random(Stream::SelectionTerm))),
            scratch: (vec![0.0; strategy.len()], strategy),
            taken: 0,
        };
        descent.move_on()?;
        descent.expected_constraints.clone_from(&descent.point.outcome.constraints);
        Ok(descent)
    }

    pub fn step(&mut self) {
        let (game, scales) = (&*self.run.game, &self.run.scales);
        let weights = self.weights();
        let (gradient, next) = &mut self.scratch;
        gradient.fill(0.0);
        let sampled =
            self.selection.as_mut().map(|(plan, random)| estimate(game, &self.point.strategy, &weights, plan, random));
        if let Some(Ok(terms)) = sampled {
            self.run.progress.borrow_mut().oracle_calls += terms.oracle_calls;
            [terms.pathwise, terms.selection].iter().for_each(|term| add_scaled(gradient, 1.0, term));
        } else if Derivative::at(game, &self.point.strategy, &self.point.profile)
            .add_weighted(&weights, gradient)
            .is_err()
        {
            gradient.fill(0.0);
        }
        if !all_finite(gradient) {
            // An infinite slope still gives a direction, as at the edge of a square root's domain.
            let steep = |slope: f64, most: f64| if slope.is_nan() { 0.0 } else { slope.clamp(-most, most) };
            gradient.iter_mut().zip(&scales.strategy).for_each(|(slope, unit)| *slope = steep(*slope, STEEP / unit));
        }
        next.clone_from(&self.point.strategy);
        match &mut self.adam {
            Some(adam) => adam.step(next, gradient, &scales.strategy, self.rate),
            None => (0..next.len()).for_each(|k| next[k] += self.rate * scales.strategy[k].powi(2) * gradient[k]),
        }
        next.iter_mut().for_each(|value| *value = clamp(*value, -MAX_MAGNITUDE, MAX_MAGNITUDE));
        game.layout().project(next);
        game.layout().normalise(next);

        let left_behind = self.point.outcome.constraints.clone();
        if let Err(error) = self.move_on() {
            self.run.skip(&error);
            // The step left the region where the game is defined: stay, and come up to its edge more slowly.
            self.rate /= 2.0;
        }
        self.update_constraints(&left_behind);
    }

    /// Whether the strategy is still within a few steps of where it was at the last call. The objective's swings can hide
    /// a steady climb, but the strategy's cannot.
    pub fn has_stopped_travelling(&mut self) -> bool {
        let before = std::mem::replace(&mut self.checkpoint, self.point.strategy.clone());
        let mut entries = before.iter().zip(&self.checkpoint).zip(&self.run.scales.strategy);
        entries.all(|((before, now), unit)| (now - before).abs() <= FEW_STEPS * self.rate * unit)
    }

    /// Steps of one size keep circling an optimum. Plain steps shrink with the gradient by themselves.
    pub fn shorten_steps(&mut self) {
        if self.adam.is_some() {
            self.rate /= 2.0;
        }
    }

    /// Goes on from another point, with the same multipliers.
    pub fn restart_at(&mut self, point: Point) {
        self.adam = self.adam.take().map(|_| Adam::new(point.strategy.len(), self.run.scales.shared_step));
        self.followers = self.followers.clone().starting_at(point.profile.clone());
        self.point = point;
    }

    /// What a unit of each constraint is now charged, in units of the objective.
    pub fn prices(&self) -> Vec<f64> {
        self.weights().constraints.iter().map(|weight| -weight * self.run.scales.objective).collect()
    }

    fn weights(&self) -> Outcome {
        let scales = &self.run.scales;
        let weight = |((multiplier, value), unit): ((&f64, &f64), &f64)| {
            -(multiplier + self.penalty * value / unit).max(0.0) / unit
        };
        let constraints = self.multipliers.iter().zip(&self.expected_constraints).zip(&scales.constraints).map(weight);
        Outcome { objective: 1.0 / scales.objective, constraints: constraints.collect() }
    }

    /// Makes the next strategy the current one, if the followers can respond to it.
    fn move_on(&mut self) -> Result<()> {
        let (game, next) = (&*self.run.game, &mut self.scratch.1);
        let reached = self.followers.step(game, next);
        self.run.progress.borrow_mut().oracle_calls += std::mem::take(&mut self.followers.calls);
        let reached = reached?;
        self.point.outcome = reached.outcome(game, next)?;
        (self.point.profile, self.settled) = (reached.profile, reached.settled);
        std::mem::swap(&mut self.point.strategy, next);
        Ok(())
    }

    fn update_constraints(&mut self, left_behind: &[f64]) {
        if self.noisy {
            self.expected_constraints
                .iter_mut()
                .zip(left_behind)
                .for_each(|(mean, value)| *mean += SAMPLE_WEIGHT * (value - *mean));
        } else {
            self.expected_constraints.clone_from(&self.point.outcome.constraints);
        }
        self.taken += 1;
        if self.taken.is_multiple_of(ROUND) {
            let units = &self.run.scales.constraints;
            for ((multiplier, value), unit) in self.multipliers.iter_mut().zip(&self.expected_constraints).zip(units) {
                *multiplier = (*multiplier + self.penalty * value / unit).max(0.0);
            }
        }
    }
}
