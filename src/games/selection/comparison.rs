//! What each action is worth to an optimistic, a pessimistic and a stochastic leader.
//!
//! The leader's payoffs are in fixed point, finer than the smallest float. As fractions, the mean
//! of a thousand mixed equilibria would need a denominator of a million bits.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};
use serde::Serialize;

use crate::Random;
use crate::equilibrium::exact::{Listing, round, round_profile, whole_numbers};

/// The binary places of a fixed-point payoff.
const PLACES: usize = 1200;
/// Payoffs within this many units of the last place are tied. Their rounding errors are smaller.
const TIE: u32 = 64;

/// One of the leader's actions.
pub struct Action {
    pub equilibria: Listing,
    /// The leader's payoff at each equilibrium.
    values: Vec<BigInt>,
    /// Proportional to each equilibrium's chance.
    weights: Vec<BigInt>,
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
        let mut action = Self { equilibria, values: Vec::new(), weights: whole_numbers(weights) };
        action.set_leader_payoffs(leader_payoffs);
        action
    }

    pub fn set_leader_payoffs(&mut self, table: &[BigRational]) {
        let table: Vec<BigInt> = table.iter().map(|payoff| (payoff.numer() << PLACES) / payoff.denom()).collect();
        self.values = self.equilibria.profiles.iter().map(|profile| expectation(profile, &table)).collect();
    }

    /// The best, worst and mean payoff.
    fn worth(&self) -> [BigInt; 3] {
        let total: BigInt = self.values.iter().zip(&self.weights).map(|(value, weight)| value * weight).sum();
        [
            self.values.iter().max().cloned().unwrap_or_default(),
            self.values.iter().min().cloned().unwrap_or_default(),
            total / self.weights.iter().sum::<BigInt>(),
        ]
    }

    fn chances(&self) -> Vec<f64> {
        let total: BigInt = self.weights.iter().sum();
        self.weights.iter().map(|weight| round(&BigRational::new_raw(weight.clone(), total.clone()))).collect()
    }

    /// The leader's average payoff after each of `rounds` plays.
    pub fn play(&self, rounds: usize, random: &mut Random) -> Vec<f64> {
        let (values, mut cumulative): (Vec<f64>, _) = (self.values.iter().map(to_float).collect(), self.chances());
        let last_possible = cumulative.iter().rposition(|&chance| chance > 0.0).unwrap_or(0);
        (1..cumulative.len()).for_each(|k| cumulative[k] += cumulative[k - 1]);
        let mut total = 0.0;
        let average = |played: usize| {
            let draw = random.uniform();
            total += values[cumulative.partition_point(|&so_far| so_far <= draw).min(last_possible)];
            total / played as f64
        };
        (1..=rounds).map(average).collect()
    }
}

/// The three leaders' choices, and what each choice really earns.
pub fn choose(actions: &[Action]) -> (Choice, [f64; 3]) {
    let worths: Vec<[BigInt; 3]> = actions.iter().map(Action::worth).collect();
    let picks = [0, 1, 2].map(|view| {
        let best = worths.iter().map(|worth| &worth[view]).max().cloned().unwrap_or_default() - TIE;
        worths.iter().position(|worth| worth[view] >= best).unwrap_or(0)
    });
    let [optimistic, pessimistic, stochastic] = picks;
    (Choice { optimistic, pessimistic, stochastic }, picks.map(|action| to_float(&worths[action][2])))
}

pub fn compare(actions: &[Action]) -> Comparison {
    let describe = |action: &Action| {
        let [optimistic, pessimistic, expected] = action.worth().each_ref().map(to_float);
        let listed = action.equilibria.profiles.iter().zip(&action.values).zip(action.chances());
        let equilibria = listed
            .map(|((profile, value), chance)| ListedEquilibrium {
                profile: round_profile(profile),
                value: to_float(value),
                chance,
            })
            .collect();
        ActionValues { optimistic, pessimistic, expected, equilibria, complete: action.equilibria.complete }
    };
    Comparison { actions: actions.iter().map(describe).collect(), choice: choose(actions).0 }
}

fn to_float(fixed: &BigInt) -> f64 {
    // Adding zero turns −0 into 0.
    round(&BigRational::new_raw(fixed.clone(), BigInt::one() << PLACES)) + 0.0
}

fn expectation(mixes: &[Vec<BigRational>], table: &[BigInt]) -> BigInt {
    let Some((first, rest)) = mixes.split_first() else { return table[0].clone() };
    let blocks = table.chunks_exact(table.len() / first.len());
    let played = first.iter().zip(blocks).filter(|(chance, _)| !chance.is_zero());
    played.map(|(chance, block)| chance.numer() * expectation(rest, block)).sum::<BigInt>() / first[0].denom()
}
