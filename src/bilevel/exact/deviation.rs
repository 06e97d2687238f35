//! Checks the replies that first-order conditions cannot vouch for, and rules out those that a follower would leave.

use super::player::Player;
use super::rival::{Rival, cuts_off, rule_out};
use super::system::System;
use crate::numerics::branch_and_bound::{
    Constraint, Leaf, Maximum, Program, Referee, Relaxation, TOLERANCE, Tree, maximise,
};
use crate::numerics::polynomial::{ONE, Quadratic};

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
        let mut replies = system
            .players
            .iter()
            .all(|player| player.is_independent(system.columns.leading))
            .then(|| leaf.point.columns.clone());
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
                let limits = player
                    .rows
                    .iter()
                    .flat_map(|row| row.constraint.sides())
                    .chain(player.bounds(&system.program.bounds));
                rule_out(tree, *leaf, &self.bounds, limits.map(|limit| rival.of(&limit)).collect(), cut);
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
            constraints: player
                .rows
                .iter()
                .map(|row| Constraint::new(alone(row.constraint.excess()), row.constraint.is_equation()))
                .collect(),
            pairs: Vec::new(),
        };
        let Maximum::At(reply) =
            maximise(Relaxation::new(&program), &alone(&player.payoff), &mut (), BUDGET, &mut self.work)
        else {
            return Verdict::Unknown;
        };
        let mut deviated = point.to_vec();
        deviated[own].copy_from_slice(&reply);
        let rival = self.continued(player, &deviated);
        let cut = rival.of(&player.payoff).plus(-1.0, &player.payoff);
        if cuts_off(&cut, point) { Verdict::Leaves(deviated, rival, cut) } else { Verdict::Stays }
    }

    /// A reply as it would follow the others' choices: its tight constraints stay so, and its free choices stay the best.
    fn continued(&self, player: &Player, point: &[f64]) -> Rival {
        let is_tight = |excess: &Quadratic| excess.value(point) >= -TOLERANCE * excess.size(point);
        let tight = || player.rows.iter().filter(|row| is_tight(row.constraint.excess()));
        let held: Vec<Quadratic> = player.bounds(&self.system.program.bounds).filter(is_tight).collect();
        let is_free = |column: &usize| {
            held.iter().all(|bound| bound.columns().any(|other| other != *column) || bound.is_constant())
        };
        let yielding: Vec<(usize, Quadratic)> =
            tight().filter_map(|row| self.yielding(player, &row.constraint, point)).collect();

        let own: Vec<usize> = player.own.clone().chain(player.rows.iter().filter_map(|row| row.price)).collect();
        let moving = player.continuous.iter().copied().filter(is_free).chain(tight().filter_map(|row| row.price));
        let moving: Vec<usize> = moving.chain(yielding.iter().map(|(column, _)| *column)).collect();
        // A whole number that none of its own rows moves stays, so the other equations cannot make it a fraction.
        let best = player.continuous.iter().zip(&player.stationarity).filter(|(column, _)| is_free(column));
        let equations = yielding.into_iter().map(|(_, row)| row);
        let equations = equations
            .chain(tight().map(|row| row.constraint.excess().clone()))
            .chain(best.map(|(_, slope)| slope.clone()));
        Rival::new(point, &own, &moving, equations)
    }

    /// A whole number that a row can only push back, by whole steps, as when the leader takes an item away. Following
    /// that row keeps the rival alive. Reference: Fischetti, Ljubić, Monaci and Sinnl, "Interdiction games and monotonicity", 2019.
    fn yielding(&self, player: &Player, row: &Constraint, point: &[f64]) -> Option<(usize, Quadratic)> {
        let mut own = row.excess().linear().filter(|(column, _)| player.own.contains(column));
        let ((column, weight), None) = (own.next()?, own.next()) else { return None };
        let scaled = row.excess().clone().scaled(1.0 / weight.abs());
        let others = scaled.keeping(|other, _| other != column && other != ONE);
        let is_loosest = others.range(&self.bounds).low >= others.value(point) - TOLERANCE;
        (self.system.root.takes_whole_steps(&scaled) && is_loosest && !others.is_constant()).then_some((column, scaled))
    }
}
