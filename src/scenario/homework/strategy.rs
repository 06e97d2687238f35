//! Scores a strategy: how far it gets on the way from a floor to the best one found.

use std::rc::Rc;

use serde::Serialize;

use super::rounding::is_rounded_strategy;
use crate::equilibrium::Estimate;
use crate::games::AnyGame;
use crate::games::commitment::{commitment, pictures::replies};
use crate::games::mixing::peaks;
use crate::input::Tensor;
use crate::leader::{self, Method, Status};
use crate::resumable::finish;
use crate::vector::{largest, unit_vector};
use crate::{Error, Game, Result, Run, Scenario, Solver, Within};

/// Payoffs that differ by less than this share of their size are level.
const LEVEL: f64 = 1e-9;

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

/// A game, solved once to score any number of strategies.
pub struct StrategyKey {
    judge: Judge,
    /// What a student who changes nothing hands in.
    untouched: Vec<f64>,
    best: Best,
    /// The best mix that the page draws, which another method finds. It is right too.
    shown: Option<Vec<f64>>,
    pub scale: MarkScale,
}

struct Best {
    strategy: Vec<f64>,
    earns: Earned,
    proved: bool,
    is_unbounded: bool,
}

impl StrategyKey {
    pub fn new(exercise: &Scenario) -> Result<Self> {
        let exactly =
            |strategy, value| Best { strategy, earns: Earned::exactly(value), proved: true, is_unbounded: false };
        match &exercise.game {
            AnyGame::Selection(game) if game.rationality.is_none() => {
                let comparison = exercise.compare_selection()?;
                let plans: Vec<f64> = comparison.actions.iter().map(|plan| plan.expected).collect();
                let best =
                    exactly(unit_vector(plans.len(), comparison.choice.stochastic), largest(plans.iter().copied()));
                Judge::Plans(plans).for_plans(best)
            }
            AnyGame::Commitment(game) if game.rationality.is_none() => {
                let best = commitment(&game.payoffs).within("game")?.strong;
                Judge::Commitment(game.payoffs.clone()).for_plans(exactly(best.mix, best.value))
            }
            _ => Judge::searched(
                exercise.game()?,
                Solver { method: Some(Method::Search), start: None, ..exercise.solver.clone() },
            ),
        }
    }

    /// The best strategy found, and whether it is proved best.
    pub fn best(&self) -> Result<(Vec<f64>, bool)> {
        match &self.best {
            Best { strategy, .. } if strategy.is_empty() => Err(Error::plain("no one leads, so add a question")),
            Best { is_unbounded: true, .. } => Err(Error::plain("the leader's payoff has no best value")),
            Best { earns, .. } if !earns.is_sound() => {
                Err(Error::plain("no allowed strategy was found under which the followers settle"))
            }
            Best { strategy, proved, .. } => Ok((self.shown.as_ref().unwrap_or(strategy).clone(), *proved)),
        }
    }

    /// `None` if a plan was to be picked, and none was.
    pub fn strategy_in(&self, attempt: &Scenario) -> Option<Vec<f64>> {
        match &self.judge {
            Judge::Plans(plans) => attempt.view.action.map(|plan| unit_vector(plans.len(), plan)),
            _ => Some(attempt.solver.start.clone().unwrap_or_else(|| self.untouched.clone())),
        }
    }

    /// With what the strategy earns, and whether it scores in full only because it stands for the best one.
    pub fn score(&self, strategy: &[f64]) -> Result<(f64, Earned, bool)> {
        let own = self.judge.value(strategy).map(|earns| (self.scale.score(&earns), earns, false));
        let is_mix = self.scale.from == Floor::WorstPlan;
        let is_best = self.best().is_ok()
            && self.shown.iter().chain([&self.best.strategy]).any(|best| is_rounded_strategy(strategy, best, is_mix));
        if is_best && !matches!(own, Ok((1.0, ..))) { Ok((1.0, self.best.earns.clone(), true)) } else { own }
    }
}

impl Judge {
    fn value(&self, strategy: &[f64]) -> Result<Earned> {
        match self {
            Self::Plans(plans) => Ok(Earned::exactly(crate::vector::dot(plans, strategy))),
            Self::Commitment(payoffs) => {
                Ok(Earned::exactly(largest(replies(payoffs, strategy)?.iter().map(|reply| reply.1))))
            }
            Self::Oracle(game, solver) => Ok((&leader::score(Rc::clone(game), solver, strategy)?).into()),
        }
    }

    fn for_plans(self, best: Best) -> Result<StrategyKey> {
        let (count, mut floor) = (best.strategy.len(), best.earns.objective);
        for plan in 0..count {
            floor = floor.min(self.value(&unit_vector(count, plan))?.objective);
        }
        let scale =
            MarkScale { floor, best: best.earns.objective, from: Floor::WorstPlan, minimizes: false, idle: None };
        Ok(StrategyKey { judge: self, untouched: unit_vector(count, 0), best, shown: None, scale })
    }

    fn searched(game: Rc<dyn Game>, solver: Solver) -> Result<StrategyKey> {
        let (solution, layout) = (Run::new(Rc::clone(&game), &solver)?.finish()?, game.layout());
        let (best, judge) = (solution.value.objective, Self::Oracle(Rc::clone(&game), solver.clone()));
        let (strategy, is_unbounded) = (solution.strategy.clone(), solution.status == Status::Unbounded);
        let found = Best { strategy, earns: Earned::from(&solution.value), proved: solution.proved, is_unbounded };
        if layout.is_mix() {
            let [.., shown] = finish(peaks::find(&*game, solver.seed()))?;
            return Ok(StrategyKey { shown: Some(shown), ..judge.for_plans(found)? });
        }
        let idle = solution.baseline_scored.then(|| Earned::from(&solution.baseline));
        let (from, floor) = match &idle {
            Some(idle) if idle.feasible => (Floor::DoingNothing, idle.objective),
            _ if !found.earns.is_sound() => (Floor::Unknown, best),
            _ => (
                Floor::WorstAllowed,
                layout.as_typed(leader::worst_allowed(Rc::clone(&game), &solver, layout.as_typed(best))?),
            ),
        };
        let scale = MarkScale { floor, best, from, minimizes: layout.sense < 0.0, idle };
        Ok(StrategyKey { judge, untouched: layout.idle_strategy(), best: found, shown: None, scale })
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
    fn exactly(objective: f64) -> Self {
        Self { objective, constraints: vec![], feasible: true, settled: true, averaged: false }
    }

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
