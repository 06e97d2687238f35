//! The method `search`: try many starts, refine the best with gradients, and keep what scores best.

mod climb;
mod polish;
mod pool;
mod scatter;

use std::rc::Rc;

use super::conclude::{choose, report};
use super::descent::ROUND;
use super::optimality::ascend;
use super::task::{Point, Task, pause};
use super::{Bound, Method, Run, Solution, Solver, Status};
use crate::Result;
use crate::game::{Effort, Hint};
use crate::numerics::Termination;
use pool::Pool;

/// How many hints a run plans for, before it knows.
const EXPECTED_HINTS: usize = 8;
/// How many of the best strategies get a full scoring.
const FINALISTS: usize = 3;

pub async fn solve(task: &Task) -> Result<Solution> {
    let mut effort = task.game.effort();
    effort.refined = effort.refined.max(1);
    let refining = effort.refined * steps_to_refine(&effort);
    task.plan(EXPECTED_HINTS + effort.scattered + refining);

    let mut pool = Pool::new(task, effort.refined.max(FINALISTS));
    pool.begin().await;
    // These are scored in full whatever a glance says of them, so that the search is never behind either.
    let mut rivals = Vec::new();
    let descended = if effort.runs_algorithm_1 { run_algorithm_1(task).await } else { None };
    for strategy in task.solver.start.clone().into_iter().chain(descended) {
        rivals.extend(pool.try_out(strategy, None).await);
    }
    let (bound, fulfilled) = follow_hints(task, &mut pool).await;
    task.board.borrow_mut().proved_bound = bound.and_then(|(value, proved)| proved.then_some(value));
    let mut unfinished = Status::Stalled;
    if !fulfilled && task.game.layout().strategy_len() > 0 {
        task.plan(effort.scattered + refining);
        for strategy in scatter::starts(task, effort.scattered).take_while(|_| !task.stop_requested()) {
            pool.try_out(strategy, None).await;
        }
        unfinished = refine(task, &effort, &mut pool).await;
    }
    task.plan(0);

    let mut solution = if fulfilled && rivals.is_empty() {
        report(task, pool.best(FINALISTS), unfinished).await?
    } else {
        let finalists = pool.finish(effort.refined.min(FINALISTS))?;
        rivals.retain(|rival| finalists.iter().all(|finalist| finalist.strategy != rival.strategy));
        choose(task, [finalists, rivals].concat(), unfinished).await?
    };
    solution.bound = bound.map(|(value, proved)| Bound::new(value, proved, &solution.value));
    Ok(solution)
}

fn steps_to_refine(effort: &Effort) -> usize {
    if effort.steps == 0 && effort.polish { polish::EXPECTED_STEPS } else { effort.steps }
}

/// The strategy that the method `gradient` returns with its default settings, from the same start.
async fn run_algorithm_1(task: &Task) -> Option<Vec<f64>> {
    let Solver { seed, start, .. } = task.solver.clone();
    let solver = Solver { method: Some(Method::Gradient), seed, start, ..Solver::default() };
    let mut run = Run::new(Rc::clone(&task.game), &solver).ok()?;
    while run.advance().ok()? {
        if task.stop_requested() {
            run.stop();
        } else if run.steps().is_multiple_of(ROUND / 10) {
            pause().await;
        }
    }
    let solution = run.finish().ok()?;
    task.board.borrow_mut().oracle_calls += solution.oracle_calls;
    Some(solution.strategy)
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

/// Returns the winner's status, for if it passes no test.
async fn refine(task: &Task, effort: &Effort, pool: &mut Pool<'_>) -> Status {
    let mut ended = Termination::IterationLimit;
    let starts = pool.starts(effort.refined);
    for (left, mut point) in (1..=starts.len()).rev().zip(starts) {
        task.plan(left * steps_to_refine(effort));
        if effort.steps > 0 && !task.stop_requested() {
            point = climb::climb(task, effort, point).await;
            if pool.admit_refined(&point).await {
                ended = Termination::IterationLimit;
            }
        } else {
            ended = polish_into(task, effort, pool, point).await.unwrap_or(ended);
        }
    }
    // After climbs only the winner is polished, and not if chance decides what it earns: a few starts would mislead.
    if let Some(winner) = pool.steady_winner().filter(|_| effort.steps > 0) {
        ended = polish_into(task, effort, pool, winner).await.unwrap_or(ended);
    }
    if let Some(winner) = pool.steady_winner().filter(|_| effort.polish && !task.stop_requested())
        && let Some(higher) = ascend(task, &winner).await
    {
        pool.admit_refined(&higher).await;
    }
    if ended == Termination::IterationLimit { Status::StepLimit } else { Status::Stalled }
}

/// Returns how the polish ended, if its result is now the best.
async fn polish_into(task: &Task, effort: &Effort, pool: &mut Pool<'_>, start: Point) -> Option<Termination> {
    if !effort.polish || task.stop_requested() {
        return None;
    }
    let (polished, ended) = polish::polish(task, start).await;
    pool.admit_refined(&polished).await.then_some(ended)
}
