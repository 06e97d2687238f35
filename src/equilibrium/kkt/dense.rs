//! Kᵀ written out in full, and factorised.

use nalgebra::{DMatrix, DVector, Dyn, LU};

use super::{ActiveSet, balance};
use crate::numerics::pseudo_inverse::{RANK_TOLERANCE, pseudo_inverse};
use crate::vector::magnitude;

/// A square matrix, ready for solves.
pub enum Factors {
    Regular(LU<f64, Dyn, Dyn>),
    /// The pseudo-inverse, which gives the minimum-norm least-squares solution. `None` if there is no sound one.
    Singular(Option<DMatrix<f64>>),
}

impl Factors {
    /// `None` if a pivot is negligible beside the largest, or beside `size`.
    pub fn regular(matrix: DMatrix<f64>, size: f64) -> Option<Self> {
        let factors = matrix.lu();
        let pivots = factors.lu_internal().diagonal();
        let least = RANK_TOLERANCE * magnitude(pivots.as_slice()).max(size);
        pivots.iter().all(|pivot| pivot.abs() > least).then_some(Self::Regular(factors))
    }

    pub fn is_singular(&self) -> bool {
        matches!(self, Self::Singular(_))
    }

    pub fn solve(&self, right: Vec<f64>) -> Option<Vec<f64>> {
        let mut solution = DVector::from_vec(right);
        match self {
            Self::Regular(_) if solution.is_empty() => {}
            Self::Regular(factors) => factors.solve_mut(&mut solution).then_some(())?,
            Self::Singular(inverse) => solution = inverse.as_ref()? * solution,
        }
        Some(solution.data.into())
    }
}

/// The factors of the scaled Kᵀ, and the scaling. `jacobian` is among the free variables.
pub fn factorise(jacobian: &DMatrix<f64>, active: &ActiveSet) -> (Factors, Vec<f64>) {
    let diagonal = jacobian.diagonal();
    let scaling = balance(active, diagonal.as_slice());
    if let Some(factors) = Factors::regular(transposed(jacobian, active, &scaling), 0.0) {
        return (factors, scaling);
    }
    // One factor for all variables, since any other scaling changes which solution is the shortest.
    let scaling = balance(active, &vec![magnitude(diagonal.as_slice()); diagonal.len()]);
    (Factors::Singular(pseudo_inverse(&transposed(jacobian, active, &scaling))), scaling)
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
