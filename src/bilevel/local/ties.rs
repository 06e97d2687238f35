//! Ties, broken for the leader or against it: among equal peaks, and along a face on which a follower is indifferent.

use std::cmp::Ordering;

use super::piece::SingleLevel;
use crate::equilibrium::typed::{Conditions, Nash, Sensitivity, Side};
use crate::game::{Linearised, Outcome};
use crate::response::Replies;
use crate::vector::CompactSort;

/// A row below this share of its terms leaves a follower indifferent.
const INDIFFERENT: f64 = 1e-11;
/// From how many of the best equal peaks a face is looked for.
const MOST_FACES: usize = 12;

/// See [`Followers::break_ties`](crate::game::Followers::break_ties). Faces need the `program`.
pub fn extreme_tie(
    game: &Nash,
    program: Option<&SingleLevel>,
    strategy: &[f64],
    profile: &[f64],
    sign: f64,
) -> Option<Vec<f64>> {
    let rank = |profile: &Vec<f64>| {
        let Outcome { objective, constraints } = game.outcome(strategy, profile);
        let is_allowed = sign < 0.0 || constraints.is_empty() || game.scales().feasible(&constraints);
        (objective.is_finite(), is_allowed, sign * objective)
    };
    let by_rank = |a: &(_, Vec<f64>), b: &(_, Vec<f64>)| PartialOrd::partial_cmp(&b.0, &a.0).unwrap_or(Ordering::Equal);
    let (mut checker, mut replies) = (Replies::new(game, strategy), Replies::listing_ties(game, strategy));
    // A reply under a curved constraint may itself be off by more than a tie.
    let regret = checker.best_deviation(profile).map_or(0.0, |deviation| deviation.gain);
    let mut holds = |profile: &Vec<f64>| {
        checker.best_deviation(profile).is_ok_and(|deviation| !deviation.tempting || deviation.gain <= 2.0 * regret)
    };
    let (mut tied, are_independent) = (vec![(rank(&profile.to_vec()), profile.to_vec())], game.are_independent());
    for (member, own) in game.layout.ranges().enumerate() {
        let from = tied[0].1.clone();
        for reply in replies.tied_with(member, &from).into_iter().filter(|reply| reply[..] != from[own.clone()]) {
            let mut moved = from.clone();
            moved[own.clone()].copy_from_slice(&reply);
            tied.extend((are_independent || holds(&moved)).then(|| (rank(&moved), moved)));
        }
        tied.order_by(by_rank);
        tied.truncate(MOST_FACES);
    }
    for k in 0..tied.len() {
        let moved = program.and_then(|program| along_face(game, program, strategy, &tied[k].1, sign));
        tied.extend(moved.filter(&mut holds).map(|moved| (rank(&moved), moved)));
    }
    tied.order_by(by_rank);
    Some(tied.swap_remove(0).1).filter(|best| best != profile)
}

/// The leader's favourite solution of the conditions that hold at `profile`, if they have more than one.
fn along_face(game: &Nash, program: &SingleLevel, strategy: &[f64], profile: &[f64], sign: f64) -> Option<Vec<f64>> {
    let (conditions, mut piece) = (game.conditions(), program.piece_at(game, strategy, profile, Side::Held));
    frees_a_face(conditions, &piece.point, &mut piece.sides).then_some(())?;
    program.maximise(conditions, &program.objective, sign, &mut piece)?;
    Some(piece.point[conditions.profile.clone()].to_vec())
}

/// Whether the conditions that hold at `profile` may have other solutions beside it.
pub fn is_on_a_face(game: &Nash, strategy: &[f64], profile: &[f64]) -> bool {
    let point = game.with_multipliers(strategy, profile);
    let mut sides = game.conditions().sides(&point);
    frees_a_face(game.conditions(), &point, &mut sides)
}

/// Frees the choices that nothing presses against their bounds. Returns whether the conditions then leave a choice open.
fn frees_a_face(conditions: &Conditions, point: &[f64], sides: &mut [Side]) -> bool {
    for column in conditions.profile.clone().filter(|&column| conditions.is_degenerate(column, point, INDIFFERENT)) {
        sides[column] = Side::Free;
    }
    Sensitivity::new(conditions, point, sides).is_singular()
}
