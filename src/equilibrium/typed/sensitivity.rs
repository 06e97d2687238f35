//! How a solution of the followers' conditions moves with the strategy, by the implicit function theorem.

use super::conditions::{Conditions, Role, Side};
use crate::formula::program::Scratch;
use crate::game::{Layout, Linearised, Unknown};
use crate::numerics::arrow::{Arrow, Entry};

pub struct Sensitivity {
    /// The transposed Jacobian among the free unknowns, in units.
    transposed: Vec<Entry>,
    factors: Option<Arrow>,
    free: Vec<Free>,
    /// The rows' derivatives in the strategy.
    by_strategy: Vec<Entry>,
}

pub struct Free {
    pub role: Role,
    pub unit: f64,
    pub row_unit: f64,
}

impl Sensitivity {
    pub fn new(conditions: &Conditions, point: &[f64], sides: &[Side]) -> Self {
        let Conditions { profile, units, row_units, owners, .. } = conditions;
        let free: Vec<usize> = (0..point.len()).filter(|&column| sides[column] == Side::Free).collect();
        let (mut transposed, mut by_strategy) = (Vec::new(), Vec::new());
        for (row, column, slope) in conditions.jacobian(&free, point, &mut Scratch::default()) {
            transposed.extend(free.binary_search(&column).ok().map(|place| (place, row, slope)));
            by_strategy.extend((column < profile.start).then(|| (row, column, slope / units[column])));
        }
        let describe =
            |&column: &usize| Free { role: conditions.role(column), unit: units[column], row_unit: row_units[column] };
        let owners: Vec<_> = free.iter().map(|&column| owners[column]).collect();
        Self::of(free.iter().map(describe).collect(), &owners, transposed, by_strategy)
    }

    /// `owners` are as in [`Arrow`].
    pub fn of(free: Vec<Free>, owners: &[Option<usize>], transposed: Vec<Entry>, by_strategy: Vec<Entry>) -> Self {
        Self { factors: Arrow::new(owners, &transposed), free, transposed, by_strategy }
    }
}

impl Linearised for Sensitivity {
    fn is_singular(&self) -> bool {
        self.factors.as_ref().is_none_or(Arrow::is_singular)
    }

    fn pull_back(&self, by_profile: &[f64], gradient: &mut [f64]) -> Option<()> {
        let weight =
            |free: &Free| if let Role::Variable(entry) = free.role { -by_profile[entry] * free.unit } else { 0.0 };
        let adjoint = self.factors.as_ref()?.solve(self.free.iter().map(weight).collect())?;
        self.by_strategy.iter().for_each(|&(row, entry, slope)| gradient[entry] += adjoint[row] * slope);
        Some(())
    }

    fn unknowns(&self, layout: &Layout) -> Vec<Unknown> {
        let unknown = |free: &Free| match free.role {
            Role::Variable(entry) => Unknown::variable(layout, entry),
            Role::Sum(k) => Unknown::sum(k),
            Role::Price(k) => Unknown::price(&format!("shared constraint {}", k + 1)),
            Role::Multiplier { member, constraint } => Unknown::multiplier(member, constraint),
            Role::Edge(member) => Unknown::edge(member),
        };
        self.free.iter().map(unknown).collect()
    }

    fn write_out(&self, by_unknowns: &mut [Vec<f64>], by_strategy: &mut [Vec<f64>]) -> Option<()> {
        for &(column, row, slope) in &self.transposed {
            by_unknowns[row][column] += slope * self.free[row].row_unit / self.free[column].unit;
        }
        self.by_strategy
            .iter()
            .for_each(|&(row, entry, slope)| by_strategy[row][entry] += slope * self.free[row].row_unit);
        Some(())
    }
}
