//! Tight convergence from one start: a nonlinear solver on the mean over a fixed set of the followers' starts, with
//! implicit gradients.

use std::cell::{Cell, RefCell};

use crate::game::Outcome;
use crate::leader::local_model::{Evaluation, LocalModel, mean_gradients};
use crate::leader::program::{Model, Program};
use crate::leader::state::{Point, RunState};
use crate::numerics::Termination;
use crate::resumable::pause;

/// For the plan only.
pub const EXPECTED_STEPS: usize = 20;
/// Up to this many variables and constraints SLSQP is the faster solver, and past it the augmented Lagrangian.
const SLSQP_SIZE: usize = 60;
/// Steps from each fresh start.
const MAX_STEPS: usize = 100;
/// A kink spoils the solver's model of the curvature, and a fresh start forgets it.
const MAX_RESTARTS: usize = 4;
/// Random starts in the mean.
const SAMPLES: usize = 4;
/// What SLSQP stops at, in the objective's unit.
const SLSQP_ACCURACY: f64 = 1e-11;
/// The same for the augmented Lagrangian, which gains less in an iteration.
const LAGRANGIAN_ACCURACY: f64 = 1e-17;
/// The least gain that earns a fresh start.
const PROGRESS: f64 = 1e-9;
/// So many steps that gain less than that end a start.
const PATIENCE: usize = 8;
/// The solvers near a constraint from outside. A point this close is mended at the end.
const NEARLY_FEASIBLE: f64 = 1e-7;
/// A point within this share of a first step from an earlier polish's end would only be brought to that end.
const SAME_END: f64 = 1e-3;
/// The first step's share of each entry's size.
const FIRST_STEP: f64 = 0.1;

/// The best point found from `start`, and how the solver ended. `None` if it only comes up to one of the `earlier` ends.
pub async fn polish(run: &RunState, start: Point, earlier: &[Point]) -> Option<(Point, Termination)> {
    let (len, constraints) = (start.strategy.len(), run.scales.constraints.len());
    let dense = len + constraints <= SLSQP_SIZE;
    // A quasi-Newton method needs some iterations for each variable, so a step is several of the cheap ones.
    let iterations = if dense { 1 } else { (len / 8).clamp(1, 64) };
    let model = LocalModel::sampling(run, start.profile.clone(), SAMPLES);
    let (model, mut ended) =
        (Recorder { run, model, best: start.into(), measured: false.into() }, Termination::Stalled);
    for _ in 0..MAX_RESTARTS {
        let Point { strategy, outcome: before, .. } = model.best.borrow().clone();
        let program = Program::new(run, &model, first_steps(run, &strategy), vec![0.0; constraints]);
        let (problem, from) = (program.problem(), program.scaled(&strategy));
        program.fit_objective_unit(&from);
        let solver = if dense {
            problem.slsqp(from, SLSQP_ACCURACY)
        } else {
            problem.augmented_lagrangian(from, LAGRANGIAN_ACCURACY)
        };
        let Some(mut iterate) = solver else { break };
        ended = Termination::IterationLimit;
        let mut last_checked = before.objective;
        for taken in 1..=MAX_STEPS * iterations {
            let end = iterate(&mut Vec::new());
            if taken % iterations == 0 {
                run.record_best().await
            } else {
                pause().await
            }
            if earlier.iter().any(|end| comes_up_to(run, &model.best.borrow(), end)) {
                return None;
            }
            // With no constraint to come back to, steps that gain nothing are only pressing against a jump.
            let end = end.or_else(|| {
                let now = model.best.borrow().outcome.objective;
                let gain = taken
                    .is_multiple_of(PATIENCE * iterations)
                    .then(|| now - std::mem::replace(&mut last_checked, now))?;
                (constraints == 0 && gain.abs() <= PROGRESS * program.objective_unit.get())
                    .then_some(Termination::Stalled)
            });
            ended = end.unwrap_or(ended);
            if end.is_some() || run.stop_requested() {
                break;
            }
        }
        let gain = model.best.borrow().outcome.objective - before.objective;
        if gain.abs() <= PROGRESS * program.objective_unit.get() || run.stop_requested() {
            break;
        }
    }
    Some((model.best.into_inner(), ended))
}

fn comes_up_to(run: &RunState, point: &Point, end: &Point) -> bool {
    let mut entries = point.strategy.iter().zip(&end.strategy).zip(first_steps(run, &end.strategy));
    rank(run, point) <= rank(run, end) && entries.all(|((now, then), step)| (now - then).abs() <= SAME_END * step)
}

fn rank(run: &RunState, Point { outcome, .. }: &Point) -> (bool, f64) {
    run.scales.rank_within(NEARLY_FEASIBLE, outcome.objective, &outcome.constraints)
}

fn first_steps(run: &RunState, strategy: &[f64]) -> Vec<f64> {
    let (layout, units) = (run.game.layout(), &run.scales.strategy);
    let step = |k: usize| match layout.upper()[k] - layout.lower()[k] {
        width if width > 0.0 => FIRST_STEP * width.min(strategy[k].abs().max(units[k])),
        _ => units[k],
    };
    (0..strategy.len()).map(step).collect()
}

/// A model that keeps the best point that it was asked about.
struct Recorder<'a> {
    run: &'a RunState,
    model: LocalModel<'a>,
    best: RefCell<Point>,
    /// Whether `best` was measured on this model's starts.
    measured: Cell<bool>,
}

impl Model for Recorder<'_> {
    fn evaluate(&self, strategy: Vec<f64>) -> Option<Evaluation> {
        let found = self.model.evaluate(strategy).inspect_err(|error| self.run.skip(error)).ok()??;
        if !self.measured.replace(true) || rank(self.run, &found.point) > rank(self.run, &self.best.borrow()) {
            self.best.borrow_mut().set(&found.point);
            self.run.offer(&found.point);
        }
        Some(found)
    }

    fn gradient(&self, at: &Evaluation, weights: Outcome) -> Option<Vec<f64>> {
        mean_gradients(&*self.run.game, &at.point.strategy, &at.equilibria, &[weights]).ok()?.pop()
    }
}
