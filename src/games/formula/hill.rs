//! Climbs a follower's objective to a local peak of its space: an active-set Newton method, with
//! conjugate gradients on each face. Replies must be exact to rounding, which takes second derivatives.
//! Reference: Nocedal and Wright, "Numerical Optimization", 2006, chapters 7 and 16.

use super::line::{End, Stretch, Top};
use super::polytope::{Face, clamp, project, room, slack};
use crate::formula::{Formula, Workspace};
use crate::game::{Polytope, Row};
use crate::vector::{add_scaled, all_finite, distance, dot, magnitude};

/// A climb is given up after this many spells of steps.
const MAX_SPELLS: usize = 20;
/// A spell that gains less than this share of the payoff has only rounding left to chase.
const SETTLED: f64 = 1e-12;
/// The rounding error of a slope, as a share of its largest term.
const ROUNDING: f64 = 2e-15;
/// What stands for an infinite slope, as a multiple of the largest finite term.
const STEEP: f64 = 1e3;

/// A follower's objective, with everything but its own variables fixed.
pub struct Hill<'a> {
    pub objective: &'a Formula,
    /// Its own variables, and then the givens.
    pub inputs: Vec<f64>,
    pub work: Workspace,
    /// A climb that passes this size is taken to have no end.
    pub limit: f64,
}

#[derive(Clone)]
pub struct Peak {
    pub point: Vec<f64>,
    pub value: f64,
    pub end: End,
}

impl Hill<'_> {
    /// −∞ where it is undefined.
    pub fn value(&mut self, point: &[f64]) -> f64 {
        self.inputs[..point.len()].copy_from_slice(point);
        Some(self.objective.value(&self.inputs, &mut self.work))
            .filter(|value| value.is_finite())
            .unwrap_or(f64::NEG_INFINITY)
    }

    /// For one variable between `ends`.
    pub fn climb_interval(&mut self, ends: (f64, f64), start: f64) -> Peak {
        let stretch = Stretch { ends, size: 0.0, limit: self.limit };
        let Top { at, value, end } = stretch.climb(start, 0.01 * start.abs().max(1e-3), &mut |at| {
            self.inputs[0] = at;
            self.objective.jet(&self.inputs, &[1.0], &mut self.work)
        });
        Peak { point: vec![at], value, end }
    }

    /// From a point of the space at which the objective is defined.
    pub fn climb(&mut self, space: &Polytope, start: &[f64]) -> Peak {
        let mut peak = Peak { point: start.to_vec(), value: self.value(start), end: End::Peak };
        for _ in 0..MAX_SPELLS {
            let before = peak.value;
            if self.iterate(space, &mut peak) || peak.value - before <= SETTLED * peak.value.abs().max(1.0) {
                return peak;
            }
        }
        Peak { end: End::Unfinished, ..peak }
    }

    /// One spell of steps. Returns whether the climb has ended.
    fn iterate(&mut self, space: &Polytope, peak: &mut Peak) -> bool {
        let len = peak.point.len();
        for _ in 0..100 + 4 * len {
            let (gradient, noise) = self.gradient(&peak.point);
            let kinks = self.objective.kink_normals(&self.work, len);
            let open = cone(space, &peak.point, &kinks);
            let next = self.step(space, &peak.point, &open, &gradient, noise);
            // However short, a step that ends on a new constraint is progress.
            let moved = next.as_ref().is_some_and(|next| {
                distance(&next.point, &peak.point) > 1e-14 * magnitude(&peak.point)
                    || cone(space, &next.point, &kinks) != open
            });
            if let Some(next) = next {
                *peak = next;
            }
            if peak.end == End::Unbounded || magnitude(&peak.point) > self.limit {
                peak.end = End::Unbounded;
                return true;
            }
            if !moved {
                let Some(beside) = self.leave_kink(space, peak, &kinks) else { return true };
                *peak = beside;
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
    fn step(&mut self, space: &Polytope, point: &[f64], cone: &Polytope, gradient: &[f64], noise: f64) -> Option<Peak> {
        let mut face = face_of(cone, &vec![0.0; point.len()]);
        let mut uphill = face.along(gradient);
        // A constraint is let go only when little is left to gain on it, which prevents zigzags.
        let held = cone.rows.iter().any(|row| !row.equality) || cone.lower.contains(&0.0) || cone.upper.contains(&0.0);
        if held && magnitude(&uphill) < 0.1 * magnitude(gradient) {
            let mut steepest = gradient.to_vec();
            project(cone, &mut steepest);
            if magnitude(&uphill) < 0.1 * magnitude(&steepest) {
                face = face_of(cone, &steepest);
                uphill = face.along(gradient);
            }
        }
        // Only a row mixes one entry's rounding into another.
        let noise = if cone.rows.is_empty() { 0.0 } else { noise };
        if magnitude(&uphill) <= noise {
            return None;
        }
        let mut direction = self.newton(&face, &uphill, noise);
        let mut leap = None;
        if room(space, point, &direction) < 1.0 {
            // Projecting the whole step meets many bounds at once.
            let mut end = point.to_vec();
            add_scaled(&mut end, 1.0, &direction);
            leap = project(space, &mut end).then(|| Peak { value: self.value(&end), point: end, end: End::Peak });
            if room(cone, &vec![0.0; point.len()], &direction) == 0.0 {
                direction = uphill;
            }
        }
        let reached = self.follow(space, point, direction);
        Some(leap.filter(|leap| leap.value > reached.value + 1e-12 * reached.value.abs()).unwrap_or(reached))
    }

    /// Newton's step on a face, or a direction there along which the objective does not bend down.
    fn newton(&mut self, face: &Face, uphill: &[f64], noise: f64) -> Vec<f64> {
        let (mut step, mut residual, mut direction) = (vec![0.0; uphill.len()], uphill.to_vec(), uphill.to_vec());
        let mut sharpest = 0.0_f64;
        for _ in 0..2 * uphill.len() + 2 {
            let mut bend = vec![0.0; uphill.len()];
            self.objective.add_hessian_product(&mut self.work, &direction, &mut bend);
            let (bend, before) = (face.along(&bend), dot(&residual, &residual));
            let length = before / -dot(&direction, &bend);
            sharpest = sharpest.max(1.0 / length);
            // A bend this much slighter than another is only rounding.
            if !(length > 0.0 && length * sharpest < 1e12) {
                return face.along(&direction);
            }
            add_scaled(&mut step, length, &direction);
            add_scaled(&mut residual, length, &bend);
            if magnitude(&residual) <= noise.max(1e-12 * magnitude(uphill)) {
                break;
            }
            let keep = dot(&residual, &residual) / before;
            direction.iter_mut().zip(&residual).for_each(|(entry, fresh)| *entry = fresh + keep * *entry);
        }
        if all_finite(&step) && dot(&step, uphill) > 0.0 { face.along(&step) } else { uphill.to_vec() }
    }

    /// The peak along a ray.
    fn follow(&mut self, space: &Polytope, origin: &[f64], mut direction: Vec<f64>) -> Peak {
        let (length, size) = (magnitude(&direction).max(f64::MIN_POSITIVE), magnitude(origin));
        direction.iter_mut().for_each(|entry| *entry /= length);
        let place = |at: f64, point: &mut [f64]| {
            for (k, (from, rate)) in origin.iter().zip(&direction).enumerate() {
                let (moved, wall) = (from + at * rate, if *rate > 0.0 { space.upper[k] } else { space.lower[k] });
                point[k] = if (wall - moved).abs() <= 1e-15 * (at * rate).abs() { wall } else { moved };
            }
            clamp(space, &mut point[..origin.len()]);
        };
        let stretch = Stretch { ends: (0.0, room(space, origin, &direction)), size, limit: self.limit };
        let Top { at, value, end } = stretch.climb(0.0, 0.1 * size.max(1e-3), &mut |at| {
            place(at, &mut self.inputs);
            self.objective.jet(&self.inputs, &direction, &mut self.work)
        });
        let mut point = origin.to_vec();
        place(at, &mut point);
        Peak { point, value, end }
    }

    /// A better point off one of the kinks, by the gradient on either side of it.
    fn leave_kink(&mut self, space: &Polytope, peak: &Peak, kinks: &[Vec<f64>]) -> Option<Peak> {
        for (k, side) in (0..kinks.len()).flat_map(|k| [(k, 1.0), (k, -1.0)]) {
            let (mut others, mut across) = (kinks.to_vec(), peak.point.clone());
            let (normal, steepness) = (others.remove(k), magnitude(&kinks[k]));
            let nudge = 1e-7 * magnitude(&peak.point).max(1.0 / steepness);
            add_scaled(&mut across, 0.01 * side * nudge / steepness, &normal);
            let (mut direction, noise) = self.gradient(&across);
            let mut half = cone(space, &peak.point, &others);
            let coefficients = normal.iter().map(|entry| -side * entry).collect();
            half.rows.push(Row { coefficients, bound: 0.0, equality: false });
            if nudge.is_finite() && project(&half, &mut direction) && magnitude(&direction) > 1e6 * noise {
                let far_enough = nudge / magnitude(&direction);
                let mut beside = peak.point.clone();
                add_scaled(&mut beside, far_enough.min(room(space, &peak.point, &direction)), &direction);
                clamp(space, &mut beside);
                if self.value(&beside) > peak.value + 1e-14 * peak.value.abs() {
                    return Some(self.follow(space, &beside, direction));
                }
            }
        }
        None
    }
}

/// The directions from a point that stay in the space and on the kinks.
fn cone(space: &Polytope, point: &[f64], kinks: &[Vec<f64>]) -> Polytope {
    let side = |walls: &[f64], open: f64| {
        point
            .iter()
            .zip(walls)
            .map(|(own, wall)| if (own - wall).abs() <= 1e-15 * own.abs() { 0.0 } else { open })
            .collect()
    };
    let tight =
        |row: &&Row| row.equality || slack(row, point) <= 1e-13 * magnitude(&row.coefficients) * magnitude(point);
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
    let near = 1e-9 * magnitude(direction);
    let free = direction.iter().enumerate().map(|(k, rate)| rate - cone.lower[k] > near && cone.upper[k] - rate > near);
    let kept =
        cone.rows.iter().filter(|row| row.equality || slack(row, direction) <= near * magnitude(&row.coefficients));
    Face::new(free.collect(), &kept.map(|row| &row.coefficients[..]).collect::<Vec<_>>())
}
