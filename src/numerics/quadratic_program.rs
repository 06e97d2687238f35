//! A strictly convex quadratic program, with its multipliers, by a dual active-set method.
//! Reference: Goldfarb and Idnani, "A numerically stable dual method for solving strictly convex quadratic programs", 1983.
//!
//! Constraints may repeat or depend on each other, as the conditions of a degenerate equilibrium do. Interior-point
//! libraries take those too, but stop short of the constraints, and a tie must be met to rounding.
//!
//! The method asks its linear algebra of a [`Factorisation`]. A dense one is here, for any Hessian.

use crate::vector::{add_scaled, dot, magnitude, negated, norm};

/// A constraint that is less than this share new, in the Hessian's metric, depends on the active ones.
pub(super) const LEAST_NOVELTY: f64 = 1e-10;
/// The rounding error of the point, as a share of the largest that it has been.
const ROUNDING: f64 = 1e-15;
/// A pivot below this share of its diagonal entry is rounding.
const LEAST_PIVOT: f64 = 1e-13;

/// `normal`ᵀ x ≤ `bound`, or = `bound`.
#[derive(Clone, Copy)]
pub struct Constraint<'a> {
    pub normal: &'a [f64],
    pub bound: f64,
    pub equality: bool,
    /// It may be broken by this much where the others leave no way to meet it.
    pub tolerance: f64,
}

/// The rows of L⁻¹, where L Lᵀ is a Hessian.
#[derive(Clone)]
pub struct Metric {
    rows: Vec<f64>,
    size: usize,
}

impl Metric {
    /// From a symmetric matrix plus `shift` on its diagonal. `None` unless that is positive definite.
    pub fn new(hessian: &[f64], size: usize, shift: f64) -> Option<Self> {
        let (mut factor, mut rows) = (vec![0.0; size * size], vec![0.0; size * size]);
        for r in 0..size {
            for c in 0..r {
                let known = dot(&factor[r * size..][..c], &factor[c * size..][..c]);
                factor[r * size + c] = (hessian[r * size + c] - known) / factor[c * size + c];
            }
            let (diagonal, left) = (hessian[r * size + r] + shift, &factor[r * size..][..r]);
            let pivot = Some(diagonal - dot(left, left)).filter(|pivot| *pivot > LEAST_PIVOT * diagonal.abs())?.sqrt();
            let (earlier, row) = rows[..(r + 1) * size].split_at_mut(r * size);
            row[r] = 1.0 / pivot;
            earlier.chunks(size).zip(left).for_each(|(other, weight)| add_scaled(row, -weight / pivot, other));
            factor[r * size + r] = pivot;
        }
        Some(Self { rows, size })
    }

    pub fn euclidean(size: usize) -> Self {
        Self { rows: (0..size * size).map(|k| f64::from(k % (size + 1) == 0)).collect(), size }
    }

    fn row(&self, r: usize) -> &[f64] {
        &self.rows[r * self.size..][..self.size]
    }

    /// Turns rows `first` and `first + 1` so that the pair (a, b) would become (length, 0). Returns the cosine and sine.
    fn rotate(&mut self, first: usize, a: f64, b: f64) -> (f64, f64) {
        let length = (a * a + b * b).sqrt();
        let (cosine, sine) = if length > 0.0 { (a / length, b / length) } else { (1.0, 0.0) };
        let (upper, lower) = self.rows[first * self.size..][..2 * self.size].split_at_mut(self.size);
        upper.iter_mut().zip(lower).for_each(|(a, b)| (*a, *b) = (cosine * *a + sine * *b, cosine * *b - sine * *a));
        (cosine, sine)
    }
}

/// The normals of the active constraints, in the order in which they entered. Lengths are in the Hessian's metric.
pub(super) trait Factorisation {
    /// Splits an entering normal into a sum of the active ones and a part that is new. Returns the weights of the sum,
    /// and the squared lengths of the new part and of the whole.
    fn split(&mut self, normal: &[f64]) -> (Vec<f64>, f64, f64);

    /// Moves `point` along the active constraints, against the new part of the last split.
    fn slide(&self, point: &mut [f64], step: f64);

    /// Makes the last normal that was split active. `variable` says that it is a bound's.
    fn hold(&mut self, normal: &[f64], variable: Option<usize>);

    fn release(&mut self, place: usize);
}

/// The metric, turned so that its first rows span the active normals.
struct Triangular {
    metric: Metric,
    /// The active normals in that basis, without their trailing zeros.
    columns: Vec<Vec<f64>>,
    entering: Vec<f64>,
}

impl Factorisation for Triangular {
    fn split(&mut self, normal: &[f64]) -> (Vec<f64>, f64, f64) {
        self.entering = (0..normal.len()).map(|r| dot(self.metric.row(r), normal)).collect();
        let (known, new) = self.entering.split_at(self.columns.len());
        let mut weights = known.to_vec();
        for (k, column) in self.columns.iter().enumerate().rev() {
            weights[k] /= column[k];
            let weight = weights[k];
            add_scaled(&mut weights[..k], -weight, column);
        }
        (weights, dot(new, new), dot(&self.entering, &self.entering))
    }

    fn slide(&self, point: &mut [f64], step: f64) {
        (self.columns.len()..point.len()).for_each(|r| add_scaled(point, -step * self.entering[r], self.metric.row(r)));
    }

    fn hold(&mut self, _: &[f64], _: Option<usize>) {
        let mut column = std::mem::take(&mut self.entering);
        for r in (self.columns.len()..column.len() - 1).rev() {
            if column[r + 1] != 0.0 {
                let (cosine, sine) = self.metric.rotate(r, column[r], column[r + 1]);
                column[r] = cosine * column[r] + sine * column[r + 1];
            }
        }
        column.truncate(self.columns.len() + 1);
        self.columns.push(column);
    }

    fn release(&mut self, place: usize) {
        self.columns.remove(place);
        for r in place..self.columns.len() {
            let (cosine, sine) = self.metric.rotate(r, self.columns[r][r], self.columns[r][r + 1]);
            for column in &mut self.columns[r..] {
                (column[r], column[r + 1]) =
                    (cosine * column[r] + sine * column[r + 1], cosine * column[r + 1] - sine * column[r]);
            }
            self.columns[r].pop();
        }
    }
}

/// The multipliers of `gradient`'s projection on the directions d with nᵀ d ≤ 0 for each normal n, or = 0 where its flag is set.
pub fn projection_multipliers<'a>(
    gradient: &[f64],
    normals: impl Iterator<Item = (&'a [f64], bool)>,
    tolerance: f64,
) -> Option<Vec<f64>> {
    let cone: Vec<_> =
        normals.map(|(normal, equality)| Constraint { normal, bound: 0.0, equality, tolerance }).collect();
    minimise(Metric::euclidean(gradient.len()), &negated(gradient), &cone).map(|(_, multipliers)| multipliers)
}

/// Minimises ½ xᵀ H x + `gradient`ᵀ x. Returns x, and multipliers whose sum of normals cancels the gradient there.
/// `None` if no point meets the constraints.
pub fn minimise(metric: Metric, gradient: &[f64], constraints: &[Constraint]) -> Option<(Vec<f64>, Vec<f64>)> {
    let mut point = vec![0.0; gradient.len()];
    (0..gradient.len()).for_each(|r| add_scaled(&mut point, -dot(metric.row(r), gradient), metric.row(r)));
    let mut factors = Triangular { metric, columns: Vec::new(), entering: Vec::new() };
    let mut multipliers = vec![0.0; constraints.len()];
    for held in meet_constraints(&mut factors, constraints, (&[], &[]), &mut point)? {
        multipliers[held.index] = held.sign * held.multiplier;
    }
    Some((point, multipliers))
}

/// A constraint that is met with equality, or is on its way there.
pub(super) struct Active {
    /// The bounds are numbered by their variables, after the constraints.
    index: usize,
    /// Turns the normal outwards.
    sign: f64,
    /// Of the normal.
    length: f64,
    equality: bool,
    multiplier: f64,
}

/// Moves `point` from the unconstrained minimum to the constrained one, and returns what is active there. `None` if no point
/// meets the constraints. The bounds may be left empty; a variable that one holds is exactly on it.
pub(super) fn meet_constraints(
    factors: &mut impl Factorisation,
    constraints: &[Constraint],
    (lower, upper): (&[f64], &[f64]),
    point: &mut [f64],
) -> Option<Vec<Active>> {
    let lengths: Vec<f64> = constraints.iter().map(|constraint| norm(constraint.normal)).collect();
    let (mut active, mut normal) = (Vec::<Active>::new(), Vec::new());
    let (mut settled, mut reach) = (vec![false; constraints.len() + lower.len()], 0.0_f64);
    for _ in 0..8 * (point.len() + constraints.len()) + 1 {
        reach = reach.max(magnitude(point));
        let mut worst = None;
        let mut weigh = |index: usize, sign: f64, excess: f64, length: f64, equality: bool| {
            let urgency = || (equality, excess / length);
            if excess > ROUNDING * reach * length
                && !settled[index]
                && worst.as_ref().is_none_or(|(most, _, _)| urgency() > *most)
            {
                worst = Some((urgency(), excess, Active { index, sign, length, equality, multiplier: 0.0 }));
            }
        };
        for (index, constraint) in constraints.iter().enumerate().filter(|(index, _)| !settled[*index]) {
            let excess = dot(constraint.normal, point) - constraint.bound;
            let sign = if constraint.equality { excess.signum() } else { 1.0 };
            weigh(index, sign, sign * excess, lengths[index], constraint.equality);
        }
        for (k, (value, (lower, upper))) in point.iter().zip(lower.iter().zip(upper)).enumerate() {
            let (sign, excess) = if value > upper { (1.0, value - upper) } else { (-1.0, lower - value) };
            weigh(constraints.len() + k, sign, excess, 1.0, false);
        }
        let Some((_, mut excess, mut entering)) = worst else { return Some(active) };
        let Active { index, sign, length, .. } = entering;
        let (variable, mut tolerance) = (index.checked_sub(constraints.len()), 1e3 * ROUNDING * reach * length);
        settled[index] = true;
        normal.clear();
        if let Some(k) = variable {
            normal.resize(point.len(), 0.0);
            normal[k] = sign;
        } else {
            normal.extend(constraints[index].normal.iter().map(|entry| sign * entry));
            tolerance += constraints[index].tolerance;
        }
        loop {
            // Each active multiplier falls at its rate as the entering one grows.
            let (rates, new, whole) = factors.split(&normal);
            let room = (new > LEAST_NOVELTY.powi(2) * whole).then_some(new);
            if room.is_none() && entering.multiplier == 0.0 && excess <= tolerance {
                break;
            }
            let (mut step, mut released) = (room.map_or(f64::INFINITY, |room| excess / room), None);
            for (place, (other, rate)) in active.iter().zip(&rates).enumerate() {
                if !other.equality && rate * other.length > LEAST_NOVELTY * length && other.multiplier / rate < step {
                    (step, released) = ((other.multiplier / rate).max(0.0), Some(place));
                }
            }
            if !step.is_finite() {
                return None;
            }
            active.iter_mut().zip(&rates).for_each(|(other, rate)| other.multiplier -= step * rate);
            entering.multiplier += step;
            if let Some(room) = room {
                factors.slide(point, step);
                excess -= step * room;
            }
            let Some(place) = released else {
                factors.hold(&normal, variable);
                if let Some(k) = variable {
                    point[k] = if sign > 0.0 { upper[k] } else { lower[k] };
                }
                active.push(entering);
                break;
            };
            factors.release(place);
            active.remove(place);
            // One that was let pass may depend on the released one.
            settled.fill(false);
            active.iter().map(|other| other.index).chain([index]).for_each(|other| settled[other] = true);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn answers_to_degenerate_programs_meet_the_optimality_conditions() {
        let mut random = Random::new(4);
        for round in 0..400 {
            let mut whole =
                |count: usize| -> Vec<f64> { (0..count).map(|_| (4.0 * random.uniform() - 2.0).round()).collect() };
            let (root, gradient, normals, inside) = (whole(16), whole(4), whole(36), whole(4));
            let hessian: Vec<f64> = (0..16)
                .map(|k| dot(&root[k / 4 * 4..][..4], &root[k % 4 * 4..][..4]) + f64::from(k % 5 == 0) * 0.01)
                .collect();
            let through = |(k, normal)| Constraint {
                normal,
                bound: dot(normal, &inside) + f64::from(k > 5),
                equality: k < round % 4,
                tolerance: 1e-12,
            };
            let constraints: Vec<Constraint> = normals.chunks(4).enumerate().map(through).collect();
            let (point, multipliers) =
                minimise(Metric::new(&hessian, 4, 0.0).unwrap(), &gradient, &constraints).unwrap();
            let mut slope: Vec<f64> =
                hessian.chunks(4).zip(&gradient).map(|(row, own)| dot(row, &point) + own).collect();
            for (constraint, &multiplier) in constraints.iter().zip(&multipliers) {
                let excess = dot(constraint.normal, &point) - constraint.bound;
                assert!(excess < 1e-9 && (multiplier * excess).abs() < 1e-7, "round {round}");
                assert!(if constraint.equality { excess > -1e-9 } else { multiplier > -1e-9 }, "round {round}");
                add_scaled(&mut slope, multiplier, constraint.normal);
            }
            assert!(magnitude(&slope) < 1e-7, "round {round}");
        }
    }

    #[test]
    fn it_tells_an_empty_set_and_a_saddle() {
        let below = |normal, bound| Constraint { normal, bound, equality: false, tolerance: 1e-9 };
        assert!(minimise(Metric::euclidean(1), &[0.0], &[below(&[1.0], 1.0), below(&[-1.0], -1.1)]).is_none());
        assert!(minimise(Metric::euclidean(1), &[0.0], &[below(&[1.0], 1.0), below(&[-1.0], -1.0 - 1e-10)]).is_some());
        assert!(Metric::new(&[1.0, 2.0, 2.0, 1.0], 2, 0.5).is_none());
    }
}
