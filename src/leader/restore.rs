//! Moves a nearly feasible strategy inside its constraints. An augmented Lagrangian nears them from outside.

use nalgebra::{DMatrix, DVector};

use super::local_model::mean_gradients;
use super::measured::Measured;
use super::state::RunState;
use crate::game::Outcome;
use crate::numerics::pseudo_inverse::pseudo_inverse;
use crate::random::Stream;
use crate::vector::dot;
use crate::{Error, Result};

const ROUNDS: usize = 10;
/// How many equilibria a mean gradient is taken over.
const GRADIENT_SAMPLES: usize = 6;
/// The longest move of one entry, in its unit.
const LONGEST_MOVE: f64 = 100.0;

/// Gauss-Newton on the broken constraints, each held `margin` standard errors inside. Oracles with a memory start from
/// `profile`. Returns the last strategy tried, which may still be infeasible.
pub async fn restore(run: &RunState, mut strategy: Vec<f64>, mut profile: Vec<f64>, margin: f64) -> Result<Measured> {
    let mut round = 0;
    loop {
        round += 1;
        let measured = Measured::new(run, strategy.clone(), Some(&profile), Stream::Selection).await?;
        let Measured { sample, value, .. } = &measured;
        let excess = |margin: f64| -> Vec<f64> {
            value.constraints.iter().zip(&value.constraint_errors).map(|(mean, error)| mean + margin * error).collect()
        };
        let shares = sample.shares(GRADIENT_SAMPLES).into_iter();
        let equilibria: Vec<_> = shares.map(|(reached, share)| (reached.profile, share)).collect();
        // Aiming one standard error further than needed saves rounds.
        if round == ROUNDS
            || run.scales.feasible(&excess(margin))
            || step_inside(run, &mut strategy, &equilibria, &excess(margin + 1.0), round).is_err()
        {
            return Ok(measured);
        }
        profile = value.profile.concat();
    }
}

/// The shortest step that brings the linearised excess to zero. Later rounds overshoot, to end the approach.
pub fn step_inside(
    run: &RunState,
    strategy: &mut [f64],
    equilibria: &[(Vec<f64>, f64)],
    excess: &[f64],
    round: usize,
) -> Result<()> {
    let (game, scales) = (&*run.game, &run.scales);
    let worst = scales.violation(excess);
    // Constraints that only just hold are kept level, or fixing one would break the next.
    let near: Vec<usize> = (0..excess.len()).filter(|&c| excess[c] / scales.constraints[c] >= -worst).collect();
    let in_its_unit = |&c: &usize| {
        let mut weights = Outcome::picking(game.layout(), Some(c));
        weights.constraints[c] /= scales.constraints[c];
        weights
    };
    let mut slopes = mean_gradients(game, strategy, equilibria, &near.iter().map(in_its_unit).collect::<Vec<_>>())?;
    let (lower, upper) = (game.layout().lower(), game.layout().upper());
    for (k, &value) in strategy.iter().enumerate() {
        let push: f64 = slopes.iter().zip(&near).map(|(slope, &c)| -slope[k] * excess[c].max(0.0)).sum();
        let blocked = (value <= lower[k] && push <= 0.0) || (value >= upper[k] && push >= 0.0);
        slopes.iter_mut().for_each(|slope| slope[k] *= if blocked { 0.0 } else { scales.strategy[k] });
    }
    let gram = DMatrix::from_fn(near.len(), near.len(), |a, b| dot(&slopes[a], &slopes[b]));
    // An equation is two opposite constraints, which leave no room to overshoot.
    let is_equation =
        |a: usize| (0..near.len()).any(|b| gram[(a, b)] == -gram[(a, a)] && excess[near[b]] == -excess[near[a]]);
    let overshoot = 1.0 + 0.01 * (round * round) as f64;
    let wanted = near.iter().enumerate().map(|(a, &c)| {
        (if is_equation(a) { -excess[c] } else { -overshoot * excess[c].max(0.0) }) / scales.constraints[c]
    });
    let inverse = pseudo_inverse(&gram).ok_or_else(|| Error::plain("the constraints' gradients are undefined"))?;
    let amounts = inverse * DVector::from_iterator(near.len(), wanted);
    for (k, value) in strategy.iter_mut().enumerate() {
        let change: f64 = slopes.iter().zip(&amounts).map(|(slope, amount)| slope[k] * amount).sum();
        *value += scales.strategy[k] * change.clamp(-LONGEST_MOVE, LONGEST_MOVE);
    }
    game.layout().project(strategy);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::leader::descent::tests::copier;
    use crate::resumable::finish;
    use crate::vector::distance;

    fn restored(rows: &[[f64; 3]], strategy: [f64; 2]) -> Measured {
        finish(restore(&copier(rows, None), strategy.into(), strategy.into(), 0.0)).unwrap()
    }

    #[test]
    fn a_strategy_moves_to_the_nearest_allowed_one_and_barely_past_it() {
        // Over 3x + 4y ≤ 25 by 25, so 5 away along (3, 4) / 5.
        let found = restored(&[[3.0, 4.0, 25.0]], [6.0, 8.0]);
        assert!(found.is_sound() && distance(&found.strategy, &[3.0, 4.0]) < 0.05);
        assert!((found.strategy[0] / found.strategy[1] - 0.75).abs() < 1e-9);
        assert_eq!(restored(&[[3.0, 4.0, 25.0]], [1.0, 2.0]).strategy, [1.0, 2.0]);
    }

    #[test]
    fn an_entry_on_its_bound_leaves_the_move_to_the_others() {
        let found = restored(&[[100.0, 1.0, 2.0]], [0.0, 3.0]);
        assert!(found.is_sound() && distance(&found.strategy, &[0.0, 2.0]) < 0.02);
    }

    #[test]
    fn an_equation_is_met_without_overshooting() {
        let found = restored(&[[1.0, 1.0, 4.0], [-1.0, -1.0, -4.0]], [4.0, 2.0]);
        assert!(found.is_sound() && distance(&found.strategy, &[3.0, 1.0]) < 1e-9);
    }

    #[test]
    fn constraints_that_contradict_each_other_end_as_infeasible() {
        assert!(!restored(&[[1.0, 0.0, 1.0], [-1.0, 0.0, -2.0]], [5.0, 5.0]).value.feasible);
    }
}
