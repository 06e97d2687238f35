//! The library's optimisers, an iteration at a time. One problem type serves every caller, so each is compiled once.

use std::convert::Infallible;

use basin::{
    BoxBounds, Cobyla, ConstraintDescription, ConstraintJacobian, ConstraintSet, ConstraintSolveError, Constraints,
    CostFunction, DenseMatrix, Executor, NoLinearConstraints, NoNonlinearBlock, NonlinearBlock, NonlinearBlocks,
    NonlinearInequalityValues, SelectedFirstOrderState, SelectedState, Slsqp, State, StepOutcome,
};

/// A cost to minimise, with constraints that must be at most 0.
pub trait Functions {
    /// A constraint, or the cost for `None`. An infinite cost makes the solver step back.
    fn value(&self, point: &[f64], constraint: Option<usize>) -> f64;

    /// Its gradient.
    fn gradient(&self, point: &[f64], constraint: Option<usize>) -> Vec<f64>;
}

pub struct Problem<'a> {
    pub functions: &'a dyn Functions,
    pub bounds: &'a (Vec<f64>, Vec<f64>),
    pub constraints: usize,
}

/// Each call takes an iteration, writes the solver's answer so far, and returns whether there is more to do.
pub type Iterate<'a> = Box<dyn FnMut(&mut Vec<f64>) -> bool + 'a>;

impl<'a> Problem<'a> {
    /// Kraft, "A software package for sequential quadratic programming", 1988. `None` if it cannot start.
    pub fn slsqp(self, start: Vec<f64>, accuracy: f64) -> Option<Iterate<'a>> {
        let solver = Slsqp::new().with_absolute_accuracy_tolerance(accuracy);
        let mut stepper = Executor::new(self, solver, SelectedFirstOrderState::new(start)).into_stepper().ok()?;
        Some(Box::new(move |answer| {
            let Ok(outcome) = stepper.step() else { return false };
            answer.clone_from(stepper.state().param());
            matches!(outcome, StepOutcome::Continue)
        }))
    }

    /// Powell, "A direct search optimization method that models the objective and constraint functions by linear
    /// interpolation", 1994. It asks for no gradients, and its trust region shrinks from 1 to `accuracy`.
    pub fn cobyla(self, start: Vec<f64>, accuracy: f64) -> Option<Iterate<'a>> {
        let solver = Cobyla::new().with_final_radius(accuracy);
        let mut stepper = Executor::new(self, solver, SelectedState::new(start)).into_stepper().ok()?;
        Some(Box::new(move |answer| {
            let Ok(outcome) = stepper.step() else { return false };
            answer.clone_from(stepper.state().param());
            matches!(outcome, StepOutcome::Continue)
        }))
    }
}

type Answer<T> = Result<T, ConstraintSolveError<Infallible>>;

impl CostFunction for Problem<'_> {
    type Param = Vec<f64>;
    type Output = f64;
    type Error = Infallible;

    fn cost(&self, point: &Vec<f64>) -> Result<f64, Infallible> {
        Ok(self.functions.value(point, None))
    }
}

impl basin::Gradient for Problem<'_> {
    type Gradient = Vec<f64>;

    fn gradient(&self, point: &Vec<f64>) -> Result<Vec<f64>, Infallible> {
        Ok(self.functions.gradient(point, None))
    }
}

impl Constraints for Problem<'_> {
    type Set =
        ConstraintSet<BoxBounds<Vec<f64>>, NoLinearConstraints, NonlinearBlocks<NoNonlinearBlock, NonlinearBlock>>;

    fn constraints(&self) -> <Self::Set as ConstraintDescription>::Borrowed<'_> {
        ConstraintSet::new()
            .with_bounds(BoxBounds::new(Some(&self.bounds.0), Some(&self.bounds.1)))
            .with_nonlinear_inequalities(self.constraints)
    }
}

impl NonlinearInequalityValues for Problem<'_> {
    type Param = Vec<f64>;
    type Values = Vec<f64>;
    type Error = Infallible;

    fn nonlinear_inequalities(&self, point: &Vec<f64>) -> Answer<Vec<f64>> {
        Ok((0..self.constraints).map(|c| self.functions.value(point, Some(c))).collect())
    }
}

impl ConstraintJacobian for Problem<'_> {
    type Param = Vec<f64>;
    type Jacobian = DenseMatrix<f64>;
    type Error = Infallible;

    fn constraint_jacobian(&self, point: &Vec<f64>) -> Answer<DenseMatrix<f64>> {
        let rows: Vec<f64> = (0..self.constraints).flat_map(|c| self.functions.gradient(point, Some(c))).collect();
        Ok(DenseMatrix::from_row_slice(self.constraints, point.len(), &rows))
    }
}
