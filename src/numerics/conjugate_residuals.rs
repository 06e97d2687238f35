//! A square linear system, from products with its matrix alone: generalised conjugate residuals, which has GMRES's iterates
//! and no Hessenberg matrix.
//! Reference: Eisenstat, Elman and Schultz, "Variational iterative methods for nonsymmetric systems", 1983.

use super::Termination;
use super::gram_schmidt::Basis;
use crate::vector::{add_scaled, dot, negated, norm};

const MAX_ROUNDS: usize = 400;
/// Beside the right-hand side.
const TARGET_RESIDUAL: f64 = 1e-12;
/// Rounding in a large system can stop it short of the target. Up to this still counts as solved.
const ACCEPTABLE_RESIDUAL: f64 = 1e-8;
/// A direction whose image is less than this share new would only magnify rounding.
const LEAST_NOVELTY: f64 = 1e-6;

/// Requires a matrix whose entries are about 1. The residual never grows, so a system with no solution gets a near one.
pub fn conjugate_residuals(product: &dyn Fn(&[f64]) -> Vec<f64>, right: &[f64]) -> (Vec<f64>, Termination) {
    let (len, size) = (right.len(), norm(right));
    // The residual, followed by the negated solution. Each vector of the basis is an image, followed by its direction.
    let (mut state, mut basis) = ([right, &vec![0.0; len]].concat(), Basis::new(len));
    while norm(&state[..len]) > TARGET_RESIDUAL * size && basis.vectors().len() < MAX_ROUNDS {
        // Where the last round gained nothing the residual is no new direction, but the last image is.
        let directions = [Some(state[..len].to_vec()), basis.vectors().last().map(|last| last[..len].to_vec())];
        let advanced = directions.iter().flatten().any(|direction| {
            let pair = [&product(direction), &direction[..]].concat();
            let Some(new) = basis.extend(pair, LEAST_NOVELTY * norm(direction)) else { return false };
            let amount = dot(&new[..len], &state[..len]);
            add_scaled(&mut state, -amount, new);
            true
        });
        if !advanced {
            break;
        }
    }
    let ended = match basis.vectors().len() {
        _ if norm(&state[..len]) <= ACCEPTABLE_RESIDUAL * size => Termination::Converged,
        MAX_ROUNDS => Termination::IterationLimit,
        _ => Termination::Stalled,
    };
    (negated(&state[len..]), ended)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::distance;

    #[test]
    fn a_rotation_is_solved_although_its_first_round_gains_nothing() {
        let (solution, ended) = conjugate_residuals(&|x| vec![x[1], -x[0]], &[1.0, 2.0]);
        assert!(ended == Termination::Converged && distance(&solution, &[-2.0, 1.0]) < 1e-12);
    }

    #[test]
    fn a_singular_system_converges_only_if_it_has_a_solution() {
        let sums = |x: &[f64]| vec![x[0] + x[1]; 2];
        assert_eq!(conjugate_residuals(&sums, &[2.0, 2.0]).1, Termination::Converged);
        let (nearest, ended) = conjugate_residuals(&sums, &[1.0, 3.0]);
        assert!(ended == Termination::Stalled && (nearest[0] + nearest[1] - 2.0).abs() < 1e-12);
    }

    #[test]
    fn a_long_cycle_runs_out_of_rounds() {
        let right: Vec<f64> = (0..=MAX_ROUNDS).map(|k| f64::from(k == 0)).collect();
        assert_eq!(conjugate_residuals(&|x| [&x[1..], &x[..1]].concat(), &right).1, Termination::IterationLimit);
    }

    #[test]
    fn an_empty_or_zero_right_hand_side_needs_no_product() {
        for right in [&[][..], &[0.0]] {
            assert_eq!(conjugate_residuals(&|_| unreachable!(), right), (right.to_vec(), Termination::Converged));
        }
    }
}
