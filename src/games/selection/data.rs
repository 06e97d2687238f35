//! The selection game as a scenario holds it.

use std::rc::Rc;

use num_traits::One;
use serde::{Deserialize, Serialize};

use super::comparison::{self, Action, Comparison};
use crate::equilibrium::exact::{LARGEST_SQUARE, mixed_within_limit};
use crate::error::quoted;
use crate::games::GameData;
use crate::games::mixing::Mixing;
use crate::input::check::{self, Sign};
use crate::input::number::{Parameters, exact, spellings};
use crate::input::{Tensor, limits, normal_form};
use crate::random::Stream;
use crate::{Error, ErrorKind, Game, Random, Result, Within};

/// The leader picks one of several normal-form games for the followers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SelectionGame {
    pub actions: Vec<LeaderAction>,
    /// Which equilibria count. The default is the pure ones, as in the paper.
    #[serde(default)]
    pub equilibria: Counted,
    /// Named numbers that payoffs may use, as in "C - ε".
    #[serde(default, skip_serializing_if = "Parameters::is_empty")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number>"))]
    pub parameters: Parameters,
    /// With this the leader may mix its actions, and the followers answer by logit choice.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rationality: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub follower_names: Option<Vec<String>>,
}

/// One of the games that the leader can pick.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct LeaderAction {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// `payoffs[i][a1][a2]…` is follower i's payoff.
    pub payoffs: Tensor,
    /// `leaderPayoffs[a1][a2]…` is the leader's.
    pub leader_payoffs: Tensor,
    /// How likely each listed equilibrium is, relative to the others.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weights: Option<Vec<f64>>,
    /// One list per follower.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub action_names: Option<Vec<Vec<String>>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Counted {
    #[default]
    Pure,
    All,
}

impl GameData for SelectionGame {
    fn numbers(&mut self) -> Vec<(&str, &mut f64)> {
        let named = self.parameters.iter_mut().map(|(name, value)| (name.as_str(), value));
        named.chain(self.rationality.iter_mut().map(|value| ("rationality", value))).collect()
    }

    fn build(&self) -> Result<Rc<dyn Game>> {
        let refusal = "a selection game has no strategy to optimise; use compareSelection, or give it a rationality";
        self.build_if_continuous()?.ok_or_else(|| Error::new("kind", refusal))
    }

    fn build_if_continuous(&self) -> Result<Option<Rc<dyn Game>>> {
        self.check()?;
        let Some(rationality) = self.rationality else { return Ok(None) };
        let shape = &self.actions[0].leader_payoffs.shape;
        let tables = self.each_action(|action| {
            if action.leader_payoffs.shape != *shape {
                let (wanted, found) = (size(shape), size(&action.leader_payoffs.shape));
                return Err(Error::new(
                    "payoffs",
                    format!(
                        "plans can be mixed only if they are one size, but the first is {wanted} and another is {found}"
                    ),
                ));
            }
            Ok((action.payoffs.values(&self.parameters)?, action.leader_payoffs.values(&self.parameters)?))
        })?;
        let (followers, leader) = tables.into_iter().unzip();
        Ok(Some(Rc::new(Mixing::new(shape, followers, leader, rationality))))
    }
}

fn size(shape: &[usize]) -> String {
    shape.iter().map(usize::to_string).collect::<Vec<_>>().join(" × ")
}

impl SelectionGame {
    /// Everything that can be checked without listing equilibria.
    fn check(&self) -> Result<()> {
        check::count("actions", self.actions.len(), 1, limits::LEADER_ACTIONS, "actions")?;
        let entries = self.actions.iter().map(|action| action.payoffs.numbers.len()).sum();
        check::count("actions", entries, 0, limits::SELECTION_ENTRIES, "payoffs")?;
        check::parameters(&self.parameters)?;
        check::number("rationality", self.rationality.unwrap_or(1.0), Sign::Positive)?;
        self.each_action(|action| action.check(self)).map(drop)
    }

    pub fn compare(&self) -> Result<Comparison> {
        Ok(comparison::compare(&self.solve_actions()?))
    }

    /// What each kind of leader really earns, at each value of one parameter.
    pub fn sweep(&self, parameter: &str, values: &[f64]) -> Result<Vec<[f64; 3]>> {
        if !self.parameters.contains_key(parameter) {
            return Err(Error::new("parameter", format!("the game has none called {}", quoted(parameter))));
        }
        check::numbers("values", values, Sign::Any)?;
        let (mut game, mut actions) = (self.clone(), self.solve_actions()?);
        let uses_it = |text: &str| text.contains(parameter) || spellings(parameter).any(|name| text.contains(name));
        let moves_followers =
            self.actions.iter().flat_map(|action| action.payoffs.texts.values()).any(|text| uses_it(text));
        let earnings = |&value: &f64| {
            game.parameters.insert(parameter.into(), value);
            if moves_followers {
                actions = game.solve_actions()?;
            }
            for (action, given) in actions.iter_mut().zip(&game.actions) {
                action.set_leader_payoffs(&given.leader_payoffs.exact_values(&game.parameters)?);
            }
            Ok(comparison::choose(&actions).1)
        };
        values.iter().map(earnings).collect()
    }

    /// Each kind of leader's average payoff after each of `rounds` plays.
    pub fn play(&self, rounds: usize, seed: u32) -> Result<[Vec<f64>; 3]> {
        check::count("rounds", rounds, 1, 100_000, "rounds")?;
        let (actions, mut random) = (self.solve_actions()?, Random::stream(seed, Stream::Play));
        let choice = comparison::choose(&actions).0;
        Ok([choice.optimistic, choice.pessimistic, choice.stochastic]
            .map(|action| actions[action].play(rounds, &mut random)))
    }

    fn solve_actions(&self) -> Result<Vec<Action>> {
        self.check()?;
        self.each_action(|action| action.solve(self))
    }

    fn each_action<T>(&self, work: impl Fn(&LeaderAction) -> Result<T>) -> Result<Vec<T>> {
        self.actions.iter().enumerate().map(|(k, action)| work(action).within(format_args!("actions[{k}]"))).collect()
    }
}

impl LeaderAction {
    fn check(&self, game: &SelectionGame) -> Result<()> {
        check::text("name", self.name.as_deref(), limits::NAME_CHARS)?;
        let fewest = if game.rationality.is_some() { 1 } else { 2 };
        let shape = normal_form::shape_with(&self.payoffs, fewest).within("payoffs")?;
        self.payoffs.values(&game.parameters).within("payoffs")?;
        if self.leader_payoffs.shape != shape {
            let (wanted, found) = (size(shape), size(&self.leader_payoffs.shape));
            return Err(Error::new(
                "leaderPayoffs",
                format!("must be {wanted}, like the followers' tables, but is {found}"),
            ));
        }
        self.leader_payoffs.values(&game.parameters).within("leaderPayoffs")?;
        if let Some(weights) = &self.weights {
            check::numbers("weights", weights, Sign::NotNegative)?;
            if weights.iter().all(|&weight| weight == 0.0) {
                return Err(Error::new("weights", "must give at least one equilibrium a weight above 0"));
            }
        }
        normal_form::check_names(game.follower_names.as_deref(), self.action_names.as_deref(), shape)
    }

    fn solve(&self, game: &SelectionGame) -> Result<Action> {
        let listing = normal_form::list(&self.payoffs, &game.parameters, game.equilibria == Counted::All)?;
        if listing.profiles.is_empty() {
            let remedy = match game.equilibria {
                Counted::Pure => "include mixed equilibria (\"equilibria\": \"all\")",
                Counted::All if mixed_within_limit(&self.payoffs.shape[1..]) => {
                    "its payoffs have too many digits to list the mixed ones, so round them"
                }
                Counted::All => {
                    "mixed ones are listed only for two followers, up to the limit of 10 × 10, or a longer and thinner game such as 100 × 2"
                }
            };
            let kind = if game.equilibria == Counted::Pure { ErrorKind::NoPureEquilibrium } else { ErrorKind::Other };
            return Err(Error::new("payoffs", format!("this game has no pure equilibrium; {remedy}")).of_kind(kind));
        }
        let mut weights = self.weights.clone().unwrap_or_else(|| vec![1.0; listing.profiles.len()]);
        // Scenarios of version 1 may weigh only the pure equilibria of a long and thin game, which are listed first.
        let pure = listing.profiles.iter().filter(|profile| profile.iter().all(|mix| mix.iter().any(One::is_one)));
        if self.payoffs.shape[1..].iter().any(|&actions| actions > LARGEST_SQUARE) && weights.len() == pure.count() {
            weights.resize(listing.profiles.len(), 0.0);
        }
        check::length("weights", weights.len(), listing.profiles.len(), "listed equilibrium")?;
        let weights: Vec<_> = weights.into_iter().map(exact).collect();
        Ok(Action::new(listing, &weights, &self.leader_payoffs.exact_values(&game.parameters)?))
    }
}
