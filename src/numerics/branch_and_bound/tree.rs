//! The search itself. It dives from the most promising node, one node for each call.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::branching::{FARTHEST, Losses, Split, any_split, on_a_factor, undecided_pair};
use super::node::{Change, Context, Outcome, Relaxed};
use super::program::{Constraint, Goal, stake};
use super::relaxation::{Relaxation, TOLERANCE};
use crate::numerics::polynomial::{ONE, Quadratic};
use crate::numerics::simplex::Solved;
use crate::vector::magnitude;

/// A node must beat the floor by this share of it. Planes only near a product, so they are allowed the second.
const GAP: f64 = 1e-9;
const LIFTED_GAP: f64 = 1e-6;
/// The same above a floor that keeps a margin. Ever thinner slivers lie between it and the edge.
const EDGE_GAP: f64 = 1e-5;
/// While planes overstate the objective by more than this share, factors are split before pairs that hold.
const LOOSE: f64 = 1e-2;
/// The numbers that the open nodes' own tableaus may hold. Later nodes start from an ancestor's.
const MOST_STORED: usize = 4_000_000;
/// The work that a node costs besides its tableau's, for each number that it holds.
const UPKEEP: u64 = 12;
/// The same for the node itself, and for each change that it carries.
const NODE_WORK: u64 = 10_000;
const CHANGE_WORK: u64 = 300;

/// A part of the program that is still to be searched.
#[derive(Clone)]
struct Node {
    start: Rc<Relaxation>,
    /// Since `start`.
    changes: Vec<Change>,
    /// Its parent's.
    value: f64,
    ceiling: f64,
    /// The split and the side that made it.
    origin: Option<(usize, usize)>,
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        self.value.total_cmp(&other.value)
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

/// A node with its solution. The caller must [close](Tree::close), [cut](Tree::cut) or [split](Tree::split) it.
pub struct Leaf {
    pub point: Point,
    /// If so, the objective rises without end from the point, which stays a solution on the way.
    pub ray: Option<Vec<f64>>,
    node: Node,
    relaxation: Relaxation,
    /// Whether the point is the relaxation's own solution, which every cut is tried on.
    is_relaxed_solution: bool,
    /// Where the node may hold better solutions, it is split so when it is closed.
    further: Option<Split>,
}

impl Leaf {
    /// Of the program's columns, in this part of it.
    pub fn bounds(&self) -> &[(f64, f64)] {
        &self.relaxation.tableau.bounds
    }
}

#[derive(Clone, Debug)]
pub struct Point {
    pub columns: Vec<f64>,
    /// Whether a strict constraint holds it back from a higher value.
    pub is_beside_edge: bool,
}

pub enum Step {
    /// A node was split. This is its relaxation's solution.
    Split(Point),
    /// A solution that beats the floor.
    Leaf(Box<Leaf>),
    /// A node gave no point worth a look.
    Pruned,
    Done,
}

pub struct Tree {
    context: Context,
    losses: Losses,
    open: BinaryHeap<Node>,
    /// The node that the dive goes on to, with its relaxation.
    next: Option<(Node, Relaxation)>,
    floor: f64,
    least_gap: f64,
    /// The highest ceiling among the nodes that were closed.
    closed: f64,
    /// Whether the objective takes only whole steps.
    is_stepped: bool,
    /// The gap for a node whose products are relaxed. Where fixing the whole numbers makes them exact, it need be no wider.
    lifted_gap: f64,
    /// See [`Tableau::work`](crate::numerics::simplex::Tableau::work).
    pub work: u64,
    /// Whether a node was closed because it alone took too long.
    pub has_given_up: bool,
}

impl Tree {
    pub fn new(root: Relaxation, goal: Goal) -> Self {
        let (value, ceiling) = (f64::INFINITY, f64::INFINITY);
        Self {
            is_stepped: root.takes_whole_steps(&goal.objective),
            lifted_gap: if goal.objective.is_concave_but_for(&root.whole) { GAP } else { LIFTED_GAP },
            context: Context::new(goal),
            losses: Losses::new(&root),
            open: [Node { start: Rc::new(root), changes: Vec::new(), value, ceiling, origin: None }].into(),
            next: None,
            floor: f64::NEG_INFINITY,
            least_gap: GAP,
            closed: f64::NEG_INFINITY,
            work: 0,
            has_given_up: false,
        }
    }

    /// Leaves out whatever earns no more than a solution's value, which must be the highest so far.
    pub fn raise(&mut self, floor: f64, is_beside_edge: bool) {
        (self.floor, self.least_gap) = (floor, if is_beside_edge { EDGE_GAP } else { GAP });
    }

    /// No solution that the caller would accept earns more. It is −∞ once there is proved to be none.
    pub fn bound(&self) -> f64 {
        let open = self.open.iter().chain(self.next.as_ref().map(|(node, _)| node));
        open.map(|node| node.ceiling).fold(self.closed.max(self.floor), f64::max)
    }

    fn stake(&self, value: f64) -> f64 {
        stake(value, self.context.goal.scale)
    }

    /// The most that a node may earn and still be left out.
    fn enough(&self, gap: f64) -> f64 {
        if self.floor.is_finite() { self.floor + gap.max(self.least_gap) * self.stake(self.floor) } else { self.floor }
    }

    pub fn step(&mut self) -> Step {
        let (mut node, relaxation) = match self.next.take() {
            Some((node, relaxation)) => (node, Some(relaxation)),
            None => match self.open.pop() {
                Some(node) => (node, None),
                None => return Step::Done,
            },
        };
        if node.value <= self.enough(GAP) {
            return self.prune(&node);
        }
        let mut relaxation = relaxation.unwrap_or_else(|| {
            let mut relaxation = Relaxation::clone(&node.start);
            node.changes.iter().for_each(|change| relaxation.apply(change));
            relaxation
        });
        let upkeep = NODE_WORK + UPKEEP * relaxation.tableau.size() as u64 + CHANGE_WORK * node.changes.len() as u64;
        relaxation.tableau.work = self.work + upkeep;
        let outcome = self.context.relax(&mut relaxation, self.enough(GAP));
        node.origin.inspect(|&origin| self.losses.learn(origin, node.value, &outcome, self.enough(GAP)));
        self.work = relaxation.tableau.work;
        let here = match outcome {
            Outcome::Relaxed(here) => here,
            Outcome::Empty => return Step::Pruned,
            Outcome::TooLong => {
                self.has_given_up = true;
                return self.prune(&node);
            }
            // A smaller program may be kinder to rounding.
            Outcome::Failed => {
                match any_split(&relaxation) {
                    Some(split) => self.branch(node, relaxation, split, 0),
                    None => _ = self.prune(&node),
                }
                return Step::Pruned;
            }
        };
        let (value, ceiling) = (self.rounded_down(here.value), self.rounded_down(here.ceiling));
        (node.value, node.ceiling) = (node.value.min(value), node.ceiling.min(ceiling));
        if node.value <= self.enough(if here.is_lifted { self.lifted_gap } else { GAP }) {
            return self.prune(&node);
        }
        self.divide(node, relaxation, here)
    }

    fn rounded_down(&self, value: f64) -> f64 {
        let intercept = self.context.goal.objective.intercept();
        if self.is_stepped {
            intercept + (value - intercept + LIFTED_GAP * value.abs().max(1.0)).floor()
        } else {
            value
        }
    }

    fn prune(&mut self, node: &Node) -> Step {
        self.closed = self.closed.max(node.ceiling);
        Step::Pruned
    }

    /// Splits a node on the worst fault of its solution. With none, it is a leaf.
    fn divide(&mut self, node: Node, mut relaxation: Relaxation, mut here: Relaxed) -> Step {
        let is_beside_edge =
            relaxation.keeps_a_margin && here.ceiling - here.value > 0.1 * GAP * self.stake(here.value);
        let point = |values: &[f64], relaxation: &Relaxation| {
            let mut columns = values[..relaxation.margin].to_vec();
            relaxation.whole.iter().for_each(|&column| columns[column] = columns[column].round() + 0.0);
            Point { columns, is_beside_edge }
        };
        let enough = self.enough(GAP);
        let chosen = self.losses.choose(&self.context, &mut relaxation, &here, enough);
        self.work = relaxation.tableau.work;
        if let Some((split, first)) = chosen {
            let step = Step::Split(point(&here.point, &relaxation));
            self.branch(node, relaxation, split, first);
            return step;
        }
        if let Some(curve) = self.context.broken_curve(&relaxation, &here.point) {
            let step = Step::Split(point(&here.point, &relaxation));
            let split = on_a_factor(&relaxation, &curve, &here.point).or_else(|| undecided_pair(&relaxation, &here));
            match split {
                Some(split) => self.branch(node, relaxation, split, 0),
                None => _ = self.prune(&node),
            }
            return step;
        }
        let mut best = if here.ray.is_some() { relaxation.tableau.values.clone() } else { here.point.clone() };
        let mut further = None;
        if here.is_lifted {
            let objective = self.context.goal.objective.negated();
            let overstated = (here.value + objective.value(&here.point)) / self.stake(objective.value(&here.point));
            let by_factor = || on_a_factor(&relaxation, &objective, &here.point);
            let by_pair = || undecided_pair(&relaxation, &here);
            let split = match overstated {
                _ if overstated <= self.lifted_gap => None,
                LOOSE..f64::INFINITY => by_factor().or_else(by_pair),
                _ => by_pair().or_else(by_factor),
            };
            here.ray = self.polish(&relaxation, &mut best);
            further = split.filter(|_| here.ray.is_none());
            if let Some(split) = further.filter(|_| -objective.value(&best) <= self.floor) {
                self.branch(node, relaxation, split, 0);
                return Step::Pruned;
            }
        }
        let (ray, is_relaxed_solution) = (here.ray.map(|ray| ray[..relaxation.margin].to_vec()), best == here.point);
        let point = point(&best, &relaxation);
        Step::Leaf(Box::new(Leaf { point, ray, node, relaxation, is_relaxed_solution, further }))
    }

    /// Climbs the true objective from a solution, keeping to its whole numbers and its side of each pair. Returns the ray, if
    /// that has no end.
    fn polish(&mut self, relaxation: &Relaxation, point: &mut Vec<f64>) -> Option<Vec<f64>> {
        let (mut piece, objective) = (relaxation.clone(), &self.context.goal.objective);
        for &[first, second] in relaxation.choices.iter() {
            piece.impose(if first.excess(point) <= second.excess(point) { first } else { second });
        }
        relaxation.whole.iter().for_each(|&column| piece.fix(column, point[column].round()));
        let solved = piece.maximise(objective);
        self.work = self.work.max(piece.tableau.work);
        let is_straight = relaxation.curved.is_empty() && self.context.cuts.iter().all(|cut| cut.is_affine());
        let ray = match solved {
            Solved::Unbounded(ray) if is_straight => Some(ray),
            Solved::Optimum { .. } if objective.value(&piece.tableau.values) >= objective.value(point) => None,
            _ => return None,
        };
        self.context.broken_curve(&piece, &piece.tableau.values).is_none().then(|| *point = piece.tableau.values)?;
        ray
    }

    fn branch(&mut self, node: Node, relaxation: Relaxation, split: Split, first: usize) {
        let child = |side: usize| (vec![Change::Limit(split.sides[side])], split.index.map(|index| (index, side)));
        self.add_children(node, relaxation, vec![child(first), child(1 - first)]);
    }

    /// The dive goes on to the first.
    fn add_children(&mut self, mut node: Node, mut relaxation: Relaxation, children: Vec<Child>) {
        if children.len() > 1 && self.open.len() * relaxation.tableau.size() < MOST_STORED {
            (node.start, node.changes) = (Rc::new(relaxation.clone()), Vec::new());
        }
        let child = |(changes, origin): &Child| Node {
            changes: [&node.changes[..], changes].concat(),
            origin: *origin,
            ..node.clone()
        };
        if let Some((first, rest)) = children.split_first() {
            first.0.iter().for_each(|change| relaxation.apply(change));
            self.open.extend(rest.iter().map(child));
            self.next = Some((child(first), relaxation));
        }
    }

    /// Has done with a leaf's point. What the rest of its node may earn stays in the bound.
    pub fn close(&mut self, Leaf { node, relaxation, further, .. }: Leaf) {
        match further {
            Some(split) => self.branch(node, relaxation, split, 0),
            None => _ = self.prune(&node),
        }
    }

    /// Keeps a function at or below 0 in the whole tree, and solves the leaf again.
    pub fn cut(&mut self, Leaf { node, relaxation, is_relaxed_solution, .. }: Leaf, excess: Quadratic) {
        let held = (!is_relaxed_solution).then(|| Change::Constraint(Rc::new(Constraint::AtMost(excess.clone()))));
        self.context.cuts.push(Rc::new(excess));
        self.add_children(node, relaxation, vec![(held.into_iter().collect(), None)]);
    }

    /// Keeps the parts of a leaf in which one of `escapes` is above 0, or else the `last` function is at most 0.
    pub fn split(&mut self, Leaf { node, relaxation, .. }: Leaf, escapes: Vec<Quadratic>, last: Quadratic) {
        let (mut children, mut held) = (Vec::new(), Vec::new());
        let change = |constraint: Constraint| Change::Constraint(Rc::new(constraint));
        for escape in escapes {
            children.push(([&held[..], &[change(Constraint::Below(escape.negated()))]].concat(), None));
            held.push(change(Constraint::AtMost(escape)));
        }
        held.push(change(Constraint::AtMost(last)));
        children.push((held, None));
        self.add_children(node, relaxation, children);
    }

    /// For a ray that the caller cannot vouch for: parts the leaf's near end from its far end, for as long as there is one.
    pub fn split_along_ray(&mut self, leaf: Leaf) {
        let (ray, columns) = (leaf.ray.as_deref().unwrap_or_default(), &leaf.point.columns);
        let fastest = ray.iter().position(|rate| rate.abs() == magnitude(ray) && rate.abs() > TOLERANCE);
        let Some(column) = fastest.filter(|&column| columns[column].abs() < FARTHEST) else { return self.close(leaf) };
        let (sign, reach) = (ray[column].signum(), 100.0 * columns[column].abs().max(1.0).ceil());
        let beyond: Quadratic = [(column, ONE, sign), (ONE, ONE, -reach)].into_iter().collect();
        let child = |excess: Quadratic| (vec![Change::Constraint(Rc::new(Constraint::AtMost(excess)))], None);
        let children = vec![child(beyond.negated()), child(beyond)];
        self.add_children(leaf.node, leaf.relaxation, children);
    }
}

/// What it adds to its parent, and the split and the side that made it.
type Child = (Vec<Change>, Option<(usize, usize)>);
