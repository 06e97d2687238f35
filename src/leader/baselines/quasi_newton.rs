//! Limited-memory BFGS directions. Reference: Nocedal, "Updating quasi-Newton matrices with limited storage", 1980.

use crate::vector::{add_scaled, dot};

const MEMORY: usize = 8;

/// The last few steps, each with the change in the gradient over it and the product of the two.
#[derive(Default)]
pub struct Curvature(Vec<(Vec<f64>, Vec<f64>, f64)>);

impl Curvature {
    /// Ignores a step along which the function does not curve upward.
    pub fn learn(&mut self, step: Vec<f64>, change: Vec<f64>) {
        let product = dot(&step, &change);
        if product > 1e-10 * (dot(&step, &step) * dot(&change, &change)).sqrt() {
            if self.0.len() == MEMORY {
                self.0.remove(0);
            }
            self.0.push((step, change, product));
        }
    }

    /// Returns whether there was anything to forget.
    pub fn forget(&mut self) -> bool {
        !std::mem::take(&mut self.0).is_empty()
    }

    /// Multiplies `gradient` by the model of the inverse Hessian.
    pub fn apply(&self, gradient: &mut [f64]) {
        let mut shares = [0.0; MEMORY];
        for ((step, change, product), share) in self.0.iter().zip(&mut shares).rev() {
            *share = dot(step, gradient) / product;
            add_scaled(gradient, -*share, change);
        }
        let scale = self.0.last().map_or(1.0, |(_, change, product)| product / dot(change, change));
        gradient.iter_mut().for_each(|entry| *entry *= scale);
        for ((step, change, product), share) in self.0.iter().zip(shares) {
            add_scaled(gradient, share - dot(change, gradient) / product, step);
        }
    }
}
