//! The methods `slsqp` and `trust-region`: a general optimiser that sees only the leader's outcome at each strategy.
//!
//! The followers always start from their equilibrium at the first strategy, so a strategy has one value.

use std::cell::{Cell, Ref, RefCell};

use super::margins;
use crate::equilibrium::{Accuracy, Relaxation};
use crate::game::{Outcome, pause};
use crate::leader::task::{Point, Task};
use crate::leader::{Method, Status};
use crate::numerics::nonlinear_program::{Functions, Problem};
use crate::vector::magnitude;

/// The step of a finite difference, in the strategy's units.
const DIFFERENCE: f64 = 1e-6;
/// How far inside the leader's constraints to aim, in their units.
const MARGIN: f64 = 1e-6;
/// What the solvers stop at. It is under the margin, so that a solver that converges is feasible.
const TOLERANCE: f64 = 1e-7;
/// The least gain that earns another start, in the objective's unit.
const PROGRESS: f64 = 1e-9;
/// The most points that SLSQP's line search tries.
const LINE_SEARCH: usize = 11;
/// A COBYLA iteration takes time in the cube of the strategy's length. This many of those cubes take a few seconds.
const COBYLA_WORK: f64 = 4e8;

/// The solver's answer within `budget` oracle calls, and its status if it passes no test.
/// It starts again from where it ends for as long as that helps.
pub async fn solve(task: &Task, start: Point, budget: usize) -> (Point, Status) {
    let (layout, by_slopes) = (task.game.layout(), task.solver.method() == Method::Slsqp);
    let scaled = |values: &[f64]| values.iter().zip(&task.scales.strategy).map(|(value, unit)| value / unit).collect();
    let (bounds, mut at): (_, Vec<f64>) = ((scaled(layout.lower()), scaled(layout.upper())), scaled(&start.strategy));
    let oracle = BlackBox::new(task, &start);
    let most_steps = if by_slopes { budget } else { (COBYLA_WORK / (at.len() as f64).powi(3)) as usize };
    let steps = || task.board.borrow().trace.objective.len();
    let affords =
        |calls: usize| oracle.calls.get() + calls <= budget && steps() <= most_steps && !task.stop_requested();
    // A COBYLA iteration may also mend its simplex, and the answer after it is evaluated too.
    let iteration = if by_slopes { at.len() + LINE_SEARCH + 1 } else { 4 };
    let (mut answer, mut ended) = (start.clone(), false);

    while affords(at.len() + 2 + iteration) {
        let problem = Problem { functions: &oracle, bounds: &bounds, constraints: layout.constraints() };
        let iterate = if by_slopes {
            oracle.fit_objective(&at);
            problem.slsqp(at.clone(), TOLERANCE)
        } else {
            problem.cobyla(at.clone(), TOLERANCE)
        };
        let Some(mut iterate) = iterate else { return (answer, Status::Stalled) };
        let (mut latest, mut going) = (answer.clone(), true);
        pause().await;
        while going && affords(iteration) {
            let before = at.clone();
            going = iterate(&mut at).is_none();
            if at != before {
                latest = oracle.at(&at).point.clone().unwrap_or(latest);
            }
            let expected = (steps() as f64 * budget as f64 / oracle.calls.get() as f64) as usize;
            task.plan(1 + expected.min(most_steps).saturating_sub(steps()));
            task.offer(&latest);
            task.record(&latest).await;
        }
        let rank = |Point { outcome, .. }: &Point, handicap: f64| match task.scales.violation(&outcome.constraints) {
            violation if violation <= MARGIN => (true, outcome.objective - handicap),
            violation => (false, -violation),
        };
        if ended && rank(&latest, PROGRESS * task.scales.objective) <= rank(&answer, 0.0) {
            return (answer, Status::Stalled);
        }
        (answer, ended) = (latest, true);
        if going {
            break;
        }
    }
    (answer, Status::StepLimit)
}

/// The leader's problem as a minimisation in the game's units.
struct BlackBox<'a> {
    task: &'a Task,
    anchor: &'a [f64],
    margins: Vec<f64>,
    objective_unit: Cell<f64>,
    calls: Cell<usize>,
    last: RefCell<Probe>,
}

/// A solver asks about one point in several calls, so the last is kept.
#[derive(Default)]
struct Probe {
    scaled: Vec<f64>,
    /// `None` where the game is undefined.
    point: Option<Point>,
    /// Once a gradient is asked for: for each entry, a small step in it and the outcome there.
    neighbours: Vec<Option<(f64, Outcome)>>,
}

impl<'a> BlackBox<'a> {
    fn new(task: &'a Task, start: &'a Point) -> Self {
        Self {
            task,
            anchor: &start.profile,
            margins: margins(task, start, MARGIN),
            objective_unit: task.scales.objective.into(),
            calls: 0.into(),
            last: RefCell::default(),
        }
    }

    /// SLSQP's first step is as long as the gradient, so this makes it one unit long.
    fn fit_objective(&self, scaled: &[f64]) {
        let steepest = magnitude(&self.gradient(scaled, None)) * self.objective_unit.get();
        self.objective_unit.set(steepest.max(1e-4 * self.task.scales.objective));
    }

    fn call(&self, strategy: Vec<f64>, from: &[f64], accuracy: Accuracy) -> Option<Point> {
        let game = &*self.task.game;
        self.calls.set(self.calls.get() + 1);
        self.task.board.borrow_mut().oracle_calls += 1;
        game.layout().check_strategy(&strategy).ok()?;
        let reached = Relaxation::new(game, &strategy, accuracy).settle(from.to_vec()).ok()?;
        let outcome = reached.outcome(game, &strategy).ok().filter(|_| reached.settled)?;
        Some(Point { outcome, profile: reached.profile, strategy })
    }

    fn at(&self, scaled: &[f64]) -> Ref<'_, Probe> {
        if self.last.borrow().scaled != scaled {
            let mut strategy: Vec<f64> = scaled.iter().zip(&self.task.scales.strategy).map(|(a, b)| a * b).collect();
            self.task.game.layout().project(&mut strategy);
            let point = self.call(strategy, self.anchor, Accuracy { finish_below: 1e-3, ..Accuracy::FULL });
            self.last.replace(Probe { scaled: scaled.to_vec(), point, neighbours: Vec::new() });
        }
        self.last.borrow()
    }

    /// Steps forward, or back at an upper bound. The followers start at `point`, so they stay in its basin.
    fn neighbour(&self, point: &Point, entry: usize) -> Option<(f64, Outcome)> {
        let (mut strategy, unit) = (point.strategy.clone(), self.task.scales.strategy[entry]);
        let size = DIFFERENCE * unit.max(strategy[entry].abs());
        let step = if strategy[entry] + size <= self.task.game.layout().upper()[entry] { size } else { -size };
        strategy[entry] += step;
        let moved = self.call(strategy, &point.profile, Accuracy::NEARBY)?;
        Some((step / unit, moved.outcome))
    }

    fn read(&self, outcome: &Outcome, constraint: Option<usize>) -> f64 {
        match constraint {
            Some(c) => outcome.constraints[c] / self.task.scales.constraints[c] + self.margins[c],
            None => -outcome.objective / self.objective_unit.get(),
        }
    }
}

impl Functions for BlackBox<'_> {
    fn value(&self, scaled: &[f64], constraint: Option<usize>) -> f64 {
        self.at(scaled).point.as_ref().map_or(f64::INFINITY, |point| self.read(&point.outcome, constraint))
    }

    fn gradient(&self, scaled: &[f64], constraint: Option<usize>) -> Vec<f64> {
        let here = self.value(scaled, constraint);
        let Probe { point: Some(point), neighbours, .. } = &mut *self.last.borrow_mut() else {
            return vec![0.0; scaled.len()];
        };
        if neighbours.is_empty() {
            neighbours.extend((0..scaled.len()).map(|entry| self.neighbour(point, entry)));
        }
        let slope = |(step, outcome): &(f64, Outcome)| (self.read(outcome, constraint) - here) / step;
        neighbours.iter().map(|neighbour| neighbour.as_ref().map_or(0.0, slope)).collect()
    }
}
