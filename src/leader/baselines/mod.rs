//! The methods that the paper compares Algorithm 1 with. Each names a strategy and what it expects it to earn.
//! The strategy is then scored as it stands: it is not swapped for doing nothing, and is repaired only of
//! the solver's own rounding.

mod black_box;
mod reformulation;
mod single_level;

use super::conclude::{Measured, solution};
use super::restore::restore;
use super::task::{Point, Task};
use super::{Claim, Method, Phase, Solution, Status};
use crate::equilibrium::{Followers, Oracle};
use crate::game::{Layout, Outcome};
use crate::random::Stream;
use crate::{Error, Result};

/// A solver meets an equation only to its own accuracy. An answer that is this near, in the constraints' units,
/// is moved onto it.
const SOLVER_ACCURACY: f64 = 1e-4;

/// Refuses a game that is too large for `method` to finish in seconds.
pub fn check_size(method: Method, layout: &Layout) -> Result<()> {
    let leader = (layout.strategy_len(), "the leader");
    let (name, limit, (size, owner)) = match method {
        Method::Slsqp => ("slsqp", 400, leader),
        Method::TrustRegion => ("trust-region", 400, leader),
        Method::Reformulation => ("reformulation", 30_000, (leader.0 + layout.profile_len(), "all players together")),
        _ => return Ok(()),
    };
    if size <= limit {
        return Ok(());
    }
    let message = format!("{name} has a limit of {limit} variables for {owner}, and this game has {size}");
    Err(Error::new("solver.method", message))
}

pub async fn solve(task: &Task) -> Result<Solution> {
    let (game, method) = (&*task.game, task.solver.method());
    check_size(method, game.layout())?;
    let idle = game.layout().idle_strategy();
    let start = first_point(task, task.solver.start.clone().unwrap_or_else(|| idle.clone()))?;
    let budget = task.solver.steps();
    task.record(&start).await;
    let (answer, unfinished) = match method {
        Method::Slsqp | Method::TrustRegion => black_box::solve(task, start, budget).await,
        Method::Reformulation => reformulation::solve(task, start, budget).await,
        _ => (start, Status::StepLimit),
    };
    task.offer(&answer);

    task.board.borrow_mut().phase = Phase::Scoring;
    let mut measured = Measured::new(task, answer.strategy, None, Stream::Report).await?;
    let violation = task.scales.violation(&measured.value.constraints);
    if method != Method::Initial && !measured.value.feasible && violation <= SOLVER_ACCURACY {
        let repaired = restore(task, measured.strategy, measured.value.profile.concat(), 0.0).await?;
        measured = Measured::new(task, repaired.strategy, None, Stream::Report).await?;
    }
    let baseline = match measured.strategy == idle {
        true => Some(measured.value.clone()),
        false => Measured::new(task, idle, None, Stream::Report).await.ok().map(|idle| idle.value),
    };
    let Outcome { objective, constraints } = answer.outcome;
    let claimed = (method != Method::Initial).then_some(Claim { objective, constraints });
    Ok(Solution { claimed, ..solution(task, measured, baseline, unfinished).await })
}

/// A solver nears a constraint from outside, so it is asked to stay a margin inside each one.
/// An equation is two opposite constraints in a row, which leave no room for one.
fn margins(task: &Task, start: &Point, margin: f64) -> Vec<f64> {
    let (mut random, mut strategy) = (task.random(Stream::Starts), start.strategy.clone());
    // At the start itself, unrelated constraints may all be 0.
    strategy.iter_mut().zip(&task.scales.strategy).for_each(|(value, unit)| *value += unit * (random.uniform() - 0.5));
    let values = task.game.outcome(&strategy, &start.profile).constraints;
    let opposed = |c: usize, other: usize| values.get(other) == Some(&-values[c]) && values[c] != 0.0;
    (0..values.len()).map(|c| if opposed(c, c + 1) || opposed(c, c.wrapping_sub(1)) { 0.0 } else { margin }).collect()
}

/// The equilibrium that the followers reach from the game's centre.
fn first_point(task: &Task, strategy: Vec<f64>) -> Result<Point> {
    task.board.borrow_mut().oracle_calls += 1;
    let reached = Followers::new(Oracle::Tracked, task.random(Stream::Steps)).step(&*task.game, &strategy)?;
    Ok(Point { outcome: reached.outcome(&*task.game, &strategy)?, profile: reached.profile, strategy })
}
