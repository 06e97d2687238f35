//! Evidence that the objective has no maximum: a ray along which it keeps rising, out to the limit on numbers.

use super::neighbourhood::Neighbourhood;
use crate::game::{MAX_MAGNITUDE, pause};
use crate::vector::magnitude;

/// Each point on a ray is this many times as far out as the last.
const STRETCH: f64 = 10.0;
/// A ray starts no farther out than this, so that it has four points or more.
const LATEST_START: f64 = MAX_MAGNITUDE / 1e3;
/// Entries that have come less than this share as far as the farthest may be at their own peaks. A ray is tried with
/// each of these shares held still.
const HELD_SHARES: [f64; 3] = [0.0, 0.1, 1.0];

/// How far each entry has come from doing nothing, towards a side that has no bound.
fn outward(around: &Neighbourhood) -> Vec<f64> {
    let (layout, strategy) = (around.task.game.layout(), &around.centre.point.strategy);
    let way = |(k, idle): (usize, f64)| {
        let bound = if strategy[k] > idle { layout.upper()[k] } else { layout.lower()[k] };
        if bound.is_finite() { 0.0 } else { strategy[k] - idle }
    };
    layout.idle_strategy().into_iter().enumerate().map(way).collect()
}

pub fn is_near_the_limit(around: &Neighbourhood) -> bool {
    magnitude(&outward(around)) > MAX_MAGNITUDE / 2.0
}

pub async fn rises_without_end(around: &Neighbourhood<'_>) -> bool {
    if around.task.board.borrow().proved_bound.is_some() {
        return false;
    }
    let mut way = outward(around);
    let progress: Vec<f64> = way.iter().zip(&around.task.scales.strategy).map(|(way, unit)| way / unit).collect();
    for share in HELD_SHARES {
        let least = share * magnitude(&progress);
        way.iter_mut().zip(&progress).filter(|(_, progress)| progress.abs() < least).for_each(|(way, _)| *way = 0.0);
        if magnitude(&way) > 0.0 && rises_along(around, &way).await {
            return true;
        }
    }
    false
}

async fn rises_along(around: &Neighbourhood<'_>, way: &[f64]) -> bool {
    let (centre, size) = (&around.centre.point.strategy, magnitude(way));
    let (mut distance, mut last_gain) = (size.min(LATEST_START), f64::NEG_INFINITY);
    // Just short of the limit, since the ray starts from doing nothing, which need not be 0.
    let end = 0.99 * MAX_MAGNITUDE;
    loop {
        let strategy = centre.iter().zip(way).map(|(centre, way)| centre + (distance / size - 1.0) * way).collect();
        let there = around.evaluate(strategy).filter(|there| around.task.scales.feasible(&around.excess(there)));
        match there.map(|there| around.net_gain(&there, &[])) {
            Some(gain) if gain > last_gain && distance == end => return true,
            Some(gain) if gain > last_gain => (distance, last_gain) = ((STRETCH * distance).min(end), gain),
            _ => return false,
        }
        pause().await;
    }
}
