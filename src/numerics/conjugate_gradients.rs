//! Newton's step towards a maximum, from products with the Hessian alone: truncated conjugate gradients.
//! Reference: Nocedal and Wright, "Numerical Optimization", 2006, section 7.1.

use super::Termination;
use crate::vector::{add_scaled, all_finite, dot, magnitude};

/// A residual below this share of the gradient is rounding, and so is a curvature below this share of the largest.
const ROUNDING: f64 = 1e-12;

/// Requires a gradient that is not zero, whose entries are known to within `noise`. The result always leads uphill.
/// `Stalled` means that it is not Newton's step, but a direction in which the function is not concave.
pub fn newton_direction(
    hessian_product: &mut dyn FnMut(&[f64]) -> Vec<f64>,
    gradient: &[f64],
    noise: f64,
) -> (Vec<f64>, Termination) {
    let (mut step, mut residual, mut direction) = (vec![0.0; gradient.len()], gradient.to_vec(), gradient.to_vec());
    let (mut largest_curvature, mut ended) = (0.0_f64, Termination::IterationLimit);
    for _ in 0..2 * gradient.len() + 2 {
        let (product, before) = (hessian_product(&direction), dot(&residual, &residual));
        let length = before / -dot(&direction, &product);
        largest_curvature = largest_curvature.max(1.0 / length);
        if !(length > 0.0 && length * largest_curvature < 1.0 / ROUNDING) {
            return (direction, Termination::Stalled);
        }
        add_scaled(&mut step, length, &direction);
        add_scaled(&mut residual, length, &product);
        if magnitude(&residual) <= noise.max(ROUNDING * magnitude(gradient)) {
            ended = Termination::Converged;
            break;
        }
        let kept = dot(&residual, &residual) / before;
        direction.iter_mut().zip(&residual).for_each(|(entry, fresh)| *entry = fresh + kept * *entry);
    }
    if all_finite(&step) && dot(&step, gradient) > 0.0 {
        (step, ended)
    } else {
        (gradient.to_vec(), Termination::Stalled)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::distance;

    fn direction(curvatures: [f64; 2]) -> (Vec<f64>, Termination) {
        newton_direction(&mut |x| vec![curvatures[0] * x[0], curvatures[1] * x[1]], &[1.0, 1.0], 0.0)
    }

    #[test]
    fn a_badly_scaled_concave_function_gets_newtons_step() {
        let (step, ended) = direction([-1e4, -0.5]);
        assert!(ended == Termination::Converged && distance(&step, &[1e-4, 2.0]) < 1e-10);
    }

    #[test]
    fn a_flat_convex_or_undefined_curvature_still_leads_uphill() {
        for second in [0.0, 0.5, f64::NAN] {
            let (found, ended) = direction([-1.0, second]);
            assert!(ended == Termination::Stalled && found[0] + found[1] > 0.0);
        }
    }
}
