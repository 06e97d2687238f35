//! Tight convergence for short strategies: SLSQP on the mean over a fixed set of starts, with implicit gradients.
//! Reference: Kraft, "A software package for sequential quadratic programming", 1988.

use std::cell::{Ref, RefCell};

use crate::equilibrium::{Accuracy, Derivative, Followers, Oracle, Relaxation};
use crate::game::{MAX_MAGNITUDE, Outcome};
use crate::leader::Status;
use crate::leader::nonlinear::{Functions, Problem};
use crate::leader::task::{Point, Task};
use crate::random::Stream;
use crate::vector::{add_scaled, distance, magnitude};
use crate::{Error, Result};

/// For the plan only.
pub const EXPECTED_STEPS: usize = 20;
const MAX_STEPS: usize = 100;
/// A kink spoils SLSQP's model of the curvature, and a fresh start forgets it.
const MAX_RESTARTS: usize = 4;
/// Random starts in the mean.
const SAMPLES: usize = 4;
/// SLSQP nears a constraint from outside. A point this close is mended at the end.
const NEARLY_FEASIBLE: f64 = 1e-7;

/// The best point found from `start`, and how the polish ended.
pub async fn polish(task: &Task, start: Point) -> (Point, Status) {
    let mut program = Program::new(task, start);
    let mut status = Status::Converged;
    for _ in 0..MAX_RESTARTS {
        let before = program.best.borrow().clone();
        let from = program.rescale();
        let problem =
            Problem { functions: &program, bounds: &program.bounds, constraints: task.scales.constraints.len() };
        let Some(mut iterate) = problem.slsqp(from, 1e-11) else { break };
        status = Status::StepLimit;
        for _ in 0..MAX_STEPS {
            let going = iterate(&mut Vec::new());
            task.record_best().await;
            if !going || task.stop_requested() {
                status = Status::Converged;
                break;
            }
        }
        let gain = program.best.borrow().outcome.objective - before.outcome.objective;
        if gain.abs() <= 1e-9 * program.objective_unit || task.stop_requested() {
            break;
        }
    }
    let best = program.best.into_inner();
    // An objective with no maximum draws the strategy out to the limit on numbers.
    let runaway = magnitude(&best.strategy) > MAX_MAGNITUDE / 1e3;
    (best, if runaway { Status::Unbounded } else { status })
}

/// The leader's problem as a minimisation, in units in which a sensible first step has size 1.
struct Program<'a> {
    task: &'a Task,
    units: Vec<f64>,
    objective_unit: f64,
    bounds: (Vec<f64>, Vec<f64>),
    /// Where oracles with a memory start from.
    anchor: Vec<f64>,
    last: RefCell<Trial>,
    best: RefCell<Point>,
    /// Whether `best` was measured on this program's starts.
    measured: std::cell::Cell<bool>,
}

/// The solver asks for values and derivatives at one point in separate calls, so the last point is kept.
#[derive(Default)]
struct Trial {
    scaled: Vec<f64>,
    point: Point,
    /// The different equilibria reached, each with its share of the starts. Empty where the game is undefined.
    profiles: Vec<(Vec<f64>, f64)>,
}

impl<'a> Program<'a> {
    fn new(task: &'a Task, start: Point) -> Self {
        Self {
            task,
            units: Vec::new(),
            objective_unit: 1.0,
            bounds: Default::default(),
            anchor: start.profile.clone(),
            last: RefCell::default(),
            best: RefCell::new(start),
            measured: false.into(),
        }
    }

    /// Fits the units to the best point, and returns that point in them.
    fn rescale(&mut self) -> Vec<f64> {
        let (layout, scales, best) = (self.task.game.layout(), &self.task.scales, self.best.get_mut());
        let unit = |k: usize| match layout.upper()[k] - layout.lower()[k] {
            width if width > 0.0 => 0.1 * width.min(best.strategy[k].abs().max(scales.strategy[k])),
            _ => 1.0,
        };
        let units: Vec<f64> = (0..best.strategy.len()).map(unit).collect();
        let scaled = |values: &[f64]| values.iter().zip(&units).map(|(value, unit)| value / unit).collect::<Vec<_>>();
        let from = scaled(&best.strategy);
        self.bounds = (scaled(layout.lower()), scaled(layout.upper()));
        (self.units, self.last) = (units, RefCell::default());
        self.objective_unit = magnitude(&self.slope(&from, None, 1.0)).max(1e-4 * scales.objective);
        from
    }

    fn at(&self, scaled: &[f64]) -> Ref<'_, Trial> {
        if self.last.borrow().scaled != scaled {
            let mut trial = Trial { scaled: scaled.to_vec(), ..Trial::default() };
            trial.point.strategy = scaled.iter().zip(&self.units).map(|(value, unit)| value * unit).collect();
            self.task.game.layout().project(&mut trial.point.strategy);
            match self.measure(&mut trial) {
                Ok(()) => self.keep_if_best(&trial.point),
                Err(_) => trial.profiles.clear(),
            }
            self.last.replace(trial);
        }
        self.last.borrow()
    }

    fn measure(&self, Trial { point, profiles, .. }: &mut Trial) -> Result<()> {
        let (task, game, oracle) = (self.task, &*self.task.game, self.task.solver.oracle());
        game.layout().check_strategy(&point.strategy)?;
        let mut followers = Followers::new(oracle, task.random(Stream::Steps)).starting_at(self.anchor.clone());
        let mut relaxation = Relaxation::new(game, &point.strategy, Accuracy::FULL);
        let count = if oracle == Oracle::Random { SAMPLES } else { 1 };
        let share = 1.0 / count as f64;
        point.outcome = Outcome { objective: 0.0, constraints: vec![0.0; game.layout().constraints()] };
        for _ in 0..count {
            let reached = followers.reach(game, &point.strategy, &mut relaxation);
            task.board.borrow_mut().oracle_calls += std::mem::take(&mut followers.calls);
            let reached = reached.and_then(|end| if end.settled { Ok(end) } else { Err(Error::plain("unsettled")) })?;
            let outcome = reached.outcome(game, &point.strategy)?;
            point.outcome.objective += share * outcome.objective;
            add_scaled(&mut point.outcome.constraints, share, &outcome.constraints);
            match profiles.iter_mut().find(|(known, _)| distance(known, &reached.profile) < 1e-9) {
                Some((_, weight)) => *weight += share,
                None => profiles.push((reached.profile, share)),
            }
        }
        point.profile.clone_from(&profiles[0].0);
        Ok(())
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

    /// The mean gradient of a constraint, or of the objective for `None`, divided by `unit`.
    fn slope(&self, scaled: &[f64], constraint: Option<usize>, unit: f64) -> Vec<f64> {
        let (trial, mut slope) = (self.at(scaled), vec![0.0; scaled.len()]);
        for (profile, share) in &trial.profiles {
            if let Ok(part) = Derivative::at(&*self.task.game, &trial.point.strategy, profile).of(constraint) {
                add_scaled(&mut slope, share / unit, &part);
            }
        }
        slope.iter_mut().zip(&self.units).for_each(|(slope, unit)| *slope *= unit);
        slope
    }
}

impl Functions for Program<'_> {
    /// The cost is infinite where the game is undefined.
    fn value(&self, scaled: &[f64], constraint: Option<usize>) -> f64 {
        let Trial { point, profiles, .. } = &*self.at(scaled);
        match constraint {
            Some(c) => point.outcome.constraints.get(c).unwrap_or(&0.0) / self.task.scales.constraints[c],
            None if profiles.is_empty() => f64::INFINITY,
            None => -point.outcome.objective / self.objective_unit,
        }
    }

    fn gradient(&self, scaled: &[f64], constraint: Option<usize>) -> Vec<f64> {
        self.slope(scaled, constraint, constraint.map_or(-self.objective_unit, |c| self.task.scales.constraints[c]))
    }
}
