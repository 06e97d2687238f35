//! The method `search`: try many starts, refine the best with gradients, and keep what scores best.

mod hints;
mod polish;
mod pool;
pub mod scatter;
mod stochastic;

use std::pin::pin;
use std::rc::Rc;

use super::optimality::ascend;
use super::scoring::{choose, report, without_a_choice};
use super::state::{Point, RunState};
use super::{Method, Phase, Solution, Solver, Status, gradient};
use crate::Result;
use crate::game::{Effort, Outcome};
use crate::numerics::Termination;
use crate::resumable::{pause, resume};
use hints::{Heard, follow_hints};
use pool::Pool;

/// How many hints a run plans for, before it knows.
const EXPECTED_HINTS: usize = 8;
/// How many of the best strategies get a full scoring.
const FINALISTS: usize = 3;
/// If the followers settle at none of this many starts, the rest are not tried.
const UNSETTLED_STARTS: usize = 12;
/// Algorithm 1 is only run on small games, whose steps are quicker than a pause.
const STEPS_PER_PAUSE: usize = 10;

pub async fn solve(run: &RunState) -> Result<Solution> {
    let mut effort = run.game.effort();
    effort.refined = effort.refined.max(1);
    let refining = effort.refined * steps_to_refine(&effort);
    run.plan(EXPECTED_HINTS + effort.scattered + refining);

    let mut pool = Pool::new(run, effort.refined.max(FINALISTS), &effort);
    pool.begin().await;
    // These are scored in full whatever their screening says of them, so that the search is never behind either.
    let mut rivals = Vec::new();
    let hints_come_first = effort.hints_come_first;
    let descended = if effort.runs_algorithm_1 && !hints_come_first { run_algorithm_1(run).await } else { None };
    for strategy in run.solver.start.clone().into_iter().chain(descended) {
        rivals.extend(pool.screen(strategy, None).await);
    }
    match follow_hints(run, &mut pool, &mut rivals).await {
        Heard::NoChoice { strategy, profile, why } => return without_a_choice(run, strategy, profile, why).await,
        Heard::Enough(prediction) => {
            run.plan(0);
            let solution = report_best(run, &effort, &pool, rivals.clone(), true, Status::Stalled).await?;
            let outcome =
                Outcome { objective: solution.value.objective, constraints: solution.value.constraints.clone() };
            let is_final = match solution.status {
                Status::Converged => prediction.is_some_and(|prediction| pool.meets(&outcome, prediction)),
                status => matches!(status, Status::Stopped | Status::Unbounded),
            };
            if !hints_come_first || is_final || solution.proved {
                return Ok(solution);
            }
        }
        Heard::TooLittle => {}
    }
    run.progress.borrow_mut().phase = Phase::Improving;
    let mut unfinished = Status::Stalled;
    if run.game.layout().strategy_len() > 0 {
        run.plan(effort.scattered + refining);
        for (tried, strategy) in scatter::starts(run, effort.scattered).enumerate() {
            if run.stop_requested() || (hints_come_first && tried >= UNSETTLED_STARTS && pool.never_settled()) {
                break;
            }
            pool.screen(strategy, None).await;
        }
        if !(hints_come_first && pool.never_settled()) {
            if effort.runs_algorithm_1
                && hints_come_first
                && let Some(strategy) = run_algorithm_1(run).await
            {
                rivals.extend(pool.screen(strategy, None).await);
            }
            unfinished = refine(run, &effort, &mut pool).await;
        }
    }
    run.plan(0);
    report_best(run, &effort, &pool, rivals, false, unfinished).await
}

/// `trusted` says that the pool's best has been measured in full already.
async fn report_best(
    run: &RunState,
    effort: &Effort,
    pool: &Pool<'_>,
    mut rivals: Vec<Point>,
    trusted: bool,
    unfinished: Status,
) -> Result<Solution> {
    if trusted && rivals.is_empty() {
        return report(run, pool.best(FINALISTS), unfinished).await;
    }
    let finalists = pool.finish(effort.refined.min(FINALISTS))?;
    rivals.retain(|rival| finalists.iter().all(|finalist| finalist.strategy != rival.strategy));
    choose(run, [finalists, rivals].concat(), unfinished).await
}

fn steps_to_refine(effort: &Effort) -> usize {
    if effort.steps == 0 && effort.polish { polish::EXPECTED_STEPS } else { effort.steps }
}

/// The strategy that the method `gradient` returns with its default settings, from the same start.
async fn run_algorithm_1(run: &RunState) -> Option<Vec<f64>> {
    let Solver { seed, start, .. } = run.solver.clone();
    let solver = Solver { method: Some(Method::Gradient), seed, start, ..Solver::default() };
    let inner = RunState::new(Rc::clone(&run.game), &solver).ok()?;
    let mut descent = pin!(gradient::solve(&inner));
    let solution = loop {
        inner.progress.borrow_mut().stop_requested = run.stop_requested();
        match resume(descent.as_mut()) {
            Some(result) => break result.ok()?,
            None if inner.steps().is_multiple_of(STEPS_PER_PAUSE) => pause().await,
            None => {}
        }
    };
    run.progress.borrow_mut().oracle_calls += solution.oracle_calls;
    Some(solution.strategy)
}

/// Returns the winner's status, for if it passes no test.
async fn refine(run: &RunState, effort: &Effort, pool: &mut Pool<'_>) -> Status {
    let (mut ended, mut ends) = (Termination::IterationLimit, Vec::new());
    let starts = pool.starts(effort.refined);
    for (left, mut point) in (1..=starts.len()).rev().zip(starts) {
        run.plan(left * steps_to_refine(effort));
        if effort.steps > 0 && !run.stop_requested() {
            point = stochastic::refine(run, effort, point).await;
            if pool.admit_refined(&point).await {
                ended = Termination::IterationLimit;
            }
        } else {
            ended = polish_into(run, effort, pool, point, &mut ends).await.unwrap_or(ended);
        }
    }
    // After stochastic steps only the winner is polished, and not if chance decides what it earns: a few starts would mislead.
    if let Some(winner) = pool.deterministic_winner().filter(|_| effort.steps > 0) {
        ended = polish_into(run, effort, pool, winner, &mut ends).await.unwrap_or(ended);
    }
    if let Some(winner) = pool.deterministic_winner().filter(|_| effort.polish && !run.stop_requested())
        && let Some(higher) = ascend(run, &winner).await
    {
        pool.admit_refined(&higher).await;
    }
    if ended == Termination::IterationLimit { Status::StepLimit } else { Status::Stalled }
}

/// Returns how the polish ended, if its result is now the best. `ends` holds those of the polishes so far.
async fn polish_into(
    run: &RunState,
    effort: &Effort,
    pool: &mut Pool<'_>,
    start: Point,
    ends: &mut Vec<Point>,
) -> Option<Termination> {
    if !effort.polish || run.stop_requested() {
        return None;
    }
    let (polished, ended) = polish::polish(run, start, ends).await?;
    ends.push(polished.clone());
    pool.admit_refined(&polished).await.then_some(ended)
}
