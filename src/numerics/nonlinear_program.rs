//! Nonlinear programs, and basin's solvers for them, an iteration at a time. One problem type serves every caller, so
//! each solver is compiled once.

use std::convert::Infallible;

use basin::{
    BoxBounds, Cobyla, ConstraintDescription, ConstraintJacobian, ConstraintSet, ConstraintSolveError, Constraints,
    CostFunction, DenseMatrix, Executor, NoLinearConstraints, NoNonlinearBlock, NonlinearBlock, NonlinearBlocks,
    NonlinearInequalityValues, SelectedFirstOrderState, SelectedState, Slsqp, State, StepOutcome,
};

use super::Termination;
use crate::vector::add_scaled;

/// A cost to minimise, with constraints that must be at most 0.
pub trait Functions {
    /// A constraint, or the cost for `None`. An infinite cost makes the solver step back.
    fn value(&self, point: &[f64], constraint: Option<usize>) -> f64;

    /// Its gradient.
    fn gradient(&self, point: &[f64], constraint: Option<usize>) -> Vec<f64>;

    /// The gradient of the cost plus each constraint times its multiplier.
    fn lagrangian_gradient(&self, point: &[f64], multipliers: &[f64]) -> Vec<f64> {
        let mut total = self.gradient(point, None);
        for (c, &multiplier) in multipliers.iter().enumerate().filter(|(_, multiplier)| **multiplier != 0.0) {
            add_scaled(&mut total, multiplier, &self.gradient(point, Some(c)));
        }
        total
    }
}

pub struct Problem<'a> {
    pub functions: &'a dyn Functions,
    /// The lower ones and the upper ones.
    pub bounds: &'a (Vec<f64>, Vec<f64>),
    pub constraints: usize,
}

/// Each call takes an iteration, writes the solver's answer so far, and returns how the solver ended, if it has.
/// The caller limits the iterations.
pub type Iterate<'a> = Box<dyn FnMut(&mut Vec<f64>) -> Option<Termination> + 'a>;

/// basin's solvers have different types, and its bounds on them are too long to name in a function.
macro_rules! iterate {
    ($problem:expr, $solver:expr, $state:expr) => {{
        // basin would otherwise stop after 1,000 iterations.
        let mut stepper = Executor::new($problem, $solver, $state).max_iter(u64::MAX).into_stepper().ok()?;
        Some(Box::new(move |answer| {
            let Ok(outcome) = stepper.step() else { return Some(Termination::Stalled) };
            answer.clone_from(stepper.state().param());
            termination(&outcome)
        }))
    }};
}

impl<'a> Problem<'a> {
    /// For smooth problems with up to about a hundred variables, since an iteration takes cubic time. It also calls a
    /// short step convergence, so that is no proof of an optimum. `None` if it cannot start.
    /// Reference: Kraft, "A software package for sequential quadratic programming", 1988.
    pub fn slsqp(self, start: Vec<f64>, accuracy: f64) -> Option<Iterate<'a>> {
        let solver = Slsqp::new().with_absolute_accuracy_tolerance(accuracy);
        iterate!(self.with_variables()?, solver, SelectedFirstOrderState::new(start))
    }

    /// Asks for no gradients. It converges when its trust region has shrunk from 1 to `accuracy`, feasible or not.
    /// Reference: Powell, "A direct search optimization method that models the objective and constraint functions by
    /// linear interpolation", 1994.
    pub fn cobyla(self, start: Vec<f64>, accuracy: f64) -> Option<Iterate<'a>> {
        iterate!(self.with_variables()?, Cobyla::new().with_final_radius(accuracy), SelectedState::new(start))
    }

    /// basin panics on a problem that has none.
    fn with_variables(self) -> Option<Self> {
        (!self.bounds.0.is_empty()).then_some(self)
    }
}

fn termination(outcome: &StepOutcome) -> Option<Termination> {
    outcome.report().map(|report| match report.termination {
        basin::Termination::Converged(_) => Termination::Converged,
        basin::Termination::Limit(_) => Termination::IterationLimit,
        _ => Termination::Stalled,
    })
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::distance;

    /// The cost and then each constraint.
    struct Smooth(fn(&[f64]) -> Vec<f64>);

    impl Functions for Smooth {
        fn value(&self, point: &[f64], constraint: Option<usize>) -> f64 {
            self.0(point)[constraint.map_or(0, |c| c + 1)]
        }

        fn gradient(&self, point: &[f64], constraint: Option<usize>) -> Vec<f64> {
            let moved = |k: usize, step: f64| {
                let mut point = point.to_vec();
                point[k] += step;
                self.value(&point, constraint)
            };
            (0..point.len()).map(|k| (moved(k, 1e-6) - moved(k, -1e-6)) / 2e-6).collect()
        }
    }

    type Method = for<'a> fn(Problem<'a>, Vec<f64>) -> Option<Iterate<'a>>;
    const SLSQP: Method = |problem, start| problem.slsqp(start, 1e-12);
    const COBYLA: Method = |problem, start| problem.cobyla(start, 1e-8);
    const LAGRANGIAN: Method = |problem, start| problem.augmented_lagrangian(start, 1e-13);

    /// The answer, how the solver ended, and its iterations.
    fn solve(method: Method, start: &[f64], functions: Smooth) -> Option<(Vec<f64>, Termination, usize)> {
        let bounds = (vec![-2.0; start.len()], vec![2.0; start.len()]);
        let problem = Problem { constraints: functions.0(start).len() - 1, functions: &functions, bounds: &bounds };
        let (mut iterate, mut answer) = (method(problem, start.to_vec())?, Vec::new());
        let (end, taken) = (1..200_000).find_map(|taken| Some((iterate(&mut answer)?, taken))).unwrap();
        Some((answer, end, taken))
    }

    #[test]
    fn each_solver_meets_a_curved_constraint_and_a_bound() {
        for method in [SLSQP, COBYLA, LAGRANGIAN] {
            let disc = Smooth(|x| vec![-x[0] - x[1] - x[2], x[0] * x[0] + x[1] * x[1] - 2.0]);
            let (answer, end, _) = solve(method, &[0.1, -0.5, 0.0], disc).unwrap();
            assert!(end == Termination::Converged && distance(&answer, &[1.0, 1.0, 2.0]) < 1e-4, "{end:?} {answer:?}");
        }
    }

    #[test]
    fn a_solver_is_not_cut_off_at_a_thousand_iterations() {
        let valley = Smooth(|x| vec![(1.0 - x[0]).powi(2) + 100.0 * (x[1] - x[0] * x[0]).powi(2)]);
        let (answer, _, taken) = solve(COBYLA, &[-1.2, 1.0], valley).unwrap();
        assert!(taken > 1000 && distance(&answer, &[1.0, 1.0]) < 1e-3, "{taken} {answer:?}");
    }

    #[test]
    fn constraints_that_cannot_hold_are_a_failure() {
        for method in [SLSQP, LAGRANGIAN] {
            let (_, end, _) = solve(method, &[0.0], Smooth(|x| vec![x[0], 1.0 - x[0], x[0] + 1.0])).unwrap();
            assert_eq!(end, Termination::Stalled);
        }
    }

    #[test]
    fn an_undefined_start_or_an_empty_problem_does_not_converge() {
        for method in [SLSQP, LAGRANGIAN] {
            let found = solve(method, &[0.0], Smooth(|_| vec![f64::INFINITY]));
            assert!(found.is_none_or(|(_, end, _)| end == Termination::Stalled));
        }
        assert!([SLSQP, COBYLA].into_iter().all(|method| solve(method, &[], Smooth(|_| vec![1.0])).is_none()));
    }
}
