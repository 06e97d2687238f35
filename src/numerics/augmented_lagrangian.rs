//! Nonlinear programs with many variables: the method of multipliers over [`Lbfgs`]. It holds no matrix.
//! [`Lagrangian`] is the method itself, for a caller whose program changes from round to round.
//! Reference: Birgin and Martínez, "Practical Augmented Lagrangian Methods for Constrained Optimization", 2014.

use super::Termination;
use super::lbfgs::{Evaluated, Lbfgs};
use super::nonlinear_program::{Iterate, Problem};
use crate::vector::{all_finite, distance, dot, largest, magnitude};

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

/// The prices of a program's residuals: first its equations, and then constraints that must be at most 0.
pub struct Lagrangian {
    multipliers: Vec<f64>,
    equations: usize,
    pub penalty: f64,
    growth: f64,
}

impl Lagrangian {
    pub fn new(equations: usize, inequalities: usize, penalty: f64, growth: f64) -> Self {
        Self { multipliers: vec![0.0; equations + inequalities], equations, penalty, growth }
    }

    /// What a round minimises. `gradient` is of the cost plus the residuals, each times the weight that it is given.
    pub fn evaluate(&self, cost: f64, residuals: &[f64], gradient: impl FnOnce(&[f64]) -> Vec<f64>) -> Evaluated {
        let weights = self.weights(residuals);
        let value = cost + dot(&weights, &weights) / (2.0 * self.penalty);
        let gradient = (value.is_finite() && all_finite(residuals)).then(|| gradient(&weights))?;
        all_finite(&gradient).then_some((value, gradient))
    }

    pub fn violation(&self, residuals: &[f64]) -> f64 {
        let (equations, inequalities) = residuals.split_at(self.equations);
        magnitude(equations).max(largest(inequalities.iter().copied()))
    }

    /// Ends a round. Returns its largest violation, or slack of a constraint that has a multiplier.
    pub fn update_multipliers(&mut self, residuals: &[f64]) -> f64 {
        let next = self.weights(residuals);
        distance(&std::mem::replace(&mut self.multipliers, next), &self.multipliers) / self.penalty
    }

    /// Raises the penalty after a round whose residual did not fall as far as `wanted`.
    pub fn update_penalty(&mut self, residual: f64, wanted: f64) {
        if residual > wanted.max(RESIDUAL_TOLERANCE) {
            self.penalty *= self.growth;
        }
    }

    /// Each residual's weight in the gradient, which is also its next multiplier.
    fn weights(&self, residuals: &[f64]) -> Vec<f64> {
        let priced = self.multipliers.iter().zip(residuals);
        let mut weights: Vec<f64> = priced.map(|(multiplier, residual)| multiplier + self.penalty * residual).collect();
        weights[self.equations..].iter_mut().for_each(|weight| *weight = weight.max(0.0));
        weights
    }
}

impl<'a> Problem<'a> {
    /// Requires a `start` within the bounds, and units in which a sensible first step has size 1.
    /// `None` if the problem is undefined there. Iterates meet the constraints only in the limit.
    pub fn augmented_lagrangian(self, start: Vec<f64>, accuracy: f64) -> Option<Iterate<'a>> {
        let mut lagrangian = Lagrangian::new(0, self.constraints, FIRST_PENALTY, GROWTH);
        let mut inner = self.inner_solver(&lagrangian, start)?;
        let (mut taken, mut idle, mut last_residual) = (0, 0, f64::INFINITY);
        Some(Box::new(move |answer| {
            let before = inner.value;
            let ended = inner.iterate(&mut |point| self.augmented(&lagrangian, point)).is_some();
            answer.clone_from(&inner.point);
            (taken, idle) = (taken + 1, if before - inner.value <= accuracy { idle + 1 } else { 0 });
            let solved = ended || idle >= PATIENCE;
            if !solved && (taken < ROUND || self.constraints == 0) {
                return None;
            }
            let residual = lagrangian.update_multipliers(&self.residuals(answer));
            if solved && residual <= RESIDUAL_TOLERANCE {
                return Some(Termination::Converged);
            } else if solved {
                lagrangian.update_penalty(residual, last_residual / GROWTH);
            }
            (taken, idle, last_residual) = (0, 0, residual);
            let next = self.inner_solver(&lagrangian, answer.clone()).filter(|_| lagrangian.penalty <= MAX_PENALTY);
            let Some(next) = next else { return Some(Termination::Stalled) };
            inner = next;
            None
        }))
    }

    fn residuals(&self, point: &[f64]) -> Vec<f64> {
        (0..self.constraints).map(|c| self.functions.value(point, Some(c))).collect()
    }

    fn augmented(&self, lagrangian: &Lagrangian, point: &[f64]) -> Evaluated {
        let gradient = |weights: &[f64]| self.functions.lagrangian_gradient(point, weights);
        lagrangian.evaluate(self.functions.value(point, None), &self.residuals(point), gradient)
    }

    fn inner_solver(&self, lagrangian: &Lagrangian, start: Vec<f64>) -> Option<Lbfgs> {
        let (first, (lower, upper)) = (self.augmented(lagrangian, &start)?, self.bounds);
        let bounds = lower.iter().copied().zip(upper.iter().copied()).collect();
        Some(Lbfgs::new(start, first, bounds, vec![(FIRST_PENALTY / lagrangian.penalty).sqrt(); lower.len()]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_equation_gets_a_multiplier_of_either_sign_and_a_slack_constraint_none() {
        // The least x² with x = 1 and x ≤ 3 has the multipliers −2 and 0.
        let (mut lagrangian, mut residual) = (Lagrangian::new(1, 1, 2.0, 4.0), f64::INFINITY);
        for _ in 0..12 {
            let x = (lagrangian.penalty - lagrangian.multipliers[0]) / (2.0 + lagrangian.penalty);
            let gradient = |weights: &[f64]| vec![2.0 * x + weights[0] + weights[1]];
            assert!(lagrangian.evaluate(x * x, &[x - 1.0, x - 3.0], gradient).unwrap().1[0].abs() < 1e-12);
            let before = std::mem::replace(&mut residual, lagrangian.update_multipliers(&[x - 1.0, x - 3.0]));
            lagrangian.update_penalty(residual, before / 4.0);
        }
        // A round cuts the residual by 1 + penalty / 2, so the penalty grows once.
        assert!(lagrangian.penalty == 8.0 && distance(&lagrangian.multipliers, &[-2.0, 0.0]) < 1e-7);
    }
}
