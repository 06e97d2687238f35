//! The flow from samples: on a line, the k-th lowest at π − δ flows to the k-th lowest at π + δ.

use serde::Serialize;

use super::Family;
use crate::formula::Workspace;
use crate::numerics::statistics::mean_and_error;

/// How many arrows show a flow. Each stands for an equal share of the mass.
pub const ARROWS: usize = 20;

/// A flow and its gradient, measured from samples.
#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct SampledFlow {
    /// Points [x, v], by rising x.
    pub arrows: Vec<(f64, f64)>,
    /// Theorem 2's gradient with this flow.
    pub gradient: f64,
    /// Its standard error.
    pub error: f64,
}

/// `samples` are at the two `strategies`, and entry k of each comes from the same random draw.
pub fn match_quantiles(family: &Family, strategies: [f64; 2], mut samples: [Vec<f64>; 2]) -> SampledFlow {
    let (span, strategy) = (strategies[1] - strategies[0], 0.5 * (strategies[0] + strategies[1]));
    let work = &mut Workspace::default();
    // Sorting ties the terms together but keeps their sum, so the error is taken from the independent pairs.
    let change = |(&before, &after): (&f64, &f64)| {
        (family.payoff_at(after, strategies[1], work) - family.payoff_at(before, strategies[0], work)) / span
    };
    let changes: Vec<f64> = samples[0].iter().zip(&samples[1]).map(change).collect();
    samples.iter_mut().for_each(|sample| sample.sort_unstable_by(f64::total_cmp));
    let matched =
        samples[0].iter().zip(&samples[1]).map(|(before, after)| (0.5 * (before + after), (after - before) / span));
    let moves: Vec<(f64, f64)> = matched.collect();
    let mean = |group: &[(f64, f64)]| {
        let share = 1.0 / group.len() as f64;
        group.iter().fold((0.0, 0.0), |sum, (x, speed)| (sum.0 + share * x, sum.1 + share * speed))
    };
    let share = 1.0 / moves.len() as f64;
    SampledFlow {
        arrows: moves.chunks(moves.len().div_ceil(ARROWS)).map(mean).collect(),
        gradient: moves.iter().map(|&(x, speed)| family.gain(x, strategy, share, share * speed, work)).sum(),
        error: mean_and_error(changes.iter().copied()).1,
    }
}
