//! A solve that is driven from outside, a little at a time.

use std::pin::Pin;
use std::rc::Rc;

use serde::Serialize;

use super::state::{Point, RunState};
use super::{Bound, Method, Phase, Solution, Solver, Trace, Working, baselines, gradient, search};
use crate::equilibrium::Estimate;
use crate::game::Game;
use crate::random::Stream;
use crate::resumable::{finish, resume};
use crate::{Result, Within};

/// One method at work on one game. The same game and settings always give the same run.
pub struct Run {
    state: Rc<RunState>,
    work: Pin<Box<dyn Future<Output = Result<Solution>>>>,
    result: Option<Result<Solution>>,
}

/// A point on a run's way. Its values are at one equilibrium, to the accuracy that a step needs.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Snapshot {
    /// Steps taken.
    pub step: usize,
    /// The most steps that the run expects to take.
    pub planned_steps: usize,
    /// What the run is doing.
    pub phase: Phase,
    /// The leader's strategy.
    pub strategy: Vec<f64>,
    /// The followers' response, one vector each.
    pub profile: Vec<Vec<f64>>,
    /// The leader's payoff.
    pub objective: f64,
    /// Each holds when it is at most 0.
    pub constraints: Vec<f64>,
    /// Whether they all hold, up to rounding.
    pub feasible: bool,
    /// The search's bound so far, with the gap to this point.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound: Option<Bound>,
    /// For Algorithm 1's current point: the start from which the followers reached `profile`, if one did.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<Vec<Vec<f64>>>,
    /// For the same: each constraint's multiplier, in the game's own units.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub multipliers: Option<Vec<f64>>,
}

impl Run {
    /// Checks the settings, and finds the followers' response to the starting strategy.
    pub fn new(game: Rc<dyn Game>, solver: &Solver) -> Result<Self> {
        let state = Rc::new(RunState::new(game, solver)?);
        let shared = Rc::clone(&state);
        let work: Pin<Box<dyn Future<Output = _>>> = match solver.method() {
            Method::Search => Box::pin(async move { search::solve(&shared).await }),
            Method::Gradient => Box::pin(async move { gradient::solve(&shared).await }),
            _ => Box::pin(async move { baselines::solve(&shared).await }),
        };
        let mut run = Self { state, work, result: None };
        while run.state.progress.borrow().trace.objective.is_empty() && run.advance()? {}
        Ok(run)
    }

    /// Does a small piece of work, at most one step. Returns whether there is more to do.
    pub fn advance(&mut self) -> Result<bool> {
        if self.result.is_none()
            && let Some(result) = resume(self.work.as_mut())
        {
            self.state.progress.borrow_mut().phase = Phase::Done;
            self.result = Some(result.map(|solution| solution.into_typed(self.state.game.layout())));
        }
        match &self.result {
            Some(Err(error)) => Err(error.clone()),
            result => Ok(result.is_none()),
        }
    }

    /// Takes one step; after the last, does the final scoring. Returns whether there is more to do.
    pub fn step(&mut self) -> Result<bool> {
        let before = self.steps();
        while self.advance()? {
            if self.steps() > before {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Takes one step of Algorithm 1, if any is left, and shows its working.
    pub(crate) fn explained_step(&mut self) -> Result<Option<Working>> {
        if self.state.solver.method() != Method::Gradient || self.steps() >= self.state.solver.steps() {
            return Ok(None);
        }
        self.state.progress.borrow_mut().wants_working = true;
        self.step()?;
        Ok(self.state.progress.borrow_mut().working.take())
    }

    /// Takes no more steps: what work remains only scores the best so far.
    pub fn stop(&mut self) {
        self.state.progress.borrow_mut().stop_requested = true;
    }

    /// Runs to the end.
    pub fn finish(mut self) -> Result<Solution> {
        loop {
            match self.result.take() {
                Some(result) => return result,
                None => _ = self.advance(),
            }
        }
    }

    /// The solution, once the run has ended.
    pub fn solution(&self) -> Option<&Solution> {
        self.result.as_ref()?.as_ref().ok()
    }

    /// Steps taken so far.
    pub fn steps(&self) -> usize {
        self.state.steps()
    }

    /// Where the run is now.
    pub fn snapshot(&self) -> Snapshot {
        let progress = self.state.progress.borrow();
        let start = progress.start.as_ref().map(|start| self.state.game.layout().split(start));
        Snapshot { start, multipliers: progress.multipliers.clone(), ..self.describe(&progress.current) }
    }

    /// The best point so far.
    pub fn best(&self) -> Snapshot {
        let progress = self.state.progress.borrow();
        self.describe(progress.best.as_ref().unwrap_or(&progress.current))
    }

    /// The history from entry `first` on.
    pub fn trace(&self, first: usize) -> Trace {
        let trace = &self.state.progress.borrow().trace;
        let tail = |values: &[f64]| values.get(first..).unwrap_or_default().to_vec();
        Trace {
            objective: tail(&trace.objective)
                .into_iter()
                .map(|value| self.state.game.layout().as_typed(value))
                .collect(),
            constraint: tail(&trace.constraint),
        }
    }

    fn describe(&self, point: &Point) -> Snapshot {
        let progress = self.state.progress.borrow();
        let feasible = self.state.scales.feasible(&point.outcome.constraints);
        let bound = progress.evidence.bound_on(point.outcome.objective, feasible);
        Snapshot {
            bound: bound.map(|bound| bound.into_typed(self.state.game.layout())),
            step: self.steps(),
            planned_steps: progress.planned_steps,
            phase: progress.phase,
            strategy: point.strategy.clone(),
            profile: self.state.game.layout().split(&point.profile),
            objective: self.state.game.layout().as_typed(point.outcome.objective),
            constraints: point.outcome.constraints.clone(),
            feasible,
            start: None,
            multipliers: None,
        }
    }
}

/// What a strategy earns under the oracle, seed and number of samples in `solver`.
pub fn score(game: Rc<dyn Game>, solver: &Solver, strategy: &[f64]) -> Result<Estimate> {
    game.layout().check_strategy(strategy).within("strategy")?;
    let state = RunState::new(game, solver)?;
    Ok(finish(state.sample(strategy, None, Stream::Report))?
        .estimate(&*state.game, &state.scales)
        .into_typed(state.game.layout()))
}
