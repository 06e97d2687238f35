//! Better strategies close by: those that a poll finds, and those along a direction that rises.

use super::neighbourhood::{Neighbourhood, POLL_RADIUS};
use super::stationarity::{self, Stationarity};
use crate::leader::local_model::Evaluation;
use crate::leader::measured::Measured;
use crate::leader::state::{Point, RunState};
use crate::numerics::compass::compass_search;
use crate::random::Stream;
use crate::resumable::pause;
use crate::vector::norm;

/// Strategies up to this long are polled along every axis.
const MAX_POLLED_AXES: usize = 32;
/// Random directions in a poll, each tried both ways.
const RANDOM_POLLS: usize = 4;
/// Line searches in an ascent.
const MAX_LINES: usize = 24;
/// Enough to come from a step of length 1 to well within the radius of the test for a kink.
const LINE_HALVINGS: usize = 24;

/// A feasible neighbour that is noticeably better. A zero gradient alone does not tell a peak from a trough or a shelf.
pub async fn poll(around: &Neighbourhood<'_>, prices: &[f64]) -> Option<Evaluation> {
    let (len, mut random) = (around.units.len(), around.run.random(Stream::Polls));
    let axes = if len <= MAX_POLLED_AXES { len } else { 0 };
    for k in 0..axes + if len > 1 { RANDOM_POLLS } else { 0 } {
        let entry = |entry: usize| if k < axes { f64::from(entry == k) } else { random.uniform() - 0.5 };
        let direction: Vec<f64> = (0..len).map(entry).collect();
        let length = POLL_RADIUS / norm(&direction);
        let better = |length: f64| {
            let promising = |there: &Evaluation| around.net_gain(there, prices) > around.tolerance;
            let there = around.repaired(around.at(length, &direction).filter(promising)?)?;
            (around.net_gain(&there, &[]) > 2.0 * around.tolerance).then_some(there)
        };
        // A whole number's unit is a few steps. Far from 0, so few would gain nothing that is noticed.
        let stretch = if k < axes { (around.centre.point.strategy[k].abs() / around.units[k]).floor() } else { 1.0 };
        let far = (around.run.game.layout().whole.contains(&k) && stretch > 1.0).then_some(stretch * length);
        if let Some(found) = [length].into_iter().chain(far).flat_map(|length| [length, -length]).find_map(better) {
            return Some(found);
        }
        pause().await;
    }
    None
}

/// For a gradient method that has come to rest: a better point that its gradient does not show.
pub async fn better_neighbour(run: &RunState, point: &Point, prices: &[f64]) -> Option<Point> {
    let around = Neighbourhood::new(run, &Measured::at_one_equilibrium(run, point).ok()?)?;
    Some(poll(&around, prices).await?.point)
}

/// Follows the test's own directions until it passes. Unlike SLSQP, this moves along kinks and jumps.
/// `None` if it gained nothing.
pub async fn ascend(run: &RunState, start: &Point) -> Option<Point> {
    let mut best: Option<Point> = None;
    for _ in 0..MAX_LINES {
        let here = Measured::at_one_equilibrium(run, best.as_ref().unwrap_or(start));
        let Some(around) = here.ok().and_then(|here| Neighbourhood::new(run, &here)) else { break };
        let next = match stationarity::test(&around).await {
            Stationarity::Stationary { prices } => poll(&around, &prices).await,
            Stationarity::Rising { direction, length } => line_search(&around, &direction, length),
            Stationarity::Undecided => None,
        };
        let Some(next) = next.filter(|_| !run.stop_requested()) else { break };
        best = Some(next.point);
        pause().await;
    }
    best
}

/// The best feasible point on a ray, if it is better than the centre.
fn line_search(around: &Neighbourhood, direction: &[f64], mut stride: f64) -> Option<Evaluation> {
    let at = |length: f64| around.repaired(around.at(length, direction)?);
    let gain = |length: f64| at(length).map_or(f64::NEG_INFINITY, |there| around.net_gain(&there, &[]));
    let mut best = (0.0, 0.0);
    while stride <= 1.0
        && let further = gain(stride)
        && further > best.1
    {
        (best, stride) = ((stride, further), 2.0 * stride);
    }
    let (length, gain) = compass_search(best, stride, LINE_HALVINGS, gain);
    (gain > 0.0).then(|| at(length))?
}
