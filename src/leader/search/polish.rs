//! Tight convergence from one start: a nonlinear solver on the mean over a fixed set of the followers' starts, with
//! implicit gradients.

use std::cell::{Cell, Ref, RefCell};

use crate::game::{Outcome, pause};
use crate::leader::local_model::{Evaluation, LocalModel, mean_gradients};
use crate::leader::task::{Point, Task};
use crate::numerics::Termination;
use crate::numerics::nonlinear_program::{Functions, Problem};
use crate::vector::magnitude;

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
/// What SLSQP and the augmented Lagrangian stop at, in the objective's unit. The second gains less in an iteration.
const ACCURACY: (f64, f64) = (1e-11, 1e-17);
/// The least gain that earns a fresh start.
const PROGRESS: f64 = 1e-9;
/// The solvers near a constraint from outside. A point this close is mended at the end.
const NEARLY_FEASIBLE: f64 = 1e-7;
/// The first step's share of each entry's size.
const FIRST_STEP: f64 = 0.1;
/// The least slope that is scaled up to 1, in the objective's unit. A smaller one may be rounding.
const LEAST_SLOPE: f64 = 1e-4;

/// The best point found from `start`, and how the solver ended.
pub async fn polish(task: &Task, start: Point) -> (Point, Termination) {
    let (len, constraints) = (start.strategy.len(), task.scales.constraints.len());
    let dense = len + constraints <= SLSQP_SIZE;
    // A quasi-Newton method needs some iterations for each variable, so a step is several of the cheap ones.
    let iterations = if dense { 1 } else { (len / 8).clamp(1, 64) };
    let (mut program, mut ended) = (Program::new(task, start), Termination::Stalled);
    for _ in 0..MAX_RESTARTS {
        let before = program.best.borrow().outcome.objective;
        let from = program.rescale();
        let problem = Problem { functions: &program, bounds: &program.bounds, constraints };
        let solver =
            if dense { problem.slsqp(from, ACCURACY.0) } else { problem.augmented_lagrangian(from, ACCURACY.1) };
        let Some(mut iterate) = solver else { break };
        ended = Termination::IterationLimit;
        for taken in 1..=MAX_STEPS * iterations {
            let end = iterate(&mut Vec::new());
            if taken % iterations == 0 {
                task.record_best().await
            } else {
                pause().await
            }
            ended = end.unwrap_or(ended);
            if end.is_some() || task.stop_requested() {
                break;
            }
        }
        let gain = program.best.borrow().outcome.objective - before;
        if gain.abs() <= PROGRESS * program.objective_unit || task.stop_requested() {
            break;
        }
    }
    (program.best.into_inner(), ended)
}

/// The leader's problem as a minimisation, in units in which a sensible first step has size 1.
struct Program<'a> {
    task: &'a Task,
    model: LocalModel<'a>,
    units: Vec<f64>,
    objective_unit: f64,
    bounds: (Vec<f64>, Vec<f64>),
    /// The solver asks for values and derivatives at one point in separate calls, so the last point is kept.
    /// It has no evaluation where the game is undefined.
    last: RefCell<(Vec<f64>, Option<Evaluation>)>,
    best: RefCell<Point>,
    /// Whether `best` was measured on this program's starts.
    measured: Cell<bool>,
}

impl<'a> Program<'a> {
    fn new(task: &'a Task, start: Point) -> Self {
        Self {
            task,
            model: LocalModel::sampling(task, start.profile.clone(), SAMPLES),
            units: Vec::new(),
            objective_unit: 1.0,
            bounds: Default::default(),
            last: RefCell::default(),
            best: RefCell::new(start),
            measured: false.into(),
        }
    }

    /// Fits the units to the best point, and returns that point in them.
    fn rescale(&mut self) -> Vec<f64> {
        let (layout, scales, best) = (self.task.game.layout(), &self.task.scales, self.best.get_mut());
        let unit = |k: usize| match layout.upper()[k] - layout.lower()[k] {
            width if width > 0.0 => FIRST_STEP * width.min(best.strategy[k].abs().max(scales.strategy[k])),
            _ => scales.strategy[k],
        };
        let units: Vec<f64> = (0..best.strategy.len()).map(unit).collect();
        let scaled = |values: &[f64]| values.iter().zip(&units).map(|(value, unit)| value / unit).collect::<Vec<_>>();
        let from = scaled(&best.strategy);
        self.bounds = (scaled(layout.lower()), scaled(layout.upper()));
        (self.units, self.last) = (units, RefCell::default());
        let slope = self.slope(&from, Outcome::picking(layout, None));
        self.objective_unit = magnitude(&slope).max(LEAST_SLOPE * scales.objective);
        from
    }

    fn at(&self, scaled: &[f64]) -> Ref<'_, Option<Evaluation>> {
        if self.last.borrow().0 != scaled {
            let strategy = scaled.iter().zip(&self.units).map(|(value, unit)| value * unit).collect();
            let found = self.model.evaluate(strategy).inspect_err(|error| self.task.skip(error)).ok().flatten();
            found.as_ref().inspect(|found| self.keep_if_best(&found.point));
            self.last.replace((scaled.to_vec(), found));
        }
        Ref::map(self.last.borrow(), |(_, found)| found)
    }

    fn keep_if_best(&self, point: &Point) {
        let rank = |point: &Point| match self.task.scales.violation(&point.outcome.constraints) {
            violation if violation <= NEARLY_FEASIBLE => (true, point.outcome.objective),
            violation => (false, -violation),
        };
        if !self.measured.replace(true) || rank(point) > rank(&self.best.borrow()) {
            self.best.borrow_mut().set(point);
            self.task.offer(point);
        }
    }

    /// The mean gradient of a weighted sum of the outcome. It is NaN where there is none, which stops the solver.
    fn slope(&self, scaled: &[f64], weights: Outcome) -> Vec<f64> {
        let mean = self.at(scaled).as_ref().and_then(|Evaluation { point, equilibria }| {
            mean_gradients(&*self.task.game, &point.strategy, equilibria, &[weights]).ok()?.pop()
        });
        let mut slope = mean.unwrap_or_else(|| vec![f64::NAN; scaled.len()]);
        slope.iter_mut().zip(&self.units).for_each(|(slope, unit)| *slope *= unit);
        slope
    }

    /// The weights on the outcome that give so much of the cost, and of each constraint.
    fn in_units(&self, cost: f64, constraints: &[f64]) -> Outcome {
        let constraints = constraints.iter().zip(&self.task.scales.constraints).map(|(weight, unit)| weight / unit);
        Outcome { objective: -cost / self.objective_unit, constraints: constraints.collect() }
    }
}

impl Functions for Program<'_> {
    fn value(&self, scaled: &[f64], constraint: Option<usize>) -> f64 {
        match (self.at(scaled).as_ref().map(|found| &found.point.outcome), constraint) {
            (Some(outcome), Some(c)) => outcome.constraints[c] / self.task.scales.constraints[c],
            (Some(outcome), None) => -outcome.objective / self.objective_unit,
            (None, Some(_)) => 0.0,
            (None, None) => f64::INFINITY,
        }
    }

    fn gradient(&self, scaled: &[f64], constraint: Option<usize>) -> Vec<f64> {
        let Outcome { objective, constraints } = Outcome::picking(self.task.game.layout(), constraint);
        self.slope(scaled, self.in_units(objective, &constraints))
    }

    fn lagrangian_gradient(&self, scaled: &[f64], multipliers: &[f64]) -> Vec<f64> {
        self.slope(scaled, self.in_units(1.0, multipliers))
    }
}
