//! Where the insurer should look.
//!
//! At the optimum each premium is all that its customer will pay, so the insurer earns γ Σ I √(q (1 − q)).
//! It wants full cover, and risks near one half. Leaving a customer exposed makes it buy protection, which
//! moves its neighbours' risks. So the search here is over the protections, from which the covers follow.

use super::{Insurance, Risk};
use crate::game::{Hint, Hinter, pause};
use crate::vector::sum;

/// A customer must gain this share of its protection's cost by buying it, since an indifferent one may not.
const INCENTIVE: f64 = 3e-4;
const GRID: usize = 24;
const HALVINGS: usize = 16;
/// How many of the best lone protectors are joined by others.
const LEADS: usize = 3;
const MAX_SWEEPS: usize = 8;

/// Protections that the insurer would like its customers to buy.
#[derive(Clone)]
struct Aim {
    protections: Vec<f64>,
    odds: Vec<f64>,
    revenue: f64,
}

pub async fn think(game: &Insurance, out: Hinter) {
    out.give(Hint::Bound { value: game.aversion * sum(&game.losses) / 2.0, proved: true }).await;
    let count = game.losses.len();
    let protections = vec![0.0; count];
    let mut full_cover =
        Aim { odds: (0..count).map(|i| game.log_odds(i, &protections)).collect(), protections, revenue: 0.0 };
    full_cover.revenue = full_cover.revenue_with(game, 0, 0.0);
    out.give(Hint::Start { strategy: full_cover.strategy(game), promise: None }).await;

    let mut aims = vec![full_cover.clone()];
    for customer in 0..count {
        let mut aim = full_cover.clone();
        if aim.improve(game, customer) {
            rank(&mut aims, aim);
            aims.truncate(LEADS);
        }
        pause().await;
    }
    for mut aim in aims.clone() {
        let alone = aim.revenue;
        for _ in 0..MAX_SWEEPS {
            let mut improved = false;
            for customer in 0..count {
                improved |= aim.improve(game, customer);
                pause().await;
            }
            if !improved {
                break;
            }
        }
        if aim.revenue > alone {
            rank(&mut aims, aim);
        }
    }
    for aim in aims {
        out.give(Hint::Start { strategy: aim.strategy(game), promise: Some(aim.revenue) }).await;
    }
}

fn rank(aims: &mut Vec<Aim>, aim: Aim) {
    aims.insert(aims.partition_point(|held| held.revenue >= aim.revenue), aim);
}

impl Aim {
    /// Moves one customer's protection to where the revenue is highest. Returns whether that gained anything.
    fn improve(&mut self, game: &Insurance, customer: usize) -> bool {
        let (own, weight) = (self.protections[customer], game.weights[customer][customer]);
        if weight == 0.0 {
            return false;
        }
        let mut stride = ((self.odds[customer] + weight * own).max(0.0) + 6.0) / weight / GRID as f64;
        let mut best = (self.revenue, own);
        let consider = |best: &mut (f64, f64), protection: f64| {
            let revenue = self.revenue_with(game, customer, protection);
            if revenue > best.0 {
                *best = (revenue, protection);
            }
        };
        (0..=GRID).for_each(|k| consider(&mut best, k as f64 * stride));
        for halving in 0..HALVINGS {
            stride /= 2.0;
            let centre = best.1;
            if centre == 0.0 && halving >= 3 {
                break;
            }
            consider(&mut best, (centre - stride).max(0.0));
            consider(&mut best, centre + stride);
        }
        if best.0 <= self.revenue * (1.0 + 1e-7) {
            return false;
        }
        self.odds.iter_mut().zip(&game.weights).for_each(|(odds, row)| *odds -= row[customer] * (best.1 - own));
        (self.revenue, self.protections[customer]) = best;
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
            // A hair off the premium keeps rounding from breaking the constraint.
            (cover, cover * risk.burden() * (1.0 - 1e-11))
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
