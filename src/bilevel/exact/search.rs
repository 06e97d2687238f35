//! The leader's best strategy in a linear-quadratic game, with a bound that closes on it.

use super::deviation::Deviations;
use super::duality::rewritings;
use super::rival::{cuts_off, rule_out};
use super::system::{Equilibria, Leader, System};
use crate::game::Ties;
use crate::numerics::branch_and_bound::{Goal, Leaf, Maximum, Point, Referee, Step, Tree};
use crate::numerics::polynomial::Quadratic;

/// The strategy of a node that is split is tried as it stands at this one, at each double of it, and at each multiple of
/// the second. That finds answers early in a long search.
const TRIAL_NODES: (u64, u64) = (32, 512);

/// A strategy with an equilibrium of it.
#[derive(Clone)]
pub struct Candidate {
    pub point: Point,
    pub value: f64,
}

pub struct Search<'a> {
    system: &'a System,
    leader: &'a Leader,
    ties: Ties,
    tree: Tree,
    deviations: Deviations<'a>,
    bounds: Vec<(f64, f64)>,
    /// The leader's objective, written as simply as it can be at an equilibrium.
    plainest: Quadratic,
    splits: u64,
    /// The best so far with ties going the leader's way.
    pub favoured: Option<Candidate>,
    /// The best so far with ties going against it, unless they go its way.
    pub assured: Option<Candidate>,
    /// The highest ceiling among the equilibria that were ruled out only because ties might go against the leader.
    hope: f64,
    /// Whether the objective is proved to rise without end.
    pub is_unbounded: bool,
}

impl<'a> Search<'a> {
    /// `scale` is a change in the objective that matters.
    pub fn new(system: &'a System, leader: &'a Leader, ties: Ties, scale: f64) -> Self {
        let (mut root, objective) = (system.root.clone(), leader.objective.clone());
        leader.constraints.iter().for_each(|constraint| root.constrain(constraint));
        let goal = Goal { rewritings: rewritings(system, &objective), objective, scale };
        Self {
            system,
            leader,
            ties: if system.equilibria == Equilibria::AtMostOne { Ties::For } else { ties },
            deviations: Deviations::new(system, &root),
            bounds: root.tableau.bounds.clone(),
            plainest: { goal.forms().find(|form| form.is_affine()).unwrap_or(&leader.objective).clone() },
            tree: Tree::new(root, goal),
            splits: 0,
            favoured: None,
            assured: None,
            hope: f64::NEG_INFINITY,
            is_unbounded: false,
        }
    }

    pub fn work(&self) -> u64 {
        self.tree.work
    }

    /// No strategy earns more. It is −∞ if none is feasible.
    pub fn bound(&self) -> f64 {
        self.tree.bound().max(self.hope)
    }

    /// Whether all that is left to find out is how well the leader can do with no help from ties.
    pub fn has_only_ties_left(&self) -> bool {
        self.ties == Ties::Either && self.tree.bound() <= self.hope
    }

    /// The best strategy that can be counted on.
    pub fn best(&self) -> Option<&Candidate> {
        if self.ties == Ties::For { self.favoured.as_ref() } else { self.assured.as_ref() }
    }

    /// Works on one node. Returns whether there is more to do.
    pub fn advance(&mut self) -> bool {
        match self.tree.step() {
            Step::Done => return false,
            Step::Pruned => {}
            Step::Split(point) => self.try_now_and_then(point),
            Step::Passed(point) if self.beats_the_best(&point.columns) && self.deviations.accepts(&point.columns) => {
                self.offer(point);
            }
            Step::Passed(_) => {}
            Step::Leaf(leaf) => {
                let is_beside_edge = leaf.point.is_beside_edge;
                match self.deviations.review(&mut self.tree, leaf) {
                    Some(leaf) => self.settle(*leaf),
                    None => _ = self.deviations.met.take().map(|columns| self.offer(Point { columns, is_beside_edge })),
                }
            }
        }
        !self.is_unbounded
    }

    fn try_now_and_then(&mut self, point: Point) {
        self.splits += 1;
        let (first, period) = TRIAL_NODES;
        if (self.splits >= first && self.splits.is_power_of_two() || self.splits.is_multiple_of(period))
            && let Maximum::At(columns) = self.system.extreme(self.leader, &point.columns, 1.0, &mut self.tree.work)
        {
            self.offer(Point { columns, ..point });
        }
    }

    fn beats_the_best(&self, columns: &[f64]) -> bool {
        self.best().is_none_or(|best| self.leader.objective.value(columns) > best.value)
    }

    /// Keeps an equilibrium if it is the best so far. Returns the worst one at its strategy, if that was looked for.
    fn offer(&mut self, point: Point) -> Option<Vec<f64>> {
        let leader = self.leader;
        let keep = |held: &mut Option<Candidate>, point: Point| {
            let (value, mut limits) =
                (leader.objective.value(&point.columns), leader.constraints.iter().flat_map(|own| own.sides()));
            if held.as_ref().is_none_or(|held| value > held.value)
                && !limits.any(|limit| cuts_off(&limit, &point.columns))
            {
                *held = Some(Candidate { point, value });
            }
        };
        let mut worst = None;
        if self.ties != Ties::For
            && self.beats_the_best(&point.columns)
            && let Maximum::At(columns) = self.system.extreme(leader, &point.columns, -1.0, &mut self.tree.work)
        {
            worst = Some(columns.clone());
            keep(&mut self.assured, Point { columns, ..point });
        }
        keep(&mut self.favoured, point);
        self.tree.raise(self.best().map_or(f64::NEG_INFINITY, |best| best.value));
        worst
    }

    /// For a leaf whose point is an equilibrium.
    fn settle(&mut self, leaf: Leaf) {
        let worst = self.offer(leaf.point.clone());
        let cut = |worst: &Quadratic| self.plainest.plus(-1.0, worst);
        let is_lower = |worst: &Vec<f64>| {
            cuts_off(&cut(&Quadratic::constant(self.leader.objective.value(worst))), &leaf.point.columns)
        };
        if let Some((rival, escapes)) = worst.filter(is_lower).and_then(|worst| self.system.continued(&worst, &leaf))
            && let cut = cut(&rival.of(&self.leader.objective))
            && cuts_off(&cut, &leaf.point.columns)
        {
            self.hope = self.hope.max(if self.ties == Ties::Either { leaf.ceiling() } else { self.hope });
            return rule_out(&mut self.tree, leaf, &self.bounds, escapes, cut);
        }
        match leaf.ray {
            // Only first-order conditions are known to hold all along a ray.
            Some(_) if self.ties != Ties::For || !self.system.is_concave() => return self.tree.split_along_ray(leaf),
            Some(_) => self.is_unbounded = true,
            None => {}
        }
        self.tree.close(&leaf);
    }
}
