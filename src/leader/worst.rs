//! How badly a leader can do while it keeps to its constraints.

use std::rc::Rc;

use super::Solver;
use super::restore::restore;
use super::search::scatter;
use super::state::RunState;
use crate::resumable::finish;
use crate::{Game, Result};

const TRIED: usize = 24;

/// The lowest payoff among strategies that are spread over the leader's box and then moved inside its constraints, or
/// `known` if that is lower.
pub fn worst_allowed(game: Rc<dyn Game>, solver: &Solver, known: f64) -> Result<f64> {
    let run = RunState::new(game, solver)?;
    let allowed = scatter::starts(&run, TRIED).filter_map(|start| {
        let centre = run.game.centre(&start);
        finish(restore(&run, start, centre, 0.0)).ok().filter(|measured| measured.is_sound())
    });
    Ok(allowed.map(|measured| measured.value.objective).fold(known, f64::min))
}
