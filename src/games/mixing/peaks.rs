//! The best mixes for an optimistic, a pessimistic and a stochastic leader, from values alone: the first two payoffs jump
//! where an equilibrium appears, and the KKT gradient of the third misses its moving basins.

use crate::equilibrium::{Accuracy, Relaxation};
use crate::flow::prospects::{Prospects, prospects};
use crate::numerics::compass::compass_search;
use crate::random::Stream;
use crate::resumable::pause;
use crate::vector::{CompactSort, distance};
use crate::{Error, Game, Random, Result};

/// Sweeps over the plans, each with steps a third as long as the last. They end at about a thousandth.
const SWEEPS: usize = 5;
const HALVINGS: usize = 2;
/// A sweep tries at most this many plans: those that earn most by themselves, or have a share of the mix.
const MOST_PLANS: usize = 8;

/// Payoffs that differ by less than this, in the game's unit, are level.
const LEVEL: f64 = 1e-7;

/// A pessimist keeps the latest so many threats, which differ in some chance by more than this.
const MOST_THREATS: usize = 24;
const SAME_THREAT: f64 = 0.1;
/// A start from a threat has this share of a random one, since in a symmetric game it could stay on a saddle for ever.
const NUDGE: f64 = 0.01;
/// A search is begun at most so many times: again each time that more starts refute the height of a climb.
const ATTEMPTS: usize = 3;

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

enum Leader {
    Optimist,
    /// With its threats: the worst equilibria of other mixes. Random starts miss a rare equilibrium at some mixes, and a
    /// climb would head for just those. So the followers start from each threat too.
    Pessimist(Vec<Vec<f64>>),
    Stochastic,
}

impl Leader {
    fn learn(&mut self, worth: &Prospects) {
        if let (Self::Pessimist(threats), Some(worst)) = (self, &worth.worst)
            && threats.iter().all(|threat| distance(threat, worst) > SAME_THREAT)
        {
            threats.insert(0, worst.clone());
            threats.truncate(MOST_THREATS);
        }
    }

    fn belief(&self, game: &dyn Game, mix: &[f64], worth: &Prospects) -> f64 {
        match self {
            Self::Optimist => worth.optimistic,
            Self::Stochastic => worth.expected,
            // Where relaxation circles, each further start is slow.
            Self::Pessimist(_) if worth.worst.is_none() => worth.pessimistic,
            Self::Pessimist(threats) => {
                let mut relaxation = Relaxation::new(game, mix, Accuracy::SAMPLING);
                let elsewhere = game.random_start(mix, &mut Random::new(0));
                let nudged = |threat: &Vec<f64>| {
                    threat.iter().zip(&elsewhere).map(|(own, other)| own + NUDGE * (other - own)).collect()
                };
                let ends = threats.iter().flat_map(|threat| relaxation.settle(nudged(threat)));
                let payoffs = ends.filter(|end| end.settled).map(|end| game.outcome(mix, &end.profile).objective);
                payoffs.fold(worth.pessimistic, f64::min)
            }
        }
    }
}

/// They are the best found, and are not proved.
pub async fn find(game: &dyn Game, seed: u32) -> Result<Peaks> {
    let alone = game.layout().followers() == 1;
    let budget = if alone { ONE_FOLLOWER } else { SEVERAL_FOLLOWERS };
    let (mixes, spacing) = survey(game.layout().strategy_len(), budget.surveyed, seed);
    let mut surveyed = Vec::new();
    for mix in mixes {
        surveyed.extend(prospects(game, &mix, budget.starts[0], seed).map(|worth| (mix, worth)));
        pause().await;
    }
    let avoids_circling = surveyed.iter().all(|(_, worth)| !worth.circling);
    let search = Search { game, seed, budget, spacing, surveyed, avoids_circling };
    let hopeful = search.peak(Leader::Optimist).await?;
    if alone {
        return Ok([hopeful.clone(), hopeful.clone(), hopeful]);
    }
    Ok([hopeful, search.peak(Leader::Pessimist(Vec::new())).await?, search.peak(Leader::Stochastic).await?])
}

struct Search<'a> {
    game: &'a dyn Game,
    seed: u32,
    budget: Budget,
    spacing: f64,
    surveyed: Vec<(Vec<f64>, Prospects)>,
    /// If relaxation arrives at every surveyed mix, then it fails only in slivers beside a fold, where it is merely slow.
    /// The fallback's equilibrium there is not one that the followers reach, and a climb must not be drawn to it.
    avoids_circling: bool,
}

impl Search<'_> {
    async fn peak(&self, mut leader: Leader) -> Result<Vec<f64>> {
        let (level, [_, climbing, choosing]) = (LEVEL * self.game.scales().objective, self.budget.starts);
        self.surveyed.iter().for_each(|(_, worth)| leader.learn(worth));
        let (mut best, mut peak) = (f64::NEG_INFINITY, None);
        for _ in 0..ATTEMPTS {
            let (ranked, mut begun, mut hoped) = (self.ranked(&leader).await, Vec::<&[f64]>::new(), best);
            let pure: Vec<usize> =
                ranked.iter().filter_map(|mix| mix.iter().position(|&chance| chance == 1.0)).collect();
            for mix in ranked {
                // Neighbours would lead to the same peak.
                if begun.len() < self.budget.climbs
                    && begun.iter().all(|other| distance(mix, other) > 1.5 * self.spacing)
                {
                    begun.push(mix);
                    let value = |mix: &[f64]| match self.value(&mut leader, mix, climbing) {
                        (value, true) => value,
                        _ => f64::NEG_INFINITY,
                    };
                    let (end, climbed) = climb(mix.to_vec(), self.spacing, &pure, value).await;
                    let height = self.value(&mut leader, &end, choosing).0;
                    hoped = hoped.max(climbed);
                    if height > best {
                        (best, peak) = (height, Some(end));
                    }
                }
            }
            // A threat that was found later may hold at the peak too.
            let (Leader::Pessimist(_), Some(peak)) = (&leader, &peak) else { break };
            best = self.value(&mut leader, peak, choosing).0;
            if best >= hoped - level {
                break;
            }
        }
        let peak = peak.ok_or_else(|| Error::plain("the followers reached no equilibrium under any mix"))?;
        // On a plateau the climb ends anywhere, and the even mix is the plainest answer.
        let even = self.game.layout().idle_strategy();
        Ok(if self.value(&mut leader, &even, choosing).0 >= best - level { even } else { peak })
    }

    /// The surveyed mixes, best first.
    async fn ranked(&self, leader: &Leader) -> Vec<&[f64]> {
        let mut beliefs = Vec::new();
        for (mix, worth) in &self.surveyed {
            beliefs.push((leader.belief(self.game, mix, worth), &mix[..]));
            if matches!(leader, Leader::Pessimist(_)) {
                pause().await;
            }
        }
        beliefs.order_by(|a, b| b.0.total_cmp(&a.0));
        beliefs.into_iter().map(|(_, mix)| mix).collect()
    }

    /// What the leader expects of a mix, and whether a climb may go there.
    fn value(&self, leader: &mut Leader, mix: &[f64], starts: usize) -> (f64, bool) {
        let Ok(worth) = prospects(self.game, mix, starts, self.seed) else { return (f64::NEG_INFINITY, false) };
        leader.learn(&worth);
        (leader.belief(self.game, mix, &worth), !(self.avoids_circling && worth.circling))
    }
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

/// Moves towards or away from each plan in turn. `ranked` lists the plans, best first. Returns the end and its value.
async fn climb(
    mut mix: Vec<f64>,
    spacing: f64,
    ranked: &[usize],
    mut value: impl FnMut(&[f64]) -> f64,
) -> (Vec<f64>, f64) {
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
    (mix, height)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::games::mixing::Mixing;
    use crate::resumable::finish;
    use crate::vector::largest;

    /// As the page would measure it, the pessimist's mix of two plans is worth as much as any on a grid.
    #[track_caller]
    fn assert_pessimist_matches_a_scan(game: &Mixing, tolerance: f64) {
        let feared = |mix: &[f64]| prospects(game, mix, 4096, 2).unwrap().pessimistic;
        let scanned = largest((0..=20).map(|k| feared(&[f64::from(k), f64::from(20 - k)])));
        let [_, mix, _] = finish(find(game, 1)).unwrap();
        assert!(feared(&mix) >= scanned - tolerance, "{mix:?} is worth {}, and the best {scanned}", feared(&mix));
    }

    /// The paper's, with C = 10 and ε = 1, and without its first plan.
    fn counterexample(rationality: f64) -> Mixing {
        let plan = |shift: usize| (0..18).map(|k| f64::from((k / 3 + shift) % 3 == k % 3)).collect();
        let leader = vec![10.0, 0.0, -1.0, 9.0, 0.0, 0.0, 0.0, 9.0, -10.0];
        Mixing::new(&[3, 3], vec![plan(1), plan(2)], vec![leader; 2], rationality)
    }

    #[test]
    fn no_leader_counts_on_the_fallback_beside_a_fold() {
        // The fallback is even play, which is unstable here and worth 17/9: more than a pessimist can get.
        let game = counterexample(20.0);
        for mix in finish(find(&game, 1)).unwrap() {
            let worth = prospects(&game, &mix, 256, 2).unwrap();
            assert!(worth.pessimistic < 17.0 / 9.0 - 1e-6, "{mix:?}: {worth:?}");
        }
    }

    #[test]
    fn a_pessimist_is_not_charged_for_a_saddle_that_the_followers_only_pass() {
        // Just past the even mix, the worst equilibrium turns unstable.
        assert_pessimist_matches_a_scan(&counterexample(10.0), 0.0);
    }

    #[test]
    fn a_pessimist_is_not_drawn_to_where_a_bad_equilibrium_is_only_rare() {
        // Under some mixes of these teams' plans, the search's own starts all miss the worst equilibrium.
        for (seed, actions) in [(2, 3), (11, 4), (25, 4)] {
            let mut random = Random::new(seed);
            let mut table = |size: f64| (0..actions * actions).map(|_| size * random.uniform()).collect::<Vec<f64>>();
            let (followers, leader) =
                (vec![table(1.0).repeat(2), table(1.0).repeat(2)], vec![table(10.0), table(10.0)]);
            assert_pessimist_matches_a_scan(&Mixing::new(&[actions; 2], followers, leader, 20.0), 0.02);
        }
    }
}
