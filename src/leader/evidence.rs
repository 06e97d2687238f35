//! What a game has proved about its own optimum, as a run has heard it so far.

use super::Bound;
use crate::game::Scales;
use crate::numerics::branch_and_bound::stake;

/// An answer is proved best when its gap is below this share of its payoff.
const CLOSED_GAP: f64 = 1e-4;
/// Strategies this near, in their units, lie beside the same jump.
const SAME_JUMP: f64 = 1e-5;

#[derive(Default)]
pub struct Evidence {
    /// With whether it is proved.
    pub bound: Option<(f64, bool)>,
    /// See [`Hint::Scale`](crate::game::Hint::Scale).
    pub scale: Option<f64>,
    pub is_unbounded: bool,
    pub is_infeasible: bool,
    pub why_unproved: Option<String>,
    /// The strategies that the game has named.
    pub named: Vec<(Vec<f64>, Placement)>,
}

/// Where a strategy is, with respect to the jumps of the leader's payoff.
#[derive(Clone, Copy, PartialEq)]
pub enum Placement {
    /// It earns what the game expects.
    Clear,
    /// It earns less, because a tie goes another way. Its neighbours may approach what was expected.
    OnATie,
    BesideAJump,
}

impl Evidence {
    pub fn proved_bound(&self) -> Option<f64> {
        self.bound.and_then(|(value, proved)| proved.then_some(value))
    }

    /// A change in the objective that matters, where it is near 0.
    pub fn scale_or(&self, scales: &Scales) -> f64 {
        self.scale.unwrap_or(scales.objective)
    }

    /// With the gap to what a strategy earns.
    pub fn bound_on(&self, objective: f64, feasible: bool) -> Option<Bound> {
        self.bound.map(|(value, proved)| Bound::new(value, proved, objective, feasible))
    }

    /// Whether no strategy earns noticeably more. A payoff that is noticeably above the bound shows that rounding has
    /// spoiled one of them.
    pub fn closes_on(&self, objective: f64, scales: &Scales) -> bool {
        self.proved_bound()
            .is_some_and(|bound| self.comes_near(objective, bound, scales) && self.comes_near(bound, objective, scales))
    }

    /// False for a strategy that lies just beside a jump or a tie which the game named.
    pub fn is_attained(&self, strategy: &[f64], scales: &Scales) -> bool {
        let distance = |named: &[f64]| {
            let entries = named.iter().zip(strategy).zip(&scales.strategy);
            entries.map(|((named, own), unit)| (named - own).abs() / unit.max(own.abs())).fold(0.0, f64::max)
        };
        let nearest = self.named.iter().rev().min_by(|a, b| distance(&a.0).total_cmp(&distance(&b.0)));
        let is_on_a_tie =
            self.named.iter().any(|(named, placement)| *placement == Placement::OnATie && named == strategy);
        is_on_a_tie
            || nearest.is_none_or(|(named, placement)| *placement == Placement::Clear || distance(named) > SAME_JUMP)
    }

    /// Whether a payoff falls short of a target by a gap that counts as closed, or not at all.
    pub fn comes_near(&self, objective: f64, target: f64, scales: &Scales) -> bool {
        target - objective <= CLOSED_GAP * stake(objective, self.scale_or(scales))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::Layout;

    fn scales(unit: f64) -> Scales {
        Scales::new(&Layout::new([1], [(0.0, 9.0)], 0), unit)
    }

    #[test]
    fn a_gap_is_measured_beside_the_payoff_and_near_zero_beside_the_unit() {
        let with = |value: f64, proved: bool| Evidence { bound: Some((value, proved)), ..Evidence::default() };
        assert!(
            with(1000.09, true).closes_on(1000.0, &scales(1.0)) && !with(1000.11, true).closes_on(1000.0, &scales(1.0))
        );
        assert!(with(1e-4, true).closes_on(0.0, &scales(1e3)) && !with(1e-4, true).closes_on(0.0, &scales(1.0)));
        assert!(!with(1600.0, true).closes_on(1604.0, &scales(1.0)));
        assert!(!with(1.0, false).closes_on(1.0, &scales(1.0)));
    }

    #[test]
    fn only_a_strategy_beside_a_jump_is_not_attained() {
        let named = vec![
            (vec![1.0], Placement::Clear),
            (vec![1.0 + 1e-7], Placement::BesideAJump),
            (vec![3.0], Placement::OnATie),
        ];
        let evidence = Evidence { named, ..Evidence::default() };
        let attained = [1.0, 1.0 + 2e-7, 2.0, 3.0, 3.0 - 1e-7].map(|at| evidence.is_attained(&[at], &scales(1.0)));
        assert_eq!(attained, [true, false, true, true, false]);
    }
}
