//! The names of a game whose leader has a continuous strategy. A typed game brings its own.

use std::rc::Rc;

use super::super::values::{Role, Values};
use super::{Outcome, Situation, entries_of, mix_of, no_one_moves_at_once, numbers_of};
use crate::equilibrium::{Estimate, Oracle};
use crate::game::Ties;
use crate::games::AnyGame;
use crate::games::formula::{FormulaGame, Formulas};
use crate::leader::{Method, Status, score};
use crate::vector::{irregular, magnitude};
use crate::{Error, Game, Result, Run, Scenario, Solution, Solver};

/// A choice below this share of the largest is 0 but for rounding.
const NEGLIGIBLE: f64 = 1e-7;
/// To find other best strategies, a typed leader's payoff is tilted by this share of its size, one way and the other.
const TILT: f64 = 1e-3;
/// One that earns less by no more than this share is as good.
const AS_GOOD: f64 = 1e-6;

struct Play {
    strategy: Vec<f64>,
    profile: Vec<Vec<f64>>,
    payoff: f64,
    payoffs: Vec<f64>,
    constraints: Vec<f64>,
}

impl Play {
    fn new(strategy: &[f64], Estimate { profile, objective, payoffs, constraints, .. }: Estimate) -> Self {
        Self { strategy: strategy.to_vec(), profile, payoff: objective, payoffs, constraints }
    }

    fn at_once(game: &FormulaGame, at_once: &Formulas, estimate: &Estimate) -> Self {
        let (mut profile, mut payoffs) = game.as_written(at_once, &estimate.profile);
        Self { strategy: profile.remove(0), profile, payoff: payoffs.remove(0), payoffs, constraints: Vec::new() }
    }

    fn values(mut self, scenario: &Scenario, is_mix: bool) -> Values {
        let noise =
            (NEGLIGIBLE * magnitude(&[magnitude(&self.strategy), magnitude(&self.profile.concat()), 1e-3])).min(1e-4);
        let choices = self.strategy.iter_mut().chain(self.profile.iter_mut().flatten());
        choices
            .chain(&mut self.payoffs)
            .chain([&mut self.payoff])
            .filter(|value| value.abs() <= noise)
            .for_each(|value| *value = 0.0);
        let mut values = numbers_of(scenario);
        if let AnyGame::Formula(game) = &scenario.game {
            self.add_typed(game, &mut values);
            return values;
        }
        values.add("payoff", "the leader's mean payoff", self.payoff);
        if let (Ok(budget), Some(excess)) = (values.of("budget"), self.constraints.first()) {
            values.add("spent", "what the leader spends", budget + excess);
        }
        let (stem, meaning) = if is_mix { ("p", "the chance of choice") } else { ("s", "the strategy's entry") };
        values.add_list(stem, meaning, &self.strategy, Role::Move);
        values.add_list("x", "the followers' variable", &self.profile.concat(), Role::Reply);
        values
    }

    fn add_typed(&self, game: &FormulaGame, values: &mut Values) {
        for (variable, &value) in game.leader.iter().flat_map(|leader| &leader.variables).zip(&self.strategy) {
            values.add_each(&variable.name, "the leader's choice", vec![value], Role::Move);
        }
        let (mut first, mut payoffs) = (0, Vec::new());
        for follower in &game.followers {
            let members = first..first + game.count_of(follower).unwrap_or(1);
            for (k, variable) in follower.variables.iter().enumerate() {
                let each = self.profile[members.clone()].iter().map(|own| own[k]).collect();
                values.add_each(&variable.name, "a follower's choice", each, Role::Reply);
            }
            follower.count.iter().for_each(|_| values.allow_sums(members.len()));
            payoffs.push(self.payoffs.get(members.clone()).unwrap_or_default().to_vec());
            first = members.end;
        }
        game.lists.iter().for_each(|(name, entries)| values.add_data(name, entries));
        values.define(&game.define);
        game.leader.iter().for_each(|_| values.add("payoff", "the leader's payoff", self.payoff));
        for (k, each) in (1..).zip(payoffs) {
            values.add_each(&format!("payoff{k}"), &format!("the payoff of follower {k}"), each, Role::Result);
        }
    }
}

pub fn names(scenario: &Scenario) -> Result<Values> {
    let game = scenario.game()?;
    let layout = game.layout();
    let (profile, constraints) = (layout.split(&vec![0.0; layout.profile_len()]), vec![0.0; layout.constraints()]);
    let play = Play { strategy: layout.idle_strategy(), profile, payoff: 0.0, payoffs: Vec::new(), constraints };
    Ok(play.values(scenario, layout.is_mix()))
}

fn best(game: &Rc<dyn Game>, solver: &Solver) -> Result<Solution> {
    let solution = Run::new(Rc::clone(game), solver)?.finish()?;
    match solution.status {
        Status::Infeasible => Err(Error::plain("no strategy was found that keeps to the constraints")),
        Status::Unbounded => Err(Error::plain("the leader's payoff has no best value")),
        _ => Ok(solution),
    }
}

pub fn outcome(scenario: &Scenario, situation: &Situation) -> Result<Outcome> {
    let solver = Solver { method: Some(Method::Search), start: None, ..scenario.solver.clone() };
    let at_once = match (situation, &scenario.game) {
        (Situation::AtOnce, AnyGame::Formula(game)) => Some(Rc::new(game.at_once()?)),
        (Situation::AtOnce, _) => return Err(no_one_moves_at_once()),
        _ => None,
    };
    let game = at_once.clone().map_or_else(|| scenario.game(), |game| Ok(game as Rc<dyn Game>))?;
    let (layout, is_solved) = (game.layout(), *situation == Situation::Solved && game.layout().strategy_len() > 0);
    let (strategy, estimate, proved) = if is_solved {
        let Solution { strategy, value, proved, .. } = best(&game, &solver)?;
        (strategy, value, proved)
    } else {
        let mut strategy = layout.idle_strategy();
        if let Situation::After(given) = situation {
            let mut entries = entries_of(given, &names(scenario)?)?;
            entries.resize(strategy.len(), None);
            let own = entries.iter().zip(&strategy).map(|(entry, idle)| entry.unwrap_or(*idle));
            strategy = if layout.is_mix() { mix_of(&entries) } else { own.collect() };
            layout
                .check_strategy(&strategy)
                .map_err(|error| Error::plain(format!("the given move {}", error.message)))?;
        }
        let estimate = score(Rc::clone(&game), &solver, &strategy)?;
        let is_certified = estimate.certified;
        (strategy, estimate, is_certified)
    };
    if estimate.unsettled > 0 {
        return Err(Error::plain("the players reach no equilibrium"));
    }
    let (scenario, is_mix) = (scenario.clone(), layout.is_mix());
    let (payoff, has_several) = (estimate.objective, estimate.distinct > 1);
    let named = move |scenario: &Scenario, strategy: &[f64], estimate: Estimate| {
        let play = match (&scenario.game, &at_once) {
            (AnyGame::Formula(game), Some(at_once)) => Play::at_once(game, at_once, &estimate),
            _ => Play::new(strategy, estimate),
        };
        play.values(scenario, is_mix)
    };
    let values = named(&scenario, &strategy, estimate);
    Ok(Outcome::new(values, proved, move || {
        let (is_typed, seeds) = (matches!(scenario.game, AnyGame::Formula(_)), 1..=if has_several { 4 } else { 0 });
        // Where the teacher has said how ties go, no other way is right.
        let is_open = solver.oracle().ties() == Ties::Either;
        let extremes = [Oracle::Optimistic, Oracle::Pessimistic].into_iter().filter(|_| is_open && is_typed);
        let solvers = extremes
            .map(|oracle| Solver { oracle: Some(oracle), ..solver.clone() })
            .chain(seeds.map(|seed| reseeded(&solver, seed)));
        let replies =
            solvers.filter_map(|solver| Some((strategy.clone(), score(Rc::clone(&game), &solver, &strategy).ok()?)));
        let others = if is_solved { other_optima(&scenario, &game, &solver, payoff) } else { Vec::new() };
        let settled = replies.chain(others).filter(|(_, estimate)| estimate.unsettled == 0);
        settled.map(|(strategy, estimate)| named(&scenario, &strategy, estimate)).collect()
    }))
}

fn reseeded(solver: &Solver, by: u32) -> Solver {
    Solver { seed: Some(solver.seed().wrapping_add(by)), ..solver.clone() }
}

/// Strategies that earn `payoff` too.
fn other_optima(scenario: &Scenario, game: &Rc<dyn Game>, solver: &Solver, payoff: f64) -> Vec<(Vec<f64>, Estimate)> {
    let scales = game.scales();
    let size = payoff.abs().max(1e-3 * scales.objective);
    let search = |sign: f64| match &scenario.game {
        AnyGame::Formula(typed) => {
            let mut tilted = typed.clone();
            let leader = tilted.leader.as_mut()?;
            let mut text = format!("({})", leader.maximize.as_ref().or(leader.minimize.as_ref())?);
            for (k, variable) in leader.variables.iter().enumerate() {
                text += &format!(
                    " + ({:e})*{}",
                    sign * TILT * size * (irregular(k) - 1.5 * (k % 2) as f64 + 0.25) / scales.strategy[k],
                    variable.name
                );
            }
            *leader.maximize.as_mut().or(leader.minimize.as_mut())? = text;
            best(&(Rc::new(tilted.compile().ok()?) as Rc<dyn Game>), solver).ok()
        }
        _ => best(game, &reseeded(solver, if sign > 0.0 { 1 } else { 2 })).ok(),
    };
    let scored = [1.0, -1.0].into_iter().filter_map(|sign| {
        let Solution { strategy, .. } = search(sign)?;
        let estimate = score(Rc::clone(game), solver, &strategy).ok()?;
        Some((strategy, estimate))
    });
    let is_as_good = |estimate: &Estimate| {
        estimate.feasible && game.layout().as_typed(payoff - estimate.objective) <= AS_GOOD * size
    };
    scored.filter(|(_, estimate)| is_as_good(estimate)).collect()
}
