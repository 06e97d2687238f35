//! Solves one node's relaxation, with the planes and the cuts that its solution calls for.

use std::rc::Rc;

use super::program::{Constraint, Goal};
use super::relaxation::{Limit, Relaxation, TOLERANCE};
use crate::numerics::polynomial::Quadratic;
use crate::numerics::simplex::Solved;
use crate::vector::{add_scaled, magnitude};

/// Rounds of planes at one node. Tangents double their digits in each.
const MAX_ROUNDS: usize = 30;
/// Along a ray, the point that stands for it is this many times as far out as the ray's foot.
const FAR: f64 = 10.0;

/// What a child adds to its parent.
#[derive(Clone)]
pub enum Change {
    Limit(Limit),
    Constraint(Rc<Constraint>),
}

impl Relaxation {
    pub fn apply(&mut self, change: &Change) {
        match change {
            Change::Limit(limit) => self.impose(*limit),
            Change::Constraint(constraint) => self.constrain(constraint),
        }
    }
}

/// A relaxation's optimum.
pub struct Relaxed {
    /// The value of each variable. With a ray, it lies far along that.
    pub point: Vec<f64>,
    /// Infinite with a ray.
    pub value: f64,
    /// As the value, but with no margin on strict constraints, and with room for rounding.
    pub ceiling: f64,
    pub ray: Option<Vec<f64>>,
    /// Whether the objective's products were relaxed, since no form of it is concave here.
    pub is_lifted: bool,
}

pub enum Outcome {
    Relaxed(Relaxed),
    Empty,
    Failed,
    TooLong,
}

/// What all nodes of a tree share.
pub struct Context {
    pub goal: Goal,
    /// Which of the goal's forms is concave everywhere, if one is.
    concave: Option<usize>,
    /// Functions that are at most 0 at every solution. A node takes those that it would break.
    pub cuts: Vec<Rc<Quadratic>>,
}

impl Context {
    pub fn new(goal: Goal) -> Self {
        let concave = goal.forms().position(Quadratic::is_concave);
        Self { concave, goal, cuts: Vec::new() }
    }

    /// Stops early once the value is no more than `enough`.
    pub fn relax(&self, relaxation: &mut Relaxation, enough: f64) -> Outcome {
        relaxation.propagate();
        let exact = match self.concave {
            Some(form) => self.goal.forms().nth(form),
            None => self.goal.forms().find(|form| relaxation.tableau.is_concave_within(form)),
        };
        let lifted = if exact.is_some() { Quadratic::default() } else { relaxation.lifted(&self.goal.objective, true) };
        let (objective, mut bounded, mut round) = (exact.unwrap_or(&lifted), 0, 0);
        loop {
            if bounded < relaxation.products.len() {
                close_factors(relaxation, bounded);
                bounded = relaxation.products.len();
            }
            let (ceiling, ray) = match relaxation.maximise(objective) {
                Solved::Optimum { ceiling, .. } => (ceiling, None),
                Solved::Unbounded(ray) => (f64::INFINITY, Some(ray)),
                Solved::Empty => return Outcome::Empty,
                Solved::Failed => return Outcome::Failed,
                Solved::TooLong => return Outcome::TooLong,
            };
            let mut point = relaxation.tableau.values.clone();
            let value = if ray.is_some() { ceiling } else { objective.value(&point) };
            if let Some(ray) = &ray {
                let length = FAR * magnitude(&point).max(1.0) / magnitude(ray);
                add_scaled(&mut point, length, ray);
            }
            round += 1;
            let relaxed = Relaxed { point, value, ceiling, ray, is_lifted: exact.is_none() };
            if value <= enough || round == MAX_ROUNDS || !self.separate(relaxation, &relaxed) {
                relaxation.drop_slack_planes();
                return Outcome::Relaxed(relaxed);
            }
        }
    }

    /// Adds rows that a solution breaks. Returns whether there were any.
    fn separate(&self, relaxation: &mut Relaxation, Relaxed { point, is_lifted, .. }: &Relaxed) -> bool {
        let relaxed_excess = |cut: &Quadratic| {
            let hidden: f64 = relaxation.errors(cut, point).map(|(_, error)| error).sum();
            (cut.value(point) - hidden) / cut.size(point)
        };
        let broken = self.cuts.iter().filter(|cut| cut.value(point) > 0.0).map(|cut| (relaxed_excess(cut), cut));
        let worst = broken.filter(|(excess, _)| *excess > 0.5 * TOLERANCE).max_by(|a, b| a.0.total_cmp(&b.0));
        let matters = *is_lifted || self.broken_curve(relaxation, point).is_some();
        let separated = matters && relaxation.separate_products(point);
        relaxation.tableau.work += self.cuts.iter().map(|cut| 4 * cut.terms().len() as u64).sum::<u64>();
        worst.inspect(|(_, cut)| relaxation.add_plane(cut)).is_some() || separated
    }

    /// A curved constraint or cut that a point does not really meet.
    pub fn broken_curve(&self, relaxation: &Relaxation, point: &[f64]) -> Option<Rc<Quadratic>> {
        let mut curves = relaxation.curved.iter().chain(&self.cuts);
        curves.find(|curve| !curve.is_affine() && curve.value(point) > TOLERANCE * curve.size(point)).cloned()
    }
}

/// Planes need both ends of a factor, so the open ends of the products from `first` on are closed where the rows allow.
fn close_factors(relaxation: &mut Relaxation, first: usize) {
    let mut tried = Vec::new();
    for factor in relaxation.products[first..].iter().flat_map(|product| product.factors).collect::<Vec<_>>() {
        let (lower, upper) = relaxation.tableau.bounds[factor];
        for (sign, end) in [(-1.0, lower), (1.0, upper)] {
            if end.is_infinite() && !tried.contains(&factor) {
                relaxation.tighten(factor, sign);
            }
        }
        tried.push(factor);
    }
    relaxation.bound_products();
}
