//! The end of every run: pick among the candidates, then measure the pick afresh.

use super::restore::restore;
use super::task::{Point, Task};
use super::{Phase, Solution, Status};
use crate::equilibrium::{Derivative, Estimate};
use crate::random::Stream;
use crate::{Error, Result};

/// A sampled constraint is held this many standard errors inside, so that it also holds on fresh starts:
/// at first, and if that was not enough.
const MARGINS: (f64, f64) = (2.0, 5.0);

/// Makes each candidate feasible, ranks them on one set of starts, and reports on them in that order.
pub async fn choose(task: &Task, mut candidates: Vec<Point>, status: Status) -> Result<Solution> {
    task.board.borrow_mut().phase = Phase::Scoring;
    candidates.dedup_by(|a, b| a.strategy == b.strategy);
    let (mut ranks, mut ranked, mut failure) = (Vec::new(), Vec::new(), None);
    for candidate in candidates {
        match restore(task, candidate, MARGINS.0).await {
            Ok((point, value)) => {
                let place = ranks.partition_point(|held| *held >= rank(task, &value));
                ranks.insert(place, rank(task, &value));
                ranked.insert(place, point);
            }
            Err(error) => failure = Some(error),
        }
    }
    report(task, ranked, status).await.map_err(|error| failure.unwrap_or(error))
}

/// Reports the first point that is feasible on fresh starts, if it is no worse there than doing nothing.
pub async fn report(task: &Task, ranked: Vec<Point>, status: Status) -> Result<Solution> {
    task.board.borrow_mut().phase = Phase::Scoring;
    let idle = task.game.layout().idle_strategy();
    let baseline = measure(task, &idle, None).await.ok();
    let mut pick = baseline.clone().map(|value| (idle, value));
    for point in ranked {
        let Ok((point, value)) = confirm(task, point).await else { continue };
        let sound = value.feasible && value.unsettled == 0;
        if pick.as_ref().is_none_or(|(_, held)| rank(task, &value) > rank(task, held)) {
            pick = Some((point.strategy, value));
        }
        if sound {
            break;
        }
    }
    let (strategy, value) = pick.ok_or_else(|| Error::plain("no strategy could be evaluated"))?;
    Ok(solution(task, strategy, value, baseline, status))
}

/// Measures a pick. One that chance has put just outside a constraint is moved further in, and measured on new starts.
async fn confirm(task: &Task, point: Point) -> Result<(Point, Estimate)> {
    let value = measure(task, &point.strategy, Some(&point.profile)).await?;
    if value.feasible || value.distinct < 2 {
        return Ok((point, value));
    }
    let (point, _) = restore(task, point, MARGINS.1).await?;
    let sample = task.sample(&point.strategy, Some(&point.profile), Stream::SecondReport).await?;
    Ok((point, sample.estimate(&*task.game, &task.scales)))
}

/// A strategy's value on the starts that are kept for reporting.
pub async fn measure(task: &Task, strategy: &[f64], last: Option<&[f64]>) -> Result<Estimate> {
    Ok(task.sample(strategy, last, Stream::Report).await?.estimate(&*task.game, &task.scales))
}

/// `status` is the method's own view, which a stop or a bad measurement overrules.
pub fn solution(
    task: &Task,
    strategy: Vec<f64>,
    value: Estimate,
    baseline: Option<Estimate>,
    status: Status,
) -> Solution {
    let board = task.board.borrow();
    Solution {
        status: match () {
            () if value.unsettled > 0 => Status::Unsettled,
            () if !value.feasible => Status::Infeasible,
            () if board.stop_requested => Status::Stopped,
            () => status,
        },
        singular: Derivative::at(&*task.game, &strategy, &value.profile.concat()).is_singular(),
        baseline_scored: baseline.is_some(),
        baseline: baseline.unwrap_or_else(|| value.clone()),
        strategy,
        value,
        steps: board.trace.objective.len().saturating_sub(1),
        found_at: board.trace.objective.len().checked_sub(1),
        starts: board.starts.max(1),
        skipped: board.skipped.clone(),
        oracle_calls: board.oracle_calls,
        bound: None,
        claimed: None,
    }
}

fn rank(task: &Task, value: &Estimate) -> (bool, (bool, f64)) {
    (value.unsettled == 0, task.rank(value.objective, &value.constraints))
}
