//! One step of Algorithm 1: projected gradient ascent on the augmented Lagrangian.
//!
//! With the slack eliminated, a constraint's weight in the gradient is max(0, λ + μ g).
//! Everything is measured in the game's [`Scales`].

use super::Optimizer;
use super::state::{Point, RunState};
use super::working::{self, Term, TermKind, Working};
use crate::equilibrium::{Derivative, Oracle, OracleState, partial_derivatives};
use crate::flow::expected::{Plan, estimate};
use crate::game::{MAX_MAGNITUDE, Outcome, Scales};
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
    /// Where they began, if one start led to `point`.
    pub start: Option<Vec<f64>>,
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
            start: None,
            checkpoint: strategy.clone(),
            rate: solver.learning_rate.unwrap_or(0.01),
            penalty: solver.penalty.unwrap_or(1.0),
            multipliers: vec![0.0; run.game.layout().constraints()],
            expected_constraints: Vec::new(),
            noisy: solver.oracle() == Oracle::Random,
            selection: (solver.selection_aware() && !solver.ignores_response())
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
        let sampled = self.find_gradient();
        let (gradient, next) = &mut self.scratch;
        next.clone_from(&self.point.strategy);
        match &mut self.adam {
            Some(adam) => adam.step(next, gradient, &scales.strategy, self.rate),
            None => next.iter_mut().zip(plain_move(gradient, scales, self.rate)).for_each(|(value, by)| *value += by),
        }
        let is_explained = std::mem::take(&mut self.run.progress.borrow_mut().wants_working);
        let working = is_explained.then(|| self.working(sampled));
        let next = &mut self.scratch.1;
        next.iter_mut().for_each(|value| *value = clamp(*value, -MAX_MAGNITUDE, MAX_MAGNITUDE));
        game.layout().project(next);
        game.layout().normalise(next);

        let left_behind = self.point.outcome.constraints.clone();
        let refusal = self.move_on().err();
        if let Some(error) = &refusal {
            self.run.skip(error);
            // The step left the region where the game is defined: stay, and come up to its edge more slowly.
            self.rate /= 2.0;
        }
        self.update_constraints(&left_behind);
        if let Some(working) = working {
            let (next, next_multipliers) = (self.point.strategy.clone(), self.multipliers());
            let refused = refusal.map(|error| error.message);
            self.run.progress.borrow_mut().working = Some(Working { next, next_multipliers, refused, ..working });
        }
    }

    /// Leaves it in `scratch`. Returns its terms, if they were sampled.
    fn find_gradient(&mut self) -> Option<Vec<Term>> {
        let (game, weights) = (&*self.run.game, self.weights());
        let (Point { strategy, profile, .. }, gradient) = (&self.point, &mut self.scratch.0);
        gradient.fill(0.0);
        let sampled =
            self.selection.as_mut().and_then(|(plan, random)| estimate(game, strategy, &weights, plan, random).ok());
        if let Some(terms) = &sampled {
            self.run.progress.borrow_mut().oracle_calls += terms.oracle_calls;
            [&terms.pathwise, &terms.selection].into_iter().for_each(|term| add_scaled(gradient, 1.0, term));
        } else if self.run.solver.ignores_response() {
            *gradient = partial_derivatives(game, strategy, profile, &weights).0;
        } else if Derivative::at(game, strategy, profile).add_weighted(&weights, gradient).is_err() {
            gradient.fill(0.0);
        }
        if !all_finite(gradient) {
            // An infinite slope still gives a direction, as at the edge of a square root's domain.
            let steep = |slope: f64, most: f64| if slope.is_nan() { 0.0 } else { slope.clamp(-most, most) };
            gradient
                .iter_mut()
                .zip(&self.run.scales.strategy)
                .for_each(|(slope, unit)| *slope = steep(*slope, STEEP / unit));
            return None;
        }
        sampled.map(|terms| {
            vec![
                Term { kind: TermKind::Pathwise, slope: terms.pathwise },
                Term { kind: TermKind::Selection, slope: terms.selection },
            ]
        })
    }

    /// Of the step under way, up to the optimiser's move.
    fn working(&self, sampled: Option<Vec<Term>>) -> Working {
        let (RunState { game, scales, solver, .. }, Point { strategy, profile, .. }) = (self.run, &self.point);
        let (gradient, proposed) = &self.scratch;
        let typed =
            |slope: &[f64]| slope.iter().map(|slope| game.layout().as_typed(slope * scales.objective)).collect();
        let terms =
            sampled.or_else(|| working::terms(&**game, strategy, profile, &self.weights(), !solver.ignores_response()));
        Working {
            strategy: strategy.clone(),
            path: working::path(&**game, strategy, self.start.as_deref(), profile),
            terms: terms.iter().flatten().map(|term| Term { slope: typed(&term.slope), ..*term }).collect(),
            slope: typed(gradient),
            plain: plain_move(gradient, scales, self.rate).collect(),
            proposed: proposed.iter().zip(strategy).map(|(to, from)| to - from).collect(),
            prices: self.prices(),
            multipliers: self.multipliers(),
            updated_at: (self.taken + 1).next_multiple_of(ROUND),
            ..Working::default()
        }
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
        (self.point, self.start) = (point, None);
    }

    /// What a unit of each constraint is now charged, in units of the objective.
    pub fn prices(&self) -> Vec<f64> {
        self.weights().constraints.iter().map(|weight| -weight * self.run.scales.objective).collect()
    }

    /// In units of the objective, for a unit of each constraint.
    pub fn multipliers(&self) -> Vec<f64> {
        let scales = &self.run.scales;
        self.multipliers
            .iter()
            .zip(&scales.constraints)
            .map(|(multiplier, unit)| multiplier * scales.objective / unit)
            .collect()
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
        self.start = self.followers.start().map(<[f64]>::to_vec);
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

/// Rate × slope, with both in the game's units.
fn plain_move<'a>(gradient: &'a [f64], scales: &'a Scales, rate: f64) -> impl Iterator<Item = f64> + 'a {
    gradient.iter().zip(&scales.strategy).map(move |(slope, unit)| rate * unit.powi(2) * slope)
}

#[cfg(test)]
pub(super) mod tests {
    use std::borrow::Cow;
    use std::rc::Rc;

    use super::*;
    use crate::game::{DMatrix, Game, Jacobian, Layout, Polytope};
    use crate::leader::{Method, Solver};
    use crate::vector::{distance, dot};

    /// The follower copies a strategy in [0, 10]². The leader earns x + 2y of the copy, under rows a x + b y ≤ c.
    struct Copier(Layout, Vec<[f64; 3]>);

    impl Game for Copier {
        fn layout(&self) -> &Layout {
            &self.0
        }

        fn space(&self, _: usize, _: &[f64]) -> Cow<'_, Polytope> {
            Cow::Owned(Polytope { lower: vec![-99.0; 2], upper: vec![99.0; 2], rows: Vec::new() })
        }

        fn centre(&self, _: &[f64]) -> Vec<f64> {
            vec![0.0; 2]
        }

        fn random_start(&self, _: &[f64], random: &mut Random) -> Vec<f64> {
            vec![random.uniform(), random.uniform()]
        }

        fn payoff(&self, _: usize, strategy: &[f64], profile: &[f64]) -> f64 {
            dot(strategy, profile) - dot(profile, profile) / 2.0
        }

        fn best_response(&self, _: usize, strategy: &[f64], _: &[f64], reply: &mut [f64]) -> Result<()> {
            reply.copy_from_slice(strategy);
            Ok(())
        }

        fn outcome(&self, _: &[f64], profile: &[f64]) -> Outcome {
            let constraints = self.1.iter().map(|row| dot(&row[..2], profile) - row[2]).collect();
            Outcome { objective: dot(&[1.0, 2.0], profile), constraints }
        }

        fn field(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
            vec![strategy[0] - profile[0], strategy[1] - profile[1]]
        }

        fn field_jacobian(&self, _: &[f64], _: &[f64]) -> Jacobian {
            Jacobian::Dense(-DMatrix::identity(2, 2))
        }

        fn field_pullback(&self, _: &[f64], _: &[f64], weights: &[f64], gradient: &mut [f64]) {
            add_scaled(gradient, 1.0, weights);
        }

        fn outcome_gradient(&self, _: &[f64], _: &[f64], weights: &Outcome, _: &mut [f64], by_profile: &mut [f64]) {
            add_scaled(by_profile, weights.objective, &[1.0, 2.0]);
            self.1.iter().zip(&weights.constraints).for_each(|(row, &weight)| add_scaled(by_profile, weight, row));
        }
    }

    pub fn copier(rows: &[[f64; 3]], optimizer: Option<Optimizer>) -> RunState {
        let game = Copier(Layout::new([2], [(0.0, 10.0); 2], rows.len()), rows.to_vec());
        RunState::new(Rc::new(game), &Solver { method: Some(Method::Gradient), optimizer, ..Solver::default() })
            .unwrap()
    }

    #[test]
    fn a_plain_step_follows_the_gradient_less_the_penalty_of_a_broken_constraint() {
        // At (2, 2) the first row is over by 3, and the second is slack. So the slope is (1, 2) − 3 (1, 1).
        let run = copier(&[[1.0, 1.0, 1.0], [1.0, 0.0, 5.0]], Some(Optimizer::Plain));
        let mut descent = Descent::new(&run, vec![2.0, 2.0]).unwrap();
        descent.step();
        assert!(distance(&descent.point.strategy, &[1.98, 1.99]) < 1e-6);
    }

    #[test]
    fn the_prices_settle_on_the_shadow_prices() {
        // With x + y ≤ 3 and y ≤ 2 the best is (1, 2), where (1, 2) = 1 (1, 1) + 1 (0, 1).
        let run = copier(&[[1.0, 1.0, 3.0], [0.0, 1.0, 2.0], [1.0, 0.0, 5.0]], Some(Optimizer::Plain));
        let mut descent = Descent::new(&run, vec![0.0; 2]).unwrap();
        (0..100 * ROUND).for_each(|_| descent.step());
        assert!(distance(&descent.point.strategy, &[1.0, 2.0]) < 1e-4, "{:?}", descent.point);
        assert!(distance(&descent.prices(), &[1.0, 1.0, 0.0]) < 1e-4);
    }

    #[test]
    fn a_strategy_travels_until_its_bounds_hold_it() {
        // Under a steady slope Adam moves each entry by the rate, so by 1 in a round.
        let run = copier(&[], None);
        let mut descent = Descent::new(&run, vec![8.5, 9.5]).unwrap();
        for (reached, stopped) in [([9.5, 10.0], false), ([10.0; 2], false), ([10.0; 2], true)] {
            (0..ROUND).for_each(|_| descent.step());
            assert!(distance(&descent.point.strategy, &reached) < 1e-6);
            assert_eq!(descent.has_stopped_travelling(), stopped);
        }
    }
}
