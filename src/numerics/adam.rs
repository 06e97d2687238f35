//! Turns noisy gradients into steps uphill. It never ends by itself: steps of one size keep circling a maximum.
//! Reference: Kingma and Ba, "Adam: a method for stochastic optimization", 2015.
//!
//! basin's solvers ask for gradients themselves, while Algorithm 1 changes its objective between steps.

const MOMENTUM: f64 = 0.9;
const SQUARES_MOMENTUM: f64 = 0.999;
/// A slope far below this, in its unit, moves nothing.
const EPSILON: f64 = 1e-8;

pub struct Adam {
    /// Whether all entries have one scale, which keeps the gradient's direction.
    shared: bool,
    mean: Vec<f64>,
    squares: Vec<f64>,
    taken: i32,
}

impl Adam {
    pub fn new(len: usize, shared: bool) -> Self {
        Self { shared, mean: vec![0.0; len], squares: vec![0.0; if shared { 1 } else { len }], taken: 0 }
    }

    /// Requires a finite gradient. Moves each entry by about `rate` of its unit, whatever the gradient's size.
    pub fn step(&mut self, point: &mut [f64], gradient: &[f64], units: &[f64], rate: f64) {
        let entries = point.iter_mut().zip(gradient).zip(units);
        self.taken += 1;
        let spread = (1.0 - SQUARES_MOMENTUM.powi(self.taken)).sqrt();
        let (rate, floor) = (rate * spread / (1.0 - MOMENTUM.powi(self.taken)), EPSILON * spread);
        // Adding and removing a tiny number keeps a dying mean from turning subnormal, and slow.
        let blend = |old: f64, new: f64, momentum: f64| momentum * old + (1.0 - momentum) * new + 1e-200 - 1e-200;
        if self.shared {
            let total: f64 = gradient.iter().zip(units).map(|(slope, unit)| (slope * unit).powi(2)).sum();
            self.squares[0] = blend(self.squares[0], total / gradient.len() as f64, SQUARES_MOMENTUM);
            let rate = rate / (self.squares[0].sqrt() + floor);
            for (((value, slope), unit), mean) in entries.zip(&mut self.mean) {
                *mean = blend(*mean, slope * unit, MOMENTUM);
                *value += rate * unit * *mean;
            }
            return;
        }
        for ((((value, slope), unit), mean), square) in entries.zip(&mut self.mean).zip(&mut self.squares) {
            let slope = slope * unit;
            *mean = blend(*mean, slope, MOMENTUM);
            *square = blend(*square, slope * slope, SQUARES_MOMENTUM);
            *value += rate * unit * *mean / (square.sqrt() + floor);
        }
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
            assert!(!adam.mean[0].is_subnormal());
        }
        assert!(adam.mean[0] < 1e-200);
    }
}
