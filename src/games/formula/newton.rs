//! Finds an equilibrium without relaxation, which overshoots when many followers react to one total.

use super::Formulas;
use super::best_response::BestResponder;
use crate::Result;
use crate::equilibrium::kkt::{ActiveSet, Kkt};
use crate::equilibrium::relative_distance;
use crate::game::Game;
use crate::numerics::factors::is_negative_definite;

/// From this many followers on, relaxation overshoots in a market, and takes hundreds of rounds to calm down.
const MANY_FOLLOWERS: usize = 8;
/// The gap to the best responses that is aimed at, and the one that will do once rounding has stopped progress.
const GAP: (f64, f64) = (1e-12, 1e-10);
/// A field is strictly monotone if it is so by this share of its Jacobian, which rounding cannot fake.
const STRICTNESS: f64 = 1e-9;

impl Formulas {
    /// Where the followers are after best responding in turn, `sweeps` times over.
    pub(super) fn gauss_seidel(&self, strategy: &[f64], profile: &[f64], sweeps: usize) -> Result<Vec<f64>> {
        let (mut inputs, mut reply) = ([strategy, profile].concat(), Vec::new());
        let mut responders: Vec<BestResponder> =
            (0..self.followers.len()).map(|i| BestResponder::new(self, i, strategy)).collect();
        for _ in 0..sweeps {
            for (responder, follower) in responders.iter_mut().zip(&self.followers) {
                reply.resize(follower.own.len(), 0.0);
                responder.reply(&inputs, &mut reply)?;
                inputs[follower.own.clone()].copy_from_slice(&reply);
            }
        }
        Ok(inputs.split_off(strategy.len()))
    }

    /// Newton's method on the KKT conditions from `profile`; where it fails, again after some sweeps.
    pub(super) fn solve_directly(&self, strategy: &[f64], mut profile: Vec<f64>) -> Option<Vec<f64>> {
        for sweeps in [0, 5, 50] {
            profile = self.gauss_seidel(strategy, &profile, sweeps).ok()?;
            if let Some(found) = self.newton(strategy, profile.clone()) {
                return Some(found);
            }
        }
        None
    }

    /// The best responses say which constraints hold, and each step solves the linearised game on those.
    fn newton(&self, strategy: &[f64], mut profile: Vec<f64>) -> Option<Vec<f64>> {
        let (mut respond, mut reply) = (self.responder(strategy), profile.clone());
        for round in 0..30 {
            respond(&profile, &mut reply).ok()?;
            if relative_distance(self.follower_units(), &profile, &reply) <= if round < 20 { GAP.0 } else { GAP.1 } {
                return Some(profile);
            }
            let (active, field) = (ActiveSet::at(self, strategy, &reply), self.field(strategy, &reply));
            let kkt = Kkt::forward(self, &self.field_jacobian(strategy, &reply), &active);
            let step = kkt.solve(active.free.iter().map(|&k| -field[k]))?;
            profile.copy_from_slice(&reply);
            active.free.iter().zip(step).for_each(|(&k, change)| profile[k] += change);
        }
        None
    }

    /// Where many followers provably have one equilibrium, every start may as well be that equilibrium.
    /// The proof needs quadratic objectives and a field that is strictly monotone.
    /// Reference: Rosen, "Existence and uniqueness of equilibrium points for concave n-person games", 1965.
    pub(super) fn unique_equilibrium(&self, strategy: &[f64]) -> Option<Vec<f64>> {
        if self.followers.len() < MANY_FOLLOWERS || !self.quadratic {
            return None;
        }
        let (known_at, known) = self.last_unique.take();
        let found = if known_at == strategy {
            known
        } else {
            let start = self.least_profile(strategy);
            let jacobian = self.transposed_jacobian(strategy, &start);
            let monotone = is_negative_definite(jacobian.transpose() + jacobian, -STRICTNESS);
            monotone.then(|| self.solve_directly(strategy, known.unwrap_or(start))).flatten()
        };
        self.last_unique.replace((strategy.to_vec(), found.clone()));
        found
    }
}
