//! Turns gradients into steps uphill. Reference: Kingma and Ba, "Adam", 2015.

use super::Optimizer;
use crate::game::Scales;

const MOMENTUM: f64 = 0.9;
const SQUARES_MOMENTUM: f64 = 0.999;
const EPSILON: f64 = 1e-8;

pub struct Stepper {
    pub optimizer: Optimizer,
    mean: Vec<f64>,
    /// One per entry, or one in all where the game asks for a shared step.
    squares: Vec<f64>,
    taken: i32,
}

impl Stepper {
    pub fn new(optimizer: Optimizer, scales: &Scales) -> Self {
        let len = if optimizer == Optimizer::Adam { scales.strategy.len() } else { 0 };
        Self { optimizer, mean: vec![0.0; len], squares: vec![0.0; if scales.shared_step { 1 } else { len }], taken: 0 }
    }

    /// Works on the strategy divided by its units, so a change of units changes nothing.
    pub fn climb(&mut self, strategy: &mut [f64], gradient: &[f64], scales: &Scales, rate: f64) {
        let entries = strategy.iter_mut().zip(gradient).zip(&scales.strategy);
        if self.optimizer == Optimizer::Plain {
            entries.for_each(|((value, slope), unit)| *value += rate * unit * unit * slope);
            return;
        }
        self.taken += 1;
        let spread = (1.0 - SQUARES_MOMENTUM.powi(self.taken)).sqrt();
        let (rate, floor) = (rate * spread / (1.0 - MOMENTUM.powi(self.taken)), EPSILON * spread);
        // Adding and removing a tiny number rounds a dying mean to zero before it turns subnormal, and slow.
        let blend = |old: f64, new: f64, momentum: f64| momentum * old + (1.0 - momentum) * new + 1e-200 - 1e-200;
        if scales.shared_step {
            let total: f64 = gradient.iter().zip(&scales.strategy).map(|(slope, unit)| (slope * unit).powi(2)).sum();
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
