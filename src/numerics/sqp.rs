//! A local minimum of a small smooth program, to rounding accuracy: sequential quadratic programming with exact Hessians.
//! Reference: Nocedal and Wright, "Numerical Optimization", 2006, chapter 18.
//!
//! Unlike SLSQP it takes equations that depend on each other, and solves a linear program in two or three steps.

use super::quadratic_program::{Constraint, Metric, minimise};
use crate::vector::{add_scaled, all_finite, dot, magnitude, negated, unit_vector};

const MAX_ITERATIONS: usize = 70;
/// Steps towards the constraints alone, where their linearisations contradict each other.
const MAX_RESTORATIONS: usize = 12;
const MAX_HALVINGS: i32 = 16;
/// A constraint holds if it is off by less than this share of its terms.
const FEASIBILITY: f64 = 1e-11;
/// A value's rounding error, as a share of its terms.
const ROUNDING: f64 = 4e-15;
/// A step below this share of the point's size is the last.
const LAST_STEP: f64 = 1e-10;
/// A step below this share gains less than the penalty on the constraints' tolerance, so that penalty is waived, as long as
/// the step is shorter than the last by the next factor.
const SHORT_STEP: f64 = 1e-5;
const CONVERGING: f64 = 0.1;
/// A proximal term keeps steps to a radius, in shares of the point's size.
const FIRST_RADIUS: f64 = 1.0;
/// It grows past this only while steps do not shrink, since rounding grows with it.
const USUAL_RADIUS: f64 = 1e4;
/// What stands for an infinite slope.
const STEEP: f64 = 1e8;
/// A whole step lets the radius grow so many times, and a failed one cuts it to this share.
const RADIUS_GROWTH: f64 = 30.0;
const RADIUS_CUT: f64 = 0.01;
/// A step that fails within this radius has only rounding left to gain.
const LEAST_RADIUS: f64 = 1e-6;
/// The merit function is exact only with each penalty above its multiplier. This is the factor.
const PENALTY_FACTOR: f64 = 1.5;
/// A constraint with no multiplier still weighs this share of the cost's slope.
const LEAST_PENALTY: f64 = 1e-3;
/// A step must gain this share of what its slope predicts: Armijo's condition.
const SUFFICIENT_FALL: f64 = 1e-4;
/// A restoration must leave less than this share of the squared violation.
const RESTORED_SHARE: f64 = 0.97;
/// Keeps a restoration's step finite where the broken constraints depend on each other.
const RESTORATION_DAMPING: f64 = 1e-4;

/// A cost, and then constraints that must be at most 0 or equal to it. Variables should be of about 1.
pub trait Smooth {
    fn values(&mut self, point: &[f64]) -> Vec<f64>;

    /// With the Hessian of the functions' weighted sum.
    fn expand(&mut self, point: &[f64], weights: &[f64]) -> Expansion;
}

pub struct Expansion {
    pub values: Vec<f64>,
    /// The size of the terms that each value is made of.
    pub sizes: Vec<f64>,
    /// Row by row, as is the Hessian.
    pub gradients: Vec<f64>,
    pub hessian: Vec<f64>,
}

pub struct Sqp<'a> {
    pub functions: &'a mut dyn Smooth,
    pub bounds: &'a [(f64, f64)],
    /// One for each constraint.
    pub equalities: &'a [bool],
    /// Whether all constraints are linear, so that one linearisation shows if they can be met.
    pub linear: bool,
}

impl Sqp<'_> {
    /// Moves `point`, within its bounds, as far downhill as it gets. Returns the cost if the constraints hold there.
    pub fn minimise(&mut self, point: &mut [f64]) -> Option<f64> {
        let (count, size) = (self.equalities.len(), point.len());
        let axes: Vec<Vec<f64>> =
            (0..size).map(|k| unit_vector(size, k)).flat_map(|axis| [negated(&axis), axis]).collect();
        let (mut weights, mut penalties) = (unit_vector(count + 1, 0), vec![0.0; count]);
        let (mut radius, mut last_length, mut restorations, mut ended) = (FIRST_RADIUS, f64::INFINITY, 0, size == 0);
        self.advance(point, &vec![0.0; size], 0.0);
        let mut best = None;
        for iteration in 0..=MAX_ITERATIONS {
            let Some(here) = self.expand(point, &weights) else { break };
            let feasible = (0..count).all(|c| self.excess(c, &here.values) <= FEASIBILITY * here.sizes[c + 1]);
            if feasible && best.as_ref().is_none_or(|(cost, _)| ended || here.values[0] <= *cost) {
                best = Some((here.values[0], point.to_vec()));
            }
            if (ended && (feasible || size == 0)) || iteration == MAX_ITERATIONS {
                break;
            }
            let (gradient, scale) = (&here.gradients[..size], magnitude(point).max(1.0));
            let rows = self.linearised(&here, &here.values, point, &axes);
            // After the last step downhill, what is left is to land on the constraints.
            let (metric, pull) = if ended {
                (Metric::euclidean(size), vec![0.0; size])
            } else {
                self.convexified(&here, &weights, radius * scale)?
            };
            let Some((step, multipliers)) = minimise(metric.clone(), &pull, &rows) else {
                restorations += 1;
                if self.linear || feasible || restorations > MAX_RESTORATIONS || !self.restore(point, &here, &rows) {
                    break;
                }
                (weights, ended) = (unit_vector(count + 1, 0), false);
                continue;
            };
            let length = magnitude(&step);
            if ended || length <= LAST_STEP * scale {
                restorations += usize::from(ended);
                if restorations > MAX_RESTORATIONS {
                    break;
                }
                self.advance(point, &step, 1.0);
                ended = true;
                continue;
            }
            weights[1..].copy_from_slice(&multipliers[..count]);
            let steepness = Some(magnitude(gradient)).filter(|slope| *slope > 0.0).unwrap_or(1.0);
            for (c, penalty) in penalties.iter_mut().enumerate() {
                let least = PENALTY_FACTOR * multipliers[c].abs()
                    + LEAST_PENALTY * steepness
                        / magnitude(rows[c].normal).max(here.sizes[c + 1] / scale).max(f64::MIN_POSITIVE);
                *penalty = least.max(least.midpoint(*penalty)).min(1e100);
            }
            let (penalty_term, rise) = (self.penalty_term(&penalties, &here.values), dot(gradient, &step));
            if penalty_term > 0.0 && rise > 0.5 * penalty_term {
                penalties.iter_mut().for_each(|penalty| *penalty *= 2.0 * rise / penalty_term);
            }
            let correct = |this: &Self, values: &[f64]| {
                let shifted: Vec<f64> = values
                    .iter()
                    .zip(here.gradients.chunks(size))
                    .map(|(value, row)| value - dot(row, &step))
                    .collect();
                minimise(metric.clone(), &pull, &this.linearised(&here, &shifted, point, &axes)).map(|(step, _)| step)
            };
            let is_short = feasible && length <= (SHORT_STEP * scale).min(CONVERGING * last_length);
            let rounding = if is_short { FEASIBILITY } else { ROUNDING };
            let Some((next, share)) = self.line_search(point, &here, &step, (&penalties, rounding), correct) else {
                (radius, ended) = (RADIUS_CUT * radius.min(length / scale), radius < LEAST_RADIUS);
                continue;
            };
            point.copy_from_slice(&next);
            radius = match share {
                1.0 if length >= 0.5 * last_length => RADIUS_GROWTH * radius.min(USUAL_RADIUS * USUAL_RADIUS),
                1.0 => (RADIUS_GROWTH * radius).min(USUAL_RADIUS),
                _ => (0.5 * radius).min(4.0 * share.sqrt() * length / scale),
            };
            last_length = share * length;
        }
        let (cost, found) = best?;
        point.copy_from_slice(&found);
        Some(cost)
    }

    fn expand(&mut self, point: &[f64], weights: &[f64]) -> Option<Expansion> {
        let mut here = self.functions.expand(point, weights);
        here.gradients
            .iter_mut()
            .filter(|slope| !slope.is_finite())
            .for_each(|slope| *slope = if slope.is_nan() { 0.0 } else { STEEP.copysign(*slope) });
        here.hessian.iter_mut().filter(|entry| !entry.is_finite()).for_each(|entry| *entry = 0.0);
        all_finite(&here.values).then_some(here)
    }

    fn excess(&self, constraint: usize, values: &[f64]) -> f64 {
        if self.equalities[constraint] { values[constraint + 1].abs() } else { values[constraint + 1].max(0.0) }
    }

    fn penalty_term(&self, penalties: &[f64], values: &[f64]) -> f64 {
        penalties.iter().enumerate().map(|(c, penalty)| penalty * self.excess(c, values)).sum()
    }

    /// A variable that comes within rounding of a bound is put on it.
    fn advance(&self, point: &mut [f64], step: &[f64], share: f64) {
        for ((entry, change), &(lower, upper)) in point.iter_mut().zip(step).zip(self.bounds) {
            let (moved, near) =
                (*entry + share * change, FEASIBILITY * entry.abs().max(share * magnitude(step)).max(1e-2));
            *entry = if moved <= lower + near {
                lower
            } else if moved >= upper - near {
                upper
            } else {
                moved
            };
        }
    }

    /// On a step: the constraints as they would be with these `values`, and then the bounds.
    fn linearised<'b>(
        &self,
        here: &'b Expansion,
        values: &[f64],
        point: &[f64],
        axes: &'b [Vec<f64>],
    ) -> Vec<Constraint<'b>> {
        let rows = here.gradients.chunks(point.len()).enumerate().skip(1).map(|(k, normal)| Constraint {
            normal,
            bound: if values[k].abs() <= ROUNDING * here.sizes[k] { 0.0 } else { -values[k] },
            equality: self.equalities[k - 1],
            tolerance: 0.5 * FEASIBILITY * here.sizes[k],
        });
        let rooms = point.iter().zip(self.bounds).flat_map(|(entry, (lower, upper))| [entry - lower, upper - entry]);
        let sides = axes.iter().zip(rooms).filter(|(_, room)| room.is_finite());
        rows.chain(sides.map(|(normal, bound)| Constraint {
            normal,
            bound,
            equality: false,
            tolerance: 0.1 * FEASIBILITY,
        }))
        .collect()
    }

    /// The subproblem's Hessian and gradient. Squares of the binding constraints change nothing along them, and often make
    /// the Hessian convex, so they are tried before a larger proximal term is.
    fn convexified(&self, here: &Expansion, weights: &[f64], radius: f64) -> Option<(Metric, Vec<f64>)> {
        let (size, curvature) = (self.bounds.len(), magnitude(&here.hessian));
        let (mut pull, mut hessian) = (here.gradients[..size].to_vec(), here.hessian.clone());
        let mut shift =
            Some((magnitude(&pull) / radius).max(1e-12 * curvature)).filter(|shift| *shift > 1e-150).unwrap_or(1.0);
        for attempt in 0..40 {
            if let Some(metric) = Metric::new(&hessian, size, shift) {
                return Some((metric, pull));
            }
            if attempt > 0 {
                shift = (8.0 * shift).max(1e-5 * curvature);
                continue;
            }
            let rows = here.gradients.chunks(size).enumerate().skip(1);
            for (k, normal) in
                rows.filter(|&(k, normal)| (self.equalities[k - 1] || weights[k] > 0.0) && magnitude(normal) > 1e-100)
            {
                let weight = 100.0 * curvature / dot(normal, normal);
                hessian.chunks_mut(size).zip(normal).for_each(|(row, entry)| add_scaled(row, weight * entry, normal));
                add_scaled(&mut pull, weight * here.values[k], normal);
            }
        }
        None
    }

    /// The next point, and the share of the step that led there. `correct` is the second-order correction of a whole step.
    fn line_search(
        &mut self,
        point: &[f64],
        here: &Expansion,
        step: &[f64],
        (penalties, rounding): (&[f64], f64),
        correct: impl Fn(&Self, &[f64]) -> Option<Vec<f64>>,
    ) -> Option<(Vec<f64>, f64)> {
        let penalty_term = self.penalty_term(penalties, &here.values);
        let noise = ROUNDING * here.sizes[0] + rounding * dot(penalties, &here.sizes[1..]);
        let predicted = (dot(&here.gradients[..point.len()], step) - penalty_term).min(0.0);
        let attempt = |this: &mut Self, step: &[f64], share: f64| {
            let mut trial = point.to_vec();
            this.advance(&mut trial, step, share);
            let values = this.functions.values(&trial);
            let merit = values[0] + this.penalty_term(penalties, &values);
            if all_finite(&values)
                && merit <= here.values[0] + penalty_term + SUFFICIENT_FALL * share * predicted + noise
            {
                Ok((trial, share))
            } else {
                Err(values)
            }
        };
        let overshot = match attempt(self, step, 1.0) {
            Ok(found) => return Some(found),
            Err(values) => values,
        };
        let corrected = (!self.linear && all_finite(&overshot)).then(|| correct(self, &overshot)).flatten();
        corrected
            .and_then(|corrected| attempt(self, &corrected, 1.0).ok())
            .or_else(|| (1..MAX_HALVINGS).find_map(|halvings| attempt(self, step, 0.5_f64.powi(halvings)).ok()))
    }

    /// A Gauss-Newton step on the broken constraints. Returns whether it made them noticeably less so.
    fn restore(&mut self, point: &mut [f64], here: &Expansion, rows: &[Constraint]) -> bool {
        let (size, count) = (point.len(), self.equalities.len());
        let weights: Vec<f64> = (0..count)
            .map(|c| magnitude(rows[c].normal).max(here.sizes[c + 1] / magnitude(point).max(1.0)).max(1e-100).powi(-2))
            .collect();
        let squares =
            |this: &Self, values: &[f64]| (0..count).map(|c| weights[c] * this.excess(c, values).powi(2)).sum::<f64>();
        let (mut hessian, mut pull) = (vec![0.0; size * size], vec![0.0; size]);
        for c in (0..count).filter(|&c| self.equalities[c] || here.values[c + 1] > 0.0) {
            hessian
                .chunks_mut(size)
                .zip(rows[c].normal)
                .for_each(|(row, entry)| add_scaled(row, weights[c] * entry, rows[c].normal));
            add_scaled(&mut pull, weights[c] * here.values[c + 1], rows[c].normal);
        }
        let Some((step, _)) =
            Metric::new(&hessian, size, RESTORATION_DAMPING).and_then(|metric| minimise(metric, &pull, &rows[count..]))
        else {
            return false;
        };
        let (before, start) = (squares(self, &here.values), point.to_vec());
        (0..6).any(|halvings| {
            point.copy_from_slice(&start);
            self.advance(point, &step, 0.5_f64.powi(halvings));
            let values = self.functions.values(point);
            all_finite(&values) && squares(self, &values) < RESTORED_SHARE * before
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each function is c + a x + b y + p x² + q y².
    struct Quadrics(Vec<[f64; 5]>);

    impl Smooth for Quadrics {
        fn values(&mut self, point: &[f64]) -> Vec<f64> {
            self.0
                .iter()
                .map(|terms| dot(terms, &[1.0, point[0], point[1], point[0].powi(2), point[1].powi(2)]))
                .collect()
        }

        fn expand(&mut self, point: &[f64], weights: &[f64]) -> Expansion {
            let values = self.values(point);
            let gradients =
                self.0.iter().flat_map(|terms| [0, 1].map(|k| terms[k + 1] + 2.0 * terms[k + 3] * point[k])).collect();
            let curvature = |k: usize| self.0.iter().zip(weights).map(|(terms, weight)| 2.0 * weight * terms[k]).sum();
            Expansion {
                values,
                sizes: vec![1.0; weights.len()],
                gradients,
                hessian: vec![curvature(3), 0.0, 0.0, curvature(4)],
            }
        }
    }

    fn solved(functions: &[[f64; 5]], equalities: &[bool]) -> Option<[f64; 2]> {
        let mut point = [0.3, 2.0];
        Sqp { functions: &mut Quadrics(functions.to_vec()), bounds: &[(0.0, 9.0); 2], equalities, linear: false }
            .minimise(&mut point)?;
        Some(point.map(|entry| (1e10 * entry).round() / 1e10))
    }

    #[test]
    fn it_solves_linear_curved_and_concave_programs_with_repeated_equations() {
        let (line, disc) = ([-4.0, 1.0, 1.0, 0.0, 0.0], [-25.0, 0.0, 0.0, 1.0, 1.0]);
        assert_eq!(solved(&[[0.0, -2.0, -1.0, 0.0, 0.0], line], &[false]), Some([4.0, 0.0]));
        assert_eq!(solved(&[[0.0, -3.0, -4.0, 0.0, 0.0], disc], &[false]), Some([3.0, 4.0]));
        assert_eq!(solved(&[[0.0, 0.0, 0.0, 3.0, -1.0], line, line], &[true, true]), Some([0.0, 4.0]));
        assert_eq!(solved(&[[0.0, 0.0, 0.0, 1.0, 1.0], line, line], &[true, true]), Some([2.0, 2.0]));
        assert_eq!(solved(&[[0.0; 5], disc, [-1.0, 1.0, 1.0, 0.0, 0.0]], &[true, false]), None);
    }
}
