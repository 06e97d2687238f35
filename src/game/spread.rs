//! Strategies that are spread over the leader's box.

use super::MAX_MAGNITUDE;
use super::layout::Layout;
use crate::Random;

/// Along an unbounded side, starts lie between these powers of ten of the game's unit.
const DECADES: (f64, f64) = (-2.0, 3.0);

/// Each entry visits each of `count` equal slices of its range once.
pub fn latin_hypercube(
    layout: &Layout,
    units: &[f64],
    mut random: Random,
    count: usize,
) -> impl Iterator<Item = Vec<f64>> {
    let slices = |_| (0..count).collect::<Vec<usize>>();
    let mut unvisited: Vec<Vec<usize>> = (0..if count > 0 { layout.strategy_len() } else { 0 }).map(slices).collect();
    (0..count).map(move |_| {
        let entry = |(k, left): (usize, &mut Vec<usize>)| {
            let slice = left.swap_remove((random.uniform() * left.len() as f64) as usize);
            let share = (slice as f64 + random.uniform()) / count as f64;
            place(share, layout.lower()[k], layout.upper()[k], units[k]).clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE)
        };
        unvisited.iter_mut().enumerate().map(entry).collect()
    })
}

fn place(share: f64, lower: f64, upper: f64, unit: f64) -> f64 {
    let outward = |share: f64| unit * (std::f64::consts::LN_10 * (DECADES.0 + share * (DECADES.1 - DECADES.0))).exp();
    match (lower.is_finite(), upper.is_finite()) {
        // Overshooting puts a few starts on the bounds themselves, where optima often lie.
        (true, true) => lower + (1.06 * share - 0.03).clamp(0.0, 1.0) * (upper - lower),
        (true, false) => lower + outward(share),
        (false, true) => upper - outward(share),
        (false, false) => outward((2.0 * share - 1.0).abs()).copysign(share - 0.5),
    }
}
