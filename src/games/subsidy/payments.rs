//! From a target profile to a subsidy. The target fixes only each action's expected payment. How that is divided among
//! the others' profiles costs nothing, and decides which other equilibria there are.

use super::Subsidy;
use super::target::TargetProfile;
use crate::game::MAX_MAGNITUDE;
use crate::games::logit::table::outer_product;
use crate::numerics::root::bisect;
use crate::vector::{LEAST_UNIT, add_scaled, dot, largest};

/// Enough to find a share's logarithm to rounding.
const HALVINGS: usize = 56;

/// Each favours the others' profiles of low chance p, where a large payment is cheap.
#[derive(Clone, Copy)]
pub enum Division {
    /// In proportion to min(1, first / p) ^ second.
    ByRarity(f64, f64),
    /// A share, in proportion to p to this power, of what would make the target the response there too; never more than all.
    ByNeed(f64),
}

/// In the order tried.
pub const DIVISIONS: [Division; 10] = [
    Division::ByRarity(0.01, 0.0),
    Division::ByRarity(0.01, 0.25),
    Division::ByRarity(0.01, 0.5),
    Division::ByRarity(0.01, 1.0),
    Division::ByRarity(0.1, 1.0),
    Division::ByRarity(0.01, 2.0),
    Division::ByRarity(1e-4, 1.0),
    Division::ByNeed(0.0),
    Division::ByNeed(-0.5),
    Division::ByNeed(-2.0),
];

pub fn subsidies_for(game: &Subsidy, target: &TargetProfile, division: Division) -> Vec<f64> {
    let (mut strategy, mut chances) = (vec![0.0; game.payoffs.len()], Vec::new());
    for (i, (table, (actions, stride))) in
        strategy.chunks_exact_mut(game.welfare.len()).zip(game.logit.axes()).enumerate()
    {
        let (mut others, own) = (game.logit.mixes(&target.profile), game.logit.layout.range(i));
        others.remove(i);
        outer_product(&others, &mut chances);
        let (payments, logits) = (&target.payments[own.clone()], &target.logits[own]);
        match division {
            Division::ByRarity(rare, power) => {
                let weights: Vec<f64> = chances.iter().map(|chance| (rare / chance).min(1.0).powf(power)).collect();
                let total = dot(&weights, &chances);
                for (block, weights) in table.chunks_exact_mut(actions * stride).zip(weights.chunks_exact(stride)) {
                    let rows = block.chunks_exact_mut(stride).zip(payments);
                    rows.for_each(|(row, paid)| add_scaled(row, paid / total, weights));
                }
            }
            Division::ByNeed(power) => {
                let cell = |action: usize, other: usize| (other / stride * actions + action) * stride + other % stride;
                let level = |action, other| {
                    game.logit.table(&game.payoffs, i)[cell(action, other)] - logits[action] / game.logit.rationality
                };
                let tops: Vec<f64> =
                    (0..chances.len()).map(|other| largest((0..actions).map(|a| level(a, other)))).collect();
                let weights: Vec<f64> = chances.iter().map(|chance| chance.max(LEAST_UNIT).powf(power)).collect();
                for (action, &paid) in payments.iter().enumerate() {
                    let needs: Vec<f64> =
                        tops.iter().enumerate().map(|(other, top)| top - level(action, other)).collect();
                    let shares = |scale: f64| {
                        needs.iter().zip(&weights).map(move |(need, weight)| need * (scale * weight).min(1.0))
                    };
                    let affords = |log: f64| {
                        shares(log.exp()).zip(&chances).map(|(pay, chance)| pay * chance).sum::<f64>() <= paid
                    };
                    let scale = bisect((LEAST_UNIT.ln(), 0.0), HALVINGS, affords).0.exp();
                    shares(scale).enumerate().for_each(|(other, pay)| table[cell(action, other)] = pay);
                }
            }
        }
    }
    strategy.iter_mut().for_each(|subsidy| *subsidy = subsidy.min(MAX_MAGNITUDE));
    strategy
}
