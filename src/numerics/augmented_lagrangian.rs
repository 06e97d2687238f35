//! Nonlinear programs with many variables: the method of multipliers over [`Lbfgs`]. It holds no matrix.
//! Reference: Birgin and Martínez, "Practical Augmented Lagrangian Methods for Constrained Optimization", 2014.

use super::Termination;
use super::lbfgs::{Evaluated, Lbfgs};
use super::nonlinear_program::{Iterate, Problem};
use crate::vector::{all_finite, dot};

const FIRST_PENALTY: f64 = 10.0;
/// The penalty grows by this factor after a round that did not cut the residual by it.
const GROWTH: f64 = 4.0;
/// Past this, the inner problem is too ill-conditioned to solve.
const MAX_PENALTY: f64 = 1e10;
/// With constraints, the multipliers are updated at least this often.
const ROUND: usize = 200;
/// An inner problem is solved once this many iterations in a row gain less than the accuracy.
const PATIENCE: usize = 5;
/// The largest violation, or slack of a constraint that has a multiplier, at a solution.
const RESIDUAL_TOLERANCE: f64 = 1e-8;

impl<'a> Problem<'a> {
    /// Requires a `start` within the bounds, and units in which a sensible first step has size 1.
    /// `None` if the problem is undefined there. Iterates meet the constraints only in the limit.
    pub fn augmented_lagrangian(self, start: Vec<f64>, accuracy: f64) -> Option<Iterate<'a>> {
        let mut lagrangian =
            Lagrangian { multipliers: vec![0.0; self.constraints], penalty: FIRST_PENALTY, problem: self };
        let mut inner = lagrangian.inner_solver(start)?;
        let (mut taken, mut idle, mut last_residual) = (0, 0, f64::INFINITY);
        Some(Box::new(move |answer| {
            let before = inner.value;
            let ended = inner.iterate(&mut |point| lagrangian.evaluate(point)).is_some();
            answer.clone_from(&inner.point);
            (taken, idle) = (taken + 1, if before - inner.value <= accuracy { idle + 1 } else { 0 });
            let solved = ended || idle >= PATIENCE;
            if !solved && (taken < ROUND || lagrangian.multipliers.is_empty()) {
                return None;
            }
            let residual = lagrangian.update_multipliers(answer);
            if solved && residual <= RESIDUAL_TOLERANCE {
                return Some(Termination::Converged);
            } else if solved && residual > last_residual / GROWTH {
                lagrangian.penalty *= GROWTH;
            }
            (taken, idle, last_residual) = (0, 0, residual);
            let Some(next) = lagrangian.inner_solver(answer.clone()).filter(|_| lagrangian.penalty <= MAX_PENALTY)
            else {
                return Some(Termination::Stalled);
            };
            inner = next;
            None
        }))
    }
}

struct Lagrangian<'a> {
    problem: Problem<'a>,
    multipliers: Vec<f64>,
    penalty: f64,
}

impl Lagrangian<'_> {
    /// Each constraint's weight in the gradient, which is also its next multiplier.
    fn weights(&self, point: &[f64]) -> Vec<f64> {
        let weight = |(c, multiplier): (usize, &f64)| {
            (multiplier + self.penalty * self.problem.functions.value(point, Some(c))).max(0.0)
        };
        self.multipliers.iter().enumerate().map(weight).collect()
    }

    fn evaluate(&self, point: &[f64]) -> Evaluated {
        let cost = Some(self.problem.functions.value(point, None)).filter(|cost| cost.is_finite())?;
        let weights = self.weights(point);
        let gradient = self.problem.functions.lagrangian_gradient(point, &weights);
        all_finite(&gradient).then(|| (cost + dot(&weights, &weights) / (2.0 * self.penalty), gradient))
    }

    fn inner_solver(&self, start: Vec<f64>) -> Option<Lbfgs> {
        let (lower, upper) = self.problem.bounds;
        let (first, bounds) = (self.evaluate(&start)?, lower.iter().copied().zip(upper.iter().copied()).collect());
        Some(Lbfgs::new(start, first, bounds, vec![(FIRST_PENALTY / self.penalty).sqrt(); lower.len()]))
    }

    /// Returns the largest change, in the constraints' units.
    fn update_multipliers(&mut self, point: &[f64]) -> f64 {
        let next = self.weights(point);
        crate::vector::distance(&std::mem::replace(&mut self.multipliers, next), &self.multipliers) / self.penalty
    }
}
