//! Ties, broken for the leader or against it: among equal peaks, and along a face on which a follower is indifferent.

use super::piece::{Piece, SingleLevel};
use crate::equilibrium::typed::{Nash, Sensitivity, Side};
use crate::game::{Linearised, same_equilibrium};
use crate::response::Replies;

/// A row below this share of its terms leaves a follower indifferent.
const INDIFFERENT: f64 = 1e-11;
/// How many equal peaks are looked at.
const MOST_PEAKS: usize = 12;

/// See [`Followers::break_ties`](crate::game::Followers::break_ties). Faces need the `program`.
pub fn extreme_tie(
    game: &Nash,
    program: Option<&SingleLevel>,
    strategy: &[f64],
    profile: &[f64],
    sign: f64,
) -> Option<Vec<f64>> {
    let (mut replies, mut tied) = (Replies::new(game, strategy), vec![profile.to_vec()]);
    // Where there are several followers, the oracle's random starts find the equal peaks.
    if game.layout.followers() == 1 {
        replies.all(profile, &mut profile.to_vec()).ok()?;
        tied.extend(replies.responders[0].tied_replies().filter(|reply| reply != profile).take(MOST_PEAKS));
    }
    for k in 0..tied.len() {
        let moved = program.and_then(|program| along_face(game, program, strategy, &tied[k], sign));
        tied.extend(moved.filter(|moved| replies.best_deviation(moved).is_ok_and(|deviation| !deviation.tempting)));
    }
    let rank = |profile: &Vec<f64>| {
        let outcome = game.outcome(strategy, profile);
        (
            outcome.objective.is_finite(),
            sign < 0.0 || outcome.constraints.is_empty() || game.scales().feasible(&outcome.constraints),
            sign * outcome.objective,
        )
    };
    let best = tied.into_iter().reduce(|best, other| if rank(&other) > rank(&best) { other } else { best })?;
    (!same_equilibrium(game.follower_units(), &best, profile)).then_some(best)
}

/// The leader's favourite solution of the conditions that hold at `profile`, if they have more than one.
fn along_face(game: &Nash, program: &SingleLevel, strategy: &[f64], profile: &[f64], sign: f64) -> Option<Vec<f64>> {
    let conditions = game.conditions();
    let point = game.with_multipliers(strategy, profile);
    let mut sides = conditions.sides(&point);
    for column in conditions.profile.clone().filter(|&column| conditions.is_degenerate(column, &point, INDIFFERENT)) {
        sides[column] = Side::Free;
    }
    let mut piece =
        Sensitivity::new(conditions, &point, &sides).is_singular().then(|| Piece::new(conditions, point, sides))?;
    program.maximise(conditions, &program.objective, sign, &mut piece)?;
    Some(piece.point[conditions.profile.clone()].to_vec())
}
