//! The followers' joint KKT matrix at an equilibrium, and solves with its transpose.
//!
//! With J = ∂F/∂x on the free variables and C the active rows, the matrix is K = [J Cᵀ; C 0].

mod active_set;
mod bordered;
mod dense;
mod iterative;

use std::borrow::Cow;

use crate::game::{DMatrix, Game, Jacobian};
use crate::numerics::arrow::Arrow;
use crate::numerics::factors::Factors;
use crate::vector::magnitude;
pub use active_set::ActiveSet;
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
    Bordered(Arrow),
    Iterative(Iterative),
}

impl Kkt {
    pub fn new(game: &dyn Game, jacobian: Jacobian, active: &ActiveSet) -> Self {
        let (large, alike) = (active.size() > DENSE_SIZE, |scaling: Vec<f64>| (scaling.clone(), scaling));
        if let Jacobian::Blocks { blocks, left, right } = &jacobian
            && let Some((bordered, scaling)) = bordered::factorise(blocks, left, right, active)
            && (large || !bordered.is_singular())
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
            Method::Bordered(bordered) => bordered.is_singular(),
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

#[cfg(test)]
mod tests {
    use super::active_set::ActiveRow;
    use super::*;
    use crate::Random;
    use crate::game::{Block, Tile};
    use crate::vector::distance;

    /// Of six variables the third is at a bound, and two rows hold.
    fn active() -> ActiveSet {
        let row = |entries: &[(usize, f64)]| ActiveRow { follower: 0, index: 0, entries: entries.to_vec() };
        ActiveSet { free: vec![0, 1, 3, 4, 5], rows: vec![row(&[(0, 1.0), (1, 1.0)]), row(&[(2, 300.0), (4, -100.0)])] }
    }

    fn kkt(method: Method, scaling: Vec<f64>) -> Kkt {
        Kkt { method, scaling: (scaling.clone(), scaling) }
    }

    fn dense(jacobian: &Jacobian, active: &ActiveSet) -> Kkt {
        let (factors, scaling) = dense::factorise(&jacobian.among(&active.free), active);
        kkt(Method::Dense(factors), scaling)
    }

    /// Checks Jᵀ y + Cᵀ ν = r and C y = 0 from their definitions.
    #[track_caller]
    fn assert_solves(kkt: &Kkt, jacobian: &Jacobian, active: &ActiveSet) {
        let right = [1.0, -2.0, 3.0, 0.5, 4.0];
        let solution = kkt.solve(right.into_iter()).unwrap();
        assert!(solution.len() == active.size() && !kkt.is_singular());
        let (matrix, (adjoint, prices)) = (jacobian.among(&active.free), solution.split_at(right.len()));
        let mut product: Vec<f64> = (0..5).map(|c| (0..5).map(|r| matrix[(r, c)] * adjoint[r]).sum()).collect();
        for (row, price) in active.rows.iter().zip(prices) {
            row.entries.iter().for_each(|&(at, coefficient)| product[at] += coefficient * price);
            let along: f64 = row.entries.iter().map(|&(at, coefficient)| coefficient * adjoint[at]).sum();
            assert!(along.abs() < 1e-6 * magnitude(adjoint));
        }
        assert!(distance(&product, &right) < 1e-6);
    }

    #[test]
    fn every_method_solves_with_the_transpose_in_any_units() {
        for (seed, unit) in (0..30).zip([1e-9, 1.0, 1e9].into_iter().cycle()) {
            let (mut random, active) = (Random::new(seed), active());
            let mut draw = |rows, columns| DMatrix::from_fn(rows, columns, |_, _| random.uniform() - 0.5);
            let blocks = [vec![0, 2, 4], vec![1], vec![5, 3]].map(|variables| {
                let size = variables.len();
                let own = (draw(size, size) - DMatrix::identity(size, size) * 3.0) * unit;
                Block { variables, entries: own.as_slice().to_vec() }
            });
            let (left, right) = (draw(6, 2) * unit, draw(6, 2));
            let (arrow, scaling) = bordered::factorise(&blocks, &left, &right, &active).unwrap();
            let jacobian = Jacobian::Blocks { blocks: blocks.into(), left, right };
            assert_solves(&kkt(Method::Bordered(arrow), scaling), &jacobian, &active);
            assert_solves(&dense(&jacobian, &active), &jacobian, &active);

            let tiles = [(0, 3), (3, 0)].map(|corner| Tile { corner, entries: draw(3, 3) * unit }).into();
            let jacobian = Jacobian::Tiles { diagonal: vec![-3.0 * unit; 6], tiles };
            let scaling = balance(&active, &[-3.0 * unit; 5]);
            let iterative = Iterative {
                jacobian: jacobian.clone(),
                profile_len: 6,
                active: active.clone(),
                scaling: scaling.clone(),
            };
            assert_solves(&kkt(Method::Iterative(iterative), scaling), &jacobian, &active);
        }
    }

    #[test]
    fn a_singular_matrix_is_told_and_gives_the_shortest_solution() {
        // J = −I + L Rᵀ = [1 2; 1 2], so Jᵀ y = (1, 2) wherever y₁ + y₂ = 1.
        let active = ActiveSet { free: vec![0, 1], rows: Vec::new() };
        let blocks = [0, 1].map(|k| Block { variables: vec![k], entries: vec![-1.0] });
        let (left, right) = (DMatrix::from_row_slice(2, 2, &[2.0, 2.0, 1.0, 3.0]), DMatrix::identity(2, 2));
        assert!(bordered::factorise(&blocks, &left, &right, &active).unwrap().0.is_singular());
        let kkt = dense(&Jacobian::Blocks { blocks: blocks.into(), left, right }, &active);
        assert!(kkt.is_singular() && distance(&kkt.solve([1.0, 2.0].into_iter()).unwrap(), &[0.5, 0.5]) < 1e-12);
    }
}
