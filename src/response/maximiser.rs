//! A local maximum of a follower's objective in its space: an active-set Newton method, with conjugate gradients on each
//! face. Best responses must be exact to rounding, which takes second derivatives.
//! Reference: Nocedal and Wright, "Numerical Optimization", 2006, chapters 7 and 16.

use crate::formula::{Formula, Workspace};
use crate::game::{Polytope, Row};
use crate::numerics::conjugate_gradients::newton_direction;
use crate::numerics::line_search::{End, LineSearch, Maximum, TIED};
use crate::numerics::projection::{Face, project};
use crate::vector::{add_scaled, all_finite, distance, magnitude};

/// Progress is checked after each batch of steps, and the search is given up after this many.
const MAX_BATCHES: usize = 20;
/// A gain below this share of the payoff has only rounding left to chase.
const LEAST_GAIN: f64 = 1e-12;
/// A step below this share of the point's size is rounding.
const LEAST_STEP: f64 = 1e-14;
/// The rounding error of a slope, as a share of its largest term.
const ROUNDING: f64 = 2e-15;
/// A point is on a bound, or on a row, within this share of its size. A row's sum has more rounding.
const ON_BOUND: f64 = 1e-15;
const ON_ROW: f64 = 1e-13;
/// A projected direction runs along a constraint that it leaves by less than this share of its size.
const ALONG: f64 = 1e-9;
/// A constraint is let go only once the slope along it is below this share of the slope off it, which prevents zigzags.
const RELEASE: f64 = 0.1;
/// What stands for an infinite slope, as a multiple of the largest finite term.
const STEEP: f64 = 1e3;
/// A point that is moved by this share of its size is clear of a kink's width.
const OFF_KINK: f64 = 1e-7;
/// A slope off a kink is real if it is this many times its rounding error.
const CLEAR_OF_NOISE: f64 = 1e6;
/// A first stride is a share of the point's size, which counts as at least this.
const LEAST_SIZE: f64 = 1e-3;

/// A follower's objective, with everything but its own variables fixed.
pub struct Maximiser<'a> {
    pub objective: &'a Formula,
    /// Its own variables, and then the givens.
    pub inputs: Vec<f64>,
    pub work: Workspace,
    /// A search that passes this size is taken to have no end.
    pub limit: f64,
    pub jumps: bool,
}

pub type LocalMaximum = Maximum<Vec<f64>>;

impl Maximiser<'_> {
    /// −∞ where it is undefined.
    pub fn value(&mut self, point: &[f64]) -> f64 {
        self.inputs[..point.len()].copy_from_slice(point);
        Some(self.objective.value(&self.inputs, &mut self.work))
            .filter(|value| value.is_finite())
            .unwrap_or(f64::NEG_INFINITY)
    }

    /// For one variable between `ends`.
    pub fn maximise_on_interval(&mut self, ends: (f64, f64), start: f64) -> LocalMaximum {
        let line = LineSearch { ends, size: 0.0, limit: self.limit, jumps: self.jumps };
        let Maximum { at, value, end } = line.maximise(start, 0.01 * start.abs().max(LEAST_SIZE), &mut |at| {
            self.inputs[0] = at;
            self.objective.jet(&self.inputs, &[1.0], &mut self.work)
        });
        Maximum { at: vec![at], value, end }
    }

    /// From a point of the space at which the objective is defined.
    pub fn maximise(&mut self, space: &Polytope, start: &[f64]) -> LocalMaximum {
        let mut best = Maximum { at: start.to_vec(), value: self.value(start), end: End::Maximum };
        for _ in 0..MAX_BATCHES {
            let before = best.value;
            if self.iterate(space, &mut best) || best.value - before <= LEAST_GAIN * best.value.abs().max(1.0) {
                return best;
            }
        }
        Maximum { end: End::Unfinished, ..best }
    }

    /// One batch of steps. Returns whether the search has ended.
    fn iterate(&mut self, space: &Polytope, best: &mut LocalMaximum) -> bool {
        let len = best.at.len();
        for _ in 0..100 + 4 * len {
            let (gradient, noise) = self.gradient(&best.at);
            let kinks = self.objective.kink_normals(&self.work, len);
            let open = cone(space, &best.at, &kinks);
            let next = self.step(space, &best.at, &open, &gradient, noise);
            // However short, a step that ends on a new constraint is progress.
            let moved = next.as_ref().is_some_and(|next| {
                distance(&next.at, &best.at) > LEAST_STEP * magnitude(&best.at) || cone(space, &next.at, &kinks) != open
            });
            if let Some(next) = next {
                *best = next;
            }
            if best.end == End::Unbounded || magnitude(&best.at) > self.limit {
                best.end = End::Unbounded;
                return true;
            }
            if !moved {
                let Some(beside) = self.leave_kink(space, best, &kinks) else { return true };
                *best = beside;
            }
        }
        false
    }

    /// The gradient, with infinite entries cut down to steep ones and those that are all rounding set to zero; and the
    /// rounding error of a sum of its entries.
    fn gradient(&mut self, point: &[f64]) -> (Vec<f64>, f64) {
        self.inputs[..point.len()].copy_from_slice(point);
        self.objective.linearise(&self.inputs, &mut self.work);
        let mut gradient = vec![0.0; point.len()];
        self.objective.add_gradient(&self.work, 1.0, &mut gradient);
        let terms = self.objective.largest_terms(&self.work, point.len());
        let steep = STEEP * magnitude(&terms).max(1.0);
        for (slope, term) in gradient.iter_mut().zip(&terms) {
            if slope.is_nan() || slope.abs() <= ROUNDING * term {
                *slope = 0.0;
            } else if slope.is_infinite() {
                *slope = steep.copysign(*slope);
            }
        }
        (gradient, ROUNDING * magnitude(&terms))
    }

    /// `None` where no direction of the cone leads up.
    fn step(
        &mut self,
        space: &Polytope,
        point: &[f64],
        cone: &Polytope,
        gradient: &[f64],
        noise: f64,
    ) -> Option<LocalMaximum> {
        let mut face = face_of(cone, &vec![0.0; point.len()]);
        let mut uphill = face.along(gradient);
        let held = cone.rows.iter().any(|row| !row.equality) || cone.lower.contains(&0.0) || cone.upper.contains(&0.0);
        if held && magnitude(&uphill) < RELEASE * magnitude(gradient) {
            let mut steepest = gradient.to_vec();
            project(cone, &mut steepest);
            if magnitude(&uphill) < RELEASE * magnitude(&steepest) {
                face = face_of(cone, &steepest);
                uphill = face.along(gradient);
            }
        }
        // Only a row mixes one entry's rounding into another.
        let noise = if cone.rows.is_empty() { 0.0 } else { noise };
        if magnitude(&uphill) <= noise {
            return None;
        }
        let mut hessian_product = |direction: &[f64]| {
            let mut product = vec![0.0; direction.len()];
            self.objective.add_hessian_product(&mut self.work, direction, &mut product);
            face.along(&product)
        };
        // Newton's step or not, it leads uphill, and the line search does the rest.
        let mut direction = face.along(&newton_direction(&mut hessian_product, &uphill, noise).0);
        let mut projected = None;
        if space.longest_step(point, &direction) < 1.0 {
            // Projecting the whole step meets many bounds at once.
            let mut end = point.to_vec();
            add_scaled(&mut end, 1.0, &direction);
            projected =
                project(space, &mut end).then(|| Maximum { value: self.value(&end), at: end, end: End::Maximum });
            if cone.longest_step(&vec![0.0; point.len()], &direction) == 0.0 {
                direction = uphill;
            }
        }
        let reached = self.along_ray(space, point, direction);
        let to_beat = reached.value + LEAST_GAIN * reached.value.abs();
        Some(projected.filter(|projected| projected.value > to_beat).unwrap_or(reached))
    }

    fn along_ray(&mut self, space: &Polytope, origin: &[f64], mut direction: Vec<f64>) -> LocalMaximum {
        let (length, size) = (magnitude(&direction).max(f64::MIN_POSITIVE), magnitude(origin));
        direction.iter_mut().for_each(|entry| *entry /= length);
        let place = |at: f64, point: &mut [f64]| {
            for (k, (from, rate)) in origin.iter().zip(&direction).enumerate() {
                let (moved, bound) = (from + at * rate, if *rate > 0.0 { space.upper[k] } else { space.lower[k] });
                point[k] = if (bound - moved).abs() <= ON_BOUND * (at * rate).abs() { bound } else { moved };
            }
            space.clamp(&mut point[..origin.len()]);
        };
        let line = LineSearch {
            ends: (0.0, space.longest_step(origin, &direction)),
            size,
            limit: self.limit,
            jumps: self.jumps,
        };
        let Maximum { at, value, end } = line.maximise(0.0, 0.1 * size.max(LEAST_SIZE), &mut |at| {
            place(at, &mut self.inputs);
            self.objective.jet(&self.inputs, &direction, &mut self.work)
        });
        let mut point = origin.to_vec();
        place(at, &mut point);
        Maximum { at: point, value, end }
    }

    /// A better point off one of the kinks, by the gradient on either side of it.
    fn leave_kink(&mut self, space: &Polytope, best: &LocalMaximum, kinks: &[Vec<f64>]) -> Option<LocalMaximum> {
        for (k, side) in (0..kinks.len()).flat_map(|k| [(k, 1.0), (k, -1.0)]) {
            let (mut others, mut across) = (kinks.to_vec(), best.at.clone());
            let (normal, steepness) = (others.remove(k), magnitude(&kinks[k]));
            let nudge = OFF_KINK * magnitude(&best.at).max(1.0 / steepness);
            add_scaled(&mut across, 0.01 * side * nudge / steepness, &normal);
            let (mut direction, noise) = self.gradient(&across);
            let mut half = cone(space, &best.at, &others);
            let coefficients = normal.iter().map(|entry| -side * entry).collect();
            half.rows.push(Row { coefficients, bound: 0.0, equality: false });
            if nudge.is_finite() && project(&half, &mut direction) && magnitude(&direction) > CLEAR_OF_NOISE * noise {
                let far_enough = nudge / magnitude(&direction);
                let mut beside = best.at.clone();
                add_scaled(&mut beside, far_enough.min(space.longest_step(&best.at, &direction)), &direction);
                space.clamp(&mut beside);
                if self.value(&beside) > best.value + TIED * best.value.abs() {
                    return Some(self.along_ray(space, &beside, direction));
                }
            }
        }
        None
    }
}

/// The directions from a point that stay in the space and on the kinks.
fn cone(space: &Polytope, point: &[f64], kinks: &[Vec<f64>]) -> Polytope {
    let side = |bounds: &[f64], open: f64| {
        let on_bound = |k: usize| (point[k] - bounds[k]).abs() <= ON_BOUND * point[k].abs();
        (0..point.len()).map(|k| if on_bound(k) { 0.0 } else { open }).collect()
    };
    let tight =
        |row: &&Row| row.equality || row.slack(point) <= ON_ROW * magnitude(&row.coefficients) * magnitude(point);
    let rows = space.rows.iter().filter(tight).map(|row| (&row.coefficients, row.equality));
    let rows = rows.chain(kinks.iter().filter(|normal| all_finite(normal)).map(|normal| (normal, true)));
    Polytope {
        lower: side(&space.lower, f64::NEG_INFINITY),
        upper: side(&space.upper, f64::INFINITY),
        rows: rows.map(|(normal, equality)| Row { coefficients: normal.clone(), bound: 0.0, equality }).collect(),
    }
}

/// The face of a cone that `direction` lies in.
fn face_of(cone: &Polytope, direction: &[f64]) -> Face {
    let near = ALONG * magnitude(direction);
    let free = direction.iter().enumerate().map(|(k, rate)| rate - cone.lower[k] > near && cone.upper[k] - rate > near);
    let kept =
        cone.rows.iter().filter(|row| row.equality || row.slack(direction) <= near * magnitude(&row.coefficients));
    Face::new(free.collect(), &kept.map(|row| &row.coefficients[..]).collect::<Vec<_>>())
}
