//! How a solution of the followers' conditions moves with the strategy, by the implicit function theorem.

use super::conditions::{Conditions, Side};
use crate::formula::program::Scratch;
use crate::game::Linearised;
use crate::numerics::arrow::{Arrow, Entry};

pub struct Sensitivity {
    /// The transposed Jacobian among the free unknowns.
    system: Option<Arrow>,
    /// For each of those: its entry of the profile if it has one, and its unit.
    free: Vec<(Option<usize>, f64)>,
    /// The rows' derivatives in the strategy.
    by_strategy: Vec<Entry>,
}

impl Sensitivity {
    pub fn new(conditions: &Conditions, point: &[f64], sides: &[Side]) -> Self {
        let Conditions { profile, units, owners, .. } = conditions;
        let free: Vec<usize> = (0..point.len()).filter(|&column| sides[column] == Side::Free).collect();
        let (mut transposed, mut by_strategy) = (Vec::new(), Vec::new());
        for (row, column, slope) in conditions.jacobian(&free, point, &mut Scratch::default()) {
            transposed.extend(free.binary_search(&column).ok().map(|place| (place, row, slope)));
            by_strategy.extend((column < profile.start).then(|| (row, column, slope / units[column])));
        }
        Self {
            system: Arrow::new(&free.iter().map(|&column| owners[column]).collect::<Vec<_>>(), &transposed),
            free: free
                .iter()
                .map(|&column| (profile.contains(&column).then(|| column - profile.start), units[column]))
                .collect(),
            by_strategy,
        }
    }
}

impl Linearised for Sensitivity {
    fn is_singular(&self) -> bool {
        self.system.as_ref().is_none_or(Arrow::is_singular)
    }

    fn pull_back(&self, by_profile: &[f64], gradient: &mut [f64]) -> Option<()> {
        let right =
            self.free.iter().map(|(entry, unit)| entry.map_or(0.0, |entry| -by_profile[entry] * unit)).collect();
        let adjoint = self.system.as_ref()?.solve(right)?;
        self.by_strategy.iter().for_each(|&(row, entry, slope)| gradient[entry] += adjoint[row] * slope);
        Some(())
    }
}
