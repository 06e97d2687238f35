//! The nearest point of a polytope, by a dual active-set method, and the projection of a direction onto one of its faces.
//! Reference: Goldfarb and Idnani, "A numerically stable dual method for solving strictly convex quadratic programs", 1983.
//!
//! Best responses must land on their bounds exactly, which an interior-point solver does not.

use super::gram_schmidt::Basis;
use super::polytope::Polytope;
use crate::vector::{LEAST_UNIT, add_scaled, dot, magnitude, norm};

/// A row that is less than this share new depends on the others.
const LEAST_NOVELTY: f64 = 1e-10;
/// While the method can still move, a constraint is broken if it is off by more than this share of the point's size.
const ROUNDING: f64 = 1e-14;
/// The same once it cannot.
const FEASIBILITY: f64 = 1e-9;
/// A multiplier that falls more slowly than this is constant but for rounding.
const LEAST_RATE: f64 = 1e-12;

/// The directions that keep some variables and some rows as they are.
pub struct Face {
    free: Vec<bool>,
    /// Combinations of the rows: their free entries, then all of their entries, then their weights.
    basis: Basis,
    rows: usize,
}

impl Face {
    pub fn new(free: Vec<bool>, rows: &[&[f64]]) -> Self {
        let mut face = Self { basis: Basis::new(free.len()), free, rows: rows.len() };
        for (r, row) in rows.iter().enumerate() {
            let mut remainder = face.remainder(row);
            remainder[2 * row.len() + r] = 1.0;
            face.basis.extend(remainder, LEAST_NOVELTY * magnitude(row));
        }
        face
    }

    /// The part of a vector that lies along the face.
    pub fn along(&self, vector: &[f64]) -> Vec<f64> {
        let mut part = self.remainder(vector);
        part.truncate(vector.len());
        part
    }

    /// A vector less its nearest combination of the rows, laid out as the basis is.
    fn remainder(&self, vector: &[f64]) -> Vec<f64> {
        let free = vector.iter().zip(&self.free).map(|(&entry, &free)| if free { entry } else { 0.0 });
        let mut rest: Vec<f64> =
            free.chain(vector.iter().copied()).chain(std::iter::repeat_n(0.0, self.rows)).collect();
        (0..2).for_each(|_| self.basis.orthogonalise(&mut rest));
        rest
    }
}

/// The constraint `normal`ᵀ x ≤ a bound, while it is active.
struct ActiveRow {
    normal: Vec<f64>,
    multiplier: f64,
}

/// Moves `point` to the nearest point of a space, exactly within its bounds. Returns false if none was found, which short of
/// rounding means that the space is empty.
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

fn project_once(space: &Polytope, point: &mut [f64]) -> bool {
    if space.rows.is_empty() {
        space.clamp(point);
        return true;
    }
    let (len, size) = (point.len(), magnitude(point));
    // For a variable held at a bound: the side (1 for upper), and the multiplier.
    let mut held = vec![(0.0, 0.0); len];
    let mut active: Vec<ActiveRow> = Vec::new();
    for _ in 0..10 * (len + space.rows.len()) {
        let size = size.max(magnitude(point));
        let Some((normal, mut excess, variable)) = most_broken(space, point, ROUNDING * size) else {
            held.iter().enumerate().filter(|(_, (side, _))| *side != 0.0).for_each(|(k, &(side, _))| {
                point[k] = if side > 0.0 { space.upper[k] } else { space.lower[k] };
            });
            space.clamp(point);
            return true;
        };
        let mut multiplier = 0.0;
        loop {
            let rows: Vec<&[f64]> = active.iter().map(|row| &row.normal[..]).collect();
            let face = Face::new(held.iter().map(|(side, _)| *side == 0.0).collect(), &rows);
            let remainder = face.remainder(&normal);
            let (along, rest) = remainder.split_at(len);
            let room = Some(dot(along, along)).filter(|&room| room > LEAST_NOVELTY.powi(2)).unwrap_or(0.0);
            // Each multiplier, with the rate at which it falls as the new one grows.
            let by_bounds = held.iter_mut().zip(rest).map(|((side, multiplier), rest)| (multiplier, *side * rest));
            let by_rows = active.iter_mut().zip(&rest[len..]).map(|(row, rest)| (&mut row.multiplier, -rest));
            let mut rates: Vec<(&mut f64, f64)> = by_bounds.chain(by_rows).collect();
            let (mut step, mut released) = (excess / room, None);
            for (k, (multiplier, rate)) in rates.iter().enumerate() {
                if *rate > LEAST_RATE && **multiplier / rate < step {
                    (step, released) = (**multiplier / rate, Some(k));
                }
            }
            if !step.is_finite() {
                space.clamp(point);
                return most_broken(space, point, FEASIBILITY * size).is_none();
            }
            rates.iter_mut().for_each(|(multiplier, rate)| **multiplier = (**multiplier - step * *rate).max(0.0));
            add_scaled(point, if room > 0.0 { -step } else { 0.0 }, along);
            (multiplier, excess) = (multiplier + step, excess - step * room);
            match released {
                Some(k) if k < len => held[k] = (0.0, 0.0),
                Some(k) => drop(active.remove(k - len)),
                None => break,
            }
        }
        match variable {
            Some(k) => held[k] = (normal[k], multiplier),
            None => active.push(ActiveRow { normal, multiplier }),
        }
    }
    space.clamp(point);
    most_broken(space, point, FEASIBILITY * size).is_none()
}

/// Of the constraints broken by more than `tolerance`: the worst one's outward normal,
/// its excess, and its variable if it is a bound.
fn most_broken(space: &Polytope, point: &[f64], tolerance: f64) -> Option<(Vec<f64>, f64, Option<usize>)> {
    let (mut worst, mut found) = (tolerance, None);
    for (k, value) in point.iter().enumerate() {
        for (side, excess) in [(1.0, value - space.upper[k]), (-1.0, space.lower[k] - value)] {
            if excess > worst {
                (worst, found) = (excess, Some((k, side)));
            }
        }
    }
    for (r, row) in space.rows.iter().enumerate() {
        let length = norm(&row.coefficients).max(LEAST_UNIT);
        let excess = -row.slack(point) / length;
        if excess > worst || (row.equality && -excess > worst) {
            (worst, found) = (excess.abs(), Some((point.len() + r, excess.signum() / length)));
        }
    }
    found.map(|(k, factor)| match k.checked_sub(point.len()) {
        Some(r) => (space.rows[r].coefficients.iter().map(|entry| factor * entry).collect(), worst, None),
        None => ((0..point.len()).map(|other| if other == k { factor } else { 0.0 }).collect(), worst, Some(k)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;
    use crate::numerics::polytope::Row;
    use crate::vector::distance;

    fn nearest(space: &Polytope, mut point: Vec<f64>) -> Option<Vec<f64>> {
        project(space, &mut point).then_some(point)
    }

    #[test]
    fn no_point_of_a_random_polytope_is_nearer() {
        for mut random in (0..300).map(Random::new) {
            let mut draw = |size: f64| (0..4).map(|_| size * (random.uniform() - 0.5)).collect::<Vec<f64>>();
            let rows = (0..5).map(|r| Row { coefficients: draw(2.0), bound: 0.1 * f64::from(r), equality: r == 0 });
            let space = Polytope { lower: vec![-1.0; 4], upper: vec![0.5; 4], rows: rows.collect() };
            let mut outward = draw(10.0);
            let found = nearest(&space, outward.clone()).unwrap();
            assert!(space.rows.iter().all(|row| row.violation(&found) < 1e-12));
            add_scaled(&mut outward, -1.0, &found);
            let mut others = (0..20).map(|_| nearest(&space, draw(4.0)).unwrap());
            assert!(others.all(|other| dot(&outward, &other) <= dot(&outward, &found) + 1e-10));
        }
    }

    #[test]
    fn repeated_rows_and_a_distant_point_land_exactly_on_a_bound() {
        let mut space = Polytope::simplex(3);
        space.rows.push(space.rows[0].clone());
        let found = nearest(&space, vec![1e9, 1e9, -5.0]).unwrap();
        assert!(
            found[2] == 0.0 && distance(&found, &[0.5, 0.5, 0.0]) < 1e-6 && space.rows[0].violation(&found) < 1e-14
        );
    }

    #[test]
    fn an_empty_space_has_no_nearest_point() {
        assert_eq!(nearest(&Polytope { upper: vec![0.4; 2], ..Polytope::simplex(2) }, vec![0.0; 2]), None);
        assert_eq!(nearest(&Polytope::simplex(0), vec![]), None);
    }

    #[test]
    fn a_face_keeps_held_variables_and_dependent_rows_still() {
        let face = Face::new(vec![true, true, false], &[&[1.0, 1.0, 7.0], &[2.0, 2.0, 0.0]]);
        assert!(distance(&face.along(&[3.0, 1.0, 5.0]), &[1.0, -1.0, 0.0]) < 1e-15);
    }
}
