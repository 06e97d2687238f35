//! The best whole numbers of a follower whose payoff is quadratic and whose constraints are linear, found exactly.

use super::maxima::Climber;
use super::maximiser::LocalMaximum;
use crate::game::Polytope;
use crate::numerics::branch_and_bound::{Constraint, Maximum, Program, Relaxation, is_resolved, maximise};
use crate::numerics::line_search::End;
use crate::numerics::polynomial::{ONE, Quadratic};

/// About a second's work.
const BUDGET: u64 = 1_000_000_000;

/// One follower's problem, with everything else fixed. A whole number's column is not divided by its unit.
pub struct IntegerProgram {
    program: Program,
    objective: Quadratic,
    /// What each column is multiplied by, to be in the follower's units.
    factors: Vec<f64>,
}

impl IntegerProgram {
    /// `None` for any other follower.
    pub fn new(climber: &Climber, space: &Polytope) -> Option<Self> {
        let (follower, inputs) = (Some(climber.follower).filter(|own| !own.is_curved())?, &climber.maximiser.inputs);
        let factor = |k: usize| if follower.whole.contains(&k) { 1.0 / climber.units[k] } else { 1.0 };
        let factors: Vec<f64> = (0..follower.own.len()).map(factor).collect();
        let input = |k: usize| match factors.get(k) {
            Some(&factor) => Some(Quadratic::column(k).scaled(factor)),
            None => Some(Quadratic::constant(inputs[k])),
        };
        let objective = climber.maximiser.objective.expanded(&input)?.keeping(|first, _| first != ONE);
        let constraints = space.rows.iter().map(|row| {
            let terms =
                row.coefficients.iter().zip(&factors).enumerate().map(|(k, (own, factor))| (k, ONE, own * factor));
            Constraint::new(terms.chain([(ONE, ONE, -row.bound)]).collect(), row.equality)
        });
        let program = Program {
            bounds: factors
                .iter()
                .enumerate()
                .map(|(k, factor)| (space.lower[k] / factor, space.upper[k] / factor))
                .collect(),
            whole: follower.whole.clone(),
            constraints: constraints.collect(),
            pairs: Vec::new(),
        };
        let is_resolved = program.constraints.iter().map(Constraint::excess).all(is_resolved);
        is_resolved.then_some(Self { program, objective, factors })
    }

    /// Whether the optimum is found to rounding, and not only within a gap.
    pub fn is_exact(&self) -> bool {
        self.objective.is_concave_but_for(&self.program.whole)
    }

    /// `None` if it has no choice.
    pub fn solve(&self, climber: &mut Climber) -> Option<LocalMaximum> {
        let (point, end) = match maximise(Relaxation::new(&self.program), &self.objective, &mut (), BUDGET, &mut 0) {
            Maximum::At(point) => (point, End::Maximum),
            Maximum::Unbounded(point) => (point, End::Unbounded),
            Maximum::Unfinished(best) => (best.unwrap_or_else(|| vec![0.0; self.factors.len()]), End::Unfinished),
            Maximum::Empty => return None,
        };
        let at: Vec<f64> = point.iter().zip(&self.factors).map(|(column, factor)| column * factor).collect();
        let value = if end == End::Maximum { climber.maximiser.value(&at) } else { f64::INFINITY };
        Some(LocalMaximum { at, value, end })
    }
}
