//! Where the insurer should look.
//!
//! At the optimum each premium is all that its customer will pay, so the insurer earns γ Σ I √(q (1 − q)).
//! It wants full cover, and risks near one half. Leaving a customer exposed makes it buy protection, which
//! moves its neighbours' risks. So the search here is over the protections, from which the covers follow.

use super::{Insurance, Risk};
use crate::game::{Hint, HintSender};
use crate::numerics::compass::compass_search;
use crate::resumable::pause;
use crate::vector::sum;

/// A customer must gain this share of its protection's cost by buying it, since an indifferent one may not.
const INCENTIVE: f64 = 3e-4;
/// A protection is tried in this many steps, until the log odds of an attack are this far below zero.
const GRID: usize = 24;
const SAFE_LOG_ODDS: f64 = 6.0;
/// Halvings of the grid's step, for every customer.
const ROUGH_HALVINGS: usize = 3;
/// Further ones, for the few who should buy any protection.
const FINE_HALVINGS: usize = 13;
/// A smaller share of the revenue is not worth another sweep.
const LEAST_GAIN: f64 = 1e-7;
/// The share taken off each premium, so that rounding does not break its constraint.
const DISCOUNT: f64 = 1e-11;
/// How many of the best targets with one protected customer are improved further.
const KEPT: usize = 3;
const MAX_SWEEPS: usize = 8;

/// Protections that the insurer would like its customers to buy.
#[derive(Clone)]
struct TargetProtections {
    protections: Vec<f64>,
    odds: Vec<f64>,
    revenue: f64,
}

pub async fn suggest(game: &Insurance, out: HintSender) {
    out.give(Hint::Bound { value: game.aversion * sum(&game.losses) / 2.0, proved: true }).await;
    let count = game.losses.len();
    let protections = vec![0.0; count];
    let mut full_cover = TargetProtections {
        odds: (0..count).map(|i| game.log_odds(i, &protections)).collect(),
        protections,
        revenue: 0.0,
    };
    full_cover.revenue = full_cover.revenue_with(game, 0, 0.0);
    out.give(Hint::Start { strategy: full_cover.strategy(game), promise: None }).await;

    let mut targets = vec![full_cover.clone()];
    for customer in 0..count {
        let mut target = full_cover.clone();
        if target.improve(game, customer) {
            insert_by_revenue(&mut targets, target);
            targets.truncate(KEPT);
        }
        pause().await;
    }
    for mut target in targets.clone() {
        let alone = target.revenue;
        for _ in 0..MAX_SWEEPS {
            let mut improved = false;
            for customer in 0..count {
                improved |= target.improve(game, customer);
                pause().await;
            }
            if !improved {
                break;
            }
        }
        if target.revenue > alone {
            insert_by_revenue(&mut targets, target);
        }
    }
    for target in targets {
        out.give(Hint::Start { strategy: target.strategy(game), promise: Some(target.revenue) }).await;
    }
}

fn insert_by_revenue(targets: &mut Vec<TargetProtections>, target: TargetProtections) {
    targets.insert(targets.partition_point(|held| held.revenue >= target.revenue), target);
}

impl TargetProtections {
    /// Moves one customer's protection to where the revenue is highest. Returns whether that gained anything.
    fn improve(&mut self, game: &Insurance, customer: usize) -> bool {
        let (own, weight) = (self.protections[customer], game.weights[customer][customer]);
        if weight == 0.0 {
            return false;
        }
        let stride = ((self.odds[customer] + weight * own).max(0.0) + SAFE_LOG_ODDS) / weight / GRID as f64;
        let revenue = |protection: f64| {
            if protection < 0.0 { f64::NEG_INFINITY } else { self.revenue_with(game, customer, protection) }
        };
        let grid = (0..=GRID).map(|k| k as f64 * stride).map(|protection| (protection, revenue(protection)));
        let mut best = grid.fold((own, self.revenue), |best, next| if next.1 > best.1 { next } else { best });
        best = compass_search(best, stride, ROUGH_HALVINGS, revenue);
        if best.0 > 0.0 {
            best = compass_search(best, stride / f64::from(1 << ROUGH_HALVINGS), FINE_HALVINGS, revenue);
        }
        if best.1 <= self.revenue * (1.0 + LEAST_GAIN) {
            return false;
        }
        self.odds.iter_mut().zip(&game.weights).for_each(|(odds, row)| *odds -= row[customer] * (best.0 - own));
        (self.protections[customer], self.revenue) = best;
        true
    }

    /// The revenue if one customer's protection changes; −∞ if no covers bring that about.
    fn revenue_with(&self, game: &Insurance, customer: usize, protection: f64) -> f64 {
        let (change, mut revenue) = (protection - self.protections[customer], 0.0);
        for i in (customer..self.odds.len()).chain(0..customer) {
            let odds = self.odds[i] - game.weights[i][customer] * change;
            let own = if i == customer { protection } else { self.protections[i] };
            let risk = Risk::new(odds, game.aversion);
            let Some(cover) = cover_for(game, i, own, odds, risk) else { return f64::NEG_INFINITY };
            revenue += game.aversion * cover * risk.deviation;
        }
        revenue
    }

    fn strategy(&self, game: &Insurance) -> Vec<f64> {
        let plan = |(i, &odds): (usize, &f64)| {
            let risk = Risk::new(odds, game.aversion);
            let cover = cover_for(game, i, self.protections[i], odds, risk).unwrap_or(0.0);
            (cover, cover * risk.burden() * (1.0 - DISCOUNT))
        };
        let (covers, premiums): (Vec<f64>, Vec<f64>) = self.odds.iter().enumerate().map(plan).unzip();
        [covers, premiums].concat()
    }
}

/// The most cover at which `protection`, giving these odds, is a customer's best response.
fn cover_for(game: &Insurance, i: usize, protection: f64, odds: f64, risk: Risk) -> Option<f64> {
    if protection == 0.0 {
        return Some(game.losses[i]);
    }
    let (weight, cost) = (game.weights[i][i], game.costs[i]);
    let exposure = cost / (weight * risk.slope());
    let saved = || exposure * (Risk::new(odds + weight * protection, game.aversion).burden() - risk.burden());
    let chosen = exposure > 0.0 && exposure <= game.losses[i] && saved() >= (1.0 + INCENTIVE) * cost * protection;
    chosen.then_some(game.losses[i] - exposure)
}
