//! Turns noisy gradients into steps uphill. It never ends by itself: steps of one size keep circling a maximum.
//! Reference: Kingma and Ba, "Adam: a method for stochastic optimization", 2015.
//!
//! [`Adam`] is their step. Under an augmented Lagrangian it swings about the constraints for thousands of steps, so
//! [`ConstrainedAdam`] solves for each step's multipliers instead. basin's solvers ask for gradients themselves, while the
//! callers here change their objective between steps.

use super::root::{Root, falling_root};
use crate::vector::{add_scaled, clamp, dot, sum};

const MOMENTUM: f64 = 0.9;
const SQUARES_MOMENTUM: f64 = 0.999;
/// A slope far below this, in its unit, moves nothing.
const EPSILON: f64 = 1e-8;
/// The same under constraints, where an entry such as a rare action's logit must still be able to move.
const LEAST_SLOPE: f64 = 1e-12;
/// The share of the gap to a constraint that a step closes, and how accurately, as a share of the step size.
const CLOSING: f64 = 0.3;
const CLOSING_TOLERANCE: f64 = 1e-6;

/// A running mean that starts at zero.
#[derive(Clone)]
struct Moment {
    momentum: f64,
    sums: Vec<f64>,
    taken: i32,
}

impl Moment {
    fn new(len: usize, momentum: f64) -> Self {
        Self { momentum, sums: vec![0.0; len], taken: 0 }
    }

    /// Returns the samples' total weight so far, by which the sums fall short of a mean, and the new sums. Each is updated
    /// only as it is read, so that a long step makes one pass over memory.
    fn blend(&mut self, sample: impl Iterator<Item = f64>) -> (f64, impl Iterator<Item = f64>) {
        let momentum = self.momentum;
        self.taken += 1;
        let sums = self.sums.iter_mut().zip(sample).map(move |(sum, new)| {
            // Adding and removing a tiny number keeps a dying mean from turning subnormal, and slow.
            *sum = momentum * *sum + (1.0 - momentum) * new + 1e-200 - 1e-200;
            *sum
        });
        (1.0 - momentum.powi(self.taken), sums)
    }

    /// As [`Self::blend`], all at once.
    fn learn(&mut self, sample: impl Iterator<Item = f64>) -> f64 {
        let (weight, sums) = self.blend(sample);
        sums.for_each(drop);
        weight
    }
}

pub struct Adam {
    /// Whether all entries have one scale, which keeps the gradient's direction.
    shared: bool,
    mean: Moment,
    squares: Moment,
}

impl Adam {
    pub fn new(len: usize, shared: bool) -> Self {
        Self {
            shared,
            mean: Moment::new(len, MOMENTUM),
            squares: Moment::new(if shared { 1 } else { len }, SQUARES_MOMENTUM),
        }
    }

    /// Requires a finite gradient. Moves each entry by about `rate` of its unit, whatever the gradient's size.
    pub fn step(&mut self, point: &mut [f64], gradient: &[f64], units: &[f64], rate: f64) {
        let slopes = || gradient.iter().zip(units).map(|(slope, unit)| slope * unit);
        let squares = slopes().map(|slope| slope * slope);
        let (weight, means) = self.mean.blend(slopes());
        let entries = point.iter_mut().zip(units).zip(means);
        let unbiased = |spread: f64| (rate * spread.sqrt() / weight, EPSILON * spread.sqrt());
        if self.shared {
            let (rate, floor) =
                unbiased(self.squares.learn([squares.sum::<f64>() / gradient.len() as f64].into_iter()));
            let rate = rate / (self.squares.sums[0].sqrt() + floor);
            entries.for_each(|((value, unit), mean)| *value += rate * unit * mean);
        } else {
            let (spread, squares) = self.squares.blend(squares);
            let ((rate, floor), entries) = (unbiased(spread), entries.zip(squares));
            entries.for_each(|(((value, unit), mean), square)| *value += rate * unit * mean / (square.sqrt() + floor));
        }
    }
}

#[derive(Clone, Copy)]
pub struct Tuning {
    /// Of the gradients' means, and of their squares'.
    pub momentum: (f64, f64),
    /// How much of the mean square of all entries is added to each one's, so that entries that hardly matter stay put.
    pub pooling: f64,
    /// For one entry, as a multiple of the step size.
    pub longest_move: f64,
    /// Keeps the multiplier of a constraint that cannot hold finite.
    pub max_multiplier: f64,
}

/// Adam on a Lagrangian, with the multipliers at which each step closes part of the gap to each linearised constraint.
pub struct ConstrainedAdam {
    tuning: Tuning,
    /// Of the objective's gradient, and then of each constraint's.
    means: Vec<Moment>,
    multipliers: Vec<f64>,
    /// Of the Lagrangian's gradient, at the multipliers of its time.
    squares: Moment,
    buffers: [Vec<f64>; 4],
}

impl ConstrainedAdam {
    pub fn new(len: usize, constraints: usize, tuning: Tuning) -> Self {
        Self {
            tuning,
            means: vec![Moment::new(len, tuning.momentum.0); 1 + constraints],
            multipliers: vec![0.0; constraints],
            squares: Moment::new(len, tuning.momentum.1),
            buffers: [(); 4].map(|()| vec![0.0; len]),
        }
    }

    /// The change to each entry: about `rate`, and within `room`, which gives an entry's least and most.
    ///
    /// Requires finite `gradients`, of the objective and then of each constraint, all in units of about 1. `excesses` are
    /// the constraints' values, and become those expected after the step.
    pub fn step(
        &mut self,
        gradients: &[Vec<f64>],
        excesses: &mut [f64],
        rate: f64,
        room: impl Fn(usize) -> (f64, f64),
    ) -> &[f64] {
        let Tuning { pooling, longest_move, max_multiplier, .. } = self.tuning;
        let [slope, gains, down, up] = &mut self.buffers;
        down.iter_mut().zip(up.iter_mut()).enumerate().for_each(|(k, (down, up))| (*down, *up) = room(k));
        let learned = self.means.iter_mut().zip(gradients).map(|(mean, gradient)| mean.learn(gradient.iter().copied()));
        let (unbiased, normals) = (1.0 / learned.fold(1.0, f64::min), &self.means[1..]);
        slope.iter_mut().zip(&self.means[0].sums).for_each(|(slope, sum)| *slope = unbiased * sum);
        let sample = &mut *gains;
        sample.copy_from_slice(&gradients[0]);
        for ((normal, gradient), multiplier) in normals.iter().zip(&gradients[1..]).zip(&self.multipliers) {
            add_scaled(slope, -unbiased * multiplier, &normal.sums);
            add_scaled(sample, -multiplier, gradient);
        }

        // An entry that a bound holds does not count towards the scale.
        let ahead =
            slope.iter().zip(&*down).zip(&*up).map(|((&slope, &down), &up)| if slope > 0.0 { up } else { down });
        let weight =
            self.squares.learn(ahead.zip(&*sample).map(|(room, new)| if room == 0.0 { 0.0 } else { new * new }));
        let floor = pooling * sum(&self.squares.sums) / slope.len() as f64 + weight * LEAST_SLOPE.powi(2);
        let (scale, most) = (rate * weight.sqrt(), longest_move * rate);
        gains.iter_mut().zip(&self.squares.sums).for_each(|(gain, square)| *gain = scale / (square + floor).sqrt());

        // One pass of coordinate ascent on the multipliers is enough, since they carry over between steps.
        for ((normal, multiplier), excess) in normals.iter().zip(&mut self.multipliers).zip(&*excesses) {
            let last = *multiplier;
            let overshoot = |price: f64| {
                let (mut rise, mut fall, shift) = (0.0, 0.0, unbiased * (last - price));
                for ((((normal, slope), gain), down), up) in
                    normal.sums.iter().zip(&*slope).zip(&*gains).zip(&*down).zip(&*up)
                {
                    let wanted = gain * (slope + shift * normal);
                    let change = clamp(wanted, *down, *up);
                    rise += normal * change;
                    fall += f64::from(change == wanted) * gain * normal * normal;
                }
                (unbiased * rise + CLOSING * excess, -unbiased * unbiased * fall)
            };
            // It may only grow a few times over, so that a constraint out of reach does not drown out the objective at once.
            let ends = (0.0, (4.0 * last + 4.0).min(max_multiplier));
            if let Root::At(price) | Root::AtEnd(price) | Root::Jump(_, price) =
                falling_root(ends, last, 1.0, CLOSING_TOLERANCE * rate, overshoot)
            {
                *multiplier = price;
            }
            add_scaled(slope, unbiased * (last - *multiplier), &normal.sums);
        }
        for (((change, gain), down), up) in slope.iter_mut().zip(&*gains).zip(&*down).zip(&*up) {
            *change = clamp(clamp(gain * *change, *down, *up), -most, most);
        }
        excesses.iter_mut().zip(normals).for_each(|(excess, normal)| *excess += unbiased * dot(&normal.sums, slope));
        slope
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::distance;

    fn first_step(shared: bool, gradient: &[f64], units: &[f64]) -> Vec<f64> {
        let mut point = vec![0.0; gradient.len()];
        Adam::new(point.len(), shared).step(&mut point, gradient, units, 0.1);
        point
    }

    #[test]
    fn a_step_is_a_share_of_each_unit_or_keeps_the_direction() {
        assert!(distance(&first_step(false, &[1e6, -0.5], &[1.0, 20.0]), &[0.1, -2.0]) < 1e-8);
        assert!(distance(&first_step(true, &[7.0, -1.0], &[1.0, 1.0]), &[0.14, -0.02]) < 1e-8);
    }

    #[test]
    fn a_flat_stretch_and_no_variables_move_nothing() {
        for shared in [false, true] {
            assert_eq!((first_step(shared, &[0.0], &[1.0]), first_step(shared, &[], &[])), (vec![0.0], vec![]));
        }
    }

    #[test]
    fn a_dying_mean_never_turns_subnormal() {
        let mut adam = Adam::new(1, false);
        for step in 0..8000 {
            adam.step(&mut [0.0], &[f64::from(step == 0)], &[1.0], 0.1);
            assert!(!adam.mean.sums[0].is_subnormal());
        }
        assert!(adam.mean.sums[0] < 1e-200);
    }

    #[test]
    fn constrained_steps_end_on_a_curved_constraint_and_a_bound_with_the_right_multipliers() {
        // The most x + 2y + z with x² + y² ≤ 5, z ≤ 1 and x ≤ 9 is at (1, 2, 1), where the disc's multiplier is ½.
        for pooling in [0.0, 1.0] {
            let tuning = Tuning { momentum: (0.5, 0.9), pooling, longest_move: 2.0, max_multiplier: 100.0 };
            let (mut adam, mut point) = (ConstrainedAdam::new(3, 2, tuning), [3.0, -1.0, 0.0]);
            for step in 0..600 {
                let [x, y, z] = point;
                let gradients = [vec![1.0, 2.0, 1.0], vec![2.0 * x, 2.0 * y, 0.0], vec![1.0, 0.0, 0.0]];
                let room = |k: usize| (f64::NEG_INFINITY, if k == 2 { 1.0 - z } else { f64::INFINITY });
                let changes =
                    adam.step(&gradients, &mut [x * x + y * y - 5.0, x - 9.0], 0.2 * 0.985_f64.powi(step), room);
                add_scaled(&mut point, 1.0, changes);
            }
            assert!(distance(&point, &[1.0, 2.0, 1.0]) < 1e-3, "{point:?}");
            assert!(distance(&adam.multipliers, &[0.5, 0.0]) < 1e-3, "{:?}", adam.multipliers);
        }
    }
}
