//! What the page shows of a commitment game, beside its values.

use num_rational::BigRational;
use num_traits::Zero;
use serde::Serialize;

use super::arithmetic::{Number, mean};
use super::bimatrix::Bimatrix;
use super::values::{Commitment, commitment};
use crate::Result;
use crate::equilibrium::exact::ExactProfile;
use crate::game::Layout;
use crate::input::equilibrium_list::{self, EquilibriumList};
use crate::input::number::Parameters;
use crate::input::{Tensor, normal_form};

/// A mix of more rows than this has no picture.
const MOST_DRAWN_ROWS: usize = 3;

#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct CommitmentAnalysis {
    pub commitment: Commitment,
    /// Those of the game in which both move at once.
    pub equilibria: EquilibriumList,
    /// The leader's payoff in each of `equilibria.profiles`, as a float and as a fraction.
    pub equilibrium_values: Vec<(f64, String)>,
    /// The lowest and the highest over all that were found. Empty if none was.
    pub equilibrium_range: Vec<(f64, String)>,
    /// With up to three rows: one for each column that is ever a best reply.
    pub regions: Vec<Region>,
}

/// The mixes to which one column is a best reply.
#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Region {
    pub reply: usize,
    /// In order around it.
    pub corners: Vec<Vec<f64>>,
    /// The leader's payoff at each corner.
    pub values: Vec<f64>,
}

pub fn analyse(payoffs: &Tensor) -> Result<CommitmentAnalysis> {
    let (commitment, listing) = (commitment(payoffs)?, normal_form::list(payoffs, &Parameters::new(), true)?);
    let equilibria = equilibrium_list::write(&listing);
    let values: Vec<BigRational> =
        listing.profiles.iter().map(|profile| leader_payoff(payoffs, profile)).collect::<Result<_>>()?;
    let written = |value: &BigRational| (value.rounded(), value.to_string());
    Ok(CommitmentAnalysis {
        commitment,
        equilibrium_values: values.iter().take(equilibria.profiles.len()).map(written).collect(),
        equilibrium_range: values.iter().min().into_iter().chain(values.iter().max()).map(written).collect(),
        equilibria,
        regions: match Bimatrix::exact(payoffs)? {
            Some(exact) => regions(&exact),
            None => regions(&Bimatrix::rounded(payoffs)?),
        },
    })
}

fn leader_payoff(payoffs: &Tensor, profile: &ExactProfile) -> Result<BigRational> {
    let played = |player: usize| profile[player].iter().enumerate().filter(|(_, chance)| !chance.is_zero());
    let cells = played(0).flat_map(|(i, x)| played(1).map(move |(j, y)| (i * profile[1].len() + j, x * y)));
    cells.map(|(cell, chance)| Ok(chance * payoffs.exact_entry(cell, &Parameters::new())?)).sum()
}

/// The follower's best replies to a mix, each with the leader's payoff: lowest first.
pub fn replies(payoffs: &Tensor, mix: &[f64]) -> Result<Vec<(usize, f64)>> {
    let game = Bimatrix::rounded(payoffs)?;
    Layout::mixing([], game.rows()).check_strategy(mix)?;
    Ok(game.replies(mix))
}

fn regions<T: Number>(game: &Bimatrix<T>) -> Vec<Region> {
    let region = |reply: usize| {
        let all = (0..game.rows()).map(|row| game.pure(row)).collect();
        let corners = game.columns().fold(all, |corners, other| clipped(corners, &game.advantage(reply, other)));
        Region {
            reply,
            values: corners.iter().map(|mix| mean(&game.leader[reply], mix).rounded()).collect(),
            corners: corners.iter().map(|mix| mix.iter().map(T::rounded).collect()).collect(),
        }
    };
    let drawn = game.columns().filter(|_| game.rows() <= MOST_DRAWN_ROWS);
    drawn.map(region).filter(|region| !region.corners.is_empty()).collect()
}

/// The part of a convex polygon of mixes where `advantage` is not negative.
/// Reference: Sutherland and Hodgman, "Reentrant polygon clipping", 1974.
fn clipped<T: Number>(corners: Vec<Vec<T>>, advantage: &[T]) -> Vec<Vec<T>> {
    let mut kept: Vec<Vec<T>> = Vec::new();
    for (k, from) in corners.iter().enumerate() {
        let to = &corners[(k + 1) % corners.len()];
        let (here, there) = (mean(advantage, from), mean(advantage, to));
        if here >= T::zero() {
            kept.push(from.clone());
        }
        // A segment has one edge, not one each way.
        if here.clone() * there.clone() < T::zero() && (corners.len(), k) != (2, 1) {
            let share = here.clone() / (here - there);
            kept.push(from.iter().zip(to).map(|(a, b)| a.clone() + share.clone() * (b.clone() - a.clone())).collect());
        }
    }
    kept
}
