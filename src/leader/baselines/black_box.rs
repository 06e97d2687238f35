//! The methods `slsqp` and `trust-region`: a general optimiser that sees only the leader's outcome at each strategy.
//!
//! The followers always start from their equilibrium at the first strategy, so a strategy has one value.

use std::cell::{Cell, RefCell};

use super::margins;
use crate::equilibrium::{Accuracy, Relaxation};
use crate::game::Outcome;
use crate::leader::local_model::Evaluation;
use crate::leader::program::{Model, Program};
use crate::leader::state::{Point, RunState};
use crate::leader::{Method, Status};
use crate::resumable::pause;

/// The step of a finite difference, in the strategy's units.
const DIFFERENCE: f64 = 1e-6;
/// How far inside the leader's constraints to aim, in their units.
const MARGIN: f64 = 1e-6;
/// What the solvers stop at. It is under the margin, so that a solver that converges is feasible.
const TOLERANCE: f64 = 1e-7;
/// The least gain that earns another start, in the objective's unit.
const PROGRESS: f64 = 1e-9;
/// A solver starts again after this many iterations. Beside a jump, COBYLA's trust region shrinks and never grows back.
const RESTART_AFTER: usize = 1000;
/// The most points that SLSQP's line search tries.
const LINE_SEARCH: usize = 11;
/// A COBYLA iteration takes time in the cube of the strategy's length. This many of those cubes take a few seconds.
const COBYLA_WORK: f64 = 4e8;

/// The solver's answer within `budget` oracle calls, and its status if it passes no test.
/// It starts again from where it ends for as long as that helps.
pub async fn solve(run: &RunState, start: Point, budget: usize) -> (Point, Status) {
    let oracle = BlackBox { run, anchor: &start.profile, calls: 0.into(), neighbours: RefCell::default() };
    let program = Program::new(run, &oracle, run.scales.strategy.clone(), margins(run, &start, MARGIN));
    let (mut at, by_slopes) = (program.scaled(&start.strategy), run.solver.method() == Method::Slsqp);
    let most_steps = if by_slopes { budget } else { (COBYLA_WORK / (at.len() as f64).powi(3)) as usize };
    let steps = || run.progress.borrow().trace.objective.len();
    let affords = |calls: usize| oracle.calls.get() + calls <= budget && steps() <= most_steps && !run.stop_requested();
    // A COBYLA iteration may also mend its simplex, and the answer after it is evaluated too.
    let iteration = if by_slopes { at.len() + LINE_SEARCH + 1 } else { 4 };
    let (mut answer, mut ended) = (start.clone(), false);

    while affords(at.len() + 2 + iteration) {
        let iterate = if by_slopes {
            program.fit_objective_unit(&at);
            program.problem().slsqp(at.clone(), TOLERANCE)
        } else {
            program.problem().cobyla(at.clone(), TOLERANCE)
        };
        let Some(mut iterate) = iterate else { return (answer, Status::Stalled) };
        let (mut latest, mut going, last_step) = (answer.clone(), true, steps() + RESTART_AFTER);
        pause().await;
        while going && affords(iteration) {
            let before = at.clone();
            going = iterate(&mut at).is_none() && steps() < last_step;
            if at != before {
                latest = program.at(&at).as_ref().map_or(latest, |found| found.point.clone());
            }
            let expected = (steps() as f64 * budget as f64 / oracle.calls.get() as f64) as usize;
            run.plan(1 + expected.min(most_steps).saturating_sub(steps()));
            run.offer(&latest);
            run.record(&latest).await;
        }
        let rank = |Point { outcome, .. }: &Point, handicap: f64| {
            run.scales.rank_within(MARGIN, outcome.objective - handicap, &outcome.constraints)
        };
        if ended && rank(&latest, PROGRESS * run.scales.objective) <= rank(&answer, 0.0) {
            return (answer, Status::Stalled);
        }
        (answer, ended) = (latest, true);
        if going {
            break;
        }
    }
    (answer, Status::StepLimit)
}

struct BlackBox<'a> {
    run: &'a RunState,
    anchor: &'a [f64],
    calls: Cell<usize>,
    /// Once a gradient is asked for at the last point: for each entry, a small step in it and the outcome there.
    neighbours: RefCell<Vec<Option<(f64, Outcome)>>>,
}

impl BlackBox<'_> {
    fn call(&self, strategy: Vec<f64>, from: &[f64], accuracy: Accuracy) -> Option<Point> {
        let game = &*self.run.game;
        self.calls.set(self.calls.get() + 1);
        self.run.progress.borrow_mut().oracle_calls += 1;
        game.layout().check_strategy(&strategy).ok()?;
        let reached = Relaxation::new(game, &strategy, accuracy).settle(from.to_vec()).ok()?;
        let outcome = reached.outcome(game, &strategy).ok().filter(|_| reached.settled)?;
        Some(Point { outcome, profile: reached.profile, strategy })
    }

    /// Steps forward, or back at an upper bound. The followers start at `point`, so they stay in its basin.
    fn neighbour(&self, point: &Point, entry: usize) -> Option<(f64, Outcome)> {
        let (mut strategy, unit) = (point.strategy.clone(), self.run.scales.strategy[entry]);
        let size = DIFFERENCE * unit.max(strategy[entry].abs());
        let step = if strategy[entry] + size <= self.run.game.layout().upper()[entry] { size } else { -size };
        strategy[entry] += step;
        let moved = self.call(strategy, &point.profile, Accuracy::NEARBY)?;
        Some((step, moved.outcome))
    }
}

impl Model for BlackBox<'_> {
    fn evaluate(&self, strategy: Vec<f64>) -> Option<Evaluation> {
        self.neighbours.borrow_mut().clear();
        Some(Evaluation { point: self.call(strategy, self.anchor, Accuracy::BLACK_BOX)?, equilibria: Vec::new() })
    }

    fn gradient(&self, Evaluation { point, .. }: &Evaluation, weights: Outcome) -> Option<Vec<f64>> {
        let mut neighbours = self.neighbours.borrow_mut();
        if neighbours.is_empty() {
            neighbours.extend((0..point.strategy.len()).map(|entry| self.neighbour(point, entry)));
        }
        let slope = |(step, outcome): &(f64, Outcome)| (weights.dot(outcome) - weights.dot(&point.outcome)) / step;
        Some(neighbours.iter().map(|neighbour| neighbour.as_ref().map_or(0.0, slope)).collect())
    }
}
