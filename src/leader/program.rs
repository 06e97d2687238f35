//! The leader's problem as a nonlinear program: a minimisation, in units in which a sensible first step has size 1.

use std::cell::{Cell, Ref, RefCell};

use super::local_model::Evaluation;
use super::state::RunState;
use crate::game::Outcome;
use crate::numerics::nonlinear_program::{Functions, Problem};
use crate::vector::magnitude;

/// The least slope that is scaled up to 1, in the objective's unit. A smaller one may be rounding.
const LEAST_SLOPE: f64 = 1e-4;

/// Where a program's values come from. Both methods give `None` where the game is undefined.
pub trait Model {
    fn evaluate(&self, strategy: Vec<f64>) -> Option<Evaluation>;

    /// Of a weighted sum of the objective and the constraints, at the last evaluation.
    fn gradient(&self, at: &Evaluation, weights: Outcome) -> Option<Vec<f64>>;
}

pub struct Program<'a> {
    run: &'a RunState,
    model: &'a dyn Model,
    units: Vec<f64>,
    pub objective_unit: Cell<f64>,
    /// How far inside each constraint to stay, in its unit.
    margins: Vec<f64>,
    bounds: (Vec<f64>, Vec<f64>),
    /// A solver asks about one point in several calls, so the last is kept.
    last: RefCell<(Vec<f64>, Option<Evaluation>)>,
}

impl<'a> Program<'a> {
    /// `units` has one for each entry of the strategy.
    pub fn new(run: &'a RunState, model: &'a dyn Model, units: Vec<f64>, margins: Vec<f64>) -> Self {
        let (layout, objective_unit) = (run.game.layout(), run.scales.objective.into());
        let bounds = (divided(layout.lower(), &units), divided(layout.upper(), &units));
        Self { run, model, units, objective_unit, margins, bounds, last: RefCell::default() }
    }

    pub fn scaled(&self, strategy: &[f64]) -> Vec<f64> {
        divided(strategy, &self.units)
    }

    pub fn problem(&self) -> Problem<'_> {
        Problem { functions: self, bounds: &self.bounds, constraints: self.margins.len() }
    }

    /// A quasi-Newton method's first step is as long as the gradient, so this makes that one unit long.
    pub fn fit_objective_unit(&self, scaled: &[f64]) {
        let steepest = magnitude(&self.gradient(scaled, None)) * self.objective_unit.get();
        self.objective_unit.set(steepest.max(LEAST_SLOPE * self.run.scales.objective));
    }

    pub fn at(&self, scaled: &[f64]) -> Ref<'_, Option<Evaluation>> {
        if self.last.borrow().0 != scaled {
            let mut strategy: Vec<f64> = scaled.iter().zip(&self.units).map(|(value, unit)| value * unit).collect();
            self.run.game.layout().project(&mut strategy);
            self.last.replace((scaled.to_vec(), self.model.evaluate(strategy)));
        }
        Ref::map(self.last.borrow(), |(_, found)| found)
    }

    /// Of so much of the cost and of each constraint. It is NaN where there is none, which stops the solver.
    fn weighted_gradient(&self, scaled: &[f64], cost: f64, constraints: &[f64]) -> Vec<f64> {
        let constraints = divided(constraints, &self.run.scales.constraints);
        let weights = Outcome { objective: -cost / self.objective_unit.get(), constraints };
        let found = self.at(scaled).as_ref().and_then(|at| self.model.gradient(at, weights));
        let mut gradient = found.unwrap_or_else(|| vec![f64::NAN; scaled.len()]);
        gradient.iter_mut().zip(&self.units).for_each(|(slope, unit)| *slope *= unit);
        gradient
    }
}

impl Functions for Program<'_> {
    fn value(&self, scaled: &[f64], constraint: Option<usize>) -> f64 {
        match (self.at(scaled).as_ref().map(|found| &found.point.outcome), constraint) {
            (Some(outcome), Some(c)) => outcome.constraints[c] / self.run.scales.constraints[c] + self.margins[c],
            (Some(outcome), None) => -outcome.objective / self.objective_unit.get(),
            (None, _) => f64::INFINITY,
        }
    }

    fn gradient(&self, scaled: &[f64], constraint: Option<usize>) -> Vec<f64> {
        let Outcome { objective, constraints } = Outcome::picking(self.run.game.layout(), constraint);
        self.weighted_gradient(scaled, objective, &constraints)
    }

    fn lagrangian_gradient(&self, scaled: &[f64], multipliers: &[f64]) -> Vec<f64> {
        self.weighted_gradient(scaled, 1.0, multipliers)
    }
}

fn divided(values: &[f64], units: &[f64]) -> Vec<f64> {
    values.iter().zip(units).map(|(value, unit)| value / unit).collect()
}
