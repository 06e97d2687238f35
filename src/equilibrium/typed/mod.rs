//! The Nash game among typed followers: their joint conditions, Newton's method on those, and the proof of a result.

mod certificate;
mod conditions;
mod newton;
mod scales;
mod sensitivity;
mod settling;
mod starts;
mod unsettled;

use std::cell::OnceCell;
use std::ops::Deref;

use crate::game::{Linearised, Scales, Settling};
use crate::model::Model;
pub use conditions::{Conditions, Role, STATIONARY, Side};
pub use sensitivity::{Free, Sensitivity};

/// A model, with what has been worked out about its followers. Each part is made when it is first needed.
pub struct Nash {
    model: Model,
    scales: OnceCell<Scales>,
    /// For each entry of a profile, how far starts go along an open side.
    radii: OnceCell<Vec<f64>>,
    conditions: OnceCell<Conditions>,
    settling: OnceCell<Settling>,
}

impl Deref for Nash {
    type Target = Model;

    fn deref(&self) -> &Model {
        &self.model
    }
}

impl Nash {
    pub fn new(model: Model) -> Self {
        Self {
            model,
            scales: OnceCell::new(),
            radii: OnceCell::new(),
            conditions: OnceCell::new(),
            settling: OnceCell::new(),
        }
    }

    pub fn scales(&self) -> &Scales {
        self.scales.get_or_init(|| self.measure_scales(&|strategy| Some(self.rough_solve(strategy, None)?.0)))
    }

    pub fn conditions(&self) -> &Conditions {
        self.conditions.get_or_init(|| Conditions::new(self))
    }

    pub fn settling(&self) -> Settling {
        *self.settling.get_or_init(|| self.choose_settling())
    }

    /// One for each shared constraint.
    pub fn prices(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        if self.shared.is_empty() {
            return Vec::new();
        }
        self.with_multipliers(strategy, profile)[self.conditions().prices.clone()].to_vec()
    }

    /// Under a cap of 0 everyone is on a bound, and the cap's row moves nothing. Those who are about to leave their
    /// bounds are the ones who would follow the cap, so the derivative is taken on their side.
    pub fn sensitivity(&self, strategy: &[f64], profile: &[f64]) -> Sensitivity {
        let (conditions, point) = (self.conditions(), self.with_multipliers(strategy, profile));
        let mut sides = conditions.sides(&point);
        let held = Sensitivity::new(conditions, &point, &sides);
        if !held.is_singular() {
            return held;
        }
        let leaving: Vec<usize> =
            conditions.profile.clone().filter(|&column| conditions.is_degenerate(column, &point, STATIONARY)).collect();
        leaving.iter().for_each(|&column| sides[column] = Side::Free);
        let released = (!leaving.is_empty()).then(|| Sensitivity::new(conditions, &point, &sides));
        released.filter(|released| !released.is_singular()).unwrap_or(held)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::Proof;
    use crate::games::formula::tests::{model, player, taxed_market};

    #[test]
    fn the_method_follows_how_the_followers_react_and_not_how_many_they_are() {
        let mut crowd = player("y", 9.0, "x y - y^2");
        crowd["count"] = 50.into();
        let games = [model(player("x", 9.0, "sum(y)"), &[crowd]), taxed_market(2), taxed_market(50)];
        assert_eq!(
            games.map(|game| Nash::measured(&game, None).settling()),
            [Settling::OneRound, Settling::RelaxationThenNewton, Settling::Newton]
        );
    }

    #[test]
    fn newtons_method_finds_cournots_equilibrium_in_markets_of_any_size() {
        for firms in [2, 7, 8, 9, 100] {
            let game = Nash::measured(&taxed_market(firms), None);
            let (profile, settled) = game.solve_directly(&[3.0], &game.centre(&[3.0])).unwrap();
            assert!(settled && profile.iter().all(|made| (made - 9.0 / (firms + 1) as f64).abs() < 1e-9), "{firms}");
        }
    }

    #[test]
    fn a_lower_peak_is_not_certified() {
        let game = model(player("x", 1.0, "y"), &[player("y", 4.0, "max(1 - (y - 1)^2, 2 - (y - 3)^2)")]);
        let game = Nash::measured(&game, None);
        assert_eq!([1.0, 3.0].map(|reply| game.certify(&[0.0], &[reply], 0.0) == Proof::Proved), [false, true]);
    }
}
