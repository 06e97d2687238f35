//! The methods that the paper compares Algorithm 1 with. Each names a strategy and what it expects it to earn.
//! The strategy is then scored as it stands: it is not swapped for doing nothing, and is repaired only of
//! the solver's own rounding.

mod black_box;
mod reformulation;
mod single_level;

use super::measured::Measured;
use super::restore::restore;
use super::scoring::solution;
use super::state::{Point, RunState};
use super::{Claim, Method, Phase, Solution, Status};
use crate::equilibrium::{Oracle, OracleState};
use crate::game::{Layout, Outcome};
use crate::random::Stream;
use crate::{Error, Result};

/// A solver meets an equation only to its own accuracy. An answer that is this near, in the constraints' units,
/// is moved onto it.
const SOLVER_ACCURACY: f64 = 1e-4;

/// Refuses a game that is too large for `method` to finish in seconds.
pub fn check_size(method: Method, layout: &Layout) -> Result<()> {
    let leader = (layout.strategy_len(), "the leader");
    let (limit, (size, owner)) = match method {
        Method::Slsqp | Method::TrustRegion => (400, leader),
        Method::Reformulation => (30_000, (leader.0 + layout.profile_len(), "all players together")),
        _ => return Ok(()),
    };
    if size <= limit {
        return Ok(());
    }
    let message = format!("{} has a limit of {limit} variables for {owner}, and this game has {size}", method.name());
    Err(Error::new("solver.method", message))
}

pub async fn solve(run: &RunState) -> Result<Solution> {
    let (game, method) = (&*run.game, run.solver.method());
    check_size(method, game.layout())?;
    let idle = game.layout().idle_strategy();
    let start = first_point(run, run.solver.start.clone().unwrap_or_else(|| idle.clone()))?;
    let budget = run.solver.steps();
    run.record(&start).await;
    let (answer, unfinished) = match method {
        Method::Slsqp | Method::TrustRegion => black_box::solve(run, start, budget).await,
        Method::Reformulation => reformulation::solve(run, start, budget).await,
        _ => (start, Status::StepLimit),
    };
    run.offer(&answer);

    run.progress.borrow_mut().phase = Phase::Scoring;
    let mut measured = Measured::new(run, answer.strategy, None, Stream::Report).await?;
    let violation = run.scales.violation(&measured.value.constraints);
    if method != Method::Initial && !measured.value.feasible && violation <= SOLVER_ACCURACY {
        let repaired = restore(run, measured.strategy, measured.value.profile.concat(), 0.0).await?;
        measured = Measured::new(run, repaired.strategy, None, Stream::Report).await?;
    }
    let baseline = match measured.strategy == idle {
        true => Some(measured.value.clone()),
        false => Measured::new(run, idle, None, Stream::Report).await.ok().map(|idle| idle.value),
    };
    let Outcome { objective, constraints } = answer.outcome;
    let claimed = (method != Method::Initial).then_some(Claim { objective, constraints });
    Ok(Solution { claimed, ..solution(run, measured, baseline, unfinished).await })
}

/// A solver nears a constraint from outside, so it is asked to stay a margin inside each one.
/// An equation is two opposite constraints in a row, which leave no room for one.
fn margins(run: &RunState, start: &Point, margin: f64) -> Vec<f64> {
    let (mut random, mut strategy) = (run.random(Stream::Starts), start.strategy.clone());
    // At the start itself, unrelated constraints may all be 0.
    strategy.iter_mut().zip(&run.scales.strategy).for_each(|(value, unit)| *value += unit * (random.uniform() - 0.5));
    let values = run.game.outcome(&strategy, &start.profile).constraints;
    let opposed = |c: usize, other: usize| values.get(other) == Some(&-values[c]) && values[c] != 0.0;
    (0..values.len()).map(|c| if opposed(c, c + 1) || opposed(c, c.wrapping_sub(1)) { 0.0 } else { margin }).collect()
}

/// The equilibrium that the followers reach from the game's centre.
fn first_point(run: &RunState, strategy: Vec<f64>) -> Result<Point> {
    run.progress.borrow_mut().oracle_calls += 1;
    let reached = OracleState::new(Oracle::Tracked, run.random(Stream::Steps)).step(&*run.game, &strategy)?;
    Ok(Point { outcome: reached.outcome(&*run.game, &strategy)?, profile: reached.profile, strategy })
}
