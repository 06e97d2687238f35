//! Checks the replies that first-order conditions cannot vouch for, and rules out those that a follower would leave.

use super::player::Player;
use super::rival::{Rival, cuts_off, rule_out};
use super::system::System;
use crate::numerics::branch_and_bound::{Leaf, Maximum, Program, Referee, Relaxation, Tree, maximise};
use crate::numerics::polynomial::Quadratic;

/// The work for one follower's reply.
const BUDGET: u64 = 1_000_000_000;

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
            None => return Some(leaf),
            Some(None) => tree.close(&leaf),
            Some(Some((player, rival, cut))) => {
                rule_out(tree, *leaf, &self.bounds, rival.limits(system, player).collect(), cut);
            }
        }
        None
    }

    fn accepts(&mut self, point: &[f64]) -> bool {
        self.system
            .players
            .iter()
            .all(|player| player.is_concave || matches!(self.verdict(player, point), Verdict::Stays))
    }
}

impl<'a> Deviations<'a> {
    pub fn new(system: &'a System, root: &Relaxation) -> Self {
        Self { system, bounds: root.tableau.bounds.clone(), met: None, work: 0 }
    }

    fn verdict(&mut self, player: &Player, point: &[f64]) -> Verdict {
        let (all, own) = (&self.system.program, player.own.clone());
        let alone = |function: &Quadratic| {
            function.substituted(&|column| match own.contains(&column) {
                true => Some(Quadratic::column(column - own.start)),
                false => Some(Quadratic::constant(point[column])),
            })
        };
        let program = Program {
            bounds: all.bounds[own.clone()].to_vec(),
            whole: all.whole.iter().filter(|column| own.contains(column)).map(|column| column - own.start).collect(),
            constraints: player.rows.iter().map(|row| row.constraint.map(alone)).collect(),
            pairs: Vec::new(),
        };
        let Maximum::At(reply) =
            maximise(Relaxation::new(&program), &alone(&player.payoff), &mut (), BUDGET, &mut self.work)
        else {
            return Verdict::Unknown;
        };
        let mut deviated = point.to_vec();
        deviated[own].copy_from_slice(&reply);
        let rival = Rival::of_players(self.system, &[player], &deviated, &self.bounds);
        let cut = rival.of(&player.payoff).plus(-1.0, &player.payoff);
        if cuts_off(&cut, point) { Verdict::Leaves(deviated, rival, cut) } else { Verdict::Stays }
    }
}
