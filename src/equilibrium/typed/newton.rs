//! Finds an equilibrium without relaxation, which overshoots when many followers react to one total, and knows nothing of
//! a common price.

use super::Nash;
use super::conditions::{Conditions, Role};
use crate::formula::program::Scratch;
use crate::numerics::arrow::Entry;
use crate::numerics::complementarity::{self, Field};
use crate::response::Replies;
use crate::{Random, Result};

/// Before each try of Newton's method, the followers reply in turn so many more times.
const SWEEPS: [usize; 4] = [1, 3, 10, 30];
/// Further starts, divided by the number of followers.
const RESTARTS: usize = 32;
/// A sweep that moves the followers less than this has found them settled.
const SETTLED: f64 = 1e-12;
/// Up to this many variables, the multipliers of followers who share a constraint are fitted all at once.
const MOST_FITTED: usize = 100;

impl Nash {
    /// Where the followers end up from `start`, and whether that is an equilibrium. One that the followers would drift away
    /// from is taken only as a last resort.
    pub fn solve_directly(&self, strategy: &[f64], start: &[f64]) -> Result<(Vec<f64>, bool)> {
        let (first, mut random) = (self.solve_from(strategy, start, &SWEEPS), Random::new(0));
        let has_settled = |end: &Result<(Vec<f64>, bool)>| matches!(end, Ok((_, true)));
        // Followers who limit each other can leave one another no way out of a start.
        let restarts = if has_settled(&first) || !self.is_coupled() { 0 } else { RESTARTS / self.layout.followers() };
        let mut others =
            (0..restarts).map(|_| self.solve_from(strategy, &self.random_start(strategy, &mut random), &SWEEPS[..2]));
        others.find(has_settled).unwrap_or(first)
    }

    /// For measuring a game: where little work leaves the followers, whether or not they have settled.
    pub(super) fn solve_roughly(&self, strategy: &[f64], start: &[f64]) -> Result<Vec<f64>> {
        if let Some((profile, _)) = self.leaps_first().then(|| self.solve_conditions(strategy, start)).flatten() {
            return Ok(profile);
        }
        let mut profile = start.to_vec();
        match () {
            () if self.are_independent() => Replies::new(self, strategy).all(start, &mut profile).map(|()| profile),
            () if self.is_coupled() => Ok(self.solve_directly(strategy, start)?.0),
            () => Ok(self.solve_from(strategy, start, &SWEEPS[..2])?.0),
        }
    }

    fn solve_from(&self, strategy: &[f64], start: &[f64], schedule: &[usize]) -> Result<(Vec<f64>, bool)> {
        let (mut replies, mut profile, mut last_resort) = (Replies::new(self, strategy), start.to_vec(), None);
        let mut moved = Ok(f64::INFINITY);
        for &sweeps in self.leaps_first().then_some(&0).into_iter().chain(schedule) {
            for _ in 0..sweeps {
                moved = replies.sweep(&mut profile);
                match moved {
                    Ok(moved) if moved <= SETTLED && self.shared.is_empty() => return Ok((profile, true)),
                    Ok(moved) if moved <= SETTLED => break,
                    Err(error) if !self.is_coupled() => return Err(error),
                    _ => {}
                }
            }
            // Where they share a constraint, replies in turn leave nothing to the last, and the start may be nearer.
            let from = if sweeps == SWEEPS[1] && !self.shared.is_empty() { start } else { &profile };
            let mut from = from.to_vec();
            // Newton's method leaves whole numbers where they are, and a start's may be fractions.
            for entry in self.whole_columns().iter().filter_map(|column| column.checked_sub(self.slots.leading)) {
                from[entry] = profile[entry].round();
            }
            let Some((found, attracts)) = self.solve_conditions(strategy, &from) else { continue };
            match replies.best_deviation(&found) {
                Ok(deviation) if !deviation.tempting && attracts => return Ok((found, true)),
                Ok(deviation) if !deviation.tempting => last_resort = Some(found),
                // A whole number or a jump is what is wrong, and only a reply can change that.
                Ok(_) if !self.shared.is_empty() => profile = found,
                _ => {}
            }
        }
        last_resort.map_or_else(|| moved.map(|_| (profile, false)), |found| Ok((found, true)))
    }

    /// Leaps need no better start, and cost less than a family's replies.
    fn leaps_first(&self) -> bool {
        self.whole_columns().is_empty() && self.leaps()
    }

    /// Whether a family shares a constraint. Its price's one row then counts for nothing in a line search, beside the members'
    /// rows.
    fn leaps(&self) -> bool {
        !self.shared.is_empty() && self.has_families()
    }

    /// Newton's method from a profile: where it ends, and whether that may attract the followers.
    fn solve_conditions(&self, strategy: &[f64], start: &[f64]) -> Option<(Vec<f64>, bool)> {
        let mut point = self.conditions().point(strategy, start);
        self.fit_own_multipliers(&mut point);
        let attracts = self.newton(&mut point)?;
        Some((point[self.conditions().profile.clone()].to_vec(), attracts))
    }

    /// Leaves the prices of shared constraints at zero.
    fn fit_own_multipliers(&self, point: &mut [f64]) {
        let conditions = self.conditions();
        for member in 0..self.layout.followers() {
            conditions.fit(conditions.variables_of(self, member), conditions.multipliers_of(member), point);
        }
    }

    /// An equilibrium as a point of the conditions.
    pub fn with_multipliers(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        let (conditions, members) = (self.conditions(), self.layout.followers());
        let mut point = conditions.point(strategy, profile);
        if self.shared.is_empty() {
            self.fit_own_multipliers(&mut point);
        } else if profile.len() <= MOST_FITTED {
            conditions.fit(
                conditions.profile.clone(),
                conditions.prices.start..conditions.multipliers_of(members - 1).end,
                &mut point,
            );
        } else {
            self.newton(&mut point);
            point[conditions.profile.clone()].copy_from_slice(profile);
        }
        point
    }

    /// Returns whether the solution may attract the followers.
    fn newton(&self, point: &mut [f64]) -> Option<bool> {
        let conditions @ Conditions { rows, bounds, units, owners, .. } = self.conditions();
        let unknowns: Vec<usize> = (0..point.len())
            .filter(|&column| !rows[column].is_empty() && bounds[column].0 < bounds[column].1)
            .collect();
        let mut scaled: Vec<f64> = unknowns.iter().map(|&column| point[column] / units[column]).collect();
        let scaled_bounds: Vec<_> = unknowns
            .iter()
            .map(|&column| (bounds[column].0 / units[column], bounds[column].1 / units[column]))
            .collect();
        let owners: Vec<_> = unknowns.iter().map(|&column| owners[column]).collect();
        let mut field = InUnits { conditions, unknowns: &unknowns, point, scratch: Scratch::default() };
        if self.leaps() {
            complementarity::leap(&mut field, &scaled_bounds, &owners, &mut scaled);
        }
        let attracts = complementarity::solve(&mut field, &scaled_bounds, &owners, &mut scaled);
        field.values(&mut scaled);
        attracts
    }
}

struct InUnits<'a> {
    conditions: &'a Conditions,
    /// In rising order.
    unknowns: &'a [usize],
    point: &'a mut [f64],
    scratch: Scratch,
}

impl Field for InUnits<'_> {
    fn values(&mut self, scaled: &mut [f64]) -> Vec<f64> {
        let Self { conditions, unknowns, point, scratch } = self;
        unknowns.iter().zip(&*scaled).for_each(|(&column, entry)| point[column] = entry * conditions.units[column]);
        conditions.add_up(point, scratch);
        unknowns.iter().zip(scaled).for_each(|(&column, entry)| *entry = point[column] / conditions.units[column]);
        let value = |&column: &usize| match conditions.role(column) {
            // It has just been added up, so its row is zero wherever it is defined.
            Role::Sum(_) => 0.0 * point[column],
            _ => conditions.value(column, point, scratch) / conditions.row_units[column],
        };
        unknowns.iter().map(value).collect()
    }

    fn jacobian(&mut self, rows: &[usize]) -> Vec<Entry> {
        let rows: Vec<usize> = rows.iter().map(|&row| self.unknowns[row]).collect();
        let entries = self.conditions.jacobian(&rows, self.point, &mut self.scratch).into_iter();
        entries
            .filter_map(|(row, column, slope)| Some((row, self.unknowns.binary_search(&column).ok()?, slope)))
            .collect()
    }
}
