//! Checks the replies that first-order conditions cannot vouch for, and rules out those that a follower would leave.

use num_integer::Integer;

use super::player::Player;
use super::ray::Ray;
use super::rival::{Rival, cuts_off, rule_out};
use super::system::System;
use crate::numerics::branch_and_bound::{Leaf, Referee, Relaxation, TOLERANCE, Tree};
use crate::numerics::polynomial::Quadratic;

/// A whole number with more values than this is ruled out by steps, since each fixed choice would need a cut of its own.
const FEW_VALUES: f64 = 30.0;

/// What a follower makes of a point.
enum Verdict {
    Stays,
    /// Its better choice, and the cut which says that it earns no less than by that.
    Leaves(Vec<f64>, Rival, Quadratic),
    /// It has no best reply, or that was not found.
    Unknown,
}

pub struct Deviations<'a> {
    system: &'a System,
    /// Of the tree's root.
    bounds: Vec<(f64, f64)>,
    /// An equilibrium that was met in checking the last leaf, but for its multipliers.
    pub met: Option<Vec<f64>>,
    work: u64,
}

impl Referee for Deviations<'_> {
    fn review(&mut self, tree: &mut Tree, leaf: Box<Leaf>) -> Option<Box<Leaf>> {
        let (system, mut first) = (self.system, None);
        let mut replies = system.are_independent().then(|| leaf.point.columns.clone());
        for player in system.players.iter().filter(|player| !player.is_concave) {
            match self.verdict(player, &leaf.point.columns) {
                Verdict::Stays => continue,
                Verdict::Leaves(point, rival, cut) => {
                    replies
                        .iter_mut()
                        .for_each(|all| all[player.own.clone()].copy_from_slice(&point[player.own.clone()]));
                    first = first.or(Some(Some((player, rival, cut))));
                }
                Verdict::Unknown => (first, replies) = (first.or(Some(None)), None),
            }
            if replies.is_none() {
                break;
            }
        }
        tree.work += std::mem::take(&mut self.work);
        self.met = replies.filter(|_| first.is_some());
        match first {
            None if Ray::of(&leaf).is_none_or(|ray| ray.holds(system, &mut tree.work)) => return Some(leaf),
            None => tree.split_along_ray(*leaf),
            Some(None) => tree.close(*leaf),
            Some(Some((player, rival, cut))) => {
                rule_out(tree, *leaf, &self.bounds, rival.limits(system, player).collect(), cut);
            }
        }
        None
    }
}

impl<'a> Deviations<'a> {
    pub fn new(system: &'a System, root: &Relaxation) -> Self {
        Self { system, bounds: root.tableau.bounds.clone(), met: None, work: 0 }
    }

    fn verdict(&mut self, player: &Player, point: &[f64]) -> Verdict {
        let space = player.space(&self.system.program);
        let Some(reply) = player.maximise(&space, &player.payoff, point, &mut self.work) else {
            return Verdict::Unknown;
        };
        let with_cut = |rival: Rival| {
            let cut = rival.of(&player.payoff).plus(-1.0, &player.payoff);
            cuts_off(&cut, point).then_some((rival, cut))
        };
        let is_open = |rival: &Rival| {
            rival.limits(self.system, player).all(|limit| limit.value(point) <= TOLERANCE * limit.size(point).min(1.0))
        };
        let by_step = self.steps(player, point, &reply).filter(is_open).find_map(with_cut);
        match by_step.or_else(|| with_cut(Rival::of_players(self.system, &[player], &reply, &self.bounds))) {
            Some((rival, cut)) => Verdict::Leaves(reply, rival, cut),
            None => Verdict::Stays,
        }
    }

    /// Short steps from a point towards a reply, for a player who has a whole number with many values: one in each whole
    /// number that moves, and then the shortest along the way.
    /// Reference: Xu and Wang, "An exact algorithm for the bilevel mixed integer linear programming problem under three
    /// simplifying assumptions", 2014.
    fn steps(&self, player: &Player, point: &[f64], reply: &[f64]) -> impl Iterator<Item = Rival> {
        let way: Vec<f64> = reply.iter().zip(point).map(|(to, from)| to - from).collect();
        let whole = || self.system.program.whole.iter().copied().filter(|column| player.own.contains(column));
        let has_many = whole().any(|column| self.bounds[column].1 - self.bounds[column].0 > FEW_VALUES);
        let (moved, mut steps) = (|| whole().filter(|&column| has_many && way[column] != 0.0), Vec::new());
        for column in moved() {
            let mut step = vec![0.0; way.len()];
            step[column] = way[column].signum();
            steps.push(step);
        }
        if !steps.is_empty() {
            let parts = moved().fold(0, |parts, column| (way[column].abs() as u64).gcd(&parts));
            steps.push(way.iter().map(|entry| entry / parts as f64).collect());
        }
        steps.into_iter().map(|step| Rival::by_step(player, &step))
    }
}
