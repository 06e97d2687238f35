//! The followers' joint first-order conditions, as one complementarity problem: each unknown has a row, which is zero or
//! pushes it against a bound. A shared constraint has one multiplier for all, which makes a solution Rosen's variational
//! equilibrium.
//!
//! A point's columns are the strategy, the profile, the sums, the prices, the other multipliers and the members' traits.

use std::ops::Range;

use crate::formula::Formula;
use crate::formula::program::{Scratch, Term};
use crate::model::Model;
use crate::numerics::arrow::Entry;
use crate::numerics::quadratic_program::projection_multipliers;
use crate::vector::{LEAST_UNIT, compensated_sum, unit_vector};

/// An unknown this near to a bound, in its unit, is on it.
const AT_BOUND: f64 = 1e-11;
/// A row below this share of its terms is zero, as far as a best response is exact.
pub const STATIONARY: f64 = 1e-8;
/// What stands for an infinite slope, in units.
const STEEP: f64 = 1e10;

#[derive(Clone)]
pub struct Conditions {
    /// One for each column. It is empty for the strategy, a whole number and a member's trait.
    pub rows: Vec<Vec<Term>>,
    pub bounds: Vec<(f64, f64)>,
    pub units: Vec<f64>,
    pub row_units: Vec<f64>,
    /// The member of a family that a column belongs to. Such members meet only through the other columns.
    pub owners: Vec<Option<usize>>,
    pub profile: Range<usize>,
    pub prices: Range<usize>,
    /// For each member, and then for the end: the column of its first multiplier.
    multipliers: Vec<usize>,
}

/// Which part of an unknown's condition holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Its row is zero.
    Free,
    /// It is on that bound, and its row pushes against it.
    Lower,
    Upper,
    /// It stays where it is, whatever its row says: a whole number, or a choice on a kink or a jump.
    Held,
    /// Not yet decided.
    Open,
    /// It may move, whatever its row says.
    Loose,
}

/// What an unknown stands for, counted among its like.
#[derive(Clone, Copy)]
pub enum Role {
    Variable(usize),
    Sum(usize),
    Price(usize),
    Multiplier {
        member: usize,
        constraint: usize,
    },
    /// In a game of stages: the price of the kink or jump at which a member stops.
    Edge(usize),
}

impl Conditions {
    pub fn new(game: &Model) -> Self {
        let (layout, slots, units) = (&game.layout, &game.slots, game.units());
        let profile = slots.leading..slots.leading + layout.profile_len();
        let prices = profile.end + slots.sums.len()..profile.end + slots.sums.len() + game.shared.len();
        let mut multipliers = vec![prices.end];
        for member in 0..layout.followers() {
            multipliers.push(
                multipliers[member]
                    + game.follower_of(member).constraints.iter().filter(|own| own.shared.is_none()).count(),
            );
        }
        let traits = if game.has_families() { slots.traits().len() } else { 0 };
        let count = multipliers[layout.followers()] + layout.followers() * traits;
        let (rows, bounds) = (vec![Vec::new(); count], vec![(f64::NEG_INFINITY, f64::INFINITY); count]);
        let mut this = Self {
            rows,
            bounds,
            units: vec![1.0; count],
            row_units: vec![1.0; count],
            owners: vec![None; count],
            profile,
            prices,
            multipliers,
        };
        (0..slots.leading).for_each(|k| this.bounds[k] = (layout.lower()[k], layout.upper()[k]));
        this.units[..units.strategy.len()].copy_from_slice(&units.strategy);
        this.units[this.profile.clone()].copy_from_slice(&units.followers.variables);
        (0..game.followers.len()).for_each(|index| this.add_follower(game, index));
        for (k, sum) in slots.sums.iter().enumerate() {
            let (term, column) = (Term::new(sum.term.clone()), this.profile.end + k);
            let terms = game.followers[sum.family].members().map(|member| this.placed(game, &term, member));
            this.rows[column] = terms.chain([Term::new(Formula::input(column).negated())]).collect();
        }
        for ((excess, equality), column) in game.shared.iter().zip(this.prices.clone()) {
            this.rows[column] = vec![this.placed(game, &Term::new(excess.clone()), 0)];
            this.bounds[column].0 = if *equality { f64::NEG_INFINITY } else { 0.0 };
        }
        this.measure_units(game);
        this
    }

    fn add_follower(&mut self, game: &Model, index: usize) {
        let (follower, slots) = (&game.followers[index], &game.slots);
        let priced = follower
            .constraints
            .iter()
            .enumerate()
            .map(|(c, own)| Formula::input(slots.count() + c).times(&own.excess));
        let lagrangian = priced.fold(follower.objective.clone(), |sum, priced| sum.minus(&priced));
        let term = |formula: &Formula| Term::new(follower.in_totals(formula, slots));
        let slopes: Vec<Term> = follower.own.clone().map(|slot| term(&lagrangian.derivative(slot))).collect();
        let own: Vec<_> = follower
            .constraints
            .iter()
            .filter(|own| own.shared.is_none())
            .map(|own| (term(&own.excess), own.equality))
            .collect();
        for member in follower.members() {
            for (k, (column, bounds)) in self.variables_of(game, member).zip(follower.bounds()).enumerate() {
                self.rows[column] =
                    if follower.whole.contains(&k) { Vec::new() } else { vec![self.placed(game, &slopes[k], member)] };
                self.bounds[column] = bounds;
            }
            for ((excess, equality), column) in own.iter().zip(self.multipliers_of(member)) {
                self.rows[column] = vec![self.placed(game, excess, member)];
                self.bounds[column].0 = if *equality { f64::NEG_INFINITY } else { 0.0 };
            }
            for column in self.variables_of(game, member).chain(self.multipliers_of(member)) {
                self.owners[column] = follower.is_family.then_some(member);
            }
            for slot in slots.traits().filter(|_| game.has_families()) {
                let (column, value) = (self.column_of(game, member, slot), game.trait_of(slot, member));
                self.bounds[column] = (value, value);
            }
        }
    }

    /// Multipliers get their units from the slopes at a typical point.
    fn measure_units(&mut self, game: &Model) {
        let (strategy, profile) = game.typical_point();
        let (point, payoffs, scratch) =
            (self.point(&strategy, &profile), &game.units().followers.payoffs, &mut Scratch::default());
        let mut steepest = vec![0.0_f64; point.len()];
        for (member, payoff) in payoffs.iter().enumerate() {
            for column in self.variables_of(game, member) {
                self.row_units[column] = payoff / self.units[column];
                for term in &self.rows[column] {
                    term.linearise(&point, &self.units, scratch);
                    let slopes = term.columns.iter().zip(&scratch.slopes).filter(|(_, slope)| slope.is_finite());
                    slopes.for_each(|(&other, slope)| {
                        steepest[other] = steepest[other].max(slope.abs() / self.row_units[column])
                    });
                }
            }
        }
        for (column, &slope) in steepest.iter().enumerate().take(self.multipliers[payoffs.len()]).skip(self.profile.end)
        {
            let size = self.row(column, &point, scratch).1;
            self.row_units[column] = if size.is_normal() { size } else { 1.0 };
            self.units[column] = match column < self.prices.start {
                true => self.row_units[column],
                false if slope > LEAST_UNIT => 1.0 / slope,
                false => 1.0,
            };
        }
    }

    pub fn variables_of(&self, game: &Model, member: usize) -> Range<usize> {
        let own = game.layout.range(member);
        self.profile.start + own.start..self.profile.start + own.end
    }

    pub fn multipliers_of(&self, member: usize) -> Range<usize> {
        self.multipliers[member]..self.multipliers[member + 1]
    }

    /// Requires a column that has a row.
    pub fn role(&self, column: usize) -> Role {
        if column < self.profile.end {
            Role::Variable(column - self.profile.start)
        } else if column < self.prices.start {
            Role::Sum(column - self.profile.end)
        } else if column < self.prices.end {
            Role::Price(column - self.prices.start)
        } else {
            let member = self.multipliers.partition_point(|&first| first <= column) - 1;
            Role::Multiplier { member, constraint: column - self.multipliers[member] }
        }
    }

    /// The column of a slot as one member sees it. The slots after the last stand for that member's multipliers.
    pub fn column_of(&self, game: &Model, member: usize, slot: usize) -> usize {
        let (slots, follower) = (&game.slots, game.follower_of(member));
        match slot.checked_sub(slots.count()) {
            Some(c) => {
                follower.constraints[c].shared.map_or(self.multipliers[member] + c, |shared| self.prices.start + shared)
            }
            None if slot < slots.leading => slot,
            None if slot >= slots.of_sum(0) => self.profile.end + slot - slots.of_sum(0),
            None if slots.traits().contains(&slot) => {
                self.multipliers[game.layout.followers()] + member * slots.traits().len() + slot - slots.traits().start
            }
            None => {
                let (owner, place) = game.owner_of(slot, member);
                self.variables_of(game, owner).start + place
            }
        }
    }

    /// A term over slots, as one over columns.
    pub fn placed(&self, game: &Model, term: &Term, member: usize) -> Term {
        term.moved(|slot| self.column_of(game, member, slot))
    }

    /// With multipliers of zero.
    pub fn point(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        let rest =
            self.bounds[self.profile.end..].iter().map(|&(lower, upper)| if lower == upper { lower } else { 0.0 });
        let mut point: Vec<f64> = strategy.iter().chain(profile).copied().chain(rest).collect();
        self.add_up(&mut point, &mut Scratch::default());
        point
    }

    pub fn add_up(&self, point: &mut [f64], scratch: &mut Scratch) {
        for column in self.profile.end..self.prices.start {
            point[column] = 0.0;
            point[column] = compensated_sum(self.rows[column].iter().map(|term| term.value(point, scratch)));
        }
    }

    pub fn value(&self, column: usize, point: &[f64], scratch: &mut Scratch) -> f64 {
        self.rows[column].iter().map(|term| term.value(point, scratch)).sum()
    }

    /// A row's value, and the size of its terms.
    pub fn row(&self, column: usize, point: &[f64], scratch: &mut Scratch) -> (f64, f64) {
        let parts = self.rows[column].iter().map(|term| term.linearise(point, &self.units, scratch));
        parts.fold((0.0, 0.0), |(value, size), part| (value + part.0, size.max(part.1)))
    }

    /// The derivatives of some rows, in units. An entry's row is its place among those, and its column is the point's.
    pub fn jacobian(&self, rows: &[usize], point: &[f64], scratch: &mut Scratch) -> Vec<Entry> {
        let mut entries = Vec::new();
        for (place, &row) in rows.iter().enumerate() {
            for term in &self.rows[row] {
                term.linearise(point, &self.units, scratch);
                let entry = |(&column, slope): (&usize, &f64)| {
                    (place, column, tamed(slope * self.units[column] / self.row_units[row]))
                };
                entries.extend(term.columns.iter().zip(&scratch.slopes).map(entry));
            }
        }
        entries
    }

    /// The bound that an unknown is on, if any.
    pub fn bound_at(&self, column: usize, point: &[f64]) -> Option<Side> {
        let (near, (lower, upper)) = (AT_BOUND * self.units[column].max(point[column].abs()), self.bounds[column]);
        (point[column] - lower <= near)
            .then_some(Side::Lower)
            .or((upper - point[column] <= near).then_some(Side::Upper))
    }

    /// Sets some multipliers, which must be zero, to those that bring the rows of some variables nearest to their conditions.
    pub fn fit(
        &self,
        variables: impl Iterator<Item = usize>,
        multipliers: impl Iterator<Item = usize>,
        point: &mut [f64],
    ) {
        let scratch = &mut Scratch::default();
        let is_tight = |&column: &usize| {
            Some(self.row(column, point, scratch)).is_some_and(|(excess, size)| excess >= -STATIONARY * size)
        };
        let tight: Vec<usize> = multipliers.filter(is_tight).collect();
        let variables: Vec<usize> = variables
            .filter(|&column| {
                !tight.is_empty() && !self.rows[column].is_empty() && self.bounds[column].0 < self.bounds[column].1
            })
            .collect();
        if variables.is_empty() {
            return;
        }
        let mut normals: Vec<(Vec<f64>, bool)> =
            tight.iter().map(|&column| (vec![0.0; variables.len()], self.bounds[column].0 < 0.0)).collect();
        for (place, column, slope) in self.jacobian(&variables, point, scratch) {
            tight.iter().position(|&known| known == column).into_iter().for_each(|c| normals[c].0[place] -= slope);
        }
        for (place, &column) in variables.iter().enumerate() {
            let outward = |side: Side| {
                unit_vector(variables.len(), place)
                    .iter()
                    .map(|entry| if side == Side::Lower { -entry } else { *entry })
                    .collect()
            };
            normals.extend(self.bound_at(column, point).map(|side| (outward(side), false)));
        }
        // They are the multipliers of the gradient's projection on the directions that stay feasible.
        let gradient: Vec<f64> = variables
            .iter()
            .map(|&column| tamed(self.value(column, point, scratch) / self.row_units[column]))
            .collect();
        let cone = normals.iter().map(|(normal, equality)| (&normal[..], *equality));
        let found = projection_multipliers(&gradient, cone, AT_BOUND).unwrap_or_default();
        tight
            .iter()
            .zip(found)
            .for_each(|(&column, found)| point[column] = (found * self.units[column]).max(self.bounds[column].0));
    }

    /// Each unknown's side at a solution. One that is on a bound with a row of zero counts as on the bound.
    pub fn sides(&self, point: &[f64]) -> Vec<Side> {
        let scratch = &mut Scratch::default();
        let side = |column: usize| {
            let (value, size) = self.row(column, point, scratch);
            let zero = value.abs() <= STATIONARY * size.max(self.row_units[column]);
            match self.bound_at(column, point) {
                _ if self.rows[column].is_empty() || self.bounds[column].0 == self.bounds[column].1 => Side::Held,
                Some(side) if zero || (value < 0.0) == (side == Side::Lower) => side,
                None if zero => Side::Free,
                _ => Side::Held,
            }
        };
        (0..point.len()).map(side).collect()
    }

    /// Whether an unknown is on a bound while its row is zero to within a share of its terms, so that both sides hold.
    pub fn is_degenerate(&self, column: usize, point: &[f64], share: f64) -> bool {
        !self.rows[column].is_empty()
            && self.bounds[column].0 < self.bounds[column].1
            && self.bound_at(column, point).is_some()
            && {
                let (value, size) = self.row(column, point, &mut Scratch::default());
                value.abs() <= share * size
            }
    }
}

fn tamed(slope: f64) -> f64 {
    if slope.is_nan() { 0.0 } else { slope.clamp(-STEEP, STEEP) }
}
