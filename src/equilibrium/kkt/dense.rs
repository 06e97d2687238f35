//! Kᵀ written out in full, and factorised.

use nalgebra::DMatrix;

use super::{ActiveSet, balance};
use crate::numerics::factors::Factors;
use crate::vector::magnitude;

/// The factors of the scaled Kᵀ, and the scaling. `jacobian` is among the free variables.
pub fn factorise(jacobian: &DMatrix<f64>, active: &ActiveSet) -> (Factors, Vec<f64>) {
    let diagonal = jacobian.diagonal();
    let scaling = balance(active, diagonal.as_slice());
    if let Some(factors) = Factors::regular(transposed(jacobian, active, &scaling), 0.0) {
        return (factors, scaling);
    }
    // One factor for all variables, since any other scaling changes which solution is the shortest.
    let scaling = balance(active, &vec![magnitude(diagonal.as_slice()); diagonal.len()]);
    (Factors::singular(&transposed(jacobian, active, &scaling)), scaling)
}

fn transposed(jacobian: &DMatrix<f64>, active: &ActiveSet, scaling: &[f64]) -> DMatrix<f64> {
    let mut matrix = DMatrix::zeros(active.size(), active.size());
    for c in 0..active.free.len() {
        for r in 0..active.free.len() {
            matrix[(r, c)] = jacobian[(c, r)] * scaling[r] * scaling[c];
        }
    }
    for (r, row) in (active.free.len()..).zip(&active.rows) {
        for &(at, coefficient) in &row.entries {
            matrix[(r, at)] = coefficient * scaling[r] * scaling[at];
            matrix[(at, r)] = matrix[(r, at)];
        }
    }
    matrix
}
