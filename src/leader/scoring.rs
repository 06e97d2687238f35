//! The end of every run: pick among the candidates, then measure the pick afresh.

use super::measured::{MARGIN, Measured, WIDER_MARGIN};
use super::optimality::earned_status;
use super::restore::restore;
use super::state::{Point, RunState};
use super::{Phase, Solution, Status};
use crate::equilibrium::{Derivative, Estimate};
use crate::random::Stream;
use crate::{Error, Result};

/// Makes each candidate feasible, ranks them on one set of starts, and reports on them in that order.
pub async fn choose(run: &RunState, mut candidates: Vec<Point>, unfinished: Status) -> Result<Solution> {
    run.progress.borrow_mut().phase = Phase::Scoring;
    candidates.dedup_by(|a, b| a.strategy == b.strategy);
    let (mut ranked, mut failure) = (Vec::new(), None);
    for Point { strategy, profile, .. } in candidates {
        match restore(run, strategy, profile, MARGIN).await {
            Ok(restored) => {
                let rank = restored.rank(run);
                let point =
                    Point { profile: restored.value.profile.concat(), strategy: restored.strategy, ..Point::default() };
                ranked.insert(ranked.partition_point(|(held, _)| *held >= rank), (rank, point));
            }
            Err(error) => failure = Some(error),
        }
    }
    let ranked = ranked.into_iter().map(|(_, point)| point).collect();
    report(run, ranked, unfinished).await.map_err(|error| failure.unwrap_or(error))
}

/// Reports the first point that is feasible on fresh starts, if it is no worse there than doing nothing.
pub async fn report(run: &RunState, ranked: Vec<Point>, unfinished: Status) -> Result<Solution> {
    run.progress.borrow_mut().phase = Phase::Scoring;
    let mut pick = Measured::new(run, run.game.layout().idle_strategy(), None, Stream::Report).await.ok();
    let baseline = pick.as_ref().map(|idle| idle.value.clone());
    for point in ranked {
        let Ok(rival) = confirm(run, point).await else { continue };
        let sound = rival.is_sound();
        if pick.as_ref().is_none_or(|held| rival.rank(run) > held.rank(run)) {
            pick = Some(rival);
        }
        if sound {
            break;
        }
    }
    let pick = pick.ok_or_else(|| Error::plain("no strategy could be evaluated"))?;
    Ok(solution(run, pick, baseline, unfinished).await)
}

/// Measures a pick. One that chance has put just outside a constraint is moved further in, and measured on new starts.
async fn confirm(run: &RunState, Point { strategy, profile, .. }: Point) -> Result<Measured> {
    let first = Measured::new(run, strategy, Some(&profile), Stream::Report).await?;
    if first.value.feasible || first.value.distinct < 2 {
        return Ok(first);
    }
    let Measured { strategy, value, .. } = restore(run, first.strategy, profile, WIDER_MARGIN).await?;
    Measured::new(run, strategy, Some(&value.profile.concat()), Stream::SecondReport).await
}

/// `unfinished` says why the method ended, for when its answer passes no test.
pub async fn solution(run: &RunState, answer: Measured, baseline: Option<Estimate>, unfinished: Status) -> Solution {
    run.progress.borrow_mut().idle_objective = baseline.as_ref().map(|idle| idle.objective);
    let (is_best, is_unbounded, is_infeasible) = {
        let evidence = &run.progress.borrow().evidence;
        (evidence.closes_on(answer.value.objective, &run.scales), evidence.is_unbounded, evidence.is_infeasible)
    };
    let (status, proved) = match () {
        () if answer.value.unsettled > 0 => (Status::Unsettled, false),
        () if !answer.value.feasible => (Status::Infeasible, is_infeasible),
        () if is_best => (Status::Converged, true),
        () if is_unbounded => (Status::Unbounded, true),
        () if run.stop_requested() => (Status::Stopped, false),
        () => (earned_status(run, &answer, unfinished).await, false),
    };
    let Measured { strategy, value, .. } = answer;
    let singular = Derivative::at(&*run.game, &strategy, &value.profile.concat()).is_singular();
    Solution { singular, ..assembled(run, strategy, value, baseline, (status, proved)) }
}

/// For a game in which some follower never has a choice, and `why` says which.
pub async fn without_a_choice(run: &RunState, strategy: Vec<f64>, profile: Vec<f64>, why: String) -> Result<Solution> {
    let value = Estimate::without_a_choice(&*run.game, &strategy, profile.clone())
        .map_err(|_| Error::new("game.followers", &why))?;
    let outcome = run.game.outcome(&strategy, &profile);
    run.record(&Point { strategy: strategy.clone(), profile, outcome }).await;
    Ok(Solution {
        why_infeasible: Some(why),
        skipped: None,
        ..assembled(run, strategy, value, None, (Status::Infeasible, true))
    })
}

fn assembled(
    run: &RunState,
    strategy: Vec<f64>,
    value: Estimate,
    baseline: Option<Estimate>,
    (status, proved): (Status, bool),
) -> Solution {
    let progress = run.progress.borrow();
    Solution {
        status,
        proved,
        why_unproved: progress.evidence.why_unproved.clone().filter(|_| !proved),
        why_infeasible: None,
        attained: progress.evidence.is_attained(&strategy, &run.scales),
        bound: progress.evidence.bound_on(value.objective, value.feasible),
        singular: false,
        baseline_scored: baseline.is_some(),
        baseline: baseline.unwrap_or_else(|| value.clone()),
        strategy,
        value,
        steps: run.steps(),
        found_at: None,
        starts: progress.starts.max(1),
        skipped: progress.skipped.clone(),
        oracle_calls: progress.oracle_calls,
        claimed: None,
    }
}
