//! Starts for small parks. A refund does nothing until it is large enough to move a defender, so gradients
//! alone can be blind; these starts each make a few large refunds.

use super::{Game, Security};
use crate::Random;
use crate::game::{Hint, Hints};
use crate::vector::dot;

/// Starts that refund several posts, besides the one for each post alone.
const MIXTURES: usize = 40;
/// The share of a penalty that is refunded. A full refund would leave the defender indifferent.
const REFUND: f64 = 0.9;
/// The share of the budget that a start aims to spend. Defenders leave refunded targets, which raises the bill.
const THRIFT: f64 = 0.5;

pub fn starts(game: &Security) -> Hints<'_> {
    let (penalties, mut random) = (game.layout.upper(), Random::new(1));
    let profile = game.random_start(&[], &mut random);
    let charges = game.charges(&profile, &game.coverage(&profile));
    Box::new((0..penalties.len() + MIXTURES).map(move |start| {
        let density = 0.1 + 0.5 * random.uniform();
        let refund = |(post, penalty): (usize, &f64)| {
            let chosen = if start < penalties.len() { post == start } else { random.uniform() < density };
            if chosen { REFUND * penalty } else { 0.0 }
        };
        let mut strategy: Vec<f64> = penalties.iter().enumerate().map(refund).collect();
        let affordable = (THRIFT * game.budget / dot(&strategy, &charges)).min(1.0);
        strategy.iter_mut().for_each(|refund| *refund *= affordable);
        Hint::Start { strategy, promise: None }
    }))
}
