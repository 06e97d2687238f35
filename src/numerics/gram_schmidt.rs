//! An orthonormal basis that grows one vector at a time, by modified Gram-Schmidt.
//! Reference: Golub and Van Loan, "Matrix Computations", 2013, section 5.2.
//!
//! Only a vector's *head* enters inner products. Its *tail* undergoes the same operations, so it keeps track of whatever
//! depends linearly on the head. nalgebra's QR would have to start again for each new vector.

use crate::vector::{add_scaled, dot, norm};

pub struct Basis {
    head: usize,
    vectors: Vec<Vec<f64>>,
}

impl Basis {
    /// For vectors whose first `head` entries are their head.
    pub fn new(head: usize) -> Self {
        Self { head, vectors: Vec::new() }
    }

    pub fn vectors(&self) -> &[Vec<f64>] {
        &self.vectors
    }

    /// Subtracts the combination of the basis that is nearest to `vector`. A second call removes the first's rounding.
    pub fn orthogonalise(&self, vector: &mut [f64]) {
        for known in &self.vectors {
            let overlap = dot(&known[..self.head], &vector[..self.head]);
            add_scaled(vector, -overlap, known);
        }
    }

    /// Adds what is new in `vector` and returns it, normalised. `None` if that part is no longer than `least`.
    pub fn extend(&mut self, mut vector: Vec<f64>, least: f64) -> Option<&[f64]> {
        self.orthogonalise(&mut vector);
        let length = Some(norm(&vector[..self.head])).filter(|&length| length > least)?;
        vector.iter_mut().for_each(|entry| *entry /= length);
        self.vectors.push(vector);
        self.vectors.last().map(Vec::as_slice)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::distance;

    #[test]
    fn the_tail_records_the_combination() {
        let mut basis = Basis::new(3);
        basis.extend(vec![1.0, 1.0, 0.0, 1.0, 0.0], 0.0);
        basis.extend(vec![0.0, 2.0, 0.0, 0.0, 1.0], 0.0);
        let mut vector = [3.0, 7.0, 5.0, 0.0, 0.0];
        basis.orthogonalise(&mut vector);
        assert!(distance(&vector, &[0.0, 0.0, 5.0, -3.0, -2.0]) < 1e-14);
    }

    #[test]
    fn dependent_zero_undefined_and_empty_vectors_are_refused() {
        let mut basis = Basis::new(2);
        assert!(basis.extend(vec![0.1, 0.3], 1e-12).is_some());
        for vector in [vec![0.2, 0.6], vec![0.0, 0.0], vec![f64::NAN, 1.0]] {
            assert_eq!(basis.extend(vector, 1e-12), None);
        }
        assert_eq!((basis.vectors().len(), Basis::new(0).extend(vec![1.0], 0.0)), (1, None));
    }
}
