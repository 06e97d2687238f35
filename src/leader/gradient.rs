//! The method `gradient`: Algorithm 1 from one start, keeping the best point on the way.
//! Reference: Wang et al., "Coordinating Followers to Reach Better Equilibria", AAAI 2022.

use super::conclude::choose;
use super::descent::{Descent, ROUND};
use super::task::{Point, Task};
use super::{Solution, Status};
use crate::Result;
use crate::equilibrium::Oracle;
use crate::vector::{distance, mean_and_error};

pub async fn solve(task: &Task) -> Result<Solution> {
    let steps = task.solver.steps.unwrap_or(5000);
    task.board.borrow_mut().planned_steps = steps;
    let start = task.solver.start.clone().unwrap_or_else(|| task.game.layout().idle_strategy());
    let mut descent = Descent::new(task, &task.solver, start)?;
    let (mut early, mut late) = (Vec::new(), Vec::new());
    // One random sample says little about a strategy, so under that oracle a whole round is judged by its mean.
    let span = if task.solver.oracle() == Oracle::Random { ROUND } else { 1 };
    let mut recent = Point::default();

    for step in 0..=steps {
        if step > 0 {
            descent.step();
        }
        if span > 1 && (step == 0 || step == steps - steps / 10) {
            (if step == 0 { &mut early } else { &mut late }).clone_from(&descent.point.strategy);
        }
        if span > 1 {
            average_in(&mut recent, &descent.point, step % span + 1);
        }
        if descent.settled && (step + 1).is_multiple_of(span) {
            task.offer(if span > 1 { &recent } else { &descent.point });
        }
        task.record(&descent.point).await;
        if task.stop_requested() {
            break;
        }
    }

    // Noise can hide a slow climb in the objective, but not the strategy's drift over the last tenth of the run.
    let drifting = distance(&late, &descent.point.strategy) > 0.05 * distance(&early, &descent.point.strategy);
    // A run that overshot a constraint and never came back has a level objective too.
    let astray = span == 1 && task.scales.violation(&descent.point.outcome.constraints) > 0.1;
    let status = if has_levelled_off(task) && !drifting && !astray { Status::Converged } else { Status::StepLimit };
    let last = std::mem::take(&mut descent.point);
    drop(descent);
    let best = task.board.borrow().best.clone();
    choose(task, best.into_iter().chain([last]).collect(), status).await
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

/// Whether the objective's mean over the last tenth of the run matches the tenth before it,
/// to within noise or half a per cent of the whole run's change.
fn has_levelled_off(task: &Task) -> bool {
    let objective = &task.board.borrow().trace.objective;
    let tenth = objective.len() / 10;
    if tenth < 5 {
        return false;
    }
    let summary = |tenths_back: usize| {
        mean_and_error(objective[objective.len() - tenths_back * tenth..][..tenth].iter().copied())
    };
    let ((late, late_error), (earlier, earlier_error)) = (summary(1), summary(2));
    let noticeable = 0.005 * (late - objective[0]).abs() + 1e-9 * task.scales.objective;
    (late - earlier).abs() <= noticeable + 2.0 * late_error.hypot(earlier_error)
}
