//! The game of Theorem 1: the leader picks one of several normal-form games, and the followers
//! reach one of its equilibria.

use num_rational::BigRational;
use num_traits::Zero;
use serde::Serialize;

use crate::Random;
use crate::equilibrium::exact::{Listing, round, round_profile};

/// One of the leader's actions.
pub struct Action {
    pub equilibria: Listing,
    /// The leader's payoff at each equilibrium.
    values: Vec<BigRational>,
    /// Each equilibrium's chance.
    chances: Vec<BigRational>,
}

/// Each action's worth to three kinds of leader, and what each of them chooses.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Comparison {
    /// One for each of the leader's actions.
    pub actions: Vec<ActionValues>,
    /// The index of each leader's action. A tie goes to the lowest.
    pub choice: Choice,
}

/// The leader's payoff from one action.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct ActionValues {
    /// At the best equilibrium.
    pub optimistic: f64,
    /// At the worst.
    pub pessimistic: f64,
    /// On average: what the action really earns.
    pub expected: f64,
    /// The equilibria that these are taken over.
    pub equilibria: Vec<ListedEquilibrium>,
    /// Whether all the equilibria asked for are listed.
    pub complete: bool,
}

/// One equilibrium of one action.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct ListedEquilibrium {
    /// One mix per follower.
    pub profile: Vec<Vec<f64>>,
    /// The leader's payoff there.
    pub value: f64,
    /// How likely the followers are to reach it.
    pub chance: f64,
}

/// The action that each kind of leader takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Choice {
    /// Expecting the best equilibrium.
    pub optimistic: usize,
    /// Expecting the worst.
    pub pessimistic: usize,
    /// Maximising the average.
    pub stochastic: usize,
}

impl Action {
    /// Needs at least one equilibrium, and one weight for each with a positive total.
    pub fn new(equilibria: Listing, weights: &[BigRational], leader_payoffs: &[BigRational]) -> Self {
        let total: BigRational = weights.iter().sum();
        let chances = weights.iter().map(|weight| weight / &total).collect();
        let mut action = Self { equilibria, values: Vec::new(), chances };
        action.set_leader_payoffs(leader_payoffs);
        action
    }

    pub fn set_leader_payoffs(&mut self, table: &[BigRational]) {
        self.values = self.equilibria.profiles.iter().map(|profile| expectation(profile, table)).collect();
    }

    /// The best, worst and mean payoff.
    fn worth(&self) -> [BigRational; 3] {
        let mean = self.values.iter().zip(&self.chances).map(|(value, chance)| value * chance).sum();
        [
            self.values.iter().max().cloned().unwrap_or_default(),
            self.values.iter().min().cloned().unwrap_or_default(),
            mean,
        ]
    }

    /// The leader's average payoff after each of `rounds` plays.
    pub fn play(&self, rounds: usize, random: &mut Random) -> Vec<f64> {
        let (values, chances): (Vec<f64>, Vec<f64>) =
            self.values.iter().zip(&self.chances).map(|(v, c)| (round(v), round(c))).unzip();
        let last_possible = chances.iter().rposition(|&chance| chance > 0.0).unwrap_or(0);
        let mut total = 0.0;
        let average = |played: usize| {
            let mut left = random.uniform();
            let reached = chances.iter().position(|chance| {
                left -= chance;
                left < 0.0
            });
            total += values[reached.unwrap_or(last_possible)];
            total / played as f64
        };
        (1..=rounds).map(average).collect()
    }
}

/// The three leaders' choices, and what each choice really earns.
pub fn choose(actions: &[Action]) -> (Choice, [f64; 3]) {
    let worths: Vec<[BigRational; 3]> = actions.iter().map(Action::worth).collect();
    let picks = [0, 1, 2].map(|view| (0..worths.len()).rev().max_by_key(|&action| &worths[action][view]).unwrap_or(0));
    let [optimistic, pessimistic, stochastic] = picks;
    (Choice { optimistic, pessimistic, stochastic }, picks.map(|action| round(&worths[action][2])))
}

pub fn compare(actions: &[Action]) -> Comparison {
    let describe = |action: &Action| {
        let [optimistic, pessimistic, expected] = action.worth().each_ref().map(round);
        let listed = action.equilibria.profiles.iter().zip(&action.values).zip(&action.chances);
        let equilibria = listed
            .map(|((profile, value), chance)| ListedEquilibrium {
                profile: round_profile(profile),
                value: round(value),
                chance: round(chance),
            })
            .collect();
        ActionValues { optimistic, pessimistic, expected, equilibria, complete: action.equilibria.complete }
    };
    Comparison { actions: actions.iter().map(describe).collect(), choice: choose(actions).0 }
}

fn expectation(mixes: &[Vec<BigRational>], table: &[BigRational]) -> BigRational {
    let Some((first, rest)) = mixes.split_first() else { return table[0].clone() };
    let blocks = table.chunks_exact(table.len() / first.len());
    first
        .iter()
        .zip(blocks)
        .filter(|(chance, _)| !chance.is_zero())
        .map(|(chance, block)| chance * expectation(rest, block))
        .sum()
}
