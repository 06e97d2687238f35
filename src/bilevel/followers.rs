//! Typed followers, as the engine asks about them.

use super::{Bilevel, local};
use crate::Result;
use crate::game::{Agreement, Followers, Game, Linearised, Proof, Settling};
use crate::response::Replies;

/// Random starts that must agree: this over the squared number of followers, since a crowd's starts are costly and alike.
const AGREEING_STARTS: usize = 1024;
const LEAST_AGREEING_STARTS: usize = 4;

impl Followers for Bilevel {
    fn settling(&self) -> Settling {
        self.nash.settling()
    }

    fn solve_conditions(&self, strategy: &[f64], start: &[f64]) -> Result<(Vec<f64>, bool)> {
        self.solve_directly(strategy, start)
    }

    fn why_unsettled(&self, strategy: &[f64], profile: &[f64]) -> Option<String> {
        self.nash.why_unsettled(strategy, profile)
    }

    fn agreement(&self) -> Agreement {
        Agreement::After((AGREEING_STARTS / self.layout.followers().pow(2)).max(LEAST_AGREEING_STARTS))
    }

    fn far_starts(&self, strategy: &[f64]) -> Vec<Vec<f64>> {
        self.nash.far_starts(strategy)
    }

    fn regret(&self, _: &dyn Game, strategy: &[f64], profile: &[f64]) -> Result<f64> {
        Ok(Replies::new(self, strategy).best_deviation(profile)?.gain)
    }

    fn certify(&self, _: &dyn Game, strategy: &[f64], profile: &[f64], regret: f64) -> Proof {
        self.nash.certify(strategy, profile, regret)
    }

    fn break_ties(&self, strategy: &[f64], profile: &[f64], sign: f64) -> Option<Vec<f64>> {
        local::extreme_tie(self, self.single_level(), strategy, profile, sign)
    }

    fn are_on_polytopes(&self) -> bool {
        self.is_on_polytopes()
    }

    fn linearise(&self, strategy: &[f64], profile: &[f64]) -> Option<Box<dyn Linearised>> {
        (!self.is_on_polytopes()).then(|| Box::new(self.sensitivity(strategy, profile)) as _)
    }

    fn prices(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        self.nash.prices(strategy, profile)
    }
}
