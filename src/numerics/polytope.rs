//! A box that is cut by linear constraints, and its geometry.

use crate::vector::{dot, magnitude};

/// A direction this near to parallel with a row only crosses it by rounding.
const PARALLEL: f64 = 1e-12;

/// A follower's strategy space: a box, cut by linear equalities and inequalities.
#[derive(Clone, Debug, PartialEq)]
pub struct Polytope {
    /// May hold −∞.
    pub lower: Vec<f64>,
    /// May hold +∞.
    pub upper: Vec<f64>,
    /// The constraints that are not plain bounds.
    pub rows: Vec<Row>,
}

/// The constraint `coefficients`ᵀ x ≤ `bound`, or = `bound`.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// One for each of the follower's variables.
    pub coefficients: Vec<f64>,
    /// The right-hand side.
    pub bound: f64,
    /// Whether it holds with equality.
    pub equality: bool,
}

impl Row {
    pub(crate) fn slack(&self, point: &[f64]) -> f64 {
        self.bound - dot(&self.coefficients, point)
    }

    /// How far a point is from meeting it. At most 0 if it does.
    pub(crate) fn violation(&self, point: &[f64]) -> f64 {
        if self.equality { self.slack(point).abs() } else { -self.slack(point) }
    }
}

impl Polytope {
    /// The probability distributions over `size` actions.
    pub fn simplex(size: usize) -> Self {
        let total = Row { coefficients: vec![1.0; size], bound: 1.0, equality: true };
        Self { lower: vec![0.0; size], upper: vec![f64::INFINITY; size], rows: vec![total] }
    }

    /// Moves a point within the bounds, whatever the rows say.
    pub(crate) fn clamp(&self, point: &mut [f64]) {
        for ((value, &lower), &upper) in point.iter_mut().zip(&self.lower).zip(&self.upper) {
            *value = value.max(lower).min(upper);
        }
    }

    /// With no allowance for rounding.
    pub(crate) fn contains(&self, point: &[f64]) -> bool {
        let is_within = |k: usize| (self.lower[k]..=self.upper[k]).contains(&point[k]);
        (0..point.len()).all(is_within) && self.rows.iter().all(|row| row.violation(point) <= 0.0)
    }

    /// How far one can go from `point` along `direction`.
    pub(crate) fn longest_step(&self, point: &[f64], direction: &[f64]) -> f64 {
        let to_bounds = direction.iter().enumerate().filter(|(_, rate)| **rate != 0.0);
        let to_bounds =
            to_bounds.map(|(k, &rate)| ((if rate > 0.0 { self.upper[k] } else { self.lower[k] }) - point[k]) / rate);
        let to_rows = self.rows.iter().filter(|row| !row.equality).filter_map(|row| {
            let rate = dot(&row.coefficients, direction);
            (rate > PARALLEL * magnitude(&row.coefficients) * magnitude(direction)).then(|| row.slack(point) / rate)
        });
        to_bounds.chain(to_rows).fold(f64::INFINITY, f64::min).max(0.0)
    }

    /// A box around a space that is not empty: its bounds, tightened by each row in turn. Exact for one variable.
    pub(crate) fn bounding_box(&self) -> Vec<(f64, f64)> {
        let mut ends: Vec<(f64, f64)> = self.lower.iter().copied().zip(self.upper.iter().copied()).collect();
        for row in &self.rows {
            for &side in if row.equality { &[1.0, -1.0][..] } else { &[1.0] } {
                let terms =
                    || row.coefficients.iter().map(|entry| side * entry).enumerate().filter(|(_, entry)| *entry != 0.0);
                for (k, entry) in terms() {
                    let least = |(j, other): (usize, f64)| (other * ends[j].0).min(other * ends[j].1);
                    let end = (side * row.bound - terms().filter(|&(j, _)| j != k).map(least).sum::<f64>()) / entry;
                    let (lower, upper) = ends[k];
                    ends[k] = if entry > 0.0 {
                        (lower, upper.min(end).max(lower))
                    } else {
                        (lower.max(end).min(upper), upper)
                    };
                }
            }
        }
        ends
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_stops_at_the_first_bound_or_row() {
        let mut space = Polytope::simplex(2);
        space.rows[0].equality = false;
        assert_eq!(space.longest_step(&[0.25, 0.25], &[1.0, 1.0]), 0.25);
        assert_eq!(space.longest_step(&[0.5, 0.5], &[1.0, -1.0]), 0.5);
        assert_eq!(space.longest_step(&[0.5, 0.5], &[0.0, 0.0]), f64::INFINITY);
    }

    #[test]
    fn rows_close_an_open_box() {
        assert_eq!(Polytope::simplex(2).bounding_box(), [(0.0, 1.0); 2]);
        assert_eq!(Polytope::simplex(1).bounding_box(), [(1.0, 1.0)]);
        assert!(Polytope::simplex(0).bounding_box().is_empty());
    }
}
