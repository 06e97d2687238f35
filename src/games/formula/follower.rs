//! One follower of a formula game: its objective and its space.

use std::borrow::Cow;
use std::ops::Range;

use crate::formula::{Formula, Split, Workspace};
use crate::game::{Polytope, Row};

#[derive(Clone)]
pub struct Follower {
    /// For messages.
    pub name: String,
    /// Where its variables lie among a formula's inputs: the strategy, and then the profile.
    pub own: Range<usize>,
    pub objective: Formula,
    pub split: Split,
    /// Whether the objective is at most quadratic in its own variables.
    pub quadratic: bool,
    /// Whether its space depends on the leader's strategy.
    pub moves: bool,
    /// Each is linear in its own variables, and must be at most 0, or 0 if marked as an equation.
    constraints: Vec<(Formula, bool)>,
    /// With its rows, unless they move.
    space: Polytope,
}

impl Follower {
    /// `first` is the input that holds its first variable.
    pub fn new(
        name: String,
        first: usize,
        bounds: &[(f64, f64)],
        objective: Formula,
        constraints: Vec<(Formula, bool)>,
    ) -> Self {
        let own = first..first + bounds.len();
        let (lower, upper) = bounds.iter().copied().unzip();
        let mut follower = Self {
            name,
            split: Split::new(&objective, own.clone()),
            quadratic: objective.degree(own.clone()) <= 2,
            moves: constraints.iter().any(|(excess, _)| excess.inputs().any(|input| input < first)),
            own,
            objective,
            constraints,
            space: Polytope { lower, upper, rows: Vec::new() },
        };
        if !follower.moves {
            follower.space.rows = follower.rows(&[]);
        }
        follower
    }

    pub fn space(&self, strategy: &[f64]) -> Cow<'_, Polytope> {
        if self.moves {
            Cow::Owned(Polytope { rows: self.rows(strategy), ..self.space.clone() })
        } else {
            Cow::Borrowed(&self.space)
        }
    }

    /// Its space, with each variable divided by its unit.
    pub fn space_in_units(&self, strategy: &[f64], units: &[f64]) -> Cow<'_, Polytope> {
        let mut space = self.space(strategy);
        for (k, unit) in units.iter().enumerate().filter(|(_, unit)| **unit != 1.0) {
            let Polytope { lower, upper, rows } = space.to_mut();
            (lower[k], upper[k]) = (lower[k] / unit, upper[k] / unit);
            rows.iter_mut().for_each(|row| row.coefficients[k] *= unit);
        }
        space
    }

    /// The distance between each variable's bounds.
    pub fn widths(&self) -> impl Iterator<Item = f64> {
        self.space.upper.iter().zip(&self.space.lower).map(|(upper, lower)| upper - lower)
    }

    /// A linear constraint's coefficients are its gradient, and its bound is minus its value at zero.
    fn rows(&self, strategy: &[f64]) -> Vec<Row> {
        let (origin, mut work) = (self.padded(strategy), Workspace::default());
        let row = |(excess, equality): &(Formula, bool)| {
            let (bound, mut gradient) = (-excess.linearise(&origin, &mut work), vec![0.0; origin.len()]);
            excess.add_gradient(&work, 1.0, &mut gradient);
            Row { coefficients: gradient[self.own.clone()].to_vec(), bound, equality: *equality }
        };
        self.constraints.iter().map(row).collect()
    }

    pub fn row_pullback(&self, row: usize, strategy: &[f64], weights: &Row, gradient: &mut [f64]) {
        let (excess, mut work) = (&self.constraints[row].0, Workspace::default());
        excess.linearise(&self.padded(strategy), &mut work);
        excess.add_gradient(&work, -weights.bound, gradient);
        excess.add_hessian_product(&mut work, &self.direction(&weights.coefficients), gradient);
    }

    /// A direction among all inputs that moves only its own variables.
    pub fn direction(&self, own: &[f64]) -> Vec<f64> {
        let mut direction = self.padded(&[]);
        direction[self.own.clone()].copy_from_slice(own);
        direction
    }

    fn padded(&self, strategy: &[f64]) -> Vec<f64> {
        let mut inputs = strategy.to_vec();
        inputs.resize(self.own.end, 0.0);
        inputs
    }
}
