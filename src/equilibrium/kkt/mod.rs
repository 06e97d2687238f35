//! The followers' joint KKT matrix at an equilibrium, and solves with its transpose.
//!
//! With J = ∂F/∂x on the free variables and C the active rows, the matrix is K = [J Cᵀ; C 0].

mod active_set;
mod bordered;
mod dense;
mod iterative;

use std::borrow::Cow;

use crate::game::{DMatrix, Game, Jacobian};
use crate::numerics::factors::Factors;
use crate::vector::magnitude;
pub use active_set::ActiveSet;
use bordered::Bordered;
use iterative::Iterative;

/// Up to this size the full matrix is quick to factorise, and gives the true minimum-norm solution where it is singular.
const DENSE_SIZE: usize = 160;
/// A diagonal entry below this share of the largest may be rounding, so it is not scaled up.
const LEAST_CURVATURE: f64 = 1e-14;

/// Kᵀ, ready for solves.
pub struct Kkt {
    method: Method,
    /// The factors on the right-hand side's entries, and on the solution's.
    scaling: (Vec<f64>, Vec<f64>),
}

enum Method {
    Dense(Factors),
    Bordered(Bordered),
    Iterative(Iterative),
}

impl Kkt {
    pub fn new(game: &dyn Game, jacobian: Jacobian, active: &ActiveSet) -> Self {
        let (large, alike) = (active.size() > DENSE_SIZE, |scaling: Vec<f64>| (scaling.clone(), scaling));
        if let Jacobian::Blocks { blocks, left, right } = &jacobian
            && let Some((bordered, scaling)) = Bordered::new(blocks, left, right, active)
            && (large || !bordered.singular)
        {
            return Self { method: Method::Bordered(bordered), scaling: alike(scaling) };
        }
        let (Jacobian::Tiles { diagonal, .. }, true) = (&jacobian, large) else {
            return Self::dense(game, &jacobian, active);
        };
        let scaling = balance(active, &active.free.iter().map(|&k| diagonal[k]).collect::<Vec<_>>());
        let iterative = Iterative { profile_len: diagonal.len(), jacobian, active: active.clone(), scaling };
        Self { scaling: alike(iterative.scaling.clone()), method: Method::Iterative(iterative) }
    }

    /// Factorises the matrix of the same game with its variables and payoffs divided by their units.
    fn dense(game: &dyn Game, jacobian: &Jacobian, active: &ActiveSet) -> Self {
        let (mut matrix, mut active) = (jacobian.among(&active.free), Cow::Borrowed(active));
        let (mut by_variable, mut by_field) = (Vec::new(), Vec::new());
        if let Some(units) = game.follower_units() {
            let payoffs = units.payoffs.iter().enumerate();
            let payoffs: Vec<f64> = payoffs.flat_map(|(i, &unit)| game.layout().range(i).map(move |_| unit)).collect();
            by_variable = active.free_units(game);
            by_field = active.free.iter().zip(&by_variable).map(|(&k, unit)| unit / payoffs[k]).collect();
            matrix =
                DMatrix::from_fn(matrix.nrows(), matrix.ncols(), |r, c| by_field[r] * matrix[(r, c)] * by_variable[c]);
            let entries = active.to_mut().rows.iter_mut().flat_map(|row| &mut row.entries);
            entries.for_each(|(at, coefficient)| *coefficient *= by_variable[*at]);
        }
        let (factors, scaling) = dense::factorise(&matrix, &active);
        let times = |factors: &[f64]| (0..scaling.len()).map(|k| scaling[k] * factors.get(k).unwrap_or(&1.0)).collect();
        Self { method: Method::Dense(factors), scaling: (times(&by_variable), times(&by_field)) }
    }

    pub fn is_singular(&self) -> bool {
        match &self.method {
            Method::Dense(factors) => factors.is_singular(),
            Method::Bordered(bordered) => bordered.singular,
            Method::Iterative(iterative) => iterative.is_singular(),
        }
    }

    /// Solves Kᵀ y = [`right`; 0], by least squares if the matrix is singular. `None` if the method fails.
    pub fn solve(&self, right: impl Iterator<Item = f64>) -> Option<Vec<f64>> {
        let padded: Vec<f64> =
            right.chain(std::iter::repeat(0.0)).zip(&self.scaling.0).map(|(value, scale)| value * scale).collect();
        let mut solution = match &self.method {
            Method::Dense(factors) => factors.solve(padded)?,
            Method::Bordered(bordered) => bordered.solve(padded)?,
            Method::Iterative(iterative) => iterative.solve(&padded)?,
        };
        solution.iter_mut().zip(&self.scaling.1).for_each(|(value, scale)| *value *= scale);
        Some(solution)
    }
}

/// Factors that bring J's diagonal and C's rows to size 1. Without them, a rarely played action
/// or payoffs in the billions would make a sound matrix look singular.
fn balance(active: &ActiveSet, diagonal: &[f64]) -> Vec<f64> {
    let curvatures: Vec<f64> = diagonal.iter().map(|entry| entry.abs()).collect();
    let steepest = Some(magnitude(&curvatures)).filter(|&most| most > 0.0).unwrap_or(1.0);
    let mut scaling: Vec<f64> = curvatures
        .iter()
        .map(|&own| 1.0 / (if own > LEAST_CURVATURE * steepest { own } else { steepest }).sqrt())
        .collect();
    for row in &active.rows {
        let longest =
            row.entries.iter().map(|&(at, coefficient)| (coefficient * scaling[at]).abs()).fold(0.0, f64::max);
        scaling.push(1.0 / longest);
    }
    scaling
}
