//! Where the leader should look: the best profiles that it can afford, and subsidies that lead the followers to them.

use super::Subsidy;
use super::aim::{Aim, Climb, Workspace};
use super::profile_program::optimise;
use super::table::outer_product;
use crate::Random;
use crate::game::{Game, Hint, Hinter, MAX_MAGNITUDE, pause};
use crate::vector::{add_scaled, dot, largest};

/// Each stage: how many climbs go on, for how many steps, and the first and last step size.
const STAGES: [(usize, usize, f64, f64); 3] = [(usize::MAX, 25, 0.4, 0.15), (7, 50, 0.15, 0.04), (3, 150, 0.04, 0.001)];
/// Each way to pay an action: the others' profiles less likely than the first number get the most, by the second as a power.
const SPREADS: [(f64, f64); 7] =
    [(0.01, 0.0), (0.01, 0.25), (0.01, 0.5), (0.01, 1.0), (0.1, 1.0), (0.01, 2.0), (1e-4, 1.0)];
/// Random mixed profiles to start from: this many, or in a larger game this much work over its number of payoffs.
const MIXED_STARTS: (usize, usize) = (60, 2500);
/// Up to this many actions in all, SLSQP finishes the climbs.
const EXACT_ACTIONS: usize = 48;
/// How many different optima of SLSQP are offered.
const OFFERED: usize = 8;
/// About this many payoffs are read between pauses.
const SLICE: usize = 200_000;

pub async fn think(game: &Subsidy, out: Hinter) {
    let ceiling = largest(game.welfare.iter().copied());
    out.give(Hint::Bound { value: ceiling, proved: true }).await;
    if game.budget == 0.0 {
        // Every cell has some chance under logit choice, so no subsidy is free.
        return;
    }
    let mut work = Workspace::default();
    let mut climbs = vec![Climb::new(Aim::new(game, vec![0.0; game.layout.profile_len()], &mut work))];
    for cell in promising_cells(game) {
        climbs.push(Climb::new(Aim::new(game, logits_near(game, cell), &mut work)));
        pause().await;
    }
    let steps_per_slice = SLICE.div_ceil(game.payoffs.len() * game.layout.followers());
    // Sharper choices need longer logits.
    let boldness = (game.rationality * game.outlay).sqrt().clamp(1.0, 30.0);
    for (stage, (count, steps, first, last)) in STAGES.into_iter().enumerate() {
        if stage > 0 {
            // Something to show, and to keep if the search is stopped.
            if let Some(aim) = ranked(&climbs).first() {
                out.give(Hint::Start { strategy: spread(game, aim, SPREADS[2]), promise: None }).await;
            }
            climbs = survivors(game, climbs, count);
        }
        let (first, last) = (first * boldness, if stage + 1 < STAGES.len() { last * boldness } else { last });
        for climb in &mut climbs {
            climb.resume(game, &mut work);
            for step in 0..steps {
                climb.step(game, first * (last / first).powf(step as f64 / steps as f64), &mut work);
                if step % steps_per_slice == 0 {
                    pause().await;
                }
            }
        }
    }
    let mut aims: Vec<Aim> = climbs.into_iter().flat_map(|climb| climb.best).collect();
    aims.sort_by(|a, b| b.welfare.total_cmp(&a.welfare));
    // In a small game the best profile is often far from every cell.
    let mixed = MIXED_STARTS.0.min(MIXED_STARTS.1 / game.payoffs.len());
    let finished = if game.layout.profile_len() > EXACT_ACTIONS {
        0
    } else if mixed > 0 {
        aims.len()
    } else {
        1
    };
    let mut starts: Vec<Vec<f64>> = aims.iter().take(finished).map(|aim| aim.logits.clone()).collect();
    let mut random = Random::new(1);
    starts.extend((0..mixed).map(|_| game.random_start(&[], &mut random).iter().map(|chance| chance.ln()).collect()));
    let mut optima = Vec::new();
    for logits in starts {
        optima.extend(optimise(game, logits).await);
    }
    optima.sort_by(|a, b| b.welfare.total_cmp(&a.welfare));
    let mut distinct: Vec<Aim> = Vec::new();
    for optimum in optima {
        if distinct.len() < OFFERED && !distinct.iter().any(|better| better.meets(&optimum)) {
            distinct.push(optimum);
        }
    }
    // The climbs' own ends stay, since an exact optimum may leave nothing to drive out rival equilibria with.
    aims.append(&mut distinct);
    aims.iter_mut().for_each(|aim| aim.top_up(game, &mut work));
    aims.sort_by(|a, b| b.welfare.total_cmp(&a.welfare));
    for aim in &aims {
        for way in SPREADS {
            out.give(Hint::Start { strategy: spread(game, aim, way), promise: Some(aim.welfare) }).await;
        }
    }
}

/// The indices of the highest scores, best first.
fn top(scores: &mut dyn Iterator<Item = f64>, count: usize) -> Vec<usize> {
    let mut best: Vec<(usize, f64)> = Vec::new();
    for (index, score) in scores.enumerate() {
        if best.len() < count || score > best[count - 1].1 {
            best.insert(best.partition_point(|held| held.1 >= score), (index, score));
            best.truncate(count);
        }
    }
    best.into_iter().map(|(index, _)| index).collect()
}

fn ranked(climbs: &[Climb]) -> Vec<&Aim> {
    let aims: Vec<&Aim> = climbs.iter().flat_map(|climb| &climb.best).collect();
    top(&mut aims.iter().map(|aim| aim.welfare), aims.len()).into_iter().map(|k| aims[k]).collect()
}

fn survivors(game: &Subsidy, climbs: Vec<Climb>, count: usize) -> Vec<Climb> {
    let order = top(&mut climbs.iter().map(|climb| climb.prospect(game)), climbs.len());
    let mut climbs: Vec<Option<Climb>> = climbs.into_iter().map(Some).collect();
    let mut kept: Vec<Climb> = Vec::new();
    for climb in order.into_iter().filter_map(|k| climbs[k].take()) {
        if kept.len() < count && !kept.iter().any(|held| held.meets(&climb)) {
            kept.push(climb);
        }
    }
    kept
}

/// For each follower: its number of actions, and how far apart they lie in a table.
fn axes(game: &Subsidy) -> impl Iterator<Item = (usize, usize)> {
    (0..game.layout.followers()).scan(game.welfare.len(), |stride, i| {
        let actions = game.layout.range(i).len();
        *stride /= actions;
        Some((actions, *stride))
    })
}

/// The cells with the most welfare, and those with the most after paying what the budget cannot of the followers' regrets.
fn promising_cells(game: &Subsidy) -> Vec<usize> {
    let mut regrets = vec![0.0; game.welfare.len()];
    for (i, (actions, stride)) in axes(game).enumerate() {
        let table = game.table(&game.payoffs, i);
        for first in (0..table.len()).step_by(actions * stride).flat_map(|block| block..block + stride) {
            let line = (0..actions).map(|action| first + action * stride);
            let most = largest(line.clone().map(|cell| table[cell]));
            line.for_each(|cell| regrets[cell] += most - table[cell]);
        }
    }
    let count = if game.payoffs.len() <= 100_000 { 20 } else { 6 };
    let mut cells = Vec::new();
    for charge in [0.0, 2.0] {
        let score = |(welfare, regret): (&f64, &f64)| welfare - charge * (regret - game.budget).max(0.0);
        for cell in top(&mut game.welfare.iter().zip(&regrets).map(score), count) {
            if !cells.contains(&cell) {
                cells.push(cell);
            }
        }
    }
    cells
}

/// Each follower's logit response to the cell, with the cell's own action raised above the rest.
fn logits_near(game: &Subsidy, cell: usize) -> Vec<f64> {
    let mut logits = Vec::new();
    for (i, (actions, stride)) in axes(game).enumerate() {
        let (table, own) = (game.table(&game.payoffs, i), cell / stride % actions);
        let line = (0..actions).map(|action| table[cell - own * stride + action * stride]);
        let most = largest(line.clone());
        logits.extend(
            line.enumerate().map(|(a, payoff)| if a == own { 3.0 } else { game.rationality * (payoff - most) }),
        );
    }
    logits
}

/// A subsidy that pays each action what the aim needs. Paying where the others seldom go costs no more, and can
/// remove the equilibria that lie there.
fn spread(game: &Subsidy, aim: &Aim, (rare, power): (f64, f64)) -> Vec<f64> {
    let (mut strategy, mut chances) = (vec![0.0; game.payoffs.len()], Vec::new());
    for (i, (table, (actions, stride))) in strategy.chunks_exact_mut(game.welfare.len()).zip(axes(game)).enumerate() {
        let mut others = game.mixes(&aim.profile);
        others.remove(i);
        outer_product(&others, &mut chances);
        let weights: Vec<f64> = chances.iter().map(|chance| (rare / chance).min(1.0).powf(power)).collect();
        let (total, payments) = (dot(&weights, &chances), &aim.payments[game.layout.range(i)]);
        for (block, weights) in table.chunks_exact_mut(actions * stride).zip(weights.chunks_exact(stride)) {
            block.chunks_exact_mut(stride).zip(payments).for_each(|(row, paid)| add_scaled(row, paid / total, weights));
        }
    }
    strategy.iter_mut().for_each(|subsidy| *subsidy = subsidy.min(MAX_MAGNITUDE));
    strategy
}
