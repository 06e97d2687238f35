//! The leader's best strategy in a linear-quadratic game, with a bound that closes on it.

use super::deviation::Deviations;
use super::duality::rewritings;
use super::ray::Ray;
use super::rival::{cuts_off, is_tight, rule_out};
use super::system::{Leader, System};
use crate::numerics::branch_and_bound::{Goal, Leaf, Point, Referee, Relaxation, Step, Tree};
use crate::numerics::simplex::Solved;

/// A long search finds answers early by trying its nodes' strategies as they stand. It does so after a few milliseconds'
/// work, and then with one part in so many of its work.
const FIRST_TRIAL: u64 = 5_000_000;
const TRIAL_PARTS: u64 = 20;
/// The objective's scale is at most this many times its least term, or one wide range would hide all the others.
const WIDEST_SCALE: f64 = 1e3;

/// A linear-quadratic game, with its leader.
pub struct Problem<'a> {
    pub system: &'a System,
    pub leader: &'a Leader,
    pub goal: Goal,
    /// With the leader's constraints.
    pub root: Relaxation,
}

impl<'a> Problem<'a> {
    /// `scale` is a change in the objective that matters.
    pub fn new(system: &'a System, leader: &'a Leader, scale: f64) -> Self {
        let (mut root, objective) = (system.root.clone(), leader.objective.clone());
        leader.constraints.iter().for_each(|constraint| root.constrain(constraint));
        let scale = scale.min(WIDEST_SCALE * objective.shallowest());
        Self { system, leader, goal: Goal { rewritings: rewritings(system, &objective), objective, scale }, root }
    }

    /// The part of the problem in which the followers keep a point's whole numbers, and its side of each pair.
    pub fn piece_of(&self, point: &[f64]) -> Relaxation {
        let (program, mut piece) = (&self.system.program, self.root.clone());
        let replies = program.whole.iter().filter(|&&column| column >= self.system.columns.leading);
        replies.for_each(|&column| piece.fix(column, point[column]));
        for (pair, choice) in program.pairs.iter().zip(self.root.choices.iter()) {
            piece.impose(choice[usize::from(!is_tight(&pair[0], point))]);
        }
        piece
    }

    /// The leader's worst equilibrium at a point's strategy.
    pub fn worst(&self, point: &[f64], work: &mut u64) -> Option<Vec<f64>> {
        self.system.extreme(self.leader, point, -1.0, work).found()
    }

    /// `None` if the equilibrium breaks one of the leader's constraints.
    pub fn candidate(&self, point: Point) -> Option<Candidate> {
        let mut limits = self.leader.constraints.iter().flat_map(|constraint| constraint.sides());
        let value = self.leader.objective.value(&point.columns);
        limits.all(|limit| !cuts_off(&limit, &point.columns)).then_some(Candidate { point, value })
    }
}

/// A strategy with an equilibrium of it.
#[derive(Clone)]
pub struct Candidate {
    pub point: Point,
    pub value: f64,
}

pub struct Search<'a> {
    problem: &'a Problem<'a>,
    /// Whether the leader gets its worst equilibrium at each strategy, or else its best.
    is_pessimistic: bool,
    pub tree: Tree,
    deviations: Deviations<'a>,
    bounds: Vec<(f64, f64)>,
    /// The work at which the next trial is due.
    next_trial: u64,
    pub best: Option<Candidate>,
    /// One along which equilibria earn more without end.
    pub ray: Option<Ray>,
}

impl<'a> Search<'a> {
    /// `root` is the problem's own, or a part of it.
    pub fn new(problem: &'a Problem, root: Relaxation, is_pessimistic: bool) -> Self {
        Self {
            problem,
            is_pessimistic,
            deviations: Deviations::new(problem.system, &root),
            bounds: root.tableau.bounds.clone(),
            tree: Tree::new(root, problem.goal.clone()),
            next_trial: FIRST_TRIAL,
            best: None,
            ray: None,
        }
    }

    /// Works on one node. Returns whether there is more to do.
    pub fn advance(&mut self) -> bool {
        match self.tree.step() {
            Step::Done => return false,
            Step::Split(point) if self.tree.work >= self.next_trial => self.try_strategy(point),
            Step::Split(_) | Step::Pruned => {}
            Step::Leaf(leaf) => {
                let is_beside_edge = leaf.point.is_beside_edge;
                match self.deviations.review(&mut self.tree, leaf) {
                    Some(leaf) => self.settle(*leaf),
                    None => _ = self.deviations.met.take().map(|columns| self.offer(Point { columns, is_beside_edge })),
                }
            }
        }
        self.ray.is_none()
    }

    fn try_strategy(&mut self, point: Point) {
        let (problem, before) = (self.problem, self.tree.work);
        if let Some(columns) = problem.system.extreme(problem.leader, &point.columns, 1.0, &mut self.tree.work).found()
        {
            // Every point of a piece is an equilibrium of concave followers, so its best is one too.
            if let Some(mut piece) = problem.system.is_concave().then(|| problem.piece_of(&columns)) {
                let solved = piece.maximise(&problem.leader.objective);
                self.tree.work += piece.tableau.work + piece.tableau.size() as u64;
                let columns = piece.tableau.values[..columns.len()].to_vec();
                let is_whole = problem.system.program.whole.iter().all(|&column| columns[column].fract() == 0.0);
                if matches!(solved, Solved::Optimum { .. }) && is_whole {
                    self.offer(Point { columns, is_beside_edge: false });
                }
            }
            self.offer(Point { columns, ..point });
        }
        self.next_trial = self.tree.work + FIRST_TRIAL.max(TRIAL_PARTS * (self.tree.work - before));
    }

    fn beats_the_best(&self, point: &Point) -> bool {
        self.best.as_ref().is_none_or(|best| self.problem.leader.objective.value(&point.columns) > best.value)
    }

    /// Keeps an equilibrium's strategy if it is the best so far. Returns the worst equilibrium there, if that was looked for.
    fn offer(&mut self, point: Point) -> Option<Vec<f64>> {
        if !self.is_pessimistic {
            self.keep(self.problem.candidate(point));
            return None;
        }
        let worst = self.beats_the_best(&point).then(|| self.problem.worst(&point.columns, &mut self.tree.work))??;
        self.keep(self.problem.candidate(Point { columns: worst.clone(), ..point }));
        Some(worst)
    }

    pub fn keep(&mut self, candidate: Option<Candidate>) {
        if let Some(candidate) = candidate.filter(|candidate| self.beats_the_best(&candidate.point)) {
            self.tree.raise(candidate.value, candidate.point.is_beside_edge);
            self.best = Some(candidate);
        }
    }

    /// For a leaf whose point is an equilibrium.
    fn settle(&mut self, leaf: Leaf) {
        let Problem { system, leader, .. } = self.problem;
        if let Some(worst) = self.offer(leaf.point.clone())
            && let Some((escapes, cut)) = system.feared(&leader.objective, &worst, &leaf)
        {
            return rule_out(&mut self.tree, leaf, &self.bounds, escapes, cut);
        }
        if leaf.ray.is_some() && self.is_pessimistic {
            return self.tree.split_along_ray(leaf);
        }
        self.ray = Ray::of(&leaf);
        self.tree.close(leaf);
    }
}
