//! Tells a maximum from an objective such as 1 − e⁻ˣ, which rises for ever but soon by less than rounding.

use super::maximiser::{LocalMaximum, Maximiser};
use crate::vector::clamp;

/// Values this near, as a share of the gain over the point nearest zero, differ only by rounding.
const TIED: f64 = 1e-12;
/// A point that earns this much less, in the payoff's unit or beside the value, is plainly lower.
const LOWER: f64 = 1e-9;
/// Enough to come back from the limit on numbers.
const MAX_HALVINGS: i32 = 100;
/// A slope below this share of another that is itself negligible may have rounding's sign.
const SLOPE_NOISE: f64 = 1e-3;

/// Whether some variable has gone so far towards an open side of `ends` that the objective still rises over a long
/// stretch in which its values are tied. A true plateau has no slope there, and a true peak falls again beyond.
pub fn is_asymptote(maximiser: &mut Maximiser, ends: &[(f64, f64)], best: &LocalMaximum) -> bool {
    ends.iter().enumerate().any(|(k, &(lower, upper))| {
        let origin = clamp(0.0, lower, upper);
        let way = best.at[k] - origin;
        if way == 0.0 || (if way > 0.0 { upper } else { lower }).is_finite() {
            return false;
        }
        let direction: Vec<f64> = (0..=k).map(|entry| if entry == k { way.signum() } else { 0.0 }).collect();
        let mut at = |share: f64| {
            maximiser.inputs[..ends.len()].copy_from_slice(&best.at);
            maximiser.inputs[k] = origin + share * way;
            let jet = maximiser.objective.jet(&maximiser.inputs, &direction, &mut maximiser.work);
            (best.value - jet.value, jet.slope)
        };
        if at(0.5).0 > LOWER * best.value.abs().max(1.0) {
            return false;
        }
        let gain = Some(at(0.0).0).filter(|gain| gain.is_finite()).unwrap_or(best.value.abs());
        let (tie, beyond) = (TIED * gain + 4.0 * f64::EPSILON * best.value.abs(), at(2.0).1);
        let tied = (1..MAX_HALVINGS).map(|halvings| at(0.5_f64.powi(halvings))).take_while(|(loss, _)| *loss <= tie);
        gain > tie && tied.filter(|&(_, slope)| slope > 0.0 && beyond >= -SLOPE_NOISE * slope).count() >= 2
    })
}
