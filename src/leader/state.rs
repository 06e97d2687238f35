//! What a method and its driver share: the problem, and the progress so far.

use std::cell::RefCell;
use std::rc::Rc;

use serde::Serialize;

use super::evidence::Evidence;
use super::{Skipped, Solver, Working};
use crate::equilibrium::{MAX_REFUTATIONS, Oracle, OracleState, Relaxation, Sample, same_equilibrium};
use crate::game::{Game, Outcome, Proof, Scales, Settling};
use crate::random::Stream;
use crate::resumable::pause;
use crate::{Error, Random, Result};

/// A measurement ends after this many starts that do not settle. Each is slow, and the verdict is plain by then.
const MAX_UNSETTLED: usize = 16;
/// The same, where Newton's method has been tried too, and no start at all has settled.
const MAX_UNSETTLED_IN_A_ROW: usize = 2;

pub(crate) struct RunState {
    pub game: Rc<dyn Game>,
    pub solver: Solver,
    pub scales: Scales,
    pub progress: RefCell<Progress>,
}

#[derive(Default)]
pub(crate) struct Progress {
    pub phase: Phase,
    pub planned_steps: usize,
    pub current: Point,
    pub best: Option<Point>,
    pub trace: Trace,
    pub oracle_calls: usize,
    pub starts: usize,
    /// What doing nothing earns, once that is known.
    pub idle_objective: Option<f64>,
    pub evidence: Evidence,
    pub skipped: Option<Skipped>,
    pub stop_requested: bool,
    /// For Algorithm 1: where the followers began, and the multipliers, at the current point.
    pub start: Option<Vec<f64>>,
    pub multipliers: Option<Vec<f64>>,
    /// Whether its next step is to leave its `working` here.
    pub wants_working: bool,
    pub working: Option<Working>,
}

/// A strategy with one equilibrium of it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Point {
    pub strategy: Vec<f64>,
    pub profile: Vec<f64>,
    pub outcome: Outcome,
}

impl Point {
    /// Copies `other` without allocating.
    pub fn set(&mut self, other: &Self) {
        self.strategy.clone_from(&other.strategy);
        self.profile.clone_from(&other.profile);
        self.outcome.clone_from(&other.outcome);
    }
}

/// What a run is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Phase {
    /// Taking steps.
    #[default]
    Improving,
    /// Measuring what the best candidates earn.
    Scoring,
    /// Nothing: the solution is ready.
    Done,
    /// Closing the gap between the best so far and a proved bound.
    Proving,
}

/// A run's history. Entry 0 is the start, and entry k follows step k.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Trace {
    /// The leader's payoff.
    pub objective: Vec<f64>,
    /// The largest constraint; 0 for a game that has none.
    pub constraint: Vec<f64>,
}

impl RunState {
    pub fn new(game: Rc<dyn Game>, solver: &Solver) -> Result<Self> {
        solver.check(&*game)?;
        Ok(Self { scales: game.scales(), game, solver: solver.clone(), progress: RefCell::default() })
    }

    pub fn random(&self, stream: Stream) -> Random {
        Random::stream(self.solver.seed(), stream)
    }

    /// Shows the start, or the point after one more step, and gives the driver its turn.
    pub fn record(&self, point: &Point) -> impl Future<Output = ()> + use<> {
        let (mut progress, Outcome { objective, constraints }) = (self.progress.borrow_mut(), &point.outcome);
        progress.trace.objective.push(*objective);
        progress.trace.constraint.push(constraints.iter().copied().reduce(f64::max).unwrap_or(0.0));
        progress.current.set(point);
        self.game.layout().normalise(&mut progress.current.strategy);
        progress.planned_steps = progress.planned_steps.max(progress.trace.objective.len() - 1);
        pause()
    }

    /// A step that shows the best point so far.
    pub async fn record_best(&self) {
        let best = self.progress.borrow().best.clone();
        if let Some(best) = best {
            self.record(&best).await;
        }
    }

    /// Steps taken so far.
    pub fn steps(&self) -> usize {
        self.progress.borrow().trace.objective.len().saturating_sub(1)
    }

    /// Expects `more` steps after those taken.
    pub fn plan(&self, more: usize) {
        let planned = self.steps() + more;
        self.progress.borrow_mut().planned_steps = planned;
    }

    /// Keeps `point` as the best so far, if it is. Returns whether it is.
    pub fn offer(&self, point: &Point) -> bool {
        let mut progress = self.progress.borrow_mut();
        let rank = |Outcome { objective, constraints }: &Outcome| self.scales.rank(*objective, constraints);
        let leads = progress.best.as_ref().is_none_or(|best| rank(&point.outcome) > rank(&best.outcome));
        if leads {
            let best = progress.best.get_or_insert_default();
            best.set(point);
            self.game.layout().normalise(&mut best.strategy);
        }
        leads
    }

    /// Notes a strategy that could not be scored, so that the result can say so.
    pub fn skip(&self, error: &Error) {
        let first = || Skipped { count: 0, reason: error.message.clone() };
        self.progress.borrow_mut().skipped.get_or_insert_with(first).count += 1;
    }

    /// How many random starts give a first idea of a strategy, where `usual` would for a small game.
    pub fn few_starts(&self, usual: usize) -> usize {
        (self.game.followers().agreement().starts() / usual).clamp(1, usual)
    }

    pub fn stop_requested(&self) -> bool {
        self.progress.borrow().stop_requested
    }

    /// Measures a strategy under the run's oracle, pausing after each solve. Oracles with a memory
    /// start from `last`. The same `stream` gives the same starts, so strategies are compared fairly.
    pub async fn sample(&self, strategy: &[f64], last: Option<&[f64]>, stream: Stream) -> Result<Sample> {
        let mut refutations = 0;
        loop {
            let mut sample =
                self.sample_until(strategy, last, stream, self.solver.samples(&*self.game), &mut |_, _| false).await?;
            let is_reported = matches!(stream, Stream::Report | Stream::SecondReport);
            if !is_reported || sample.examine(&*self.game, strategy) != Proof::Refuted || refutations == MAX_REFUTATIONS
            {
                return Ok(sample);
            }
            refutations += 1;
        }
    }

    /// As [`Self::sample`], from `count` random starts, or until `enough` says so of the number taken and the last outcome.
    pub async fn sample_until(
        &self,
        strategy: &[f64],
        last: Option<&[f64]>,
        stream: Stream,
        count: usize,
        enough: &mut dyn FnMut(usize, &Outcome) -> bool,
    ) -> Result<Sample> {
        let (game, oracle) = (&*self.game, self.solver.oracle());
        let mut followers = OracleState::new(oracle, self.random(stream));
        if let Some(profile) = last {
            followers = followers.starting_at(profile.to_vec());
        }
        let mut relaxation = Relaxation::sampling(game, strategy);
        let mut sample = Sample::default();
        let agreeing = if self.solver.samples.is_some() { count } else { game.followers().agreement().starts() };
        let patience = match game.followers().settling() {
            Settling::Relaxation => MAX_UNSETTLED,
            _ => MAX_UNSETTLED_IN_A_ROW,
        };
        for taken in 1..=if oracle == Oracle::Random { count } else { 1 } {
            let reached = followers.reach(&mut relaxation)?;
            let done = enough(taken, sample.add(game, &self.scales, strategy, reached)?);
            let unsettled = sample.unsettled();
            pause().await;
            if done || unsettled == MAX_UNSETTLED || (unsettled, taken) == (patience, patience) {
                break;
            }
            if let Some(end) = sample.only_end().filter(|_| taken == agreeing && taken < count) {
                sample.rival = self.rival_of(end, &mut relaxation).await;
                if sample.rival.is_none() {
                    break;
                }
            }
        }
        self.progress.borrow_mut().oracle_calls += followers.calls;
        sample.uncontested = !followers.contested;
        Ok(sample)
    }

    /// The leader's payoff at another equilibrium than `known`, if a far start reaches one.
    async fn rival_of(&self, known: &[f64], relaxation: &mut Relaxation<'_>) -> Option<f64> {
        let (game, strategy) = (&*self.game, relaxation.strategy);
        for start in game.followers().far_starts(strategy) {
            self.progress.borrow_mut().oracle_calls += 1;
            let end = relaxation.settle(start).ok().filter(|end| end.settled);
            if let Some(other) = end.filter(|end| !same_equilibrium(game, known, &end.profile)) {
                return other.outcome(game, strategy).ok().map(|outcome| outcome.objective);
            }
            pause().await;
        }
        None
    }
}
