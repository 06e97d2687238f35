//! One piece of a study, done a slice at a time.

use std::hint::black_box;
use std::rc::Rc;

use serde::{Deserialize, Serialize};
use web_time::Instant;

use super::PaperGame;
use crate::equilibrium::{Derivative, Oracle, OracleState};
use crate::game::Outcome;
use crate::leader::{Claim, Method, Status};
use crate::{Game, Random, Result, Run, Solution, Solver};

/// A pass is repeated for this long, since a browser's clock may tick only once a millisecond.
const TIMED_SECONDS: f64 = 0.01;

#[derive(Clone, Copy, Debug)]
pub struct Job {
    pub game: PaperGame,
    pub size: usize,
    pub seed: u32,
    /// The budget or the risk aversion.
    pub value: f64,
    /// `None` to time the forward and backward passes.
    pub method: Option<Method>,
    pub steps: Option<usize>,
}

/// What a job ends with.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Finding {
    Trial(Trial),
    /// Seconds for an equilibrium from a random start, and for the gradient through it.
    Timing(f64, f64),
    /// Why there is no result.
    Failure(String),
}

/// What a method's strategy earns under the `random` oracle.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Trial {
    pub objective: f64,
    /// Over doing nothing, from the same starts.
    pub gain: f64,
    /// The amounts by which the mean constraints are broken, added up.
    pub violation: f64,
    pub feasible: bool,
    /// Whether the followers reached an equilibrium from every start.
    pub settled: bool,
    /// How the method itself ended.
    pub status: Status,
    /// The objective and the violation that the method itself expected.
    pub claimed: Option<(f64, f64)>,
    /// Scoring included.
    pub seconds: f64,
}

/// A job under way.
pub struct RunningJob {
    game: Rc<dyn Game>,
    solver: Solver,
    run: Option<Run>,
    /// Algorithm 1's own result, while a second run scores its strategy.
    tracked: Option<Solution>,
    seconds: f64,
}

impl RunningJob {
    pub fn new(job: &Job) -> Result<Self> {
        let solver = Solver { method: job.method, seed: Some(job.seed), steps: job.steps, ..Solver::default() };
        let game = job.game.instance(job.size, job.seed, job.value)?;
        Ok(Self { game, solver, run: None, tracked: None, seconds: 0.0 })
    }

    /// Works for about `seconds`, and returns the finding once there is one. Only a finding's times depend on the slices.
    pub fn advance(&mut self, seconds: f64) -> Option<Finding> {
        let finding = match self.solver.method {
            Some(_) => self.try_method(seconds).transpose()?.map(Finding::Trial),
            None => self.time_passes(),
        };
        Some(finding.unwrap_or_else(|error| Finding::Failure(error.message)))
    }

    fn try_method(&mut self, seconds: f64) -> Result<Option<Trial>> {
        let began = Instant::now();
        let run = match &mut self.run {
            Some(run) => run,
            None => self.run.insert(Run::new(Rc::clone(&self.game), &self.solver)?),
        };
        // Reading a browser's clock costs as much as the smallest pieces of work.
        let stride = if self.game.layout().strategy_len() <= 50 { 16 } else { 1 };
        while (0..stride).all(|_| run.advance() == Ok(true)) && began.elapsed().as_secs_f64() < seconds {}
        self.seconds += began.elapsed().as_secs_f64();
        if run.advance()? {
            return Ok(None);
        }
        let Some(solution) = run.solution().cloned() else { return Ok(None) };
        if self.solver.method != Some(Method::Gradient) {
            return Ok(Some(self.trial(solution)));
        }
        (self.solver.method, self.solver.start) = (Some(Method::Initial), Some(solution.strategy.clone()));
        (self.run, self.tracked) = (None, Some(solution));
        Ok(None)
    }

    fn trial(&self, Solution { value, baseline, claimed, status, .. }: Solution) -> Trial {
        let violation = |constraints: &[f64]| constraints.iter().fold(0.0, |total, value| total + value.max(0.0));
        let tracked = self.tracked.as_ref().map(|own| (own.value.objective, violation(&own.value.constraints)));
        Trial {
            objective: value.objective,
            gain: value.objective - baseline.objective,
            violation: violation(&value.constraints),
            feasible: value.feasible,
            settled: value.unsettled == 0,
            status: self.tracked.as_ref().map_or(status, |own| own.status),
            claimed: claimed.map(|Claim { objective, constraints }| (objective, violation(&constraints))).or(tracked),
            seconds: self.seconds,
        }
    }

    /// The two halves of one step of Algorithm 1 under the `random` oracle, at the strategy of doing nothing.
    fn time_passes(&self) -> Result<Finding> {
        let (game, strategy) = (&*self.game, self.game.layout().idle_strategy());
        let mut followers = OracleState::new(Oracle::Random, Random::new(self.solver.seed().into()));
        let profile = followers.step(game, &strategy)?.profile;
        let forward = mean_seconds(&mut || drop(black_box(followers.step(game, &strategy))));
        let weights = Outcome { objective: 1.0, constraints: vec![-1.0; game.layout().constraints()] };
        let mut gradient = vec![0.0; strategy.len()];
        let mut differentiate =
            || drop(Derivative::at(game, &strategy, &profile).add_weighted(&weights, black_box(&mut gradient)));
        Ok(Finding::Timing(forward, mean_seconds(&mut differentiate)))
    }
}

/// Doubles the repeats between looks at the clock, so that looking costs nothing.
fn mean_seconds(pass: &mut dyn FnMut()) -> f64 {
    let (began, mut passes) = (Instant::now(), 0_u32);
    loop {
        (0..=passes).for_each(|_| pass());
        passes = 2 * passes + 1;
        let seconds = began.elapsed().as_secs_f64();
        if seconds >= TIMED_SECONDS || passes > 1 << 16 {
            return seconds / f64::from(passes);
        }
    }
}
