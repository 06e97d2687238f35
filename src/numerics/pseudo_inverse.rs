//! The Moore-Penrose inverse, from nalgebra's singular value decomposition with its factors checked.
//! Reference: Golub and Van Loan, "Matrix Computations", 2013, section 5.5.

use nalgebra::{DMatrix, SVD};

use crate::vector::{all_finite, magnitude};

/// Pivots and singular values this far below the largest count as zero. Equilibria are known to 1e-12, and so are the
/// matrices made from them.
pub const RANK_TOLERANCE: f64 = 1e-10;
/// What nalgebra may take for zero, in the order tried. At `f64::EPSILON` it returns wrong factors for some singular
/// matrices, and reports no failure.
const NEGLIGIBLE: [f64; 3] = [1e-12, 1e-11, RANK_TOLERANCE];
/// The most that the product of the factors may differ from the matrix, beside its largest entry. Sound factors are far
/// inside this, and wrong ones far outside.
const RESIDUAL_TOLERANCE: f64 = 1e-9;

/// The matrix that gives minimum-norm least-squares solutions, for any shape and rank.
///
/// `None` if an entry is not finite, or if no decomposition reproduces the matrix.
pub fn pseudo_inverse(matrix: &DMatrix<f64>) -> Option<DMatrix<f64>> {
    let size = magnitude(matrix.as_slice());
    if !all_finite(matrix.as_slice()) {
        return None;
    } else if size == 0.0 {
        return Some(DMatrix::zeros(matrix.ncols(), matrix.nrows()));
    }
    let sound = |negligible: f64| {
        let svd = SVD::try_new_unordered(matrix.clone(), true, true, negligible, 1000 + 100 * matrix.nrows())?;
        let residual = svd.clone().recompose().ok()? - matrix;
        residual.iter().all(|entry| entry.abs() <= RESIDUAL_TOLERANCE * size).then_some(svd)
    };
    let svd = NEGLIGIBLE.into_iter().find_map(sound)?;
    let least = RANK_TOLERANCE * magnitude(svd.singular_values.as_slice());
    svd.pseudo_inverse(least).ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    /// Penrose's four conditions, which only the pseudo-inverse meets.
    #[track_caller]
    fn assert_inverted(matrix: &DMatrix<f64>) {
        let inverse = pseudo_inverse(matrix).unwrap();
        let (left, right) = (matrix * &inverse, &inverse * matrix);
        for (found, wanted) in [
            (&left * matrix, matrix),
            (&right * &inverse, &inverse),
            (left.transpose(), &left),
            (right.transpose(), &right),
        ] {
            assert!((found - wanted).amax() <= 1e-7 * wanted.amax(), "{matrix}");
        }
    }

    #[test]
    fn a_matrix_of_equal_entries_is_inverted_at_every_size() {
        (1..=40).for_each(|size| assert_inverted(&DMatrix::from_element(size, size, -1.0)));
    }

    #[test]
    fn random_matrices_of_every_rank_are_inverted() {
        for seed in 0..3000 {
            let mut random = Random::new(seed);
            let mut whole = |below: usize| (random.uniform() * below as f64).floor();
            let (rows, columns) = (1 + whole(12) as usize, 1 + whole(12) as usize);
            let (rank, scale) = (1 + whole(rows.min(columns)) as usize, 10.0_f64.powf(whole(25) - 12.0));
            // Small whole numbers give exact zeros and repeated singular values, which are the hard cases.
            let mut factor = |rows, columns| DMatrix::from_fn(rows, columns, |_, _| whole(5) - 2.0);
            assert_inverted(&(factor(rows, rank) * factor(rank, columns) * scale));
        }
    }

    #[test]
    fn an_empty_or_zero_matrix_gives_zeros() {
        assert_eq!(pseudo_inverse(&DMatrix::zeros(3, 0)), Some(DMatrix::zeros(0, 3)));
        assert_eq!(pseudo_inverse(&DMatrix::zeros(2, 3)), Some(DMatrix::zeros(3, 2)));
    }

    #[test]
    fn an_undefined_entry_is_refused() {
        for entry in [f64::NAN, f64::INFINITY] {
            assert_eq!(pseudo_inverse(&DMatrix::from_element(2, 2, entry)), None);
        }
    }
}
