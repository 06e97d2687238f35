//! Starts spread over the leader's box, for games that suggest none.

use crate::game::latin_hypercube;
use crate::leader::state::RunState;
use crate::random::Stream;

pub fn starts(run: &RunState, count: usize) -> impl Iterator<Item = Vec<f64>> {
    latin_hypercube(run.game.layout(), &run.scales.strategy, run.random(Stream::Starts), count)
}
