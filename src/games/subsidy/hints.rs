//! Where the leader should look: the best profiles that it can afford, and subsidies that lead the followers to them.

use super::Subsidy;
use super::payments::{DIVISIONS, subsidies_for};
use super::target::{TargetProfile, Workspace};
use super::target_ascent::Ascent;
use super::target_program::optimise;
use crate::Random;
use crate::game::{Game, Hint, HintSender};
use crate::resumable::pause;
use crate::vector::{CompactSort, largest};

/// Each stage: how many ascents go on, for how many steps, and the first and last step size.
const STAGES: [(usize, usize, f64, f64); 3] = [(usize::MAX, 25, 0.4, 0.15), (7, 50, 0.15, 0.04), (3, 150, 0.04, 0.001)];
/// Random mixed profiles to start from.
const MIXED_STARTS: usize = 60;
/// A larger game gets this many over its number of payoffs.
const MIXED_WORK: usize = 2500;
/// Up to this many actions in all, SLSQP finishes the ascents.
const EXACT_ACTIONS: usize = 48;
/// SLSQP's iterations in a game with mixed starts.
const ITERATIONS: usize = 100;
/// From an ascent's end it needs about ten; one that takes twice that is crawling along a flat ridge.
const LARGE_GAME_ITERATIONS: usize = 20;
/// How many different optima of SLSQP are offered.
const OFFERED: usize = 8;
/// About this many payoffs are read between pauses.
const SLICE: usize = 200_000;

pub async fn suggest(game: &Subsidy, out: HintSender) {
    let best_cell = largest(game.welfare.iter().copied());
    out.give(Hint::Bound { value: best_cell, proved: true }).await;
    if game.budget == 0.0 {
        // Every cell has some chance under logit choice, so no subsidy is free.
        return;
    }
    let mut work = Workspace::default();
    let mut ascents =
        vec![Ascent::new(TargetProfile::new(game, vec![0.0; game.logit.layout.profile_len()], &mut work))];
    for cell in promising_cells(game) {
        ascents.push(Ascent::new(TargetProfile::new(game, logits_near(game, cell), &mut work)));
        pause().await;
    }
    let steps_per_slice = SLICE.div_ceil(game.payoffs.len() * game.logit.layout.followers());
    // Sharper choices need longer logits.
    let step_scale = (game.logit.rationality * game.subsidy_unit).sqrt().clamp(1.0, 30.0);
    for (stage, (count, steps, first, last)) in STAGES.into_iter().enumerate() {
        if stage > 0 {
            // Something to show, and to keep if the search is stopped.
            let ends = ascents.iter().flat_map(|ascent| &ascent.best);
            if let Some(target) = ends.min_by(|a, b| b.welfare.total_cmp(&a.welfare)) {
                out.give(Hint::Start { strategy: subsidies_for(game, target, DIVISIONS[2]), promise: None }).await;
            }
            ascents = best_distinct(ascents, count, |ascent| ascent.expected_welfare(game), |ascent| &ascent.current);
        }
        let (first, last) = (first * step_scale, if stage + 1 < STAGES.len() { last * step_scale } else { last });
        for ascent in &mut ascents {
            ascent.resume(game, &mut work);
            for step in 0..steps {
                ascent.step(game, first * (last / first).powf(step as f64 / steps as f64), &mut work);
                if step % steps_per_slice == 0 {
                    pause().await;
                }
            }
        }
    }
    let mut targets: Vec<TargetProfile> = ascents.into_iter().flat_map(|ascent| ascent.best).collect();
    targets.order_by(|a, b| b.welfare.total_cmp(&a.welfare));
    // In a small game the best profile is often far from every cell.
    let exact = game.logit.layout.profile_len() <= EXACT_ACTIONS;
    let mixed = if exact { MIXED_STARTS.min(MIXED_WORK / game.payoffs.len()) } else { 0 };
    let (finished, iterations) =
        if mixed > 0 { (targets.len(), ITERATIONS) } else { (usize::from(exact), LARGE_GAME_ITERATIONS) };
    let mut starts: Vec<Vec<f64>> = targets.iter().take(finished).map(|target| target.logits.clone()).collect();
    let mut random = Random::new(1);
    starts.extend((0..mixed).map(|_| game.random_start(&[], &mut random).iter().map(|chance| chance.ln()).collect()));
    let mut optima = Vec::new();
    for logits in starts {
        optima.extend(optimise(game, logits, iterations).await);
    }
    // The ascents' own ends stay, since an exact optimum may leave nothing to drive out rival equilibria with.
    targets.extend(best_distinct(optima, OFFERED, |optimum| optimum.welfare, |optimum| optimum));
    targets.iter_mut().for_each(|target| target.spend_the_rest(game, &mut work));
    targets.order_by(|a, b| b.welfare.total_cmp(&a.welfare));
    for target in &targets {
        for division in DIVISIONS {
            out.give(Hint::Start { strategy: subsidies_for(game, target, division), promise: Some(target.welfare) })
                .await;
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

/// Up to `count` of the items, highest score first, without those that lie near a better one.
fn best_distinct<T>(
    mut items: Vec<T>,
    count: usize,
    score: impl Fn(&T) -> f64,
    at: fn(&T) -> &TargetProfile,
) -> Vec<T> {
    items.order_by(|a, b| score(b).total_cmp(&score(a)));
    let mut kept: Vec<T> = Vec::new();
    for item in items {
        if kept.len() < count && !kept.iter().any(|better| at(better).is_near(at(&item))) {
            kept.push(item);
        }
    }
    kept
}

/// The cells with the most welfare, and those with the most after paying what the budget cannot of the followers' regrets.
fn promising_cells(game: &Subsidy) -> Vec<usize> {
    let mut regrets = vec![0.0; game.welfare.len()];
    for (i, (actions, stride)) in game.logit.axes().enumerate() {
        let table = game.logit.table(&game.payoffs, i);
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
    for (i, (actions, stride)) in game.logit.axes().enumerate() {
        let (table, own) = (game.logit.table(&game.payoffs, i), cell / stride % actions);
        let line = (0..actions).map(|action| table[cell - own * stride + action * stride]);
        let most = largest(line.clone());
        logits.extend(
            line.enumerate().map(|(a, payoff)| if a == own { 3.0 } else { game.logit.rationality * (payoff - most) }),
        );
    }
    logits
}
