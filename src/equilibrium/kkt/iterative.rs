//! Solves with a large Kᵀ by products alone, each linear in the size of the Jacobian's tiles.

use super::{ActiveRow, ActiveSet, balance};
use crate::game::Tile;
use crate::numerics::Termination;
use crate::numerics::conjugate_residuals::conjugate_residuals;

pub struct Iterative {
    diagonal: Vec<f64>,
    tiles: Vec<Tile>,
    free: Vec<usize>,
    rows: Vec<ActiveRow>,
    scaling: Vec<f64>,
}

impl Iterative {
    /// The solver for the scaled Kᵀ, and the scaling.
    pub fn new(diagonal: Vec<f64>, tiles: Vec<Tile>, active: &ActiveSet) -> (Self, Vec<f64>) {
        let scaling = balance(active, &active.free.iter().map(|&k| diagonal[k]).collect::<Vec<_>>());
        (
            Self { diagonal, tiles, free: active.free.clone(), rows: active.rows.clone(), scaling: scaling.clone() },
            scaling,
        )
    }

    /// A right-hand side with no pattern lies outside the range of a singular matrix.
    pub fn is_singular(&self) -> bool {
        let right: Vec<f64> = (0..self.scaling.len()).map(|k| (k as f64 * 0.618_033_988_7).fract() - 0.4).collect();
        conjugate_residuals(&|vector| self.product(vector), &right).1 != Termination::Converged
    }

    /// `None` if the method fails although the matrix is regular.
    pub fn solve(&self, right: &[f64]) -> Option<Vec<f64>> {
        let (solution, ended) = conjugate_residuals(&|vector| self.product(vector), right);
        (ended == Termination::Converged || self.is_singular()).then_some(solution)
    }

    fn product(&self, vector: &[f64]) -> Vec<f64> {
        let vector: Vec<f64> = vector.iter().zip(&self.scaling).map(|(value, scale)| value * scale).collect();
        let (mut spread, mut coupled) = (vec![0.0; self.diagonal.len()], vec![0.0; self.diagonal.len()]);
        self.free.iter().zip(&vector).for_each(|(&k, &value)| spread[k] = value);
        self.tiles.iter().for_each(|tile| tile.add_transposed_product(&spread, &mut coupled));
        let mut product: Vec<f64> = self.free.iter().map(|&k| coupled[k] + self.diagonal[k] * spread[k]).collect();
        for (row, price) in self.rows.iter().zip(&vector[self.free.len()..]) {
            row.entries.iter().for_each(|&(at, coefficient)| product[at] += coefficient * price);
            product.push(row.entries.iter().map(|&(at, coefficient)| coefficient * vector[at]).sum());
        }
        product.iter_mut().zip(&self.scaling).for_each(|(value, scale)| *value *= scale);
        product
    }
}
