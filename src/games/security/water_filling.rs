//! A best response that needs no good start: Dinkelbach's iteration, with each of its problems
//! solved by bracketing the log of the effort's price.

use super::patrol::{COVERED, Patrol};
use crate::vector::{distance, largest, sum};

/// With less deterrence than this, a post is treated as all or nothing.
pub const LINEAR_BELOW: f64 = 1e-8;
const RATIO_ROUNDS: usize = 400;
const PRICE_ROUNDS: usize = 200;
/// A price whose log is this far below the highest bid's is as good as zero.
const PRICE_RANGE: f64 = 800.0;

pub fn solve(patrol: &mut Patrol) {
    let (mut last, mut level) = (f64::INFINITY, f64::NAN);
    for round in 0..RATIO_ROUNDS {
        let (lost, total) = patrol.loss();
        let ratio = lost / total;
        let plan = fill(patrol, ratio, &mut level);
        let moved = distance(&plan, &patrol.plan);
        patrol.plan = plan;
        // The first ratio may come from a plan that overspends; after it they can only fall.
        if moved < 1e-13 || (round > 1 && ratio >= last) || patrol.deterrence < LINEAR_BELOW {
            return;
        }
        last = ratio;
    }
}

/// The plan that minimises N − `ratio` D. `level`, the log of the price, is a guess going in and the answer coming out.
fn fill(patrol: &Patrol, ratio: f64, level: &mut f64) -> Vec<f64> {
    let Patrol { deterrence, effort, stakes, others, attractiveness, .. } = patrol;
    let bid =
        |k: usize| if others[k] > COVERED { (others[k] * stakes[k]).ln() + attractiveness[k] } else { -f64::INFINITY };
    let bids: Vec<f64> = (0..stakes.len()).map(bid).collect();
    // Each post's effort, and how fast their total falls as the level rises.
    let demand = |level: f64| {
        let mut slope = 0.0;
        let share = |k: usize| {
            let (shift, span) = (1.0 - deterrence * ratio / stakes[k], deterrence * others[k]);
            if !bids[k].is_finite() || shift + span <= 0.0 {
                return 0.0;
            }
            if *deterrence < LINEAR_BELOW {
                return f64::from(bids[k] > level);
            }
            let worth = wright_omega(level - bids[k] + shift);
            let share = 1.0 - (worth - shift) / span;
            slope += if share > 0.0 && share < 1.0 { worth / (1.0 + worth) / span } else { 0.0 };
            share.clamp(0.0, 1.0)
        };
        let plan: Vec<f64> = (0..bids.len()).map(share).collect();
        (plan, slope)
    };
    let mut high = largest(bids.iter().copied()).max(-PRICE_RANGE) + 2.0 * deterrence + 1.0;
    let mut low = high - 2.0 * deterrence - PRICE_RANGE;
    let (mut over, mut under) = (demand(low).0, vec![0.0; bids.len()]);
    if sum(&over) <= *effort {
        return over;
    }
    for _ in 0..PRICE_ROUNDS {
        if !(*level > low && *level < high) {
            *level = (low + high) / 2.0;
        }
        let (plan, slope) = demand(*level);
        let excess = sum(&plan) - effort;
        if excess.abs() <= 1e-13 * effort {
            return plan;
        }
        let (end, end_plan) = if excess > 0.0 { (&mut low, &mut over) } else { (&mut high, &mut under) };
        (*end, *end_plan) = (*level, plan);
        if high - low <= 1e-14 * high.abs().max(1.0) {
            break;
        }
        // Newton's steps can bounce between the bracket's ends, so long ones give way to halving.
        if (excess / slope).abs() < (high - low) / 2.0 {
            *level += excess / slope;
        }
    }
    // Demand jumps at this price, so the posts that tie there share what is left.
    let part = (effort - sum(&under)) / (sum(&over) - sum(&under));
    under.iter().zip(over).map(|(under, over)| under + part * (over - under)).collect()
}

/// The w > 0 with w + ln w = `level`.
fn wright_omega(level: f64) -> f64 {
    if level < -36.0 {
        return level.exp();
    }
    let mut root = if level > 1.0 { level - level.ln() } else { 1.0 / (1.0 + (-level).exp()) };
    for _ in 0..8 {
        let change = (level - root - root.ln()) / (1.0 + root);
        root += root * change;
        if change.abs() < 1e-8 {
            break;
        }
    }
    root
}
