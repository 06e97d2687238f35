//! The best mixes for an optimistic, a pessimistic and a stochastic leader, from values alone: the first two payoffs jump
//! where an equilibrium appears, and the KKT gradient of the third misses its moving basins.

use crate::flow::prospects::{Prospects, prospects};
use crate::numerics::compass::compass_search;
use crate::random::Stream;
use crate::resumable::pause;
use crate::vector::{CompactSort, distance};
use crate::{Error, Game, Random, Result};

const LEADERS: [fn(&Prospects) -> f64; 3] =
    [|worth| worth.optimistic, |worth| worth.pessimistic, |worth| worth.expected];

/// Sweeps over the plans, each with steps a third as long as the last. They end at about a thousandth.
const SWEEPS: usize = 5;
const HALVINGS: usize = 2;
/// A sweep tries at most this many plans: those that earn most by themselves, or have a share of the mix.
const MOST_PLANS: usize = 8;

/// Payoffs that differ by less than this, in the game's unit, are level.
const LEVEL: f64 = 1e-7;

/// How hard to look.
struct Budget {
    /// Mixes for a first look.
    surveyed: usize,
    /// For each leader, how many of those are climbed from.
    climbs: usize,
    /// Random starts for the first look, for a climb, and to choose among the climbs' ends.
    starts: [usize; 3],
}

/// One follower has one reply, so a mix costs one solve.
const ONE_FOLLOWER: Budget = Budget { surveyed: 2000, climbs: 6, starts: [1; 3] };
const SEVERAL_FOLLOWERS: Budget = Budget { surveyed: 120, climbs: 2, starts: [48, 192, 1024] };

/// A mix for each of the optimistic, the pessimistic and the stochastic leader.
pub type Peaks = [Vec<f64>; 3];

/// They are the best found, and are not proved.
pub async fn find(game: &dyn Game, seed: u32) -> Result<Peaks> {
    let alone = game.layout().followers() == 1;
    let (budget, level) = (if alone { ONE_FOLLOWER } else { SEVERAL_FOLLOWERS }, LEVEL * game.scales().objective);
    let (mixes, spacing) = survey(game.layout().strategy_len(), budget.surveyed, seed);
    let mut surveyed = Vec::new();
    for mix in mixes {
        surveyed.extend(prospects(game, &mix, budget.starts[0], seed).map(|worth| (mix, worth)));
        pause().await;
    }
    let mut peaks = [const { Vec::new() }; 3];
    for (peak, leader) in peaks.iter_mut().zip(LEADERS) {
        let value =
            |mix: &[f64], starts| prospects(game, mix, starts, seed).map_or(f64::NEG_INFINITY, |at| leader(&at));
        surveyed.order_by(|a, b| leader(&b.1).total_cmp(&leader(&a.1)));
        let pure: Vec<usize> =
            surveyed.iter().filter_map(|(mix, _)| mix.iter().position(|&chance| chance == 1.0)).collect();
        let (mut begun, mut best) = (Vec::<&[f64]>::new(), f64::NEG_INFINITY);
        for (mix, _) in &surveyed {
            // Neighbours would lead to the same peak.
            if begun.len() < budget.climbs && begun.iter().all(|other| distance(mix, other) > 1.5 * spacing) {
                begun.push(mix);
                let end = climb(mix.clone(), spacing, &pure, |mix| value(mix, budget.starts[1])).await;
                let height = value(&end, budget.starts[2]);
                if height > best {
                    (*peak, best) = (end, height);
                }
            }
        }
        if peak.is_empty() {
            return Err(Error::plain("the followers reached no equilibrium under any mix"));
        }
        // On a plateau the climb ends anywhere, and the even mix is the plainest answer.
        let even = game.layout().idle_strategy();
        if value(&even, budget.starts[2]) >= best - level {
            *peak = even;
        }
        if alone {
            return Ok([peak.clone(), peak.clone(), peak.clone()]);
        }
    }
    Ok(peaks)
}

/// The even mix, the finest grid of at most `count` mixes, and random ones to make up that number; with the grid's spacing.
fn survey(plans: usize, count: usize, seed: u32) -> (Vec<Vec<f64>>, f64) {
    let size = |parts: usize| (1..plans).fold(1.0, |size, k| size * (parts + k) as f64 / k as f64);
    let parts = (2..count).take_while(|&parts| size(parts) <= count as f64).last().unwrap_or(1);
    let mut mixes = vec![vec![1.0 / plans as f64; plans]];
    mixes
        .extend(divisions(parts, plans).iter().map(|shares| shares.iter().map(|&k| k as f64 / parts as f64).collect()));
    let mut random = Random::stream(seed, Stream::Starts);
    while plans > 1 && mixes.len() < count {
        let mut mix = vec![0.0; plans];
        random.dirichlet(&mut mix);
        mixes.push(mix);
    }
    (mixes, (1.0 / parts as f64).min(0.25))
}

/// Every way to share `parts` among `plans`.
fn divisions(parts: usize, plans: usize) -> Vec<Vec<usize>> {
    if plans == 1 {
        return vec![vec![parts]];
    }
    let with_last = |last| divisions(parts - last, plans - 1).into_iter().map(move |rest| [rest, vec![last]].concat());
    (0..=parts).flat_map(with_last).collect()
}

/// Moves towards or away from each plan in turn. `ranked` lists the plans, best first.
async fn climb(mut mix: Vec<f64>, spacing: f64, ranked: &[usize], value: impl Fn(&[f64]) -> f64) -> Vec<f64> {
    let (mut height, mut stride) = (value(&mix), 2.0 * spacing);
    for _ in 0..SWEEPS {
        let mut plans = ranked.to_vec();
        plans.order_by(|&a, &b| mix[b].total_cmp(&mix[a]));
        for &plan in plans.iter().take(MOST_PLANS) {
            let height_at = |share: f64| match shifted(&mix, plan, share) {
                moved if moved == mix => height,
                moved => value(&moved),
            };
            let (share, higher) = compass_search((0.0, height), stride, HALVINGS, height_at);
            (mix, height) = (shifted(&mix, plan, share), higher);
            pause().await;
        }
        stride /= 3.0;
    }
    mix
}

/// The mix with `share` more of one plan, as far as it can, and the others in their old proportions.
fn shifted(mix: &[f64], plan: usize, share: f64) -> Vec<f64> {
    let others: f64 = (0..mix.len()).filter(|&k| k != plan).map(|k| mix[k]).sum();
    let chance = (mix[plan] + share).clamp(0.0, 1.0);
    if others == 0.0 || chance == mix[plan] {
        return mix.to_vec();
    }
    (0..mix.len()).map(|k| if k == plan { chance } else { (1.0 - chance) * (mix[k] / others) }).collect()
}
