//! The geometry of a follower's space: its faces, and the nearest point in it.

use crate::game::{Polytope, Row};
use crate::vector::{add_scaled, dot, magnitude};

/// The directions that keep some variables and some rows as they are.
pub struct Face {
    free: Vec<bool>,
    /// Mixes of the rows, orthonormal on the free variables, each followed by its weights.
    basis: Vec<Vec<f64>>,
    rows: usize,
}

impl Face {
    pub fn new(free: Vec<bool>, rows: &[&[f64]]) -> Self {
        let mut face = Self { free, basis: Vec::new(), rows: rows.len() };
        for (r, row) in rows.iter().enumerate() {
            let mut novel = face.remainder(row);
            novel[row.len() + r] = 1.0;
            let length = face.dot(&novel, &novel).sqrt();
            if length > 1e-10 * magnitude(row) {
                novel.iter_mut().for_each(|entry| *entry /= length);
                face.basis.push(novel);
            }
        }
        face
    }

    /// The part of a vector that lies along the face.
    pub fn along(&self, vector: &[f64]) -> Vec<f64> {
        let held_still = |vector: &[f64]| -> Vec<f64> {
            vector.iter().zip(&self.free).map(|(&entry, &free)| if free { entry } else { 0.0 }).collect()
        };
        let part = held_still(vector);
        if self.basis.is_empty() { part } else { held_still(&self.remainder(&part)) }
    }

    /// A vector less its nearest mix of the rows, followed by the negated weights of that mix.
    fn remainder(&self, vector: &[f64]) -> Vec<f64> {
        let mut rest = vector.to_vec();
        rest.resize(vector.len() + self.rows, 0.0);
        // The second pass removes the rounding error of the first.
        for known in self.basis.iter().chain(&self.basis) {
            let overlap = self.dot(known, &rest);
            add_scaled(&mut rest, -overlap, known);
        }
        rest
    }

    fn dot(&self, a: &[f64], b: &[f64]) -> f64 {
        a.iter().zip(b).zip(&self.free).map(|((a, b), &free)| if free { a * b } else { 0.0 }).sum()
    }
}

/// The constraint `normal`ᵀ x ≤ a bound, while a projection leans on it.
struct Support {
    normal: Vec<f64>,
    multiplier: f64,
}

/// Moves `point` to the nearest point of a space. Returns whether the space has any.
pub fn project(space: &Polytope, point: &mut [f64]) -> bool {
    loop {
        let size = magnitude(point);
        let found = project_once(space, point);
        // Rounding grows with the distance covered, so a long way is followed by a short one.
        if !found || size <= 100.0 * magnitude(point).max(1.0) || !size.is_finite() {
            return found;
        }
    }
}

/// Reference: Goldfarb and Idnani, "A numerically stable dual method for solving strictly convex quadratic programs", 1983.
fn project_once(space: &Polytope, point: &mut [f64]) -> bool {
    if space.rows.is_empty() {
        clamp(space, point);
        return true;
    }
    let (len, size) = (point.len(), magnitude(point));
    // For a variable held at a bound: the side (1 for upper), and the multiplier.
    let mut held = vec![(0.0, 0.0); len];
    let mut supports: Vec<Support> = Vec::new();
    for _ in 0..10 * (len + space.rows.len()) {
        let size = size.max(magnitude(point));
        let Some((normal, mut excess, variable)) = most_broken(space, point, size) else {
            held.iter().enumerate().filter(|(_, (side, _))| *side != 0.0).for_each(|(k, &(side, _))| {
                point[k] = if side > 0.0 { space.upper[k] } else { space.lower[k] };
            });
            clamp(space, point);
            return true;
        };
        let mut multiplier = 0.0;
        loop {
            let rows: Vec<&[f64]> = supports.iter().map(|support| &support.normal[..]).collect();
            let face = Face::new(held.iter().map(|(side, _)| *side == 0.0).collect(), &rows);
            let rest = face.remainder(&normal);
            let room = Some(face.dot(&rest, &rest)).filter(|&room| room > 1e-20).unwrap_or(0.0);
            // Each multiplier, with the rate at which it falls as the new one grows.
            let by_bounds = held.iter_mut().zip(&rest).map(|((side, multiplier), rest)| (multiplier, *side * rest));
            let by_rows = supports.iter_mut().zip(&rest[len..]).map(|(support, rest)| (&mut support.multiplier, -rest));
            let mut rates: Vec<(&mut f64, f64)> = by_bounds.chain(by_rows).collect();
            let (mut step, mut released) = (excess / room, None);
            for (k, (multiplier, rate)) in rates.iter().enumerate() {
                if *rate > 1e-12 && **multiplier / rate < step {
                    (step, released) = (**multiplier / rate, Some(k));
                }
            }
            if !step.is_finite() {
                clamp(space, point);
                return most_broken(space, point, 1e5 * size).is_none();
            }
            rates.iter_mut().for_each(|(multiplier, rate)| **multiplier = (**multiplier - step * *rate).max(0.0));
            (0..len).filter(|&k| room > 0.0 && face.free[k]).for_each(|k| point[k] -= step * rest[k]);
            (multiplier, excess) = (multiplier + step, excess - step * room);
            match released {
                Some(k) if k < len => held[k] = (0.0, 0.0),
                Some(k) => drop(supports.remove(k - len)),
                None => break,
            }
        }
        match variable {
            Some(k) => held[k] = (normal[k], multiplier),
            None => supports.push(Support { normal, multiplier }),
        }
    }
    clamp(space, point);
    most_broken(space, point, 1e5 * size).is_none()
}

/// Of the constraints broken by more than rounding at `size`: the worst one's outward normal,
/// its excess, and its variable if it is a bound.
fn most_broken(space: &Polytope, point: &[f64], size: f64) -> Option<(Vec<f64>, f64, Option<usize>)> {
    let (mut worst, mut found) = (1e-14 * size, None);
    for (k, value) in point.iter().enumerate() {
        for (side, excess) in [(1.0, value - space.upper[k]), (-1.0, space.lower[k] - value)] {
            if excess > worst {
                (worst, found) = (excess, Some((k, side)));
            }
        }
    }
    for (r, row) in space.rows.iter().enumerate() {
        let length = dot(&row.coefficients, &row.coefficients).sqrt().max(1e-100);
        let excess = -slack(row, point) / length;
        if excess > worst || (row.equality && -excess > worst) {
            (worst, found) = (excess.abs(), Some((point.len() + r, excess.signum() / length)));
        }
    }
    found.map(|(k, factor)| match k.checked_sub(point.len()) {
        Some(r) => (space.rows[r].coefficients.iter().map(|entry| factor * entry).collect(), worst, None),
        None => ((0..point.len()).map(|other| if other == k { factor } else { 0.0 }).collect(), worst, Some(k)),
    })
}

pub fn clamp(space: &Polytope, point: &mut [f64]) {
    for ((value, &lower), &upper) in point.iter_mut().zip(&space.lower).zip(&space.upper) {
        *value = value.max(lower).min(upper);
    }
}

pub fn slack(row: &Row, point: &[f64]) -> f64 {
    row.bound - dot(&row.coefficients, point)
}

/// How far one can go from `point` along `direction`. Rows that it barely leans on do not stop it.
pub fn room(space: &Polytope, point: &[f64], direction: &[f64]) -> f64 {
    let to_bounds = direction.iter().enumerate().filter(|(_, rate)| **rate != 0.0);
    let to_bounds =
        to_bounds.map(|(k, &rate)| ((if rate > 0.0 { space.upper[k] } else { space.lower[k] }) - point[k]) / rate);
    let to_rows = space.rows.iter().filter(|row| !row.equality).filter_map(|row| {
        let rate = dot(&row.coefficients, direction);
        (rate > 1e-12 * magnitude(&row.coefficients) * magnitude(direction)).then(|| slack(row, point) / rate)
    });
    to_bounds.chain(to_rows).fold(f64::INFINITY, f64::min).max(0.0)
}

/// A box around a space that is not empty: its bounds, tightened by each row in turn. Exact for one variable.
pub fn enclosure(space: &Polytope) -> Vec<(f64, f64)> {
    let mut ends: Vec<(f64, f64)> = space.lower.iter().copied().zip(space.upper.iter().copied()).collect();
    for row in &space.rows {
        for &side in if row.equality { &[1.0, -1.0][..] } else { &[1.0] } {
            let terms =
                || row.coefficients.iter().map(|entry| side * entry).enumerate().filter(|(_, entry)| *entry != 0.0);
            for (k, entry) in terms() {
                let least = |(j, other): (usize, f64)| (other * ends[j].0).min(other * ends[j].1);
                let end = (side * row.bound - terms().filter(|&(j, _)| j != k).map(least).sum::<f64>()) / entry;
                let (lower, upper) = ends[k];
                ends[k] =
                    if entry > 0.0 { (lower, upper.min(end).max(lower)) } else { (lower.max(end).min(upper), upper) };
            }
        }
    }
    ends
}
