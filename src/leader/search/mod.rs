//! The method `search`: try many starts, refine the best with gradients, and keep what scores best.

mod climb;
mod polish;
mod pool;
mod scatter;

use super::conclude::{choose, report};
use super::task::{Task, pause};
use super::{Bound, Solution, Status};
use crate::Result;
use crate::game::{Effort, Hint};
use pool::Pool;

/// How many hints a run plans for, before it knows.
const EXPECTED_HINTS: usize = 8;
/// How many of the best strategies get a full scoring.
const FINALISTS: usize = 3;

pub async fn solve(task: &Task) -> Result<Solution> {
    let mut effort = task.game.effort();
    effort.refined = effort.refined.max(1);
    let refining = effort.refined * (effort.steps + if effort.polish { polish::EXPECTED_STEPS } else { 0 });
    task.plan(EXPECTED_HINTS + effort.scattered + refining);

    let mut pool = Pool::new(task, effort.refined.max(FINALISTS));
    pool.begin().await;
    if let Some(start) = &task.solver.start {
        pool.try_out(start.clone(), None).await;
    }
    let (bound, fulfilled) = follow_hints(task, &mut pool).await;
    let mut status = Status::Converged;
    if !fulfilled && task.game.layout().strategy_len() > 0 {
        task.plan(effort.scattered + refining);
        for strategy in scatter::starts(task, effort.scattered).take_while(|_| !task.stop_requested()) {
            pool.try_out(strategy, None).await;
        }
        status = refine(task, &effort, &mut pool).await;
    }
    task.plan(0);

    let mut solution = match fulfilled {
        true => report(task, pool.best(FINALISTS), status).await?,
        false => choose(task, pool.finish(effort.refined.min(FINALISTS))?, status).await?,
    };
    solution.bound = bound.map(|(value, proved)| Bound::new(value, proved, &solution.value));
    Ok(solution)
}

/// Returns the game's bound, and whether the most that the game promised is earned.
async fn follow_hints(task: &Task, pool: &mut Pool<'_>) -> (Option<(f64, bool)>, bool) {
    let (mut hints, mut bound, mut highest) = (task.game.hints(), None, None);
    while !task.stop_requested()
        && let Some(hint) = hints.next()
    {
        match hint {
            Hint::Pending => pause().await,
            Hint::Bound { value, proved } => bound = Some((value, proved)),
            Hint::Start { strategy, promise } => {
                highest = highest.or(promise);
                let earned = |pool: &mut Pool| promise.is_some_and(|promise| pool.earns(promise));
                // The best of the hints is tried even so, since it may earn the last thousandth.
                if promise != highest && earned(pool) {
                    break;
                }
                pool.try_out(strategy, promise).await;
                if earned(pool) {
                    break;
                }
            }
        }
    }
    (bound, highest.is_some_and(|promise| pool.earns(promise)))
}

/// Returns how the refinement of the winner ended.
async fn refine(task: &Task, effort: &Effort, pool: &mut Pool<'_>) -> Status {
    let mut status = Status::Converged;
    let starts = pool.starts(effort.refined);
    let mut left = starts.len();
    for mut point in starts {
        task.plan(left * (effort.steps + if effort.polish { polish::EXPECTED_STEPS } else { 0 }));
        left -= 1;
        if effort.steps > 0 && !task.stop_requested() {
            point = climb::climb(task, effort, point).await;
            pool.admit_refined(&point).await;
        }
        if effort.polish && !task.stop_requested() {
            let (polished, ended) = polish::polish(task, point).await;
            if pool.admit_refined(&polished).await {
                status = ended;
            }
        }
    }
    status
}
