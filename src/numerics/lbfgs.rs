//! Minimises a smooth function in a box: projected limited-memory BFGS, with a backtracking line search.
//! Reference: Nocedal, "Updating quasi-Newton matrices with limited storage", 1980; Bertsekas, "Projected Newton methods
//! for optimization problems with simple constraints", 1982.
//!
//! It needs only a lower value to accept a step, so it steps back from points where the function is undefined.

use super::Termination;
use crate::vector::{add_scaled, clamp, dot};

const MEMORY: usize = 8;
/// The shortest share of a step that the line search tries.
const SHORTEST_STEP: f64 = 1e-6;
/// A step teaches nothing unless the cosine between it and the change in the gradient is above this.
const LEAST_CURVATURE: f64 = 1e-10;
/// A variable this near to a bound, in its own scale, is taken to be on it.
const AT_BOUND: f64 = 1e-7;

/// A value with its gradient, or `None` where the function is undefined.
pub type Evaluated = Option<(f64, Vec<f64>)>;

pub struct Lbfgs {
    /// The lowest so far. It never leaves the box.
    pub point: Vec<f64>,
    pub value: f64,
    gradient: Vec<f64>,
    bounds: Vec<(f64, f64)>,
    scales: Vec<f64>,
    /// The last few steps, each with the change in the gradient over it and the product of the two.
    secants: Vec<(Vec<f64>, Vec<f64>, f64)>,
}

impl Lbfgs {
    /// Requires a `point` within `bounds`. Each of `scales` is a step over which the function curves by about 1.
    pub fn new(point: Vec<f64>, (value, gradient): (f64, Vec<f64>), bounds: Vec<(f64, f64)>, scales: Vec<f64>) -> Self {
        Self { point, value, gradient, bounds, scales, secants: Vec::new() }
    }

    /// One line search, of at most ten evaluations. Returns how the minimisation ended, if it has.
    pub fn iterate(&mut self, evaluate: &mut dyn FnMut(&[f64]) -> Evaluated) -> Option<Termination> {
        let Self { point, gradient, bounds, scales, .. } = &*self;
        let each = |entry: &dyn Fn(usize) -> f64| (0..scales.len()).map(entry).collect::<Vec<f64>>();
        // A variable that the gradient presses against a bound takes a plain step, outside the model of the curvature.
        let free = each(&|k| {
            let room = if gradient[k] > 0.0 { point[k] - bounds[k].0 } else { bounds[k].1 - point[k] };
            if room > (AT_BOUND + gradient[k].abs() * scales[k]) * scales[k] { scales[k] } else { 0.0 }
        });
        let mut newton = each(&|k| gradient[k] * free[k]);
        self.apply_inverse_hessian(&mut newton);
        let direction =
            each(&|k| if free[k] > 0.0 { newton[k] * free[k] } else { gradient[k] * scales[k] * scales[k] });
        let mut length = 1.0;
        while length > SHORTEST_STEP {
            let next = each(&|k| clamp(point[k] - length * direction[k], bounds[k].0, bounds[k].1));
            if next == *point && length == 1.0 && self.secants.is_empty() {
                return Some(Termination::Converged);
            }
            if let Some((value, slopes)) = evaluate(&next).filter(|(value, _)| *value < self.value) {
                let step = each(&|k| (next[k] - point[k]) / scales[k]);
                self.learn(step, each(&|k| (slopes[k] - gradient[k]) * free[k]));
                (self.point, self.value, self.gradient) = (next, value, slopes);
                return None;
            }
            length /= 4.0;
        }
        // The model of the curvature may be at fault, so a plain step gets a turn too.
        std::mem::take(&mut self.secants).is_empty().then_some(Termination::Stalled)
    }

    fn learn(&mut self, step: Vec<f64>, change: Vec<f64>) {
        let product = dot(&step, &change);
        if product > LEAST_CURVATURE * (dot(&step, &step) * dot(&change, &change)).sqrt() {
            if self.secants.len() == MEMORY {
                self.secants.remove(0);
            }
            self.secants.push((step, change, product));
        }
    }

    /// Nocedal's two loops.
    fn apply_inverse_hessian(&self, vector: &mut [f64]) {
        let mut shares = [0.0; MEMORY];
        for ((step, change, product), share) in self.secants.iter().zip(&mut shares).rev() {
            *share = dot(step, vector) / product;
            add_scaled(vector, -*share, change);
        }
        let scale = self.secants.last().map_or(1.0, |(_, change, product)| product / dot(change, change));
        vector.iter_mut().for_each(|entry| *entry *= scale);
        for ((step, change, product), share) in self.secants.iter().zip(shares) {
            add_scaled(vector, share - dot(change, vector) / product, step);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::distance;

    fn minimise(start: &[f64], bound: f64, mut evaluate: impl FnMut(&[f64]) -> Evaluated) -> (Vec<f64>, Termination) {
        let (bounds, scales) = (vec![(-bound, bound); start.len()], vec![0.1; start.len()]);
        let mut solver = Lbfgs::new(start.to_vec(), evaluate(start).unwrap(), bounds, scales);
        let end = (0..5000).find_map(|_| solver.iterate(&mut evaluate));
        (solver.point, end.unwrap_or(Termination::IterationLimit))
    }

    fn rosenbrock(x: &[f64]) -> Evaluated {
        let (along, across) = (1.0 - x[0], x[1] - x[0] * x[0]);
        Some((along * along + 100.0 * across * across, vec![-2.0 * along - 400.0 * x[0] * across, 200.0 * across]))
    }

    #[test]
    fn it_follows_a_curved_valley_and_stops_at_a_bound() {
        assert!(distance(&minimise(&[-1.2, 1.0], 5.0, rosenbrock).0, &[1.0, 1.0]) < 1e-6);
        assert!(distance(&minimise(&[0.0, 0.0], 0.5, rosenbrock).0, &[0.5, 0.25]) < 1e-6);
    }

    #[test]
    fn a_flat_function_a_corner_and_no_variables_are_converged() {
        assert_eq!(minimise(&[0.3], 1.0, |_| Some((1.0, vec![0.0]))), (vec![0.3], Termination::Converged));
        assert_eq!(minimise(&[0.3], 1.0, |x| Some((x[0], vec![1.0]))), (vec![-1.0], Termination::Converged));
        assert_eq!(minimise(&[], 1.0, |_| Some((1.0, vec![]))).1, Termination::Converged);
    }

    #[test]
    fn the_edge_of_where_it_is_defined_is_a_stall() {
        let (point, end) = minimise(&[1.0], 5.0, |x| (x[0] >= 0.5).then(|| (x[0], vec![1.0])));
        assert!(end == Termination::Stalled && (0.5..0.5001).contains(&point[0]));
    }
}
