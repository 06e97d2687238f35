//! Exercises. One rule scores them all: how far an attempt gets on the way from a floor to the best strategy found.

use std::rc::Rc;

use serde::Serialize;

use super::Scenario;
use crate::equilibrium::Estimate;
use crate::games::AnyGame;
use crate::games::commitment::{commitment, pictures::replies};
use crate::input::Tensor;
use crate::leader::{self, Method};
use crate::vector::{largest, unit_vector};
use crate::{Game, Result, Run, Solver, Within};

/// Payoffs that differ by less than this share of their size are level.
const LEVEL: f64 = 1e-9;

/// One hand-in, marked. It has a `score` or a `problem`.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Marked {
    /// From 0 to 1. It is 0 if the attempt breaks a constraint, or the followers do not settle under it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub score: Option<f64>,
    /// Why there is no score, as a sentence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub problem: Option<String>,
    /// The name that the student typed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The attempt. Where one plan is picked, this is 1 for that plan and 0 for the others.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub strategy: Option<Vec<f64>>,
    /// What it earns in the teacher's game.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub earns: Option<Earned>,
}

/// What a strategy earns.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Earned {
    /// The leader's mean payoff.
    pub objective: f64,
    /// Each holds when it is at most 0.
    pub constraints: Vec<f64>,
    /// Whether they all hold, up to rounding.
    pub feasible: bool,
    /// Whether the followers reached an equilibrium from every start.
    pub settled: bool,
    /// Whether they reached more than one.
    pub averaged: bool,
}

/// The payoffs that score 0 and 1.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct MarkScale {
    pub floor: f64,
    pub best: f64,
    pub from: Floor,
    /// Whether the leader wants its payoff low.
    pub minimizes: bool,
    /// Doing nothing, where the leader can and the game is defined there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub idle: Option<Earned>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum Floor {
    DoingNothing,
    /// For a leader who must pick plans.
    WorstPlan,
    /// Where doing nothing is not allowed: the worst of some allowed strategies, spread over the leader's box.
    WorstAllowed,
    /// The search found no allowed strategy, so any allowed one scores in full.
    Unknown,
}

/// How strategies are valued.
enum Judge {
    /// Each plan's mean payoff.
    Plans(Vec<f64>),
    /// By the follower's best reply, with ties going the leader's way.
    Commitment(Tensor),
    /// From the same random starts.
    Oracle(Rc<dyn Game>, Solver),
}

/// An exercise, solved once to mark any number of attempts.
pub struct Marker {
    game: AnyGame,
    judge: Judge,
    /// What a student who changes nothing hands in.
    untouched: Vec<f64>,
    pub scale: MarkScale,
}

/// Marks each hand-in on the exercise's own game and solver settings. A hand-in is a link, or a scenario's JSON.
pub fn mark(exercise: &Scenario, hand_ins: &[impl AsRef<str>]) -> Result<Vec<Marked>> {
    let marker = Marker::new(exercise)?;
    Ok(hand_ins.iter().map(|text| marker.mark_text(text.as_ref())).collect())
}

impl Marker {
    pub fn new(exercise: &Scenario) -> Result<Self> {
        let solver = Solver { method: Some(Method::Search), start: None, ..exercise.solver.clone() };
        let (judge, untouched, scale) = match &exercise.game {
            AnyGame::Selection(game) if game.rationality.is_none() => {
                let plans: Vec<f64> = exercise.compare_selection()?.actions.iter().map(|plan| plan.expected).collect();
                let (count, best) = (plans.len(), largest(plans.iter().copied()));
                Judge::Plans(plans).for_plans(count, best)?
            }
            AnyGame::Commitment(game) if game.rationality.is_none() => {
                let best = commitment(&game.payoffs).within("game")?.strong;
                Judge::Commitment(game.payoffs.clone()).for_plans(best.mix.len(), best.value)?
            }
            _ => Judge::searched(exercise.game()?, solver)?,
        };
        Ok(Self { game: exercise.game.clone(), judge, untouched, scale })
    }

    pub fn mark_text(&self, text: &str) -> Marked {
        let is_file = text.trim_start_matches('\u{feff}').trim_start().starts_with('{');
        match if is_file { Scenario::from_json(text) } else { Scenario::from_link(text) } {
            Ok(attempt) => self.mark(&attempt),
            Err(error) if error.field == "link" => unmarked(None, format!("The link {}.", error.message)),
            Err(error) => unmarked(None, format!("This is no attempt at the exercise: {error}.")),
        }
    }

    pub fn mark(&self, attempt: &Scenario) -> Marked {
        let name = attempt.view.student.clone();
        if attempt.game != self.game {
            return unmarked(name, "The game differs from the exercise's.".into());
        }
        let strategy = match (&self.judge, attempt.view.action) {
            (Judge::Plans(plans), Some(plan)) => unit_vector(plans.len(), plan),
            (Judge::Plans(_), None) => return unmarked(name, "No plan was picked.".into()),
            _ => attempt.solver.start.clone().unwrap_or_else(|| self.untouched.clone()),
        };
        let (earns, problem) = match self.judge.value(&strategy) {
            Ok(earns) => (Some(earns), None),
            Err(error) => (None, Some(format!("The game is undefined at this answer: {}.", error.message))),
        };
        let score = earns.as_ref().map(|earns| self.scale.score(earns));
        Marked { score, problem, name, strategy: Some(strategy), earns }
    }
}

fn unmarked(name: Option<String>, problem: String) -> Marked {
    Marked { name, problem: Some(problem), ..Marked::default() }
}

type Prepared = (Judge, Vec<f64>, MarkScale);

impl Judge {
    fn value(&self, strategy: &[f64]) -> Result<Earned> {
        let exactly =
            |objective| Earned { objective, constraints: vec![], feasible: true, settled: true, averaged: false };
        match self {
            Self::Plans(plans) => Ok(exactly(crate::vector::dot(plans, strategy))),
            Self::Commitment(payoffs) => Ok(exactly(largest(replies(payoffs, strategy)?.iter().map(|reply| reply.1)))),
            Self::Oracle(game, solver) => Ok((&leader::score(Rc::clone(game), solver, strategy)?).into()),
        }
    }

    fn for_plans(self, count: usize, best: f64) -> Result<Prepared> {
        let mut floor = best;
        for plan in 0..count {
            floor = floor.min(self.value(&unit_vector(count, plan))?.objective);
        }
        Ok((
            self,
            unit_vector(count, 0),
            MarkScale { floor, best, from: Floor::WorstPlan, minimizes: false, idle: None },
        ))
    }

    fn searched(game: Rc<dyn Game>, solver: Solver) -> Result<Prepared> {
        let (solution, layout) = (Run::new(Rc::clone(&game), &solver)?.finish()?, game.layout());
        let (best, judge) = (solution.value.objective, Self::Oracle(Rc::clone(&game), solver.clone()));
        if layout.is_mix() {
            return judge.for_plans(layout.strategy_len(), best);
        }
        let idle = solution.baseline_scored.then(|| Earned::from(&solution.baseline));
        let (from, floor) = match &idle {
            Some(idle) if idle.feasible => (Floor::DoingNothing, idle.objective),
            _ if !Earned::from(&solution.value).is_sound() => (Floor::Unknown, best),
            _ => (
                Floor::WorstAllowed,
                layout.as_typed(leader::worst_allowed(Rc::clone(&game), &solver, layout.as_typed(best))?),
            ),
        };
        Ok((judge, layout.idle_strategy(), MarkScale { floor, best, from, minimizes: layout.sense < 0.0, idle }))
    }
}

impl MarkScale {
    fn score(&self, earned: &Earned) -> f64 {
        let sense = if self.minimizes { -1.0 } else { 1.0 };
        let (gain, possible) = (sense * (earned.objective - self.floor), sense * (self.best - self.floor));
        let rounding = LEVEL * self.floor.abs().max(self.best.abs());
        match () {
            () if !earned.is_sound() => 0.0,
            () if self.from == Floor::Unknown || gain >= possible - rounding => 1.0,
            () if possible <= rounding => 0.0,
            () => (gain / possible).max(0.0),
        }
    }
}

impl Earned {
    fn is_sound(&self) -> bool {
        self.feasible && self.settled
    }
}

impl From<&Estimate> for Earned {
    fn from(value: &Estimate) -> Self {
        Self {
            objective: value.objective,
            constraints: value.constraints.clone(),
            feasible: value.feasible,
            settled: value.unsettled == 0,
            averaged: value.distinct > 1,
        }
    }
}
