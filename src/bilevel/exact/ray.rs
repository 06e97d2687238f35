//! Whether a ray of the relaxation proves that the leader's payoff has no maximum.

use super::player::Player;
use super::rival::cuts_off;
use super::system::System;
use crate::numerics::branch_and_bound::{Constraint, Leaf, Program};
use crate::numerics::polynomial::Quadratic;
use crate::vector::{add_scaled, magnitude};

/// An equilibrium, and a direction in which the leader earns more without end.
pub struct Ray {
    foot: Vec<f64>,
    /// Its largest entry is 1 in size.
    direction: Vec<f64>,
}

impl Ray {
    pub fn of(leaf: &Leaf) -> Option<Self> {
        let direction = leaf.ray.as_ref()?;
        let length = magnitude(direction);
        let entry = |rate: &f64| if rate.abs() > f64::EPSILON * length { rate / length } else { 0.0 };
        Some(Self { foot: leaf.point.columns.clone(), direction: direction.iter().map(entry).collect() })
    }

    /// Whether its points are equilibria wherever their numbers are whole. The relaxation vouches for concave followers.
    pub fn holds(&self, system: &System, work: &mut u64) -> bool {
        system.players.iter().all(|player| player.is_concave || self.keeps(system, player, work))
    }

    /// For independent players: whether none can bring a linear function down without end by choosing among its ties.
    pub fn has_bounded_ties(&self, system: &System, function: &Quadratic) -> bool {
        system.players.iter().all(|player| {
            let (mut ties, earned) = (self.far_space(system, player), player.payoff.value(&self.foot));
            ties.constraints.push(Constraint::AtMost(Quadratic::constant(earned).plus(-1.0, &player.payoff)));
            self.keeps(system, player, &mut 0)
                && player.maximise(&ties, &function.negated(), &self.foot, &mut 0).is_some()
        })
    }

    /// The point that is so many times as far out as its foot.
    pub fn at(&self, reach: f64) -> Vec<f64> {
        let mut point = self.foot.clone();
        add_scaled(&mut point, reach * magnitude(&self.foot).max(1.0), &self.direction);
        point
    }

    /// Whether no step that is open to a player anywhere on the ray pays at its foot, or pays more further out.
    fn keeps(&self, system: &System, player: &Player, work: &mut u64) -> bool {
        let space = self.far_space(system, player);
        [&player.payoff, &player.payoff.along(&self.direction)].into_iter().all(|function| {
            let gain = function.plus(-function.value(&self.foot), &Quadratic::constant(1.0));
            player.maximise(&space, function, &self.foot, work).is_some_and(|best| !cuts_off(&gain, &best))
        })
    }

    /// A player's space at the foot, without the bounds and constraints that the ray leaves behind.
    fn far_space(&self, system: &System, player: &Player) -> Program {
        let mut space = player.space(&system.program);
        for (bounds, &rate) in space.bounds.iter_mut().zip(&self.direction).filter(|(_, rate)| **rate != 0.0) {
            *bounds = if rate > 0.0 { (f64::NEG_INFINITY, bounds.1) } else { (bounds.0, f64::INFINITY) };
        }
        space.constraints.retain(|row| row.is_equation() || row.excess().along(&self.direction).intercept() >= 0.0);
        space
    }
}
