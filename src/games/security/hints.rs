//! Starts for small parks. A refund does nothing until it is large enough to move a defender, so gradients alone can be
//! blind. These starts come from a random local search that makes and cancels whole refunds. Its draws are fixed, so
//! they do not depend on the run's seed.

use super::{Game, Security};
use crate::Random;
use crate::equilibrium::{Accuracy, Relaxation};
use crate::game::{Hint, HintSender};
use crate::resumable::pause;
use crate::vector::CompactSort;

/// First plans that refund several posts, besides the one for each post alone.
const MIXTURES: usize = 40;
/// Each stage: how many plans go on, and how many changes are tried on each.
const STAGES: [(usize, usize); 2] = [(12, 30), (5, 80)];
/// The largest share of a penalty that is refunded. A full refund would leave the defender indifferent.
const MOST_REFUNDED: f64 = 0.98;
/// The followers' random starts that a plan is judged on.
const STARTS: usize = 4;
/// How often a plan that overspends is scaled down. Defenders come back to a smaller refund, so that seldom takes two.
const CUTS: usize = 2;
/// The share of the budget that a plan may overspend by. The search mends that.
const LEEWAY: f64 = 0.01;

struct Plan {
    refunds: Vec<f64>,
    objective: f64,
}

pub async fn suggest(game: &Security, out: HintSender) {
    let (penalties, mut random) = (game.layout.upper(), Random::new(1));
    if game.budget == 0.0 || penalties.is_empty() {
        return;
    }
    let starts: Vec<Vec<f64>> = (0..STARTS).map(|_| game.random_start(&[], &mut random)).collect();
    let mut plans = Vec::new();
    for first in 0..penalties.len() + MIXTURES {
        let density = 0.1 + 0.7 * random.uniform();
        let refund = |(post, penalty): (usize, &f64)| {
            let chosen = if first < penalties.len() { post == first } else { random.uniform() < density };
            if chosen { MOST_REFUNDED * penalty } else { 0.0 }
        };
        plans.extend(afford(game, &starts, penalties.iter().enumerate().map(refund).collect()));
        pause().await;
    }
    for (count, changes) in STAGES {
        plans.order_by(|a, b| b.objective.total_cmp(&a.objective));
        plans.dedup_by(|a, b| a.objective == b.objective);
        plans.truncate(count);
        for plan in &mut plans {
            for _ in 0..changes {
                let rival = afford(game, &starts, changed(game, plan.refunds.clone(), &mut random));
                if let Some(better) = rival.filter(|rival| rival.objective >= plan.objective) {
                    *plan = better;
                }
                pause().await;
            }
            out.give(Hint::Start { strategy: plan.refunds.clone(), promise: None }).await;
        }
    }
}

/// The refunds with one or more of them cancelled, drawn anew or nudged.
fn changed(game: &Security, mut refunds: Vec<f64>, random: &mut Random) -> Vec<f64> {
    loop {
        let post = (random.uniform() * refunds.len() as f64) as usize;
        let (most, share) = (MOST_REFUNDED * game.layout.upper()[post], random.uniform());
        refunds[post] = match random.uniform() {
            kind if refunds[post] > 0.0 && kind < 0.4 => 0.0,
            kind if refunds[post] > 0.0 && kind < 0.7 => (refunds[post] * (0.5 + share)).min(most),
            _ => (1.3 * share).min(1.0) * most,
        };
        if random.uniform() < 0.5 {
            return refunds;
        }
    }
}

/// The plan with the refunds scaled down to the budget. `None` if that fails, or the defenders do not settle.
fn afford(game: &Security, starts: &[Vec<f64>], mut refunds: Vec<f64>) -> Option<Plan> {
    for _ in 0..=CUTS {
        let (mut objective, mut spent) = (0.0, game.budget);
        let mut relaxation = Relaxation::new(game, &refunds, Accuracy::ROUGH);
        for start in starts {
            let reached = relaxation.settle(start.clone()).ok().filter(|reached| reached.settled)?;
            let outcome = game.outcome(&refunds, &reached.profile);
            objective += outcome.objective / STARTS as f64;
            spent += outcome.constraints[0] / STARTS as f64;
        }
        drop(relaxation);
        if spent <= (1.0 + LEEWAY) * game.budget {
            return Some(Plan { refunds, objective });
        }
        refunds.iter_mut().for_each(|refund| *refund *= game.budget / spent);
    }
    None
}
