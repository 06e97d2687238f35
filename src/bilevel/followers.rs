//! Typed followers, as the engine asks about them.

use super::exact::{Equilibria, System};
use super::{Bilevel, local};
use crate::Result;
use crate::game::{Agreement, Followers, Game, Linearised, Proof, Settling};
use crate::numerics::branch_and_bound::Maximum;
use crate::numerics::polynomial::Quadratic;
use crate::response::Replies;

/// Random starts that must agree: this over the squared number of followers, since a crowd's starts are costly and alike.
const AGREEING_STARTS: usize = 1024;
const LEAST_AGREEING_STARTS: usize = 4;

impl Bilevel {
    /// An equilibrium by branch and bound, where the game is linear-quadratic once the strategy is given.
    fn exactly(&self, strategy: &[f64], find: &dyn Fn(&System, &[f64]) -> Option<Maximum>) -> Option<Vec<f64>> {
        let given;
        let system = match self.linear_quadratic() {
            Ok((system, _)) => system,
            Err(_) => {
                given = System::new(self, Some(strategy)).ok()?;
                &given
            }
        };
        let point = find(system, &system.columns.of_strategy(strategy).collect::<Vec<_>>())?.found()?;
        Some(system.columns.profile(self, &point))
    }
}

impl Followers for Bilevel {
    fn settling(&self) -> Settling {
        self.nash.settling()
    }

    fn solve_conditions(&self, strategy: &[f64], start: &[f64]) -> Result<(Vec<f64>, bool)> {
        let direct = self.solve_directly(strategy, start);
        if matches!(direct, Ok((_, true))) {
            return direct;
        }
        // Newton's method can miss an equilibrium at which followers are indifferent, as where a market clears.
        let any = self.exactly(strategy, &|system, at| Some(system.highest(at, &Quadratic::default(), &[], &mut 0)));
        any.map_or(direct, |profile| Ok((profile, true)))
    }

    fn why_unsettled(&self, strategy: &[f64], profile: &[f64]) -> Option<String> {
        self.nash.why_unsettled(strategy, profile)
    }

    fn agreement(&self) -> Agreement {
        if self.system.as_ref().is_ok_and(|system| system.equilibria == Equilibria::AtMostOne) {
            return Agreement::Proved;
        }
        Agreement::After((AGREEING_STARTS / self.layout.followers().pow(2)).max(LEAST_AGREEING_STARTS))
    }

    fn far_starts(&self, strategy: &[f64]) -> Vec<Vec<f64>> {
        if self.agreement() == Agreement::Proved { Vec::new() } else { self.nash.far_starts(strategy) }
    }

    fn regret(&self, _: &dyn Game, strategy: &[f64], profile: &[f64]) -> Result<f64> {
        Ok(Replies::new(self, strategy).best_deviation(profile)?.gain)
    }

    fn certify(&self, _: &dyn Game, strategy: &[f64], profile: &[f64], regret: f64) -> Proof {
        self.nash.certify(strategy, profile, regret)
    }

    fn extreme(&self, strategy: &[f64], sign: f64) -> Option<Vec<f64>> {
        self.exactly(strategy, &|system, at| Some(system.extreme(system.leader.as_ref().ok()?, at, sign, &mut 0)))
    }

    fn break_ties(&self, strategy: &[f64], profile: &[f64], sign: f64) -> Option<Vec<f64>> {
        local::extreme_tie(self, self.single_level(), strategy, profile, sign)
    }

    fn leaves_ties_open(&self, strategy: &[f64], profile: &[f64]) -> bool {
        self.ruled_out().is_some() && local::is_on_a_face(self, strategy, profile)
    }

    fn ruled_out(&self) -> Option<String> {
        let (size, limit) = (local::unknowns(self), local::MAX_UNKNOWNS);
        (size > limit && self.linear_quadratic().is_err()).then(|| {
            format!(
                "The game has {size} variables and constraints, which is past the limit of {limit} for seeking optima at \
                 jumps and for breaking ties along a whole range of replies."
            )
        })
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
