//! Follows a curve of solutions of H(x, t) = 0 until t reaches a goal, through any turning points: a predictor and a
//! corrector, by arc length.
//! Reference: Allgower and Georg, "Introduction to Numerical Continuation Methods", 2003, chapter 2.

use nalgebra::{DMatrix, DVector};

use super::Termination;

const MAX_STEPS: usize = 3000;
/// The first step's length, and the least and the most.
const FIRST_STRIDE: f64 = 0.2;
const STRIDES: (f64, f64) = (1e-7, 2.0);
/// A correction longer than this share of its step, or a turn with a lower cosine, may be a jump to another branch.
const LONGEST_CORRECTION: f64 = 0.3;
const SHARPEST_TURN: f64 = 0.9;
const NEWTON_ROUNDS: usize = 12;
/// After a Newton step below this, the error is rounding.
const LAST_NEWTON_STEP: f64 = 1e-7;
const DIVERGING_STEP: f64 = 5.0;

/// H and its Jacobian at a point [x, t], each with one more row, of zeros.
pub type Linearise<'a> = &'a dyn Fn(&DVector<f64>) -> (DVector<f64>, DMatrix<f64>);

/// The first point with t = `goal`. Requires a `start` near the curve with t ≤ `goal`, and lengths in which the curve turns
/// by about 1 or less.
pub fn follow_curve(linearise: Linearise, start: DVector<f64>, goal: f64) -> Result<DVector<f64>, Termination> {
    let last = start.len() - 1;
    let upward = DVector::from_fn(last + 1, |k, _| f64::from(k == last));
    // Newton's method at right angles to `heading` gives a point on the curve, and the unit tangent there.
    let correct = |mut point: DVector<f64>, heading: &DVector<f64>| {
        for _ in 0..NEWTON_ROUNDS {
            let (residual, mut matrix) = linearise(&point);
            matrix.set_row(last, &heading.transpose());
            let factors = matrix.lu();
            let change =
                factors.solve(&residual).filter(|change| change.iter().all(|entry| entry.abs() < DIVERGING_STEP))?;
            point -= &change;
            if change.amax() < LAST_NEWTON_STEP {
                return Some((point, factors.solve(&upward)?.normalize()));
            }
        }
        None
    };
    let ((mut point, mut tangent), mut stride) = (correct(start, &upward).ok_or(Termination::Stalled)?, FIRST_STRIDE);
    for _ in 0..MAX_STEPS {
        let arriving = point[last] + tangent[last] * stride >= goal;
        let guess = &point + &tangent * if arriving { (goal - point[last]) / tangent[last] } else { stride };
        let keeps_to_the_branch = |(next, onward): &(DVector<f64>, DVector<f64>)| {
            (next - &guess).norm() < LONGEST_CORRECTION * stride + 10.0 * LAST_NEWTON_STEP
                && onward.dot(&tangent) > SHARPEST_TURN
        };
        match correct(guess.clone(), if arriving { &upward } else { &tangent }).filter(keeps_to_the_branch) {
            Some((next, _)) if arriving => return Ok(next),
            Some((next, onward)) => (point, tangent, stride) = (next, onward, (stride * 1.5).min(STRIDES.1)),
            None if stride < STRIDES.0 => return Err(Termination::Stalled),
            None => stride /= 2.0,
        }
    }
    Err(Termination::IterationLimit)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `curve` gives H and its two derivatives.
    fn follow(curve: fn(f64, f64) -> [f64; 3], start: [f64; 2], goal: f64) -> Result<f64, Termination> {
        let linearise = |point: &DVector<f64>| {
            let [value, by_x, by_t] = curve(point[0], point[1]);
            (DVector::from_vec(vec![value, 0.0]), DMatrix::from_row_slice(2, 2, &[by_x, by_t, 0.0, 0.0]))
        };
        follow_curve(&linearise, DVector::from_vec(start.into()), goal).map(|end| end[0])
    }

    #[test]
    fn it_passes_two_turning_points() {
        let end = follow(|x, t| [x * x * x - 3.0 * x - t, 3.0 * x * x - 3.0, -1.0], [-3.1, -18.0], 18.0);
        assert!((end.unwrap() - 3.0).abs() < 1e-12);
    }

    #[test]
    fn a_closed_curve_and_a_singular_start_are_failures() {
        let circle = |x: f64, t: f64| [x * x + t * t - 1.0, 2.0 * x, 2.0 * t];
        assert_eq!(follow(circle, [1.0, 0.0], 5.0), Err(Termination::IterationLimit));
        assert_eq!(follow(circle, [0.0, 0.0], 0.5), Err(Termination::Stalled));
    }
}
