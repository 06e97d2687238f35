//! The end of every run: pick among the candidates, then measure the pick afresh.

use super::optimality::earned_status;
use super::restore::restore;
use super::task::{Point, Task};
use super::{Phase, Solution, Status};
use crate::equilibrium::{Derivative, Estimate, Reached, Sample};
use crate::random::Stream;
use crate::{Error, Result};

/// A sampled constraint is held this many standard errors inside, so that it also holds on fresh starts:
/// at first, and if that was not enough.
pub const MARGINS: (f64, f64) = (2.0, 5.0);

/// A strategy, the equilibria that it led to, and what they earn.
#[derive(Clone)]
pub struct Measured {
    pub strategy: Vec<f64>,
    pub sample: Sample,
    pub value: Estimate,
}

impl Measured {
    /// Under the run's oracle. One with a memory starts from `last`.
    pub async fn new(task: &Task, strategy: Vec<f64>, last: Option<&[f64]>, stream: Stream) -> Result<Self> {
        let sample = task.sample(&strategy, last, stream).await?;
        Ok(Self { value: sample.estimate(&*task.game, &task.scales), strategy, sample })
    }

    pub fn at_one_equilibrium(task: &Task, Point { strategy, profile, .. }: &Point) -> Result<Self> {
        let (mut sample, reached) = (Sample::default(), Reached::at(profile.clone()));
        sample.add(&*task.game, &task.scales, strategy, reached)?;
        Ok(Self { value: sample.estimate(&*task.game, &task.scales), strategy: strategy.clone(), sample })
    }

    fn is_sound(&self) -> bool {
        self.value.feasible && self.value.unsettled == 0
    }

    fn rank(&self, task: &Task) -> (bool, (bool, f64)) {
        (self.value.unsettled == 0, task.rank(self.value.objective, &self.value.constraints))
    }
}

/// Makes each candidate feasible, ranks them on one set of starts, and reports on them in that order.
pub async fn choose(task: &Task, mut candidates: Vec<Point>, unfinished: Status) -> Result<Solution> {
    task.board.borrow_mut().phase = Phase::Scoring;
    candidates.dedup_by(|a, b| a.strategy == b.strategy);
    let (mut ranked, mut failure) = (Vec::new(), None);
    for Point { strategy, profile, .. } in candidates {
        match restore(task, strategy, profile, MARGINS.0).await {
            Ok(restored) => {
                let rank = restored.rank(task);
                let point =
                    Point { profile: restored.value.profile.concat(), strategy: restored.strategy, ..Point::default() };
                ranked.insert(ranked.partition_point(|(held, _)| *held >= rank), (rank, point));
            }
            Err(error) => failure = Some(error),
        }
    }
    let ranked = ranked.into_iter().map(|(_, point)| point).collect();
    report(task, ranked, unfinished).await.map_err(|error| failure.unwrap_or(error))
}

/// Reports the first point that is feasible on fresh starts, if it is no worse there than doing nothing.
pub async fn report(task: &Task, ranked: Vec<Point>, unfinished: Status) -> Result<Solution> {
    task.board.borrow_mut().phase = Phase::Scoring;
    let mut pick = Measured::new(task, task.game.layout().idle_strategy(), None, Stream::Report).await.ok();
    let baseline = pick.as_ref().map(|idle| idle.value.clone());
    for point in ranked {
        let Ok(rival) = confirm(task, point).await else { continue };
        let sound = rival.is_sound();
        if pick.as_ref().is_none_or(|held| rival.rank(task) > held.rank(task)) {
            pick = Some(rival);
        }
        if sound {
            break;
        }
    }
    let pick = pick.ok_or_else(|| Error::plain("no strategy could be evaluated"))?;
    Ok(solution(task, pick, baseline, unfinished).await)
}

/// Measures a pick. One that chance has put just outside a constraint is moved further in, and measured on new starts.
async fn confirm(task: &Task, Point { strategy, profile, .. }: Point) -> Result<Measured> {
    let first = Measured::new(task, strategy, Some(&profile), Stream::Report).await?;
    if first.value.feasible || first.value.distinct < 2 {
        return Ok(first);
    }
    let Measured { strategy, value, .. } = restore(task, first.strategy, profile, MARGINS.1).await?;
    Measured::new(task, strategy, Some(&value.profile.concat()), Stream::SecondReport).await
}

/// `unfinished` says why the method ended, for when its answer passes no test.
pub async fn solution(task: &Task, answer: Measured, baseline: Option<Estimate>, unfinished: Status) -> Solution {
    task.board.borrow_mut().idle_objective = baseline.as_ref().map(|idle| idle.objective);
    let status = match () {
        () if answer.value.unsettled > 0 => Status::Unsettled,
        () if !answer.value.feasible => Status::Infeasible,
        () if task.stop_requested() => Status::Stopped,
        () => earned_status(task, &answer, unfinished).await,
    };
    let (board, Measured { strategy, value, .. }) = (task.board.borrow(), answer);
    Solution {
        status,
        singular: Derivative::at(&*task.game, &strategy, &value.profile.concat()).is_singular(),
        baseline_scored: baseline.is_some(),
        baseline: baseline.unwrap_or_else(|| value.clone()),
        strategy,
        value,
        steps: task.steps(),
        found_at: None,
        starts: board.starts.max(1),
        skipped: board.skipped.clone(),
        oracle_calls: board.oracle_calls,
        bound: None,
        claimed: None,
    }
}
