//! A typed game's formulas as polynomials over numbered columns: the leader's variables, and then the followers'.
//! Like followers who may as well act alike share their columns.

use std::ops::Range;

use crate::formula::Formula;
use crate::model::Model;
use crate::numerics::branch_and_bound::Program;
use crate::numerics::equilibrate::equilibrate;
use crate::numerics::polynomial::{ONE, Quadratic};

/// In one member's own view, the members who share its columns have them this much higher.
const OTHERS: usize = 1 << 24;

pub struct Columns {
    /// Each is 1 until they are [fitted](Self::fit_units).
    units: Vec<f64>,
    /// How many are the leader's.
    pub leading: usize,
    /// The strategy, where it is given and so has no columns.
    given: Option<Vec<f64>>,
    /// For each follower as written: its first column, and whether its members share them.
    seats: Vec<(usize, bool)>,
    /// For each of the game's sums, if it is a polynomial.
    totals: Vec<Option<Quadratic>>,
}

impl Columns {
    /// `alike` says for each follower as written whether its members share their columns.
    pub fn new(game: &Model, given: Option<&[f64]>, alike: &[bool]) -> Self {
        let leading = if given.is_some() { 0 } else { game.slots.leading };
        let (mut count, mut seats) = (leading, Vec::new());
        for (follower, &alike) in game.followers.iter().zip(alike) {
            seats.push((count, alike));
            count += follower.own.len() * if alike { 1 } else { follower.count };
        }
        let mut this =
            Self { units: vec![1.0; count], leading, given: given.map(Vec::from), seats, totals: Vec::new() };
        for sum in &game.slots.sums {
            let terms = this.members(game, sum.family).map(|member| this.expand(game, &sum.term, member));
            let total = terms
                .collect::<Option<Vec<_>>>()
                .map(|terms| terms.iter().flat_map(Quadratic::terms).copied().collect());
            this.totals.push(total.map(|total: Quadratic| total.scaled(this.copies(game, sum.family))));
        }
        this
    }

    pub fn len(&self) -> usize {
        self.units.len()
    }

    /// Those of a follower's members that have columns of their own.
    pub fn members(&self, game: &Model, follower: usize) -> Range<usize> {
        let all = game.followers[follower].members();
        if self.seats[follower].1 { all.start..all.start + 1 } else { all }
    }

    /// How many members each of those stands for.
    pub fn copies(&self, game: &Model, follower: usize) -> f64 {
        if self.seats[follower].1 { game.followers[follower].count as f64 } else { 1.0 }
    }

    pub fn of_member(&self, game: &Model, member: usize) -> Range<usize> {
        let (follower, (first, alike)) = (game.follower_of(member), self.seats[game.roles[member]]);
        let first = first + if alike { 0 } else { (member - follower.first_member) * follower.own.len() };
        first..first + follower.own.len()
    }

    /// Chooses units in which the terms of each of some affine functions are alike. Expansions are not in those.
    pub fn fit_units(&mut self, game: &Model, functions: &[Quadratic]) {
        let Program { bounds, whole, .. } = self.program(game);
        self.units = equilibrate(functions, &bounds, &whole);
    }

    pub fn in_units(&self, function: &Quadratic) -> Quadratic {
        let unit = |column: usize| if column == ONE { 1.0 } else { self.units[column % OTHERS] };
        function.terms().iter().map(|&(first, second, own)| (first, second, own * unit(first) * unit(second))).collect()
    }

    /// With the columns' bounds and whole numbers, and no constraints.
    pub fn program(&self, game: &Model) -> Program {
        let (layout, mut program) = (&game.layout, Program::default());
        program.bounds.extend((0..self.leading).map(|k| (layout.lower()[k], layout.upper()[k])));
        program.whole.extend(layout.whole.iter().filter(|&&k| k < self.leading));
        for (index, follower) in game.followers.iter().enumerate() {
            for _ in self.members(game, index) {
                program.whole.extend(follower.whole.iter().map(|k| program.bounds.len() + k));
                program.bounds.extend(follower.bounds());
            }
        }
        program
            .bounds
            .iter_mut()
            .zip(&self.units)
            .for_each(|(bounds, unit)| *bounds = (bounds.0 / unit, bounds.1 / unit));
        program
    }

    /// A formula of the leader's or a sum's term, in which each sum is whole. `member` is who its own slots stand for.
    pub fn expand(&self, game: &Model, formula: &Formula, member: usize) -> Option<Quadratic> {
        formula.expanded(&|slot| self.slot(game, slot, member))
    }

    /// One of a member's own formulas. Of its payoff, only what its own choice affects need be a polynomial.
    pub fn expand_own(&self, game: &Model, formula: &Formula, member: usize, is_payoff: bool) -> Option<Quadratic> {
        let (follower, role) = (game.follower_of(member), game.roles[member]);
        let others = |sum: usize| {
            let own = self.expand(game, &game.slots.sums[sum].term, member)?;
            if !self.seats[role].1 {
                return Some(self.totals[sum].as_ref()?.plus(-1.0, &own));
            }
            let columns = self.of_member(game, member);
            let moved =
                own.substituted(&|column| columns.contains(&column).then(|| Quadratic::column(column + OTHERS)));
            Some(moved.scaled(self.copies(game, role) - 1.0))
        };
        let input = |slot: usize| match game.slots.sum_at(slot).filter(|sum| follower.own_sums.contains(sum)) {
            Some(sum) => others(sum),
            None => self.slot(game, slot, member),
        };
        formula.expanded_in(&input, &|slot| !is_payoff || follower.own.contains(&slot))
    }

    fn slot(&self, game: &Model, slot: usize, member: usize) -> Option<Quadratic> {
        let column = match game.slots.sum_at(slot) {
            Some(sum) => return self.totals[sum].clone(),
            None if game.slots.traits().contains(&slot) => {
                return Some(Quadratic::constant(game.trait_of(slot, member)));
            }
            None if slot < self.leading => slot,
            None if slot < game.slots.leading => return Some(Quadratic::constant(self.given.as_ref()?[slot])),
            None => {
                let (owner, place) = game.owner_of(slot, member);
                self.of_member(game, owner).start + place
            }
        };
        Some(Quadratic::column(column))
    }

    pub fn strategy_units(&self) -> &[f64] {
        &self.units[..self.leading]
    }

    /// The columns' values at a strategy.
    pub fn of_strategy(&self, strategy: &[f64]) -> impl Iterator<Item = f64> {
        strategy.iter().zip(self.strategy_units()).map(|(entry, unit)| entry / unit)
    }

    pub fn strategy(&self, game: &Model, point: &[f64]) -> Vec<f64> {
        let mut strategy: Vec<f64> = (0..self.leading).map(|k| point[k] * self.units[k] + 0.0).collect();
        game.layout.project(&mut strategy);
        strategy
    }

    pub fn profile(&self, game: &Model, point: &[f64]) -> Vec<f64> {
        let own = |member: usize| self.of_member(game, member).zip(game.follower_of(member).bounds());
        let entries = (0..game.layout.followers()).flat_map(own);
        entries
            .map(|(column, (lower, upper))| (point[column] * self.units[column]).max(lower).min(upper) + 0.0)
            .collect()
    }
}

/// A function in a member's own view, with the columns of the others who share them counted as `weight` times its own.
pub fn with_others_as(function: &Quadratic, weight: f64) -> Quadratic {
    let own = |column: usize| if (OTHERS..ONE).contains(&column) { (column - OTHERS, weight) } else { (column, 1.0) };
    let term = |&(first, second, coefficient): &(usize, usize, f64)| {
        let ((first, a), (second, b)) = (own(first), own(second));
        (first, second, coefficient * a * b)
    };
    function.terms().iter().map(term).collect()
}
