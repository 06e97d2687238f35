//! The simplex method's tableau for {x ≥ 0, M x ≤ b}, in whole numbers or in floats.
//!
//! Requires b ≥ 0. In whole numbers every pivot is exact, and the lexicographic ratio test never cycles.
//! Reference: Avis, Rosenberg, Savani and von Stengel, "Enumeration of Nash equilibria for two-player games", 2010.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::Signed;

/// Among floats of about 1, a smaller entry may be rounding, and is no pivot.
const LEAST_PIVOT: f64 = 1e-10;

/// A tableau's kind of number.
pub trait Entry: Clone + PartialOrd + Signed {
    /// Whether it is above 0 by more than rounding.
    fn is_clearly_positive(&self) -> bool;
    /// a b − c d.
    fn cross(a: &Self, b: &Self, c: &Self, d: &Self) -> Self;
    /// Keeps the entries from growing or shrinking with the determinant, where that would cost precision.
    fn rescale(_tableau: &mut Tableau<Self>) {}
}

impl Entry for BigInt {
    fn is_clearly_positive(&self) -> bool {
        self.is_positive()
    }

    fn cross(a: &Self, b: &Self, c: &Self, d: &Self) -> Self {
        a * b - c * d
    }
}

impl Entry for f64 {
    fn is_clearly_positive(&self) -> bool {
        *self > LEAST_PIVOT
    }

    fn cross(a: &Self, b: &Self, c: &Self, d: &Self) -> Self {
        a * b - c * d
    }

    fn rescale(tableau: &mut Tableau<Self>) {
        let factor = 1.0 / std::mem::replace(&mut tableau.determinant, 1.0);
        tableau.rows.iter_mut().for_each(|row| row.iter_mut().for_each(|entry| *entry *= factor));
    }
}

/// Row r says: determinant × basic[r] + Σ rows[r][c] × nonbasic[c] = the row's last entry.
/// Variables are numbered with the coordinates first and the slacks after them.
pub struct Tableau<T> {
    /// One for each basic variable, and then any objective.
    pub rows: Vec<Vec<T>>,
    pub basic: Vec<usize>,
    pub nonbasic: Vec<usize>,
    determinant: T,
}

impl<T: Entry> Tableau<T> {
    /// At the origin. The first `constraints` of the rows are those of M, each with its entry of b.
    pub fn new(rows: Vec<Vec<T>>, constraints: usize, variables: usize) -> Self {
        let (basic, nonbasic) = ((variables..variables + constraints).collect(), (0..variables).collect());
        Self { rows, basic, nonbasic, determinant: T::one() }
    }

    /// `None` if nothing stops the variable of that column from growing.
    pub fn leaving_row(&self, entering: usize) -> Option<usize> {
        (0..self.basic.len())
            .filter(|&r| self.rows[r][entering].is_clearly_positive())
            .min_by(|&a, &b| self.compare_ratios(a, b, entering))
    }

    /// Compares two rows' ratios; ties go on to the slacks' columns, which hold the perturbation.
    fn compare_ratios(&self, a: usize, b: usize, entering: usize) -> Ordering {
        let (columns, rows) = (self.nonbasic.len(), &self.rows);
        let by_column = |c: usize| {
            let difference = T::cross(&rows[a][c], &rows[b][entering], &rows[b][c], &rows[a][entering]);
            difference.partial_cmp(&T::zero()).unwrap_or(Ordering::Equal)
        };
        let by_slack = |slack: usize| match self.nonbasic.iter().position(|&variable| variable == slack) {
            Some(c) => by_column(c),
            None => (self.basic[a] == slack).cmp(&(self.basic[b] == slack)),
        };
        by_column(columns).then_with(|| {
            (columns..columns + self.basic.len()).map(by_slack).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        })
    }

    pub fn pivot(&self, row: usize, column: usize) -> Self {
        let (top, pivot) = (&self.rows[row], &self.rows[row][column]);
        let eliminate = |(r, old): (usize, &Vec<T>)| {
            let entry = |(own, above): (&T, &T)| T::cross(own, pivot, &old[column], above) / self.determinant.clone();
            let mut new = if r == row { old.clone() } else { old.iter().zip(top).map(entry).collect() };
            new[column] = if r == row { self.determinant.clone() } else { -old[column].clone() };
            new
        };
        let (mut basic, mut nonbasic) = (self.basic.clone(), self.nonbasic.clone());
        std::mem::swap(&mut basic[row], &mut nonbasic[column]);
        let rows = self.rows.iter().enumerate().map(eliminate).collect();
        let mut next = Self { rows, basic, nonbasic, determinant: pivot.clone() };
        T::rescale(&mut next);
        next
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn whole(rows: &[[i32; 3]]) -> Tableau<BigInt> {
        Tableau::new(rows.iter().map(|row| row.map(BigInt::from).to_vec()).collect(), rows.len(), 2)
    }

    #[test]
    fn two_pivots_reach_the_corner_in_either_kind_of_number() {
        let exact = whole(&[[2, 1, 4], [1, 3, 7]]).pivot(0, 0).pivot(1, 1);
        assert_eq!([&exact.rows[0][2], &exact.rows[1][2], &exact.determinant], [5, 10, 5].map(BigInt::from).each_ref());
        let rounded = Tableau::new(vec![vec![2.0, 1.0, 4.0], vec![1.0, 3.0, 7.0]], 2, 2).pivot(0, 0).pivot(1, 1);
        assert_eq!((rounded.rows[0][2], rounded.rows[1][2], rounded.basic), (1.0, 2.0, vec![0, 1]));
    }

    #[test]
    fn a_tie_is_broken_and_an_open_direction_has_no_leaving_row() {
        let tableau = whole(&[[1, 0, 2], [2, -1, 4]]);
        assert_eq!((tableau.leaving_row(0), tableau.leaving_row(1)), (Some(1), None));
        assert_eq!(whole(&[]).leaving_row(0), None);
    }
}
