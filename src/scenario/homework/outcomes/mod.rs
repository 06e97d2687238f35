//! The outcome that a question is about, in each kind of game.

mod commitment;
mod continuous;
mod plans;

use std::cell::LazyCell;
use std::collections::BTreeMap;

use super::values::{Role, Values};
use crate::error::quoted;
use crate::games::AnyGame;
use crate::{Error, Result, Scenario};

pub type Move = BTreeMap<String, f64>;

#[derive(Clone, Debug, PartialEq)]
pub enum Situation {
    /// The leader moves first, as well as it can.
    Solved,
    After(Move),
    AtOnce,
}

type Rivals = LazyCell<Vec<Values>, Box<dyn FnOnce() -> Vec<Values>>>;

pub struct Outcome {
    pub values: Values,
    /// Whether it rests on a proof.
    pub proved: bool,
    /// Others that are as right, as far as they were found. Looking for them takes further solves.
    pub rivals: Rivals,
}

impl Outcome {
    fn new(values: Values, proved: bool, rivals: impl FnOnce() -> Vec<Values> + 'static) -> Self {
        Self { values, proved, rivals: LazyCell::new(Box::new(rivals)) }
    }

    /// An error says why there is none, as a clause.
    pub fn of(scenario: &Scenario, situation: &Situation) -> Result<Self> {
        match &scenario.game {
            AnyGame::Commitment(game) if game.rationality.is_none() => commitment::outcome(&game.payoffs, situation),
            AnyGame::Selection(game) if game.rationality.is_none() => plans::outcome(scenario, situation),
            _ => continuous::outcome(scenario, situation),
        }
    }
}

/// The names that a game offers, without solving it. Their values mean nothing.
pub fn names(scenario: &Scenario) -> Result<Values> {
    match &scenario.game {
        AnyGame::Commitment(game) if game.rationality.is_none() => Ok(commitment::names(game.payoffs.shape[1])),
        AnyGame::Selection(game) if game.rationality.is_none() => Ok(plans::names(scenario, game.actions.len())),
        _ => continuous::names(scenario),
    }
}

/// The game's parameters.
fn numbers_of(scenario: &Scenario) -> Values {
    let (mut values, mut game) = (Values::default(), scenario.game.clone());
    game.data_mut()
        .numbers()
        .into_iter()
        .for_each(|(name, value)| values.add_each(name, "a parameter", vec![*value], Role::Parameter));
    values
}

/// Each entry of a move that is given, in the order of `names`.
pub fn entries_of(given: &Move, names: &Values) -> Result<Vec<Option<f64>>> {
    let chosen = || names.offered.iter().filter(|offered| offered.role == Role::Move).map(|offered| &offered.name);
    match given.keys().find(|name| chosen().all(|known| known != *name)) {
        Some(name) => Err(Error::plain(format!("{} is not a part of the leader's move", quoted(name)))),
        None => Ok(chosen().map(|name| given.get(name).copied()).collect()),
    }
}

/// Chances that are not given share what the others leave.
fn mix_of(entries: &[Option<f64>]) -> Vec<f64> {
    let (left, open) = (1.0 - entries.iter().flatten().sum::<f64>(), entries.iter().filter(|entry| entry.is_none()));
    let share = left.max(0.0) / open.count().max(1) as f64;
    entries.iter().map(|entry| entry.unwrap_or(share)).collect()
}

fn no_one_moves_at_once() -> Error {
    Error::plain("this kind of game cannot be played with everyone moving at once")
}
