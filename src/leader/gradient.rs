//! The method `gradient`: Algorithm 1 from one start, keeping the best point on the way.
//! Reference: Wang et al., "Coordinating Followers to Reach Better Equilibria", AAAI 2022.

use super::descent::{Descent, ROUND};
use super::optimality::better_neighbour;
use super::scoring::choose;
use super::state::{Point, RunState};
use super::{Solution, Status};
use crate::Result;
use crate::equilibrium::Oracle;
use crate::numerics::statistics::mean_and_error;
use crate::vector::distance;

/// The objective has levelled off when a round changes its mean by less than this share of the whole run's change.
const LEVEL: f64 = 2e-3;
/// How many times a run looks in vain for a better point that its gradient does not show.
const MAX_FRUITLESS_POLLS: usize = 2;

pub async fn solve(run: &RunState) -> Result<Solution> {
    let steps = run.solver.steps();
    run.progress.borrow_mut().planned_steps = steps;
    let idle = run.game.layout().idle_strategy();
    let start = run.solver.start.clone().unwrap_or_else(|| idle.clone());
    let mut descent = Descent::new(run, start)?;
    // One random sample says little about a strategy, so under that oracle a whole round is judged by its mean.
    let span = if run.solver.oracle() == Oracle::Random { ROUND } else { 1 };
    let (mut recent, mut best_step) = (Point::default(), 0);
    let mut polls_left = if span == 1 && !run.solver.ignores_response() { MAX_FRUITLESS_POLLS } else { 0 };

    for step in 0..=steps {
        if step % ROUND == 1 && descent.has_stopped_travelling() && has_levelled_off(run) {
            if 2 * step > steps {
                descent.shorten_steps();
            } else if polls_left > 0 {
                match better_neighbour(run, &descent.point, &descent.prices()).await {
                    Some(better) => descent.restart_at(better),
                    None => polls_left -= 1,
                }
            }
        }
        if step > 0 {
            descent.step();
        }
        if span > 1 {
            average_in(&mut recent, &descent.point, step % span + 1);
        }
        let whole_span = descent.settled && (step + 1).is_multiple_of(span);
        if whole_span && run.offer(if span > 1 { &recent } else { &descent.point }) {
            best_step = step;
        }
        run.progress.borrow_mut().start.clone_from(&descent.start);
        run.progress.borrow_mut().multipliers = Some(descent.multipliers());
        run.record(&descent.point).await;
        if run.stop_requested() {
            break;
        }
    }

    let last = std::mem::take(&mut descent.point);
    drop(descent);
    let best = run.progress.borrow().best.clone().map(|best| (best, best_step));
    let candidates: Vec<(Point, usize)> = [(last, run.steps())].into_iter().chain(best).collect();
    let points = candidates.iter().map(|(point, _)| point.clone()).collect();
    let mut solution = choose(run, points, Status::StepLimit).await?;
    let moved = |(point, _): &&(Point, usize)| distance(&point.strategy, &solution.strategy);
    let source = candidates.iter().min_by(|a, b| moved(a).total_cmp(&moved(b)));
    solution.found_at =
        source.filter(|source| solution.strategy != idle || moved(source) == 0.0).map(|(_, step)| *step);
    Ok(solution)
}

/// Makes `mean` the mean of the last `count` points, with the newest one's profile.
fn average_in(mean: &mut Point, newest: &Point, count: usize) {
    if count == 1 {
        return mean.set(newest);
    }
    let share = 1.0 / count as f64;
    let blend = |mean: &mut [f64], newest: &[f64]| {
        mean.iter_mut().zip(newest).for_each(|(old, new)| *old += share * (new - *old))
    };
    blend(&mut mean.strategy, &newest.strategy);
    blend(&mut mean.outcome.constraints, &newest.outcome.constraints);
    blend(std::slice::from_mut(&mut mean.outcome.objective), &[newest.outcome.objective]);
    mean.profile.clone_from(&newest.profile);
}

/// Whether the objective's mean over the last round matches the round before it, to within its noise.
fn has_levelled_off(run: &RunState) -> bool {
    let objective = &run.progress.borrow().trace.objective;
    let mut rounds = objective.rchunks_exact(ROUND).map(|round| mean_and_error(round.iter().copied()));
    let (Some((late, late_error)), Some((earlier, earlier_error))) = (rounds.next(), rounds.next()) else {
        return false;
    };
    (late - earlier).abs() <= LEVEL * (late - objective[0]).abs() + 2.0 * late_error.hypot(earlier_error)
}
