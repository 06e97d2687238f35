//! The tests that earn a status. Every method's answer gets the same ones, at the strategy that is returned.

mod ascent;
mod neighbourhood;
mod ray;
mod stationarity;

use super::Status;
use super::measured::Measured;
use super::state::RunState;
use crate::flow::check_conditions;
use crate::game::{Neighbours, Ties};
pub use ascent::{ascend, better_neighbour};
use neighbourhood::{Neighbourhood, POLL_RADIUS};
use stationarity::Stationarity;

/// The status of a feasible strategy at which the followers settle. It is `unfinished` unless a test promotes it.
pub async fn earned_status(run: &RunState, answer: &Measured, unfinished: Status) -> Status {
    let (followers, profile) = (run.game.followers(), answer.value.profile.concat());
    if run.solver.oracle().ties() != Ties::Either && followers.leaves_ties_open(&answer.strategy, &profile) {
        return unfinished;
    }
    // A leader with nothing to choose cannot do better.
    if answer.strategy.is_empty() {
        return Status::Converged;
    }
    let Some(around) = Neighbourhood::new(run, answer) else { return unfinished };
    // The ray comes first, since far along one a neighbour's gain is lost in the tolerance.
    if ray::rises_without_end(&around).await {
        Status::Unbounded
    } else if is_local_optimum(&around, answer).await {
        Status::Converged
    } else {
        unfinished
    }
}

async fn is_local_optimum(around: &Neighbourhood<'_>, answer: &Measured) -> bool {
    if around
        .run
        .progress
        .borrow()
        .evidence
        .proved_bound()
        .is_some_and(|bound| answer.value.objective >= bound - around.tolerance)
    {
        return true;
    }
    // The limit on numbers would pass for an edge of the game.
    if ray::is_near_the_limit(around) {
        return false;
    }
    let (Neighbourhood { run, centre, units, tolerance, .. }, point) = (around, &around.centre.point);
    let radii: Vec<f64> = units.iter().map(|unit| POLL_RADIUS * unit).collect();
    let is_better = |strategy: &Vec<f64>| {
        let there = around.evaluate(strategy.clone()).filter(|there| run.scales.feasible(&around.excess(there)));
        there.is_some_and(|there| around.net_gain(&there, &[]) > 2.0 * tolerance)
    };
    let prices = match (
        run.game.neighbours(&point.strategy, &point.profile, &radii, POLL_RADIUS * tolerance),
        stationarity::test(around).await,
    ) {
        (Neighbours::MayBeBetter(strategies), _) if strategies.iter().any(is_better) => return false,
        (_, Stationarity::Stationary { prices }) => prices,
        (Neighbours::NoneBetter, _) if centre.equilibria.len() == 1 => Vec::new(),
        _ => return false,
    };
    ascent::poll(around, &prices).await.is_none() && sees_the_whole_gradient(around, answer)
}

/// Where the equilibria differ for the leader, the KKT gradient is the true one only if their chances stay fixed.
fn sees_the_whole_gradient(Neighbourhood { run, tolerance, .. }: &Neighbourhood, answer: &Measured) -> bool {
    let Measured { strategy, value, .. } = answer;
    value.samples.iter().all(|earned| (earned - value.objective).abs() <= *tolerance)
        || check_conditions(&*run.game, strategy, run.solver.seed()).is_ok_and(|conditions| conditions.chances_fixed)
}
