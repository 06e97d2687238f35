//! The security game's derivatives.
//!
//! Every payoff has the form V = Σ v_t z_t p_t, for which ∂V/∂z_t = p_t (v_t (1 + ω z_t) − ω V).
//! A post's effort lowers its target's z at the rate `others`.

use super::{BudgetRule, Coverage, Security};
use crate::game::{Block, DMatrix, Jacobian, Outcome};
use crate::vector::add_scaled;

/// ∂V/∂z at a target where v is `value`, and V is `total`.
fn slope(game: &Security, coverage: &Coverage, target: usize, value: f64, total: f64) -> f64 {
    coverage.attack[target] * (value + game.deterrence * (value * coverage.unprotected[target] - total))
}

pub fn field(game: &Security, strategy: &[f64], coverage: &Coverage) -> Vec<f64> {
    let mut field = Vec::with_capacity(strategy.len());
    for i in 0..game.layout.followers() {
        let loss = game.loss(i, strategy, coverage);
        let saved = |k: usize| slope(game, coverage, game.targets[k], game.stake(strategy, k), loss);
        field.extend(game.layout.range(i).map(|k| coverage.others[k] * saved(k)));
    }
    field
}

/// Posts at one target form a block. All else passes through each defender's loss and the attack's normaliser.
pub fn jacobian(game: &Security, strategy: &[f64], profile: &[f64]) -> Jacobian {
    let (coverage, defenders, deterrence) = (game.coverage(profile), game.layout.followers(), game.deterrence);
    let Coverage { others, attack, .. } = &coverage;
    let mut left = DMatrix::zeros(profile.len(), defenders + 1);
    let (mut right, mut saved) = (left.clone(), vec![0.0; profile.len()]);
    for i in 0..defenders {
        let (loss, mut stakes) = (game.loss(i, strategy, &coverage), vec![0.0; attack.len()]);
        for k in game.layout.range(i) {
            let target = game.targets[k];
            stakes[target] = game.stake(strategy, k);
            saved[k] = slope(game, &coverage, target, stakes[target], loss);
            left[(k, i)] = deterrence * others[k] * attack[target];
            (left[(k, defenders)], right[(k, defenders)]) = (others[k] * saved[k], left[(k, i)]);
        }
        for (k, &target) in game.targets.iter().enumerate() {
            right[(k, i)] = others[k] * slope(game, &coverage, target, stakes[target], loss);
        }
    }
    let block = |(posts, chance): (&Vec<usize>, &f64)| {
        let entry = |k: usize, l: usize| {
            let rest = || posts.iter().filter(|&&m| m != k && m != l).map(|&m| 1.0 - profile[m]).product();
            let crowding = if k == l { 0.0 } else { rest() };
            -crowding * saved[k] - deterrence * others[k] * others[l] * (saved[k] + chance * game.stake(strategy, k))
        };
        let mut entries = Vec::with_capacity(posts.len() * posts.len());
        posts.iter().for_each(|&k| entries.extend(posts.iter().map(|&l| entry(k, l))));
        Block { variables: posts.clone(), entries }
    };
    Jacobian::Blocks { blocks: game.posts.iter().zip(attack).map(block).collect(), left, right }
}

pub fn pull_back(game: &Security, coverage: &Coverage, weights: &[f64], gradient: &mut [f64]) {
    let reach = |k: usize| weights[k] * coverage.others[k] * coverage.attack[game.targets[k]];
    for own in game.layout.ranges() {
        let through_loss = game.deterrence * own.clone().map(reach).sum::<f64>();
        for (k, &target) in own.clone().zip(&game.targets[own]) {
            gradient[k] += through_loss * coverage.breach(target)
                - reach(k) * (1.0 + game.deterrence * coverage.unprotected[target]);
        }
    }
}

pub fn outcome(
    game: &Security,
    strategy: &[f64],
    profile: &[f64],
    weights: &Outcome,
    by_strategy: &mut [f64],
    by_profile: &mut [f64],
) {
    let (coverage, price) = (game.coverage(profile), weights.constraints[0]);
    add_scaled(by_strategy, price, &game.charges(profile, &coverage));
    let mut values: Vec<f64> = game.leader_penalties.iter().map(|penalty| weights.objective * penalty).collect();
    match game.rule {
        BudgetRule::Expected => game.targets.iter().zip(strategy).for_each(|(&t, refund)| values[t] += price * refund),
        BudgetRule::Exposure => add_scaled(by_profile, -price, strategy),
    }
    let total = values.iter().enumerate().map(|(t, value)| value * coverage.breach(t)).sum();
    for (k, &target) in game.targets.iter().enumerate() {
        by_profile[k] -= coverage.others[k] * slope(game, &coverage, target, values[target], total);
    }
}
