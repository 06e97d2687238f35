//! Anderson acceleration, a quasi-Newton method for a fixed point x = g(x) that needs no derivatives.
//! Reference: Walker and Ni, "Anderson acceleration for fixed-point iterations", 2011.
//!
//! It requires a start near the fixed point, stable or not. The caller measures each residual, and decides when to stop.

use super::gram_schmidt::Basis;
use crate::vector::{add_scaled, all_finite, norm};

const MEMORY: usize = 8;
/// A secant that is less than this share new shows that the old ones are stale.
const LEAST_NOVELTY: f64 = 1e-4;

pub struct Anderson {
    /// The last round's residual, followed by its image.
    last: Option<Vec<f64>>,
    /// The changes in those from round to round.
    secants: Basis,
}

impl Anderson {
    pub fn new(len: usize) -> Self {
        Self { last: None, secants: Basis::new(len) }
    }

    /// Replaces `point` by the mix of past images whose residual should be least, measured in `units`.
    pub fn advance(&mut self, point: &mut [f64], image: &[f64], units: Option<&[f64]>) {
        let (len, mut pair) = (point.len(), [image, image].concat());
        add_scaled(&mut pair[..len], -1.0, point);
        pair.iter_mut().zip(units.unwrap_or_default()).for_each(|(entry, unit)| *entry /= unit);
        if let Some(mut change) = self.last.replace(pair.clone()) {
            add_scaled(&mut change, -1.0, &pair);
            let (least, full) = (LEAST_NOVELTY * norm(&change[..len]), self.secants.vectors().len() == MEMORY);
            if least > 0.0 && (full || self.secants.extend(change.clone(), least).is_none()) {
                self.secants = Basis::new(len);
                self.secants.extend(change, 0.0);
            }
        }
        self.secants.orthogonalise(&mut pair);
        point.copy_from_slice(if all_finite(&pair[len..]) { &pair[len..] } else { image });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::distance;

    fn accelerate(mut point: Vec<f64>, rounds: usize, map: fn(&[f64]) -> Vec<f64>) -> Vec<f64> {
        let mut anderson = Anderson::new(point.len());
        for _ in 0..rounds {
            let image = map(&point);
            anderson.advance(&mut point, &image, None);
        }
        point
    }

    #[test]
    fn an_unstable_linear_map_is_solved_in_one_round_more_than_its_size() {
        let found = accelerate(vec![0.0; 2], 3, |x| vec![3.0 * x[1] - 5.0, 4.0 - 2.0 * x[0]]);
        assert!(distance(&found, &[1.0, 2.0]) < 1e-12);
    }

    #[test]
    fn stale_secants_are_dropped() {
        let found = accelerate(vec![1.0], 8, |x| vec![x[0].cos()]);
        assert!((found[0].cos() - found[0]).abs() < 1e-14);
    }

    #[test]
    fn a_fixed_point_a_shift_and_no_variables_do_no_harm() {
        assert_eq!(accelerate(vec![0.5], 5, <[f64]>::to_vec), [0.5]);
        assert_eq!(accelerate(vec![0.0], 5, |x| vec![x[0] + 1.0]), [5.0]);
        assert!(accelerate(vec![], 5, <[f64]>::to_vec).is_empty());
    }
}
