//! A dense tableau in floats, whose columns and rows are all variables with bounds.

use std::rc::Rc;

use crate::vector::{add_scaled, clamp, dot};

/// A smaller entry is rounding.
pub const NOISE: f64 = 1e-12;

/// A weighted sum of columns.
pub type Sum = Rc<[(usize, f64)]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Basic(usize),
    Nonbasic(usize),
    /// A row that was removed, whose number the next row takes.
    Vacant,
}

/// A nonbasic variable may rest anywhere within its bounds, as those of a quadratic program must.
#[derive(Clone, Default)]
pub struct Tableau {
    pub values: Vec<f64>,
    pub bounds: Vec<(f64, f64)>,
    /// What each variable is the sum of, if it is a row.
    pub(super) sums: Vec<Option<Sum>>,
    pub(super) places: Vec<Place>,
    pub(super) basic: Vec<usize>,
    pub(super) nonbasic: Vec<usize>,
    /// For each basic variable: its weights on the nonbasic ones.
    entries: Vec<f64>,
    /// Entries visited so far. It measures time in the same way on every machine.
    pub work: u64,
}

impl Tableau {
    pub fn new(bounds: &[(f64, f64)]) -> Self {
        let mut tableau = Self::default();
        bounds.iter().for_each(|&bounds| _ = tableau.add_column(bounds));
        tableau
    }

    /// The numbers that it holds.
    pub fn size(&self) -> usize {
        self.entries.len() + 8 * self.values.len()
    }

    /// Returns the new variable.
    pub fn add_column(&mut self, bounds: (f64, f64)) -> usize {
        let rows = (0..self.basic.len()).flat_map(|r| self.row(r).iter().copied().chain([0.0]));
        self.entries = rows.collect();
        self.work += self.entries.len() as u64;
        self.nonbasic.push(self.values.len());
        self.push(Place::Nonbasic(self.nonbasic.len() - 1), bounds)
    }

    /// Returns a new variable that is a sum of columns. It has no bounds yet.
    pub fn add_row(&mut self, sum: Sum) -> usize {
        let (mut row, free) = (vec![0.0; self.nonbasic.len()], (f64::NEG_INFINITY, f64::INFINITY));
        for &(column, weight) in sum.iter() {
            match self.places[column] {
                Place::Basic(r) => add_scaled(&mut row, weight, self.row(r)),
                Place::Nonbasic(c) => row[c] += weight,
                Place::Vacant => {}
            }
        }
        self.work += (sum.len() * row.len()) as u64;
        self.entries.append(&mut row);
        let vacant = self.places.iter().position(|&place| place == Place::Vacant);
        let variable = vacant.unwrap_or_else(|| self.push(Place::Vacant, free));
        self.values[variable] = sum.iter().map(|&(column, weight)| weight * self.values[column]).sum();
        (self.places[variable], self.bounds[variable]) = (Place::Basic(self.basic.len()), free);
        self.sums[variable] = Some(sum);
        self.basic.push(variable);
        variable
    }

    fn push(&mut self, place: Place, (lower, upper): (f64, f64)) -> usize {
        self.values.push(0.0_f64.max(lower).min(upper));
        self.bounds.push((lower, upper));
        self.sums.push(None);
        self.places.push(place);
        self.values.len() - 1
    }

    /// Removes a row, unless the basis rests on it. Returns whether it did.
    pub fn remove_if_slack(&mut self, variable: usize) -> bool {
        let Place::Basic(r) = self.places[variable] else { return false };
        let (width, last) = (self.nonbasic.len(), self.basic.len() - 1);
        self.entries.copy_within(last * width.., r * width);
        self.entries.truncate(last * width);
        self.places[self.basic[last]] = Place::Basic(r);
        self.basic.swap_remove(r);
        (self.places[variable], self.sums[variable]) = (Place::Vacant, None);
        true
    }

    pub fn is_fixed(&self, variable: usize) -> bool {
        self.bounds[variable].0 == self.bounds[variable].1
    }

    pub(super) fn row(&self, r: usize) -> &[f64] {
        &self.entries[r * self.nonbasic.len()..][..self.nonbasic.len()]
    }

    /// How far a variable can go up, for a positive `sign`, or down.
    pub(super) fn room(&self, variable: usize, sign: f64) -> f64 {
        let ((lower, upper), value) = (self.bounds[variable], self.values[variable]);
        if sign > 0.0 { upper - value } else { value - lower }
    }

    /// How every variable moves as the nonbasic ones in some places move at some rates.
    pub(super) fn direction(&self, moves: &[(usize, f64)]) -> Vec<f64> {
        let mut rates = vec![0.0; self.values.len()];
        moves.iter().for_each(|&(c, rate)| rates[self.nonbasic[c]] = rate);
        for (r, &variable) in self.basic.iter().enumerate() {
            let rate: f64 = moves.iter().map(|&(c, rate)| rate * self.row(r)[c]).sum();
            rates[variable] = if rate.abs() > NOISE { rate } else { 0.0 };
        }
        rates
    }

    /// For each nonbasic variable: the slope of a function whose `gradient` takes all variables as independent.
    pub(super) fn reduced(&mut self, gradient: &[f64]) -> Vec<f64> {
        let mut slopes: Vec<f64> = self.nonbasic.iter().map(|&variable| gradient[variable]).collect();
        for (r, &variable) in self.basic.iter().enumerate().filter(|(_, variable)| gradient[**variable] != 0.0) {
            add_scaled(&mut slopes, gradient[variable], self.row(r));
        }
        self.work += self.entries.len() as u64 / 2;
        slopes
    }

    /// Moves the nonbasic variables within their bounds. Returns whether any had to move.
    pub(super) fn rest_within_bounds(&mut self) -> bool {
        let mut has_moved = false;
        for &variable in &self.nonbasic {
            let ((lower, upper), value) = (self.bounds[variable], self.values[variable]);
            self.values[variable] = clamp(value, lower, upper);
            has_moved |= self.values[variable] != value;
        }
        has_moved
    }

    /// Works out the basic variables afresh.
    pub(super) fn update_values(&mut self) {
        let resting: Vec<f64> = self.nonbasic.iter().map(|&variable| self.values[variable]).collect();
        (0..self.basic.len()).for_each(|r| self.values[self.basic[r]] = dot(self.row(r), &resting));
        self.work += self.entries.len() as u64;
    }

    /// Swaps the basic variable of row `r` with the nonbasic one of column `c`.
    pub(super) fn pivot(&mut self, r: usize, c: usize) {
        let (width, inverse) = (self.nonbasic.len(), 1.0 / self.row(r)[c]);
        let mut solved: Vec<f64> = self.row(r).iter().map(|entry| -entry * inverse).collect();
        solved[c] = inverse;
        for row in self.entries.chunks_exact_mut(width) {
            let weight = std::mem::take(&mut row[c]);
            if weight.abs() > 1e-3 * NOISE {
                add_scaled(row, weight, &solved);
            }
        }
        self.entries[r * width..][..width].copy_from_slice(&solved);
        std::mem::swap(&mut self.basic[r], &mut self.nonbasic[c]);
        (self.places[self.basic[r]], self.places[self.nonbasic[c]]) = (Place::Basic(r), Place::Nonbasic(c));
        self.work += self.entries.len() as u64;
    }

    /// Among the places that pass a test, the one in which row `r` is largest, if that is above `least`.
    pub(super) fn largest_in_row(&self, r: usize, least: f64, test: impl Fn(usize) -> bool) -> Option<usize> {
        let size = |c: usize| self.row(r)[c].abs();
        (0..self.nonbasic.len()).filter(|&c| size(c) > least && test(c)).max_by(|&a, &b| size(a).total_cmp(&size(b)))
    }

    /// Starts again from the rows as they were given, which sheds the rounding of earlier pivots.
    pub(super) fn refactorise(&mut self, keeps_the_basis: bool) {
        let was_basic: Vec<bool> = self.places.iter().map(|place| matches!(place, Place::Basic(_))).collect();
        let present = (0..self.values.len()).filter(|&variable| self.places[variable] != Place::Vacant);
        (self.basic, self.nonbasic) = present.partition(|&variable| self.sums[variable].is_some());
        self.nonbasic.iter().enumerate().for_each(|(c, &variable)| self.places[variable] = Place::Nonbasic(c));
        self.entries.fill(0.0);
        for (r, &variable) in self.basic.iter().enumerate() {
            self.places[variable] = Place::Basic(r);
            for &(column, weight) in self.sums[variable].iter().flat_map(|sum| sum.iter()) {
                if let Place::Nonbasic(c) = self.places[column] {
                    self.entries[r * self.nonbasic.len() + c] += weight;
                }
            }
        }
        for r in (0..self.basic.len()).filter(|&r| keeps_the_basis && !was_basic[self.basic[r]]).collect::<Vec<_>>() {
            if let Some(c) = self.largest_in_row(r, 1e3 * NOISE, |c| was_basic[self.nonbasic[c]]) {
                self.pivot(r, c);
            }
        }
    }
}
