//! The response curves of two followers who each mix two actions.

use crate::{Error, Game, Result};

/// Steps along a curve: about one for each pixel of the picture.
const STEPS: usize = 256;

/// For each follower, its response to every mix of the other's. A point is each one's chance of its first action.
pub fn mix_responses(game: &dyn Game, strategy: &[f64]) -> Result<[Vec<(f64, f64)>; 2]> {
    let layout = game.layout();
    if layout.followers() != 2 || (0..2).any(|follower| layout.range(follower).len() != 2) {
        return Err(Error::new("game", "must have two followers with two actions each"));
    }
    layout.check_strategy(strategy)?;
    let (mut respond, mut reply, mut curves) = (game.responder(strategy), [0.0; 4], [Vec::new(), Vec::new()]);
    for other in (0..=STEPS).map(|step| step as f64 / STEPS as f64) {
        respond(&[other, 1.0 - other, other, 1.0 - other], &mut reply)?;
        curves[0].push((reply[0], other));
        curves[1].push((other, reply[2]));
    }
    Ok(curves)
}
