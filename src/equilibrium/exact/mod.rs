//! Equilibria of a normal-form game, in exact arithmetic.

mod vertices;

use crate::vector::CompactSort;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use serde::Serialize;

use vertices::{Labels, Vertex, most_work, vertices};

/// Mixed equilibria are listed where that can take no more work than in a square game with this many actions each.
pub const LARGEST_SQUARE: usize = 10;
/// A list stops here, and is then not complete.
pub const MAX_LISTED: usize = 20_000;
/// The most chances that a list may hold in all.
const MAX_LISTED_ENTRIES: usize = 1_000_000;

/// One exact mix per follower. A mix's chances share one denominator, since reducing them costs more than finding them.
pub type ExactProfile = Vec<Vec<BigRational>>;

/// A game's equilibria.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Equilibria {
    /// Pure ones first. Each holds one mix per follower.
    pub profiles: Vec<Vec<Vec<f64>>>,
    /// Whether every extreme equilibrium is listed.
    pub complete: bool,
}

/// A list of equilibria, and whether it holds all that were asked for.
pub struct Listing {
    pub profiles: Vec<ExactProfile>,
    pub complete: bool,
}

impl Listing {
    pub fn rounded(&self) -> Equilibria {
        Equilibria { profiles: self.profiles.iter().map(round_profile).collect(), complete: self.complete }
    }
}

pub fn round(value: &BigRational) -> f64 {
    value.to_f64().unwrap_or(0.0)
}

pub fn round_profile(profile: &ExactProfile) -> Vec<Vec<f64>> {
    profile.iter().map(|mix| mix.iter().map(round).collect()).collect()
}

/// Whether [`extreme`] takes a game of this shape.
pub fn mixed_within_limit(shape: &[usize]) -> bool {
    let &[rows, columns] = shape else { return false };
    let work = |rows, columns| most_work(rows, columns) + most_work(columns, rows);
    rows + columns <= Labels::BITS as usize && work(rows, columns) <= work(LARGEST_SQUARE, LARGEST_SQUARE)
}

fn most_listed(shape: &[usize]) -> usize {
    MAX_LISTED.min(MAX_LISTED_ENTRIES / shape.iter().sum::<usize>())
}

/// For each follower and cell, whether the follower's action there is a best response.
/// `at_least(a, b)` compares two entries of the row-major payoffs exactly.
pub fn best_responses(shape: &[usize], at_least: impl Fn(usize, usize) -> bool) -> Vec<bool> {
    let cells: usize = shape.iter().product();
    let mut best = vec![false; cells * shape.len()];
    for (follower, &actions) in shape.iter().enumerate() {
        let stride: usize = shape[follower + 1..].iter().product();
        for first in (0..cells).filter(|cell| (cell / stride).is_multiple_of(actions)) {
            let line = (0..actions).map(|action| follower * cells + first + action * stride);
            let top = line.clone().reduce(|top, entry| if at_least(top, entry) { top } else { entry });
            line.for_each(|entry| best[entry] = top.is_some_and(|top| at_least(entry, top)));
        }
    }
    best
}

/// The pure equilibria, from the marks of [`best_responses`].
pub fn pure(shape: &[usize], best: &[bool]) -> Listing {
    let cells: usize = shape.iter().product();
    let mut found = (0..cells).filter(|cell| (0..shape.len()).all(|follower| best[follower * cells + cell]));
    let corner = |cell: usize| -> ExactProfile {
        let mix = |(follower, &actions): (usize, &usize)| {
            let played = cell / shape[follower + 1..].iter().product::<usize>() % actions;
            (0..actions).map(|action| if action == played { One::one() } else { Zero::zero() }).collect()
        };
        shape.iter().enumerate().map(mix).collect()
    };
    let profiles = found.by_ref().take(most_listed(shape)).map(corner).collect();
    Listing { profiles, complete: found.next().is_none() }
}

/// Every extreme equilibrium of a two-follower game, once: the pairs of vertices of the two
/// best-response polytopes in which each action is either unplayed or a best response.
/// Reference: Avis, Rosenberg, Savani and von Stengel, "Enumeration of Nash equilibria for two-player games", 2010.
pub fn extreme(rows: usize, columns: usize, payoffs: &[BigRational]) -> Listing {
    let (of_row, of_column) = payoffs.split_at(rows * columns);
    let (of_row, of_column) = (positive_integers(of_row), positive_integers(of_column));
    let row_mixes = vertices(columns, rows, |column, row| of_column[row * columns + column].clone());
    let column_mixes = vertices(rows, columns, |row, column| of_row[row * columns + column].clone());

    let mut pairs: Vec<(&Vertex, &Vertex)> = Vec::new();
    for x in &row_mixes {
        pairs.extend(
            column_mixes.iter().filter(|y| x.played & !y.tight == 0 && y.played & !x.tight == 0).map(|y| (x, y)),
        );
    }
    let key = |&(x, y): &(&Vertex, &Vertex)| {
        let earliest_first = |vertex: &Vertex| !vertex.played.reverse_bits();
        (x.played.count_ones() + y.played.count_ones(), earliest_first(x), earliest_first(y))
    };
    pairs.order_by(|a, b| key(a).cmp(&key(b)));
    let most = most_listed(&[rows, columns]);
    let profiles = pairs.iter().take(most).map(|(x, y)| vec![x.mix(), y.mix()]).collect();
    Listing { profiles, complete: pairs.len() <= most }
}

/// The common denominator of some numbers.
pub fn common_denominator(values: &[BigRational]) -> BigInt {
    values.iter().fold(BigInt::one(), |common, value| common.lcm(value.denom()))
}

/// Whole numbers in the same proportions.
pub fn whole_numbers(values: &[BigRational]) -> Vec<BigInt> {
    let common = common_denominator(values);
    values.iter().map(|value| value.numer() * (&common / value.denom())).collect()
}

/// The same preferences, as whole numbers of at least 1.
fn positive_integers(payoffs: &[BigRational]) -> Vec<BigInt> {
    let whole = whole_numbers(payoffs);
    let least = whole.iter().min().cloned().unwrap_or_default();
    let shifted: Vec<BigInt> = whole.iter().map(|payoff| payoff - &least).collect();
    let factor = shifted.iter().fold(BigInt::zero(), |factor, payoff| factor.gcd(payoff)).max(BigInt::one());
    shifted.iter().map(|payoff| payoff / &factor + 1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn equilibria(rows: usize, columns: usize, payoffs: &[i32]) -> Vec<Vec<Vec<f64>>> {
        let payoffs: Vec<BigRational> =
            payoffs.iter().map(|&payoff| BigRational::new(payoff.into(), 7.into())).collect();
        let Equilibria { profiles, complete } = extreme(rows, columns, &payoffs).rounded();
        assert!(complete);
        profiles
    }

    #[test]
    fn the_battle_of_the_sexes_lists_its_pure_equilibria_and_then_the_mix_that_leaves_each_indifferent() {
        let (first, second) = ([[1.0, 0.0]; 2], [[0.0, 1.0]; 2]);
        assert_eq!(equilibria(2, 2, &[3, 0, 0, 1, 1, 0, 0, 3]), [first, second, [[0.75, 0.25], [0.25, 0.75]]]);
    }

    #[test]
    fn pure_coordination_has_one_equilibrium_for_each_set_of_actions() {
        for actions in 1..=5 {
            let identity: Vec<i32> = (0..actions * actions).map(|k| i32::from(k % (actions + 1) == 0)).collect();
            assert_eq!(equilibria(actions, actions, &identity.repeat(2)).len(), (1 << actions) - 1);
        }
    }

    #[test]
    fn a_continuum_is_listed_by_its_ends() {
        // The entrant stays out for as long as the incumbent would fight at least half of the time.
        let listed = equilibria(2, 2, &[0, 0, -1, 1, 2, 2, -1, 1]);
        assert_eq!(listed, [[[1.0, 0.0], [1.0, 0.0]], [[0.0, 1.0], [0.0, 1.0]], [[1.0, 0.0], [0.5, 0.5]]]);
        assert_eq!(equilibria(2, 3, &[5; 12]).len(), 6);
    }

    #[test]
    fn three_followers_who_gain_only_if_all_agree_are_also_stuck_where_all_differ() {
        // With two actions the odd one out can join the others. With three, no one alone can mend 3! of the cells.
        for (actions, count) in [(2, 2), (3, 3 + 6)] {
            let agree = |entry: usize| (1..3).all(|k| entry / usize::pow(actions, k) % actions == entry % actions);
            let best = best_responses(&[actions; 3], |a, b| agree(a) >= agree(b));
            assert_eq!(pure(&[actions; 3], &best).profiles.len(), count);
        }
    }
}
