//! Solves with a large Kᵀ by products alone, each linear in the size of the Jacobian's tiles.

use super::ActiveSet;
use crate::game::Jacobian;
use crate::numerics::Termination;
use crate::numerics::conjugate_residuals::conjugate_residuals;

pub struct Iterative {
    pub jacobian: Jacobian,
    pub profile_len: usize,
    pub active: ActiveSet,
    pub scaling: Vec<f64>,
}

impl Iterative {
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
        let (mut spread, mut coupled) = (vec![0.0; self.profile_len], vec![0.0; self.profile_len]);
        self.active.free.iter().zip(&vector).for_each(|(&k, &value)| spread[k] = value);
        self.jacobian.add_transposed_product(&spread, &mut coupled);
        let mut product: Vec<f64> = self.active.free.iter().map(|&k| coupled[k]).collect();
        for (row, price) in self.active.rows.iter().zip(&vector[self.active.free.len()..]) {
            row.entries.iter().for_each(|&(at, coefficient)| product[at] += coefficient * price);
            product.push(row.entries.iter().map(|&(at, coefficient)| coefficient * vector[at]).sum());
        }
        product.iter_mut().zip(&self.scaling).for_each(|(value, scale)| *value *= scale);
        product
    }
}
