//! Whether a ray of the relaxation proves that the leader's payoff has no maximum.

use super::player::Player;
use super::rival::cuts_off;
use super::search::Problem;
use super::system::Equilibria;
use crate::numerics::branch_and_bound::{Constraint, Program, TOLERANCE};
use crate::numerics::polynomial::Quadratic;
use crate::vector::{add_scaled, magnitude};

/// An equilibrium, and a direction in which the leader earns more without end.
pub struct Ray {
    foot: Vec<f64>,
    /// Its largest entry is 1 in size.
    direction: Vec<f64>,
}

impl Ray {
    pub fn new(foot: &[f64], direction: &[f64]) -> Self {
        let length = magnitude(direction);
        let entry = |rate: &f64| if rate.abs() > f64::EPSILON * length { rate / length } else { 0.0 };
        Self { foot: foot.to_vec(), direction: direction.iter().map(entry).collect() }
    }

    /// Whether its points are equilibria wherever their numbers are whole. The relaxation vouches for concave followers.
    pub fn holds(&self, problem: &Problem, work: &mut u64) -> bool {
        problem.system.players.iter().all(|player| player.is_concave || self.keeps(problem, player, work))
    }

    /// Whether the leader's worst equilibria rise without end too.
    pub fn rises_with_any_ties(&self, problem: &Problem) -> bool {
        let Problem { system, leader, .. } = problem;
        let are_ties_bounded = |player: &Player| {
            let mut ties = self.far_space(problem, player);
            let earned = Quadratic::constant(player.payoff.value(&self.foot));
            ties.constraints.push(Constraint::AtMost(earned.plus(-1.0, &player.payoff)));
            self.keeps(problem, player, &mut 0)
                && player.maximise(&ties, &leader.objective.negated(), &self.foot, &mut 0).is_some()
        };
        leader.objective.is_affine()
            && !problem.constrains_replies()
            && match system.equilibria {
                Equilibria::Unknown => system.are_independent() && system.players.iter().all(are_ties_bounded),
                _ => self.worst_rises(problem),
            }
    }

    /// Where the equilibria form convex sets, the worst of a linear payoff is convex along the ray, so one rise is proof.
    fn worst_rises(&self, problem: &Problem) -> bool {
        let objective = &problem.leader.objective;
        let worst_at = |reach: f64| {
            let mut point = self.foot.clone();
            add_scaled(&mut point, reach * magnitude(&self.foot).max(1.0), &self.direction);
            problem.worst(&point, &mut 0).map(|worst| (objective.value(&worst), objective.size(&worst)))
        };
        worst_at(1e3).zip(worst_at(2e3)).is_some_and(|(near, far)| far.0 - near.0 > 1e3 * TOLERANCE * far.1)
    }

    /// Whether no step that is open to a player anywhere on the ray pays at its foot, or pays more further out.
    fn keeps(&self, problem: &Problem, player: &Player, work: &mut u64) -> bool {
        let space = self.far_space(problem, player);
        [&player.payoff, &player.payoff.along(&self.direction)].into_iter().all(|function| {
            let gain = function.plus(-function.value(&self.foot), &Quadratic::constant(1.0));
            player.maximise(&space, function, &self.foot, work).is_some_and(|best| !cuts_off(&gain, &best))
        })
    }

    /// A player's space at the foot, without the bounds and constraints that the ray leaves behind.
    fn far_space(&self, problem: &Problem, player: &Player) -> Program {
        let mut space = player.space(&problem.system.program);
        for (bounds, &rate) in space.bounds.iter_mut().zip(&self.direction).filter(|(_, rate)| **rate != 0.0) {
            *bounds = if rate > 0.0 { (f64::NEG_INFINITY, bounds.1) } else { (bounds.0, f64::INFINITY) };
        }
        space.constraints.retain(|row| row.is_equation() || row.excess().along(&self.direction).intercept() >= 0.0);
        space
    }
}
