//! Dense square systems, by nalgebra's LU and Cholesky factors. Neither says when a matrix is only nearly singular, so
//! that is tested here.

use nalgebra::{DMatrix, DVector, Dyn, LU};

use super::pseudo_inverse::{RANK_TOLERANCE, pseudo_inverse};
use crate::vector::magnitude;

/// An eigenvalue below this, beside a diagonal of ones, may be rounding.
const CURVATURE_ROUNDING: f64 = 1e-10;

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

    /// For a matrix that is not regular.
    pub fn singular(matrix: &DMatrix<f64>) -> Self {
        Self::Singular(pseudo_inverse(matrix))
    }

    pub fn is_singular(&self) -> bool {
        matches!(self, Self::Singular(_))
    }

    pub fn has_negative_determinant(&self) -> bool {
        let Self::Regular(factors) = self else { return false };
        let negative_pivots = factors.lu_internal().diagonal().iter().filter(|pivot| **pivot < 0.0).count();
        (negative_pivots % 2 == 1) != (factors.p().determinant::<f64>() < 0.0)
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

/// Whether a symmetric matrix is negative definite once `allowance` times its largest entry is taken off the diagonal.
pub fn is_negative_definite(matrix: DMatrix<f64>, allowance: f64) -> bool {
    let (shift, mut negated) = (allowance * magnitude(matrix.as_slice()), -matrix);
    (0..negated.nrows()).for_each(|k| negated[(k, k)] += shift);
    negated.cholesky().is_some()
}

/// Whether a symmetric matrix is positive semidefinite but for rounding, whatever the units of its rows.
pub fn is_semidefinite(matrix: DMatrix<f64>) -> bool {
    with_unit_diagonal(matrix).is_some_and(|scaled| is_negative_definite(-scaled, CURVATURE_ROUNDING))
}

/// Whether it is positive definite by more than rounding.
pub fn is_definite(matrix: DMatrix<f64>) -> bool {
    matrix.diagonal().iter().all(|entry| *entry > 0.0)
        && with_unit_diagonal(matrix).is_some_and(|scaled| is_negative_definite(-scaled, -CURVATURE_ROUNDING))
}

/// Without its rows of zeros. `None` if another row's diagonal entry is not positive.
fn with_unit_diagonal(matrix: DMatrix<f64>) -> Option<DMatrix<f64>> {
    let kept: Vec<usize> =
        (0..matrix.nrows()).filter(|&k| matrix.column(k).iter().any(|entry| *entry != 0.0)).collect();
    let roots: Vec<f64> = kept.iter().map(|&k| matrix[(k, k)].sqrt()).collect();
    let entry = |r: usize, c: usize| matrix[(kept[r], kept[c])] / (roots[r] * roots[c]);
    roots.iter().all(|root| *root > 0.0).then(|| DMatrix::from_fn(kept.len(), kept.len(), entry))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::distance;

    fn matrix(entries: [f64; 4]) -> DMatrix<f64> {
        DMatrix::from_row_slice(2, 2, &entries)
    }

    #[test]
    fn a_zero_diagonal_and_an_empty_matrix_are_regular() {
        let swap = Factors::regular(matrix([0.0, 2.0, 1.0, 0.0]), 0.0).unwrap();
        assert_eq!(swap.solve(vec![4.0, 3.0]), Some(vec![3.0, 2.0]));
        assert_eq!(Factors::regular(DMatrix::zeros(0, 0), 1.0).unwrap().solve(vec![]), Some(vec![]));
    }

    #[test]
    fn a_matrix_that_is_singular_but_for_rounding_gets_the_shortest_solution() {
        let sums = matrix([1.0, 1.0, 1.0, 1.0 + 1e-14]);
        assert!(Factors::regular(sums.clone(), 0.0).is_none());
        assert!(distance(&Factors::singular(&sums).solve(vec![2.0, 2.0]).unwrap(), &[1.0, 1.0]) < 1e-12);
    }

    #[test]
    fn the_allowance_decides_a_semidefinite_matrix() {
        assert!(is_negative_definite(matrix([-1.0, 1.0, 1.0, -1.0]), 1e-12));
        assert!(!is_negative_definite(matrix([-1.0, 1.0, 1.0, -1.0]), -1e-9));
        for entries in [[-1.0, 2.0, 2.0, -1.0], [0.0; 4], [-1.0, f64::NAN, f64::NAN, -1.0]] {
            assert!(!is_negative_definite(matrix(entries), 1e-12));
        }
    }
}
