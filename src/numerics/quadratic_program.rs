//! A strictly convex quadratic program, with its multipliers, by a dual active-set method.
//! Reference: Goldfarb and Idnani, "A numerically stable dual method for solving strictly convex quadratic programs", 1983.
//!
//! Constraints may repeat or depend on each other, as the conditions of a degenerate equilibrium do. Interior-point
//! libraries take those too, but stop short of the constraints, and a tie must be met to rounding.

use crate::vector::{add_scaled, dot, magnitude, negated, norm};

/// A constraint that is less than this share new, in the Hessian's metric, depends on the active ones.
const LEAST_NOVELTY: f64 = 1e-10;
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

/// A constraint that holds with equality, with its column of the triangular factor.
struct Active {
    index: usize,
    sign: f64,
    multiplier: f64,
    column: Vec<f64>,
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
pub fn minimise(mut metric: Metric, gradient: &[f64], constraints: &[Constraint]) -> Option<(Vec<f64>, Vec<f64>)> {
    let size = gradient.len();
    let (mut point, mut active) = (vec![0.0; size], Vec::<Active>::new());
    (0..size).for_each(|r| add_scaled(&mut point, -dot(metric.row(r), gradient), metric.row(r)));
    let lengths: Vec<f64> = constraints.iter().map(|constraint| norm(constraint.normal)).collect();
    let (mut settled, mut reach) = (vec![false; constraints.len()], 0.0_f64);
    for _ in 0..8 * (size + constraints.len()) + 1 {
        reach = reach.max(magnitude(&point));
        let mut worst = None;
        for (index, constraint) in constraints.iter().enumerate().filter(|(index, _)| !settled[*index]) {
            let excess = dot(constraint.normal, &point) - constraint.bound;
            let broken = if constraint.equality { excess.abs() } else { excess };
            let urgency = (constraint.equality, broken / lengths[index]);
            if broken > ROUNDING * reach * lengths[index] && worst.is_none_or(|(most, _, _)| urgency > most) {
                worst = Some((urgency, index, excess));
            }
        }
        let Some((_, index, excess)) = worst else {
            let mut multipliers = vec![0.0; constraints.len()];
            active.iter().for_each(|held| multipliers[held.index] = held.sign * held.multiplier);
            return Some((point, multipliers));
        };
        settled[index] = true;
        let (constraint, sign, mut excess, mut multiplier) = (&constraints[index], excess.signum(), excess.abs(), 0.0);
        loop {
            let held = active.len();
            let mut column: Vec<f64> = (0..size).map(|r| sign * dot(metric.row(r), constraint.normal)).collect();
            let room = Some(dot(&column[held..], &column[held..]))
                .filter(|room| *room > LEAST_NOVELTY.powi(2) * dot(&column, &column));
            if room.is_none()
                && multiplier == 0.0
                && excess <= constraint.tolerance + 1e3 * ROUNDING * reach * lengths[index]
            {
                break;
            }
            // The rate at which each active multiplier falls as the new one grows.
            let mut rates = column[..held].to_vec();
            for (k, other) in active.iter().enumerate().rev() {
                rates[k] /= other.column[k];
                let rate = rates[k];
                add_scaled(&mut rates[..k], -rate, &other.column);
            }
            let (mut step, mut released) = (room.map_or(f64::INFINITY, |room| excess / room), None);
            for (k, other) in active.iter().enumerate().filter(|(_, other)| !constraints[other.index].equality) {
                if rates[k] * lengths[other.index] > LEAST_NOVELTY * lengths[index]
                    && other.multiplier / rates[k] < step
                {
                    (step, released) = ((other.multiplier / rates[k]).max(0.0), Some(k));
                }
            }
            if !step.is_finite() {
                return None;
            }
            active.iter_mut().zip(&rates).for_each(|(other, rate)| other.multiplier -= step * rate);
            multiplier += step;
            if let Some(room) = room {
                (held..size).for_each(|r| add_scaled(&mut point, -step * column[r], metric.row(r)));
                excess -= step * room;
            }
            let Some(k) = released else {
                for r in (held..size - 1).rev() {
                    if column[r + 1] != 0.0 {
                        let (cosine, sine) = metric.rotate(r, column[r], column[r + 1]);
                        column[r] = cosine * column[r] + sine * column[r + 1];
                    }
                }
                column.truncate(held + 1);
                active.push(Active { index, sign, multiplier, column });
                break;
            };
            active.remove(k);
            // One that was let pass may depend on the released one.
            settled.fill(false);
            active.iter().map(|other| other.index).chain([index]).for_each(|other| settled[other] = true);
            for r in k..active.len() {
                let (cosine, sine) = metric.rotate(r, active[r].column[r], active[r].column[r + 1]);
                for Active { column, .. } in &mut active[r..] {
                    (column[r], column[r + 1]) =
                        (cosine * column[r] + sine * column[r + 1], cosine * column[r + 1] - sine * column[r]);
                }
                active[r].column.pop();
            }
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
