//! Evidence that the objective has no maximum: a ray along which it keeps rising, out to the limit on numbers.

use super::neighbourhood::Neighbourhood;
use crate::game::MAX_MAGNITUDE;
use crate::resumable::pause;
use crate::vector::magnitude;

/// Each point on a ray is this many times as far out as the last.
const GROWTH: f64 = 10.0;
/// A ray starts no farther out than this, so that it has four points or more.
const LATEST_START: f64 = MAX_MAGNITUDE / 1e3;
/// Entries that have come less than this share as far as the farthest may be at their own peaks. A ray is tried with
/// each of these shares held still.
const HELD_SHARES: [f64; 3] = [0.0, 0.1, 1.0];

/// How far each entry has come from doing nothing, towards a side that has no bound.
fn outward(around: &Neighbourhood) -> Vec<f64> {
    let (layout, strategy) = (around.run.game.layout(), &around.centre.point.strategy);
    let direction = |(k, idle): (usize, f64)| {
        let bound = if strategy[k] > idle { layout.upper()[k] } else { layout.lower()[k] };
        if bound.is_finite() { 0.0 } else { strategy[k] - idle }
    };
    layout.idle_strategy().into_iter().enumerate().map(direction).collect()
}

pub fn is_near_the_limit(around: &Neighbourhood) -> bool {
    magnitude(&outward(around)) > MAX_MAGNITUDE / 2.0
}

pub async fn rises_without_end(around: &Neighbourhood<'_>) -> bool {
    if around.run.progress.borrow().evidence.proved_bound().is_some() {
        return false;
    }
    let mut direction = outward(around);
    let progress: Vec<f64> =
        direction.iter().zip(&around.run.scales.strategy).map(|(direction, unit)| direction / unit).collect();
    for share in HELD_SHARES {
        let least = share * magnitude(&progress);
        direction
            .iter_mut()
            .zip(&progress)
            .filter(|(_, progress)| progress.abs() < least)
            .for_each(|(direction, _)| *direction = 0.0);
        if magnitude(&direction) > 0.0 && rises_along(around, &direction).await {
            return true;
        }
    }
    false
}

async fn rises_along(around: &Neighbourhood<'_>, direction: &[f64]) -> bool {
    let (centre, size) = (&around.centre.point.strategy, magnitude(direction));
    let (mut distance, mut last_gain) = (size.min(LATEST_START), f64::NEG_INFINITY);
    // Just short of the limit, since the ray starts from doing nothing, which need not be 0.
    let end = 0.99 * MAX_MAGNITUDE;
    loop {
        let strategy = centre
            .iter()
            .zip(direction)
            .map(|(centre, direction)| centre + (distance / size - 1.0) * direction)
            .collect();
        let there = around.evaluate(strategy).filter(|there| around.run.scales.feasible(&around.excess(there)));
        match there.map(|there| around.net_gain(&there, &[])) {
            Some(gain) if gain > last_gain && distance == end => return true,
            Some(gain) if gain > last_gain => (distance, last_gain) = ((GROWTH * distance).min(end), gain),
            _ => return false,
        }
        pause().await;
    }
}
