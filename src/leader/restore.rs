//! Moves a nearly feasible strategy inside its constraints. An augmented Lagrangian nears them from outside.

use nalgebra::{DMatrix, DVector};

use super::task::{Point, Task};
use crate::Result;
use crate::equilibrium::kkt::pseudo_inverse;
use crate::equilibrium::{Derivative, Estimate, Sample};
use crate::random::Stream;
use crate::vector::{add_scaled, dot};

const ROUNDS: usize = 10;
/// How many equilibria a mean gradient is taken over.
const GRADIENT_SAMPLES: usize = 6;

/// Gauss-Newton on the broken constraints, each held `margin` standard errors inside.
/// Returns the last point tried, with its value.
pub async fn restore(task: &Task, mut point: Point, margin: f64) -> Result<(Point, Estimate)> {
    let mut round = 0;
    loop {
        round += 1;
        let sample = task.sample(&point.strategy, Some(&point.profile), Stream::Selection).await?;
        let value = sample.estimate(&*task.game, &task.scales);
        point.profile = value.profile.concat();
        let excess = |margin: f64| -> Vec<f64> {
            value.constraints.iter().zip(&value.constraint_errors).map(|(mean, error)| mean + margin * error).collect()
        };
        // Aiming one standard error further than needed saves rounds.
        if round == ROUNDS
            || task.scales.feasible(&excess(margin))
            || step_inside(task, &mut point.strategy, &sample, &excess(margin + 1.0), round).is_err()
        {
            return Ok((point, value));
        }
    }
}

/// The shortest step that brings the linearised excess to zero. Later rounds overshoot, to end the approach.
fn step_inside(task: &Task, strategy: &mut [f64], sample: &Sample, excess: &[f64], round: usize) -> Result<()> {
    let (game, scales) = (&*task.game, &task.scales);
    let worst = scales.violation(excess);
    // Constraints that only just hold are kept level, or fixing one would break the next.
    let near: Vec<usize> = (0..excess.len()).filter(|&c| excess[c] / scales.constraints[c] > -worst).collect();
    let mut slopes = vec![vec![0.0; strategy.len()]; near.len()];
    let total: usize = sample.profiles().take(GRADIENT_SAMPLES).map(|(_, count)| count).sum();
    for (profile, count) in sample.profiles().take(GRADIENT_SAMPLES) {
        let derivative = Derivative::at(game, strategy, profile);
        for (slope, &c) in slopes.iter_mut().zip(&near) {
            add_scaled(slope, count as f64 / total as f64 / scales.constraints[c], &derivative.of(Some(c))?);
        }
    }
    let (lower, upper) = (game.layout().lower(), game.layout().upper());
    for (k, &value) in strategy.iter().enumerate() {
        let push: f64 = slopes.iter().zip(&near).map(|(slope, &c)| -slope[k] * excess[c].max(0.0)).sum();
        let blocked = (value <= lower[k] && push <= 0.0) || (value >= upper[k] && push >= 0.0);
        slopes.iter_mut().for_each(|slope| slope[k] *= if blocked { 0.0 } else { scales.strategy[k] });
    }
    let overshoot = 1.0 + 0.01 * (round * round) as f64;
    let wanted = near.iter().map(|&c| -overshoot * excess[c].max(0.0) / scales.constraints[c]);
    let gram = DMatrix::from_fn(near.len(), near.len(), |a, b| dot(&slopes[a], &slopes[b]));
    let amounts = pseudo_inverse(gram) * DVector::from_iterator(near.len(), wanted);
    for (k, value) in strategy.iter_mut().enumerate() {
        let change: f64 = slopes.iter().zip(&amounts).map(|(slope, amount)| slope[k] * amount).sum();
        *value += scales.strategy[k] * change.clamp(-100.0, 100.0);
    }
    game.layout().project(strategy);
    Ok(())
}
