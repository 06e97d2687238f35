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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;

    fn curves(payoffs: &str, strategy: &[f64]) -> Result<[Vec<(f64, f64)>; 2]> {
        let game = format!(r#"{{"kind": "subsidy", "payoffs": {payoffs}, "rationality": 2, "budget": 1}}"#);
        mix_responses(&*Scenario::from_json(&format!(r#"{{"version": 1, "game": {game}}}"#))?.game()?, strategy)
    }

    #[test]
    fn a_subsidy_moves_only_its_payees_logit_curve() {
        let [first, second] =
            curves("[[[4, 0], [3, 3]], [[4, 3], [0, 3]]]", &[0., 2., 0., 0., 0., 0., 0., 0.]).unwrap();
        let logit = |advantage: f64| 1.0 / (1.0 + (-2.0 * advantage).exp());
        assert!(first.iter().all(|&(own, other)| (own - logit(2.0 * other - 1.0)).abs() < 1e-12));
        assert!(second.iter().all(|&(other, own)| (own - logit(4.0 * other - 3.0)).abs() < 1e-12));
        assert_eq!((first[0].1, first[STEPS].1), (0.0, 1.0));
    }

    #[test]
    fn other_shapes_are_refused() {
        assert!(curves("[[[1, 2, 3]], [[3, 2, 1]]]", &[0.0; 6]).is_err());
        assert!(curves("[[[4, 0], [3, 3]], [[4, 3], [0, 3]]]", &[0.0; 7]).is_err());
    }
}
