//! The dual simplex method, which brings the basic variables within their bounds and gives up as little as it must.
//! Reference: Koberstein, "The dual simplex method, techniques for a fast and stable implementation", 2005.

use super::tableau::{NOISE, Tableau};
use super::{FEASIBILITY, LEAST_PIVOT};
use crate::vector::{add_scaled, clamp, dot, irregular, magnitude};

/// Each slope is moved by about this share of the largest, so that no two tie and the method does not cycle.
const PERTURBATION: f64 = 1e-7;

pub enum Restored {
    Feasible,
    /// This basic variable cannot be moved in this direction, as it would have to be.
    Stuck(usize, f64),
    IterationLimit,
}

impl Tableau {
    /// How far a variable must move to come within its bounds. It is 0 within the tolerance.
    pub(super) fn shortfall(&self, variable: usize) -> f64 {
        let ((lower, upper), value) = (self.bounds[variable], self.values[variable]);
        let shortfall = clamp(value, lower, upper) - value;
        if shortfall.abs() > FEASIBILITY * value.abs().max(1.0) { shortfall } else { 0.0 }
    }

    /// Takes an objective's `gradient`. Slopes that this basis is not optimal for count as level.
    pub(super) fn restore(&mut self, gradient: &[f64], iterations: usize) -> Restored {
        if self.basic.iter().all(|&variable| self.shortfall(variable) == 0.0) {
            return Restored::Feasible;
        }
        let mut slopes = self.reduced(gradient);
        let nudge = PERTURBATION * Some(magnitude(&slopes)).filter(|size| *size > 0.0).unwrap_or(1.0);
        for (slope, &variable) in slopes.iter_mut().zip(&self.nonbasic) {
            let held = f64::from(self.room(variable, 1.0) <= 0.0) - f64::from(self.room(variable, -1.0) <= 0.0);
            *slope = held * ((held * *slope).max(0.0) + nudge * (1.0 + irregular(variable)));
        }
        for _ in 0..iterations {
            let Some((r, shortfall)) = self.steepest_shortfall() else { return Restored::Feasible };
            let leaving = self.basic[r];
            let Some(c) = self.cheapest_entering(r, shortfall, &slopes, 0.1 * nudge) else {
                if self.forgive_rounding(r, shortfall) {
                    continue;
                }
                return Restored::Stuck(leaving, shortfall.signum());
            };
            let (rates, length) = (self.direction(&[(c, 1.0)]), shortfall / self.row(r)[c]);
            add_scaled(&mut self.values, length, &rates);
            self.values[leaving] = if shortfall > 0.0 { self.bounds[leaving].0 } else { self.bounds[leaving].1 };
            self.pivot(r, c);
            let entering = std::mem::take(&mut slopes[c]);
            add_scaled(&mut slopes, entering, self.row(r));
        }
        Restored::IterationLimit
    }

    /// Rows that are nearly parallel magnify the rounding in their bounds. Where that accounts for a shortfall, this moves
    /// the bounds of the row that does most, and returns true.
    fn forgive_rounding(&mut self, r: usize, shortfall: f64) -> bool {
        let Some(c) = self.largest_in_row(r, 1.0, |c| self.sums[self.nonbasic[c]].is_some()) else { return false };
        let (variable, shift) = (self.nonbasic[c], shortfall / self.row(r)[c]);
        let is_rounding = shift.abs() <= NOISE * self.values[variable].abs().max(1.0);
        if is_rounding {
            let rates = self.direction(&[(c, 1.0)]);
            add_scaled(&mut self.values, shift, &rates);
            self.bounds[variable] = (self.bounds[variable].0 + shift, self.bounds[variable].1 + shift);
        }
        is_rounding
    }

    /// The row whose variable is furthest from its bounds, in the nonbasic variables' space, and its shortfall.
    fn steepest_shortfall(&self) -> Option<(usize, f64)> {
        let broken = (0..self.basic.len()).map(|r| (r, self.shortfall(self.basic[r]))).filter(|(_, off)| *off != 0.0);
        let scored = broken.map(|(r, off)| (off * off / (1.0 + dot(self.row(r), self.row(r))), (r, off)));
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, found)| found)
    }

    /// Harris's ratio test: the largest pivot among those that cost within `slack` of the least.
    fn cheapest_entering(&self, r: usize, shortfall: f64, slopes: &[f64], slack: f64) -> Option<usize> {
        let (mut candidates, mut most) = (Vec::with_capacity(slopes.len()), f64::INFINITY);
        for (c, (&entry, slope)) in self.row(r).iter().zip(slopes).enumerate() {
            if entry.abs() > LEAST_PIVOT && self.room(self.nonbasic[c], entry * shortfall) > 0.0 {
                let cost = (-slope * (entry * shortfall).signum()).max(0.0);
                most = most.min((cost + slack) / entry.abs());
                candidates.push((c, cost, entry.abs()));
            }
        }
        candidates.retain(|&(_, cost, size)| cost <= most * size);
        candidates.into_iter().max_by(|a, b| a.2.total_cmp(&b.2)).map(|(c, ..)| c)
    }
}
