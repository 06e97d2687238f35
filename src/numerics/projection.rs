//! The nearest point of a polytope, and the projection of a direction onto one of its faces.
//!
//! The first is a quadratic program whose Hessian is the identity. There a bound only holds a variable still, so a step
//! takes time linear in the variables. Best responses must land on their bounds exactly, which an interior-point solver
//! does not.

use super::gram_schmidt::Basis;
use super::polytope::Polytope;
use super::quadratic_program::{Constraint, Factorisation, LEAST_NOVELTY, meet_constraints};
use crate::vector::{add_scaled, dot, magnitude, norm};

/// Where the constraints leave no way to meet a row, it may be off by this share of the point's size.
const FEASIBILITY: f64 = 1e-9;
/// Elsewhere, by about this share.
const ROUNDING: f64 = 1e-14;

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

enum Held {
    /// A variable, and its side: 1 for the upper bound, and −1 for the lower.
    Bound(usize, f64),
    Row(Vec<f64>),
}

/// The active constraints of a projection, as a face.
#[derive(Default)]
struct ActiveFace {
    held: Vec<Held>,
    /// What the face leaves of the entering normal.
    remainder: Vec<f64>,
}

impl Factorisation for ActiveFace {
    fn split(&mut self, normal: &[f64]) -> (Vec<f64>, f64, f64) {
        let (mut free, mut rows) = (vec![true; normal.len()], Vec::new());
        self.held.iter().for_each(|held| match held {
            Held::Bound(k, _) => free[*k] = false,
            Held::Row(row) => rows.push(&row[..]),
        });
        self.remainder = Face::new(free, &rows).remainder(normal);
        let (along, rest) = self.remainder.split_at(normal.len());
        let mut by_rows = rest[normal.len()..].iter();
        let weights = self.held.iter().map(|held| match held {
            Held::Bound(k, side) => side * rest[*k],
            Held::Row(_) => by_rows.next().map_or(0.0, |weight| -weight),
        });
        (weights.collect(), dot(along, along), dot(normal, normal))
    }

    fn slide(&self, point: &mut [f64], step: f64) {
        add_scaled(point, -step, &self.remainder);
    }

    fn hold(&mut self, normal: &[f64], variable: Option<usize>) {
        self.held.push(variable.map_or_else(|| Held::Row(normal.to_vec()), |k| Held::Bound(k, normal[k])));
    }

    fn release(&mut self, place: usize) {
        self.held.remove(place);
    }
}

/// Moves `point` to the nearest point of a space, exactly within its bounds. Returns false if none was found, which short of
/// rounding means that the space is empty.
pub fn project(space: &Polytope, point: &mut [f64]) -> bool {
    if space.rows.is_empty() || space.contains(point) {
        space.clamp(point);
        return true;
    }
    let rows: Vec<Constraint> = (space.rows.iter())
        .map(|row| Constraint { normal: &row.coefficients, bound: row.bound, equality: row.equality, tolerance: 0.0 })
        .collect();
    let holds = |point: &[f64], tolerance: f64| {
        space.rows.iter().all(|row| row.violation(point) <= tolerance * norm(&row.coefficients))
    };
    loop {
        let (start, size) = (point.to_vec(), magnitude(point));
        let met = meet_constraints(&mut ActiveFace::default(), &rows, (&space.lower, &space.upper), point).is_some();
        space.clamp(point);
        let reached = magnitude(point).max(1.0);
        let found = met || holds(point, FEASIBILITY * size.max(magnitude(point)));
        if !found || size <= 100.0 * reached || !size.is_finite() || holds(point, ROUNDING * magnitude(point)) {
            return found;
        }
        // Rounding grows with the distance covered, so a long way is followed by a short one. It comes from the same side,
        // so that the same bounds hold.
        point.iter_mut().zip(start).for_each(|(entry, start)| *entry += (start - *entry) * (reached / size));
    }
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
    fn five_hundred_shares_of_a_budget_are_each_cut_by_one_amount_or_are_exactly_zero() {
        // Cutting 1, 2, …, 500 by 496 leaves 1 + 2 + 3 + 4.
        let mut space = Polytope::simplex(500);
        space.rows[0].bound = 10.0;
        for offset in [0.0, 0.1, 1e6] {
            let found = nearest(&space, (1..=500).map(|k| f64::from(k) + offset).collect()).unwrap();
            assert!(found[..495] == [0.0; 495] && distance(&found[495..], &[0.0, 1.0, 2.0, 3.0, 4.0]) < 1e-6);
            assert!(space.rows[0].violation(&found) < 1e-11);
        }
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
